// SPDX-License-Identifier: GPL-2.0-or-later
#include "fill/stamps.h"

namespace fractmap::shim
{
namespace
{

constexpr double LARGEST_PIXELS = 48, MOST_MASK_PIXELS = 1 << 26;
constexpr size_t MOST_BYTES = 32 << 20;
constexpr int STRIP_ROWS = 32;

// Sizes are rounded to this part of a pixel, and angles so that the rim moves by about twice as much.
constexpr double STEP = 1.0 / 16;

// Rows are padded with zeros to a multiple of this, so that they are added a whole vector at a time.
constexpr int LANES = 16;
using Lanes = uint8_t __attribute__((vector_size(LANES), aligned(1), may_alias));

bool isRound(const Figure &figure)
{
    return figure.symbol->outline.path_count == 0;
}

int padded(int side)
{
    return (side + LANES - 1) / LANES * LANES;
}

} // namespace

QPainterPath outlineOf(const Figure &figure)
{
    QPainterPath path;
    if (isRound(figure)) {
        path.addEllipse(QPointF(), figure.size / 2, figure.size / 2);
        return path;
    }
    const QTransform place = QTransform().scale(figure.size, -figure.size).rotate(figure.degrees);
    const fm_geometry &shape = figure.symbol->outline;
    for (uint32_t part = 0, i = 0; part < shape.path_count; part++) {
        path.moveTo(place.map(QPointF(shape.points[i].x, shape.points[i].y)));
        while (++i < shape.paths[part].end)
            path.lineTo(place.map(QPointF(shape.points[i].x, shape.points[i].y)));
    }
    return path;
}

void paintFigure(QPainter &painter, const Figure &figure, const QColor &color)
{
    // Flattened at a larger size, since Qt would make an octagon of a small circle.
    QPainterPath outline;
    for (const QPolygonF &ring : outlineOf(figure).toSubpathPolygons(QTransform::fromScale(32, 32)))
        outline.addPolygon(QTransform::fromScale(1.0 / 32, 1.0 / 32).map(ring));
    if (figure.symbol->filled)
        painter.fillPath(outline, color);
    if (figure.lineWidth > 0)
        painter.strokePath(outline,
                           QPen(color, figure.lineWidth, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
}

double pixelsPerUnit(const QPainter &painter)
{
    const QTransform &toDevice = painter.deviceTransform();
    const bool plain = painter.paintEngine()->type() == QPaintEngine::Raster &&
                       painter.testRenderHint(QPainter::Antialiasing) &&
                       toDevice.type() <= QTransform::TxScale && toDevice.m11() == toDevice.m22() &&
                       toDevice.m11() > 0;
    return plain ? toDevice.m11() : 0;
}

RoundedFigure::RoundedFigure(const Figure &figure, double zoom)
    : size(lround(figure.size * zoom / STEP + ROUNDING_BIAS)),
      width(lround(4 * figure.lineWidth * zoom / STEP + ROUNDING_BIAS))
{
    const long angles = isRound(figure) ? 1 : 24 * (size / 16 + 1);
    angle = (lround(figure.degrees / 360 * angles + ROUNDING_BIAS) % angles + angles) % angles;
    inPixels = {figure.symbol, size * STEP, 360.0 * angle / angles, width * STEP / 4};
}

bool Stamps::begin(QPainter &painter, const QRectF &area)
{
    const QTransform &toDevice = painter.deviceTransform();
    if (pixelsPerUnit(painter) == 0)
        return false;
    const QRectF pixelArea = toDevice.mapRect(area);
    if (!(pixelArea.width() * pixelArea.height() <= MOST_MASK_PIXELS))
        return false;
    if (std::exchange(zoom, toDevice.m11()) != toDevice.m11())
        lastStamp = nullptr;
    placed = pixelArea.toAlignedRect();
    shift = QPointF(toDevice.dx(), toDevice.dy()) - placed.topLeft();
    pixels = nullptr;
    return !placed.isEmpty();
}

bool Stamps::makeMask()
{
    mask = QImage(placed.size() + QSize(LANES, 0), QImage::Format_Alpha8);
    mask.fill(0);
    pixels = mask.bits();
    stride = mask.bytesPerLine();
    return pixels;
}

Stamps::Stamp &Stamps::stampFor(const Figure &figure)
{
    if (bytes > MOST_BYTES) {
        stamps.clear();
        bytes = 0;
    }
    const RoundedFigure rounded(figure, zoom);
    const auto [entry, added] =
        stamps.try_emplace({figure.symbol, rounded.size, rounded.width, rounded.angle});
    if (added) {
        entry->second = {rounded.side(), rounded.inPixels, {}};
        bytes += sizeof(Stamp);
    }
    return entry->second;
}

void Stamps::rasterize(Stamp &stamp, int phase)
{
    std::vector<uint8_t> &coverage = stamp.coverage[phase];
    coverage.resize(padded(stamp.side) * stamp.side);
    QImage image(coverage.data(), stamp.side, stamp.side, padded(stamp.side), QImage::Format_Alpha8);
    QPainter painter(&image);
    painter.setRenderHint(QPainter::Antialiasing);
    const int middle = stamp.side / 2, column = phase % PHASES, row = phase / PHASES;
    painter.translate(QPointF(middle, middle) + QPointF(column, row) / PHASES);
    paintFigure(painter, stamp.figure, Qt::black);
}

// Symbols do not overlap, so where two share a pixel their coverages add up.
void Stamps::copy(const uint8_t *coverage, int side, int left, int top)
{
    const int firstRow = std::max(0, -top), endRow = std::min(side, placed.height() - top);
    const bool inside = left >= 0 && left + side <= placed.width();
    for (int row = firstRow; row < endRow; row++) {
        const uint8_t *from = coverage + row * padded(side);
        uint8_t *to = pixels + (top + row) * stride;
        for (int x = 0; inside && x < side; x += LANES) {
            auto *target = reinterpret_cast<Lanes *>(to + left + x);
            const Lanes sum = *target + *reinterpret_cast<const Lanes *>(from + x);
            *target = sum | reinterpret_cast<Lanes>(sum < *target);
        }
        for (int x = std::max(0, -left); !inside && x < std::min(side, placed.width() - left); x++)
            to[left + x] = std::min(255, to[left + x] + from[x]);
    }
}

bool Stamps::add(const Figure &figure, QPointF at)
{
    if ((figure.size + figure.lineWidth) * zoom > LARGEST_PIXELS || (!pixels && !makeMask()))
        return false;
    if (!lastStamp || figure.symbol != lastFigure.symbol || figure.size != lastFigure.size ||
        figure.degrees != lastFigure.degrees || figure.lineWidth != lastFigure.lineWidth) {
        lastStamp = &stampFor(figure);
        lastFigure = figure;
    }
    // Moved by `GUARD` pixels, so that what is converted is positive and rounds down.
    constexpr int GUARD = 1 << 12;
    const QPointF phases = (at * zoom + shift + QPointF(GUARD, GUARD)) * PHASES +
                           QPointF(0.5 + ROUNDING_BIAS, 0.5 + ROUNDING_BIAS);
    const int x = static_cast<int>(phases.x()), y = static_cast<int>(phases.y());
    const int phase = (y & (PHASES - 1)) * PHASES + (x & (PHASES - 1)), side = lastStamp->side;
    if (lastStamp->coverage[phase].empty()) {
        rasterize(*lastStamp, phase);
        bytes += lastStamp->coverage[phase].size();
    }
    copy(lastStamp->coverage[phase].data(), side, x / PHASES - GUARD - side / 2,
         y / PHASES - GUARD - side / 2);
    return true;
}

void Stamps::finish(QPainter &painter, const QColor &color)
{
    if (!pixels)
        return;
    std::array<QRgb, 256> shades;
    for (int i = 0; i < 256; i++)
        shades[i] = qPremultiply((color.rgb() & RGB_MASK) | static_cast<QRgb>(i * color.alpha() / 255) << 24);
    const QgsScopedQPainterState state(&painter);
    painter.setWorldTransform(painter.deviceTransform().inverted() * painter.worldTransform());
    // In strips that stay in the processor's cache, and in the format that Qt blends fastest.
    QImage strip(placed.width(), std::min(STRIP_ROWS, placed.height()), QImage::Format_ARGB32_Premultiplied);
    for (int top = 0; top < placed.height() && !strip.isNull(); top += STRIP_ROWS) {
        const int rows = std::min(STRIP_ROWS, placed.height() - top);
        for (int row = 0; row < rows; row++) {
            const uint8_t *from = pixels + (top + row) * stride;
            std::transform(from, from + placed.width(), reinterpret_cast<QRgb *>(strip.scanLine(row)),
                           [&](uint8_t coverage) { return shades[coverage]; });
        }
        painter.drawImage(placed.left(), placed.top() + top, strip, 0, 0, placed.width(), rows);
    }
    mask = {};
}

} // namespace fractmap::shim
