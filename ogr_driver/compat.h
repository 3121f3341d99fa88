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

// Marks the field that CreateField takes.
#if FM_GDAL_SINCE(3, 9)
#define FM_CONST_39 const
#else
#define FM_CONST_39
#endif

namespace fractmap
{

// What GetMetadata returns.
#if FM_GDAL_SINCE(3, 13)
using MetadataList = CSLConstList;
#else
using MetadataList = char **;
#endif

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

// A layer that ogr2ogr writes feature by feature, in transactions. From GDAL 3.8 it would write Arrow
// batches, and then give no sign when its source fails.
template <typename Layer> class FeatureWise : public Layer
{
  public:
    using Layer::Layer;
#if FM_GDAL_SINCE(3, 8)
    bool IsArrowSchemaSupported(const ArrowSchema *, CSLConstList, std::string &cause) const override
    {
        cause = "this layer is written feature by feature";
        return false;
    }
#endif
};

// A dataset that makes layers, and is flushed, through one function each in every version.
class WritableDataset : public GDALDataset
{
  public:
#if FM_GDAL_SINCE(3, 7)
    CPLErr FlushCache(bool) override
    {
        return flush();
    }
    CPLErr Close() override
    {
        const CPLErr flushed = flush(), closed = GDALDataset::Close();
        return flushed != CE_None ? flushed : closed;
    }
#else
    void FlushCache(bool) override
    {
        flush();
    }
#endif

  protected:
    virtual CPLErr flush() = 0;
    virtual OGRLayer *addLayer(const char *name, const OGRSpatialReference *crs, OGRwkbGeometryType type,
                               CSLConstList options) = 0;

#if FM_GDAL_SINCE(3, 9)
    OGRLayer *ICreateLayer(const char *name, const OGRGeomFieldDefn *field, CSLConstList options) override
    {
        return addLayer(name, field ? field->GetSpatialRef() : nullptr, field ? field->GetType() : wkbNone,
                        options);
    }
#elif FM_GDAL_SINCE(3, 8)
    OGRLayer *ICreateLayer(const char *name, const OGRSpatialReference *crs, OGRwkbGeometryType type,
                           char **options) override
    {
        return addLayer(name, crs, type, options);
    }
#else
    OGRLayer *ICreateLayer(const char *name, OGRSpatialReference *crs, OGRwkbGeometryType type,
                           char **options) override
    {
        return addLayer(name, crs, type, options);
    }
#endif
};

} // namespace fractmap

#endif
