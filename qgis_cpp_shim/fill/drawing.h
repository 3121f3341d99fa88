// SPDX-License-Identifier: GPL-2.0-or-later
// One rendering of a fill.
//
// With a fixed SCALE or a MAP_CRS the pattern is laid out on the ground, in the layer's CRS, and has the
// marks that the FRACTMAP driver gives. Otherwise it is laid out on the page, in the map's CRS and at the
// map's scale and rotation. Either way it is made from whole features, so panning moves nothing.
#ifndef FRACTMAP_QGIS_FILL_DRAWING_H
#define FRACTMAP_QGIS_FILL_DRAWING_H

#include "fill/marks.h"
#include "plane.h"

namespace fractmap::shim
{

// Keeps a fill's pattern from one rendering to the next, and with it its obstacles, its prepared features and
// the polygons that it has drawn whole.
struct PatternCache {
    std::mutex mutex;
    QString key;
    std::unique_ptr<Pattern> pattern;
};

// The layers that a fill reads beside the feature in hand.
struct Surroundings {
    Snapshots obstacles;
    bool asDrawn;       // the pattern keeps clear of what the obstacles' styles draw
    Snapshots ownLayer; // empty unless the pattern follows beds
};

class Drawing
{
  public:
    Drawing(Settings settings, const MarkerSymbols &symbols, Surroundings layers, QgsRenderContext &context,
            std::shared_ptr<PatternCache> from);
    ~Drawing();

    const QStringList &fields() const { return pattern->fields(); }

    // False if the marks would be too dense to tell apart, and nothing was drawn.
    bool draw(const QgsFeature &feature, const QVariantList &fieldValues, QgsRenderContext &context,
              const Ink &ink);

  private:
    View lookAt(const QgsRenderContext &context, bool onPage);
    QString keyOf(const Settings &settings, const QgsCoordinateReferenceSystem &crs) const;
    void takePattern(const Settings &settings, const QgsCoordinateReferenceSystem &crs,
                     const QgsRenderContext &context);

    Surroundings around;
    std::optional<Snapshot::Look> look; // of the obstacles, if that counts
    Markers markers;
    std::shared_ptr<PatternCache> cache;
    QString key; // empty if the pattern cannot be kept
    Plane plane;
    QgsCoordinateTransform toPlane;
    fm_box window = {};
    fm_box delivered = {INFINITY, INFINITY, -INFINITY, -INFINITY}; // all that obstacles were asked for
    std::unique_ptr<Pattern> pattern;
    std::optional<MarkPainter> marks;
    std::optional<QPainterPath> clip; // on the painter
};

// `geometry` is in the layer's CRS.
QPainterPath pathOnPainter(const QgsGeometry &geometry, const QgsRenderContext &context);

// Whether a feature's marks could not be told apart. `area` is the feature's, on the painter.
bool isTooDense(const fm_estimate &estimate, double area, const QgsRenderContext &context);

// Asks for the geometry that is painted: lines, and symbols as points or else as shapes.
void chooseGeometry(Settings &settings, bool points);

} // namespace fractmap::shim

#endif
