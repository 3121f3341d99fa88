#include "request.h"

#include <algorithm>
#include <cstring>
#include <sstream>

namespace fractmap
{

std::string patternNames()
{
    std::string names;
    for (size_t i = 0; const fm_pattern_info *pattern = fm_pattern_info_at(i); i++)
        names += (i ? ", " : "") + std::string(pattern->name);
    return names;
}

bool anyTakes(const std::vector<Options> &sets, const std::string &name)
{
    return std::any_of(sets.begin(), sets.end(),
                       [&](const Options &set) { return fm_options_find(set.get(), name.c_str()); });
}

Request parseConnection(const std::string &connection, CSLConstList openOptions)
{
    const size_t start = strlen(CONNECTION_PREFIX), colon = connection.find(':', start);
    if (colon == std::string::npos || colon + 1 == connection.size())
        throw Failure("expected FRACTMAP:<pattern>:<source>, such as FRACTMAP:marsh:wetlands.shp; "
                      "the patterns are " +
                      patternNames());
    Request request;
    request.options = make<Options>(fm_options_create, connection.substr(start, colon - start).c_str());
    request.source = connection.substr(colon + 1);
    call(fm_options_set_all, request.options.get(), openOptions);
    return request;
}

std::vector<SourceName> parseSourceList(const std::string &list)
{
    std::vector<SourceName> names;
    fm_span rest = {list.c_str(), list.size()};
    const auto text = [](fm_span span) { return std::string(span.start, span.length); };
    for (fm_source_entry entry; fm_sources_next(&rest, &entry);)
        names.push_back({text(entry.source), text(entry.layer), text(entry.subset), text(entry.details)});
    if (names.empty())
        throw Failure("'" + list + "' names no source");
    return names;
}

std::vector<std::string> parseSourceOptions(const std::string &text)
{
    std::vector<std::string> options;
    std::istringstream rest(text);
    for (CPLString piece; std::getline(rest, piece, ',');) {
        piece.Trim();
        const size_t end =
            piece.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_");
        if (end && end != std::string::npos && piece[end] == '=')
            options.push_back(piece);
        else if (!options.empty())
            options.back() += "," + piece;
        else
            throw Failure("SOURCE_OPTIONS=" + text + ": expected NAME=value,NAME=value");
    }
    return options;
}

// A host marks an option that a driver need not know as "@NAME". GDAL takes the mark off before it calls us,
// but it has just warned of every unknown option that had none. So if it has not warned, none is the user's.
CPLStringList usersOptions(const GDALOpenInfo &info, const std::vector<Options> &known)
{
    const bool validated = CPLFetchBool(info.papszOpenOptions, "VALIDATE_OPEN_OPTIONS", true);
    const bool allMarked = validated && !strstr(CPLGetLastErrorMsg(), "open option");
    CPLStringList options;
    for (CSLConstList option = info.papszOpenOptions; option && *option; option++) {
        const size_t length = strcspn(*option, "=");
        if (!allMarked || !(*option)[length] || anyTakes(known, std::string(*option, length)))
            options.AddString(*option);
    }
    return options;
}

namespace
{

// The length of what stands before the file name in a source that wraps one.
size_t wrapperLength(const std::string &source)
{
    for (const char *prefix :
         {"/vsizip/{", "/vsizip/", "/vsigzip/", "/vsitar/", "CSV:", "GeoJSON:", "GeoJSONSeq:"})
        if (STARTS_WITH_CI(source.c_str(), prefix))
            return strlen(prefix);
    if (STARTS_WITH_CI(source.c_str(), "FFC:") || STARTS_WITH_CI(source.c_str(), "FFC,"))
        return source.find(':') + 1;
    return STARTS_WITH_CI(source.c_str(), CONNECTION_PREFIX) ? source.find(':', strlen(CONNECTION_PREFIX)) + 1
                                                             : 0;
}

} // namespace

std::string resolveSource(const std::string &source, const std::string &folder)
{
    size_t wrapped = 0;
    while (const size_t length = wrapperLength(source.substr(wrapped, 400)))
        wrapped += length;
    const std::string name = source.substr(wrapped), joined = folder + "/" + name;
    VSIStatBufL status;
    const bool connection = name.find(':') < name.find('/') && VSIStatL(joined.c_str(), &status) != 0;
    if (folder.empty() || connection || !CPLIsFilenameRelative(name.c_str()))
        return source;
    return source.substr(0, wrapped) + joined;
}

} // namespace fractmap
