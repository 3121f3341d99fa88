#include "band.h"

#include <cmath>

namespace ffc
{
namespace
{

constexpr int BLOCK = 256;
// A narrower window is mostly halo, and its neighbours will follow: it is better served from cached blocks.
constexpr int NARROWEST_DIRECT = 32;
constexpr int SAMPLE_PATCHES = 32, SAMPLE_SIDE = 32, SAMPLE_FACTOR = 4;

std::optional<double> output_nodata(const Dataset &dense, const Source &source, GDALDataType type)
{
    if (!source.has_voids())
        return std::nullopt;
    const double value = dense.info().holds_heights ? source.nodata().value_or(NAN) : NAN;
    return std::isfinite(value) ? GDALAdjustValueToDataType(type, value, nullptr, nullptr) : value;
}

// The patches for statistics have a few pixels to a cell, which is enough to hold most of the detail.
int sample_halvings(const fm_terrain_info &info)
{
    return std::max(std::ilogb(1 / info.pixel_width / SAMPLE_FACTOR), 0);
}

int scaled(int64_t position, int from_size, int to_size)
{
    return static_cast<int>(position * to_size / from_size);
}

} // namespace

Band::Band(Dataset &dataset, int times_halved) : owner(dataset), halvings(times_halved)
{
    GDALRasterBand &source = owner.source.band();
    poDS = &dataset;
    nBand = 1;
    eDataType = source.GetRasterDataType() == GDT_Float64 ? GDT_Float64 : GDT_Float32;
    nodata = output_nodata(owner, owner.source, eDataType);
    nRasterXSize = fm_terrain_overview_side(owner.info().width, halvings);
    nRasterYSize = fm_terrain_overview_side(owner.info().height, halvings);
}

double Band::GetNoDataValue(int *found)
{
    if (found)
        *found = nodata.has_value();
    return nodata.value_or(NAN);
}

double Band::GetOffset(int *found)
{
    return owner.info().holds_heights ? owner.source.band().GetOffset(found)
                                      : GDALRasterBand::GetOffset(found);
}

void Band::render(fm_terrain_window window, void *pixels, GSpacing row_bytes)
{
    const fm_terrain_canvas canvas{sizeof canvas, pixels, static_cast<ptrdiff_t>(row_bytes),
                                   eDataType == GDT_Float64, nodata.value_or(NAN)};
    check(fm_terrain_render, owner.terrain.get(), halvings, window, &canvas);
}

LevelBand::LevelBand(Dataset &dataset, int times_halved) : Band(dataset, times_halved)
{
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

GDALRasterBand *LevelBand::GetRasterSampleOverview(GUIntBig pixels)
{
    // The smallest overview would do for GDAL, but its averages lack the summits.
    return owner.sample ? owner.sample.get()
                        : GDALRasterBand::GetRasterSampleOverview(std::max<GUIntBig>(pixels, 512 * 512));
}

CPLErr LevelBand::IReadBlock(int column, int row, void *pixels)
{
    return guarded(CE_Failure, [&] {
        fm_terrain_window window{column * BLOCK, row * BLOCK, 0, 0};
        GetActualBlockSize(column, row, &window.width, &window.height);
        if (window.width < BLOCK || window.height < BLOCK)
            memset(pixels, 0, BLOCK * BLOCK * pixel_bytes());
        render(window, pixels, BLOCK * pixel_bytes());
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
    if (access != GF_Read || !whole_pixels || !native || buffer_width != width || buffer_height != height ||
        std::min(width, height) < NARROWEST_DIRECT)
        return GDALRasterBand::IRasterIO(access, x, y, width, height, pixels, buffer_width, buffer_height,
                                         type, pixel_space, line_space, extra);
    return guarded(CE_Failure, [&] {
        for (int done = 0; done < height;) {
            const int rows = std::min(2 * BLOCK, height - done);
            render({x, y + done, width, rows}, static_cast<GByte *>(pixels) + done * line_space, line_space);
            done += rows;
            if (extra->pfnProgress && !extra->pfnProgress(1.0 * done / height, "", extra->pProgressData))
                throw Failure("the read was cancelled");
        }
        return CE_None;
    });
}

SampleBand::SampleBand(Dataset &dataset)
    : Band(dataset, sample_halvings(dataset.info())), full_width(nRasterXSize), full_height(nRasterYSize)
{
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
        fm_terrain_window window{start(column, full_width - nRasterXSize),
                                 start(row, full_height - nRasterYSize), 0, 0};
        GetActualBlockSize(column, row, &window.width, &window.height);
        render(window, pixels, SAMPLE_SIDE * pixel_bytes());
        return CE_None;
    });
}

} // namespace ffc
