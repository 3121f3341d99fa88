// SPDX-License-Identifier: GPL-2.0-or-later
// QGIS's own marker symbols as symbols of a pattern. The core gets the outline of each to place, and the
// marker is then painted where that went.
#ifndef FRACTMAP_QGIS_FILL_MARKERS_H
#define FRACTMAP_QGIS_FILL_MARKERS_H

#include "fill/stamps.h"
#include "settings.h"

namespace fractmap::shim
{

// SYMBOLS calls a fill's sub-symbol by this name, and its further markers "marker2", "marker3" and so on.
constexpr const char *FIRST_MARKER = "marker";
bool isMarkerName(const QString &name);

using MarkerSymbols = std::map<QString, std::unique_ptr<QgsMarkerSymbol>>;

// A marker during one rendering.
class Marker
{
  public:
    // `scale` is the one that the pattern is laid out for. Throws if the marker draws nothing.
    Marker(const QgsMarkerSymbol &original, const QgsRenderContext &map, double scale);
    ~Marker() { symbol->stopRender(context); }

    // Whether it may look different each time that it is painted.
    bool varies() const { return dataDefined; }
    void setFeature(const QgsFeature &current);

    // Paints it at the painter's origin.
    void paint(QPainter &painter, const Figure &figure);

    QByteArray outline;     // as WKB
    double millimetres = 0; // the diameter of the circle around it

  private:
    QgsGeometry trace();
    void render(QPainter &painter);

    std::unique_ptr<QgsMarkerSymbol> symbol;
    bool dataDefined;
    QgsRenderContext context;
    QgsFeature feature;
    QPointF centre; // of that circle, in the context's units
};

using Markers = std::map<std::string, Marker, std::less<>>;

// Makes ready the markers that SYMBOLS may name, and adds their outlines and sizes to the settings.
Markers prepareMarkers(const MarkerSymbols &symbols, Settings &settings, const QgsRenderContext &map);

} // namespace fractmap::shim

#endif
