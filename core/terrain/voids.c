/* Extends the heights a few cells into voids and past the source's edge, so that interpolation needs no
 * special cases there. The extension is linear, so a plane stays a plane. None of it is ever output. */
#include "terrain/tile.h"

enum { RINGS = 3 }; /* as far as the interpolation reaches */

/* The four along the axes come first. */
static const int NEIGHBOURS[8] = {-1,           1,           -FM_CELLS, FM_CELLS, -FM_CELLS - 1, FM_CELLS + 1,
                                  1 - FM_CELLS, FM_CELLS - 1};

/* The mean of the lines through two known cells, else of the nearest known cells, else NaN. */
static double extrapolate(const double *z)
{
    double sums[3] = {0};
    int counts[3] = {0};
    for (int i = 0; i < 8; i++) {
        double near = z[NEIGHBOURS[i]], far = z[2 * NEIGHBOURS[i]];
        if (isnan(near))
            continue;
        int rank = !isnan(far) ? 0 : i < 4 ? 1 : 2;
        sums[rank] += rank ? near : 2 * near - far;
        counts[rank]++;
    }
    for (int rank = 0; rank < 3; rank++)
        if (counts[rank])
            return sums[rank] / counts[rank];
    return NAN;
}

void fm_fill_voids(fm_tile *tile)
{
    tile->filled = tile->layers[FM_HEIGHTS];
    for (int ring = 1; ring <= RINGS && tile->oddities.voids; ring++) {
        const double *known = tile->filled;
        double *filled = tile->scratch[ring % 2];
        int margin = 2 * ring; /* cells nearer the tile's border lack neighbours, and are not needed */
        for (int y = margin; y < tile->y.cells + 1 - margin; y++)
            for (int at = y * FM_CELLS + margin; at < y * FM_CELLS + tile->x.cells + 1 - margin; at++)
                filled[at] = isnan(known[at]) ? extrapolate(known + at) : known[at];
        tile->filled = filled;
    }
}
