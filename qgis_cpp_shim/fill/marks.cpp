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

QLineF View::northAt(const QgsPointXY &point) const
{
    // Toward the equator, so as not to step over a pole.
    const double step = -std::copysign(metre, point.y());
    QPolygonF probe(QVector<QPointF>{point.toQPointF(), QPointF(point.x(), point.y() + step)});
    if (!map(probe))
        return {};
    return {probe[0], step > 0 ? probe[1] : 2 * probe[0] - probe[1]};
}

QColor Ink::of(QColor own) const
{
    constexpr int LEAST_CONTRAST = 56;
    if (!color && backdrop && abs(qGray(own.rgb()) - qGray(backdrop->rgb())) < LEAST_CONTRAST) {
        const int gray = qGray(backdrop->rgb()) > 100 ? 16 : 240;
        own = QColor(gray, gray, gray, own.alpha());
    }
    own = color.value_or(own);
    own.setAlphaF(own.alphaF() * opacity);
    return own;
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

Marker *MarkPainter::markerOf(const fm_symbol_info &symbol) const
{
    if (!markers || markers->empty())
        return nullptr;
    const auto found = markers->find(symbol.name);
    return found == markers->end() ? nullptr : &found->second;
}

void MarkPainter::paintMarker(QPainter &painter, const Figure &figure, QPointF at, Marker &marker,
                              double opacity)
{
    // A marker cannot be cut by hand, so one that the clip would cut is left out.
    const QPointF corner(figure.size / 2, figure.size / 2);
    if (cutter && !cutter->contains(QRectF(at - corner, at + corner)))
        return;
    const double before = painter.opacity();
    painter.setOpacity(before * opacity);
    const auto draw = [&](QPainter &on, const Figure &placed) { marker.paint(on, placed); };
    if (vector || marker.varies() || !sprites.paint(painter, figure, 0, at, draw)) {
        const QgsScopedQPainterState state(&painter);
        painter.translate(at);
        draw(painter, figure);
    }
    painter.setOpacity(before);
}

void MarkPainter::paintSymbol(QPainter &painter, const Figure &figure, QPointF at, const fm_mark &mark,
                              const QColor &color)
{
    const auto draw = [&](QPainter &on, const Figure &placed) { paintFigure(on, placed, color); };
    if (vector || !mark.series || !sprites.paint(painter, figure, color.rgba(), at, draw))
        paintPath(painter, outlineOf(figure).translated(at), mark, figure.lineWidth, color);
}

// Paints the marks from `first` on that share its colour and kind, and returns the one after them.
const fm_styled_mark *MarkPainter::paintRun(Pattern &pattern, const fm_styled_mark *first,
                                            const QgsRectangle &bounds, QPainter &painter, const Ink &ink)
{
    const QColor color = ink.of(toColor(first->color));
    // Each run of stamps paints the feature's whole box. That is too slow for the groups of a dot map, whose
    // colours alternate.
    const bool mayStamp = !vector && !first->mark.series && !view.reproject.isValid();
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
        Figure figure = {styled->symbol, mark.size * zoom, mark.angle + rotation, mark.width * zoom};
        QPointF at = apply(view.toPainter, *mark.geometry.points);
        if (view.reproject.isValid()) {
            const QLineF north = view.northAt({mark.geometry.points->x, mark.geometry.points->y});
            if (north.isNull())
                continue;
            figure = {styled->symbol, mark.size * north.length(), mark.angle + north.angle() - 90,
                      mark.width * north.length()};
            at = north.p1();
        }
        const double reach = figure.size / 2 + figure.lineWidth + 1;
        if (at.x() + reach < view.visible.left() || at.x() - reach > view.visible.right() ||
            at.y() + reach < view.visible.top() || at.y() - reach > view.visible.bottom())
            continue;
        if (Marker *marker = markerOf(*figure.symbol))
            paintMarker(painter, figure, at, *marker, ink.opacity);
        else if (!stamping || !stamps.add(figure, at))
            paintSymbol(painter, figure, at, mark, color);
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
    while (mark)
        mark = paintRun(pattern, mark, bounds, painter, ink);
}

} // namespace fractmap::shim
