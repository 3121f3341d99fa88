/* DIMENSION=auto. On a surface of dimension D, prediction residuals grow by 2^(3 - D) when the spacing
 * doubles. They are compared at the two finest spacings, on a fixed number of patches. */
#include "terrain/tile.h"

#include "base/error.h"

#include <stdlib.h>

enum {
    WHOLE_SIDE = 512, /* a side up to this long is read whole */
    PATCHES = 6,      /* else in this many patches */
    PATCH_SIDE = 64,
    FEWEST_RESIDUALS = 30,
};

/* Real ground is smoother below a DEM's spacing than above it, but only up to a point. */
static const double SMOOTHER_BELOW = 0.25;
static const double LARGEST_EXPONENT = 1.25;
static const double SMALLEST_EXPONENT = 0.1, DIMENSION_WITHOUT_EVIDENCE = 2;

typedef struct {
    double fine, coarse; /* sums of squares */
    long count;
} residuals;

static void add_residuals(const double *heights, fm_window patch, residuals *sums)
{
    for (int y = 4; y < patch.height - 4; y++) {
        for (int x = 4; x < patch.width - 4; x++) {
            const double *z = heights + y * patch.width + x;
            double fine = fm_residual(z, 1, patch.width), coarse = fm_residual(z, 2, 2 * patch.width);
            if (!fm_is_height(fine) || !fm_is_height(coarse) || fine == 0)
                continue;
            sums->fine += fine * fine;
            sums->coarse += coarse * coarse;
            sums->count++;
        }
    }
}

static int patch_count(int size)
{
    return size <= WHOLE_SIDE ? 1 : PATCHES;
}

static int patch_side(int size)
{
    return size <= WHOLE_SIDE ? size : PATCH_SIDE;
}

static int patch_start(int size, int index)
{
    return (int)((int64_t)size * (2 * index + 1) / (2 * patch_count(size))) - patch_side(size) / 2;
}

static fm_status sample_patches(const fm_dem *dem, double *heights, residuals *sums, fm_error *error)
{
    for (int row = 0; row < patch_count(dem->height); row++) {
        for (int column = 0; column < patch_count(dem->width); column++) {
            fm_window patch = {patch_start(dem->width, column), patch_start(dem->height, row),
                               patch_side(dem->width), patch_side(dem->height)};
            FM_TRY(dem->read(dem->user, FM_HEIGHTS, patch, heights, error));
            add_residuals(heights, patch, sums);
        }
    }
    return FM_OK;
}

fm_status fm_fit_dimension(const fm_dem *dem, double *dimension, fm_error *error)
{
    double *heights = malloc(sizeof *heights * patch_side(dem->width) * patch_side(dem->height));
    if (!heights)
        return FM_FAIL_MEMORY(error);
    residuals sums = {0};
    fm_status status = sample_patches(dem, heights, &sums, error);
    free(heights);
    *dimension = DIMENSION_WITHOUT_EVIDENCE;
    if (sums.count >= FEWEST_RESIDUALS) {
        double exponent = log2(sums.coarse / sums.fine) / 2 + SMOOTHER_BELOW;
        *dimension = round(100 * (3 - fmin(fmax(exponent, SMALLEST_EXPONENT), LARGEST_EXPONENT))) / 100;
    }
    return status;
}
