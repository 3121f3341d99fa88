// SPDX-License-Identifier: GPL-2.0-or-later
// A sample of a fill, as in a legend's patch or an icon, at the size that the pattern has on the map.
//
// A patch is filled like any polygon, with whole symbols, if it then has about as much ink as a larger area
// has. Otherwise, as with large or sparse motifs, it shows the piece of that area whose ink is most typical.
#ifndef FRACTMAP_QGIS_FILL_SWATCH_H
#define FRACTMAP_QGIS_FILL_SWATCH_H

#include "fill/marks.h"

namespace fractmap::shim
{

// `patch` is in the painter's units. Throws if the settings are bad, or the pattern is too fine to show.
void drawSwatch(const Settings &settings, const MarkerSymbols &symbols, const QgsGeometry &patch,
                QgsRenderContext &context, const Ink &ink);

} // namespace fractmap::shim

#endif
