// The DEM and its maps, read through GDAL on the core's behalf.
#pragma once

#include "compat.h"
#include "failure.h"

namespace ffc
{

class Source
{
  public:
    Source(const std::string &name, const fm_options *options);

    GDALDataset &dataset() const { return *files[FM_HEIGHTS]; }
    GDALRasterBand &band() const { return *bands[FM_HEIGHTS]; }
    std::optional<Transform> transform() const;
    CPLStringList file_list() const;

    // Valid as long as this object is.
    fm_dem dem();

    // Reads a window, thinned to `width` by `height` values, with NaN where there is none.
    void read(fm_dem_layer layer, fm_window window, int width, int height, double *values);

  private:
    void open_map(fm_dem_layer layer, const char *option, const char *name);

    // Declared in this order so that a warped map closes before its file.
    std::array<GDALDatasetUniquePtr, FM_DEM_LAYERS> files, warped;
    std::array<GDALRasterBand *, FM_DEM_LAYERS> bands{};
};

} // namespace ffc
