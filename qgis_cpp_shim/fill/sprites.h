// SPDX-License-Identifier: GPL-2.0-or-later
// Small symbols of any colours on a raster. Each is drawn once for each of 16 positions within a pixel, and
// that picture is then copied. It is slower than stamps, which have one colour.
#ifndef FRACTMAP_QGIS_FILL_SPRITES_H
#define FRACTMAP_QGIS_FILL_SPRITES_H

#include "fill/stamps.h"

namespace fractmap::shim
{

class Sprites
{
  public:
    // Draws a figure at the origin of a painter.
    using Draw = std::function<void(QPainter &, const Figure &)>;

    // `color` tells apart figures that are otherwise equal. False if the painter draws no plain pixels or the
    // figure is too large, and nothing was painted.
    bool paint(QPainter &painter, const Figure &figure, QRgb color, QPointF at, const Draw &draw);

  private:
    std::map<std::tuple<const fm_symbol_info *, QRgb, long, long, long, long>, QImage> pictures;
    size_t bytes = 0;
};

} // namespace fractmap::shim

#endif
