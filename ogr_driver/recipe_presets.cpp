#include "recipe_presets.h"

#include <algorithm>

namespace fractmap
{
namespace
{

using namespace json;

// Definitions have one setting to a line, so no text may break a line.
std::string oneLine(const std::string &text)
{
    if (text.find_first_of("\r\n") != std::string::npos)
        throw Failure("the text must be on one line");
    return text;
}

std::string plainName(const std::string &name)
{
    if (name.empty() || name.find_first_of("[]=;@\r\n") != std::string::npos)
        throw Failure("'" + name + "' cannot be a name: it is empty, or has one of [ ] = ; @");
    return name;
}

std::string writeSettings(const Entries &entries)
{
    std::string lines;
    for (const auto &[key, entry] : entries) {
        if (key == "PART")
            throw Failure("unknown key \"" + entry.key + "\": did you mean \"parts\"?");
        if (!isNull(entry))
            lines += plainName(key) + "=" +
                     within("key \"" + entry.key + "\"",
                            [&value = entry.value] { return oneLine(toText(value, ",")); }) +
                     "\n";
    }
    return lines;
}

std::string writePreset(const std::string &name, const CPLJSONObject &definition)
{
    Entries entries = readEntries(definition);
    const auto parts = entries.extract("PARTS");
    std::string text = "[fill " + plainName(name) + "]\n" + writeSettings(entries);
    if (!parts)
        return text;
    if (parts.mapped().value.GetType() != Type::Array)
        throw Failure("key \"parts\": expected a list of objects");
    for (const CPLJSONObject &part : parts.mapped().value.ToArray()) {
        Entries own = readEntries(part);
        text += "part=" + oneLine(take(own, "NAME")) + "\n";
        text += writeSettings(own);
    }
    return text;
}

std::string writePresets(const CPLJSONObject &presets)
{
    std::string text;
    for (const auto &[key, entry] : readEntries(presets))
        text += within("preset \"" + entry.key + "\"",
                       [&each = entry] { return writePreset(each.key, each.value); });
    return text;
}

// Each key of the table is a phrase or a field's value, and stands for the name that is its JSON value.
std::string writeRows(const char *kind, const CPLJSONObject &table)
{
    std::string text = std::string("[") + kind + "]\n";
    if (table.GetType() != Type::Object)
        throw Failure("expected a JSON object");
    // These keys are a field's values, so "comment" is one like any other.
    for (const CPLJSONObject &row : table.GetChildren()) {
        text += within("value \"" + row.GetName() + "\"", [&] {
            return (isNull({"", row}) ? "none" : plainName(toText(row, nullptr))) + "=" +
                   oneLine(row.GetName()) + "\n";
        });
    }
    return text;
}

std::string writeTable(const CPLJSONObject &table)
{
    return writeRows("values", table);
}

std::string writeRocks(const CPLJSONObject &table)
{
    return writeRows("rocks", table);
}

std::string writeSynonyms(const CPLJSONObject &table)
{
    return writeRows("synonyms", table);
}

} // namespace

std::string takeDefinitions(Entries &entries, const std::string &inherited)
{
    const struct {
        const char *key;
        std::string (*write)(const CPLJSONObject &);
    } kinds[] = {{"PRESETS", writePresets},
                 {"PRESET_TABLE", writeTable},
                 {"ROCKS", writeRocks},
                 {"SYNONYMS", writeSynonyms}};
    // The first definition of a name counts, so a layer's own come before the recipe's.
    std::string all = inherited;
    for (const auto &kind : kinds) {
        const auto node = entries.extract(kind.key);
        if (!node || isNull(node.mapped()))
            continue;
        within("key \"" + node.mapped().key + "\"", [&] {
            all.insert(0, kind.write(node.mapped().value));
            const auto trial = make<Options>(fm_options_create, "fill");
            call(fm_options_add_presets, trial.get(), all.c_str());
            call(fm_options_check_presets, trial.get());
        });
    }
    return all;
}

} // namespace fractmap
