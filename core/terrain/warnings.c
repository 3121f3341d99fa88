/* Warnings about sources that give a result which looks right and is not. */
#include "terrain/plan.h"

#include "base/text.h"

static void warn(const fm_terrain_plan *plan, const fm_error *text)
{
    if (plan->source.warn)
        plan->source.warn(plan->source.user, text->message);
}

/* ---- Voids that are not declared ---- */

/* The values that DEMs use for voids. None is nearer to zero than this. */
static const double SMALLEST_FILL_VALUE = 999;
static const double FILL_VALUES[] = {-999,    -9999,    -32767,      -32768,        -99999,
                                     -999999, -9999999, -2147483647, -2147483648.0, 9999,
                                     32767,   65535,    99999,       2147483647,    4294967295.0};

/* Some of these are also real heights or depths. A real one has neighbours of much the same height. */
static bool is_fill_value(double z, double neighbour)
{
    if (!(fabs(z) >= SMALLEST_FILL_VALUE && fabs(z - neighbour) > 0.5 * fabs(z)))
        return false;
    for (size_t i = 0; i < FM_COUNT_OF(FILL_VALUES); i++)
        if (z == FILL_VALUES[i])
            return true;
    return false;
}

/* The first such value, or NaN. */
static double find_fill_value(const double *heights, int columns, int rows)
{
    for (ptrdiff_t y = 0; y < rows; y++) {
        for (ptrdiff_t x = 0; x < columns; x++) {
            const double *z = heights + y * columns + x, *left = x ? z - 1 : z, *above = y ? z - columns : z;
            if (fabs(*z - *left) < SMALLEST_FILL_VALUE / 2 && fabs(*z - *above) < SMALLEST_FILL_VALUE / 2)
                continue;
            const double pairs[4][2] = {{*z, *left}, {*z, *above}, {*left, *z}, {*above, *z}};
            for (int i = 0; i < 4; i++)
                if (is_fill_value(pairs[i][0], pairs[i][1]))
                    return pairs[i][0];
        }
    }
    return NAN;
}

/* ---- A source that was enlarged by nearest neighbour ---- */

static bool lines_match(const double *a, const double *b, ptrdiff_t step, int length)
{
    for (ptrdiff_t i = 0; i < length; i++)
        if (islessgreater(a[i * step], b[i * step]))
            return false;
    return true;
}

/* Whether many rows or columns repeat the one before. Lines of level ground prove nothing, so only those
 * that change often along their length count. */
static bool lines_repeat(const double *heights, ptrdiff_t line_step, int lines, ptrdiff_t step, int length)
{
    enum { FEWEST_LINES = 6, FEWEST_CHANGES = 6 };
    int repeated = 0, fresh = 0;
    for (const double *line = heights + line_step; --lines > 0; line += line_step) {
        int changes = 0;
        for (ptrdiff_t i = 1; i < length && changes < FEWEST_CHANGES; i++)
            changes += islessgreater(line[i * step], line[(i - 1) * step]);
        if (changes == FEWEST_CHANGES)
            ++*(lines_match(line, line - line_step, step, length) ? &repeated : &fresh);
    }
    return repeated >= FEWEST_LINES && fresh >= FEWEST_LINES && 5 * repeated >= fresh;
}

void fm_terrain_inspect(fm_terrain_reader *reader, const double *heights, int columns, int rows)
{
    fm_error text;
    double fill_value = reader->warned_of_fill_value ? NAN : find_fill_value(heights, columns, rows);
    if (!isnan(fill_value)) {
        reader->warned_of_fill_value = true;
        fm_error_print(&text,
                       "the source has cells of %s, which look like voids but are taken for heights. If they "
                       "are voids, give NODATA=%s",
                       fm_number_text(fill_value).text, fm_number_text(fill_value).text);
        warn(reader->plan, &text);
    }
    if (!reader->warned_of_repeats && lines_repeat(heights, columns, rows, 1, columns) &&
        lines_repeat(heights, 1, columns, columns, rows)) {
        reader->warned_of_repeats = true;
        warn(reader->plan,
             &(fm_error){"the source's rows and columns repeat, as if it had been enlarged by nearest "
                         "neighbour, so it keeps its blocks and gets little detail. Densify the original, or "
                         "shrink this one back to its true cell size first"});
    }
}

/* ---- The poles and the antimeridian ---- */

void fm_terrain_check_extent(const fm_terrain_plan *plan, const fm_terrain_info *info)
{
    const double *t = plan->source.transform, pole = 1.5707963267948966 / plan->source.unit;
    if (!plan->source.geographic || info->top == 0)
        return;
    double slack = fabs(info->top * t[5]) / 2;
    bool past_pole = fabs(t[3]) < pole + slack && fabs(t[3] + info->top * t[5]) > pole + slack;
    bool past_antimeridian = fabs(t[0]) < 2 * pole + slack && plan->ground_x.period == plan->source.width;
    if (past_pole || past_antimeridian)
        warn(plan,
             &(fm_error){"the output lies half a pixel off the source, so it reaches past a pole or the "
                         "edge of the globe. ALIGN=extent keeps the source's extent"});
}
