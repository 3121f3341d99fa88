/* Rasters for patterns to read, and measures of the points that result. */
#ifndef TESTS_RASTER_MAPS_H
#define TESTS_RASTER_MAPS_H

#include "support/layers.h"

#include <ogr_srs_api.h>

/* The ground of these tests is a square of this side, in UTM, with this south-west corner. */
#define SIDE 2000.0
#define WEST 5e5
#define SOUTH 5e6

enum { NO_VALUE = -9999 };

static inline const char *make_square(void)
{
    return make_polygon("EPSG:32633", rectangle(WEST, SOUTH, WEST + SIDE, SOUTH + SIDE));
}

/* Writes a function of the metres east and north of the corner, in cells of 5 m that reach a little beyond
 * the square. */
static inline const char *make_raster(const char *path, double (*value)(double x, double y))
{
    enum { CELLS = 440 };
    static float cells[CELLS][CELLS];
    for (int row = 0; row < CELLS; row++)
        for (int column = 0; column < CELLS; column++)
            cells[row][column] = (float)value(5 * column - 97.5, SIDE + 97.5 - 5 * row);
    GDALAllRegister();
    GDALDatasetH raster = GDALCreate(GDALGetDriverByName("GTiff"), path, CELLS, CELLS, 1, GDT_Float32, NULL);
    GDALSetGeoTransform(raster, (double[]){WEST - 100, 5, 0, SOUTH + SIDE + 100, 0, -5});
    GDALSetProjection(raster, "EPSG:32633");
    GDALSetRasterNoDataValue(GDALGetRasterBand(raster, 1), NO_VALUE);
    ck_assert_int_eq(GDALRasterIO(GDALGetRasterBand(raster, 1), GF_Write, 0, 0, CELLS, CELLS, cells, CELLS,
                                  CELLS, GDT_Float32, 0, 0),
                     CE_None);
    GDALClose(raster);
    return path;
}

/* The middle of a feature, east and north of the corner. */
static inline fm_point place_of(OGRFeatureH feature)
{
    OGREnvelope box = box_of(feature);
    return (fm_point){(box.MinX + box.MaxX) / 2 - WEST, (box.MinY + box.MaxY) / 2 - SOUTH};
}

static inline int count_between(features all, double west, double east)
{
    int count = 0;
    for (int i = 0; i < all.count; i++)
        count += place_of(all.at[i]).x >= west && place_of(all.at[i]).x < east;
    return count;
}

/* Clark and Evans's ratio: the mean distance to the nearest neighbour over that of random points, for which
 * it is 1. */
static inline double evenness_of(const fm_point *points, int count, double area)
{
    double sum = 0;
    int asked = 0;
    for (int i = 0; i < count; i += 1 + count / 400, asked++) {
        double least = INFINITY;
        for (int k = 0; k < count; k++)
            least = k == i ? least : fmin(least, hypot(points[k].x - points[i].x, points[k].y - points[i].y));
        sum += least;
    }
    return sum / asked * 2 * sqrt(count / area);
}

/* A few small windows each equal their part of `all`. */
static inline void assert_windows_are_exact(OGRLayerH layer, features all)
{
    OGRFeatureH *expected = malloc(all.count * sizeof *expected);
    for (int i = 0; i < 4; i++) {
        OGRGeometryH window = geometry_of(rectangle(WEST + 430 * i + 60, SOUTH + 1500 - 410 * i,
                                                    WEST + 430 * i + 333, SOUTH + 1777 - 410 * i));
        features part = {expected, 0};
        for (int k = 0; k < all.count; k++) {
            fm_point at = place_of(all.at[k]);
            if (fabs(at.x - 430 * i - 200) < 200 && fabs(at.y + 410 * i - 1640) < 200 &&
                OGR_G_Intersects(shape_of(all.at[k]), window))
                expected[part.count++] = all.at[k];
        }
        OGR_L_SetSpatialFilter(layer, window);
        ck_assert_int_gt(part.count, 0);
        assert_same_features(read_layer(layer), part);
    }
    free(expected);
}

#endif
