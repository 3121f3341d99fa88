// SPDX-License-Identifier: GPL-2.0-or-later
#include "fill/marks.h"

namespace fractmap::shim
{

namespace
{

// QTransform::map, but inline.
QPointF apply(const QTransform &affine, fm_point point)
{
    return {affine.m11() * point.x + affine.m21() * point.y + affine.dx(),
            affine.m12() * point.x + affine.m22() * point.y + affine.dy()};
}

// Paints the part of a path that lies within `clip`. False if that is all of it, and nothing was done.
bool paintCut(QPainter &painter, const QPainterPath &path, const QPainterPath &clip)
{
    const double bleed = painter.pen().widthF() + 0.01;
    const QRectF box = path.controlPointRect().adjusted(-bleed, -bleed, bleed, bleed);
    if (clip.contains(box))
        return false;
    if (!clip.intersects(box))
        return true;
    QPainterPath area = painter.brush() == Qt::NoBrush ? QPainterPath() : path;
    if (painter.pen() != Qt::NoPen)
        area |= QPainterPathStroker(painter.pen()).createStroke(path);
    painter.fillPath(area & clip, painter.brush() == Qt::NoBrush ? painter.pen().brush() : painter.brush());
    return true;
}

} // namespace

bool View::map(QPolygonF &points) const
{
    try {
        if (reproject.isValid())
            reproject.transformPolygon(points);
    } catch (const QgsCsException &) {
        return false;
    }
    points = toPainter.map(points);
    return std::all_of(points.cbegin(), points.cend(),
                       [](QPointF point) { return std::isfinite(point.x() + point.y()); });
}

double View::zoomAt(const QgsPointXY &point) const
{
    // Toward the equator, so as not to step over a pole.
    QPolygonF probe(
        QVector{point.toQPointF(), QPointF(point.x(), point.y() - std::copysign(metre, point.y()))});
    return map(probe) ? QLineF(probe[0], probe[1]).length() : 0;
}

// If the view reprojects, `zoom` becomes what it is at the geometry.
QPainterPath MarkPainter::pathOf(const fm_geometry &geometry, double &zoom) const
{
    QPolygonF points(static_cast<int>(geometry.paths[geometry.path_count - 1].end));
    for (int i = 0; i < points.size(); i++)
        points[i] = {geometry.points[i].x, geometry.points[i].y};
    // Rounded, since a PDF or an SVG grows with every change of pen.
    if (view.reproject.isValid())
        zoom = exp2(round(32 * log2(view.zoomAt(points.first()))) / 32);
    QPainterPath path;
    if (!view.map(points))
        return path;
    for (uint32_t part = 0, i = 0; part < geometry.path_count; part++) {
        path.moveTo(points.at(static_cast<int>(i)));
        while (++i < geometry.paths[part].end)
            path.lineTo(points.at(static_cast<int>(i)));
    }
    return path;
}

// As the driver's style strings have it.
void MarkPainter::paintPath(QPainter &painter, const QPainterPath &path, const fm_mark &mark,
                            double lineWidth, const QColor &color) const
{
    const Qt::PenCapStyle cap = mark.symbol ? Qt::RoundCap : Qt::FlatCap;
    const QPen pen = lineWidth > 0 ? QPen(color, lineWidth, Qt::SolidLine, cap, Qt::RoundJoin)
                     : mark.filled ? QPen(Qt::NoPen)
                                   : QPen(color, 0);
    const QBrush brush = mark.filled ? QBrush(color) : QBrush();
    if (painter.pen() != pen)
        painter.setPen(pen);
    if (painter.brush() != brush)
        painter.setBrush(brush);
    if (!cutter || !paintCut(painter, path, *cutter))
        painter.drawPath(path);
}

// Paints the marks from `first` on that share its colour and kind, and returns the one after them.
const fm_styled_mark *MarkPainter::paintRun(Pattern &pattern, const fm_styled_mark *first,
                                            const QgsRectangle &bounds, QPainter &painter,
                                            const QColor &color, bool mayStamp)
{
    const uint32_t rgba = first->color;
    const fm_kind kind = first->mark.geometry.kind;
    double zoom = view.metre * hypot(view.toPainter.m11(), view.toPainter.m12());
    const double rotation = -qRadiansToDegrees(atan2(view.toPainter.m12(), view.toPainter.m11()));
    const double bleed = first->mark.width * zoom + 2;
    const QRectF area = view.toPainter.mapRect(bounds.toRectF()).adjusted(-bleed, -bleed, bleed, bleed);
    const bool stamping = kind == FM_POINTS && mayStamp && stamps.begin(painter, area & view.visible);
    const fm_styled_mark *styled = first;
    for (; styled && styled->color == rgba && styled->mark.geometry.kind == kind; styled = pattern.next()) {
        const fm_mark &mark = styled->mark;
        if (kind != FM_POINTS) {
            const QPainterPath path = pathOf(mark.geometry, zoom);
            paintPath(painter, path, mark, mark.width * zoom, color);
            continue;
        }
        const Figure figure = {styled->symbol, mark.size * zoom, mark.angle + rotation, mark.width * zoom};
        const QPointF at = apply(view.toPainter, *mark.geometry.points);
        const double reach = figure.size / 2 + figure.lineWidth + 1;
        if (at.x() + reach < view.visible.left() || at.x() - reach > view.visible.right() ||
            at.y() + reach < view.visible.top() || at.y() - reach > view.visible.bottom())
            continue;
        if (!stamping || !stamps.add(figure, at))
            paintPath(painter, outlineOf(figure).translated(at), mark, figure.lineWidth, color);
    }
    if (stamping)
        stamps.finish(painter, color);
    return styled;
}

void MarkPainter::paint(Pattern &pattern, const QgsRectangle &bounds, QPainter &painter, const Ink &ink,
                        const QPainterPath *clip)
{
    const fm_styled_mark *mark = pattern.next();
    if (!mark)
        return;
    const QgsScopedQPainterState state(&painter);
    // Qt writes no clip to an SVG file.
    cutter = painter.paintEngine()->type() == QPaintEngine::SVG ? clip : nullptr;
    if (clip && !cutter)
        painter.setClipPath(*clip, painter.hasClipping() ? Qt::IntersectClip : Qt::ReplaceClip);
    // Each run of stamps paints the feature's whole box. That is too slow for the groups of a dot map, whose
    // colours alternate.
    while (mark)
        mark = paintRun(pattern, mark, bounds, painter, ink.of(toColor(mark->color)),
                        !vector && !mark->mark.series);
}

} // namespace fractmap::shim
