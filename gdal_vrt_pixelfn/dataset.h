// The densified raster, as GDAL sees it.
#pragma once

#include "name.h"
#include "source.h"

#include <vector>

namespace ffc
{

class Dataset final : public TransformedDataset
{
  public:
    explicit Dataset(const Name &name);

    const OGRSpatialReference *GetSpatialRef() const override { return source.dataset().GetSpatialRef(); }
    const OGRSpatialReference *GetGCPSpatialRef() const override
    {
        return source.dataset().GetGCPSpatialRef();
    }
    int GetGCPCount() override { return static_cast<int>(control_points.size()); }
    const GDAL_GCP *GetGCPs() override { return control_points.data(); }
    char **GetFileList() override { return source.file_list().StealList(); }

    const fm_options *settings() const { return options.get(); }
    const fm_terrain_info &info() const { return *fm_terrain_describe(terrain.get()); }

    // Names the dataset so that a VRT which refers to it can be read from any folder.
    void describe_from_any_folder(const Name &name);

    // How many times the raster can be halved for overviews, when read directly or through a VRT.
    int overview_count(bool for_vrt) const;

  protected:
    // When GDAL shuts down, it calls this before it closes what is still open, in any order.
    int CloseDependentDatasets() override { return source.close(); }

  private:
    friend class Band;
    friend class LevelBand;
    friend class SampleBand;

    void place_on_ground();

    std::unique_ptr<fm_options, decltype(&fm_options_destroy)> options;
    Source source;
    std::unique_ptr<fm_terrain, decltype(&fm_terrain_destroy)> terrain;
    std::vector<GDAL_GCP> control_points;
    std::vector<std::unique_ptr<GDALRasterBand>> overviews;
    std::unique_ptr<GDALRasterBand> sample;
};

// Writes a VRT that densifies `dem` through the ffc pixel function, and opens it.
GDALDataset *write_vrt(const std::string &path, GDALDataset &dem, CSLConstList options,
                       GDALProgressFunc progress, void *progress_data);

} // namespace ffc
