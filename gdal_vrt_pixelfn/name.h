// Dataset names: FFC[,OPTION=value]...:source
#pragma once

#include <cpl_string.h>

#include <string>

namespace ffc
{

constexpr const char *MAP_OPTIONS[] = {"ROUGHNESS_MAP", "DIMENSION_MAP"};

struct Name {
    std::string source;
    CPLStringList options;
    // The word OVERVIEWS among the options: open the overviews alone, as a VRT's overview file.
    bool overviews = false;

    static bool matches(const char *text);

    // `text` must match. Paths come out relative to the working folder.
    static Name parse(const char *text);

    // Adds NAME=value settings, which win over those in the name.
    void add_options(CSLConstList settings);

    std::string text() const;
};

// A path that means the same from any working folder. Its folders are separated by / on Windows too.
std::string absolute_path(const std::string &path);

} // namespace ffc
