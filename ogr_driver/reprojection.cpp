#include "reprojection.h"

#include <algorithm>

namespace fractmap
{
namespace
{

// `box` in the target CRS; everything where that cannot be told.
fm_box transformBox(OGRCoordinateTransformation &transformation, fm_box box)
{
    const Quiet quiet;
    fm_box out;
    if (!std::isfinite(box.x1 - box.x0) ||
        !transformation.TransformBounds(box.x0, box.y0, box.x1, box.y1, &out.x0, &out.y0, &out.x1, &out.y1,
                                        21))
        return fm_box_everything();
    // A box across the antimeridian comes back with its ends swapped.
    out.x1 += out.x1 < out.x0 ? fullTurn(transformation.GetTargetCS()) : 0;
    if (fm_box_is_empty(out))
        return fm_box_everything();
    return fm_box_grow(out, 0.02 * (out.x1 - out.x0 + out.y1 - out.y0));
}

void transformPoints(void *transformation, fm_point *points, size_t count)
{
    constexpr size_t CHUNK = 256;
    const Quiet quiet;
    for (size_t first = 0; first < count; first += CHUNK) {
        const size_t size = std::min(CHUNK, count - first);
        double x[CHUNK], y[CHUNK];
        int reached[CHUNK] = {};
        for (size_t i = 0; i < size; i++)
            x[i] = points[first + i].x, y[i] = points[first + i].y;
        static_cast<OGRCoordinateTransformation *>(transformation)->Transform(size, x, y, nullptr, reached);
        for (size_t i = 0; i < size; i++)
            points[first + i] = reached[i] ? fm_xy(x[i], y[i]) : fm_xy(INFINITY, INFINITY);
    }
}

} // namespace

Reprojection::Reprojection(const OGRSpatialReference *other, const OGRSpatialReference *source,
                           const std::string &label)
{
    if (!realCrs(other) || !realCrs(source) || other->IsSame(source))
        return;
    inward.reset(OGRCreateCoordinateTransformation(other, source));
    outward.reset(OGRCreateCoordinateTransformation(source, other));
    if (!inward || !outward)
        throw Failure(label + " cannot be brought into the source's CRS");
    described = {sizeof described, inward.get(), transformPoints, metresPerUnit(other)};
}

void Reprojection::fromSource(fm_point *points, size_t count) const
{
    if (outward)
        transformPoints(outward.get(), points, count);
}

std::vector<fm_box> Reprojection::boxesFor(fm_box box) const
{
    if (!outward)
        return {box};
    box = transformBox(*outward, box);
    const double turn = fullTurn(outward->GetTargetCS());
    if (turn == 0 || !ifFinite(box))
        return {box};
    return {box, fm_box_shift(box, -turn), fm_box_shift(box, turn)};
}

} // namespace fractmap
