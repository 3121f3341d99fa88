/* Carves gullies into one level.
 *
 * A little noise gives the water somewhere to start. In each of a few passes, rain runs one step downhill and
 * lowers the ground by the stream power law. Only the fine part of the change is kept, since the levels
 * before have settled the rest. It fades on valley floors, where it would dam them, and it leaves the samples
 * alone.
 *
 * On a smooth, steep slope, faint gullies could not turn the water, and it would comb the slope with parallel
 * lines. So the water runs over a guide, whose gullies are deep enough to branch, and the ground gets a
 * scaled copy of them. The guide is the ground plus an excess, which each level hands to the next.
 *
 * All steps sweep down the rows together, each as far ahead of the result as the later steps reach. So a step
 * keeps only its last few rows, and they stay in the processor's cache. */
#include "terrain/eroded/pyramid.h"

#include "base/random.h"

#include <string.h>

enum { PASSES = 8, MARGIN = FM_TERRAIN_EROSION_REACH, SAMPLE_REACH = 4 };

/* How many rows beyond the result each step is needed. */
enum {
    SUM_LEAD = 1,
    CHANGE_LEAD = SUM_LEAD + SAMPLE_REACH - 1,
    COARSE_LEAD = CHANGE_LEAD + 3,
    WIDENED_LEAD = COARSE_LEAD + 1,
    CUT_LEAD = WIDENED_LEAD + 1,
    OBLONG_REACH = 2, /* the steps before the cuts lead by this much more on oblong pixels */
    RELIEF_REACH = 2,
};

_Static_assert(CUT_LEAD + OBLONG_REACH + PASSES + RELIEF_REACH <= MARGIN && OBLONG_REACH <= RELIEF_REACH,
               "the margin is too narrow");

/* These were calibrated on real DEMs thinned eightfold, as docs/terrain-methods.md reports, and by eye. The
 * last row is for all later levels. The first level cuts little, since the network has placed its valleys. */
static const fm_terrain_cutting LEVELS[] = {{0.8f, 3}, {2.4f, 0.7f}, {3.3f, 0.28f}, {3, 0.28f}};
/* The noise, in units of the strength. With more, gullies are short and ragged, and with less, straight. */
static const float NOISE = 0.25f;
/* Makes the detail on oblong pixels as steep one way as the other. */
static const float OBLONG_BLUR = 0.07f;
/* Pixels that are more oblong than this, as near a pole, count as this oblong. */
static const double LARGEST_ASPECT = 8;

/* The shape of a row's pixels on the ground. */
typedef struct {
    fm_terrain_nearness nearness;
    float blur; /* a weight that blurs along the shorter side of an oblong pixel, so that no feature is finer
                   that way */
} row_shape;

/* The latest rows of each step. An array of them is a ring, whose length is a power of two. */
typedef struct {
    fm_terrain_line z[32], excess[32], guide[16];
    fm_terrain_lows lows[8];
    fm_terrain_erodibility erodibility[16];
    fm_terrain_line noise[OBLONG_REACH + 1][4]; /* before and after each blur of oblong pixels, like `cuts` */
    fm_terrain_line eroded[PASSES + 1][4];      /* the guide before each pass, and after the last */
    fm_terrain_outflow down[PASSES - 1][4], up;
    fm_terrain_sideflow along[PASSES - 1][2];
    fm_terrain_line water;
    fm_terrain_line cuts[OBLONG_REACH + 1][4], widened[8], blurred_along[4], coarse[8];
    fm_terrain_line evened_along[4], softened[4];
    fm_terrain_line change[4], mounds[8], spare;
} rings;

#define ROW(ring, y) (ring)[(size_t)(y) % FM_COUNT_OF(ring)]
#define ROWS(ring, y, step)                                                                                  \
    (&(fm_terrain_rows){ROW(ring, (y) - (step)), ROW(ring, y), ROW(ring, (y) + (step))})

typedef struct {
    const fm_terrain_plan *plan;
    const fm_terrain_eroded_kernels *kernels;
    const fm_terrain_ground *ground;
    int level, width;
    bool hands_on; /* a finer level needs the water and the excess */
    int blurs;     /* OBLONG_REACH if any pixel is oblong, else 0 */
    row_shape shapes[FM_TERRAIN_TALLEST_JOB + 2 * MARGIN];
    uint32_t counters[FM_TERRAIN_LINE]; /* of the noise in each column */
    rings *rows;
} erosion;

/* The ratio is rounded, so that a crop whose georeferencing differs in the last bit gets the same. */
static float nearness_of(double side, double other_side)
{
    return (float)fmin(round(64 * fmax(other_side / side, 1)) / 64, LARGEST_ASPECT);
}

