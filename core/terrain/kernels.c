/* The loops are plain C for the compiler to vectorize. It may neither reorder nor fuse the arithmetic, so
 * every instruction set gives the same bits. */
#include "terrain/kernels.h"

#include "base/random.h"

#define KERNEL static inline __attribute__((always_inline))

enum { ROW = FM_NOISE_STRIDE };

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

KERNEL int whole_lanes(int count)
{
    return (count + FM_LANES - 1) & -FM_LANES;
}

KERNEL float square(float value)
{
    return value * value;
}

/* ---- Noise ---- */

/* Starts a row of the first level: at the samples the noise is zero, and the heights give the fall line. */
KERNEL void fall_line(fm_noise_level *restrict out, ptrdiff_t at, const double *z, int count)
{
    for (ptrdiff_t i = 0; i < whole_lanes(count); i++) {
        float dx = (float)(z[i + 1] - z[i - 1]), dy = (float)(z[i + FM_CELLS] - z[i - FM_CELLS]);
        float scale = LEAN / (dx * dx + dy * dy + TINY);
        float axis = (dx * dx - dy * dy) * scale, diagonal = 2 * dx * dy * scale;
        out->corners[at + i] = 0;
        out->lean_axis[at + i] = isnan(axis) ? 0 : axis;
        out->lean_diagonal[at + i] = isnan(diagonal) ? 0 : diagonal;
    }
}

/* The random numbers of every second point of a row. They have 32 bits, which vector units multiply quickly.
 */
typedef struct {
    uint32_t counter, increment, mask;
    float scale;
} row_random;

KERNEL row_random random_from(const fm_step *step, int x, int y)
{
    const uint32_t golden = 0x9e3779b1u;
    uint64_t key = fm_hash(step->key, (uint64_t)(step->top + step->sign_y * y));
    return (row_random){(uint32_t)(step->left + step->sign_x * x) * golden + (uint32_t)key,
                        (uint32_t)(2 * step->sign_x) * golden, (uint32_t)(key >> 32),
                        step->sigma * (2.44948974f / 65536)};
}

/* The difference of two uniform numbers: like a cut-off Gaussian, it has no tails to make spikes. */
KERNEL float displacement(row_random random)
{
    uint32_t bits = random.counter;
    bits = (bits ^ (bits >> 16) ^ random.mask) * 0x7feb352du;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
    uint32_t high = bits >> 16, low = (bits ^ high) & 0xffff;
    return random.scale * (float)((int32_t)high - (int32_t)low);
}

/* Sets the centres in row y. */
KERNEL void square_step(fm_noise_level *level, const fm_step *restrict step, int y)
{
    row_random random = random_from(step, 2 * step->first + 1, 2 * y + 1);
    for (ptrdiff_t i = 0; i < whole_lanes(step->count); i++, random.counter += random.increment) {
        ptrdiff_t at = y * ROW + step->first + i;
        const float *p = &level->corners[at], *lean = &level->lean_diagonal[at];
        float falling = p[0] + p[ROW + 1], rising = p[1] + p[ROW];
        float sides = ((p[-ROW] + p[1 - ROW]) + (p[2 * ROW] + p[2 * ROW + 1])) +
                      ((p[-1] + p[2]) + (p[ROW - 1] + p[ROW + 2]));
        float corners = (p[-ROW - 1] + p[2 - ROW]) + (p[2 * ROW - 1] + p[2 * ROW + 2]);
        float tilt = 0.25f * ((lean[0] + lean[1]) + (lean[ROW] + lean[ROW + 1]));
        level->centres[at] = (step->inner * (falling + rising) + tilt * (falling - rising)) +
                             (step->side * sides + step->corner * corners) + displacement(random);
    }
}

/* The point between a[0] and a[1], and between b[0] and the point below that. */
KERNEL float predict_midpoint(const float *a, const float *b, float tilt, const fm_step *step)
{
    float level = a[0] + a[1], upright = b[0] + b[ROW];
    float sides =
        ((a[-ROW] + a[1 - ROW]) + (a[ROW] + a[ROW + 1])) + ((b[-1] + b[1]) + (b[ROW - 1] + b[ROW + 1]));
    float corners = (a[-1] + a[2]) + (b[-ROW] + b[2 * ROW]);
    return (step->inner * (level + upright) + tilt * (level - upright)) +
           (step->side * sides + step->corner * corners);
}

