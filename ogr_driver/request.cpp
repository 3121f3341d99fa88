#include "request.h"

#include <cstring>

namespace fractmap
{

Request parseConnection(const std::string &connection, CSLConstList openOptions)
{
    const size_t start = strlen(CONNECTION_PREFIX), colon = connection.find(':', start);
    if (colon == std::string::npos || colon + 1 == connection.size())
        throw Failure("expected FRACTMAP:<pattern>:<source>, such as FRACTMAP:marsh:wetlands.shp; "
                      "the patterns are marsh, crossbed, points, pack and outline");
    Request request;
    fm_options *options;
    call(fm_options_create, connection.substr(start, colon - start).c_str(), &options);
    request.options.reset(options);
    request.source = connection.substr(colon + 1);
    call(fm_options_set_all, options, openOptions);
    return request;
}

std::vector<SourceName> parseSourceList(const std::string &list)
{
    std::vector<SourceName> names;
    fm_span rest = fm_span_of(list.c_str());
    for (fm_span layer, source; fm_span_split(&rest, ';', &layer);) {
        fm_span_split(&layer, '|', &source);
        layer = layer.start ? fm_span_trim(layer) : fm_span_of("");
        SourceName name{{source.start, source.length}, {layer.start, layer.length}};
        // As QGIS writes it.
        if (STARTS_WITH_CI(name.layer.c_str(), "layername="))
            name.layer.erase(0, strlen("layername="));
        if (!name.source.empty())
            names.push_back(name);
    }
    if (names.empty())
        throw Failure("'" + list + "' names no source");
    return names;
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
    return STARTS_WITH_CI(source.c_str(), CONNECTION_PREFIX) ? source.find(':', strlen(CONNECTION_PREFIX)) + 1
                                                             : 0;
}

} // namespace

std::string resolveSource(const std::string &source, const std::string &folder)
{
    size_t wrapped = 0;
    while (const size_t length = wrapperLength(source.substr(wrapped, 40)))
        wrapped += length;
    const std::string name = source.substr(wrapped), joined = folder + "/" + name;
    VSIStatBufL status;
    const bool connection = name.find(':') < name.find('/') && VSIStatL(joined.c_str(), &status) != 0;
    if (folder.empty() || connection || !CPLIsFilenameRelative(name.c_str()))
        return source;
    return source.substr(0, wrapped) + joined;
}

} // namespace fractmap
