/* Where the source and the output lie on the ground. */
#include "terrain/plan.h"

#include "terrain/options.h"

#include <limits.h>

enum { LARGEST_FACTOR = 1024, NARROWEST_GLOBE = 16 };

static const double EARTH_RADIUS = 6371008.8, FULL_CIRCLE = 6.283185307179586;

/* A resampled grid is drawn from a lattice at least this much finer. With less, pixels that fall on lattice
 * points would be rougher than those that fall between them, which shows as stripes. */
static const double OVERSAMPLING = 1.3;

/* `start` is the distance in cells from the ground's origin to the source's first corner. Grids mostly
 * start on a whole or half cell, so the rounding is done well away from both. */
static fm_terrain_ground_axis ground_axis(double start, double direction)
{
    int sign = direction < 0 ? -1 : 1;
    double first = floor(sign * (start + 0.5) + 0.2371);
    return (fm_terrain_ground_axis){fabs(first) < 1e15 ? sign * (int64_t)first : 0, sign, 0};
}

/* The cells in 360 degrees if the source spans them, else 0. Some global grids repeat their first column. */
static int cells_around_globe(const fm_terrain_source *source)
{
    const double *t = source->transform;
    if (!source->geographic || t[2] != 0 || t[4] != 0)
        return 0;
    double cells = FULL_CIRCLE / fabs(t[1] * source->unit), whole = round(cells);
    return fabs(cells - whole) < 0.1 && whole >= NARROWEST_GLOBE && whole <= source->width ? (int)whole : 0;
}

void fm_terrain_tie_to_ground(fm_terrain_plan *plan)
{
    const double *t = plan->source.transform;
    double determinant = t[1] * t[5] - t[2] * t[4];
    plan->ground_x = ground_axis((t[0] * t[5] - t[3] * t[2]) / determinant, t[1]);
    plan->ground_y = ground_axis((t[3] * t[1] - t[0] * t[4]) / determinant, t[5]);
    plan->ground_x.period = cells_around_globe(&plan->source);
}

fm_point fm_terrain_cell_size(const fm_terrain_source *source, double row)
{
    const double *t = source->transform;
    double north = source->unit, east = source->unit;
    if (source->geographic) {
        north *= EARTH_RADIUS;
        east = north * cos((t[3] + t[5] * (row + 0.5)) * source->unit);
    }
    return (fm_point){fabs(east) * hypot(t[1], t[2]), north * hypot(t[4], t[5])};
}

/* Sets `size` to the width and height in pixels that RESOLUTION asks for, at the source's middle. */
static fm_status size_at_resolution(const fm_value *value, const fm_terrain_source *source, fm_point *size,
                                    fm_error *error)
{
    if (value->terms[0].on_map)
        return FM_FAIL(error, FM_BAD_OPTION, "RESOLUTION=%s: give a length on the ground, such as 10m",
                       value->text);
    double metres = value->terms[0].number * value->terms[0].unit;
    fm_point cell = fm_terrain_cell_size(source, (source->height - 1) / 2.0);
    *size = (fm_point){round(source->width * cell.x / metres), round(source->height * cell.y / metres)};
    if (!(size->x >= source->width && size->y >= source->height))
        return FM_FAIL(error, FM_BAD_OPTION,
                       "RESOLUTION=%s is coarser than the source, whose cells are %s by %s m%s", value->text,
                       fm_number_rounded(cell.x, 4).text, fm_number_rounded(cell.y, 4).text,
                       cell.x < 0.01 ? ". If they are in degrees, give the source a CRS" : "");
    return FM_OK;
}

static fm_status size_as_given(const fm_value *value, const fm_terrain_source *source, fm_point *size,
                               fm_error *error)
{
    if (value->count != 2)
        return FM_FAIL(error, FM_BAD_OPTION, "OUTSIZE=%s: give the width and the height, such as 4033,4033",
                       value->text);
    *size = (fm_point){value->terms[0].number, value->terms[1].number};
    if (size->x < source->width || size->y < source->height)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "OUTSIZE=%s is smaller than the source, which has %d by %d cells", value->text,
                       source->width, source->height);
    return FM_OK;
}

