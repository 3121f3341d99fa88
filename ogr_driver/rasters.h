// The rasters that a pattern's options name, read by position.
#ifndef FRACTMAP_OGR_RASTERS_H
#define FRACTMAP_OGR_RASTERS_H

#include "reprojection.h"

#include <map>

namespace fractmap
{

// The first band of one raster.
class Raster
{
  public:
    // `option` names it in errors. `crs` is that of the points that it will be asked about, or NULL.
    Raster(const std::string &name, const char *option, const OGRSpatialReference *crs);

    // See fm_cursor_host.
    void sample(const fm_point *points, size_t count, double *values);

    std::vector<std::string> files() const;

  private:
    struct Block {
        int column = -1, row = -1;
        std::vector<double> values;
    };

    double valueAt(fm_point at);
    double cell(int column, int row);
    void load(Block &block, int column, int row);

    std::string label;
    GDALDatasetUniquePtr dataset;
    Reprojection reprojection;
    double toPixels[6], turn;
    int width, height;
    std::vector<Block> blocks;
    std::vector<fm_point> moved;
};

class Rasters
{
  public:
    // Opens them all now, so that a missing one is an error at once.
    Rasters(const fm_options *options, const OGRSpatialReference *crs);

    bool empty() const { return opened.empty(); }
    void sample(const char *name, const fm_point *points, size_t count, double *values)
    {
        opened.at(name).sample(points, count, values);
    }
    std::vector<std::string> files() const;

  private:
    std::map<std::string, Raster> opened;
};

// Each option that names a raster, with that name. The pattern "fill" may pass on those of other fills.
std::map<std::string, std::string> rasterOptions(const fm_options *options);

} // namespace fractmap

#endif
