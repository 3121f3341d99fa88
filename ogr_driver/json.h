// Reading the JSON of a recipe: its text in any Unicode encoding, and objects whose keys may be in any case.
#ifndef FRACTMAP_OGR_JSON_H
#define FRACTMAP_OGR_JSON_H

#include "bridge.h"

#include <cpl_json.h>

#include <map>

namespace fractmap::json
{

using Type = CPLJSONObject::Type;

// Keys in upper case, each with its spelling in the file. A null value unsets a default.
struct Entry {
    std::string key;
    CPLJSONObject value;
};
using Entries = std::map<std::string, Entry>;

// The one object that the bytes hold.
CPLJSONObject parse(const std::string &bytes);

// Without the key "comment".
Entries readEntries(const CPLJSONObject &object);

bool isNull(const Entry &entry);

// A value as an option's text. A list is joined with `separator`, or refused if that is NULL.
std::string toText(const CPLJSONObject &value, const char *separator);

// Removes a key and returns its text; empty if it is absent.
std::string take(Entries &entries, const char *key);

// The same for true or false.
bool takeSwitch(Entries &entries, const char *key);

// The same for a list of texts, or a single one.
std::vector<std::string> takeList(Entries &entries, const char *key);

} // namespace fractmap::json

#endif
