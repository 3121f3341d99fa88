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

/* Adds to `count` points of FM_TERRAIN_OUTPUT_GROUP channels, which share their loads. `weights` has nine for
 * each input, for each output in turn. */
FM_TERRAIN_KERNEL void convolve(float *restrict out, const float *restrict in, int inputs,
                                const float *restrict weights, fm_terrain_layout layout, int count)
{
    ptrdiff_t next = 9 * inputs;
    for (int input = 0; input < inputs; input++, in += layout.plane, weights += 9) {
        FM_TERRAIN_INDEPENDENT
        EACH(i, count)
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
FM_TERRAIN_KERNEL float midpoint(const float *z, ptrdiff_t step)
{
    return 0.5f * (*z + z[step]) + 0.0625f * ((*z - z[-step]) + (z[step] - z[2 * step]));
}

FM_TERRAIN_KERNEL void midpoints(float *restrict out, const float *z, ptrdiff_t step, int count)
{
    EACH(i, count)
    out[i] = midpoint(z + i, step);
}

FM_TERRAIN_KERNEL void accumulate(float *restrict out, const float *in, float gain, int count)
{
    EACH(i, count)
    out[i] += gain * in[i];
}

/* Gives each point of a row, followed by the midpoint between it and the next. */
FM_TERRAIN_KERNEL void refine(float *restrict out, const float *restrict z, int count)
{
    EACH(i, count)
    {
        out[2 * i] = z[i];
        out[2 * i + 1] = midpoint(z + i, 1);
    }
}

/* Interpolates linearly between values that are `spacing` points apart. The first value lies at the point
 * `first`, which is 0 or less. */
FM_TERRAIN_KERNEL void stretch(float *restrict out, const float *restrict values,
                               const float *restrict fractions, int first, int spacing, int count)
{
    enum { RUN = 8 };
    for (ptrdiff_t start = first; start < count; start += spacing, values++) {
        float value = values[0], rise = values[1] - values[0];
        /* A run may pass the next value, whose own run then writes over it. */
        for (ptrdiff_t x = start < 0 ? 0 : start; x < start + spacing && x < count; x += RUN)
            FM_TERRAIN_ONE_VECTOR
        for (ptrdiff_t i = 0; i < RUN; i++)
            out[x + i] = value + fractions[x + i] * rise;
    }
}

FM_TERRAIN_KERNEL float blended(fm_terrain_blend row, ptrdiff_t i)
{
    return row.from[i] + row.t * (row.to[i] - row.from[i]);
}

FM_TERRAIN_KERNEL void confine(float *restrict z, const float *lower, const float *upper, int count)
{
    EACH(i, count)
    z[i] = smaller(upper[i], larger(lower[i], z[i]));
}

FM_TERRAIN_KERNEL void confine_between(float *restrict z, const fm_terrain_blend *lower,
                                       const fm_terrain_blend *upper, int count)
{
    fm_terrain_blend low = *lower, high = *upper;
    EACH(i, count)
    z[i] = smaller(blended(high, i), larger(blended(low, i), z[i]));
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

/* Gives the two neighbours this weight each. */
FM_TERRAIN_KERNEL float blurred(float before, float value, float after, float weight)
{
    return value + weight * ((before - value) + (after - value));
}

FM_TERRAIN_KERNEL void blur(float *restrict out, const float *before, const float *in, const float *after,
                            float weight, int count)
{
    EACH(i, count)
    out[i] = blurred(before[i], in[i], after[i], weight);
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

/* How far a point lies above two neighbours on opposite sides of it, or else zero. */
typedef struct {
    float before, after;
} drops;

FM_TERRAIN_KERNEL drops drops_to(float before, float z, float after, float zero)
{
    return (drops){larger(z - before, zero), larger(z - after, zero)};
}

FM_TERRAIN_KERNEL float total_attraction(drops pair)
{
    return attraction(pair.before) + attraction(pair.after);
}

FM_TERRAIN_KERNEL float greater_drop(drops pair)
{
    return larger(pair.before, pair.after);
}

FM_TERRAIN_KERNEL void incise_row(fm_terrain_flow_row row, fm_terrain_nearness near, bool drains, int count)
{
    const float *above = row.z.above, *z = row.z.here, *below = row.z.below;
    float most = 0.5f / larger(row.nearness.across, row.nearness.down);
    /* A comparison with the constant 0 would make GCC branch, and not vectorize. */
    float zero = 0 * near.diagonal;
    FM_TERRAIN_INDEPENDENT
    EACH(i, count)
    {
        drops across = drops_to(z[i - 1], z[i], z[i + 1], zero),
              down = drops_to(above[i], z[i], below[i], zero);
        drops falling = drops_to(above[i - 1], z[i], below[i + 1], zero);
        drops rising = drops_to(above[i + 1], z[i], below[i - 1], zero);
        float total =
            (attraction(near.across) * total_attraction(across) +
             attraction(near.down) * total_attraction(down)) +
            (attraction(near.diagonal) * (total_attraction(falling) + total_attraction(rising)) + TINY);
        float steepest = larger(larger(near.across * greater_drop(across), near.down * greater_drop(down)),
                                near.diagonal * larger(greater_drop(falling), greater_drop(rising)));
        float water = row.water[i], strength = row.strength[i], share = water / total;
        float power = INCISION_RATE * strength * rough_root(smaller(water, LARGEST_STREAM)) /
                      (steepest + strength + TINY);
        row.lowered[i] = z[i] - steepest * smaller(power, most);
        if (drains) {
            row.up->left[i] = share * attraction(falling.before);
            row.up->straight[i] = share * attraction(down.before);
            row.up->right[i] = share * attraction(rising.before);
            row.along->left[i] = share * attraction(across.before);
            row.along->right[i] = share * attraction(across.after);
            row.down->left[i] = share * attraction(rising.after);
            row.down->straight[i] = share * attraction(down.after);
            row.down->right[i] = share * attraction(falling.after);
        }
    }
}

/* The first half of a pass. Each point is lowered by the stream power law, but not as far as the point that
 * it drains to, and shares out its water. The loop is compiled apart for square pixels, which need fewer
 * multiplications. */
FM_TERRAIN_KERNEL void incise(const fm_terrain_flow_row *row, int count)
{
    fm_terrain_nearness near = row->nearness;
    if (!row->up)
        incise_row(*row, near, false, count);
    else if (near.across == 1 && near.down == 1)
        incise_row(*row, (fm_terrain_nearness){1, 1, near.diagonal}, true, count);
    else
        incise_row(*row, near, true, count);
}

/* The second half. Each point takes the rain that falls on it, and the water of its higher neighbours. */
FM_TERRAIN_KERNEL void collect(float *restrict water, const fm_terrain_outflow *above,
                               const fm_terrain_sideflow *along, const fm_terrain_outflow *below,
                               const fm_terrain_nearness *nearness, int count)
{
    const float most = 1000;
    fm_terrain_nearness near = *nearness;
    /* These rows are shifted, so that each point finds at its own index what flows into it. */
    const float *from_left = along->right - 1, *from_right = along->left + 1;
    const float *from_above_left = above->right - 1, *from_above_right = above->left + 1;
    const float *from_below_left = below->right - 1, *from_below_right = below->left + 1;
    EACH(i, count)
    {
        float diagonal =
            (from_above_left[i] + from_below_right[i]) + (from_above_right[i] + from_below_left[i]);
        float total = (attraction(near.across) * (from_left[i] + from_right[i]) +
                       attraction(near.down) * (above->straight[i] + below->straight[i])) +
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

/* The lowest of five points in line. It is NaN only if the middle one is. */
FM_TERRAIN_KERNEL float lowest(float first, float second, float middle, float fourth, float fifth)
{
    return smaller(first, smaller(fifth, smaller(second, smaller(fourth, middle))));
}

FM_TERRAIN_KERNEL void find_lows(fm_terrain_lows *restrict out, const float *z, const float *guide, int count)
{
    FM_TERRAIN_INDEPENDENT
    EACH(i, count)
    {
        out->ground[i] = lowest(z[i - 2], z[i - 1], z[i], z[i + 1], z[i + 2]);
        out->guide[i] = lowest(guide[i - 2], guide[i - 1], guide[i], guide[i + 1], guide[i + 2]);
    }
}

/* The surface that guides the water. `excess` is NaN where the level before had ended. */
FM_TERRAIN_KERNEL void exaggerate(float *restrict guide, const float *z, const float *excess, int count)
{
    EACH(i, count)
    guide[i] = z[i] + or_zero(excess[i]);
}

/* The relief is how far a point stands above the lowest within two points of it; `lows` are those of five
 * rows. The guide is eroded by the greater relief of the two surfaces, and the ground by the lesser. A hollow
 * in only one of them would otherwise get a spike. */
FM_TERRAIN_KERNEL void strengthen(fm_terrain_erodibility *out, const float *z, const float *guide,
                                  const fm_terrain_lows *const *lows, const fm_terrain_blend *amplitudes,
                                  int count)
{
    const fm_terrain_lows *a = lows[0], *b = lows[1], *c = lows[2], *d = lows[3], *e = lows[4];
    fm_terrain_blend row = *amplitudes;
    FM_TERRAIN_INDEPENDENT
    EACH(i, count)
    {
        float relief =
            or_zero(z[i] - lowest(a->ground[i], b->ground[i], c->ground[i], d->ground[i], e->ground[i]));
        float other =
            or_zero(guide[i] - lowest(a->guide[i], b->guide[i], c->guide[i], d->guide[i], e->guide[i]));
        float amplitude = out->amplitude[i] = blended(row, i);
        out->strength[i] = larger(STRENGTH_PER_RELIEF * larger(relief, other), amplitude);
        out->relief[i] = smaller(relief, other);
    }
}

/* Lets the banks of each cut slide in after it, which makes a V of a slot and sharpens the spurs between. */
FM_TERRAIN_KERNEL void widen(float *restrict out, const fm_terrain_rows *change, int count)
{
    const float *above = change->above, *c = change->here, *below = change->below;
    EACH(i, count)
    {
        float beside = smaller(smaller(c[i - 1], c[i + 1]), smaller(above[i], below[i]));
        float diagonal = smaller(smaller(above[i - 1], above[i + 1]), smaller(below[i - 1], below[i + 1]));
        float deepest = smaller(smaller(beside, c[i] + 0.7f * (diagonal - c[i])), c[i]);
        out[i] = c[i] + BANK_SHARE * (deepest - c[i]);
    }
}

/* Turns the guide's cuts, less the mean of three rows of their coarse part, into a change of the ground. That
 * fades on valley floors. A rise fades twice, since it could dam them. Ground of a higher dimension really
 * has pits and bumps there, so it fades less. */
FM_TERRAIN_KERNEL void scale_down(float *change, float *excess, const float *cuts,
                                  const fm_terrain_rows *coarse, const fm_terrain_erodibility *ground,
                                  const fm_terrain_blend *decays, fm_terrain_cutting cutting, int count)
{
    fm_terrain_rows rows = *coarse;
    fm_terrain_blend row = *decays;
    FM_TERRAIN_INDEPENDENT
    EACH(i, count)
    {
        float fine = cuts[i] - blurred(rows.above[i], rows.here[i], rows.below[i], 1 / 3.0f);
        float strength = ground->strength[i], amplitude = ground->amplitude[i], decay = blended(row, i);
        float depth = cutting.gain * amplitude, relief = decay * decay * ground->relief[i];
        float most = LARGEST_CHANGE * strength, cut = larger(smaller(fine, most), -most) / (strength + TINY);
        excess[i] = or_zero(excess[i] + EXAGGERATION * (strength - smaller(depth, strength)) * cut);
        float fade = relief / (relief + cutting.damping * amplitude + TINY), rise = 0.5f * (cut + fabsf(cut));
        change[i] = or_zero(depth * fade * (cut - (1 - fade) * rise));
    }
}

/* Adds the change that turns `z` into the blur of three rows. */
FM_TERRAIN_KERNEL void even_out(float *restrict change, const fm_terrain_rows *softened, const float *z,
                                float weight, int count)
{
    fm_terrain_rows rows = *softened;
    EACH(i, count)
    change[i] += or_zero(blurred(rows.above[i], rows.here[i], rows.below[i], weight) - z[i]);
}

/* Raises each point that lies below all eight neighbours to the lowest of them. */
FM_TERRAIN_KERNEL void fill_pits(float *restrict out, const fm_terrain_rows *heights, int count)
{
    const float *above = heights->above, *z = heights->here, *below = heights->below;
    EACH(i, count)
    {
        float beside = smaller(smaller(z[i - 1], z[i + 1]), smaller(above[i], below[i]));
        float diagonal = smaller(smaller(above[i - 1], above[i + 1]), smaller(below[i - 1], below[i + 1]));
        out[i] = larger(smaller(beside, diagonal), z[i]);
    }
}

FM_TERRAIN_COMPILE(FM_TERRAIN_ERODED_KERNELS, fm_terrain_eroded_kernels, fm_terrain_eroded_kernel_sets);
