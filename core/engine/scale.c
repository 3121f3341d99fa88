/* The default SCALE. */
#include "fractmap_marks.h"
#include "geometry/geos.h"
#include "geometry/ground.h"
#include "geometry/wkb.h"

#include <stdlib.h>

/* On the map, in metres: the side of a typical polygon, and the bounds on the side of all of them together.
 */
static const double TYPICAL_SIDE = 0.02, SMALLEST_TOTAL = 0.12, LARGEST_TOTAL = 0.6;

enum { MOST_OF_A_LAYER = 10000 };

struct fm_scale_sample {
    FM_ARRAY(double) sizes;
    double population; /* of all layers */
    /* The current layer. */
    fm_ground ground;
    bool lines;
    size_t taken;
};

static fm_status untwist(fm_shape *polygons, fm_error *error)
{
    fm_geos geos;
    bool repaired;
    FM_TRY(fm_geos_open(&geos, error));
    fm_status status = fm_geos_repair(&geos, polygons, &repaired, error);
    fm_geos_close(&geos);
    return status;
}

/* The root of a geometry's area in ground metres or, if it has none and lines count, a quarter of its length.
 */
static fm_status measure(const fm_ground *ground, const void *wkb, size_t wkb_size, bool lines, double *size,
                         fm_error *error)
{
    fm_shape shape = {.kind = FM_POLYGONS};
    fm_status status = fm_shape_read_wkb(&shape, wkb, wkb_size, error);
    if (status == FM_OK && fm_area_is_suspect(fm_shape_view(&shape)))
        status = untwist(&shape, error);
    *size = sqrt(fm_ground_area(ground, fm_shape_view(&shape), fm_box_everything()));
    if (status == FM_OK && lines && !shape.paths.count) {
        shape.kind = FM_LINES;
        status = fm_shape_read_wkb(&shape, wkb, wkb_size, error);
        *size = fm_ground_length(ground, fm_shape_view(&shape)) / 4;
    }
    fm_shape_free(&shape);
    return status;
}

static int compare(const void *a, const void *b)
{
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double round_scale(double scale)
{
    static const double steps[] = {1, 2, 2.5, 5, 10};
    double decade = pow(10, floor(log10(scale))), best = decade;
    for (size_t i = 1; i < sizeof steps / sizeof *steps; i++)
        if (fabs(log(steps[i] * decade / scale)) < fabs(log(best / scale)))
            best = steps[i] * decade;
    return best;
}

/* `population` is how many features the sizes stand for. */
static double suggest_scale(double *sizes, size_t count, double population)
{
    double area = 0;
    for (size_t i = 0; i < count; i++)
        area += sizes[i] * sizes[i];
    if (!(area > 0))
        return 25000;
    qsort(sizes, count, sizeof *sizes, compare);
    /* A large layer is a series of sheets, not one: the bound grows with it. */
    double total = sqrt(area * fm_max(population / (double)count, 1));
    double largest = LARGEST_TOTAL * sqrt(fm_max(population / 1000, 1));
    double scale = fm_clamp(sizes[count / 2] / TYPICAL_SIDE, total / largest, total / SMALLEST_TOTAL);
    return round_scale(fm_clamp(scale, 1, 1e9));
}

fm_status fm_scale_sample_create(fm_scale_sample **sample, fm_error *error)
{
    *sample = calloc(1, sizeof **sample);
    return *sample ? fm_scale_sample_begin(*sample, NULL, false, error) : FM_FAIL_MEMORY(error);
}

void fm_scale_sample_destroy(fm_scale_sample *sample)
{
    if (sample)
        free(sample->sizes.items);
    free(sample);
}

fm_status fm_scale_sample_begin(fm_scale_sample *sample, const char *crs, bool lines, fm_error *error)
{
    sample->lines = lines;
    sample->taken = 0;
    return fm_ground_parse(crs, &sample->ground, error);
}

fm_status fm_scale_sample_add(fm_scale_sample *sample, const void *wkb, size_t size, bool *enough,
                              fm_error *error)
{
    double side;
    FM_TRY(measure(&sample->ground, wkb, size, sample->lines, &side, error));
    if (side > 0) {
        FM_TRY(FM_PUSH(sample->sizes, error, side));
        sample->taken++;
        sample->population++;
    }
    *enough = sample->taken >= MOST_OF_A_LAYER;
    return FM_OK;
}

void fm_scale_sample_stands_for(fm_scale_sample *sample, double features)
{
    sample->population += fm_max(features - (double)sample->taken, 0);
}

double fm_scale_sample_result(fm_scale_sample *sample)
{
    return suggest_scale(sample->sizes.items, sample->sizes.count, sample->population);
}
