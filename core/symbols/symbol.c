#include "symbols/symbol.h"

enum { FEWEST_SIDES = 24, MOST_SIDES = 720 };

double fm_symbol_reach(const fm_symbol *symbol, fm_point direction)
{
    if (fm_symbol_is_round(symbol))
        return 0.5;
    double reach = 0;
    for (size_t i = 0; i < symbol->hull.points.count; i++)
        reach = fm_max(reach, fm_dot(symbol->hull.points.items[i], direction));
    return reach;
}

static fm_status draw_circle(fm_point centre, double radius, double tolerance, fm_shape *shape,
                             fm_error *error)
{
    int sides = 4 * (int)ceil(fm_clamp(FM_PI * sqrt(radius / (2 * tolerance)), FEWEST_SIDES, MOST_SIDES) / 4);
    fm_point spoke = {radius, 0}, rotation = fm_direction(360.0 / sides);
    for (int i = 0; i < sides; i++, spoke = fm_rotate(spoke, rotation))
        FM_TRY(fm_shape_add(shape, fm_step(centre, spoke, 1), error));
    return fm_shape_end_path(shape, false, error);
}

static fm_status draw_copy(const fm_shape *unit, fm_point centre, double size, double degrees,
                           fm_shape *shape, fm_error *error)
{
    size_t first = shape->points.count;
    FM_TRY(fm_shape_append(shape, fm_shape_view(unit), error));
    fm_point rotation = fm_direction(degrees);
    for (size_t i = first; i < shape->points.count; i++)
        shape->points.items[i] = fm_step(centre, fm_rotate(shape->points.items[i], rotation), size);
    return FM_OK;
}

fm_status fm_symbol_draw(const fm_symbol *symbol, fm_point centre, double size, double degrees,
                         double tolerance, fm_shape *shape, fm_error *error)
{
    return fm_symbol_is_round(symbol) ? draw_circle(centre, size / 2, tolerance, shape, error)
                                      : draw_copy(&symbol->shape, centre, size, degrees, shape, error);
}

fm_status fm_symbol_draw_hull(const fm_symbol *symbol, fm_point centre, double size, double degrees,
                              fm_shape *shape, fm_error *error)
{
    bool round = fm_symbol_is_round(symbol);
    fm_shape_reset(shape, round || symbol->inner > 0 ? FM_POLYGONS : FM_LINES);
    return round ? draw_circle(centre, size / 2 / cos(FM_PI / FEWEST_SIDES), INFINITY, shape, error)
                 : draw_copy(&symbol->hull, centre, size, degrees, shape, error);
}
