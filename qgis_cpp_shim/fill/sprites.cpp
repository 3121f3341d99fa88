// SPDX-License-Identifier: GPL-2.0-or-later
#include "fill/sprites.h"

namespace fractmap::shim
{
namespace
{

constexpr double LARGEST_PIXELS = 128;
constexpr size_t MOST_BYTES = 32 << 20;
constexpr int PHASES = 4;

} // namespace

bool Sprites::paint(QPainter &painter, const Figure &figure, QRgb color, QPointF at, const Draw &draw)
{
    const double zoom = pixelsPerUnit(painter);
    if (zoom == 0 || (figure.size + figure.lineWidth) * zoom > LARGEST_PIXELS)
        return false;
    if (bytes > MOST_BYTES) {
        pictures.clear();
        bytes = 0;
    }
    const RoundedFigure rounded(figure, zoom);
    const QPointF shift(painter.deviceTransform().dx(), painter.deviceTransform().dy());
    const QPointF phases = (at * zoom + shift) * PHASES + QPointF(0.5 + ROUNDING_BIAS, 0.5 + ROUNDING_BIAS);
    const QPoint pixel(qFloor(phases.x() / PHASES), qFloor(phases.y() / PHASES));
    const QPoint phase = QPoint(qFloor(phases.x()), qFloor(phases.y())) - pixel * PHASES;
    const int side = rounded.side(), middle = side / 2;
    QImage &picture = pictures[{figure.symbol, color, rounded.size, rounded.width, rounded.angle,
                                phase.y() * PHASES + phase.x()}];
    if (picture.isNull()) {
        picture = QImage(side, side, QImage::Format_ARGB32_Premultiplied);
        picture.fill(0);
        bytes += picture.sizeInBytes();
        QPainter own(&picture);
        own.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
        own.translate(QPointF(middle, middle) + QPointF(phase) / PHASES);
        draw(own, rounded.inPixels);
    }
    const QPointF corner = QPointF(pixel - QPoint(middle, middle)) - shift;
    painter.drawImage(QRectF(corner / zoom, QSizeF(side, side) / zoom), picture);
    return true;
}

} // namespace fractmap::shim
