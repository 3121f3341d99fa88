/* Water stays water. A source cell whose neighbours all share its height is level out to those neighbours,
 * and the land rises from there to the next samples. */
#include "terrain/tile.h"

static bool is_level(const double *z)
{
    for (int y = -1; y <= 1; y++)
        for (int x = -1; x <= 1; x++)
            if (z[y * FM_CELLS + x] != *z && !isnan(z[y * FM_CELLS + x]))
                return false;
    return !isnan(*z);
}

/* Sets the water level at each sample, NaN on land. False, with nothing set, if there is no water. */
static bool find_water(const fm_tile *tile, double *water)
{
    const double *z = tile->layers[FM_HEIGHTS];
    bool found = false;
    for (int y = FM_HALO - 1; y <= tile->y.cells - FM_HALO + 1; y++) {
        for (int at = y * FM_CELLS + FM_HALO - 1; at <= y * FM_CELLS + tile->x.cells - FM_HALO + 1; at++) {
            if (islessgreater(z[at], z[at + 1]) || !is_level(z + at))
                continue;
            for (int i = 0; !found && i < tile->y.cells * FM_CELLS; i++)
                water[i] = NAN;
            found = true;
            for (int row = at - FM_CELLS; row <= at + FM_CELLS; row += FM_CELLS)
                water[row - 1] = water[row] = water[row + 1] = z[at];
        }
    }
    return found;
}

static double ease(double t)
{
    return t * t * (3 - 2 * t);
}

/* Blends one pixel with the water at the four samples around it. */
static void blend_shore(const double *water, double right, double down, double *smooth, float *detail)
{
    const double levels[4] = {water[0], water[1], water[FM_CELLS], water[FM_CELLS + 1]};
    const double weights[4] = {(1 - right) * (1 - down), right * (1 - down), (1 - right) * down,
                               right * down};
    double land = 0, height = 0;
    for (int i = 0; i < 4; i++) {
        if (isnan(levels[i]))
            land += weights[i];
        else
            height += weights[i] * (levels[i] - *smooth);
    }
    *smooth += height;
    *detail *= (float)land;
}

void fm_level_water(fm_tile *tile, bool with_smooth)
{
    double *levels = tile->scratch[2];
    if (!find_water(tile, levels))
        return;
    for (int y = 0; y < tile->y.count; y++) {
        const double *row = levels + tile->y.cell[y] * FM_CELLS;
        double down = ease(tile->y.fraction[y]), unused = 0;
        for (int x = 0; x < tile->x.count; x++) {
            const double *w = row + tile->x.cell[x];
            double *smooth = with_smooth ? &tile->smooth[y][x] : &unused;
            if (w[0] == w[1] && w[0] == w[FM_CELLS] && w[0] == w[FM_CELLS + 1]) {
                *smooth = w[0];
                tile->detail[y][x] = 0;
            } else if (!(isnan(w[0]) && isnan(w[1]) && isnan(w[FM_CELLS]) && isnan(w[FM_CELLS + 1]))) {
                blend_shore(w, ease(tile->x.fraction[x]), down, smooth, &tile->detail[y][x]);
            }
        }
    }
}
