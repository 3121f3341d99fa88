/* The entries of SYMBOLS, each with its symbol. */
#ifndef FM_SYMBOLS_PALETTE_H
#define FM_SYMBOLS_PALETTE_H

#include "engine/generator.h"

/* A zeroed one is empty. */
typedef struct {
    size_t count;
    fm_class_spec specs[FM_MAX_CLASSES];
    const fm_symbol *symbols[FM_MAX_CLASSES];
    char *field_text; /* with SYMBOLS=@field, the value that the entries were read from */
} fm_palette;

/* Loads the symbols that SYMBOLS names, and says what GEOMETRY makes of them. Lines are widened to thin
 * polygons if `solid` is set, if another symbol is a polygon, or if SYMBOLS comes from a field. `usual`,
 * unless it is NULL, takes the place of the default of SYMBOLS. */
fm_status fm_palette_load(fm_palette *palette, fm_context *context, const char *usual, bool solid,
                          fm_output *output, fm_error *error);
void fm_palette_free(fm_palette *palette);

/* Follows SYMBOLS=@field to the current feature. A value that names no symbols leaves the palette empty. */
fm_status fm_palette_update(fm_palette *palette, fm_context *context, fm_error *error);

/* The current feature's shares, which sum to 1. False if all are zero. */
bool fm_palette_shares(const fm_palette *palette, fm_context *context, double *shares);

#endif
