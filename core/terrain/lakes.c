/* Finds level water among the heights, also where it is only a cell or two wide.
 *
 * Lakes and rivers are runs of equal samples, but so are the terraces of a rounded DEM. Their rims tell them
 * apart: about half of a terrace's rim steps down, while water has higher banks all round but for an outlet
 * or a dam. So all flat samples of one height within some distance vote with their neighbours. */
#include "terrain/plan.h"

enum {
    RADIUS = FM_TERRAIN_DETERRACE_REACH - 3,
    BALLOTS = 1024,        /* heights are counted apart unless they differ by a multiple of this many steps */
    DOWNWARD_PENALTY = 6,  /* water has less than one neighbour in this many that steps down */
    SMALLEST_LAKE = 200,   /* as a sum of weights: a few equal samples are chance */
    STEEP_BANK_BONUS = 12, /* they are far less likely to be chance below a bank of several steps */
};

/* A flat sample's vote. Other samples have a weight of 0. */
typedef struct {
    int16_t ballot, weight, for_water;
    bool
        is_water; /* so far: where heights are not rounded, no wide level patch is chance, whatever its rim */
} vote;

typedef struct {
    int weight, for_water;
} tally;

static int16_t ballot_of(double z, double step)
{
    double number = round(z / (step > 0 ? step : 0.001));
    return (int16_t)(fabs(number) < 1e18 ? fm_terrain_modulo((int64_t)number, BALLOTS) : 0);
}

/* A sample is flat if it is a corner of a level cell, or lies in a level line with no lower ground beside it.
 */
static vote vote_of(const double *z, ptrdiff_t stride, double step)
{
    const ptrdiff_t ring[8] = {1, stride + 1, stride, stride - 1, -1, -stride - 1, -stride, 1 - stride};
    int equal = 0, different = 0, lower = 0, steps_down = 0;
    for (int i = 0; i < 8; i++)
        equal += z[ring[i]] == *z;
    if (equal < 2)
        return (vote){0};
    bool in_level_cell = false, steep_bank = false;
    for (int i = 0; i < 8; i++) {
        double drop = *z - z[ring[i]];
        different += islessgreater(drop, 0);
        lower += drop > 0;
        steep_bank |= -drop > 1.5 * step;
        steps_down += drop > 0 && (step == 0 || drop < 1.5 * step);
        in_level_cell |= i % 2 == 0 && drop == 0 && z[ring[i + 1]] == *z && z[ring[(i + 2) % 8]] == *z;
    }
    int weight = in_level_cell || !lower ? equal - 1 : 0;
    return (vote){ballot_of(*z, step), (int16_t)(steep_bank ? STEEP_BANK_BONUS * weight : weight),
                  (int16_t)(weight * (different - DOWNWARD_PENALTY * steps_down)),
                  step == 0 && in_level_cell && !different};
}

static void count_column(tally *tallies, const vote *middle, ptrdiff_t stride, int sign)
{
    for (const vote *each = middle - RADIUS * stride; each <= middle + RADIUS * stride; each += stride) {
        if (each->weight) {
            tallies[each->ballot].weight += sign * each->weight;
            tallies[each->ballot].for_water += sign * each->for_water;
        }
    }
}

/* Slides the window of voters along a row, from one flat sample to the next. */
static void decide_row(vote *votes, int columns)
{
    tally tallies[BALLOTS] = {{0}};
    int first = 0, end = 0; /* the columns that have been counted */
    for (int x = RADIUS; x < columns - RADIUS; x++) {
        if (!votes[x].weight || votes[x].is_water)
            continue;
        for (; first < x - RADIUS; first++)
            if (first < end)
                count_column(tallies, votes + first, columns, -1);
        for (end = end < first ? first : end; end <= x + RADIUS; end++)
            count_column(tallies, votes + end, columns, 1);
        tally result = tallies[votes[x].ballot];
        votes[x].is_water |= result.weight >= SMALLEST_LAKE && result.for_water >= 0;
    }
}

/* Water takes in the samples of its own height beside it, such as the last of a narrow inlet. */
static void spread_water(const vote *votes, const double *heights, ptrdiff_t count, ptrdiff_t stride,
                         bool *water)
{
    for (ptrdiff_t i = stride + 1; i < count - stride - 1; i++)
        for (int n = 0; votes[i].is_water && n < 9; n++) {
            ptrdiff_t neighbour = i + (n / 3 - 1) * stride + n % 3 - 1;
            water[neighbour] |= heights[neighbour] == heights[i];
        }
}

fm_status fm_terrain_find_lakes(const fm_terrain_plan *plan, const double *heights, int columns, int rows,
                                bool *water, fm_error *error)
{
    ptrdiff_t count = (ptrdiff_t)columns * rows;
    vote *votes = calloc(count, sizeof *votes);
    if (!votes)
        return FM_FAIL_MEMORY(error);
    for (ptrdiff_t i = columns + 1; i < count - columns - 1; i++)
        votes[i] = vote_of(heights + i, columns, plan->height_step);
    for (ptrdiff_t y = RADIUS; y < rows - RADIUS; y++)
        decide_row(votes + y * columns, columns);
    for (ptrdiff_t i = 0; i < count; i++)
        water[i] = heights[i] == plan->sea_level;
    spread_water(votes, heights, count, columns, water);
    free(votes);
    return FM_OK;
}
