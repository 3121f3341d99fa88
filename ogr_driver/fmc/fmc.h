// The FMC driver: what its files share.
#ifndef FRACTMAP_OGR_FMC_H
#define FRACTMAP_OGR_FMC_H

#include "bridge.h"
#include "fractmap_fmc.h"

namespace fractmap::fmc
{

// Safe to repeat.
void registerDriver();

GDALDataset *open(const GDALOpenInfo &info);
GDALDataset *create(const char *path);

struct Buffer : fm_buffer {
    Buffer() : fm_buffer() {}
    Buffer(const Buffer &) = delete;
    Buffer &operator=(const Buffer &) = delete;
    ~Buffer() { fm_free(items); }

    // Throws if a write has failed.
    fm_bytes bytes() const { return failed ? throw std::bad_alloc() : fm_bytes_of(items, count); }
};

inline std::string textOf(fm_bytes bytes)
{
    return {bytes.at, bytes.at + bytes.size};
}

inline fm_bytes bytesOf(const char *text)
{
    return fm_bytes_of(text, strlen(text));
}

// A layer that owns its definition, and whose extent is that of its features.
class DefinedLayer : public OGRLayer
{
  public:
    DefinedLayer(GDALDataset &dataset, const char *name, int geometryType, const OGRSpatialReference *crs);
    ~DefinedLayer() override { definition->Release(); }

    FM_CONST_312 OGRFeatureDefn *GetLayerDefn() FM_CONST_312 override { return definition; }
    GDALDataset *GetDataset() override { return &owner; }

  protected:
    GDALDataset &owner;
    OGRFeatureDefn *const definition;
};

// The default options, as a list of one set.
std::vector<Options> defaultOptions(fm_status (*create)(fm_options **, fm_error *));

// A short text that readCrs turns into the same CRS.
std::string packCrs(const OGRSpatialReference *crs);

void packValues(const OGRFeature &feature, fm_buffer *out);

// False if a value does not suit its field.
bool unpackValues(fm_bytes in, OGRFeature &feature);

} // namespace fractmap::fmc

#endif
