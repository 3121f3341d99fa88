/* Heights are NaN deep in voids and beyond the source. The comparisons here are written so that a NaN counts
 * as no slope and no change, and does not spread. */
#include "terrain/eroded/kernels.h"

#define EACH(i, count) for (ptrdiff_t i = 0, end_ = fm_terrain_whole_lanes(count); i < end_; i++)

/* The depth of one pass's cut by a single point's rain, in units of the strength. */
static const float INCISION_RATE = 0.17f;
/* A stream cuts no deeper once it has the rain of this many points. */
static const float LARGEST_STREAM = 200;
/* The banks beside a cut sink by this share of its depth. */
static const float BANK_SHARE = 0.5f;
/* The guide is eroded at least this strongly, which is enough for its gullies to turn the water. */
static const float STRENGTH_PER_RELIEF = 0.35f;
/* The part of a cut that the ground does not get stays in the guide this many times over. */
static const float EXAGGERATION = 1.2f;
/* No point changes by more than this many times its strength, whatever its neighbours do. */
static const float LARGEST_CHANGE = 2.5f;
/* Keeps 0 / 0 away. */
static const float TINY = 1e-30f;

FM_TERRAIN_KERNEL float larger(float a, float b)
{
    return a > b ? a : b;
}

FM_TERRAIN_KERNEL float smaller(float a, float b)
{
    return a < b ? a : b;
}

FM_TERRAIN_KERNEL float or_zero(float value)
{
    return value == value ? value : 0;
}

/* ---- The network, as train.py defines it ---- */

FM_TERRAIN_KERNEL float second_difference(const float *z, ptrdiff_t step)
{
    return or_zero((z[-step] - *z) + (z[step] - *z));
}

FM_TERRAIN_KERNEL float twist(const float *z, ptrdiff_t stride)
{
    return or_zero(0.5f * ((z[stride + 1] - z[stride - 1]) - (z[1 - stride] - z[-stride - 1])));
}

FM_TERRAIN_KERNEL void curvature(float *restrict out, const float *z, fm_terrain_layout layout)
{
    EACH(i, layout.width)
    out[i] = fabsf(second_difference(z + i, 1)) + fabsf(second_difference(z + i, layout.stride)) +
             fabsf(twist(z + i, layout.stride));
}

/* Sets a row of each input of the network, and how much the cell below and right of each point bends. Slopes
 * are squeezed to the size of that bend, so that all inputs vanish on a plane. */
FM_TERRAIN_KERNEL void features(float *out, float *bend, const float *heights, const float *curvatures,
                                fm_terrain_layout layout)
{
    ptrdiff_t stride = layout.stride, plane = layout.plane;
    FM_TERRAIN_INDEPENDENT
    EACH(i, layout.width)
    {
        const float *z = heights + i, *c = curvatures + i;
        float mean = 0.25f * ((c[0] + c[1]) + (c[stride] + c[stride + 1]));
        float dx = or_zero(0.5f * (z[1] - z[-1])), dy = or_zero(0.5f * (z[stride] - z[-stride]));
        float squeeze = mean / (mean + 0.5f * (fabsf(dx) + fabsf(dy)) + TINY);
        bend[i] = mean;
        out[i] = dx * squeeze;
        out[i + plane] = dy * squeeze;
        out[i + 2 * plane] = second_difference(z, 1);
        out[i + 3 * plane] = second_difference(z, stride);
        out[i + 4 * plane] = twist(z, stride);
    }
}

FM_TERRAIN_KERNEL float weighted_sum(const float *p, ptrdiff_t stride, const float *w)
{
    const float *above = p - stride, *below = p + stride;
    return (w[0] * above[-1] + w[1] * above[0] + w[2] * above[1]) +
           (w[3] * p[-1] + w[4] * p[0] + w[5] * p[1]) +
           (w[6] * below[-1] + w[7] * below[0] + w[8] * below[1]);
}

