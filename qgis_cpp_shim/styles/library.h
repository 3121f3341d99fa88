// SPDX-License-Identifier: GPL-2.0-or-later
// Fractmap's part in QGIS's style library.
#ifndef FRACTMAP_QGIS_STYLES_LIBRARY_H
#define FRACTMAP_QGIS_STYLES_LIBRARY_H

#include "settings.h"

namespace fractmap::shim
{

bool isLandCover(const Preset &preset);

// The preset's own tags and the wider ones that follow from them, translated.
QStringList tagsOf(const Preset &preset);

// QGIS reads its style library before it starts plugins, and drops the symbol layers that it does not know.
// This reads the symbols that have fills again.
void restoreLibrarySymbols();

// Adds a symbol for each preset, unless the library has one of its name. Such a symbol has no layer but the
// fill, so a QGIS without the plugin does not list it, and nothing need ever be deleted from the user's
// library.
void addReadyMadeSymbols();

} // namespace fractmap::shim

#endif
