#include "name.h"

#include "failure.h"

#include <cpl_conv.h>
#include <cpl_vsi.h>

#include <cstring>
#include <filesystem>

namespace ffc
{
namespace
{

// GDAL would write the overviews that gdaladdo asks for to a file of the overviews' name. The slash makes
// that a name in a folder which does not exist, so it refuses at once. Version 0.1.0 wrote the plain word.
constexpr const char *OVERVIEWS_WORD = "OVERVIEWS=computed/read-only";

// Hosts such as rasterio add these to the open options of whatever they read.
bool is_for_the_host(const std::string &key)
{
    return key[0] == '@' || EQUAL(key.c_str(), "VALIDATE_OPEN_OPTIONS") ||
           EQUAL(key.c_str(), "OVERVIEW_LEVEL");
}

bool is_digits(const char *text)
{
    return *text && !text[strspn(text, "0123456789")];
}

bool has_prefix(const char *text)
{
    return STARTS_WITH_CI(text, "FFC:") || (STARTS_WITH_CI(text, "FFC,") && strchr(text, ':'));
}

bool is_folder(const std::string &path)
{
    VSIStatBufL status;
    // Web servers seldom admit to folders, and Windows finds none whose name ends with a separator.
    return STARTS_WITH(path.c_str(), "/vsi") ||
           (VSIStatL((path + ".").c_str(), &status) == 0 && VSI_ISDIR(status.st_mode));
}

// A VRT puts its own folder in front of a relative name, prefix and all: "/maps/FFC:dem.tif".
const char *find_prefix(const char *text)
{
    if (has_prefix(text))
        return text;
    const char *found = nullptr;
    for (const char *slash = strpbrk(text, "/\\"); slash; slash = strpbrk(slash + 1, "/\\"))
        if (has_prefix(slash + 1) && is_folder(std::string(text, slash + 1)))
            found = slash + 1;
    return found;
}

std::string within(const std::string &folder, const std::string &path)
{
    return CPLIsFilenameRelative(path.c_str()) ? folder + path : path;
}

std::string escape(const char *value)
{
    std::string escaped;
    for (; *value; value++)
        escaped += strchr(",:%", *value) ? std::string(CPLSPrintf("%%%02X", *value)) : std::string(1, *value);
    return escaped;
}

std::string unescape(std::string value)
{
    for (size_t at = 0; (at = value.find('%', at)) != std::string::npos; at++) {
        const std::string digits = value.substr(at + 1, 2);
        if (strspn(digits.c_str(), "0123456789abcdefABCDEF") == 2)
            value.replace(at, 3, 1, static_cast<char>(std::stoi(digits, nullptr, 16)));
    }
    return value;
}

} // namespace

bool Name::matches(const char *text)
{
    return find_prefix(text);
}

Name Name::parse(const char *text)
{
    const char *prefix = find_prefix(text), *colon = prefix ? strchr(prefix, ':') : nullptr;
    if (!colon || !colon[1])
        throw Failure("the source is missing: write FFC:dem.tif");
    const std::string folder(text, prefix);
    Name name;
    name.source = within(folder, colon + 1);
    const CPLStringList settings(CSLTokenizeString2(std::string(prefix, colon).c_str(), ",", 0));
    for (int i = 1; i < settings.size(); i++) {
        std::string setting = unescape(settings[i]);
        if (STARTS_WITH_CI(settings[i], "OUTSIZE=") && i + 1 < settings.size() && is_digits(settings[i + 1]))
            setting += std::string(",") + settings[++i];
        const char *const list[] = {setting.c_str(), nullptr};
        if (EQUAL(setting.c_str(), "OVERVIEWS") || setting == OVERVIEWS_WORD)
            name.overviews = true;
        else
            name.add_options(list);
    }
    for (const char *key : MAP_OPTIONS)
        if (const char *map = name.options.FetchNameValue(key))
            name.options.SetNameValue(key, within(folder, map).c_str());
    return name;
}

void Name::add_options(CSLConstList settings)
{
    for (; settings && *settings; settings++) {
        const char *equals = strchr(*settings, '=');
        CPLString key(equals ? std::string(*settings, equals) : *settings);
        if (is_for_the_host(key.Trim()))
            continue;
        if (!equals)
            throw Failure("'" + key + "' is not of the form NAME=value");
        options.SetNameValue(key, equals + 1);
    }
}

std::string Name::text() const
{
    std::string text = overviews ? std::string("FFC,") + OVERVIEWS_WORD : "FFC";
    for (int i = 0; i < options.size(); i++)
        text += "," + escape(options[i]);
    return text + ":" + source;
}

std::string absolute_path(const std::string &path)
{
    for (const std::string archive : {"/vsizip/", "/vsigzip/", "/vsitar/"})
        if (path.compare(0, archive.size(), archive) == 0 && path[archive.size()] != '{')
            return archive + absolute_path(path.substr(archive.size()));
    if (STARTS_WITH(path.c_str(), "/vsi"))
        return path;
    // Links among the folders are resolved, since GDAL resolves them too when it opens a VRT.
    const std::filesystem::path whole = std::filesystem::absolute(std::filesystem::u8path(path));
    std::error_code failed;
    const std::filesystem::path folder = std::filesystem::weakly_canonical(whole.parent_path(), failed);
    return (failed ? whole : folder / whole.filename()).generic_u8string();
}

} // namespace ffc
