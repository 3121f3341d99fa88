// What a user asks for, read from a connection string or a recipe.
#ifndef FRACTMAP_OGR_REQUEST_H
#define FRACTMAP_OGR_REQUEST_H

#include "bridge.h"

extern "C" {
#include "options/options.h"
}

namespace fractmap
{

// One pattern on one source. It gives a layer for each suitable source layer.
struct Request {
    std::string label; // how errors name it; empty for a connection string
    std::string name;  // of the output layer; empty for the source layer's
    std::string source;
    bool inRecipe = false;
    Options options{nullptr, fm_options_destroy};

    const char *text(fm_option_id id) const { return fm_options_value(options.get(), id)->text; }
    bool isOutline() const { return fm_options_subject(options.get()) == FM_OUTLINE; }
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
CPLStringList usersOptions(const GDALOpenInfo &info, unsigned subjects);

// `source` as seen from `folder`. Connection strings that name no file stay as they are.
std::string resolveSource(const std::string &source, const std::string &folder);

} // namespace fractmap

#endif
