/* Water stays water. A source cell whose neighbours all share its height is level out to those neighbours,
 * and the land rises from there to the next samples. */
#include "terrain/natural/state.h"

static bool is_level(const double *z)
{
    for (int y = -1; y <= 1; y++)
        for (int x = -1; x <= 1; x++)
            if (z[y * FM_TERRAIN_CELLS + x] != *z && !isnan(z[y * FM_TERRAIN_CELLS + x]))
                return false;
    return !isnan(*z);
}

void fm_terrain_find_water(fm_terrain_tile *tile)
{
    fm_terrain_natural_state *state = tile->state;
    const double *z = tile->layers[FM_TERRAIN_HEIGHTS];
    double *water = state->scratch[2];
    state->water = NULL;
    for (int y = FM_TERRAIN_MARGIN - 1; y <= tile->y.cells - FM_TERRAIN_MARGIN + 1; y++) {
        for (int at = y * FM_TERRAIN_CELLS + FM_TERRAIN_MARGIN - 1;
             at <= y * FM_TERRAIN_CELLS + tile->x.cells - FM_TERRAIN_MARGIN + 1; at++) {
            if (islessgreater(z[at], z[at + 1]) || !is_level(z + at))
                continue;
            for (int i = 0; !state->water && i < tile->y.cells * FM_TERRAIN_CELLS; i++)
                water[i] = NAN;
            state->water = water;
            for (int row = at - FM_TERRAIN_CELLS; row <= at + FM_TERRAIN_CELLS; row += FM_TERRAIN_CELLS)
                water[row - 1] = water[row] = water[row + 1] = z[at];
        }
    }
}

/* The four samples around a pixel. */
static const int CORNERS[4] = {0, 1, FM_TERRAIN_CELLS, FM_TERRAIN_CELLS + 1};

static const double *water_at(const fm_terrain_tile *tile, int x, int y)
{
    fm_terrain_natural_state *state = tile->state;
    return state->water + tile->y.cell[y] * FM_TERRAIN_CELLS + tile->x.cell[x];
}

static bool is_open_water(const double *water)
{
    return water[0] == water[1] && water[0] == water[FM_TERRAIN_CELLS] &&
           water[0] == water[FM_TERRAIN_CELLS + 1];
}

static bool is_dry(const double *water)
{
    return isnan(water[0]) && isnan(water[1]) && isnan(water[FM_TERRAIN_CELLS]) &&
           isnan(water[FM_TERRAIN_CELLS + 1]);
}

/* Eased, so that the shore leaves the water without a kink. */
static double corner_weight(const fm_terrain_tile *tile, int x, int y, int corner)
{
    double across = corner & 1 ? tile->x.fraction[x] : 1 - tile->x.fraction[x];
    double down = corner & 2 ? tile->y.fraction[y] : 1 - tile->y.fraction[y];
    return across * across * (3 - 2 * across) * down * down * (3 - 2 * down);
}

void fm_terrain_level_water(const fm_terrain_tile *tile, int y, void *heights)
{
    for (int x = 0; x < tile->x.count; x++) {
        const double *water = water_at(tile, x, y);
        if (is_open_water(water)) {
            fm_terrain_set_pixel(tile, heights, x, *water);
        } else if (!is_dry(water)) {
            double height = fm_terrain_pixel(tile, heights, x), change = 0;
            for (int corner = 0; corner < 4; corner++)
                if (!isnan(water[CORNERS[corner]]))
                    change += corner_weight(tile, x, y, corner) * (water[CORNERS[corner]] - height);
            fm_terrain_set_pixel(tile, heights, x, height + change);
        }
    }
}

void fm_terrain_calm_water(const fm_terrain_tile *tile, int y, float *detail)
{
    for (int x = 0; x < tile->x.count; x++) {
        const double *water = water_at(tile, x, y);
        if (is_open_water(water)) {
            detail[x] = 0;
        } else if (!is_dry(water)) {
            double land = 0;
            for (int corner = 0; corner < 4; corner++)
                if (isnan(water[CORNERS[corner]]))
                    land += corner_weight(tile, x, y, corner);
            detail[x] *= (float)land;
        }
    }
}
