#include "cut_out.h"

namespace fractmap
{
namespace
{

using Geometry = std::unique_ptr<OGRGeometry>;

// The two halves of a ring that crosses itself can cancel out, so any polygon gets a little area from its
// box.
double areaOf(const OGRGeometry *geometry)
{
    if (!geometry || geometry->IsEmpty() || geometry->getDimension() != 2)
        return 0;
    const OGREnvelope box = envelopeOf(geometry);
    return OGR_G_Area(OGRGeometry::ToHandle(const_cast<OGRGeometry *>(geometry))) +
           1e-9 * (box.MaxX - box.MinX) * (box.MaxY - box.MinY);
}

Geometry checked(OGRGeometry *result)
{
    return result ? Geometry(result) : throw Failure("CUT_OUT: GEOS cannot cut one polygon out of another");
}

// A valid copy without curves. A repair may leave stray lines, which a buffer of no width removes.
Geometry repaired(const OGRGeometry &geometry)
{
    const Quiet quiet;
    Geometry linear = checked(geometry.getLinearGeometry());
    if (linear->IsValid() && wkbFlatten(linear->getGeometryType()) != wkbGeometryCollection)
        return linear;
    return checked(checked(linear->MakeValid())->Buffer(0));
}

} // namespace

CutOut::CutOut(Source source, const char *filter) : cutters(std::move(source))
{
    cutters.where = EQUAL(filter, "all") ? "" : filter;
    cutters.whereLabel = "CUT_OUT";
    checkFilter(cutters);
}

std::unique_ptr<OGRGeometry> CutOut::apply(const OGRFeature &feature) const
{
    const OGRGeometry *own = cutters.geometryOf(feature);
    const std::pair order(areaOf(own), feature.GetFID());
    if (!(order.first > 0))
        return nullptr;
    const fm_box box = toBox(envelopeOf(own));
    Geometry whole;
    OGRPreparedGeometryUniquePtr prepared;
    OGRMultiPolygon smaller;
    Reader reader(cutters, {&box, "", false});
    while (const OGRFeatureUniquePtr other = reader.next()) {
        // Of two polygons of one size, the one with the lower FID is filled.
        const double area = areaOf(cutters.geometryOf(*other));
        if (!(area > 0) || std::pair(area, other->GetFID()) >= order)
            continue;
        if (!whole) {
            whole = repaired(*own);
            prepared.reset(OGRCreatePreparedGeometry(OGRGeometry::ToHandle(whole.get())));
        }
        Geometry cutter = repaired(*cutters.geometryOf(*other));
        if (!OGRPreparedGeometryIntersects(prepared.get(), OGRGeometry::ToHandle(cutter.get())))
            continue;
        const Geometry parts(OGRGeometryFactory::forceToMultiPolygon(cutter.release()));
        if (wkbFlatten(parts->getGeometryType()) == wkbMultiPolygon)
            for (const OGRPolygon *part : parts->toMultiPolygon())
                smaller.addGeometry(part);
    }
    return smaller.IsEmpty() ? nullptr : checked(whole->Difference(checked(smaller.UnionCascaded()).get()));
}

} // namespace fractmap
