/* METHOD=classic: the algorithm of Fournier, Fussell and Carpenter (1982) as the US Army Engineer Topographic
 * Laboratories' report "Computer Generation of Fractal Terrains" gives it. A new point is the mean of the
 * corners around it plus R * d^(3 - D), where R is a cut-off Gaussian and d the distance to a corner. The
 * rule is linear, so the means of the heights and the displacements are subdivided apart. */
#include "terrain/tile.h"

#include "base/random.h"

enum { ROW = 2 * FM_TERRAIN_TILE + 16, HALO = 2 };

typedef struct {
    const double *means, *displacements;
    double exponent;
    double lattices[3][ROW * ROW];
} classic_state;

/* The points of one level that the tile needs. `values` starts at the low end of both ranges. */
typedef struct {
    const fm_terrain_plan *plan;
    int level;
    fm_terrain_range x, y;
    double *values;
} lattice;

/* Even at both ends, with room for the centres that a diagonal step at the end looks at. */
static fm_terrain_range widen(fm_terrain_range range)
{
    return (fm_terrain_range){(range.low - 1) & ~(int64_t)1, (range.high + 2) & ~(int64_t)1};
}

static fm_terrain_range range_at(const fm_terrain_tile *tile, const fm_terrain_axis *axis, int level)
{
    fm_terrain_range range = fm_terrain_axis_range(tile, axis);
    for (int finer = tile->level; finer > level; finer--) {
        range = widen(range);
        range = (fm_terrain_range){range.low / 2, range.high / 2};
    }
    return level ? widen(range) : range;
}

static lattice lattice_at(const fm_terrain_tile *tile, int level, double *values)
{
    return (lattice){tile->plan, level, range_at(tile, &tile->x, level), range_at(tile, &tile->y, level),
                     values};
}

static double *point_at(const lattice *grid, int64_t x, int64_t y)
{
    return grid->values + (y - grid->y.low) * ROW + (x - grid->x.low);
}

/* Of those corners that have a value. */
static double corner_mean(double a, double b, double c, double d)
{
    double sum = (a + b) + (c + d);
    if (!isnan(sum))
        return sum / 4;
    const double corners[4] = {a, b, c, d};
    int count = 0;
    sum = 0;
    for (int i = 0; i < 4; i++) {
        count += !isnan(corners[i]);
        sum += isnan(corners[i]) ? 0 : corners[i];
    }
    return count ? sum / count : NAN;
}

static double displacement(const lattice *grid, int64_t x, int64_t y, double sigma)
{
    if (sigma == 0)
        return 0;
    const fm_terrain_plan *plan = grid->plan;
    return sigma * fm_gaussian(fm_hash_at(fm_hash(plan->seed, (uint64_t)grid->level),
                                          fm_terrain_on_ground(plan->ground_x, grid->level, x),
                                          fm_terrain_on_ground(plan->ground_y, grid->level, y)));
}

static void square_step(const lattice *grid, double sigma)
{
    for (int64_t y = grid->y.low + 1; y < grid->y.high; y += 2) {
        for (int64_t x = grid->x.low + 1; x < grid->x.high; x += 2) {
            double *p = point_at(grid, x, y);
            *p = corner_mean(p[-ROW - 1], p[1 - ROW], p[ROW - 1], p[ROW + 1]) +
                 displacement(grid, x, y, sigma);
        }
    }
}

/* A point on the line of outermost samples takes the mean of three: the half cell of output beyond that
 * line follows the grid within, and never steers it. */