static row_shape shape_of_row(const fm_terrain_source *source, int64_t row)
{
    fm_point cell = fm_terrain_cell_size(source, (double)fm_terrain_clamp(row, 0, source->height - 1));
    float across = nearness_of(cell.x, cell.y), down = nearness_of(cell.y, cell.x);
    float diagonal = 1 / sqrtf(1 / (across * across) + 1 / (down * down));
    float aspect = across * down;
    return (row_shape){{across, down, diagonal}, fminf(OBLONG_BLUR * (aspect * aspect - 1), 1 / 3.0f)};
}

static void find_shapes(erosion *self)
{
    for (int y = 0; y < self->ground->patch.height; y++) {
        int64_t point = self->ground->patch.y + y, row = point >> self->level;
        bool same_cell = y && row == (point - 1) >> self->level;
        self->shapes[y] = same_cell ? self->shapes[y - 1] : shape_of_row(&self->plan->source, row);
        self->blurs = self->shapes[y].blur > 0 ? OBLONG_REACH : self->blurs;
    }
}

/* Stores a row of the patch, unless it lies in the margin. */
static void store(const erosion *self, fm_terrain_plane plane, int y, const float *row)
{
    fm_terrain_store_row(self->ground->job, plane, y - MARGIN, row + MARGIN);
}

static void confine(const erosion *self, int y, float *z)
{
    fm_terrain_blend lower = fm_terrain_spread_row(&self->ground->lower, y),
                     upper = fm_terrain_spread_row(&self->ground->upper, y);
    self->kernels->confine_between(z, &lower, &upper, self->width);
}

static void blur_along(const erosion *self, float *out, const float *in, int step, float weight)
{
    self->kernels->blur(out, in - step, in, in + step, weight, self->width);
}

static void blur_down(const erosion *self, float *out, const fm_terrain_rows *in, float weight)
{
    self->kernels->blur(out, in->above, in->here, in->below, weight, self->width);
}

/* Makes a row of the second ring from the first. */
static void blur_short_side(const erosion *self, fm_terrain_line (*from)[4], int y)
{
    row_shape shape = self->shapes[y];
    if (shape.nearness.down > 1)
        blur_down(self, ROW(from[1], y), ROWS(from[0], y, 1), shape.blur);
    else
        blur_along(self, ROW(from[1], y), ROW(from[0], y), 1, shape.blur);
}

/* ---- Eroding the guide ---- */

static void subdivide(const erosion *self, int y)
{
    rings *rows = self->rows;
    float *z = ROW(rows->z, y), *excess = ROW(rows->excess, y), *guide = ROW(rows->guide, y);
    fm_terrain_subdivide_row(&self->ground->z, y, z);
    fm_terrain_subdivide_row(&self->ground->excess, y, excess);
    confine(self, y, z);
    self->kernels->exaggerate(guide, z, excess, self->width);
    self->kernels->find_lows(&ROW(rows->lows, y), z, guide, self->width);
}

static void make_noise(const erosion *self, int y)
{
    int64_t row = fm_terrain_on_ground(self->plan->ground_y, self->level, self->ground->patch.y + y);
    uint64_t key = fm_hash(fm_hash(self->plan->seed, (uint64_t)self->level), (uint64_t)row);
    self->kernels->noise(ROW(self->rows->noise[0], y), self->counters, key, self->width);
}

static void roughen_guide(const erosion *self, int y)
{
    rings *rows = self->rows;
    const fm_terrain_lows *lows[2 * RELIEF_REACH + 1];
    for (int i = -RELIEF_REACH; i <= RELIEF_REACH; i++)
        lows[i + RELIEF_REACH] = &ROW(rows->lows, y + i);
    fm_terrain_erodibility *erodibility = &ROW(rows->erodibility, y);
    fm_terrain_blend amplitude = fm_terrain_spread_row(&self->ground->amplitude, y);
    self->kernels->strengthen(erodibility, ROW(rows->z, y), ROW(rows->guide, y), lows, &amplitude,
                              self->width);
    self->kernels->displace(ROW(rows->eroded[0], y), ROW(rows->guide, y), ROW(rows->noise[self->blurs], y),
                            erodibility->strength, NOISE, self->width);
}

