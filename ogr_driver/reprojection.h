// The way between the source's CRS and that of something else that its pattern depends on.
#ifndef FRACTMAP_OGR_REPROJECTION_H
#define FRACTMAP_OGR_REPROJECTION_H

#include "bridge.h"

namespace fractmap
{

class Reprojection
{
  public:
    // If either has no CRS, they are taken to share one. `label` names the other in an error.
    Reprojection(const OGRSpatialReference *other, const OGRSpatialReference *source,
                 const std::string &label);

    // For the core. NULL if the two CRSs are the same.
    const fm_reprojection *toSource() const { return inward ? &described : nullptr; }

    // Points that the other CRS cannot reach become infinite.
    void fromSource(fm_point *points, size_t count) const;

    // Where the other has what meets `box`. Its longitudes may start from -180 or from 0.
    std::vector<fm_box> boxesFor(fm_box box) const;

  private:
    std::unique_ptr<OGRCoordinateTransformation> inward, outward;
    fm_reprojection described = {};
};

// The box for a query: NULL if it is not finite.
inline const fm_box *ifFinite(const fm_box &box)
{
    return std::isfinite(box.x1 - box.x0) ? &box : nullptr;
}

} // namespace fractmap

#endif
