/* Fits what the options leave open, from a bounded number of patches of the source.
 *
 * For DIMENSION=auto: on a surface of dimension D, prediction residuals grow by 2^(3 - D) when the spacing
 * doubles, so they are compared at the two finest spacings. */
#include "terrain/plan.h"

enum {
    WHOLE_SIDE = 512, /* a side up to this long is read whole */
    PATCHES = 6,      /* else in this many patches */
    PATCH_SIDE = 64,
    BLOCK = 4,
    REACH = 4, /* of the coarser residual */
    FEWEST_RESIDUALS = 30,
    ENOUGH_RESIDUALS = 2000, /* with fewer, the evenly spread patches have missed the land */
    SEARCH_SIDE = 1024,      /* the search for land looks at no more cells than this each way */
};

/* Real ground is smoother below a DEM's spacing than above it, but only up to a point. */
static const double SMOOTHER_BELOW = 0.23;
static const double SMALLEST_EXPONENT = 0.1, DIMENSION_WITHOUT_EVIDENCE = 2;

/* What the patches have shown. */
typedef struct {
    double fine, coarse; /* sums over the blocks, for the two spacings */
    long count;          /* of residuals */
    double smallest_step;
} survey;

/* Adds the fourth root of the block's sums of squares, so that a few cliffs cannot outvote the rest.
 * Voids and exactly level ground tell nothing. */
static void add_block(const double *corner, ptrdiff_t row, survey *sums)
{
    double fine_sum = 0, coarse_sum = 0;
    for (int i = 0; i < BLOCK * BLOCK; i++) {
        const double *z = corner + i / BLOCK * row + i % BLOCK;
        double fine = fm_terrain_residual(z, 1, row), coarse = fm_terrain_residual(z, 2, 2 * row);
        if (fm_terrain_is_height(fine) && fm_terrain_is_height(coarse) && fine != 0) {
            fine_sum += fine * fine;
            coarse_sum += coarse * coarse;
            sums->count++;
        }
    }
    sums->fine += sqrt(sqrt(fine_sum));
    sums->coarse += sqrt(sqrt(coarse_sum));
}

static void add_step(double a, double b, survey *sums)
{
    double step = fabs(a - b);
    if (step > 0 && step < sums->smallest_step)
        sums->smallest_step = step;
}

static fm_status add_patch(fm_terrain_reader *reader, fm_terrain_window patch, double *heights, survey *sums,
                           fm_error *error)
{
    FM_TRY(fm_terrain_read_heights(reader, patch, heights, NULL, error));
    for (int y = REACH; y + BLOCK + REACH <= patch.height; y += BLOCK)
        for (int x = REACH; x + BLOCK + REACH <= patch.width; x += BLOCK)
            add_block(heights + y * patch.width + x, patch.width, sums);
    for (int i = 1; i < patch.width * patch.height; i++)
        add_step(heights[i], heights[i - 1], sums);
    return FM_OK;
}

static int patch_count(int size)
{
    return size <= WHOLE_SIDE ? 1 : PATCHES;
}

static int patch_side(int size)
{
    return size <= WHOLE_SIDE ? size : PATCH_SIDE;
}

/* The patch whose middle is nearest to the cell (x, y). */
static fm_terrain_window patch_around(const fm_terrain_source *source, int64_t x, int64_t y)
{
    int width = patch_side(source->width), height = patch_side(source->height);
    return (fm_terrain_window){(int)fm_terrain_clamp(x - width / 2, 0, source->width - width),
                               (int)fm_terrain_clamp(y - height / 2, 0, source->height - height), width,
                               height};
}

static fm_status add_even_patches(fm_terrain_reader *reader, double *heights, survey *sums, fm_error *error)
{
    const fm_terrain_source *source = &reader->plan->source;
    int64_t across = patch_count(source->width), down = patch_count(source->height);
    for (int64_t row = 0; row < down; row++)
        for (int64_t column = 0; column < across; column++)
            FM_TRY(add_patch(reader,
                             patch_around(source, source->width * (2 * column + 1) / (2 * across),
                                          source->height * (2 * row + 1) / (2 * down)),
                             heights, sums, error));
    return FM_OK;
}

/* Whether the cell of a thinned source differs from those to its left and above, as land does. */
static bool is_uneven(const double *thinned, int index, int columns)
{
    const double *z = thinned + index;
    return index % columns && index >= columns && islessgreater(*z, z[-1]) && islessgreater(*z, z[-columns]);
}

/* Looks over a thinned copy of the whole source, and spreads the patches evenly over its uneven cells. */
static fm_status add_land_patches(fm_terrain_reader *reader, double *thinned, double *heights, survey *sums,
                                  fm_error *error)
{
    const fm_terrain_source *source = &reader->plan->source;
    int step_x = (source->width / SEARCH_SIDE + 1) | 1, step_y = (source->height / SEARCH_SIDE + 1) | 1;
    int columns = source->width / step_x, rows = source->height / step_y;
    FM_TRY(fm_terrain_read_raw(reader, (fm_terrain_window){0, 0, columns * step_x, rows * step_y}, columns,
                               rows, thinned, error));
    int land = 0, seen = 0;
    for (int i = 0; i < columns * rows; i++)
        land += is_uneven(thinned, i, columns);
    int interval = land / (PATCHES * PATCHES) + 1;
    for (int i = 0; i < columns * rows; i++)
        if (is_uneven(thinned, i, columns) && seen++ % interval == interval / 2)
            FM_TRY(add_patch(
                reader,
                patch_around(source, i % columns * step_x + step_x / 2, i / columns * step_y + step_y / 2),
                heights, sums, error));
    return FM_OK;
}

static fm_status take_survey(fm_terrain_reader *reader, survey *sums, fm_error *error)
{
    const fm_terrain_source *source = &reader->plan->source;
    *sums = (survey){.smallest_step = INFINITY};
    double *heights = malloc(sizeof *heights * patch_side(source->width) * patch_side(source->height));
    fm_status status = heights ? add_even_patches(reader, heights, sums, error) : FM_FAIL_MEMORY(error);
    if (status == FM_OK && sums->count < ENOUGH_RESIDUALS &&
        patch_count(source->width) * patch_count(source->height) > 1) {
        double *thinned = malloc(sizeof *thinned * SEARCH_SIDE * SEARCH_SIDE);
        status = thinned ? add_land_patches(reader, thinned, heights, sums, error) : FM_FAIL_MEMORY(error);
        free(thinned);
    }
    free(heights);
    return status;
}

fm_status fm_terrain_fit_dimension(fm_terrain_reader *reader, double *dimension, fm_error *error)
{
    survey sums;
    FM_TRY(take_survey(reader, &sums, error));
    *dimension = DIMENSION_WITHOUT_EVIDENCE;
    if (sums.count >= FEWEST_RESIDUALS) {
        double exponent = 2 * log2(sums.coarse / sums.fine) + SMOOTHER_BELOW;
        exponent = fmin(fmax(exponent, SMALLEST_EXPONENT), FM_TERRAIN_SMOOTHEST_EXPONENT);
        *dimension = round(100 * (3 - exponent)) / 100;
    }
    return FM_OK;
}

fm_status fm_terrain_fit_height_step(fm_terrain_reader *reader, double *step, fm_error *error)
{
    survey sums;
    FM_TRY(take_survey(reader, &sums, error));
    *step = isfinite(sums.smallest_step) ? sums.smallest_step : 0;
    return FM_OK;
}