static void diagonal_step(const lattice *grid, double sigma)
{
    const fm_terrain_plan *plan = grid->plan;
    int64_t left = plan->ground_x.period ? INT64_MIN : 0;
    int64_t right = plan->ground_x.period ? INT64_MAX : (int64_t)(plan->source.width - 1) << grid->level;
    int64_t bottom = (int64_t)(plan->source.height - 1) << grid->level;
    for (int64_t y = grid->y.low + 1; y < grid->y.high; y++) {
        for (int64_t x = grid->x.low + 1 + (y & 1); x < grid->x.high; x += 2) {
            double *p = point_at(grid, x, y);
            *p = corner_mean(x == left ? NAN : p[-1], x == right ? NAN : p[1], y == 0 ? NAN : p[-ROW],
                             y == bottom ? NAN : p[ROW]) +
                 displacement(grid, x, y, sigma);
        }
    }
}

/* Subdivides the samples times `height_gain`, ending in `result`, and returns the first pixel there. The
 * first displacements have the deviation `sigma`. */
static const double *subdivide(fm_terrain_tile *tile, double height_gain, double sigma, double exponent,
                               double *result)
{
    classic_state *state = tile->state;
    double *planes[2] = {result, state->lattices[2]};
    lattice grid = lattice_at(tile, 0, planes[tile->level % 2]);
    for (int64_t y = grid.y.low; y <= grid.y.high; y++)
        for (int64_t x = grid.x.low; x <= grid.x.high; x++)
            *point_at(&grid, x, y) =
                height_gain * tile->layers[FM_TERRAIN_HEIGHTS]
                                          [(y - tile->y.origin) * FM_TERRAIN_CELLS + x - tile->x.origin];
    for (int level = 1; level <= tile->level; level++) {
        lattice coarse = grid;
        grid = lattice_at(tile, level, planes[(tile->level - level) % 2]);
        for (int64_t y = grid.y.low; y <= grid.y.high; y += 2)
            for (int64_t x = grid.x.low; x <= grid.x.high; x += 2)
                *point_at(&grid, x, y) = *point_at(&coarse, x / 2, y / 2);
        square_step(&grid, sigma * exp2(-exponent * (level - 1)));
        if (level < tile->level || tile->pitch == 1)
            diagonal_step(&grid, sigma * exp2(-exponent * (level - 0.5)));
    }
    return point_at(&grid, tile->x.first, tile->y.first);
}

static void prepare(fm_terrain_tile *tile)
{
    classic_state *state = tile->state;
    if (tile->with_smooth)
        state->means = subdivide(tile, 1, 0, 0, state->lattices[0]);
}

static void smooth_row(const fm_terrain_tile *tile, int y, void *out)
{
    classic_state *state = tile->state;
    for (int x = 0; x < tile->x.count; x++)
        fm_terrain_set_pixel(tile, out, x, state->means[(y * ROW + x) * tile->pitch]);
}

/* Metres from the centre of a source cell to its corners, `row` cells below the first sample. */
static double corner_distance(const fm_terrain_source *dem, double row)
{
    fm_point cell = fm_terrain_cell_size(dem, row);
    return hypot(cell.x, cell.y) / 2;
}

static void prepare_detail(fm_terrain_tile *tile, double exponent)
{
    classic_state *state = tile->state;
    state->displacements = subdivide(tile, 0, 1, exponent, state->lattices[1]);
    state->exponent = exponent;
}

static void detail_row(fm_terrain_tile *tile, int y, float *out)
{
    classic_state *state = tile->state;
    double row = ldexp((double)(tile->y.first + y * tile->pitch), -tile->level);
    float amplitude = tile->part == FM_TERRAIN_NOISE
                          ? 1
                          : (float)pow(corner_distance(&tile->plan->source, row), state->exponent);
    for (int x = 0; x < tile->x.count; x++)
        out[x] = amplitude * (float)state->displacements[(y * ROW + x) * tile->pitch];
}

const fm_terrain_method fm_terrain_classic = {
    .name = "classic",
    .halo = HALO,
    .state_size = sizeof(classic_state),
    .lowest_fitted_dimension = 2, /* means of four corners cannot make a smoother surface */
    .prepare = prepare,
    .smooth_row = smooth_row,
    .prepare_detail = prepare_detail,
    .detail_row = detail_row};
