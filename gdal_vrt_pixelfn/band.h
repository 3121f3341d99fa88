// The bands of a Dataset.
#pragma once

#include "dataset.h"

namespace ffc
{

// What a band takes over from the source.
class Band : public GDALRasterBand
{
  public:
    double GetNoDataValue(int *found) override;
    double GetScale(int *found) override { return owner.source.band().GetScale(found); }
    double GetOffset(int *found) override;
    const char *GetUnitType() override { return owner.source.band().GetUnitType(); }
    GDALColorInterp GetColorInterpretation() override { return GCI_GrayIndex; }

  protected:
    Band(Dataset &dataset, int times_halved);
    void render(fm_terrain_window window, void *pixels, GSpacing row_bytes);
    GSpacing pixel_bytes() const { return GDALGetDataTypeSizeBytes(eDataType); }

    Dataset &owner;
    int halvings; // of the output, to give the raster that the pixels come from
    std::optional<double> nodata;
};

// The raster halved a number of times: the band itself, or one of its overviews.
class LevelBand final : public Band
{
  public:
    LevelBand(Dataset &dataset, int times_halved);

    int GetOverviewCount() override;
    GDALRasterBand *GetOverview(int index) override;
    GDALRasterBand *GetRasterSampleOverview(GUIntBig pixels) override;

  protected:
    CPLErr IReadBlock(int column, int row, void *pixels) override;
    CPLErr IRasterIO(GDALRWFlag access, int x, int y, int width, int height, void *pixels, int buffer_width,
                     int buffer_height, GDALDataType type, GSpacing pixel_space, GSpacing line_space,
                     GDALRasterIOExtraArg *extra) override;
};

// Densified patches from all over the raster, side by side. Approximate statistics come from these, since
// the coarse overviews have no detail.
class SampleBand final : public Band
{
  public:
    explicit SampleBand(Dataset &dataset);

  protected:
    CPLErr IReadBlock(int column, int row, void *pixels) override;

  private:
    int full_width, full_height;
};

} // namespace ffc
