// SPDX-License-Identifier: GPL-2.0-or-later
// Saves a pattern on a QGIS layer as a recipe, and opens that as a layer.
#ifndef FRACTMAP_QGIS_RECIPE_H
#define FRACTMAP_QGIS_RECIPE_H

#include "settings.h"

namespace fractmap::shim
{

struct Recipe {
    QString name;
    Settings settings; // with a SCALE
    QgsVectorLayer *source;
    QString where; // good both as SQL and as a QGIS expression; may be empty
    QList<QgsVectorLayer *> obstacles;
};

// Whether a recipe can name the layer's file. Any other layer is copied to a GeoPackage beside the recipe.
bool isPlainFile(const QgsVectorLayer &layer);

// Throws if the file cannot be written or read back. The layer has a scale range.
std::unique_ptr<QgsVectorLayer> saveRecipe(const Recipe &recipe, const QString &path);

} // namespace fractmap::shim

#endif