/* Adds to a row of FM_TERRAIN_OUTPUT_GROUP channels, which share their loads. `weights` has nine for each
 * input, for each output in turn. */
FM_TERRAIN_KERNEL void convolve(float *restrict out, const float *restrict in, int inputs,
                                const float *restrict weights, fm_terrain_layout layout)
{
    ptrdiff_t next = 9 * inputs;
    for (int input = 0; input < inputs; input++, in += layout.plane, weights += 9) {
        FM_TERRAIN_INDEPENDENT
        EACH(i, layout.width)
        {
            float a = weighted_sum(in + i, layout.stride, weights),
                  b = weighted_sum(in + i, layout.stride, weights + next);
            float c = weighted_sum(in + i, layout.stride, weights + 2 * next),
                  d = weighted_sum(in + i, layout.stride, weights + 3 * next);
            out[i] += a;
            out[i + layout.plane] += b;
            out[i + 2 * layout.plane] += c;
            out[i + 3 * layout.plane] += d;
        }
    }
}

/* `out` may be `in`. */
FM_TERRAIN_KERNEL void rectify(float *out, const float *in, float gain, float least, int count)
{
    FM_TERRAIN_INDEPENDENT
    EACH(i, count)
    out[i] = larger(gain * in[i], least);
}

/* Keeps values within plus and minus their bounds. */
FM_TERRAIN_KERNEL void limit(float *restrict values, const float *bound, int count)
{
    EACH(i, count)
    values[i] = larger(smaller(values[i], bound[i]), -bound[i]);
}

/* ---- Subdivision ---- */

/* The four-point cubic, half way from each point to the one `step` further. It is exact on level ground. */
FM_TERRAIN_KERNEL void midpoints(float *restrict out, const float *z, ptrdiff_t step, int count)
{
    EACH(i, count)
    out[i] = 0.5f * (z[i] + z[i + step]) + 0.0625f * ((z[i] - z[i - step]) + (z[i + step] - z[i + 2 * step]));
}

FM_TERRAIN_KERNEL void accumulate(float *restrict out, const float *in, float gain, int count)
{
    EACH(i, count)
    out[i] += gain * in[i];
}

FM_TERRAIN_KERNEL void interleave(float *restrict out, const float *even, const float *odd, int count)
{
    EACH(i, count)
    {
        out[2 * i] = even[i];
        out[2 * i + 1] = odd[i];
    }
}

/* The share `t` of the way from `a` to `b`. */
FM_TERRAIN_KERNEL void mix(float *restrict out, const float *a, const float *b, float t, int count)
{
    EACH(i, count)
    out[i] = a[i] + t * (b[i] - a[i]);
}

FM_TERRAIN_KERNEL void confine(float *restrict z, const float *lower, const float *upper, int count)
{
    EACH(i, count)
    z[i] = smaller(upper[i], larger(lower[i], z[i]));
}

/* ---- Erosion ---- */

FM_TERRAIN_KERNEL void noise(float *restrict out, const uint32_t *counters, uint64_t key, int count)
{
    EACH(i, count)
    out[i] = FM_TERRAIN_RANDOM_SCALE * fm_terrain_random(counters[i] + (uint32_t)key, (uint32_t)(key >> 32));
}

FM_TERRAIN_KERNEL void displace(float *restrict out, const float *z, const float *unit_noise,
                                const float *amplitude, float gain, int count)
{
    EACH(i, count)
    out[i] = z[i] + gain * unit_noise[i] * amplitude[i];
}

/* Gives the two neighbours that lie `step` away this weight each. */
FM_TERRAIN_KERNEL void blur(float *restrict out, const float *in, ptrdiff_t step, float weight, int count)
{
    EACH(i, count)
    out[i] = in[i] + weight * ((in[i - step] - in[i]) + (in[i + step] - in[i]));
}

/* The square root to within 4%, by halving the exponent. The exact one would take a third of a pass. */
FM_TERRAIN_KERNEL float rough_root(float value)
{
    union {
        float value;
        uint32_t bits;
    } number = {value};
    number.bits = (number.bits >> 1) + 0x1fbd1df5;
    return number.value;
}

