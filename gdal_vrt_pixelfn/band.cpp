#include "band.h"

namespace ffc
{
namespace
{

constexpr int BLOCK = 256;
// A narrower window is mostly halo, and its neighbours will follow: it is better served from cached blocks.
constexpr int NARROWEST_DIRECT = 32;
constexpr int SAMPLE_PATCHES = 32, SAMPLE_SIDE = 32, SAMPLE_FACTOR = 4;

std::optional<double> output_nodata(GDALRasterBand &source, GDALDataType type)
{
    int found = false;
    const double value = source.GetNoDataValue(&found);
    if (found)
        return std::isfinite(value) ? GDALAdjustValueToDataType(type, value, nullptr, nullptr) : value;
    if (source.GetMaskFlags() != GMF_ALL_VALID)
        return NAN;
    return std::nullopt;
}

// Each overview pixel is a pixel of the full raster, the nearest to its centre.
fm_dense_grid halved_grid(fm_dense_grid full, int halvings)
{
    const int factor = full.factor >> halvings;
    return {factor < 2 ? 0 : factor, full.keeps_extent || halvings > 1};
}

int scaled(int64_t position, int from_size, int to_size)
{
    return static_cast<int>(position * to_size / from_size);
}

} // namespace

Band::Band(Dataset &dataset) : owner(dataset)
{
    GDALRasterBand &source = owner.source.band();
    poDS = &dataset;
    nBand = 1;
    eDataType = source.GetRasterDataType() == GDT_Float64 ? GDT_Float64 : GDT_Float32;
    nodata = output_nodata(source, eDataType);
    if (nodata && !owner.holds_heights())
        nodata = NAN;
}

double Band::GetNoDataValue(int *found)
{
    if (found)
        *found = nodata.has_value();
    return nodata.value_or(NAN);
}

double Band::GetOffset(int *found)
{
    return owner.holds_heights() ? owner.source.band().GetOffset(found) : GDALRasterBand::GetOffset(found);
}

void Band::render(fm_dense_grid grid, fm_window window, void *pixels, GSpacing row_bytes)
{
    const fm_canvas canvas{pixels, static_cast<ptrdiff_t>(row_bytes), eDataType == GDT_Float64,
                           nodata.value_or(NAN)};
    check(fm_terrain_render, owner.terrain.get(), grid, window, canvas);
}

LevelBand::LevelBand(Dataset &dataset, int halvings) : Band(dataset)
{
    const fm_dense_grid full = fm_terrain_grid(owner.terrain.get());
    grid = halved_grid(full, halvings);
    nRasterXSize = halved(owner.source.band().GetXSize() * full.factor, halvings);
    nRasterYSize = halved(owner.source.band().GetYSize() * full.factor, halvings);
    nBlockXSize = nBlockYSize = BLOCK;
}

int LevelBand::GetOverviewCount()
{
    return this == owner.GetRasterBand(1) ? static_cast<int>(owner.overviews.size()) : 0;
}

GDALRasterBand *LevelBand::GetOverview(int index)
{
    return index >= 0 && index < GetOverviewCount() ? owner.overviews[index].get() : nullptr;
}

void LevelBand::thin_source(fm_window window, void *pixels)
{
    const int width = owner.source.band().GetXSize(), height = owner.source.band().GetYSize();
    const int x = scaled(window.x, nRasterXSize, width), y = scaled(window.y, nRasterYSize, height);
    const fm_window cells{x, y, scaled(window.x + window.width, nRasterXSize, width) - x,
                          scaled(window.y + window.height, nRasterYSize, height) - y};
    std::vector<double> values(static_cast<size_t>(window.width) * window.height);
    owner.source.read(FM_HEIGHTS, cells, window.width, window.height, values.data());
    for (double &value : values)
        value = !fm_is_height(value) ? nodata.value_or(NAN) : owner.holds_heights() ? value : 0;
    for (int row = 0; row < window.height; row++)
        GDALCopyWords(&values[static_cast<size_t>(row) * window.width], GDT_Float64, sizeof(double),
                      static_cast<GByte *>(pixels) + row * BLOCK * pixel_bytes(), eDataType,
                      static_cast<int>(pixel_bytes()), window.width);
}

CPLErr LevelBand::IReadBlock(int column, int row, void *pixels)
{
    return guarded(CE_Failure, [&] {
        fm_window window{column * BLOCK, row * BLOCK, 0, 0};
        GetActualBlockSize(column, row, &window.width, &window.height);
        if (window.width < BLOCK || window.height < BLOCK)
            memset(pixels, 0, BLOCK * BLOCK * pixel_bytes());
        if (grid.factor)
            render(grid, window, pixels, BLOCK * pixel_bytes());
        else
            thin_source(window, pixels);
        return CE_None;
    });
}

// Plain reads are drawn straight into the caller's buffer, which spares the block cache and a copy.
CPLErr LevelBand::IRasterIO(GDALRWFlag access, int x, int y, int width, int height, void *pixels,
                            int buffer_width, int buffer_height, GDALDataType type, GSpacing pixel_space,
                            GSpacing line_space, GDALRasterIOExtraArg *extra)
{
    const bool whole_pixels =
        !extra->bFloatingPointWindowValidity ||
        (extra->dfXOff == x && extra->dfYOff == y && extra->dfXSize == width && extra->dfYSize == height);
    const bool native = type == eDataType && pixel_space == pixel_bytes() &&
                        line_space % pixel_bytes() == 0 &&
                        reinterpret_cast<uintptr_t>(pixels) % pixel_bytes() == 0;
    if (access != GF_Read || !grid.factor || !whole_pixels || !native || buffer_width != width ||
        buffer_height != height || std::min(width, height) < NARROWEST_DIRECT)
        return GDALRasterBand::IRasterIO(access, x, y, width, height, pixels, buffer_width, buffer_height,
                                         type, pixel_space, line_space, extra);
    return guarded(CE_Failure, [&] {
        for (int done = 0; done < height;) {
            const int rows = std::min(2 * BLOCK, height - done);
            render(grid, {x, y + done, width, rows}, static_cast<GByte *>(pixels) + done * line_space,
                   line_space);
            done += rows;
            if (extra->pfnProgress && !extra->pfnProgress(1.0 * done / height, "", extra->pProgressData))
                return CE_Failure;
        }
        return CE_None;
    });
}

SampleBand::SampleBand(Dataset &dataset) : Band(dataset), grid(fm_terrain_grid(owner.terrain.get()))
{
    if (grid.factor > SAMPLE_FACTOR)
        grid = {SAMPLE_FACTOR, true};
    full_width = owner.source.band().GetXSize() * grid.factor;
    full_height = owner.source.band().GetYSize() * grid.factor;
    nRasterXSize = std::min(full_width, SAMPLE_PATCHES * SAMPLE_SIDE);
    nRasterYSize = std::min(full_height, SAMPLE_PATCHES * SAMPLE_SIDE);
    nBlockXSize = nBlockYSize = SAMPLE_SIDE;
}

CPLErr SampleBand::IReadBlock(int column, int row, void *pixels)
{
    // The pixels that are left out are shared evenly among the gaps between patches.
    const auto start = [](int index, int left_out) {
        return index * SAMPLE_SIDE + scaled(index, SAMPLE_PATCHES - 1, left_out);
    };
    return guarded(CE_Failure, [&] {
        fm_window window{start(column, full_width - nRasterXSize), start(row, full_height - nRasterYSize), 0,
                         0};
        GetActualBlockSize(column, row, &window.width, &window.height);
        render(grid, window, pixels, SAMPLE_SIDE * pixel_bytes());
        return CE_None;
    });
}

} // namespace ffc
