#include "name.h"

#include "failure.h"

#include <cpl_conv.h>
#include <cpl_vsi.h>

#include <cstring>

namespace ffc
{
namespace
{

bool has_prefix(const char *text)
{
    return STARTS_WITH_CI(text, "FFC:") || (STARTS_WITH_CI(text, "FFC,") && strchr(text, ':'));
}

bool is_folder(const std::string &path)
{
    VSIStatBufL status;
    // Web servers seldom admit to folders.
    return STARTS_WITH(path.c_str(), "/vsi") ||
           (VSIStatL(path.c_str(), &status) == 0 && VSI_ISDIR(status.st_mode));
}

// A VRT puts its own folder in front of a relative name, prefix and all: "/maps/FFC:dem.tif".
const char *find_prefix(const char *text)
{
    if (has_prefix(text))
        return text;
    const char *found = nullptr;
    for (const char *slash = strchr(text, '/'); slash; slash = strchr(slash + 1, '/'))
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
        const std::string setting = unescape(settings[i]);
        const char *const list[] = {setting.c_str(), nullptr};
        if (EQUAL(setting.c_str(), "OVERVIEWS"))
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
        if (!equals)
            throw Failure("'" + std::string(*settings) + "' is not of the form NAME=value");
        if (**settings != '@') // GDAL's mark on options of its own
            options.SetNameValue(CPLString(std::string(*settings, equals)).Trim().c_str(), equals + 1);
    }
}

std::string Name::text() const
{
    std::string text = overviews ? "FFC,OVERVIEWS" : "FFC";
    for (int i = 0; i < options.size(); i++)
        text += "," + escape(options[i]);
    return text + ":" + source;
}

} // namespace ffc
