/* Extends the heights a few cells into voids and past the source's edge, one ring of cells at a time, so that
 * interpolation needs no special cases there. The extension is linear, so a plane stays a plane. None of it
 * is ever output. */
#include "terrain/plan.h"

/* The four along the axes come first. */
static const int NEIGHBOURS[8][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, 1}, {1, -1}, {-1, 1}};

/* The one nearer to zero, or zero if their signs differ. */
static double gentler(double a, double b)
{
    return a * b > 0 ? (fabs(a) < fabs(b) ? a : b) : 0;
}

/* The next height on the line through `near` and the cell behind it. Voids often lie beside cliffs and bad
 * samples, so a cautious slope is one that the cell behind those two confirms. */
static double continue_line(const double *near, ptrdiff_t step, bool cautious)
{
    if (!cautious)
        return 2 * *near - near[step];
    return *near + gentler(*near - near[step], near[step] - near[2 * step]);
}

/* The mean of the lines through known cells, else of the nearest known cells, else NaN. */
static double extrapolate(const double *z, ptrdiff_t stride, bool cautious)
{
    double sums[3] = {0};
    int counts[3] = {0};
    for (int i = 0; i < 8; i++) {
        ptrdiff_t step = NEIGHBOURS[i][0] + NEIGHBOURS[i][1] * stride;
        if (isnan(z[step]))
            continue;
        int rank = !isnan(z[2 * step]) && !(cautious && isnan(z[3 * step])) ? 0 : i < 4 ? 1 : 2;
        sums[rank] += rank ? z[step] : continue_line(z + step, step, cautious);
        counts[rank]++;
    }
    for (int rank = 0; rank < 3; rank++)
        if (counts[rank])
            return sums[rank] / counts[rank];
    return NAN;
}

static bool lies_in_source(const fm_terrain_plan *plan, int x, int y)
{
    return y >= 0 && y < plan->source.height && (plan->ground_x.period || (x >= 0 && x < plan->source.width));
}

const double *fm_terrain_fill_voids(const fm_terrain_plan *plan, fm_terrain_void_fill fill, int rings)
{
    const double *known = fill.heights;
    for (int ring = 1; ring <= rings; ring++) {
        double *filled = fill.scratch[ring % 2];
        int margin =
            fill.all_cautious ? 3 * ring : 2 * ring + 1; /* cells nearer the window's edge lack neighbours */
        for (int y = margin; y < fill.window.height - margin; y++) {
            for (int x = margin; x < fill.window.width - margin; x++) {
                ptrdiff_t at = y * fill.stride + x;
                filled[at] = known[at];
                if (isnan(known[at]))
                    filled[at] =
                        extrapolate(known + at, fill.stride,
                                    fill.all_cautious || (ring == 1 && lies_in_source(plan, fill.window.x + x,
                                                                                      fill.window.y + y)));
            }
        }
        known = filled;
    }
    return known;
}
