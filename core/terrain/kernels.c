/* The loops are plain C for the compiler to vectorize. It may neither reorder nor fuse the arithmetic, so
 * every instruction set gives the same bits. */
#include "terrain/kernels.h"

#include "base/random.h"

#define KERNEL static inline __attribute__((always_inline))

enum { ROW = FM_NOISE_STRIDE };

/* Level ground keeps a little detail, or crests and valley floors would look blurred. */
static const float LEVEL_GROUND_SHARE = 0.06f;

KERNEL int whole_lanes(int count)
{
    return (count + FM_LANES - 1) & -FM_LANES;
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

KERNEL void profile_slopes(fm_profile *p, int count)
{
    for (int i = 0; i < whole_lanes(count); i++) {
        p->dy[i] = FM_SAMPLE_SLOPE(p[-2].z[i], p[-1].z[i], p[1].z[i], p[2].z[i]);
        p->dxy[i] = FM_SAMPLE_SLOPE(p[-2].dx[i], p[-1].dx[i], p[1].dx[i], p[2].dx[i]);
    }
}

/* Weights of a Hermite piece's rise, and of its slopes at the start and at the end. */
typedef struct {
    float rise, start, end;
} hermite;

KERNEL hermite value_at(float t)
{
    return (hermite){t * t * (3 - 2 * t), t * (1 - t) * (1 - t), t * t * (t - 1)};
}

KERNEL hermite slope_at(float t)
{
    return (hermite){6 * t * (1 - t), (1 - t) * (1 - 3 * t), t * (3 * t - 2)};
}

KERNEL float weigh(hermite weights, float rise, float start, float end)
{
    return weights.rise * rise + (weights.start * start + weights.end * end);
}

KERNEL void smooth(float *restrict out, const fm_profile *p, float t, int count)
{
    hermite value = value_at(t);
    for (int i = 0; i < whole_lanes(count); i++)
        out[i] = p->z[i] + weigh(value, p[1].z[i] - p->z[i], p->dy[i], p[1].dy[i]);
}

KERNEL void shape(float *restrict out, const float *noise, const fm_profile *p, float t, float damping,
                  int count)
{
    hermite value = value_at(t), slope = slope_at(t);
    for (int i = 0; i < whole_lanes(count); i++) {
        float dx = p->dx[i] + weigh(value, p[1].dx[i] - p->dx[i], p->dxy[i], p[1].dxy[i]);
        float dy = weigh(slope, p[1].z[i] - p->z[i], p->dy[i], p[1].dy[i]);
        float amplitude = p->amplitude[i] + t * (p[1].amplitude[i] - p->amplitude[i]);
        float steepness = dx * dx + dy * dy, gentle = (damping * amplitude) * (damping * amplitude) + 1e-30f;
        out[i] = noise[i] * amplitude * ((steepness + LEVEL_GROUND_SHARE * gentle) / (steepness + gentle));
    }
}

KERNEL void store_floats(float *restrict out, const float *smooth_row, const float *detail, float roughness,
                         double nodata, int count)
{
    float avoided = (float)nodata, margin = (float)fm_nodata_margin(nodata), instead = avoided + 2 * margin;
    for (int i = 0; i < count; i++) {
        float value = smooth_row[i] + roughness * detail[i];
        out[i] = fabsf(value - avoided) < margin ? instead : value;
    }
}

/* Defines the table `set` from copies of the kernels that are compiled with `attribute`. */
// clang-format off
#define COMPILE_KERNELS(set, attribute)                                                                      \
    attribute static void set##_square(fm_noise_level *l, const fm_step *s, int y)                           \
        { square_step(l, s, y); }                                                                            \
    attribute static void set##_diagonal(float *o, const fm_noise_level *l, const fm_step *s, int y)         \
        { diagonal_step(o, l, s, y); }                                                                       \
    attribute static void set##_spread(float *o, const float *a, const float *b, int n)                      \
        { spread(o, a, b, n); }                                                                              \
    attribute static void set##_interpolate(fm_profile *p, const double *z, const float *a, const float *f,  \
                                            int c, int n)                                                    \
        { interpolate(p, z, a, f, c, n); }                                                                   \
    attribute static void set##_slopes(fm_profile *p, int n)                                                 \
        { profile_slopes(p, n); }                                                                            \
    attribute static void set##_smooth(float *o, const fm_profile *p, float t, int n)                        \
        { smooth(o, p, t, n); }                                                                              \
    attribute static void set##_shape(float *o, const float *a, const fm_profile *p, float t, float d, int n)\
        { shape(o, a, p, t, d, n); }                                                                         \
    attribute static void set##_store(float *o, const float *s, const float *d, float r, double v, int n)    \
        { store_floats(o, s, d, r, v, n); }                                                                  \
    static const fm_kernels set = {set##_square, set##_diagonal, set##_spread, set##_interpolate,            \
                                   set##_slopes, set##_smooth, set##_shape, set##_store}
// clang-format on

COMPILE_KERNELS(portable, );
#ifdef __x86_64__
COMPILE_KERNELS(avx2, __attribute__((target("avx2"))));
COMPILE_KERNELS(avx512, __attribute__((target("avx512f"))));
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