/* Water leaves a point for all lower neighbours, in proportion to the fourth power of the slope. */
FM_TERRAIN_KERNEL float attraction(float slope)
{
    return (slope * slope) * (slope * slope);
}

/* How far a point lies above, or below, a neighbour; else zero. A comparison with the constant 0 would make
 * GCC branch, and not vectorize. */
FM_TERRAIN_KERNEL float drop_to(const float *z, ptrdiff_t offset)
{
    return *z - smaller(z[offset], *z);
}

FM_TERRAIN_KERNEL float rise_to(const float *z, ptrdiff_t offset)
{
    return larger(z[offset], *z) - *z;
}

/* The attraction of the two neighbours that lie `offset` away, and the greater drop to them, at a nearness
 * of 1. */
typedef struct {
    float attraction, drop;
} outflow;

FM_TERRAIN_KERNEL outflow outflow_to(const float *z, ptrdiff_t offset)
{
    float before = drop_to(z, -offset), after = drop_to(z, offset);
    return (outflow){attraction(before) + attraction(after), larger(before, after)};
}

FM_TERRAIN_KERNEL float inflow_from(const float *z, const float *share, ptrdiff_t offset)
{
    return share[-offset] * attraction(rise_to(z, -offset)) + share[offset] * attraction(rise_to(z, offset));
}

/* The first half of a pass. Each point is lowered by the stream power law, but not as far as the point that
 * it drains to. `share` is the water that it hands on for each unit of attraction. */
FM_TERRAIN_KERNEL void incise(const fm_terrain_flow_row *row, fm_terrain_layout layout)
{
    const float *z = row->z, *water = row->water, *strength = row->strength;
    float *share = row->share, *lowered = row->lowered;
    fm_terrain_nearness near = row->nearness;
    float most = 0.5f / larger(near.across, near.down);
    FM_TERRAIN_INDEPENDENT
    EACH(i, layout.width)
    {
        outflow across = outflow_to(z + i, 1), down = outflow_to(z + i, layout.stride);
        outflow falling = outflow_to(z + i, layout.stride + 1), rising = outflow_to(z + i, layout.stride - 1);
        float total =
            (attraction(near.across) * across.attraction + attraction(near.down) * down.attraction) +
            (attraction(near.diagonal) * (falling.attraction + rising.attraction) + TINY);
        float steepest = larger(larger(near.across * across.drop, near.down * down.drop),
                                near.diagonal * larger(falling.drop, rising.drop));
        float power = INCISION_RATE * strength[i] * rough_root(smaller(water[i], LARGEST_STREAM)) /
                      (steepest + strength[i] + TINY);
        share[i] = or_zero(water[i] / total);
        lowered[i] = z[i] - steepest * smaller(power, most);
    }
}

/* The second half. Each point takes the rain that falls on it, and the water of its higher neighbours. */
FM_TERRAIN_KERNEL void collect(const fm_terrain_flow_row *row, fm_terrain_layout layout)
{
    const float *z = row->z, *share = row->share, most = 1000;
    float *water = row->water;
    fm_terrain_nearness near = row->nearness;
    FM_TERRAIN_INDEPENDENT
    EACH(i, layout.width)
    {
        float diagonal = inflow_from(z + i, share + i, layout.stride + 1) +
                         inflow_from(z + i, share + i, layout.stride - 1);
        float total = (attraction(near.across) * inflow_from(z + i, share + i, 1) +
                       attraction(near.down) * inflow_from(z + i, share + i, layout.stride)) +
                      (attraction(near.diagonal) * diagonal + 1);
        water[i] = smaller(total, most);
    }
}

/* `out` may be `a` or `b`. */
FM_TERRAIN_KERNEL void difference(float *out, const float *a, const float *b, int count)
{
    FM_TERRAIN_INDEPENDENT
    EACH(i, count)
    out[i] = or_zero(a[i] - b[i]);
}

