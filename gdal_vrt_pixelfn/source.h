// The DEM and its maps, read through GDAL on the core's behalf.
#pragma once

#include "compat.h"
#include "failure.h"
#include "name.h"

namespace ffc
{

class Source
{
  public:
    Source(const Name &name, const fm_options *options);

    GDALDataset &dataset() const { return *files[FM_TERRAIN_HEIGHTS]; }
    GDALRasterBand &band() const { return *bands[FM_TERRAIN_HEIGHTS]; }
    std::optional<Transform> transform() const;
    CPLStringList file_list() const;

    // Closes the files, and returns whether any was open. After that, the object can only be destroyed.
    bool close();

    // The value that marks voids, by NODATA or else by the band's tag.
    std::optional<double> nodata() const { return void_value; }
    bool has_voids() const { return void_value || masked; }

    // `name` with the paths of the source and the maps made absolute.
    Name from_any_folder(Name name) const;

    // Valid as long as this object is.
    fm_terrain_source dem();

    // Reads a window, thinned to `width` by `height` values, with NaN where there is none.
    void read(fm_terrain_layer layer, fm_terrain_window window, int width, int height, double *values);

  private:
    static constexpr size_t LAYERS = FM_TERRAIN_DIMENSION_MAP + 1;

    void open_map(fm_terrain_layer layer, const char *option, const char *name);
    void choose_voids(const char *given_nodata);

    // Declared in this order so that a warped map closes before its file.
    std::array<GDALDatasetUniquePtr, LAYERS> files, warped;
    std::array<GDALRasterBand *, LAYERS> bands{};
    std::optional<double> void_value;
    bool masked = false; // GDAL's mask band is to be followed
};

} // namespace ffc
