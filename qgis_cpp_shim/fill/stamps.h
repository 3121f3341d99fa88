// SPDX-License-Identifier: GPL-2.0-or-later
// Small symbols on a raster. Each is rasterized once for each of 16 positions within a pixel, and then
// copied into a mask, through which the colour is painted in one go.
#ifndef FRACTMAP_QGIS_FILL_STAMPS_H
#define FRACTMAP_QGIS_FILL_STAMPS_H

#include "fractmap_marks.h"
#include "qgis_api.h"

namespace fractmap::shim
{

// A symbol at the origin of a painter. The angle is counter-clockwise.
struct Figure {
    const fm_symbol_info *symbol;
    double size, degrees, lineWidth;
};

QPainterPath outlineOf(const Figure &figure);

class Stamps
{
  public:
    // Starts on `area` of the painter. False if it draws no plain pixels, and stamps must not be used.
    bool begin(QPainter &painter, const QRectF &area);

    // False for a figure that is too large to be worth a stamp.
    bool add(const Figure &figure, QPointF at);

    void finish(QPainter &painter, const QColor &color);

  private:
    static constexpr int PHASES = 4;
    struct Stamp {
        int side;
        Figure figure; // in pixels
        std::array<std::vector<uint8_t>, PHASES * PHASES> coverage;
    };
    Stamp &stampFor(const Figure &figure);
    static void rasterize(Stamp &stamp, int phase);
    void copy(const uint8_t *coverage, int side, int left, int top);

    std::map<std::tuple<const fm_symbol_info *, long, long, long>, Stamp> stamps;
    size_t bytes = 0;
    Figure lastFigure = {};
    Stamp *lastStamp = nullptr;

    double zoom = 1; // from the painter's units to the mask's pixels
    QPointF shift;
    QRect placed; // the mask, on the device
    QImage mask;
    uint8_t *pixels = nullptr; // the mask's
    ptrdiff_t stride = 0;
};

} // namespace fractmap::shim

#endif
