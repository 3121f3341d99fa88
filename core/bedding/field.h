/* The bedding on a grid that covers the polygon: the normal to it in each cell, and the phase of a wave that
 * runs along that normal. */
#ifndef FM_BEDDING_FIELD_H
#define FM_BEDDING_FIELD_H

#include "bedding/contacts.h"

typedef struct {
    float x, y;
} fm_vector;

typedef struct {
    fm_vector normal; /* a unit vector whose sign means nothing; zero outside the polygon and its rim */
    float phase;      /* in wavelengths, rising along `normal`; a whole number on a crest */
} fm_field_cell;

/* A zeroed one can be freed. */
typedef struct {
    fm_point origin; /* the centre of the first cell */
    double cell;
    int32_t columns, rows;
    fm_field_cell *cells;
    FM_ARRAY(int32_t) active; /* the cells of the polygon and its rim */
    double wavelength;        /* 0 if there is no wave */
    bool complete;            /* every part of the polygon has something that steers it */
} fm_field;

/* Whether the polygon is small enough for a field. */
bool fm_field_fits(const fm_bedding_request *request);

fm_status fm_field_build(fm_field *field, const fm_bedding_request *request, const fm_samples *samples,
                         fm_error *error);
void fm_field_free(fm_field *field);

static inline fm_point fm_field_centre(const fm_field *field, int32_t index)
{
    int32_t row = index / field->columns;
    return fm_step(field->origin, fm_xy(index - row * field->columns, row), field->cell);
}

/* The cell that holds a point, or the nearest one. */
static inline fm_tile fm_field_cell_of(const fm_field *field, fm_point point)
{
    return (fm_tile){
        (int64_t)fm_clamp((point.x - field->origin.x) / field->cell + 0.5, 0, field->columns - 1),
        (int64_t)fm_clamp((point.y - field->origin.y) / field->cell + 0.5, 0, field->rows - 1)};
}

/* The field between the centres of cells. */
typedef struct {
    fm_point normal;
    double offset; /* from the nearest crest along `normal`, in wavelengths */
    double doubt;  /* the mean size of the offsets that the cells give: near 0 only on a clear crest */
} fm_reading;

/* The normal is on the side of `toward`, unless that is zero. False outside the polygon and its rim. */
bool fm_field_read(const fm_field *field, fm_point point, fm_point toward, fm_reading *reading);

#endif
