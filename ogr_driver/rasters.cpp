#include "rasters.h"

#include <algorithm>

namespace fractmap
{
namespace
{

// Blocks of this many cells a side are kept, in a table of so many slots a side. That is 32 MB at most.
constexpr int BLOCK = 128, SLOTS = 16;

GDALDatasetUniquePtr openRaster(const std::string &name, const char *option)
{
    const FailureWatch watch;
    GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR));
    if (!dataset)
        throw Failure(std::string("cannot open ") + option + ": " +
                      (watch.failed() ? CPLGetLastErrorMsg() : name));
    if (!dataset->GetRasterCount())
        throw Failure(option + ("=" + name) + " has no band: name one of its subdatasets");
    return dataset;
}

} // namespace

Raster::Raster(const std::string &name, const char *option, const OGRSpatialReference *crs)
    : label(option + ("=" + name)), dataset(openRaster(name, option)),
      reprojection(dataset->GetSpatialRef(), crs, label), turn(fullTurn(dataset->GetSpatialRef())),
      width(dataset->GetRasterXSize()), height(dataset->GetRasterYSize()), blocks(size_t{SLOTS} * SLOTS)
{
    double toGround[6];
    if (GDALGetGeoTransform(GDALDataset::ToHandle(dataset.get()), toGround) != CE_None ||
        !GDALInvGeoTransform(toGround, toPixels))
        throw Failure(label + " is not georeferenced by a geotransform: warp it first");
}

std::vector<std::string> Raster::files() const
{
    const CPLStringList list(dataset->GetFileList());
    return {list.List(), list.List() + list.size()};
}

void Raster::load(Block &block, int column, int row)
{
    GDALRasterBand &band = *dataset->GetRasterBand(1);
    const int left = column * BLOCK, top = row * BLOCK, columns = std::min(BLOCK, width - left),
              rows = std::min(BLOCK, height - top);
    std::vector<GByte> valid(size_t{BLOCK} * BLOCK, 1);
    block.column = -1;
    block.values.resize(valid.size());
    if (band.RasterIO(GF_Read, left, top, columns, rows, block.values.data(), columns, rows, GDT_Float64, 0,
                      BLOCK * sizeof(double), nullptr) != CE_None ||
        (band.GetMaskFlags() != GMF_ALL_VALID &&
         band.GetMaskBand()->RasterIO(GF_Read, left, top, columns, rows, valid.data(), columns, rows,
                                      GDT_Byte, 0, BLOCK, nullptr) != CE_None))
        throw Failure("reading " + label + " failed: " + CPLGetLastErrorMsg());
    const double scale = band.GetScale(), offset = band.GetOffset();
    for (size_t i = 0; i < valid.size(); i++)
        block.values[i] = valid[i] && std::isfinite(block.values[i]) ? block.values[i] * scale + offset : NAN;
    block.column = column;
    block.row = row;
}

double Raster::cell(int column, int row)
{
    if (column < 0 || row < 0 || column >= width || row >= height)
        return NAN;
    Block &block = blocks[row / BLOCK % SLOTS * SLOTS + column / BLOCK % SLOTS];
    if (block.column != column / BLOCK || block.row != row / BLOCK)
        load(block, column / BLOCK, row / BLOCK);
    return block.values[row % BLOCK * BLOCK + column % BLOCK];
}

// A point has a value if its own cell has one. Neighbours that have none are left out of the interpolation.
double Raster::valueAt(fm_point at)
{
    const double x = toPixels[0] + toPixels[1] * at.x + toPixels[2] * at.y,
                 y = toPixels[3] + toPixels[4] * at.x + toPixels[5] * at.y;
    if (!(x >= 0 && y >= 0 && x < width && y < height) ||
        std::isnan(cell(static_cast<int>(x), static_cast<int>(y))))
        return NAN;
    const double left = floor(x - 0.5), top = floor(y - 0.5);
    double sum = 0, weights = 0;
    for (int corner = 0; corner < 4; corner++) {
        const int column = static_cast<int>(left) + corner % 2, row = static_cast<int>(top) + corner / 2;
        const double value = cell(column, row),
                     weight = (1 - fabs(x - 0.5 - column)) * (1 - fabs(y - 0.5 - row));
        sum += std::isnan(value) ? 0 : weight * value;
        weights += std::isnan(value) ? 0 : weight;
    }
    return sum / weights;
}

void Raster::sample(const fm_point *points, size_t count, double *values)
{
    moved.assign(points, points + count);
    reprojection.fromSource(moved.data(), count);
    for (size_t i = 0; i < count; i++) {
        values[i] = valueAt(moved[i]);
        // The raster's longitudes may start from -180 or from 0.
        for (const double shift : {turn, -turn})
            if (turn > 0 && std::isnan(values[i]))
                values[i] = valueAt(fm_xy(moved[i].x + shift, moved[i].y));
    }
}

std::map<std::string, std::string> rasterOptions(const fm_options *options)
{
    std::map<std::string, std::string> found;
    for (const Options &pattern : optionsOfAllPatterns())
        for (size_t i = 0; const fm_option *option = fm_options_at(pattern.get(), i); i++)
            if (const char *name =
                    option->type == FM_SOURCE ? fm_options_get(options, option->name) : nullptr)
                found.emplace(option->name, name);
    return found;
}

Rasters::Rasters(const fm_options *options, const OGRSpatialReference *crs)
{
    for (const auto &[option, name] : rasterOptions(options))
        opened.try_emplace(name, name, option.c_str(), crs);
}

std::vector<std::string> Rasters::files() const
{
    std::vector<std::string> all;
    for (const auto &entry : opened)
        for (const std::string &file : entry.second.files())
            all.push_back(file);
    return all;
}

} // namespace fractmap
