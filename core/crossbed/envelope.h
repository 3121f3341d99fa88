/* The erosion surface: the lower envelope of all younger laminae, as a function of x.
 *
 * Algorithm 4 of Chen et al. (2017) subtracts each new disc from every older area. Here the laminae come
 * youngest first instead, and each shows only where it lies below the surface, which it then lowers. The
 * result is the same, and no area is ever revisited.
 */
#ifndef FM_CROSSBED_ENVELOPE_H
#define FM_CROSSBED_ENVELOPE_H

#include "geometry/shape.h"

/* Vertices with rising x. */
typedef FM_ARRAY(fm_point) fm_curve;

typedef struct {
    fm_curve surface, next; /* after a cut that shows anything, `next` is the surface before it */
    fm_shape shown;         /* after fm_envelope_cut: the stretches of the arc, or the areas above them */
} fm_envelope;

/* The lower half of a circle. */
typedef struct {
    fm_point centre;
    double radius;
} fm_bowl;

void fm_envelope_free(fm_envelope *envelope);

/* A level surface along the top of `box`. */
fm_status fm_envelope_begin(fm_envelope *envelope, fm_box box, fm_error *error);

/* Replaces `arc` by the part of the bowl that can lie in `box`. Chords stray at most `tolerance`, and their
 * ends do not depend on the box. A bowl whose rim is below the top of the box gets upright walls. */
fm_status fm_bowl_trace(fm_bowl bowl, fm_box box, double tolerance, fm_curve *arc, fm_error *error);

typedef enum { FM_CUT_ONLY, FM_CUT_ARCS, FM_CUT_LAMINAE } fm_cut_result;

/* Lowers the surface to `arc`, whose ends lie above it or beyond its sides. */
fm_status fm_envelope_cut(fm_envelope *envelope, const fm_curve *arc, fm_cut_result wanted, fm_error *error);

#endif