/* Sets `water` to what a pass starts with. The pass before has just drained the row below. */
static void find_water(const erosion *self, int pass, int y)
{
    rings *rows = self->rows;
    if (pass) {
        self->kernels->collect(rows->water, &ROW(rows->down[pass - 1], y - 1), &ROW(rows->along[pass - 1], y),
                               &rows->up, &self->shapes[y].nearness, self->width);
        return;
    }
    /* The water carries over, so that long streams need no long reach. A point drains four times as many
     * finer ones, but two of them share each stream. */
    fm_terrain_subdivide_row(&self->ground->water, y, rows->water);
    self->kernels->rectify(rows->water, rows->water, 2, 1, self->width);
}

static void run_water(const erosion *self, int pass, int y)
{
    rings *rows = self->rows;
    find_water(self, pass, y);
    fm_terrain_flow_row row = {.z = *ROWS(rows->eroded[pass], y, 1),
                               .water = rows->water,
                               .strength = ROW(rows->erodibility, y).strength,
                               .lowered = ROW(rows->eroded[pass + 1], y),
                               .nearness = self->shapes[y].nearness};
    if (pass < PASSES - 1) {
        row.up = &rows->up;
        row.along = &ROW(rows->along[pass], y);
        row.down = &ROW(rows->down[pass], y);
    }
    self->kernels->incise(&row, self->width);
    if (pass < PASSES - 1)
        return;
    self->kernels->difference(ROW(rows->cuts[0], y), row.lowered, ROW(rows->guide, y), self->width);
    if (self->hands_on)
        store(self, FM_TERRAIN_WATER_PLANE, y, rows->water);
}

/* ---- Changing the ground ---- */

/* Also starts on the blur that tells the coarse part of the cuts from the fine part. */
static void widen_cuts(const erosion *self, int y)
{
    rings *rows = self->rows;
    self->kernels->widen(ROW(rows->widened, y), ROWS(rows->cuts[self->blurs], y, 1), self->width);
    blur_along(self, rows->spare, ROW(rows->widened, y), 1, 1 / 3.0f);
    blur_along(self, ROW(rows->blurred_along, y), rows->spare, 3, 1 / 3.0f);
}

/* Subdivision leaves the old points sharper than the new ones, which would show as a grid. Softening and then
 * sharpening each way evens them out: it takes away the finest wave that the level can hold, and little else.
 */
static const float SOFTEN = 0.25f, SHARPEN = -0.14f;

static void even_out_along(const erosion *self, int y)
{
    rings *rows = self->rows;
    blur_along(self, rows->spare, ROW(rows->z, y), 1, SOFTEN);
    blur_along(self, ROW(rows->evened_along, y), rows->spare, 1, SHARPEN);
}

static bool has_samples(const erosion *self, int y)
{
    return ((self->ground->patch.y + y) & ((1 << self->level) - 1)) == 0;
}

/* The first column from `x` on that has samples. */
static int next_sample(const erosion *self, int x)
{
    return x + (int)(-(self->ground->patch.x + x) & ((1 << self->level) - 1));
}

/* The change at each sample is taken away again, in a smooth mound around it that stops short of the next.
 * The flat top leaves the sample as rough as its surroundings. */
typedef struct {
    int reach;
    float heights[SAMPLE_REACH];
} mound_shape;

static const mound_shape MOUNDS[] = {{2, {1, 0.5f}}, {SAMPLE_REACH, {1, 0.92f, 0.5f, 0.11f}}};

/* Finds the mounds' profile along a row of samples. */
static void find_mounds(const erosion *self, int y)
{
    mound_shape mound = MOUNDS[self->level > 1];
    const float *change = ROW(self->rows->change, y);
    float *profile =
        memset(ROW(self->rows->mounds, y), 0, sizeof *profile * fm_terrain_whole_lanes(self->width));
    int first = MARGIN - SAMPLE_REACH, start = next_sample(self, first), spacing = 1 << self->level;
    /* At most two mounds meet at a point, so the order in which they are added makes no difference. */
    for (int i = 1 - mound.reach; i < mound.reach; i++)
        for (int x = start; x < self->width - first; x += spacing)
            profile[x + i] += mound.heights[abs(i)] * change[x];
}

static void find_change(const erosion *self, int y)
{
    rings *rows = self->rows;
    float *change = ROW(rows->change, y);
    fm_terrain_blend decay = fm_terrain_spread_row(&self->ground->decay, y);
    self->kernels->scale_down(change, ROW(rows->excess, y), ROW(rows->widened, y), ROWS(rows->coarse, y, 3),
                              &ROW(rows->erodibility, y), &decay,
                              LEVELS[fm_terrain_clamp(self->level, 1, FM_COUNT_OF(LEVELS)) - 1], self->width);
    if (self->hands_on)
        store(self, FM_TERRAIN_EXCESS_PLANE, y, ROW(rows->excess, y));
    if (self->level > 1)
        self->kernels->even_out(change, ROWS(rows->softened, y, 1), ROW(rows->z, y), SHARPEN, self->width);
    if (has_samples(self, y))
        find_mounds(self, y);
}