/* The lowest of the five points in line, `step` apart. */
FM_TERRAIN_KERNEL void lowest(float *restrict out, const float *z, ptrdiff_t step, int count)
{
    EACH(i, count)
    out[i] =
        smaller(z[i - 2 * step], smaller(z[i + 2 * step], smaller(z[i - step], smaller(z[i + step], z[i]))));
}

/* The surface that guides the water. `excess` is NaN where the level before had ended. */
FM_TERRAIN_KERNEL void exaggerate(float *restrict guide, const float *z, const float *excess, int count)
{
    EACH(i, count)
    guide[i] = z[i] + or_zero(excess[i]);
}

/* Sets the strength with which the guide is eroded by the greater of the two reliefs, and leaves the lesser
 * in `relief`. A hollow in only one of the surfaces would otherwise get a spike. */
FM_TERRAIN_KERNEL void strengthen(const fm_terrain_eroding *ground, const float *guide_relief, int count)
{
    fm_terrain_eroding g = *ground;
    FM_TERRAIN_INDEPENDENT
    EACH(i, count)
    {
        float ground_relief = g.relief[i], other = guide_relief[i];
        g.strength[i] = larger(STRENGTH_PER_RELIEF * larger(ground_relief, other), g.amplitude[i]);
        g.relief[i] = smaller(ground_relief, other);
    }
}

/* Lets the banks of each cut slide in after it, which makes a V of a slot and sharpens the spurs between. */
FM_TERRAIN_KERNEL void widen(float *restrict out, const float *change, fm_terrain_layout layout)
{
    ptrdiff_t stride = layout.stride;
    EACH(i, layout.width)
    {
        const float *c = change + i;
        float beside = smaller(smaller(c[-1], c[1]), smaller(c[-stride], c[stride]));
        float diagonal =
            smaller(smaller(c[-stride - 1], c[1 - stride]), smaller(c[stride - 1], c[stride + 1]));
        float deepest = smaller(smaller(beside, *c + 0.7f * (diagonal - *c)), *c);
        out[i] = *c + BANK_SHARE * (deepest - *c);
    }
}

/* Turns a change of the guide into a change of the ground, which fades on valley floors. A rise fades twice,
 * since it could dam them. Ground of a higher dimension really has pits and bumps there, so it fades less. */
FM_TERRAIN_KERNEL void scale_down(float *change, const fm_terrain_eroding *ground, int count)
{
    fm_terrain_eroding g = *ground;
    FM_TERRAIN_INDEPENDENT
    EACH(i, count)
    {
        float strength = g.strength[i], depth = g.gain * g.amplitude[i],
              relief = g.decay[i] * g.decay[i] * g.relief[i];
        float most = LARGEST_CHANGE * strength,
              cut = larger(smaller(change[i], most), -most) / (strength + TINY);
        g.excess[i] = or_zero(g.excess[i] + EXAGGERATION * (strength - smaller(depth, strength)) * cut);
        float fade = relief / (relief + g.damping * g.amplitude[i] + TINY), rise = 0.5f * (cut + fabsf(cut));
        change[i] = or_zero(depth * fade * (cut - (1 - fade) * rise));
    }
}

/* Raises each point that lies below all eight neighbours to the lowest of them. */
FM_TERRAIN_KERNEL void fill_pits(float *restrict out, const float *heights, fm_terrain_layout layout)
{
    EACH(i, layout.width)
    {
        const float *z = heights + i, *above = z - layout.stride, *below = z + layout.stride;
        float beside = smaller(smaller(z[-1], z[1]), smaller(*above, *below));
        float diagonal = smaller(smaller(above[-1], above[1]), smaller(below[-1], below[1]));
        out[i] = larger(smaller(beside, diagonal), *z);
    }
}

FM_TERRAIN_COMPILE(FM_TERRAIN_ERODED_KERNELS, fm_terrain_eroded_kernels, fm_terrain_eroded_kernel_sets);
