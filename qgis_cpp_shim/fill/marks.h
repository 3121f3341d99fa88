// SPDX-License-Identifier: GPL-2.0-or-later
// Paints a pattern's marks.
#ifndef FRACTMAP_QGIS_FILL_MARKS_H
#define FRACTMAP_QGIS_FILL_MARKS_H

#include "fill/markers.h"
#include "fill/sprites.h"
#include "pattern.h"

namespace fractmap::shim
{

// From the coordinates of marks to a painter's.
struct View {
    QgsCoordinateTransform reproject; // applied first; invalid where none is needed
    QTransform toPainter;
    double metre = 1; // in the marks' units
    QRectF visible;   // on the painter

    // False if the projection cannot reach the points.
    bool map(QPolygonF &points) const;

    // The painter's units in a metre near `point`; 0 where that cannot be told.
    double zoomAt(const QgsPointXY &point) const { return northAt(point).length(); }

    // A metre on the painter, from `point` up its own y axis. It is null where that cannot be told.
    QLineF northAt(const QgsPointXY &point) const;
};

// How the marks' own colours are changed as they are painted.
struct Ink {
    std::optional<QColor> color; // takes the place of theirs
    double opacity = 1;
    std::optional<QColor> backdrop = {}; // a colour that they must stand out from

    QColor of(QColor own) const;
};

class MarkPainter
{
  public:
    // The markers, if any, must outlive it.
    MarkPainter(View to, bool vectorOnly, Markers *ofFill = nullptr)
        : view(std::move(to)), vector(vectorOnly), markers(ofFill)
    {
    }

    // Paints the rest of the marks of the feature begun, which lie within `bounds`.
    // `clip` is on the painter, or NULL.
    void paint(Pattern &pattern, const QgsRectangle &bounds, QPainter &painter, const Ink &ink,
               const QPainterPath *clip = nullptr);

    const View view;

  private:
    const fm_styled_mark *paintRun(Pattern &pattern, const fm_styled_mark *first, const QgsRectangle &bounds,
                                   QPainter &painter, const Ink &ink);
    void paintSymbol(QPainter &painter, const Figure &figure, QPointF at, const fm_mark &mark,
                     const QColor &color);
    void paintMarker(QPainter &painter, const Figure &figure, QPointF at, Marker &marker, double opacity);
    Marker *markerOf(const fm_symbol_info &symbol) const;
    QPainterPath pathOf(const fm_geometry &geometry, double &zoom) const;
    void paintPath(QPainter &painter, const QPainterPath &path, const fm_mark &mark, double lineWidth,
                   const QColor &color) const;

    bool vector;
    Markers *markers;
    const QPainterPath *cutter = nullptr; // the clip, where the painter cannot apply it
    Stamps stamps;
    Sprites sprites;
};

} // namespace fractmap::shim

#endif
