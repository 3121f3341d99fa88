/* Carves gullies into one level.
 *
 * A little noise gives the water somewhere to start. In each of a few passes, rain runs one step downhill and
 * lowers the ground by the stream power law. Only the fine part of the change is kept, since the levels
 * before have settled the rest. It fades on valley floors, where it would dam them, and it leaves the samples
 * alone.
 *
 * On a smooth, steep slope, faint gullies could not turn the water, and it would comb the slope with parallel
 * lines. So the water runs over a guide, whose gullies are deep enough to branch, and the ground gets a
 * scaled copy of them. The guide is the ground plus an excess, which each level hands to the next. */
#include "terrain/eroded/pyramid.h"

#include "base/random.h"

enum { PASSES = 8, NOISE_REACH = 2, WATER_REACH = NOISE_REACH + PASSES, SAMPLE_REACH = 4 };

/* The noise, the oblong blur, the widening, the fine part, the samples and the pits all add their reach. */
_Static_assert(WATER_REACH + 2 + 1 + 4 + (SAMPLE_REACH - 1) + 1 <= FM_TERRAIN_EROSION_REACH,
               "the margin is too narrow");

/* These were calibrated on real DEMs thinned eightfold, as docs/terrain-methods.md reports, and by eye. The
 * last row is for all later levels. The first level cuts little, since the network has placed its valleys. */
static const struct {
    float gain, damping;
} LEVELS[] = {{0.8f, 3}, {2.4f, 0.7f}, {3.3f, 0.28f}, {3, 0.28f}};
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

typedef struct {
    const fm_terrain_plan *plan;
    const fm_terrain_eroded_kernels *kernels;
    const fm_terrain_ground *ground;
    fm_terrain_layout layout;
    row_shape rows[FM_TERRAIN_WORK_SIDE];
    bool oblong;
    fm_terrain_eroding planes;
    float *spare;
} erosion;

#define EACH_ROW(y, at, self, margin)                                                                        \
    for (ptrdiff_t y = (margin), at = y * (self)->layout.stride; y < (self)->layout.height - (margin);       \
         y++, at += (self)->layout.stride)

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
    for (int y = 0; y < self->layout.height; y++) {
        int64_t point = self->ground->patch.y + y, row = point >> self->ground->level;
        bool same_cell = y && row == (point - 1) >> self->ground->level;
        self->rows[y] = same_cell ? self->rows[y - 1] : shape_of_row(&self->plan->source, row);
        self->oblong |= self->rows[y].blur > 0;
    }
}

/* Reaches two points. */
static void blur_short_side(const erosion *self, float *values)
{
    for (int pass = 0; self->oblong && pass < 2; pass++) {
        float *out = pass ? values : self->spare;
        const float *in = pass ? self->spare : values;
        EACH_ROW(y, at, self, 1)
        {
            row_shape shape = self->rows[y];
            ptrdiff_t step = shape.nearness.down > 1 ? self->layout.stride : 1;
            self->kernels->blur(out + at, in + at, step, shape.blur, self->layout.width);
        }
    }
}

static void make_noise(const erosion *self, float *noise)
{
    const fm_terrain_ground *ground = self->ground;
    uint32_t counters[FM_TERRAIN_WORK_SIDE];
    for (int x = 0; x < self->layout.stride; x++)
        counters[x] =
            (uint32_t)fm_terrain_on_ground(self->plan->ground_x, ground->level, ground->patch.x + x) *
            FM_TERRAIN_RANDOM_STRIDE;
    uint64_t key = fm_hash(self->plan->seed, (uint64_t)ground->level);
    EACH_ROW(y, at, self, 0)
    self->kernels->noise(noise + at, counters,
                         fm_hash(key, (uint64_t)fm_terrain_on_ground(self->plan->ground_y, ground->level,
                                                                     ground->patch.y + y)),
                         self->layout.width);
    blur_short_side(self, noise);
}

