// SPDX-License-Identifier: GPL-2.0-or-later
// The editor of SYMBOLS: a row for each symbol, with its share, size and clearance.
#ifndef FRACTMAP_QGIS_FORMS_SYMBOL_TABLE_H
#define FRACTMAP_QGIS_FORMS_SYMBOL_TABLE_H

#include "forms/editors.h"

namespace fractmap::shim
{

// `withMarkers` also offers QGIS's own markers, which only the fill can draw.
Editor symbolTable(const Commit &commit, bool withMarkers);

} // namespace fractmap::shim

#endif