static void apply_change(const erosion *self, int y)
{
    rings *rows = self->rows;
    const mound_shape *mound = &MOUNDS[self->level > 1];
    float *change = ROW(rows->change, y);
    for (int i = 1 - mound->reach; i < mound->reach; i++)
        if (has_samples(self, y + i))
            self->kernels->accumulate(change, ROW(rows->mounds, y + i), -mound->heights[abs(i)], self->width);
    self->kernels->accumulate(ROW(rows->z, y), change, 1, self->width);
}

/* Fills the pits that are a single point, unless that is a sample. */
static void store_surface(const erosion *self, int y)
{
    rings *rows = self->rows;
    self->kernels->fill_pits(rows->spare, ROWS(rows->z, y, 1), self->width);
    if (has_samples(self, y))
        for (int x = next_sample(self, 0); x < self->width; x += 1 << self->level)
            rows->spare[x] = ROW(rows->z, y)[x];
    confine(self, y, rows->spare);
    store(self, FM_TERRAIN_SURFACE_PLANE, y, rows->spare);
}

/* ---- The sweep. `y` is the row of the result, and it starts well above the first. ---- */

/* Whether a step that leads the result by so many rows has reached the first row for which it is needed. */
static bool is_due(int y, int lead)
{
    return y + lead >= MARGIN - lead;
}

static void advance_guide(const erosion *self, int y)
{
    int cut_lead = CUT_LEAD + self->blurs, guide_lead = cut_lead + PASSES;
    if (is_due(y, guide_lead + RELIEF_REACH))
        subdivide(self, y + guide_lead + RELIEF_REACH);
    if (is_due(y, guide_lead + self->blurs))
        make_noise(self, y + guide_lead + self->blurs);
    for (int blur = 0, lead = guide_lead + self->blurs - 1; blur < self->blurs && is_due(y, lead);
         blur++, lead--)
        blur_short_side(self, &self->rows->noise[blur], y + lead);
    if (is_due(y, guide_lead))
        roughen_guide(self, y + guide_lead);
    for (int pass = 0, lead = guide_lead - 1; pass < PASSES && is_due(y, lead); pass++, lead--)
        run_water(self, pass, y + lead);
    for (int blur = 0, lead = cut_lead - 1; blur < self->blurs && is_due(y, lead); blur++, lead--)
        blur_short_side(self, &self->rows->cuts[blur], y + lead);
}

static void advance_ground(const erosion *self, int y)
{
    rings *rows = self->rows;
    if (is_due(y, WIDENED_LEAD))
        widen_cuts(self, y + WIDENED_LEAD);
    if (is_due(y, COARSE_LEAD))
        blur_down(self, ROW(rows->coarse, y + COARSE_LEAD), ROWS(rows->blurred_along, y + COARSE_LEAD, 1),
                  1 / 3.0f);
    if (self->level > 1 && is_due(y, CHANGE_LEAD + 2))
        even_out_along(self, y + CHANGE_LEAD + 2);
    if (self->level > 1 && is_due(y, CHANGE_LEAD + 1))
        blur_down(self, ROW(rows->softened, y + CHANGE_LEAD + 1),
                  ROWS(rows->evened_along, y + CHANGE_LEAD + 1, 1), SOFTEN);
    if (is_due(y, CHANGE_LEAD))
        find_change(self, y + CHANGE_LEAD);
    if (is_due(y, SUM_LEAD))
        apply_change(self, y + SUM_LEAD);
    if (is_due(y, 0))
        store_surface(self, y);
}

void fm_terrain_erode(fm_terrain_work work, const fm_terrain_ground *ground)
{
    const fm_terrain_plan *plan = work.pyramid->plan;
    erosion self = {.plan = plan,
                    .kernels = work.kernels,
                    .ground = ground,
                    .level = ground->job->level,
                    .width = ground->patch.width,
                    .hands_on = ground->job->level < plan->finest_level,
                    .rows = (rings *)work.free};
    find_shapes(&self);
    for (int x = 0; x < fm_terrain_whole_lanes(self.width); x++)
        self.counters[x] = (uint32_t)fm_terrain_on_ground(plan->ground_x, self.level, ground->patch.x + x) *
                           FM_TERRAIN_RANDOM_STRIDE;
    for (int y = -MARGIN; y < ground->patch.height - MARGIN; y++) {
        advance_guide(&self, y);
        advance_ground(&self, y);
    }
}
