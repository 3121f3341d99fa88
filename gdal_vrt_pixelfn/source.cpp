#include "source.h"

#include <gdal_alg.h>
#include <gdalwarper.h>
#include <ogr_spatialref.h>

#include <vector>

namespace ffc
{
namespace
{

// Counts the FFC sources that are being opened or read within each other on this thread. GDAL's own check
// misses a VRT that comes back to itself through another driver.
class Nesting
{
  public:
    explicit Nesting(const std::string &name)
    {
        if (depth == DEEPEST)
            throw Failure(name + " includes itself, or nests FFC more than " + std::to_string(DEEPEST) +
                          " deep");
        depth++;
    }
    ~Nesting() { depth--; }
    Nesting(const Nesting &) = delete;
    Nesting &operator=(const Nesting &) = delete;

  private:
    static constexpr int DEEPEST = 8;
    static inline thread_local int depth = 0;
};

GDALDatasetUniquePtr open_raster(const std::string &name, int band, const std::string &role)
{
    const Nesting nesting(name);
    GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR));
    if (!dataset)
        throw Failure("cannot open " + role + " as a raster: " + CPLGetLastErrorMsg());
    if (dataset->GetRasterCount() == 0)
        throw Failure(name + " has no bands: name one of its subdatasets as " + role);
    if (band > dataset->GetRasterCount())
        throw Failure("BAND=" + std::to_string(band) + ": the last band of " + name + " is " +
                      std::to_string(dataset->GetRasterCount()));
    if (GDALDataTypeIsComplex(dataset->GetRasterBand(band)->GetRasterDataType()))
        throw Failure(name + " holds complex numbers, so it cannot be " + role);
    return dataset;
}

std::optional<Transform> transform_of(GDALDataset &dataset)
{
    Transform transform;
    if (GDALGetGeoTransform(&dataset, transform.data()) != CE_None)
        return std::nullopt;
    return transform;
}

// From the DEM's cells to the map's. If either is not georeferenced, the map is stretched over the DEM.
void *map_transformer(GDALDataset &map, GDALDataset &dem)
{
    if (transform_of(map) && transform_of(dem))
        return GDALCreateGenImgProjTransformer2(&map, &dem, nullptr);
    const Transform map_square{0, 1.0 / map.GetRasterXSize(), 0, 0, 0, 1.0 / map.GetRasterYSize()};
    const Transform dem_square{0, 1.0 / dem.GetRasterXSize(), 0, 0, 0, 1.0 / dem.GetRasterYSize()};
    return GDALCreateGenImgProjTransformer3(nullptr, map_square.data(), nullptr, dem_square.data());
}

GDALDataset *warp_onto(GDALDataset &map, GDALDataset &dem)
{
    const std::unique_ptr<GDALWarpOptions, decltype(&GDALDestroyWarpOptions)> warp(GDALCreateWarpOptions(),
                                                                                   GDALDestroyWarpOptions);
    warp->pfnTransformer = GDALGenImgProjTransform;
    warp->pTransformerArg = map_transformer(map, dem);
    if (!warp->pTransformerArg)
        return nullptr;
    warp->hSrcDS = &map;
    warp->eResampleAlg = GRA_Bilinear;
    warp->eWorkingDataType = GDT_Float64;
    GDALWarpInitDefaultBandMapping(warp.get(), 1);
    GDALWarpInitDstNoDataReal(warp.get(), NAN);
    int has_nodata = false;
    const double nodata = map.GetRasterBand(1)->GetNoDataValue(&has_nodata);
    if (has_nodata)
        GDALWarpInitSrcNoDataReal(warp.get(), nodata);
    // A fixed scale keeps the kernel the same in every block.
    for (const char *setting : {"INIT_DEST=NO_DATA", "XSCALE=1", "YSCALE=1"})
        warp->papszWarpOptions = CSLAddString(warp->papszWarpOptions, setting);
    Transform unused{0, 1, 0, 0, 0, -1};
    return GDALDataset::FromHandle(
        GDALCreateWarpedVRT(&map, dem.GetRasterXSize(), dem.GetRasterYSize(), unused.data(), warp.get()));
}

