/* The loops are plain C for the compiler to vectorize. It may neither reorder nor fuse the arithmetic, so
 * every instruction set gives the same bits. */
#include "terrain/kernels.h"

#define KERNEL static inline __attribute__((always_inline))

enum { ROW = FM_NOISE_STRIDE };

/* Level ground keeps a little detail, or crests and valley floors would look blurred. */
static const float DEEPEST_DAMPING = 0.94f;

KERNEL int whole_lanes(int count)
{
    return (count + FM_LANES - 1) & -FM_LANES;
}

/* A bell curve with unit variance that ends at three sigma: the sum of three uniform numbers. The hash
 * has 32 bits because vector units multiply those quickly. */
KERNEL float displacement(uint64_t key, uint32_t column)
{
    uint32_t bits = column * 0x9e3779b1u + (uint32_t)key;
    bits = (bits ^ (bits >> 16) ^ (uint32_t)(key >> 32)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
    bits ^= bits >> 16;
    int32_t sum = (int32_t)((bits & 1023) + (bits >> 10 & 1023) + (bits >> 22));
    return ((float)sum - 1534.5f) * (1.0f / 512);
}

KERNEL void square_step(float *restrict out, const float *points, const float *lean, fm_step step, int count)
{
    for (int i = 0; i < whole_lanes(count); i++, step.column += step.stride) {
        const float *p = points + i;
        float falling = p[0] + p[ROW + 1], rising = p[1] + p[ROW];
        float sides = ((p[-ROW] + p[1 - ROW]) + (p[2 * ROW] + p[2 * ROW + 1])) +
                      ((p[-1] + p[2]) + (p[ROW - 1] + p[ROW + 2]));
        float corners = (p[-ROW - 1] + p[2 - ROW]) + (p[2 * ROW - 1] + p[2 * ROW + 2]);
        float tilt = 0.25f * ((lean[i] + lean[i + 1]) + (lean[i + ROW] + lean[i + ROW + 1]));
        out[i] = (step.inner * (falling + rising) + tilt * (falling - rising)) +
                 (step.side * sides + step.corner * corners) +
                 step.sigma * displacement(step.key, step.column);
    }
}

KERNEL void diagonal_step(float *restrict out, const float *across, const float *above, const float *lean,
                          const float *lean_next, fm_step step, int count)
{
    for (int i = 0; i < whole_lanes(count); i++, step.column += step.stride) {
        const float *a = across + i, *b = above + i;
        float level = a[0] + a[1], upright = b[0] + b[ROW];
        float sides =
            ((a[-ROW] + a[1 - ROW]) + (a[ROW] + a[ROW + 1])) + ((b[-1] + b[1]) + (b[ROW - 1] + b[ROW + 1]));
        float corners = (a[-1] + a[2]) + (b[-ROW] + b[2 * ROW]);
        float tilt = 0.5f * (lean[i] + lean_next[i]);
        out[i] = (step.inner * (level + upright) + tilt * (level - upright)) +
                 (step.side * sides + step.corner * corners) +
                 step.sigma * displacement(step.key, step.column);
    }
}

KERNEL void interleave(float *restrict out, const float *even, const float *odd, int count)
{
    for (ptrdiff_t i = 0; i < whole_lanes(count); i++) {
        out[2 * i] = even[i];
        out[2 * i + 1] = odd[i];
    }
}

KERNEL void spread(float *restrict out, const float *top, const float *bottom, int count)
{
    for (ptrdiff_t i = 0; i < whole_lanes(count); i++) {
        out[2 * i] = 0.5f * (top[i] + bottom[i]);
        out[2 * i + 1] = 0.25f * ((top[i] + bottom[i]) + (top[i + 1] + bottom[i + 1]));
    }
}

KERNEL void profile_slopes(fm_profile *p, int count)
{
    for (int i = 0; i < count; i++) {
        p->dy[i] = FM_SAMPLE_SLOPE(p[-2].z[i], p[-1].z[i], p[1].z[i], p[2].z[i]);
        p->dxy[i] = FM_SAMPLE_SLOPE(p[-2].dx[i], p[-1].dx[i], p[1].dx[i], p[2].dx[i]);
    }
}

KERNEL void smooth(double *restrict out, const fm_profile *p, double t, int count)
{
    double rise = t * t * (3 - 2 * t), start = t * (1 - t) * (1 - t), end = t * t * (t - 1);
    for (int i = 0; i < count; i++)
        out[i] = p->z[i] + (rise * (p[1].z[i] - p->z[i]) + (start * p->dy[i] + end * p[1].dy[i]));
}

KERNEL void shape(float *restrict out, const float *noise, const fm_profile *p, float t, float damping,
                  int count)
{
    float rise = t * t * (3 - 2 * t), start = t * (1 - t) * (1 - t), end = t * t * (t - 1);
    double rise_rate = 6 * t * (1 - t), start_rate = (1 - t) * (1 - 3 * t), end_rate = t * (3 * t - 2);
    for (int i = 0; i < count; i++) {
        float dx = p->dx[i] + (rise * (p[1].dx[i] - p->dx[i]) + (start * p->dxy[i] + end * p[1].dxy[i]));
        float dy =
            (float)(rise_rate * (p[1].z[i] - p->z[i]) + (start_rate * p->dy[i] + end_rate * p[1].dy[i]));
        float amplitude = p->amplitude[i] + t * (p[1].amplitude[i] - p->amplitude[i]);
        float steepness = dx * dx + dy * dy, gentle = damping * amplitude;
        float damped = gentle * gentle / (steepness + gentle * gentle + 1e-30f);
        out[i] = noise[i] * amplitude * (1 - DEEPEST_DAMPING * damped);
    }
}

/* Rounds both terms before it adds them, as a VRT must, so that the two agree exactly. */
KERNEL void store_floats(float *restrict out, const double *smooth_row, const float *detail, float roughness,
                         double nodata, int count)
{
    float avoided = (float)nodata, margin = (float)fm_nodata_margin(nodata), instead = avoided + 2 * margin;
    for (int i = 0; i < count; i++) {
        float value = (float)smooth_row[i] + roughness * detail[i];
        out[i] = fabsf(value - avoided) < margin ? instead : value;
    }
}

/* Defines the table `set` from copies of the kernels that are compiled with `attribute`. */
// clang-format off
#define COMPILE_KERNELS(set, attribute)                                                                      \
    attribute static void set##_square(float *o, const float *p, const float *l, fm_step s, int n)           \
        { square_step(o, p, l, s, n); }                                                                      \
    attribute static void set##_diagonal(float *o, const float *a, const float *b, const float *l,           \
                                         const float *m, fm_step s, int n)                                   \
        { diagonal_step(o, a, b, l, m, s, n); }                                                              \
    attribute static void set##_interleave(float *o, const float *a, const float *b, int n)                  \
        { interleave(o, a, b, n); }                                                                          \
    attribute static void set##_spread(float *o, const float *a, const float *b, int n)                      \
        { spread(o, a, b, n); }                                                                              \
    attribute static void set##_slopes(fm_profile *p, int n)                                                 \
        { profile_slopes(p, n); }                                                                            \
    attribute static void set##_smooth(double *o, const fm_profile *p, double t, int n)                      \
        { smooth(o, p, t, n); }                                                                              \
    attribute static void set##_shape(float *o, const float *a, const fm_profile *p, float t, float d, int n)\
        { shape(o, a, p, t, d, n); }                                                                         \
    attribute static void set##_store(float *o, const double *s, const float *d, float r, double v, int n)   \
        { store_floats(o, s, d, r, v, n); }                                                                  \
    static const fm_kernels set = {set##_square, set##_diagonal, set##_interleave, set##_spread,             \
                                   set##_slopes, set##_smooth,   set##_shape,      set##_store}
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
