/* The loops are plain C for the compiler to vectorize. It may neither reorder nor fuse the arithmetic, so
 * every instruction set gives the same bits. */
#include "terrain/kernels.h"

#include "base/random.h"

#define KERNEL static inline __attribute__((always_inline))

/* Before a loop that writes two rows, which the compiler cannot tell apart. */
#ifdef __clang__
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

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

/* Copies source cells, with NaN for all that is no height. */
KERNEL void take_heights(double *restrict out, const double *in, int count, double nodata, fm_oddities *found)
{
    double margin = fm_nodata_margin(nodata);
    int64_t voids = 0, delicate = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        out[i] = fm_is_height(in[i]) ? in[i] : NAN;
        voids += !fm_is_height(in[i]);
        delicate += (in[i] == 0) | (fabs(in[i] - nodata) < 2 * margin);
    }
    found->voids += voids;
    found->delicate += delicate;
}

/* ---- Noise ---- */

/* Starts a row of the first level: at the samples the noise is zero, and the heights give the fall line. */
KERNEL void fall_line(fm_noise_level *restrict out, ptrdiff_t at, const double *z, int count)
{
    for (ptrdiff_t i = 0; i < whole_lanes(count); i++) {
        float dx = (float)(z[i + 1] - z[i - 1]), dy = (float)(z[i + FM_CELLS] - z[i - FM_CELLS]);
        float scale = LEAN / 2 / (dx * dx + dy * dy + TINY);
        float axis = (dx * dx - dy * dy) * scale, diagonal = dx * dy * scale;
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
KERNEL float displacement(row_random *random)
{
    uint32_t bits = random->counter;
    random->counter += random->increment;
    bits = (bits ^ (bits >> 16) ^ random->mask) * 0x7feb352du;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
    uint32_t high = bits >> 16, low = (bits ^ high) & 0xffff;
    return random->scale * (float)((int32_t)high - (int32_t)low);
}

/* The centre of the square whose top left corner is p[0]. */
KERNEL float predict_centre(const float *p, const float *lean, const fm_step *step)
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
KERNEL void square_step(float *restrict out, const fm_noise_level *level, const fm_step *step, int y)
{
    const float *corners = level->corners + y * ROW + step->first;
    const float *lean = level->lean_diagonal + y * ROW + step->first;
    row_random upper = random_from(step, 2 * step->first + 1, 2 * y + 1);
    row_random lower = random_from(step, 2 * step->first + 1, 2 * y + 3);
    INDEPENDENT
    for (ptrdiff_t i = 0; i < whole_lanes(step->count); i++) {
        out[i] = predict_centre(corners + i, lean + i, step) + displacement(&upper);
        out[ROW + i] = predict_centre(corners + i + ROW, lean + i + ROW, step) + displacement(&lower);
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

/* Sets two rows of the next level, from row y of this one: new midpoints in turn with corners and centres. */
KERNEL void diagonal_step(float *restrict out, const fm_noise_level *level, const fm_step *step, int y)
{
    ptrdiff_t start = y * ROW + step->first;
    row_random upper = random_from(step, 2 * step->first + 1, 2 * y);
    row_random lower = random_from(step, 2 * step->first, 2 * y + 1);
    INDEPENDENT
    for (ptrdiff_t i = 0; i < whole_lanes(step->count); i++) {
        const float *corner = level->corners + start + i, *centre = level->centres + start + i;
        const float *lean = level->lean_axis + start + i;
        out[2 * i] = *corner;
        out[2 * i + 1] =
            predict_midpoint(corner, centre - ROW, lean[0] + lean[1], step) + displacement(&upper);
        out[ROW + 2 * i] =
            predict_midpoint(centre - 1, corner, lean[0] + lean[ROW], step) + displacement(&lower);
        out[ROW + 2 * i + 1] = *centre;
    }
}

/* The same two rows of a plane that is interpolated linearly. */
KERNEL void spread(float *restrict out, const float *plane, const fm_step *step, int y)
{
    INDEPENDENT
    for (ptrdiff_t i = 0; i < whole_lanes(step->count); i++) {
        const float *p = plane + y * ROW + step->first + i;
        out[2 * i] = p[0];
        out[2 * i + 1] = 0.5f * (p[0] + p[1]);
        out[ROW + 2 * i] = 0.5f * (p[0] + p[ROW]);
        out[ROW + 2 * i + 1] = 0.25f * ((p[0] + p[1]) + (p[ROW] + p[ROW + 1]));
    }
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

/* Starts a profile from a row of samples. The first column lies past z[0], each lies `fraction` of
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

/* Completes a profile from the two before it and the three after. */
KERNEL void join_profiles(fm_profile *p, int count)
{
    for (int i = 0; i < whole_lanes(count); i++) {
        float start = FM_SAMPLE_SLOPE(p[-2].z[i], p[-1].z[i], p[1].z[i], p[2].z[i]);
        float end = FM_SAMPLE_SLOPE(p[-1].z[i], p->z[i], p[2].z[i], p[3].z[i]), rise = p[1].z[i] - p->z[i];
        p->dy[i] = start;
        p->bend[i] = 3 * rise - 2 * start - end;
        p->twist[i] = start + end - 2 * rise;
        p->dx_change[i] = p[1].dx[i] - p->dx[i];
        p->amplitude_change[i] = p[1].amplitude[i] - p->amplitude[i];
    }
}

KERNEL float smooth_at(const fm_surface_row *row, int i)
{
    const fm_profile *p = row->profile;
    float t = row->t;
    return p->z[i] + (t * p->dy[i] + (t * t * p->bend[i] + t * t * t * p->twist[i]));
}

/* Noise times its amplitude, fading where the smooth surface is too gentle to drain it. */
KERNEL float detail_at(const fm_surface_row *row, int i)
{
    const fm_profile *p = row->profile;
    float t = row->t, dx = p->dx[i] + t * p->dx_change[i];
    float dy = p->dy[i] + (2 * t * p->bend[i] + 3 * t * t * p->twist[i]);
    float amplitude = p->amplitude[i] + t * p->amplitude_change[i];
    float steepness = dx * dx + dy * dy, gentle = square(row->damping * amplitude) + TINY;
    return row->noise[i] * amplitude * ((steepness + LEVEL_GROUND_SHARE * gentle) / (steepness + gentle));
}

KERNEL float clear_of(double nodata, float value)
{
    float margin = (float)fm_nodata_margin(nodata), instead = (float)nodata + 2 * margin;
    return isfinite(nodata) && fabsf(value - (float)nodata) < margin ? instead : value;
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
