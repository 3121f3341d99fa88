// A recipe's keys "presets" and "preset_table", in the form that fm_options_add_presets takes.
#ifndef FRACTMAP_OGR_RECIPE_PRESETS_H
#define FRACTMAP_OGR_RECIPE_PRESETS_H

#include "json.h"

namespace fractmap
{

// Removes the two keys, and returns their checked definitions together with those that are `inherited`.
std::string takeDefinitions(json::Entries &entries, const std::string &inherited);

} // namespace fractmap

#endif