static fm_terrain_flow_row flow_row(const erosion *self, float *const z[2], int pass, ptrdiff_t y)
{
    ptrdiff_t at = y * self->layout.stride;
    return (fm_terrain_flow_row){z[pass % 2] + at, self->planes.strength + at, self->ground->water + at,
                                 self->spare + at, z[1 - pass % 2] + at,       self->rows[y].nearness};
}

/* Erodes z[0], going back and forth between the two planes. Each pass reaches one point further. The passes
 * sweep down the rows together, each two rows behind the one before, so that the rows stay in the cache. */
static void run_water(const erosion *self, float *const z[2])
{
    _Static_assert(PASSES % 2 == 0, "the result must end up in z[0]");

    for (int front = 0; front < self->layout.height + PASSES; front++) {
        for (int pass = 0; pass < PASSES; pass++) {
            int y = front - 2 * pass, margin = NOISE_REACH + 1 + pass;
            if (y < margin || y >= self->layout.height - margin)
                continue;
            fm_terrain_flow_row row = flow_row(self, z, pass, y), above = flow_row(self, z, pass, y - 1);
            self->kernels->incise(&row, self->layout);
            if (y > margin + 1 && pass < PASSES - 1)
                self->kernels->collect(&above, self->layout);
        }
    }
}

/* Subtracts a blurred copy. Reaches four points. */
static void keep_fine_part(const erosion *self, float *change, float *blurred, int margin)
{
    ptrdiff_t stride = self->layout.stride, at = margin * stride;
    int count = (int)((self->layout.height - 2 * margin) * stride);
    self->kernels->blur(self->spare + at, change + at, 1, 1 / 3.0f, count);
    self->kernels->blur(blurred + at, self->spare + at, 3, 1 / 3.0f, count);
    self->kernels->blur(self->spare + at, blurred + at, stride, 1 / 3.0f, count);
    self->kernels->blur(blurred + at, self->spare + at, 3 * stride, 1 / 3.0f, count);
    self->kernels->accumulate(change + at, blurred + at, -1, count);
}

/* How far each point stands above the lowest within two points of it. */
static void find_relief(const erosion *self, float *relief, const float *z)
{
    ptrdiff_t stride = self->layout.stride, at = 2 * stride;
    int count = (int)(self->layout.height * stride), inner = count - 2 * (int)at;
    self->kernels->lowest(self->spare, z, 1, count);
    self->kernels->lowest(relief + at, self->spare + at, stride, inner);
    self->kernels->difference(relief, z, relief, count);
}

/* Subdivision leaves the old points sharper than the new ones, which would show as a grid. This adds the
 * change that evens them out: it takes away the finest wave that the level can hold, and little else. */
static void even_out(const erosion *self, float *change, float *evened, int margin)
{
    ptrdiff_t stride = self->layout.stride, at = margin * stride;
    int count = (int)((self->layout.height - 2 * margin) * stride);
    const float *z = self->ground->z;
    const float soften = 0.25f, sharpen = -0.14f;

    self->kernels->blur(self->spare + at, z + at, 1, soften, count);
    self->kernels->blur(evened + at, self->spare + at, 1, sharpen, count);
    self->kernels->blur(self->spare + at, evened + at, stride, soften, count);
    self->kernels->blur(evened + at, self->spare + at, stride, sharpen, count);
    self->kernels->difference(evened + at, evened + at, z + at, count);
    self->kernels->accumulate(change + at, evened + at, 1, count);
}

