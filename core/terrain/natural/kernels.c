#include "terrain/natural/kernels.h"

#include "base/random.h"

enum { ROW = FM_TERRAIN_NOISE_STRIDE };

/* Calibrated on real DEMs thinned eightfold, as docs/terrain.md reports. */
static const float AMPLITUDE_PER_RESIDUAL = 0.046f;
/* Where much of a cell is damped, its flanks make up for it by as much as this. */
static const float FLANK_BOOST = 0.85f, FLANK_DAMPING = 3;
/* Level ground keeps a little detail, or crests and valley floors would look blurred. */
static const float LEVEL_GROUND_SHARE = 0.06f;
/* Weight moved from the pair of neighbours across the fall line to the pair along it. */
static const float LEAN = 0.22f;
/* Keeps 0 / 0 away. */
static const float TINY = 1e-30f;

FM_TERRAIN_KERNEL float square(float value)
{
    return value * value;
}

/* ---- Noise ---- */

/* Starts a row of the first level: at the samples the noise is zero, and the heights give the fall line. */
FM_TERRAIN_KERNEL void fall_line(fm_terrain_noise_level *restrict out, ptrdiff_t at, const double *z,
                                 int count)
{
    for (ptrdiff_t i = 0; i < fm_terrain_whole_lanes(count); i++) {
        float dx = (float)(z[i + 1] - z[i - 1]),
              dy = (float)(z[i + FM_TERRAIN_CELLS] - z[i - FM_TERRAIN_CELLS]);
        float scale = LEAN / 2 / (dx * dx + dy * dy + TINY);
        float axis = (dx * dx - dy * dy) * scale, diagonal = dx * dy * scale;
        out->corners[at + i] = 0;
        out->lean_axis[at + i] = isnan(axis) ? 0 : axis;
        out->lean_diagonal[at + i] = isnan(diagonal) ? 0 : diagonal;
    }
}

/* The random numbers of every second point of a row. */
typedef struct {
    uint32_t counter, increment, mask;
    uint32_t lap; /* what the counter gains once around the globe */
    int x, west, east;
    float scale;
} row_random;

FM_TERRAIN_KERNEL row_random random_from(const fm_terrain_noise_step *step, int x, int y)
{
    uint64_t key = fm_hash(step->key, (uint64_t)(step->top + step->sign_y * y));
    uint32_t per_point = (uint32_t)step->sign_x * FM_TERRAIN_RANDOM_STRIDE;
    return (row_random){(uint32_t)(step->left + step->sign_x * x) * FM_TERRAIN_RANDOM_STRIDE + (uint32_t)key,
                        2 * per_point,
                        (uint32_t)(key >> 32),
                        step->period * per_point,
                        x,
                        step->west,
                        step->east,
                        step->sigma * FM_TERRAIN_RANDOM_SCALE};
}

/* Callers pass a constant for `wraps`, so that only tiles at the antimeridian pay for it. */
FM_TERRAIN_KERNEL float displacement(row_random *random, bool wraps)
{
    uint32_t counter = random->counter;
    if (wraps)
        counter +=
            (random->x < random->west ? random->lap : 0) - (random->x >= random->east ? random->lap : 0);
    random->counter += random->increment;
    random->x += 2;
    return random->scale * fm_terrain_random(counter, random->mask);
}

/* The centre of the square whose top left corner is p[0]. */
FM_TERRAIN_KERNEL float predict_centre(const float *p, const float *lean, const fm_terrain_noise_step *step)
{
    float falling = p[0] + p[ROW + 1], rising = p[1] + p[ROW];
    float sides = ((p[-ROW] + p[1 - ROW]) + (p[2 * ROW] + p[2 * ROW + 1])) +
                  ((p[-1] + p[2]) + (p[ROW - 1] + p[ROW + 2]));
    float corners = (p[-ROW - 1] + p[2 - ROW]) + (p[2 * ROW - 1] + p[2 * ROW + 2]);
    float tilt = (lean[0] + lean[1]) + (lean[ROW] + lean[ROW + 1]);
    return (step->inner * (falling + rising) + tilt * (falling - rising)) +
           (step->side * sides + step->corner * corners);
}

/* Sets two rows of centres, from row y of the level. Two rows share most of their loads. */
FM_TERRAIN_KERNEL void set_centres(float *restrict out, const fm_terrain_noise_level *level,
                                   const fm_terrain_noise_step *step, int y, bool wraps)
{
    const float *corners = level->corners + y * ROW + step->first;
    const float *lean = level->lean_diagonal + y * ROW + step->first;
    row_random upper = random_from(step, 2 * step->first + 1, 2 * y + 1);
    row_random lower = random_from(step, 2 * step->first + 1, 2 * y + 3);
    FM_TERRAIN_INDEPENDENT
    for (ptrdiff_t i = 0; i < fm_terrain_whole_lanes(step->count); i++) {
        out[i] = predict_centre(corners + i, lean + i, step) + displacement(&upper, wraps);
        out[ROW + i] = predict_centre(corners + i + ROW, lean + i + ROW, step) + displacement(&lower, wraps);
    }
}

