/* What the tests of the FFC driver share. */
#ifndef TESTS_FFC_RASTERS_H
#define TESTS_FFC_RASTERS_H

#include "support/harness.h"

#include <cpl_conv.h>
#include <gdal.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    int width, height;
    double *z;
} raster;

#define AT(r, x, y) (r).z[(y) * (r).width + (x)]

static inline void copy_source_file(const char *relative, const char *copy)
{
    ck_assert_int_eq(CPLCopyFile(copy, source_file(relative)), 0);
}

/* Copies the sample scene's DEM, 100 by 70 cells, to dem.tif. */
static inline void copy_scene(void)
{
    copy_source_file("data/scene/dem.tif", "dem.tif");
}

static inline GDALDatasetH open_raster(const char *name)
{
    if (GDALGetDriverCount() == 0)
        GDALAllRegister();
    GDALDatasetH dataset = GDALOpen(name, GA_ReadOnly);
    expect(dataset, "cannot open %s", name);
    return dataset;
}

static inline raster read_window(GDALRasterBandH band, int x, int y, int width, int height)
{
    raster out = {width, height, malloc(sizeof(double) * width * height)};
    expect(GDALRasterIO(band, GF_Read, x, y, width, height, out.z, width, height, GDT_Float64, 0, 0) ==
               CE_None,
           "cannot read a window: %s", CPLGetLastErrorMsg());
    return out;
}

static inline raster read_band(GDALRasterBandH band)
{
    return read_window(band, 0, 0, GDALGetRasterBandXSize(band), GDALGetRasterBandYSize(band));
}

static inline raster read_raster(const char *name)
{
    GDALDatasetH dataset = open_raster(name);
    raster out = read_band(GDALGetRasterBand(dataset, 1));
    GDALClose(dataset);
    return out;
}

static inline bool same_value(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

/* `part` equals every `step`-th pixel of `whole` from (left, top) on. Frees `part`. */
static inline void expect_part_of(raster whole, int left, int top, int step, raster part)
{
    for (int y = 0; y < part.height; y++)
        for (int x = 0; x < part.width; x++)
            expect(same_value(AT(part, x, y), AT(whole, left + step * x, top + step * y)),
                   "%.9g, not %.9g, at %d %d", AT(part, x, y), AT(whole, left + step * x, top + step * y), x,
                   y);
    free(part.z);
}

static inline void expect_same_pixels(const char *name, const char *other_name)
{
    raster one = read_raster(name), other = read_raster(other_name);
    ck_assert(one.width == other.width && one.height == other.height);
    expect_part_of(one, 0, 0, 1, other);
    free(one.z);
}

/* Writes a grid over the scene, with its rows of values given as text. -1 is nodata. */
static inline void write_scene_map(const char *path, int columns, int rows, const char *values)
{
    write_file(
        path,
        text("ncols %d\nnrows %d\nxllcorner 500000\nyllcorner 5000000\ndx %d\ndy %d\nNODATA_value -1\n%s\n",
             columns, rows, 3000 / columns, 2100 / rows, values));
}

#endif
