#include "band.h"

namespace ffc
{
namespace
{

// Overviews go on until no side is longer than this.
constexpr int SMALLEST_OVERVIEW = 256;
// A VRT takes approximate statistics from its smallest overview, so it stops sooner, where there is detail.
constexpr int SMALLEST_VRT_OVERVIEW = 1024;

fm_options *parse_options(const CPLStringList &settings)
{
    fm_options *made = nullptr;
    check(fm_options_create_for, FM_TERRAIN, &made);
    std::unique_ptr<fm_options, decltype(&fm_options_destroy)> options(made, fm_options_destroy);
    // Like GDAL, take a value of this setting that makes no sense for one thread.
    fm_options_set(made, "NUM_THREADS", CPLGetConfigOption("GDAL_NUM_THREADS", "1"), nullptr);
    check(fm_options_set_all, made, settings.List());
    return options.release();
}

fm_terrain *create_terrain(const fm_options *options, const fm_dem &dem)
{
    fm_terrain *terrain = nullptr;
    check(fm_terrain_create, options, &dem, &terrain);
    return terrain;
}

} // namespace

Dataset::Dataset(const Name &name)
    : options(parse_options(name.options), fm_options_destroy), source(name.source, options.get()),
      terrain(create_terrain(options.get(), source.dem()), fm_terrain_destroy)
{
    const int first = name.overviews ? 1 : 0;
    auto band = std::make_unique<LevelBand>(*this, first);
    band->SetDescription(source.band().GetDescription());
    nRasterXSize = band->GetXSize();
    nRasterYSize = band->GetYSize();
    SetBand(1, band.release());
    for (int halvings = first + 1; halvings <= overview_count(name.overviews); halvings++)
        overviews.push_back(std::make_unique<LevelBand>(*this, halvings));
    sample = std::make_unique<SampleBand>(*this);
    place_on_ground(first);
    SetMetadataItem("DIMENSION", fm_number_text(fm_terrain_dimension(terrain.get())).text);
    if (const char *sampling = source.dataset().GetMetadataItem(GDALMD_AREA_OR_POINT))
        SetMetadataItem(GDALMD_AREA_OR_POINT, sampling);
}

bool Dataset::holds_heights() const
{
    const int part = fm_options_value(options.get(), FM_OPT_PART)->word;
    return part == FM_PART_ALL || part == FM_PART_SMOOTH;
}

int Dataset::overview_count(bool for_vrt) const
{
    const int factor = fm_terrain_grid(terrain.get()).factor;
    const int side = std::max(source.band().GetXSize(), source.band().GetYSize()) * factor;
    int count = __builtin_ctz(factor) - for_vrt;
    while (halved(side, count) > (for_vrt ? SMALLEST_VRT_OVERVIEW : SMALLEST_OVERVIEW))
        count++;
    return count;
}

void Dataset::place_on_ground(int halvings)
{
    const fm_dense_grid grid = fm_terrain_grid(terrain.get());
    const double pixel = std::ldexp(1.0 / grid.factor, halvings);    // in source cells
    const double start = grid.keeps_extent ? 0 : -0.5 / grid.factor; // of the first pixel, likewise
    if (const auto placed = source.transform()) {
        const Transform &t = *placed;
        transform = Transform{t[0] + start * (t[1] + t[2]), t[1] * pixel, t[2] * pixel,
                              t[3] + start * (t[4] + t[5]), t[4] * pixel, t[5] * pixel};
    }
    const GDAL_GCP *points = source.dataset().GetGCPs();
    for (int i = 0; i < source.dataset().GetGCPCount(); i++) {
        GDAL_GCP &point = control_points.emplace_back(points[i]);
        point.dfGCPPixel = (point.dfGCPPixel - start) / pixel;
        point.dfGCPLine = (point.dfGCPLine - start) / pixel;
    }
}

} // namespace ffc
