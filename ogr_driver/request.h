// What a user asks for, read from a connection string or a recipe.
#ifndef FRACTMAP_OGR_REQUEST_H
#define FRACTMAP_OGR_REQUEST_H

#include "bridge.h"

namespace fractmap
{

// One pattern on one source. It gives a layer for each suitable source layer.
struct Request {
    std::string label; // how errors name it; empty for a connection string
    std::string name;  // of the output layer; empty for the source layer's
    std::string source;
    bool inRecipe = false;
    bool optional = false;                 // its filters may well select nothing, so that needs no warning
    bool variesByName = false;             // VARIANT is the layer's name, unless it is given
    std::vector<std::string> avoidsLayers; // the names of earlier layers of the recipe
    Options options;

    const char *text(const char *option) const { return fm_options_get(options.get(), option); }
    bool isFill() const { return fm_options_pattern(options.get())->is_fill; }
};

constexpr const char *CONNECTION_PREFIX = "FRACTMAP:";

// "FRACTMAP:pattern:source", with GDAL's open options.
Request parseConnection(const std::string &connection, CSLConstList openOptions);

// The bytes of a recipe. Open options override its keys in every layer that takes them.
std::vector<Request> parseRecipe(const std::string &bytes, const std::string &folder,
                                 CSLConstList openOptions);

// One entry of AVOID or SYMBOL_FILE.
struct SourceName {
    std::string source, layer, subset;
    std::string details; // all that follows the source, as it was written
};
std::vector<SourceName> parseSourceList(const std::string &list);

// "NAME=value,NAME=value" as a list. A comma that no name follows belongs to the value before it.
std::vector<std::string> parseSourceOptions(const std::string &text);

// The open options without those that a host gives to any driver. Call it first thing in Open.
// `known` has the options that the driver takes.
CPLStringList usersOptions(const GDALOpenInfo &info, const std::vector<Options> &known);

// Whether any of the sets has an option of that name.
bool anyTakes(const std::vector<Options> &sets, const std::string &name);

// "marsh, crossbed, ...".
std::string patternNames();

// `source` as seen from `folder`. Connection strings that name no file stay as they are.
std::string resolveSource(const std::string &source, const std::string &folder);

} // namespace fractmap

#endif
