/* SEA_LEVEL: keeps the land above it and the sea at or below it, on either side of a smooth shoreline.
 *
 * Each sample is land or sea by its height. Blurring that mask gives a field whose zero line runs smoothly
 * between the samples, where the mask's own outline would be a staircase. Heights are drawn towards the sea
 * level as they near that line, and never cross it. */
#include "terrain/tile.h"

enum { REACH = FM_TERRAIN_SHORE_REACH };

/* The field's least size at a sample, so that the shoreline keeps clear of it. */
static const double CLEARANCE = 0.05;

/* Land keeps at least this share of the height of the samples around it. The sea is at most their depth over
 * this share, so a sea that the source gives as level stays level. */
static const double LEAST_SHARE = 0.1;

/* The blurred mask, with the sample's own sign so that no islet or inlet is lost. */
static double shore_field(const double *z, double sea_level)
{
    static const double weights[2 * REACH + 1] = {1, 4, 6, 4, 1};
    double sum = 0, total = 0;
    for (int y = -REACH; y <= REACH; y++) {
        for (int x = -REACH; x <= REACH; x++) {
            double height = z[y * FM_TERRAIN_CELLS + x];
            double weight = isnan(height) ? 0 : weights[y + REACH] * weights[x + REACH];
            sum += height > sea_level ? weight : -weight;
            total += weight;
        }
    }
    return isnan(*z) ? 0 : (*z > sea_level ? 1 : -1) * fmax(fabs(sum / total), CLEARANCE);
}

void fm_terrain_find_shore(fm_terrain_tile *tile)
{
    for (int y = FM_TERRAIN_MARGIN; y <= tile->y.cells - FM_TERRAIN_MARGIN; y++) {
        for (int x = FM_TERRAIN_MARGIN; x <= tile->x.cells - FM_TERRAIN_MARGIN; x++) {
            int at = y * FM_TERRAIN_CELLS + x;
            tile->shore[at] = shore_field(tile->layers[FM_TERRAIN_HEIGHTS] + at, tile->plan->sea_level);
        }
    }
}

/* How a pixel lies to the shore. */
typedef struct {
    double inland; /* from -1 in open water through 0 on the shoreline to 1 on land */
    double limit;  /* the least height of land, or the greatest depth of the sea */
} shore_position;

static shore_position position_of(const fm_terrain_tile *tile, int x, int y)
{
    double field[4], size[4], height[4], depth[4];
    for (int corner = 0; corner < 4; corner++) {
        ptrdiff_t at = fm_terrain_cell_of(tile, x, y) + fm_terrain_corner_offset(corner);
        double above = tile->layers[FM_TERRAIN_HEIGHTS][at] - tile->plan->sea_level;
        field[corner] = tile->shore[at];
        size[corner] = fabs(field[corner]);
        height[corner] = above > 0 ? above : 0;
        depth[corner] = above < 0 ? -above : 0;
    }
    double inland = fm_terrain_between(tile, x, y, field) / fm_terrain_between(tile, x, y, size);
    /* Eased, so that the correction ends without a crease. */
    inland *= 2 - fabs(inland);
    return (shore_position){inland, inland > 0 ? fm_terrain_between(tile, x, y, height) * LEAST_SHARE
                                               : fm_terrain_between(tile, x, y, depth) / LEAST_SHARE};
}

static double corrected(double z, shore_position position, double sea_level)
{
    if (position.inland > 0)
        return position.inland == 1 && z - sea_level >= position.limit
                   ? z
                   : sea_level + position.inland * fmax(z - sea_level, position.limit);
    double depth = fmin(fmax(sea_level - z, 0), position.limit);
    return position.inland == -1 && depth == sea_level - z ? z : sea_level + position.inland * depth;
}

static double in_canvas_type(const fm_terrain_tile *tile, double value)
{
    return tile->doubles ? value : (float)value;
}

void fm_terrain_keep_shore(const fm_terrain_tile *tile, int y, void *smooth, float *detail)
{
    double sea_level = tile->plan->sea_level, stored_level = in_canvas_type(tile, sea_level);
    for (int x = 0; x < tile->x.count; x++) {
        shore_position position = position_of(tile, x, y);
        double plain = fm_terrain_pixel(tile, smooth, x);
        double base = in_canvas_type(tile, corrected(plain, position, sea_level));
        float change = (float)(corrected(plain + detail[x], position, sea_level) - base);
        /* Rounding must not carry a pixel across the sea level either. */
        bool land = position.inland > 0;
        if (land && base <= stored_level)
            base = nextafterf((float)sea_level, INFINITY) + FLT_MIN;
        fm_terrain_set_pixel(tile, smooth, x, base);
        detail[x] = (in_canvas_type(tile, base + change) > stored_level) == land ? change : 0;
    }
}
