#include "json.h"

namespace fractmap::json
{
namespace
{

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

std::string upperCase(const std::string &key)
{
    std::string upper = CPLString(key).Trim();
    for (char &c : upper)
        c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    return upper;
}

} // namespace

CPLJSONObject parse(const std::string &bytes)
{
    const std::string text = decode(bytes);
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

std::string take(Entries &entries, const char *key)
{
    const auto node = entries.extract(key);
    if (!node || isNull(node.mapped()))
        return "";
    return within("key \"" + node.mapped().key + "\"", [&] { return toText(node.mapped().value, nullptr); });
}

bool takeSwitch(Entries &entries, const char *key)
{
    const auto node = entries.extract(key);
    if (node && !isNull(node.mapped()) && node.mapped().value.GetType() != Type::Boolean)
        throw Failure("key \"" + node.mapped().key + "\": expected true or false");
    return node && node.mapped().value.ToBool();
}

std::vector<std::string> takeList(Entries &entries, const char *key)
{
    const auto node = entries.extract(key);
    if (!node || isNull(node.mapped()))
        return {};
    const CPLJSONObject &value = node.mapped().value;
    return within("key \"" + node.mapped().key + "\"", [&] {
        std::vector<std::string> texts;
        if (value.GetType() != Type::Array)
            texts.push_back(toText(value, nullptr));
        else
            for (const CPLJSONObject &item : value.ToArray())
                texts.push_back(toText(item, nullptr));
        return texts;
    });
}

} // namespace fractmap::json