void read_band(GDALRasterBand &band, fm_window from, int width, int height, GDALDataType type, void *values,
               const std::string &name)
{
    const Nesting nesting(name);
    if (band.RasterIO(GF_Read, from.x, from.y, from.width, from.height, values, width, height, type, 0, 0,
                      nullptr) != CE_None)
        throw Failure("cannot read " + name + ": " + CPLGetLastErrorMsg());
}

fm_status read_for_core(void *user, fm_dem_layer layer, fm_window window, double *values, fm_error *error)
{
    try {
        static_cast<Source *>(user)->read(layer, window, window.width, window.height, values);
        return FM_OK;
    } catch (const std::exception &exception) {
        // The cause comes last in a chain of messages.
        const std::string message = exception.what();
        const size_t excess = message.size() - std::min(message.size(), sizeof error->message - 1);
        CPLStrlcpy(error->message, message.c_str() + excess, sizeof error->message);
        return FM_BAD_INPUT;
    }
}

} // namespace

Source::Source(const std::string &name, const fm_options *options)
{
    const int number = static_cast<int>(fm_options_number(options, FM_OPT_BAND, 1));
    files[FM_HEIGHTS] = open_raster(name, number, "the source");
    bands[FM_HEIGHTS] = dataset().GetRasterBand(number);
    for (auto [layer, id] :
         {std::pair{FM_ROUGHNESS_MAP, FM_OPT_ROUGHNESS_MAP}, {FM_DIMENSION_MAP, FM_OPT_DIMENSION_MAP}})
        if (const char *map = fm_options_value(options, id)->text)
            open_map(layer, fm_option_at(id)->name, map);
}

void Source::open_map(fm_dem_layer layer, const char *option, const char *name)
{
    files[layer] = open_raster(name, 1, option);
    warped[layer].reset(warp_onto(*files[layer], dataset()));
    if (!warped[layer])
        throw Failure(std::string("cannot lay ") + option + " over the source: " + CPLGetLastErrorMsg());
    bands[layer] = warped[layer]->GetRasterBand(1);
}

std::optional<Transform> Source::transform() const
{
    return transform_of(dataset());
}

CPLStringList Source::file_list() const
{
    CPLStringList all;
    for (const GDALDatasetUniquePtr &file : files) {
        const CPLStringList some(file ? file->GetFileList() : nullptr);
        for (int i = 0; i < some.size(); i++)
            all.AddString(some[i]);
    }
    return all;
}

fm_dem Source::dem()
{
    fm_dem dem{band().GetXSize(), band().GetYSize(), {0, 1, 0, 0, 0, 1}, false, 1, this, read_for_core};
    if (const auto placed = transform()) {
        std::copy(placed->begin(), placed->end(), dem.transform);
        if (const OGRSpatialReference *crs = dataset().GetSpatialRef()) {
            dem.geographic = crs->IsGeographic();
            dem.unit = dem.geographic ? crs->GetAngularUnits() : crs->GetLinearUnits();
        }
    }
    return dem;
}

void Source::read(fm_dem_layer layer, fm_window window, int width, int height, double *values)
{
    GDALRasterBand &from = *bands[layer];
    const std::string name = files[layer]->GetDescription();
    const size_t count = static_cast<size_t>(width) * height;
    read_band(from, window, width, height, GDT_Float64, values, name);
    if (layer != FM_HEIGHTS) {
        const double scale = from.GetScale(), offset = from.GetOffset();
        std::transform(values, values + count, values, [&](double value) { return value * scale + offset; });
        return;
    }
    if (from.GetMaskFlags() == GMF_ALL_VALID)
        return;
    std::vector<GByte> mask(count);
    read_band(*from.GetMaskBand(), window, width, height, GDT_Byte, mask.data(), name);
    // A mask file hides the nodata value from GDAL's mask band.
    int has_nodata = false;
    const double nodata = GDALAdjustValueToDataType(from.GetRasterDataType(),
                                                    from.GetNoDataValue(&has_nodata), nullptr, nullptr);
    has_nodata = has_nodata && !(from.GetMaskFlags() & GMF_NODATA);
    for (size_t i = 0; i < count; i++)
        if (!mask[i] || (has_nodata && values[i] == nodata))
            values[i] = NAN;
}

} // namespace ffc
