/* Fractal noise that is zero at the source's samples, by the square and diagonal steps of Fournier, Fussell
 * and Carpenter (1982). Each new point is predicted from sixteen neighbours with kriging weights, after Lewis
 * (1987), which leaves no creases. The nearest four lean towards the fall line, which draws the noise out
 * into spurs and gullies. */
#include "terrain/natural/state.h"

#include "base/random.h"

enum { ROW = FM_TERRAIN_NOISE_STRIDE };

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
static fm_terrain_noise_step kriging_weights(double exponent)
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
    return (fm_terrain_noise_step){.inner = (1 - side - corner) / 4, .side = side / 8, .corner = corner / 4};
}

/* The points of one level that the tile needs. Its planes start with the point (left, y.low). */
typedef struct {
    fm_terrain_range x, y;
    int64_t left;
} patch;

/* The two steps reach three points of the level before. They make points in pairs, from an even one on. */
static fm_terrain_range range_at(const fm_terrain_tile *tile, const fm_terrain_axis *axis, int level)
{
    fm_terrain_range range = fm_terrain_axis_range(tile, axis);
    for (int coarser = tile->level - 1; coarser >= level; coarser--) {
        range = (fm_terrain_range){(range.low >> 1) - 3, (range.high >> 1) + 3};
        range.low -= coarser ? range.low & 1 : 0;
    }
    return range;
}

/* The columns that the diagonal step works on start at a whole vector, which makes it a quarter faster. */
static patch patch_at(const fm_terrain_tile *tile, int level)
{
    return (patch){range_at(tile, &tile->x, level), range_at(tile, &tile->y, level),
                   (range_at(tile, &tile->x, level + 1).low >> 1) - FM_TERRAIN_LANES};
}

static int length_of(fm_terrain_range range)
{
    return (int)(range.high - range.low + 1);
}

static void start_at_samples(fm_terrain_tile *tile)
{
    fm_terrain_natural_state *state = tile->state;
    patch p = patch_at(tile, 0);
    const double *z = tile->layers[FM_TERRAIN_HEIGHTS] + (p.y.low - tile->y.origin) * FM_TERRAIN_CELLS +
                      (p.x.low - tile->x.origin);
    for (int y = 0; y < length_of(p.y); y++)
        state->kernels->fall_line(&state->noise[0], y * ROW + (p.x.low - p.left), z + y * FM_TERRAIN_CELLS,
                                  length_of(p.x));
}

/* Tells the step where the patch runs off either side of a global source, if it does. `period` is the number
 * of the new level's points around the globe. */
static void find_antimeridian(fm_terrain_noise_step *step, int64_t period, patch p)
{
    step->period = 2 * p.x.low < 0 || 2 * p.x.high >= period ? (uint32_t)period : 0;
    step->west = (int)fm_terrain_clamp(-2 * p.left, -1, 4 * ROW);
    step->east = (int)fm_terrain_clamp(period - 2 * p.left, -1, 4 * ROW);
}

/* Sets the centres of a level, and returns the diagonal step that will complete the next. */
static fm_terrain_noise_step square_step(fm_terrain_tile *tile, int level, fm_terrain_noise_step step,
                                         double exponent)
{
    fm_terrain_natural_state *state = tile->state;
    patch p = patch_at(tile, level), next = patch_at(tile, level + 1);
    const fm_terrain_plan *plan = tile->plan;
    double sigma = exp2(-exponent * level) * (level ? 1 : FIRST_LEVEL_GAIN);
    step.sigma = (float)sigma;
    step.key = fm_hash(plan->seed, (uint64_t)level);
    fm_terrain_ground_axis unwrapped = {plan->ground_x.first, plan->ground_x.sign, 0};
    step.left = fm_terrain_on_ground(unwrapped, level + 1, 2 * p.left);
    find_antimeridian(&step, (int64_t)plan->ground_x.period << (level + 1), p);
    step.top = fm_terrain_on_ground(plan->ground_y, level + 1, 2 * p.y.low);
    step.sign_x = plan->ground_x.sign;
    step.sign_y = plan->ground_y.sign;
    step.first = (int)(p.x.low - p.left) + 1;
    step.count = length_of(p.x) - 3;
    fm_terrain_noise_level *planes = &state->noise[level % 2];
    for (int y = 1; y < length_of(p.y) - 2; y += 2)
        state->kernels->square_step(planes->centres + y * ROW + step.first, planes, &step, y);
    step.sigma = (float)(sigma * exp2(-exponent / 2));
    step.first = FM_TERRAIN_LANES;
    step.count = (int)((next.x.high >> 1) - (next.x.low >> 1) + 1);
    step.first_row = (int)((next.y.low >> 1) - p.y.low);
    return step;
}

static void diagonal_step(const fm_terrain_natural_kernels *kernels, const fm_terrain_noise_level *in,
                          const fm_terrain_noise_step *step, patch p, fm_terrain_noise_level *out)
{
    ptrdiff_t at = p.x.low - p.left;
    for (int y = step->first_row; at < length_of(p.y) * ROW; y++, at += 2 * ROW) {
        kernels->diagonal_step(out->corners + at, in, step, y);
        kernels->spread(out->lean_axis + at, in->lean_axis, step, y);
        kernels->spread(out->lean_diagonal + at, in->lean_diagonal, step, y);
    }
}

/* Leaves the last diagonal step to fm_terrain_noise_row, so that its result never leaves the processor's
 * cache. */
void fm_terrain_prepare_noise(fm_terrain_tile *tile, double exponent)
{
    fm_terrain_natural_state *state = tile->state;
    start_at_samples(tile);
    fm_terrain_noise_step step = square_step(tile, 0, kriging_weights(exponent), exponent);
    for (int level = 1; level < tile->level; level++) {
        diagonal_step(state->kernels, &state->noise[1 - level % 2], &step, patch_at(tile, level),
                      &state->noise[level % 2]);
        step = square_step(tile, level, step, exponent);
    }
    state->last_step = step;
}

const float *fm_terrain_noise_row(fm_terrain_tile *tile, int y)
{
    fm_terrain_natural_state *state = tile->state;
    const fm_terrain_noise_level *level = &state->noise[(tile->level - 1) % 2];
    const fm_terrain_noise_step *step = &state->last_step;
    if (tile->pitch == 2)
        return level->centres + (step->first_row + y) * ROW + step->first;
    int row = y + (int)(tile->y.first & 1);
    if (y == 0 || row % 2 == 0)
        state->kernels->diagonal_step(state->noise_rows, level, step, step->first_row + row / 2);
    return state->noise_rows + row % 2 * ROW + (tile->x.first & 1);
}
