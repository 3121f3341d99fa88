/* DETERRACE: estimates the heights as they were before they were rounded to a step.
 *
 * The heights are smoothed ever more widely. Rounding leaves an error whose variance is step^2 / 12, so each
 * smoothing is trusted where it differs from the source by no more than that, as in a local
 * filter. Gentle ground thus gets the widest one and rough ground none. No sample moves by more than half a
 * step. */
#include "terrain/plan.h"

#include <string.h>

/* A symmetric filter: weights for the pairs of cells that lie one and three spacings away. */
typedef struct {
    int spacing;
    double near, far;
} filter;

/* Each is applied to the result of the one before. The first two leave any cubic surface as it is. */
static const filter SMOOTHINGS[] = {
    {1, 9 / 32.0, -1 / 32.0}, {2, 9 / 32.0, -1 / 32.0}, {2, 0.25, 0}, {3, 0.25, 0}};

/* The local variance of rounding errors scatters, so a smoothing is trusted up to this much of it. */
static const double TRUSTED_VARIANCE = 1.05 / 12;

/* A little less than half a step, so that a sample still rounds to what it was. */
static const double LARGEST_MOVE = 0.495;

/* Spreading a correction weakens it where it is needed, and this makes up for some of that. */
static const double OVERCORRECTION = 2.5;
enum { GIVE_WAY_PASSES = 4 };

typedef struct {
    ptrdiff_t columns, count;
    double *spare;
} planes;

/* Zero if a cell of the pair is a void, which keeps a plane a plane there. */
static double bend(const double *z, ptrdiff_t offset)
{
    double sum = (z[-offset] - *z) + (z[offset] - *z);
    return sum == sum ? sum : 0;
}

/* Rows run into each other at their ends, which spoils only cells that are never used. */
static void filter_along(double *restrict out, const double *in, ptrdiff_t count, ptrdiff_t step, filter by)
{
    ptrdiff_t near = by.spacing * step, far = by.far != 0 ? 3 * near : near;
    memcpy(out, in, sizeof *out * far);
    memcpy(out + count - far, in + count - far, sizeof *out * far);
    for (ptrdiff_t i = far; i < count - far; i++)
        out[i] = in[i] + (by.near * bend(in + i, near) + by.far * bend(in + i, far));
}

static void apply(filter by, double *values, planes layout)
{
    filter_along(layout.spare, values, layout.count, 1, by);
    filter_along(values, layout.spare, layout.count, layout.columns, by);
}

/* Moves the estimate towards the smoothed heights as far as they can be trusted. */
static void blend(double *estimate, const double *smoothed, const double *heights, double step,
                  double *variance, planes layout)
{
    for (ptrdiff_t i = 0; i < layout.count; i++)
        variance[i] = (smoothed[i] - heights[i]) * (smoothed[i] - heights[i]);
    apply((filter){1, 1 / 3.0, 0}, variance, layout);
    apply((filter){2, 0.25, 0}, variance, layout);
    double trusted = TRUSTED_VARIANCE * step * step;
    for (ptrdiff_t i = 0; i < layout.count; i++) {
        double trust = trusted / (variance[i] > trusted ? variance[i] : trusted);
        estimate[i] += trust * trust * trust * (smoothed[i] - estimate[i]);
    }
}

static double within(double value, double middle, double limit)
{
    return value < middle - limit ? middle - limit : value > middle + limit ? middle + limit : value;
}

/* Holding single samples to their limit would leave spikes, so their neighbours are first made to give way.
 */
static void give_way(double *estimate, const double *heights, double limit, double *excess, planes layout)
{
    for (ptrdiff_t i = 0; i < layout.count; i++)
        excess[i] = within(estimate[i], heights[i], limit) - estimate[i];
    apply((filter){1, 0.25, 0}, excess, layout);
    apply((filter){1, 0.25, 0}, excess, layout);
    for (ptrdiff_t i = 0; i < layout.count; i++)
        estimate[i] += OVERCORRECTION * excess[i];
}

fm_status fm_terrain_deterrace(const fm_terrain_plan *plan, double *heights, int columns, int rows,
                               const bool *water, fm_error *error)
{
    ptrdiff_t count = (ptrdiff_t)columns * rows;
    double *estimate = malloc(sizeof *estimate * 4 * count);
    if (!estimate)
        return FM_FAIL_MEMORY(error);
    double *smoothed = estimate + count, *variance = smoothed + count;
    planes layout = {columns, count, variance + count};
    memcpy(estimate, heights, sizeof *heights * count);
    memcpy(smoothed, heights, sizeof *heights * count);
    for (size_t i = 0; i < FM_COUNT_OF(SMOOTHINGS); i++) {
        apply(SMOOTHINGS[i], smoothed, layout);
        blend(estimate, smoothed, heights, plan->height_step, variance, layout);
    }
    double limit = LARGEST_MOVE * plan->height_step;
    for (int pass = 0; pass < GIVE_WAY_PASSES; pass++)
        give_way(estimate, heights, 0.9 * limit, variance, layout);
    for (ptrdiff_t i = 0; i < count; i++) {
        double z = heights[i], moved = within(estimate[i], z, limit);
        if (!water[i] && (moved > plan->sea_level) == (z > plan->sea_level))
            heights[i] = moved;
    }
    free(estimate);
    return FM_OK;
}
