/* Symbols: the shapes of data/symbols.csv, which is compiled in, and the user's own. */
#ifndef FM_SYMBOLS_SYMBOL_H
#define FM_SYMBOLS_SYMBOL_H

#include "fractmap_marks.h"
#include "geometry/geos.h"

/* Round symbols stray no more than this from a circle, in mm on the map. */
#define FM_ROUNDNESS_MM 0.005

/* A shape scaled and moved so that its enclosing circle has diameter 1 and its centre at the origin. */
typedef struct fm_symbol {
    fm_symbol_info info;
    char *name;
    fm_shape shape; /* empty for a true circle */
    fm_shape hull;  /* one path, counter-clockwise */
    double area;
    double inner; /* the least reach of the hull in any direction */
    bool widened; /* its lines were made thin polygons, because other symbols are polygons */
} fm_symbol;

/* The symbols that have been asked for. Set the first two members, and zero the rest. */
typedef struct {
    const fm_options *options; /* with the user's own symbols */
    fm_geos *geos;
    FM_ARRAY(fm_symbol *) loaded;
} fm_symbol_library;

/* The symbol of that name, which lasts as long as the library. One of lines only stays lines unless `solid`.
 */
fm_status fm_symbol_find(fm_symbol_library *library, fm_span name, bool solid, const fm_symbol **symbol,
                         fm_error *error);
void fm_symbol_library_free(fm_symbol_library *library);

static inline bool fm_symbol_is_round(const fm_symbol *symbol)
{
    return !symbol->shape.paths.count;
}

/* How far the symbol reaches along the unit vector `direction`. */
double fm_symbol_reach(const fm_symbol *symbol, fm_point direction);

/* Appends the symbol's outline. A circle strays at most `tolerance` from round. */
fm_status fm_symbol_draw(const fm_symbol *symbol, fm_point centre, double size, double degrees,
                         double tolerance, fm_shape *shape, fm_error *error);

/* Makes `shape` a convex polygon or a line that holds the symbol. */
fm_status fm_symbol_draw_hull(const fm_symbol *symbol, fm_point centre, double size, double degrees,
                              fm_shape *shape, fm_error *error);

#endif
