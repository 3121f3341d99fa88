/* Compiles inner loops once for each instruction set.
 *
 * A kernel is plain C for the compiler to vectorize. The compiler may neither reorder nor fuse the
 * arithmetic, so every instruction set gives the same bits. A method lists its kernels in a macro LIST(X,
 * set) that has X(set, name, parameters, arguments) for each. */
#ifndef FM_TERRAIN_SIMD_H
#define FM_TERRAIN_SIMD_H

#include "terrain/plan.h"

#include <stdalign.h>

/* The floats in the widest vector. */
enum { FM_TERRAIN_LANES = 16 };

#define FM_TERRAIN_KERNEL static inline __attribute__((always_inline))

FM_TERRAIN_KERNEL int fm_terrain_whole_lanes(int count)
{
    return (count + FM_TERRAIN_LANES - 1) & -FM_TERRAIN_LANES;
}

/* Before a loop that writes several rows, which the compiler cannot tell apart. */
#ifdef __clang__
#define FM_TERRAIN_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define FM_TERRAIN_INDEPENDENT _Pragma("GCC ivdep")
#endif

/* Before a loop that is one vector long, which the compiler would otherwise unroll and leave scalar. */
#define FM_TERRAIN_ONE_VECTOR _Pragma("GCC unroll 1")

/* As X, declares the members of a struct of kernels. */
#define FM_TERRAIN_KERNEL_MEMBER(set, name, parameters, arguments) void(*name) parameters;

#define FM_TERRAIN_TARGET_portable
#ifdef __x86_64__
#define FM_TERRAIN_TARGET_avx2 __attribute__((target("avx2")))
#define FM_TERRAIN_TARGET_avx512 __attribute__((target("avx512f")))
#endif
#define FM_TERRAIN_COPY(set, name, parameters, arguments)                                                    \
    FM_TERRAIN_TARGET_##set static void set##_##name parameters                                              \
    {                                                                                                        \
        name arguments;                                                                                      \
    }
#define FM_TERRAIN_ENTRY(set, name, parameters, arguments) set##_##name,

/* Defines `table`, an array of `type` that an instruction set indexes. */
// clang-format off
#ifdef __x86_64__
#define FM_TERRAIN_COMPILE(LIST, type, table)                                                                \
    LIST(FM_TERRAIN_COPY, portable) LIST(FM_TERRAIN_COPY, avx2) LIST(FM_TERRAIN_COPY, avx512)                \
    const type table[] = {{LIST(FM_TERRAIN_ENTRY, portable)}, {LIST(FM_TERRAIN_ENTRY, avx2)},                \
                          {LIST(FM_TERRAIN_ENTRY, avx512)}}
#else
#define FM_TERRAIN_COMPILE(LIST, type, table)                                                                \
    LIST(FM_TERRAIN_COPY, portable) const type table[] = {{LIST(FM_TERRAIN_ENTRY, portable)}}
#endif
// clang-format on

static inline bool fm_terrain_processor_has(fm_terrain_instruction_set set)
{
#ifdef __x86_64__
    if (set == FM_TERRAIN_AVX2)
        return __builtin_cpu_supports("avx2");
    if (set == FM_TERRAIN_AVX512)
        return __builtin_cpu_supports("avx512f");
#endif
    return set == FM_TERRAIN_PORTABLE;
}

/* The difference of two uniform numbers of 16 bits, from a counter and a key. Like a cut-off Gaussian, it
 * has no tails to make spikes. It multiplies in 32 bits, which vector units do quickly. */
FM_TERRAIN_KERNEL float fm_terrain_random(uint32_t counter, uint32_t key)
{
    uint32_t bits = (counter ^ (counter >> 16) ^ key) * 0x7feb352du;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
    uint32_t high = bits >> 16, low = (bits ^ high) & 0xffff;
    return (float)((int32_t)high - (int32_t)low);
}

/* Gives that number a standard deviation of 1. */
#define FM_TERRAIN_RANDOM_SCALE (2.44948974f / 65536)

/* The counters of neighbouring points lie this far apart. */
#define FM_TERRAIN_RANDOM_STRIDE 0x9e3779b1u

/* Keeps a height from being taken for nodata. `margin` is fm_terrain_nodata_margin. */
FM_TERRAIN_KERNEL float fm_terrain_clear_of(float nodata, float margin, float value)
{
    float instead = nodata + 2 * margin;
    return fabsf(value - nodata) < margin ? instead : value;
}

#endif