/* Row first_row + y of the next level: new midpoints in turn with corners or centres. */
KERNEL void diagonal_step(float *restrict out, const fm_noise_level *level, const fm_step *step, int y)
{
    y += step->first_row;
    ptrdiff_t start = y / 2 * ROW + step->first;
    const float *corners = level->corners + start, *centres = level->centres + start;
    const float *lean = level->lean_axis + start;
    row_random random = random_from(step, 2 * step->first + 1 - y % 2, y);
    if (y % 2 == 0) {
        for (ptrdiff_t i = 0; i < whole_lanes(step->count); i++, random.counter += random.increment) {
            out[2 * i] = corners[i];
            out[2 * i + 1] =
                predict_midpoint(corners + i, centres + i - ROW, 0.5f * (lean[i] + lean[i + 1]), step) +
                displacement(random);
        }
    } else {
        for (ptrdiff_t i = 0; i < whole_lanes(step->count); i++, random.counter += random.increment) {
            out[2 * i] =
                predict_midpoint(centres + i - 1, corners + i, 0.5f * (lean[i] + lean[i + ROW]), step) +
                displacement(random);
            out[2 * i + 1] = centres[i];
        }
    }
}

KERNEL void spread(float *restrict out, const float *top, const float *bottom, int count)
{
    for (ptrdiff_t i = 0; i < whole_lanes(count); i++) {
        out[2 * i] = 0.5f * (top[i] + bottom[i]);
        out[2 * i + 1] = 0.25f * ((top[i] + bottom[i]) + (top[i + 1] + bottom[i + 1]));
    }
}

/* The fall line for that row, by linear interpolation. */
KERNEL void spread_lean(fm_noise_level *restrict out, ptrdiff_t at, const fm_noise_level *level,
                        const fm_step *step, int y)
{
    ptrdiff_t top = (step->first_row + y) / 2 * ROW + step->first, bottom = top + y % 2 * ROW;
    spread(out->lean_axis + at, level->lean_axis + top, level->lean_axis + bottom, step->count);
    spread(out->lean_diagonal + at, level->lean_diagonal + top, level->lean_diagonal + bottom, step->count);
}

/* ---- Amplitude ---- */

KERNEL void square_residuals(float *restrict out, const double *z, int count)
{
    for (ptrdiff_t i = 0; i < whole_lanes(count); i++) {
        float squared = square((float)fm_residual(z + i, 1, FM_CELLS));
        out[i] = isnan(squared) ? 0 : squared;
    }
}

/* From the root mean square of the residuals around each sample. */
KERNEL void amplitudes(float *restrict out, const float *squares, const double *heights, int count)
{
    for (ptrdiff_t i = 0; i < whole_lanes(count); i++) {
        const float *here = squares + i, *up = here - FM_CELLS, *down = here + FM_CELLS;
        const double *z = heights + i;
        float sum = 4 * here[0] + 2 * ((here[-1] + here[1]) + (up[0] + down[0])) +
                    ((up[-1] + up[1]) + (down[-1] + down[1]));
        float amplitude = AMPLITUDE_PER_RESIDUAL / 4 * sqrtf(sum), gentle = square(FLANK_DAMPING * amplitude);
        float steepness = 0.5f * ((square((float)(z[-1] - *z)) + square((float)(z[1] - *z))) +
                                  (square((float)(z[-FM_CELLS] - *z)) + square((float)(z[FM_CELLS] - *z))));
        out[i] = amplitude * (1 + FLANK_BOOST * gentle / (steepness + gentle + TINY));
    }
}

/* ---- Surface ---- */

/* Sets a profile, but for dy, from a row of samples. The first column lies past z[0], each lies `fraction` of
 * the way to the next sample, and there are `per_cell` of them from one sample to the next. */