static fm_status size_at_factor(int factor, const fm_terrain_source *source, fm_point *size, fm_error *error)
{
    if (factor & (factor - 1))
        return FM_FAIL(
            error, FM_BAD_OPTION,
            "FACTOR=%d: must be a power of two from 2 to 1024. RESOLUTION and OUTSIZE give other grids",
            factor);
    *size = (fm_point){(double)source->width * factor, (double)source->height * factor};
    return FM_OK;
}

/* Sets `chosen` to whichever of FACTOR, RESOLUTION and OUTSIZE is in force, and `size` to what it asks for.
 */
static fm_status choose_size(const fm_options *options, const fm_terrain_source *source,
                             const fm_option **chosen, fm_point *size, fm_error *error)
{
    bool resolution = fm_options_given(options, FM_OPT_RESOLUTION),
         outsize = fm_options_given(options, FM_OPT_OUTSIZE);
    /* Forms pass FACTOR at its default whatever else the user fills in. */
    bool factor = fm_options_number(options, FM_OPT_FACTOR, 0) !=
                  fm_options_underlying(options, FM_OPT_FACTOR)->terms[0].number;
    if (resolution + outsize + factor > 1)
        return FM_FAIL(error, FM_BAD_OPTION, "give only one of FACTOR, RESOLUTION and OUTSIZE");
    *chosen = resolution ? FM_OPT_RESOLUTION : outsize ? FM_OPT_OUTSIZE : FM_OPT_FACTOR;
    const fm_value *value = fm_options_value(options, *chosen);
    return resolution ? size_at_resolution(value, source, size, error)
           : outsize  ? size_as_given(value, source, size, error)
                      : size_at_factor((int)value->terms[0].number, source, size, error);
}

static int power_of_two_from(double least)
{
    int power = 2;
    while (power < least)
        power *= 2;
    return power;
}

fm_status fm_terrain_choose_grid(const fm_options *options, const fm_terrain_plan *plan,
                                 fm_terrain_lattice *lattice, fm_terrain_info *info, fm_error *error)
{
    const fm_terrain_source *source = &plan->source;
    const fm_option *chosen;
    fm_point size;
    FM_TRY(choose_size(options, source, &chosen, &size, error));
    const char *name = chosen->name, *text = fm_options_value(options, chosen)->text;
    double across = size.x / source->width, down = size.y / source->height;
    if (fmax(across, down) > LARGEST_FACTOR)
        return FM_FAIL(error, FM_TOO_LARGE, "%s=%s is more than %d times as dense as the source", name, text,
                       LARGEST_FACTOR);
    int factor = power_of_two_from(across);
    bool on_lattice = factor == across && factor == down;
    bool keeps_extent = chosen != FM_OPT_FACTOR ||
                        fm_span_is(fm_span_of(fm_options_value(options, FM_OPT_ALIGN)->text), "extent");
    if (!on_lattice)
        factor = power_of_two_from(OVERSAMPLING * fmax(across, down));
    if (source->width > INT_MAX / factor || source->height > INT_MAX / factor)
        return FM_FAIL(error, FM_TOO_LARGE,
                       "%s=%s is too large for a source of %d by %d cells: a side can have %d pixels at most",
                       name, text, source->width, source->height, INT_MAX);
    *lattice = (fm_terrain_lattice){factor, on_lattice && keeps_extent, plan->part};
    info->width = (int)size.x;
    info->height = (int)size.y;
    info->left = info->top = keeps_extent ? 0 : -0.5 / factor;
    info->pixel_width = source->width / size.x;
    info->pixel_height = source->height / size.y;
    return FM_OK;
}
