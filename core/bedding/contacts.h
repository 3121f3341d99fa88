/* Finding what steers the bedding: the contacts among a polygon's edges, and the guides that cross it. */
#ifndef FM_BEDDING_CONTACTS_H
#define FM_BEDDING_CONTACTS_H

#include "bedding/bedding.h"

/* Samples and the stations of rows are about so many cells apart. */
#define FM_STEP_CELLS 0.75

/* A point of a contact or a guide. */
typedef struct {
    fm_point at;
    fm_point along; /* a unit vector. A contact has the polygon on its left */
    bool is_contact;
    bool joins_before; /* the sample before it is on the same contact */
} fm_sample;

typedef FM_ARRAY(fm_sample) fm_samples;

fm_status fm_find_steering(const fm_bedding_request *request, fm_samples *samples, fm_error *error);

#endif
