// SPDX-License-Identifier: GPL-2.0-or-later
// Marks as QGIS features, with the fields that the FRACTMAP driver gives them, and a style to show them in.
#ifndef FRACTMAP_QGIS_PROCESSING_OUTPUT_H
#define FRACTMAP_QGIS_PROCESSING_OUTPUT_H

#include "pattern.h"

namespace fractmap::shim
{

class Output
{
  public:
    Output(const Settings &settings, const Pattern &from, const QgsFeatureSource &source);

    QgsFields fields;
    api::WkbType type;

    // Of the pattern's last mark.
    QgsFeature featureOf(const fm_mark &mark, const QgsFeature &source);

    // For a layer of the features made so far. The caller owns it.
    QgsProcessingLayerPostProcessorInterface *styler() const;

  private:
    struct Look {
        bool filled;
        int marker;
    };
    QgsSymbol *symbolFor(Look look) const;

    const Pattern &pattern;
    fm_subject subject;
    fm_kind kind;
    QColor color;
    bool copies;
    double lineWidth = 0;
    QMap<QString, Look> looks;           // by the symbol's name
    QHash<const char *, QVariant> names; // of symbols and series, which the pattern keeps in one place
};

} // namespace fractmap::shim

#endif
