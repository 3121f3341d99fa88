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

// Paints a figure that is measured in pixels at the painter's origin.
void paintFigure(QPainter &painter, const Figure &figure, const QColor &color);

// The device's pixels in one of the painter's units. It is 0 unless the painter draws plain, upright pixels.
double pixelsPerUnit(const QPainter &painter);

// Keeps the round coordinates of a strict grid off the borders between two rounded values, where the last
// bit, which differs from view to view, would decide.
constexpr double ROUNDING_BIAS = 0.0013;

// A figure with its measures in whole steps, so that figures which look the same share a picture.
struct RoundedFigure {
    RoundedFigure(const Figure &figure, double zoom);

    // Of a square of pixels that holds it wherever it lies within the middle one.
    int side() const { return 2 * static_cast<int>(ceil((inPixels.size + inPixels.lineWidth) / 2)) + 3; }

    long size, width, angle = 0;
    Figure inPixels = {};
};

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
    bool makeMask();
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
    uint8_t *pixels = nullptr; // the mask's; NULL until the first stamp
    ptrdiff_t stride = 0;
};

} // namespace fractmap::shim

#endif
