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
    explicit Band(Dataset &dataset);
    void render(fm_dense_grid grid, fm_window window, void *pixels, GSpacing row_bytes);
    GSpacing pixel_bytes() const { return GDALGetDataTypeSizeBytes(eDataType); }

    Dataset &owner;
    std::optional<double> nodata;
};

// The raster halved a number of times: the band itself, or one of its overviews.
class LevelBand final : public Band
{
  public:
    LevelBand(Dataset &dataset, int halvings);

    int GetOverviewCount() override;
    GDALRasterBand *GetOverview(int index) override;
    GDALRasterBand *GetRasterSampleOverview(GUIntBig) override { return owner.sample.get(); }

  protected:
    CPLErr IReadBlock(int column, int row, void *pixels) override;
    CPLErr IRasterIO(GDALRWFlag access, int x, int y, int width, int height, void *pixels, int buffer_width,
                     int buffer_height, GDALDataType type, GSpacing pixel_space, GSpacing line_space,
                     GDALRasterIOExtraArg *extra) override;

  private:
    void thin_source(fm_window window, void *pixels);

    fm_dense_grid grid{}; // its factor is 0 where pixels are no finer than the source's cells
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
    fm_dense_grid grid;
    int full_width, full_height;
};

// A side of the raster after some halvings, rounded up.
inline int halved(int size, int halvings)
{
    return ((size - 1) >> halvings) + 1;
}

} // namespace ffc
