// Recipes: JSON files that save a virtual dataset.
#include "request.h"

extern "C" {
#include "options/presets.h"
}

#include <cpl_json.h>

#include <map>

namespace fractmap
{
namespace
{

constexpr int VERSION = 1;
constexpr int MAX_LAYERS = 1000;
using Type = CPLJSONObject::Type;

// Keys in upper case, each with its spelling in the file. A null value unsets a default.
struct Entry {
    std::string key;
    CPLJSONObject value;
};
using Entries = std::map<std::string, Entry>;

std::string fromUtf16(const std::string &bytes, bool bigEndian)
{
    std::string text;
    for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
        const unsigned unit = static_cast<unsigned char>(bytes[i + !bigEndian]) << 8 |
                              static_cast<unsigned char>(bytes[i + bigEndian]);
        // JSON's own escapes are UTF-16 units, surrogate pairs included.
        if (unit != 0xfeff)
            text += unit < 0x80 ? std::string(1, static_cast<char>(unit)) : CPLSPrintf("\\u%04x", unit);
    }
    return text;
}

std::string decode(const std::string &bytes)
{
    if (bytes.size() > 1 && (bytes.rfind("\xff\xfe", 0) == 0 || bytes[1] == '\0'))
        return fromUtf16(bytes, false);
    if (bytes.size() > 1 && (bytes.rfind("\xfe\xff", 0) == 0 || bytes[0] == '\0'))
        return fromUtf16(bytes, true);
    if (!CPLIsUTF8(bytes.c_str(), -1))
        throw Failure("the text is in a legacy code page: save the recipe as UTF-8");
    return bytes.substr(bytes.rfind("\xef\xbb\xbf", 0) == 0 ? 3 : 0);
}

CPLJSONObject parseJson(const std::string &text)
{
    // Inside an array, so that text after the closing brace is an error and not passed over.
    const std::string wrapped = "[" + text + "\n,0]";
    CPLJSONDocument document;
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    if (text.find_first_not_of(" \t\r\n") == std::string::npos)
        throw Failure("the recipe is empty");
    if (!document.LoadMemory(wrapped))
        throw Failure(std::string("the recipe is not valid JSON: ") + CPLGetLastErrorMsg());
    const CPLJSONArray items = document.GetRoot().ToArray();
    if (items.Size() != 2 || items[0].GetType() != Type::Object)
        throw Failure("a recipe is one JSON object, with \"source\" and \"layers\"");
    return items[0];
}

std::string upperCase(const std::string &key)
{
    const fm_span span = fm_span_trim(fm_span_of(key.c_str()));
    std::string upper(span.start, span.length);
    for (char &c : upper)
        c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    return upper;
}

Entries readEntries(const CPLJSONObject &object)
{
    if (object.GetType() != Type::Object)
        throw Failure("expected a JSON object");
    Entries entries;
    for (const CPLJSONObject &child : object.GetChildren())
        if (!entries.emplace(upperCase(child.GetName()), Entry{child.GetName(), child}).second)
            throw Failure("the key \"" + child.GetName() + "\" is given twice");
    entries.erase("COMMENT");
    return entries;
}

std::string toText(const CPLJSONObject &value, const char *separator)
{
    switch (value.GetType()) {
    case Type::String:
        return value.ToString();
    case Type::Boolean:
        return value.ToBool() ? "YES" : "NO";
    case Type::Integer:
    case Type::Long:
    case Type::Double:
        return fm_number_text(value.ToDouble()).text;
    case Type::Array:
        if (separator) {
            std::string joined;
            for (const CPLJSONObject &item : value.ToArray())
                joined += (joined.empty() ? "" : separator) + toText(item, nullptr);
            return joined;
        }
        [[fallthrough]];
    default:
        throw Failure("expected text, a number, true, false or a list of them");
    }
}

bool isNull(const Entry &entry)
{
    return !entry.value.IsValid() || entry.value.GetType() == Type::Null;
}

// Removes a key and returns its text; empty if it is absent.
std::string take(Entries &entries, const char *key)
{
    const auto node = entries.extract(key);
    if (!node || isNull(node.mapped()))
        return "";
    return within("key \"" + node.mapped().key + "\"", [&] { return toText(node.mapped().value, nullptr); });
}

std::string resolveList(const std::string &list, const std::string &folder)
{
    std::string resolved;
    for (const SourceName &name : parseSourceList(list))
        resolved += (resolved.empty() ? "" : ";") + resolveSource(name.source, folder) + name.details;
    return resolved;
}

void setOption(fm_options *options, const Entry &entry, const std::string &folder)
{
    const fm_option_id id = fm_option_find(fm_options_subject(options), entry.key.c_str());
    const bool source = id != FM_OPTION_COUNT &&
                        (fm_option_at(id)->type == FM_SOURCE || fm_option_at(id)->type == FM_SOURCES);
    within("key \"" + entry.key + "\"", [&] {
        const std::string text = toText(entry.value, source ? ";" : ",");
        call(fm_options_set, options, entry.key.c_str(), (source ? resolveList(text, folder) : text).c_str());
    });
}

// The pattern that a preset belongs to, so that a layer need not name both.
std::string patternOfPreset(Entries entries)
{
    const std::string name = take(entries, "PRESET");
    fm_preset preset;
    for (size_t i = 0; fm_preset_at(i, &preset); i++)
        if (fm_span_is(preset.name, name.c_str()))
            return fm_subject_name(preset.pattern);
    throw Failure("the key \"pattern\" is missing: it is marsh, crossbed, points, pack or outline");
}

// Whether a default or an open option is meant for other patterns only. Unknown keys are not, so they are
// reported.
bool isForOthers(const fm_options *options, const char *key)
{
    return fm_option_find(fm_options_subject(options), key) == FM_OPTION_COUNT &&
           fm_option_find(FM_PATTERNS, key) != FM_OPTION_COUNT;
}

bool isUnset(const std::string &key, const Entry &entry)
{
    return isNull(entry) ||
           (key == "WHERE" && entry.value.GetType() == Type::String && entry.value.ToString().empty());
}

// The limit protects whoever opens a recipe, so only they can lift it.
void keepFeatureLimit(fm_options *options)
{
    const fm_value *limit = fm_options_underlying(options, FM_OPT_MAX_FEATURES);
    if (fm_options_number(options, FM_OPT_MAX_FEATURES, 0) > limit->terms[0].number)
        call(fm_options_set, options, "MAX_FEATURES", limit->text);
}

Request readLayer(const Entries &own, const Entries &defaults, const std::string &folder,
                  CSLConstList openOptions)
{
    Entries entries = own;
    entries.insert(defaults.begin(), defaults.end());
    Request request;
    request.name = take(entries, "NAME");
    request.inRecipe = true;
    request.source = take(entries, "SOURCE");
    std::string pattern = take(entries, "PATTERN");
    pattern = pattern.empty() ? patternOfPreset(entries) : pattern;
    fm_options *options = nullptr;
    within("key \"pattern\"", [&] { call(fm_options_create, pattern.c_str(), &options); });
    request.options.reset(options);
    for (const auto &[key, entry] : entries)
        if (!isUnset(key, entry) && (own.count(key) || !isForOthers(options, key.c_str())))
            setOption(options, entry, folder);
    keepFeatureLimit(options);
    for (CSLConstList option = openOptions; option && *option; option++) {
        const std::string setting = *option;
        const char *const list[] = {*option, nullptr};
        if (!isForOthers(options, setting.substr(0, setting.find('=')).c_str()))
            call(fm_options_set_all, options, list);
    }
    if (request.source.empty())
        throw Failure("the key \"source\" is missing");
    request.source = resolveSource(request.source, folder);
    return request;
}

void checkVersion(const std::string &version)
{
    fm_span text = fm_span_trim(fm_span_of(version.c_str()));
    double number = VERSION;
    if (text.length && (!fm_span_take_number(&text, &number) || text.length || number != VERSION))
        throw Failure("key \"version\": this release reads recipes of version 1, not " + version);
}

} // namespace

std::vector<Request> parseRecipe(const std::string &bytes, const std::string &folder,
                                 CSLConstList openOptions)
{
    Entries defaults = readEntries(parseJson(decode(bytes)));
    checkVersion(take(defaults, "VERSION"));
    std::vector<Request> requests;
    const auto layers = defaults.extract("LAYERS");
    if (!layers) {
        requests.push_back(readLayer(defaults, {}, folder, openOptions));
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
        requests.push_back(within(label, [&] { return readLayer(own, defaults, folder, openOptions); }));
        requests.back().label = label;
    }
    return requests;
}

} // namespace fractmap
