// SPDX-License-Identifier: GPL-2.0-or-later
// The entries of a legend that QGIS cannot make itself: a patch for each preset of a recipe's layer, and a
// dot for each group of a dot map.
#ifndef FRACTMAP_QGIS_STYLES_LEGEND_H
#define FRACTMAP_QGIS_STYLES_LEGEND_H

#include "qgis_api.h"

namespace fractmap::shim
{

// Gives the project's layers those entries, now and as layers and styles change, for as long as `owner`
// lasts.
void provideLegends(QgsProject &project, QObject &owner);

} // namespace fractmap::shim

#endif
