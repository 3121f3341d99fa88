// SPDX-License-Identifier: GPL-2.0-or-later
#include "fill/markers.h"

namespace fractmap::shim
{
namespace
{

// Markers are drawn at a printer's resolution and then scaled, so that the map's own changes no outline. One
// that is measured in pixels is drawn at a screen's.
constexpr double PRINTER_DOTS_PER_MM = 24, SCREEN_DOTS_PER_MM = 96 / 25.4;

// An outline is traced on a picture this wide, around the pixels that are more opaque than this.
constexpr int TRACED_PIXELS = 160, FAINTEST = 24;

// A ring down the left ends of a picture's rows, and up their right ends.
QPolygonF silhouetteOf(const QImage &picture)
{
    QPolygonF ring, right;
    for (int y = 0; y < picture.height(); y++) {
        const auto *row = reinterpret_cast<const QRgb *>(picture.constScanLine(y));
        int first = 0, end = picture.width();
        while (first < end && qAlpha(row[first]) <= FAINTEST)
            first++;
        while (first < end && qAlpha(row[end - 1]) <= FAINTEST)
            end--;
        if (first == end)
            continue;
        ring << QPointF(first, y + 0.1) << QPointF(first, y + 0.9);
        right << QPointF(end, y + 0.1) << QPointF(end, y + 0.9);
    }
    std::copy(right.crbegin(), right.crend(), std::back_inserter(ring));
    return ring.isEmpty() ? ring : ring << ring.value(0);
}

} // namespace

bool isMarkerName(const QString &name)
{
    static const QRegularExpression form("^marker\\d*$");
    return name.contains(form);
}

Marker::Marker(const QgsMarkerSymbol &original, const QgsRenderContext &map, double scale)
    : symbol(original.clone()), dataDefined(original.hasDataDefinedProperties())
{
    context.setScaleFactor(symbol->sizeUnit() == api::PIXELS ? SCREEN_DOTS_PER_MM : PRINTER_DOTS_PER_MM);
    context.setRendererScale(scale);
    context.setMapToPixel(QgsMapToPixel(scale / 1000 / context.scaleFactor()));
    context.setExpressionContext(map.expressionContext());
    context.setPathResolver(map.pathResolver());
    context.setFlags(map.flags());
    api::askForVectors(context);
    // The outline is the same whichever feature comes first.
    context.expressionContext().setFeature(QgsFeature(context.expressionContext().fields()));
    symbol->startRender(context, context.expressionContext().fields());
    QgsGeometry shape = trace();
    if (shape.isEmpty()) {
        symbol->stopRender(context);
        fail(QObject::tr("a marker of the fill draws nothing"));
    }
    QgsPointXY middle;
    double radius = 0;
    shape.convexHull().minimalEnclosingCircle(middle, radius);
    centre = middle.toQPointF();
    millimetres = 2 * radius / context.scaleFactor();
    shape.transform(QTransform::fromScale(1, -1));
    outline = shape.asWkb();
}

QgsGeometry Marker::trace()
{
    const QRectF box = symbol->bounds({}, context);
    // QGIS's bounds leave out some of what is drawn, such as a mitred corner.
    const double zoom = TRACED_PIXELS / (1.6 * std::max(box.width(), box.height()));
    if (!std::isfinite(zoom))
        return {};
    QImage picture(TRACED_PIXELS, TRACED_PIXELS, QImage::Format_ARGB32_Premultiplied);
    picture.fill(0);
    QPainter painter(&picture);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate(TRACED_PIXELS / 2.0, TRACED_PIXELS / 2.0);
    painter.scale(zoom, zoom);
    painter.translate(-box.center());
    const QTransform back = painter.worldTransform().inverted();
    const double opacity = symbol->opacity();
    symbol->setOpacity(1);
    render(painter);
    symbol->setOpacity(opacity);
    painter.end();
    const QPolygonF ring = silhouetteOf(picture);
    return ring.isEmpty() ? QgsGeometry() : QgsGeometry::fromQPolygonF(back.map(ring)).simplify(1 / zoom);
}

void Marker::setFeature(const QgsFeature &current)
{
    if (dataDefined)
        context.expressionContext().setFeature(feature = current);
}

void Marker::render(QPainter &painter)
{
    context.setPainter(&painter);
    symbol->renderPoint({}, feature.isValid() ? &feature : nullptr, context);
    context.setPainter(nullptr);
}

void Marker::paint(QPainter &painter, const Figure &figure)
{
    const QgsScopedQPainterState state(&painter);
    const double zoom = figure.size / millimetres / context.scaleFactor();
    painter.rotate(-figure.degrees);
    painter.scale(zoom, zoom);
    painter.translate(-centre);
    render(painter);
}

Markers prepareMarkers(const MarkerSymbols &symbols, Settings &settings, const QgsRenderContext &map)
{
    Markers markers;
    if (symbols.empty() || !settings.values.contains("SYMBOLS"))
        return markers;
    QList<QStringList> classes = splitSymbols(settings.values["SYMBOLS"]);
    const bool byField = settings.values["SYMBOLS"].startsWith('@');
    for (const auto &[name, symbol] : symbols) {
        const auto make = [&, &called = name, &original = symbol]() -> const Marker & {
            const Marker &marker =
                markers.try_emplace(called.toStdString(), *original, map, settings.scale()).first->second;
            settings.shapes[called] = marker.outline;
            return marker;
        };
        if (byField)
            make();
        for (QStringList &entry : classes) {
            if (entry[SYMBOL_NAME] != name)
                continue;
            const double millimetres = make().millimetres;
            if (entry[SYMBOL_SIZE].isEmpty() && !settings.values.contains("SIZE"))
                entry[SYMBOL_SIZE] = QString(fm_number_rounded(millimetres, 4).text) + "mm";
        }
    }
    settings.values["SYMBOLS"] = joinSymbols(classes);
    return markers;
}

} // namespace fractmap::shim
