/* Fractal noise that is zero at the source's samples, by the square and diagonal steps of Fournier, Fussell
 * and Carpenter (1982). Each new point is predicted from sixteen neighbours with kriging weights, after Lewis
 * (1987), which leaves no creases. The nearest four lean towards the fall line, which draws the noise out
 * into spurs and gullies. */
#include "terrain/tile.h"

#include "base/random.h"

enum { ROW = FM_NOISE_STRIDE };

/* Weight moved from the pair of neighbours across the fall line to the pair along it. */
static const double LEAN = 0.22;
/* The first level is quieter: it adds the most error and pits, and the least texture. */
static const double FIRST_LEVEL_GAIN = 0.72;

/* The sum of the generalized covariance from (x, y) to each point of one ring of the stencil, which is
 * drawn on odd coordinates. Less the square term, which no weights can see, it stays finite at exponent 1. */
static double ring_covariance(int x, int y, int ring, double exponent)
{
    double sum = 0;
    for (int v = -3; v <= 3; v += 2) {
        for (int u = -3; u <= 3; u += 2) {
            double square = (u - x) * (u - x) + (v - y) * (v - y);
            if ((u * u > 1) + (v * v > 1) == ring && square > 0)
                sum += square *
                       (exponent == 1 ? log(square) : expm1((exponent - 1) * log(square)) / (exponent - 1));
        }
    }
    return sum / (ring == 1 ? 8 : 4);
}

/* Ordinary kriging of the centre. By symmetry only the three rings' shares are unknown, and they sum to 1. */
static fm_step kriging_weights(double exponent)
{
    static const int member[3][2] = {{1, 1}, {3, 1}, {3, 3}};
    exponent = fmin(fmax(exponent, 0.1), 1.5);
    double between[3][3], centre[3], a[2][2], b[2];
    for (int i = 0; i < 3; i++) {
        centre[i] = ring_covariance(0, 0, i, exponent);
        for (int j = 0; j < 3; j++)
            between[i][j] = ring_covariance(member[i][0], member[i][1], j, exponent);
    }
    for (int i = 0; i < 2; i++) {
        b[i] = centre[i + 1] - centre[0] - between[i + 1][0] + between[0][0];
        for (int j = 0; j < 2; j++)
            a[i][j] = between[i + 1][j + 1] - between[i + 1][0] - between[0][j + 1] + between[0][0];
    }
    double determinant = a[0][0] * a[1][1] - a[0][1] * a[1][0];
    double side = (b[0] * a[1][1] - b[1] * a[0][1]) / determinant;
    double corner = (a[0][0] * b[1] - a[1][0] * b[0]) / determinant;
    return (fm_step){.inner = (1 - side - corner) / 4, .side = side / 8, .corner = corner / 4};
}

/* The points of one level that the tile needs. Its planes start at `left`, `top`. */
typedef struct {
    int level;
    fm_range x, y;
    int64_t left, top;
} patch;

/* What the level before must hold for the two steps to reach `range`. */
static fm_range parents_of(fm_range range)
{
    return (fm_range){(range.low >> 1) - 3, (range.high >> 1) + 3};
}

static patch patch_at(const fm_tile *tile, int level)
{
    patch p = {.level = level, .x = fm_tile_range(tile, &tile->x), .y = fm_tile_range(tile, &tile->y)};
    for (int finer = tile->level; finer > level; finer--) {
        p.x = parents_of(p.x);
        p.y = parents_of(p.y);
    }
    p.left = level ? p.x.low & ~(int64_t)1 : p.x.low;
    p.top = level ? p.y.low & ~(int64_t)1 : p.y.low;
    return p;
}

static ptrdiff_t offset_in(const patch *p, int64_t x, int64_t y)
{
    return (y - p->top) * ROW + (x - p->left);
}

/* At the samples the noise is zero, and the fall line comes from the heights. */
static void start_at_samples(const fm_tile *tile, const patch *p, fm_noise_level *out)
{
    int count = (int)(p->x.high - p->x.low + 1);
    const float lean = LEAN;
    for (int64_t y = p->y.low; y <= p->y.high; y++) {
        const double *z =
            tile->layers[FM_HEIGHTS] + (y - tile->y.origin) * FM_CELLS + (p->x.low - tile->x.origin);
        ptrdiff_t at = offset_in(p, p->x.low, y);
        for (int i = 0; i < count; i++) {
            float dx = (float)(z[i + 1] - z[i - 1]), dy = (float)(z[i + FM_CELLS] - z[i - FM_CELLS]);
            float scale = lean / (dx * dx + dy * dy + 1e-30f);
            float axis = (dx * dx - dy * dy) * scale, diagonal = 2 * dx * dy * scale;
            out->value[at + i] = 0;
            out->lean_axis[at + i] = isnan(axis) ? 0 : axis;
            out->lean_diagonal[at + i] = isnan(diagonal) ? 0 : diagonal;
        }
    }
}

