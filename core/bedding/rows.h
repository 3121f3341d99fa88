/* Tracing the crests of a field's wave as rows, each with its number and the room above it. */
#ifndef FM_BEDDING_ROWS_H
#define FM_BEDDING_ROWS_H

#include "bedding/field.h"

typedef enum {
    FM_CREST,
    FM_BASE_CONTACT, /* the polygon lies above it */
    FM_TOP_CONTACT,
    FM_UNDERSIDE, /* it fills room below another row that no row has above it */
} fm_row_kind;

typedef struct {
    size_t first, count; /* of its stations */
    fm_row_kind kind;
    int64_t number;
    bool is_numbered;
} fm_row;

/* A zeroed one is empty. */
typedef struct {
    FM_ARRAY(fm_station) stations;
    FM_ARRAY(fm_row) list;
} fm_rows;

fm_status fm_rows_trace(fm_rows *rows, const fm_field *field, const fm_bedding_request *request,
                        const fm_samples *samples, fm_error *error);

#endif