FM_TERRAIN_KERNEL void square_step(float *restrict out, const fm_terrain_noise_level *level,
                                   const fm_terrain_noise_step *step, int y)
{
    if (step->period)
        set_centres(out, level, step, y, true);
    else
        set_centres(out, level, step, y, false);
}

/* The point between a[0] and a[1], and between b[0] and the point below that. */
FM_TERRAIN_KERNEL float predict_midpoint(const float *a, const float *b, float tilt,
                                         const fm_terrain_noise_step *step)
{
    float level = a[0] + a[1], upright = b[0] + b[ROW];
    float sides =
        ((a[-ROW] + a[1 - ROW]) + (a[ROW] + a[ROW + 1])) + ((b[-1] + b[1]) + (b[ROW - 1] + b[ROW + 1]));
    float corners = (a[-1] + a[2]) + (b[-ROW] + b[2 * ROW]);
    return (step->inner * (level + upright) + tilt * (level - upright)) +
           (step->side * sides + step->corner * corners);
}

/* Sets two rows of the next level, from row y of this one: new midpoints in turn with corners and centres. */
FM_TERRAIN_KERNEL void set_midpoints(float *restrict out, const fm_terrain_noise_level *level,
                                     const fm_terrain_noise_step *step, int y, bool wraps)
{
    ptrdiff_t start = y * ROW + step->first;
    row_random upper = random_from(step, 2 * step->first + 1, 2 * y);
    row_random lower = random_from(step, 2 * step->first, 2 * y + 1);
    FM_TERRAIN_INDEPENDENT
    for (ptrdiff_t i = 0; i < fm_terrain_whole_lanes(step->count); i++) {
        const float *corner = level->corners + start + i, *centre = level->centres + start + i;
        const float *lean = level->lean_axis + start + i;
        out[2 * i] = *corner;
        out[2 * i + 1] =
            predict_midpoint(corner, centre - ROW, lean[0] + lean[1], step) + displacement(&upper, wraps);
        out[ROW + 2 * i] =
            predict_midpoint(centre - 1, corner, lean[0] + lean[ROW], step) + displacement(&lower, wraps);
        out[ROW + 2 * i + 1] = *centre;
    }
}

FM_TERRAIN_KERNEL void diagonal_step(float *restrict out, const fm_terrain_noise_level *level,
                                     const fm_terrain_noise_step *step, int y)
{
    if (step->period)
        set_midpoints(out, level, step, y, true);
    else
        set_midpoints(out, level, step, y, false);
}

/* The same two rows of a plane that is interpolated linearly. */
FM_TERRAIN_KERNEL void spread(float *restrict out, const float *plane, const fm_terrain_noise_step *step,
                              int y)
{
    FM_TERRAIN_INDEPENDENT
    for (ptrdiff_t i = 0; i < fm_terrain_whole_lanes(step->count); i++) {
        const float *p = plane + y * ROW + step->first + i;
        out[2 * i] = p[0];
        out[2 * i + 1] = 0.5f * (p[0] + p[1]);
        out[ROW + 2 * i] = 0.5f * (p[0] + p[ROW]);
        out[ROW + 2 * i + 1] = 0.25f * ((p[0] + p[1]) + (p[ROW] + p[ROW + 1]));
    }
}

/* ---- Amplitude ---- */

FM_TERRAIN_KERNEL void square_residuals(float *restrict out, const double *z, int count)
{
    for (ptrdiff_t i = 0; i < fm_terrain_whole_lanes(count); i++) {
        float squared = square((float)fm_terrain_residual(z + i, 1, FM_TERRAIN_CELLS));
        out[i] = isnan(squared) ? 0 : squared;
    }
}

/* From the root mean square of the residuals around each sample. */
FM_TERRAIN_KERNEL void amplitudes(float *restrict out, const float *squares, const double *heights, int count)
{
    for (ptrdiff_t i = 0; i < fm_terrain_whole_lanes(count); i++) {
        const float *here = squares + i, *up = here - FM_TERRAIN_CELLS, *down = here + FM_TERRAIN_CELLS;
        const double *z = heights + i;
        float sum = 4 * here[0] + 2 * ((here[-1] + here[1]) + (up[0] + down[0])) +
                    ((up[-1] + up[1]) + (down[-1] + down[1]));
        float amplitude = AMPLITUDE_PER_RESIDUAL / 4 * sqrtf(sum), gentle = square(FLANK_DAMPING * amplitude);
        float steepness =
            0.5f * ((square((float)(z[-1] - *z)) + square((float)(z[1] - *z))) +
                    (square((float)(z[-FM_TERRAIN_CELLS] - *z)) + square((float)(z[FM_TERRAIN_CELLS] - *z))));
        out[i] = amplitude * (1 + FLANK_BOOST * gentle / (steepness + gentle + TINY));
    }
}

