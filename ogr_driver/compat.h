// Everything in the vector plugin that depends on GDAL's version.
#ifndef FRACTMAP_OGR_COMPAT_H
#define FRACTMAP_OGR_COMPAT_H

#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#define FM_GDAL_SINCE(major, minor) (GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(major, minor, 0))

// Marks getters that GDAL 3.12 made const, and what they return.
#if FM_GDAL_SINCE(3, 12)
#define FM_CONST_312 const
#else
#define FM_CONST_312
#endif

namespace fractmap
{

// A layer that reports its extent through one function in every version.
class LayerBase : public OGRLayer
{
  protected:
    virtual OGRErr findExtent(OGREnvelope &extent, bool force) = 0;

  public:
#if FM_GDAL_SINCE(3, 11)
    OGRErr IGetExtent(int, OGREnvelope *extent, bool force) override
    {
        return findExtent(*extent, force);
    }
#else
    OGRErr GetExtent(OGREnvelope *extent, int force) override
    {
        return findExtent(*extent, force);
    }
    OGRErr GetExtent(int field, OGREnvelope *extent, int force) override
    {
        return field == 0 ? findExtent(*extent, force) : OGRLayer::GetExtent(field, extent, force);
    }
#endif
};

} // namespace fractmap

#endif