KERNEL void interpolate(fm_profile *restrict out, const double *z, const float *amplitude,
                        const float *restrict fraction, int per_cell, int count)
{
    enum { GROUP = 8 }; /* a group that runs past its cell is overwritten by the next */
    for (int first = 0, stop = per_cell - (int)(*fraction * (float)per_cell); first < count;
         first = stop, stop += per_cell, z++, amplitude++) {
        fm_cubic cubic = fm_cubic_from(z, 1);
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

/* Sets dy from the two profiles on either side. */
KERNEL void profile_slopes(fm_profile *p, int count)
{
    for (int i = 0; i < whole_lanes(count); i++)
        p->dy[i] = FM_SAMPLE_SLOPE(p[-2].z[i], p[-1].z[i], p[1].z[i], p[2].z[i]);
}

/* The cubic from one profile to the next, in Hermite's form. */
KERNEL float smooth_at(const fm_surface_row *row, int i)
{
    const fm_profile *p = row->profile;
    float t = row->t, rise = t * t * (3 - 2 * t), start = t * (1 - t) * (1 - t), end = t * t * (t - 1);
    return p->z[i] + (rise * (p[1].z[i] - p->z[i]) + (start * p->dy[i] + end * p[1].dy[i]));
}

/* Noise times its amplitude, fading where the smooth surface is too gentle to drain it. */
KERNEL float detail_at(const fm_surface_row *row, int i)
{
    const fm_profile *p = row->profile;
    float t = row->t, rise = 6 * t * (1 - t), start = (1 - t) * (1 - 3 * t), end = t * (3 * t - 2);
    float dy = rise * (p[1].z[i] - p->z[i]) + (start * p->dy[i] + end * p[1].dy[i]);
    float dx = p->dx[i] + t * (p[1].dx[i] - p->dx[i]);
    float amplitude = p->amplitude[i] + t * (p[1].amplitude[i] - p->amplitude[i]);
    float steepness = dx * dx + dy * dy, gentle = square(row->damping * amplitude) + TINY;
    return row->noise[i] * amplitude * ((steepness + LEVEL_GROUND_SHARE * gentle) / (steepness + gentle));
}

KERNEL float clear_of(double nodata, float value)
{
    float margin = (float)fm_nodata_margin(nodata), instead = (float)nodata + 2 * margin;
    return fabsf(value - (float)nodata) < margin ? instead : value;
}

KERNEL void smooth(float *restrict out, const fm_surface_row *row)
{
    for (int i = 0; i < whole_lanes(row->count); i++)
        out[i] = smooth_at(row, i);
}

KERNEL void detail(float *restrict out, const fm_surface_row *row)
{
    for (int i = 0; i < whole_lanes(row->count); i++)
        out[i] = detail_at(row, i);
}

/* Writes smooth + roughness x detail to the canvas. */
KERNEL void add(float *restrict out, const float *smooth_row, const float *detail_row, float roughness,
                double nodata, int count)
{
    for (int i = 0; i < count; i++)
        out[i] = clear_of(nodata, smooth_row[i] + roughness * detail_row[i]);
}

/* The last three in one pass. */
KERNEL void surface(float *restrict out, const fm_surface_row *row, float roughness, double nodata)
{
    for (int i = 0; i < row->count; i++)
        out[i] = clear_of(nodata, smooth_at(row, i) + roughness * detail_at(row, i));
}

/* ---- A copy of each kernel for each instruction set ---- */

#define TARGET_portable
#define TARGET_avx2 __attribute__((target("avx2")))
#define TARGET_avx512 __attribute__((target("avx512f")))
#define COPY(set, name, parameters, arguments)                                                               \
    TARGET_##set static void set##_##name parameters                                                         \
    {                                                                                                        \
        name arguments;                                                                                      \
    }
#define ENTRY(set, name, parameters, arguments) set##_##name,
#define COMPILE(set) FM_KERNELS(COPY, set) static const fm_kernels set = {FM_KERNELS(ENTRY, set)}

COMPILE(portable);
#ifdef __x86_64__
COMPILE(avx2);
COMPILE(avx512);
#endif

const fm_kernels *fm_kernels_for(fm_instruction_set set)
{
#ifdef __x86_64__
    if (set == FM_AVX2 && __builtin_cpu_supports("avx2"))
        return &avx2;
    if (set == FM_AVX512 && __builtin_cpu_supports("avx512f"))
        return &avx512;
#endif
    return set == FM_PORTABLE ? &portable : NULL;
}
