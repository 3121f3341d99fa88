// SPDX-License-Identifier: GPL-2.0-or-later
// The page of the "Fractmap fill" in QGIS's symbol dialog.
#ifndef FRACTMAP_QGIS_FORMS_FILL_WIDGET_H
#define FRACTMAP_QGIS_FORMS_FILL_WIDGET_H

#include "qgis_api.h"

namespace fractmap::shim
{

QgsSymbolLayerWidget *createFillWidget(QgsVectorLayer *layer);

} // namespace fractmap::shim

#endif
