#include "band.h"

#include <cpl_multiproc.h>

#include <cmath>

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
    Options options = default_options();
    fm_options *made = options.get();
    // Like GDAL, take a value of this setting that makes no sense for one thread.
    fm_options_set(made, "NUM_THREADS", CPLGetConfigOption("GDAL_NUM_THREADS", "1"), nullptr);
    check(fm_options_set_all, made, settings.List());
    // GDAL can count the processors on every system.
    if (const char *threads = fm_options_get(made, "NUM_THREADS"); threads && EQUAL(threads, "ALL_CPUS"))
        fm_options_set(made, "NUM_THREADS", std::to_string(CPLGetNumCPUs()).c_str(), nullptr);
    return options.release();
}

fm_terrain *create_terrain(const fm_options *options, const fm_terrain_source &dem)
{
    fm_terrain *terrain = nullptr;
    check(fm_terrain_create, options, &dem, &terrain);
    return terrain;
}

} // namespace

Dataset::Dataset(const Name &name)
    : options(parse_options(name.options), fm_options_destroy), source(name, options.get()),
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
    if (info().small_windows_are_cheap)
        sample = std::make_unique<SampleBand>(*this);
    place_on_ground();
    SetMetadataItem("DIMENSION", fm_number_text(info().dimension).text);
    if (const char *sampling = source.dataset().GetMetadataItem(GDALMD_AREA_OR_POINT))
        SetMetadataItem(GDALMD_AREA_OR_POINT, sampling);
}

// A VRT stores a source's description and open options as they are.
void Dataset::describe_from_any_folder(const Name &name)
{
    const Name whole = source.from_any_folder(name);
    SetDescription(whole.text().c_str());
    CSLDestroy(papszOpenOptions);
    papszOpenOptions = CSLDuplicate(whole.options.List());
}

int Dataset::overview_count(bool for_vrt) const
{
    const int side = std::max(info().width, info().height);
    int count = std::ilogb(1 / std::max(info().pixel_width, info().pixel_height) + 1e-9) - for_vrt;
    count = std::max(count, 0);
    while (fm_terrain_overview_side(side, count) > (for_vrt ? SMALLEST_VRT_OVERVIEW : SMALLEST_OVERVIEW))
        count++;
    return count;
}

void Dataset::place_on_ground()
{
    // In source cells.
    const double left = info().left, width = 1.0 * source.band().GetXSize() / nRasterXSize;
    const double top = info().top, height = 1.0 * source.band().GetYSize() / nRasterYSize;
    if (const auto placed = source.transform()) {
        const Transform &t = *placed;
        transform = Transform{t[0] + (left * t[1] + top * t[2]), t[1] * width, t[2] * height,
                              t[3] + (left * t[4] + top * t[5]), t[4] * width, t[5] * height};
    }
    const GDAL_GCP *points = source.dataset().GetGCPs();
    for (int i = 0; i < source.dataset().GetGCPCount(); i++) {
        GDAL_GCP &point = control_points.emplace_back(points[i]);
        point.dfGCPPixel = (point.dfGCPPixel - left) / width;
        point.dfGCPLine = (point.dfGCPLine - top) / height;
    }
}

} // namespace ffc
