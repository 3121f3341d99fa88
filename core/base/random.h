/* Counter-based random numbers: each is a hash of where it is and what it is for, never the next of a
 * stream. They use integer and basic floating-point arithmetic only, so they are the same on every
 * machine. Stored files depend on these values: they must never change. */
#ifndef FM_BASE_RANDOM_H
#define FM_BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* The SplitMix64 finalizer (Steele, Lea and Flood 2014). */
static inline uint64_t fm_mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebu;
    return bits ^ (bits >> 31);
}

/* A key derived from `key` and one more value: a seed, a purpose or an index. */
static inline uint64_t fm_hash(uint64_t key, uint64_t value)
{
    return fm_mix(key + (value + 1) * 0x9e3779b97f4a7c15u);
}

/* A key for a lattice position. */
static inline uint64_t fm_hash_at(uint64_t key, int64_t column, int64_t row)
{
    return fm_hash(fm_hash(key, (uint64_t)row), (uint64_t)column);
}

/* A key derived from `key` and any bytes, which are read as little-endian words on every machine. */
static inline uint64_t fm_hash_bytes(uint64_t key, const void *bytes, size_t size)
{
    const unsigned char *at = (const unsigned char *)bytes;
    for (; size >= 8; at += 8, size -= 8)
        key = fm_hash(key, (uint64_t)at[0] | (uint64_t)at[1] << 8 | (uint64_t)at[2] << 16 |
                               (uint64_t)at[3] << 24 | (uint64_t)at[4] << 32 | (uint64_t)at[5] << 40 |
                               (uint64_t)at[6] << 48 | (uint64_t)at[7] << 56);
    uint64_t rest = 0;
    for (size_t i = 0; i < size; i++)
        rest |= (uint64_t)at[i] << 8 * i;
    return size ? fm_hash(key, rest) : key;
}

/* Uniform in [0, 1). */
static inline double fm_uniform(uint64_t hash)
{
    return (double)(int64_t)(hash >> 11) * 0x1p-53;
}

/* Uniform in [-1, 1). */
static inline double fm_signed(uint64_t hash)
{
    return 2 * fm_uniform(hash) - 1;
}

/* Standard Gaussian cut off at three sigma: a rational fit to its inverse distribution, within 0.0012. */
static inline double fm_gaussian(uint64_t hash)
{
    double u = fm_signed(hash), t = 1 - u * u;
    return u * (3 + t * (249.24614 + t * (1980.2433 + t * 856.50186))) /
           (1 + t * (100.79648 + t * (1162.8406 + t * 1203.7631)));
}

#endif
