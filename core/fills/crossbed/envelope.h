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
    fm_curve arc;
    double ceiling, tolerance;
    fm_shape shown; /* after fm_envelope_cut: the stretches of the arc, or the areas above them */
} fm_envelope;

/* Only the lower half of a circle cuts a lamina. */
typedef struct {
    fm_point centre;
    double radius;
} fm_circle;

void fm_envelope_free(fm_envelope *envelope);

/* A level surface along the top of `box`. Chords will stray at most `tolerance` from their arcs. */
fm_status fm_envelope_begin(fm_envelope *envelope, fm_box box, double tolerance, fm_error *error);

typedef enum { FM_CUT_ONLY, FM_CUT_ARCS, FM_CUT_LAMINAE } fm_cut_result;

/* Lowers the surface to the circle, which has upright walls above its widest points. Its chords depend on
 * nothing but the circle and the tolerance, so all who cut with it agree. */
fm_status fm_envelope_cut(fm_envelope *envelope, fm_circle circle, fm_cut_result wanted, fm_error *error);

/* A box around what a cut with the circle would take away; it may be empty. */
fm_box fm_envelope_within(const fm_envelope *envelope, fm_circle circle);

/* The first vertex after the curve's start that is not west of `x`, or else its last. */
const fm_point *fm_curve_vertex_from(const fm_curve *curve, double x);

#endif