/* Points `step` at a row of every second point of a level, starting at x, y. */
static fm_step aim(const fm_terrain_plan *plan, fm_step step, int level, int64_t x, int64_t y)
{
    step.key =
        fm_hash(fm_hash(plan->seed, (uint64_t)level), (uint64_t)fm_on_ground(plan->ground_y, level, y));
    step.column = (uint32_t)fm_on_ground(plan->ground_x, level, x);
    step.stride = (uint32_t)(2 * plan->ground_x.sign);
    return step;
}

/* Sets `centres`, laid out like the patch, for every square that has its sixteen neighbours. */
static void square_step(fm_tile *tile, const patch *p, const fm_noise_level *in, fm_step step)
{
    int64_t x = p->x.low + 1;
    for (int64_t y = p->y.low + 1; y <= p->y.high - 2; y++) {
        ptrdiff_t at = offset_in(p, x, y);
        tile->plan->kernels->square_step(tile->centres + at, in->value + at, in->lean_diagonal + at,
                                         aim(tile->plan, step, p->level + 1, 2 * x + 1, 2 * y + 1),
                                         (int)(p->x.high - 1 - x));
    }
}

/* Makes the midpoints of the squares' sides, and weaves them with corners and centres into the next level. */
static void diagonal_step(const fm_tile *tile, const patch *p, const fm_noise_level *in, fm_step step,
                          fm_noise_level *out)
{
    const fm_kernels *kernels = tile->plan->kernels;
    int64_t x = p->x.low + 3;
    int count = (int)(p->x.high - 2 - x), level = p->level + 1;
    float middles[ROW], *row = out->value;
    for (int64_t y = p->y.low + 3; y <= p->y.high - 3; y++, row += 2 * ROW) {
        ptrdiff_t at = offset_in(p, x, y);
        const float *corners = in->value + at, *centres = tile->centres + at, *lean = in->lean_axis + at;
        kernels->diagonal_step(middles, corners, centres - ROW, lean, lean + 1,
                               aim(tile->plan, step, level, 2 * x + 1, 2 * y), count);
        kernels->interleave(row, corners, middles, count);
        kernels->diagonal_step(middles, centres - 1, corners, lean, lean + ROW,
                               aim(tile->plan, step, level, 2 * x, 2 * y + 1), count);
        kernels->interleave(row + ROW, middles, centres, count);
    }
}

static void spread_lean(const fm_kernels *kernels, const patch *p, const float *in, float *out)
{
    int count = (int)(p->x.high - p->x.low - 5);
    for (int64_t y = p->y.low + 3; y <= p->y.high - 3; y++, out += 2 * ROW) {
        const float *row = in + offset_in(p, p->x.low + 3, y);
        kernels->spread(out, row, row, count);
        kernels->spread(out + ROW, row, row + ROW, count);
    }
}

const float *fm_kriged_noise(fm_tile *tile, double exponent)
{
    fm_step step = kriging_weights(exponent);
    patch p = patch_at(tile, 0);
    start_at_samples(tile, &p, &tile->noise[0]);
    for (int level = 0;; level++) {
        const fm_noise_level *in = &tile->noise[level % 2];
        fm_noise_level *out = &tile->noise[1 - level % 2];
        double sigma = exp2(-exponent * level) * (level ? 1 : FIRST_LEVEL_GAIN);
        bool last = level + 1 == tile->level;
        step.sigma = (float)sigma;
        square_step(tile, &p, in, step);
        if (last && tile->pitch == 2)
            return tile->centres + offset_in(&p, tile->x.first >> 1, tile->y.first >> 1);
        step.sigma = (float)(sigma * exp2(-exponent / 2));
        diagonal_step(tile, &p, in, step, out);
        if (!last) {
            spread_lean(tile->plan->kernels, &p, in->lean_axis, out->lean_axis);
            spread_lean(tile->plan->kernels, &p, in->lean_diagonal, out->lean_diagonal);
        }
        p = patch_at(tile, level + 1);
        if (last)
            return out->value + offset_in(&p, tile->x.first, tile->y.first);
    }
}