/* Takes the change at each sample away again, in a smooth mound around it that stops short of the next. */
static void spare_samples(const erosion *self, float *change)
{
    /* The flat top leaves the sample as rough as its surroundings. */
    static const float MOUNDS[2][SAMPLE_REACH] = {{1, 0.5f, 0, 0}, {1, 0.92f, 0.5f, 0.11f}};
    const fm_terrain_ground *ground = self->ground;
    const float *mound = MOUNDS[ground->level > 1];
    int spacing = 1 << ground->level, reach = ground->level > 1 ? SAMPLE_REACH : 2;
    int first = FM_TERRAIN_EROSION_REACH - SAMPLE_REACH, width = self->layout.width;
    ptrdiff_t stride = self->layout.stride;
    for (ptrdiff_t y = first + (-(ground->patch.y + first) & (spacing - 1)); y < self->layout.height - first;
         y += spacing) {
        float profile[FM_TERRAIN_WORK_SIDE] = {0};
        for (ptrdiff_t x = first + (-(ground->patch.x + first) & (spacing - 1)); x < width - first;
             x += spacing)
            for (int i = 1 - reach; i < reach; i++)
                profile[x + i] += mound[abs(i)] * change[y * stride + x];
        for (int i = 1 - reach; i < reach; i++)
            self->kernels->accumulate(change + (y + i) * stride, profile, -mound[abs(i)], width);
    }
}

/* Adds the change to the ground, and fills the pits that are a single point, unless that is a sample. */
static void apply_change(const erosion *self, float *change)
{
    enum { REACH = FM_TERRAIN_EROSION_REACH };
    const fm_terrain_ground *ground = self->ground;
    int spacing = 1 << ground->level;
    EACH_ROW(y, at, self, REACH - 1)
    self->kernels->accumulate(change + at, ground->z + at, 1, self->layout.width);
    EACH_ROW(y, at, self, REACH)
    {
        self->kernels->fill_pits(ground->z + at, change + at, self->layout);
        if ((ground->patch.y + y) % spacing == 0)
            for (ptrdiff_t x = -ground->patch.x & (spacing - 1); x < self->layout.width; x += spacing)
                ground->z[at + x] = change[at + x];
    }
}

/* Sets `first` to the change that erosion makes to the guide. */
static void erode_guide(const erosion *self, float *guide, float *first, float *second)
{
    int count = (int)self->layout.plane;
    self->kernels->exaggerate(guide, self->planes.z, self->planes.excess, count);
    find_relief(self, self->planes.relief, self->planes.z);
    find_relief(self, first, guide);
    self->kernels->strengthen(&self->planes, first, count);
    make_noise(self, second);
    self->kernels->displace(first, guide, second, self->planes.strength, NOISE, count);
    run_water(self, (float *[]){first, second});
    self->kernels->difference(first, first, guide, count);
}

void fm_terrain_erode(fm_terrain_work work, const fm_terrain_ground *ground)
{
    fm_terrain_layout layout = ground->layout;
    erosion self = {.plan = work.pyramid->plan, .kernels = work.kernels, .ground = ground, .layout = layout};
    int64_t row = fm_terrain_clamp(ground->level, 1, FM_COUNT_OF(LEVELS)) - 1;
    self.planes = (fm_terrain_eroding){.z = ground->z,
                                       .amplitude = ground->amplitude,
                                       .decay = ground->decay,
                                       .excess = ground->excess,
                                       .gain = LEVELS[row].gain,
                                       .damping = LEVELS[row].damping};
    self.planes.strength = fm_terrain_take_planes(&work, layout, 1);
    self.planes.relief = fm_terrain_take_planes(&work, layout, 1);
    self.spare = fm_terrain_take_planes(&work, layout, 1);
    float *change = fm_terrain_take_planes(&work, layout, 3), *other = change + layout.plane;
    find_shapes(&self);

    erode_guide(&self, change, other, other + layout.plane);

    blur_short_side(&self, other);
    EACH_ROW(y, at, &self, WATER_REACH + 1)
    self.kernels->widen(change + at, other + at, layout);
    keep_fine_part(&self, change, other, WATER_REACH + 1);

    self.kernels->scale_down(change, &self.planes, (int)layout.plane);
    if (ground->level > 1)
        even_out(&self, change, other, WATER_REACH);
    spare_samples(&self, change);
    apply_change(&self, change);
}
