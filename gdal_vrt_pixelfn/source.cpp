#include "source.h"

#include <gdal_alg.h>
#include <gdalwarper.h>
#include <ogr_spatialref.h>

#include <cmath>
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

void read_band(GDALRasterBand &band, fm_terrain_window from, int width, int height, GDALDataType type,
               void *values, const std::string &name)
{
    const Nesting nesting(name);
    // GDAL_RASTERIO_RESAMPLING must not change which cells a thinned read gives.
    const CPLConfigOptionSetter nearest("GDAL_RASTERIO_RESAMPLING", "NEAREST", false);
    // A VRT that cannot open one of its sources raises an error, yet returns zeros as if all were well.
    const GUInt32 errors_before = CPLGetErrorCounter();
    if (band.RasterIO(GF_Read, from.x, from.y, from.width, from.height, values, width, height, type, 0, 0,
                      nullptr) != CE_None ||
        (CPLGetErrorCounter() != errors_before && CPLGetLastErrorType() == CE_Failure))
        throw Failure("cannot read " + name + ": " + CPLGetLastErrorMsg());
}

fm_status read_for_core(void *user, fm_terrain_layer layer, fm_terrain_window window, int columns, int rows,
                        double *values, fm_error *error)
{
    try {
        static_cast<Source *>(user)->read(layer, window, columns, rows, values);
        return FM_OK;
    } catch (const std::exception &exception) {
        // The cause comes last in a chain of messages.
        const std::string message = exception.what();
        const size_t excess = message.size() - std::min(message.size(), sizeof error->message - 1);
        CPLStrlcpy(error->message, message.c_str() + excess, sizeof error->message);
        return FM_BAD_INPUT;
    }
}

void warn_of_colours(GDALDataset &dataset, GDALRasterBand &band, bool band_was_chosen)
{
    const std::string name = dataset.GetDescription();
    const GDALColorInterp colour = band.GetColorInterpretation();
    if (band.GetColorTable())
        warn(name + " has a palette, and its indices are taken for heights. If the heights are the palette's "
                    "greys, expand it first with gdal_translate -expand gray");
    else if (dataset.GetRasterCount() >= 3 && !band_was_chosen &&
             (colour == GCI_RedBand || band.GetRasterDataType() == GDT_Byte))
        warn(name +
             " is a colour image, and only its first band is taken for heights. If it is Terrain-RGB, "
             "decode it first with gdal_calc.py: height = -10000 + 0.1 * (65536.0 * R + 256.0 * G + B). "
             "For Terrarium, height = 256.0 * R + G + B / 256.0 - 32768. If one band does hold the "
             "heights, name it with BAND");
}

// The name that a dataset was opened by, with its file's path made absolute. That path may be only a part of
// the name, as in NETCDF:"dem.nc":z.
std::string absolute_name(GDALDataset &dataset)
{
    std::string name = dataset.GetDescription();
    const CPLStringList files(dataset.GetFileList());
    if (files.empty() || Name::matches(name.c_str()) || name.find('<') == 0)
        return name;
    const size_t at = name.find(files[0]);
    return at == std::string::npos ? name : name.replace(at, strlen(files[0]), absolute_path(files[0]));
}

} // namespace

Source::Source(const Name &name, const fm_options *options)
{
    const int number = static_cast<int>(fm_options_get_number(options, "BAND", 1));
    files[FM_TERRAIN_HEIGHTS] = open_raster(name.source, number, "the source");
    bands[FM_TERRAIN_HEIGHTS] = dataset().GetRasterBand(number);
    warn_of_colours(dataset(), band(), name.options.FetchNameValue("BAND"));
    choose_voids(name.options.FetchNameValue("NODATA"));
    for (int i = 0; i < 2; i++)
        if (const char *map = name.options.FetchNameValue(MAP_OPTIONS[i]))
            open_map(static_cast<fm_terrain_layer>(FM_TERRAIN_ROUGHNESS_MAP + i), MAP_OPTIONS[i], map);
}

// NODATA takes the place of the tag, but not of a mask or an alpha band.
void Source::choose_voids(const char *given_nodata)
{
    const int flags = band().GetMaskFlags();
    masked = flags != GMF_ALL_VALID && !(given_nodata && flags == GMF_NODATA);
    int found = false;
    double value = band().GetNoDataValue(&found);
    if (given_nodata) {
        const CPLString text = CPLString(given_nodata).Trim();
        found = !EQUAL(text, "none");
        value = EQUAL(text, "nan") ? NAN : CPLAtof(text);
    }
    if (found)
        void_value = value;
}

Name Source::from_any_folder(Name name) const
{
    name.source = absolute_name(dataset());
    for (int i = 0; i < 2; i++)
        if (const GDALDatasetUniquePtr &map = files[FM_TERRAIN_ROUGHNESS_MAP + i])
            name.options.SetNameValue(MAP_OPTIONS[i], absolute_name(*map).c_str());
    return name;
}

void Source::open_map(fm_terrain_layer layer, const char *option, const char *name)
{
    files[layer] = open_raster(name, 1, option);
    warped[layer].reset(warp_onto(*files[layer], dataset()));
    if (!warped[layer])
        throw Failure(std::string("cannot lay ") + option + " over the source: " + CPLGetLastErrorMsg());
    bands[layer] = warped[layer]->GetRasterBand(1);
}

bool Source::close()
{
    const bool was_open = files[FM_TERRAIN_HEIGHTS] != nullptr;
    warped = {};
    files = {};
    return was_open;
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

fm_terrain_source Source::dem()
{
    fm_terrain_source dem{};
    dem.size = sizeof dem;
    dem.width = band().GetXSize();
    dem.height = band().GetYSize();
    dem.whole_numbers = GDALDataTypeIsInteger(band().GetRasterDataType());
    dem.user = this;
    dem.read = read_for_core;
    dem.warn = [](void *, const char *message) { CPLError(CE_Warning, CPLE_AppDefined, "FFC: %s", message); };
    if (const auto placed = transform()) {
        std::copy(placed->begin(), placed->end(), dem.transform);
        if (const OGRSpatialReference *crs = dataset().GetSpatialRef()) {
            dem.geographic = crs->IsGeographic();
            dem.unit = dem.geographic ? crs->GetAngularUnits() : crs->GetLinearUnits();
        }
    }
    return dem;
}

void Source::read(fm_terrain_layer layer, fm_terrain_window window, int width, int height, double *values)
{
    GDALRasterBand &from = *bands[layer];
    const std::string name = files[layer]->GetDescription();
    const size_t count = static_cast<size_t>(width) * height;
    read_band(from, window, width, height, GDT_Float64, values, name);
    if (layer != FM_TERRAIN_HEIGHTS) {
        const double scale = from.GetScale(), offset = from.GetOffset();
        std::transform(values, values + count, values, [&](double value) { return value * scale + offset; });
        return;
    }
    if (!masked)
        return;
    std::vector<GByte> mask(count);
    read_band(*from.GetMaskBand(), window, width, height, GDT_Byte, mask.data(), name);
    // A mask file hides the nodata value from GDAL's mask band.
    const bool hidden = void_value && !(from.GetMaskFlags() & GMF_NODATA);
    const double hidden_value =
        hidden ? GDALAdjustValueToDataType(from.GetRasterDataType(), *void_value, nullptr, nullptr) : NAN;
    for (size_t i = 0; i < count; i++)
        if (!mask[i] || values[i] == hidden_value)
            values[i] = NAN;
}

} // namespace ffc
