/* Symbols: the shapes of data/symbols.csv, which is compiled in, and the user's own. */
#ifndef FM_SYMBOLS_SYMBOL_H
#define FM_SYMBOLS_SYMBOL_H

#include "pattern/generator.h"

/* Round symbols stray no more than this from a circle, in mm on the map. */
#define FM_ROUNDNESS_MM 0.005

/* A shape scaled and moved so that its enclosing circle has diameter 1 and its centre at the origin. */
typedef struct fm_symbol {
    char *name;
    fm_shape shape; /* empty for a true circle */
    fm_shape hull;  /* one path, counter-clockwise */
    double area;
    double inner; /* the least reach of the hull in any direction */
    bool filled;
    int marker; /* see fm_pattern_marker */
} fm_symbol;

/* The entries of SYMBOLS, each with its symbol. A zeroed one is empty. */
typedef struct {
    size_t count;
    fm_class_spec specs[FM_MAX_CLASSES];
    fm_symbol symbols[FM_MAX_CLASSES];
} fm_palette;

/* Loads the symbols that SYMBOLS names, and says what GEOMETRY makes of them. Lines are widened to thin
 * polygons if `solid` is set or another symbol is a polygon. */
fm_status fm_palette_load(fm_palette *palette, fm_context *context, bool solid, fm_output *output,
                          fm_error *error);
void fm_palette_free(fm_palette *palette);

/* The current feature's shares, which sum to 1. False if all are zero. */
bool fm_palette_shares(const fm_palette *palette, fm_context *context, double *shares);

/* The name of the index-th built-in symbol. False past the last. */
bool fm_symbol_name_at(size_t index, fm_span *name);

static inline bool fm_symbol_is_round(const fm_symbol *symbol)
{
    return !symbol->shape.paths.count;
}

/* How far the symbol reaches along the unit vector `direction`. */
double fm_symbol_reach(const fm_symbol *symbol, fm_point direction);

/* Appends the symbol's outline. A circle strays at most `tolerance` from round. */
fm_status fm_symbol_draw(const fm_symbol *symbol, fm_point centre, double size, double degrees,
                         double tolerance, fm_shape *shape, fm_error *error);

#endif