/* ---- Surface ---- */

/* Starts a profile from a row of samples. The first column lies past z[0], each lies `fraction` of
 * the way to the next sample, and there are `per_cell` of them from one sample to the next. */
FM_TERRAIN_KERNEL void interpolate(fm_terrain_profile *restrict out, const double *z, const float *amplitude,
                                   const float *restrict fraction, int per_cell, int count)
{
    enum { GROUP = 8 }; /* a group that runs past its cell is overwritten by the next */
    for (int first = 0, stop = per_cell - (int)(*fraction * (float)per_cell); first < count;
         first = stop, stop += per_cell, z++, amplitude++) {
        fm_terrain_cubic cubic = fm_terrain_cubic_from(z, 1);
        float base = (float)cubic.base, slope = (float)cubic.slope, bend = (float)cubic.bend;
        float twist = (float)cubic.twist, low = amplitude[0], growth = amplitude[1] - low;
        for (ptrdiff_t group = first; group < stop && group < count; group += GROUP) {
#pragma GCC unroll 1
            for (ptrdiff_t i = group; i < group + GROUP; i++) {
                float t = fraction[i];
                out->z[i] = base + t * (slope + t * (bend + t * twist));
                out->dx[i] = slope + t * (2 * bend + t * (3 * twist));
                out->amplitude[i] = low + t * growth;
            }
        }
    }
}

/* Completes a profile from the two before it and the three after. */
FM_TERRAIN_KERNEL void join_profiles(fm_terrain_profile *p, int count)
{
    for (int i = 0; i < fm_terrain_whole_lanes(count); i++) {
        float start = FM_TERRAIN_SAMPLE_SLOPE(p[-2].z[i], p[-1].z[i], p[1].z[i], p[2].z[i]);
        float end = FM_TERRAIN_SAMPLE_SLOPE(p[-1].z[i], p->z[i], p[2].z[i], p[3].z[i]),
              rise = p[1].z[i] - p->z[i];
        p->dy[i] = start;
        p->bend[i] = 3 * rise - 2 * start - end;
        p->twist[i] = start + end - 2 * rise;
        p->dx_change[i] = p[1].dx[i] - p->dx[i];
        p->amplitude_change[i] = p[1].amplitude[i] - p->amplitude[i];
    }
}

FM_TERRAIN_KERNEL float smooth_at(const fm_terrain_surface_row *row, int i)
{
    const fm_terrain_profile *p = row->profile;
    float t = row->t;
    return p->z[i] + (t * p->dy[i] + (t * t * p->bend[i] + t * t * t * p->twist[i]));
}

/* Noise times its amplitude, fading where the smooth surface is too gentle to drain it. */
FM_TERRAIN_KERNEL float detail_at(const fm_terrain_surface_row *row, int i)
{
    const fm_terrain_profile *p = row->profile;
    float t = row->t, dx = p->dx[i] + t * p->dx_change[i];
    float dy = p->dy[i] + (2 * t * p->bend[i] + 3 * t * t * p->twist[i]);
    float amplitude = p->amplitude[i] + t * p->amplitude_change[i];
    float steepness = dx * dx + dy * dy, gentle = square(row->damping * amplitude) + TINY;
    return row->noise[i] * amplitude * ((steepness + LEVEL_GROUND_SHARE * gentle) / (steepness + gentle));
}

FM_TERRAIN_KERNEL void smooth(float *restrict out, const fm_terrain_surface_row *row)
{
    for (int i = 0; i < fm_terrain_whole_lanes(row->count); i++)
        out[i] = smooth_at(row, i);
}

FM_TERRAIN_KERNEL void detail(float *restrict out, const fm_terrain_surface_row *row)
{
    for (int i = 0; i < fm_terrain_whole_lanes(row->count); i++)
        out[i] = detail_at(row, i);
}

/* Writes smooth + roughness x detail to the canvas in one pass. */
FM_TERRAIN_KERNEL void surface(float *restrict out, const fm_terrain_surface_row *row, float roughness,
                               double nodata)
{
    float margin = (float)fm_terrain_nodata_margin(nodata);
    for (int i = 0; i < row->count; i++)
        out[i] =
            fm_terrain_clear_of((float)nodata, margin, smooth_at(row, i) + roughness * detail_at(row, i));
}

FM_TERRAIN_COMPILE(FM_TERRAIN_NATURAL_KERNELS, fm_terrain_natural_kernels, fm_terrain_natural_kernel_sets);
