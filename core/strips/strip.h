/* Drawing the marks of one course in a strip, which is level or lies along a track.
 *
 * A mark is first laid out in the strip's own frame, where x runs along it and `up` from 0 at its base to 1
 * at its top, and is then bent onto the plane. That is what makes joints end on the lines above and below
 * them, however those vary.
 */
#ifndef FM_STRIPS_STRIP_H
#define FM_STRIPS_STRIP_H

#include "bedding/track.h"
#include "engine/batch.h"
#include "region/region.h"
#include "strips/sequence.h"

/* A smooth distortion of the whole plane, which neighbouring lines share. It never makes two cross. */
typedef struct {
    double amplitude, wavelength;
    uint64_t key;
} fm_waver;

/* No point moves further than so many amplitudes. */
#define FM_WAVER_REACH 2.5

void fm_waver_points(fm_waver waver, fm_point *points, size_t count);

/* What all strips of a pattern have in common. A zeroed one can be freed. */
typedef struct {
    double spacing, jitter, line_width;
    double crest;      /* the height of a ripple */
    double least_room; /* on a track, a course thinner than this part of its own height has no marks */
    fm_waver waver;
    fm_shape pieces, outline; /* working memory */
} fm_strip_style;

void fm_strip_style_free(fm_strip_style *style);

/* The base of a course. */
typedef struct {
    const fm_course *course;
    double level;  /* its y, or on a track the part of the track's height that lies below it */
    double origin; /* the x at which a cycle of marks starts */
    uint64_t key;
} fm_course_base;

typedef struct {
    fm_strip_style *style;
    fm_course_base base, top; /* the top is the base of the next course */
    fm_track track;           /* with no stations, the strip is level */
    double middle;            /* the `up` at which marks stand */
    fm_item item;             /* of each mark */
    bool tells_marks;         /* an item's index is its mark's fm_course_mark, plus the slot for a symbol */
    fm_region *region;
    fm_batch *batch;
} fm_strip;

/* The x at which the cycles of a course start. With `offset`, that is half a cycle on, as bricks are laid. */
double fm_cycle_origin(const fm_strip_style *style, const fm_course *course, bool offset, uint64_t key);

fm_status fm_strip_draw_base(const fm_strip *strip, double west, double east, fm_error *error);

/* Inks all of the strip, as lines that overlap. */
fm_status fm_strip_draw_solid(const fm_strip *strip, double west, double east, fm_error *error);

/* Draws the marks whose slots have their middles from `west` on and before `east`. */
fm_status fm_strip_draw_marks(const fm_strip *strip, double west, double east, fm_error *error);

/* What a random number of a course is for. */
enum {
    FM_COURSE_LEVEL,
    FM_COURSE_SHIFT,
    FM_COURSE_PHASE,
    FM_MARK_POSITION,
    FM_MARK_LENGTH,
    FM_MARK_HEIGHT,
    FM_MARK_ROTATION
};

/* ---- frame.c ---- */

fm_point fm_strip_place(const fm_strip *strip, double x, double up);

/* The same before it wavers. A whole line wavers much sooner than its points do one by one. */
fm_point fm_strip_place_steady(const fm_strip *strip, double x, double up);

/* The direction of the strip's x axis. */
fm_point fm_strip_direction(const fm_strip *strip, double x, double up);

/* How thick the strip is at `x`, or 0 where it is to have no marks. */
double fm_strip_room(const fm_strip *strip, double x);

#endif
