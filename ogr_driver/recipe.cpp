// Recipes: JSON files that save a virtual dataset.
#include "recipe_presets.h"
#include "request.h"

namespace fractmap
{
namespace
{

using namespace json;

constexpr int LATEST_VERSION = 2;
constexpr int MAX_LAYERS = 1000;

// What all layers of a recipe share.
struct Recipe {
    int version;
    std::string definitions; // of presets
    Entries defaults;
    std::string folder;
    CSLConstList openOptions;
    const std::vector<Options> &patterns = optionsOfAllPatterns();
};

std::string resolveList(const std::string &list, const std::string &folder)
{
    std::string resolved;
    for (const SourceName &name : parseSourceList(list))
        resolved += (resolved.empty() ? "" : ";") + resolveSource(name.source, folder) + name.details;
    return resolved;
}

void setOption(const Recipe &recipe, fm_options *options, const Entry &entry)
{
    const std::string &folder = recipe.folder;
    const fm_option *option = fm_options_find(options, entry.key.c_str());
    // It may be one that is passed on to a preset's parts.
    for (const Options &other : recipe.patterns)
        option = option ? option : fm_options_find(other.get(), entry.key.c_str());
    const bool list = option && option->type == FM_SOURCES, raster = option && option->type == FM_SOURCE;
    within("key \"" + entry.key + "\"", [&] {
        std::string text = toText(entry.value, list ? ";" : ",");
        text = list ? resolveList(text, folder) : raster ? resolveSource(text, folder) : text;
        call(fm_options_set, options, entry.key.c_str(), text.c_str());
    });
}

Options createOptions(const std::string &pattern, const std::string &definitions)
{
    Options options =
        within("key \"pattern\"", [&] { return make<Options>(fm_options_create, pattern.c_str()); });
    if (!definitions.empty())
        call(fm_options_add_presets, options.get(), definitions.c_str());
    return options;
}

// The pattern that draws a preset, so that a layer need not name both.
std::string patternOfPreset(Entries entries, const std::string &definitions)
{
    const std::string name = take(entries, "PRESET");
    if (name.empty() && entries.count("LITHOLOGY"))
        return "fill";
    if (name.empty())
        throw Failure("the key \"pattern\" is missing: it is one of " + patternNames());
    const Options any = createOptions("fill", definitions);
    within("key \"preset\"", [&] { call(fm_options_set, any.get(), "PRESET", name.c_str()); });
    return fm_options_preset_pattern(any.get())->name;
}

// Whether a default or an open option is meant for other patterns only. Unknown keys are not, so they are
// reported.
bool isForOthers(const Recipe &recipe, const fm_options *options, const std::string &key)
{
    // A pattern that takes any preset passes the options of other fills on to its parts.
    const bool passesOn = fm_options_pattern(options)->takes_any_preset;
    for (const Options &other : recipe.patterns)
        if (passesOn && fm_options_pattern(other.get())->is_fill && fm_options_find(other.get(), key.c_str()))
            return false;
    return !fm_options_find(options, key.c_str()) && anyTakes(recipe.patterns, key);
}

bool isUnset(const std::string &key, const Entry &entry)
{
    return isNull(entry) || ((key == "WHERE" || key == "CUT_OUT") && entry.value.GetType() == Type::String &&
                             entry.value.ToString().empty());
}

// The limit protects whoever opens a recipe, so only they can lift it.
void keepFeatureLimit(fm_options *options)
{
    const char *text = fm_options_get_underlying(options, "MAX_FEATURES");
    double limit;
    if (fm_number_parse(text, &limit) && fm_options_get_number(options, "MAX_FEATURES", 0) > limit)
        call(fm_options_set, options, "MAX_FEATURES", text);
}

Request readLayer(const Recipe &recipe, Entries own)
{
    const std::string definitions = takeDefinitions(own, recipe.definitions);
    Entries entries = own;
    entries.insert(recipe.defaults.begin(), recipe.defaults.end());
    Request request;
    request.name = take(entries, "NAME");
    request.inRecipe = true;
    request.variesByName = recipe.version >= 2;
    request.source = take(entries, "SOURCE");
    request.optional = takeSwitch(entries, "OPTIONAL");
    request.avoidsLayers = takeList(entries, "AVOID_LAYERS");
    const std::string pattern = take(entries, "PATTERN");
    request.options =
        createOptions(pattern.empty() ? patternOfPreset(entries, definitions) : pattern, definitions);
    fm_options *options = request.options.get();
    for (const auto &[key, entry] : entries)
        if (!isUnset(key, entry) && (own.count(key) || !isForOthers(recipe, options, key)))
            setOption(recipe, options, entry);
    keepFeatureLimit(options);
    for (CSLConstList option = recipe.openOptions; option && *option; option++) {
        const char *const list[] = {*option, nullptr};
        if (!isForOthers(recipe, options, std::string(*option, strcspn(*option, "="))))
            call(fm_options_set_all, options, list);
    }
    if (request.source.empty())
        throw Failure("the key \"source\" is missing");
    if (!request.avoidsLayers.empty() && !request.isFill())
        throw Failure("key \"avoid_layers\": only a fill can keep clear of other layers");
    request.source = resolveSource(request.source, recipe.folder);
    return request;
}

int readVersion(const std::string &text)
{
    double version = 1;
    if (!CPLString(text).Trim().empty() &&
        (!fm_number_parse(text.c_str(), &version) || version != floor(version) || version < 1 ||
         version > LATEST_VERSION))
        throw Failure("key \"version\": this release reads recipes of version 1 to " +
                      std::to_string(LATEST_VERSION) + ", not " + text);
    return static_cast<int>(version);
}

} // namespace

std::vector<Request> parseRecipe(const std::string &bytes, const std::string &folder,
                                 CSLConstList openOptions)
{
    Entries top = readEntries(parse(bytes));
    const int version = readVersion(take(top, "VERSION"));
    const auto layers = top.extract("LAYERS");
    const std::string definitions = takeDefinitions(top, "");
    const Recipe recipe = {version, definitions, layers ? top : Entries(), folder, openOptions};
    std::vector<Request> requests;
    if (!layers) {
        requests.push_back(readLayer(recipe, top));
        return requests;
    }
    const CPLJSONObject &list = layers.mapped().value;
    if (list.GetType() != Type::Array || list.ToArray().Size() < 1 || list.ToArray().Size() > MAX_LAYERS)
        throw Failure("key \"layers\": expected a list of 1 to " + std::to_string(MAX_LAYERS) + " layers");
    for (const CPLJSONObject &layer : list.ToArray()) {
        std::string label = "layer " + std::to_string(requests.size() + 1);
        const Entries own = within(label, [&] { return readEntries(layer); });
        if (own.count("NAME") && own.at("NAME").value.GetType() == Type::String)
            label = "layer \"" + own.at("NAME").value.ToString() + "\"";
        requests.push_back(within(label, [&] { return readLayer(recipe, own); }));
        requests.back().label = label;
    }
    return requests;
}

} // namespace fractmap
