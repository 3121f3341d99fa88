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

    QgsFeature featureOf(const fm_styled_mark &styled, const QgsFeature &source);

    // For a layer of the features made so far. The caller owns it.
    QgsProcessingLayerPostProcessorInterface *styler() const;

  private:
    struct Look {
        QColor color;
        double lineWidth;
        bool filled;
        int marker;
    };
    void noteLook(const fm_styled_mark &styled, const QgsAttributes &values, QgsFeatureId source);
    QgsSymbol *symbolFor(const Look &look) const;

    const fm_design_info &design;
    QColor color;
    bool copies;
    QHash<const char *, QVariant> texts; // of the marks' fields, which the pattern keeps in one place

    QList<int> lookFields;     // those that tell looks apart
    QMap<QString, Look> looks; // by the values of those fields
    QgsFeatureId lastSource = FID_NULL;
    QSet<QPair<const void *, const void *>>
        seen; // the parts and symbols that the last source feature has had
};

} // namespace fractmap::shim

#endif
