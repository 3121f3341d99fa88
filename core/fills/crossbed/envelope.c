#include "fills/crossbed/envelope.h"

#include <string.h>

/* Radians: no chord of an arc is longer than this, however small the arc. */
static const double COARSEST_STEP = 0.2;

/* Walls lean out to this many radii, so that the surface stays a function of x. */
static const double WALL = 1 + 1e-6;

void fm_envelope_free(fm_envelope *envelope)
{
    free(envelope->surface.items);
    free(envelope->next.items);
    free(envelope->arc.items);
    fm_shape_free(&envelope->shown);
}

fm_status fm_envelope_begin(fm_envelope *envelope, fm_box box, double tolerance, fm_error *error)
{
    envelope->ceiling = box.y1;
    envelope->tolerance = tolerance;
    envelope->surface.count = 0;
    FM_TRY(FM_PUSH(envelope->surface, error, fm_xy(box.x0, box.y1)));
    return FM_PUSH(envelope->surface, error, fm_xy(box.x1, box.y1));
}

/* The squared distance from the circle's centre, or from the line straight up from it. */
static double depth2(fm_circle circle, double across, double y)
{
    double below = fm_max(circle.centre.y - y, 0);
    return across * across + below * below;
}

/* Whether the segment that ends at `end` may enter the circle. */
static bool may_enter(fm_circle circle, const fm_point *end)
{
    double across = fm_max(fm_max(end[-1].x - circle.centre.x, circle.centre.x - end->x), 0);
    return depth2(circle, across, fm_max(end[-1].y, end->y)) < circle.radius * circle.radius;
}

enum { STRIDE = 8 };

/* The same for that many segments at once, by their common box. */
static bool may_enter_any(fm_circle circle, const fm_point *end)
{
    fm_point across[] = {end[-1], end[STRIDE - 1]};
    for (int i = 0; i < STRIDE - 1; i++)
        across[i % 2].y = fm_max(across[i % 2].y, end[i].y);
    return may_enter(circle, across + 1);
}

const fm_point *fm_curve_vertex_from(const fm_curve *curve, double x)
{
    const fm_point *first = curve->items + 1;
    for (size_t count = curve->count - 1; count > 1; count -= count / 2)
        first += (first[count / 2 - 1].x < x) * (count / 2);
    return first;
}

/* The ends of the first and the last segment that may enter the circle. */
static bool find_entering(const fm_curve *surface, fm_circle circle, const fm_point **first,
                          const fm_point **last)
{
    const fm_point *west = fm_curve_vertex_from(surface, circle.centre.x - circle.radius),
                   *east = fm_curve_vertex_from(surface, circle.centre.x + circle.radius);
    while (east - west >= STRIDE && !may_enter_any(circle, west))
        west += STRIDE;
    while (east - west >= STRIDE && !may_enter_any(circle, east - STRIDE + 1))
        east -= STRIDE;
    while (west <= east && !may_enter(circle, west))
        west++;
    while (east > west && !may_enter(circle, east))
        east--;
    *first = west;
    *last = east;
    return west <= east;
}

/* Replaces `envelope->arc` by the chords of the circle that can lie under the ceiling from `west` to `east`.
 */
static fm_status trace(fm_envelope *envelope, fm_circle circle, double west, double east, fm_error *error)
{
    fm_curve *arc = &envelope->arc;
    double half = sqrt(fm_max(circle.radius * circle.radius - depth2(circle, 0, envelope->ceiling), 0));
    west = fm_clamp(west - circle.centre.x, -half, half);
    east = fm_clamp(east - circle.centre.x, -half, half);
    /* Angles count from the bottom, in steps that divide a right angle. */
    double steps = ceil(FM_PI / 2 / fm_min(sqrt(8 * envelope->tolerance / circle.radius), COARSEST_STEP)),
           step = FM_PI / 2 / steps;
    double first = fm_max(floor(asin(fm_max(west / circle.radius, -1)) / step - 1e-6), -steps);
    double last = fm_min(ceil(asin(fm_min(east / circle.radius, 1)) / step + 1e-6), steps);
    FM_TRY(FM_RESERVE(*arc, (size_t)(last - first) + 3, error));
    bool walled = envelope->ceiling > circle.centre.y;
    fm_point *vertex = arc->items, rotation = {cos(step), sin(step)},
             spoke = {circle.radius * sin(first * step), -circle.radius * cos(first * step)};
    if (walled && first == -steps)
        *vertex++ = fm_xy(circle.centre.x - WALL * circle.radius, envelope->ceiling);
    for (int i = (int)first; i <= (int)last; i++, spoke = fm_rotate(spoke, rotation))
        *vertex++ = fm_step(circle.centre, spoke, 1);
    if (walled && last == steps)
        *vertex++ = fm_xy(circle.centre.x + WALL * circle.radius, envelope->ceiling);
    arc->count = (size_t)(vertex - arc->items);
    return FM_OK;
}

/* The height at `x` of the segment that ends at `end`. */
static double height_before(const fm_point *end, double x)
{
    return x >= end->x ? end->y : end[-1].y + (x - end[-1].x) * (end->y - end[-1].y) / (end->x - end[-1].x);
}

typedef struct {
    fm_envelope *envelope;
    fm_cut_result wanted;
    fm_circle circle;
    double deep2;              /* a point with a lesser depth2 is above all the chords */
    size_t first_new;          /* in `next`: where the current stretch began */
    const fm_point *first_old; /* the first vertex of the old surface after that */
    fm_point top;              /* the old surface there */
} cutter;

static void keep(fm_curve *curve, fm_point point)
{
    if (!curve->count || point.x > curve->items[curve->count - 1].x)
        curve->items[curve->count++] = point;
}

static void begin_stretch(cutter *cut, fm_point at, fm_point top, const fm_point *old)
{
    keep(&cut->envelope->next, at);
    cut->first_new = cut->envelope->next.count - 1;
    cut->first_old = old;
    cut->top = top;
}

/* The stretch of arc is the tail of the new surface. `old` is the first old vertex at or after its end. */
static fm_status end_stretch(cutter *cut, fm_point at, fm_point top, const fm_point *old, fm_error *error)
{
    fm_curve *next = &cut->envelope->next;
    fm_shape *shown = &cut->envelope->shown;
    keep(next, at);
    if (cut->wanted == FM_CUT_ONLY)
        return FM_OK;
    FM_TRY(FM_RESERVE(shown->points, shown->points.count + next->count - cut->first_new, error));
    for (size_t i = cut->first_new; i < next->count; i++)
        shown->points.items[shown->points.count++] = next->items[i];
    if (cut->wanted == FM_CUT_LAMINAE) {
        if (top.y > at.y)
            FM_TRY(fm_shape_add(shown, top, error));
        while (old-- > cut->first_old)
            FM_TRY(fm_shape_add(shown, *old, error));
        if (cut->top.y > next->items[cut->first_new].y)
            FM_TRY(fm_shape_add(shown, cut->top, error));
    }
    return fm_shape_end_path(shown, false, error);
}

/* Sweeps the vertices of both curves from `x` to `end`. `old` and `arc` are the first of each beyond `x`. */
static fm_status sweep(cutter *cut, const fm_point *old, const fm_point *arc, double x, double end,
                       fm_error *error)
{
    fm_curve *next = &cut->envelope->next;
    fm_point top = {x, height_before(old, x)}, bottom = {x, height_before(arc, x)};
    if (bottom.y < top.y)
        begin_stretch(cut, bottom, top, old);
    else if (old[-1].x == x)
        keep(next, old[-1]);
    while (x < end) {
        /* The circle is convex, so a surface that is above the arc stays so as long as its vertices are. */
        const fm_point *skipped = old;
        while (bottom.y < top.y && old->x < end &&
               depth2(cut->circle, old->x - cut->circle.centre.x, old->y) < cut->deep2)
            old++;
        if (old != skipped) {
            top = old[-1];
            while (arc->x <= top.x)
                next->items[next->count++] = *arc++;
            bottom = fm_xy(top.x, height_before(arc, top.x));
        }
        fm_point top_before = top, bottom_before = bottom;
        x = fm_min(old->x, arc->x);
        top = fm_xy(x, height_before(old, x));
        bottom = fm_xy(x, height_before(arc, x));
        double before = top_before.y - bottom_before.y, now = top.y - bottom.y;
        if ((before > 0) != (now > 0)) {
            fm_point crossing = fm_between(top_before, top, before / (before - now));
            if (now > 0)
                begin_stretch(cut, crossing, crossing, old);
            else
                FM_TRY(end_stretch(cut, crossing, crossing, old, error));
        }
        if (x == (now > 0 ? arc : old)->x)
            keep(next, now > 0 ? bottom : top);
        old += x == old->x && x < end;
        arc += x == arc->x && x < end;
    }
    return bottom.y < top.y ? end_stretch(cut, bottom, top, old, error) : FM_OK;
}

static void keep_all(fm_curve *curve, const fm_point *first, const fm_point *end)
{
    memcpy(curve->items + curve->count, first, (size_t)(end - first) * sizeof *first);
    curve->count += (size_t)(end - first);
}

fm_status fm_envelope_cut(fm_envelope *envelope, fm_circle circle, fm_cut_result wanted, fm_error *error)
{
    fm_shape_reset(&envelope->shown, wanted == FM_CUT_LAMINAE ? FM_POLYGONS : FM_LINES);
    const fm_point *first = envelope->surface.items, *beyond = first + envelope->surface.count, *old, *last;
    if (!find_entering(&envelope->surface, circle, &old, &last))
        return FM_OK;
    FM_TRY(trace(envelope, circle, old[-1].x, last->x, error));
    const fm_point *vertex = envelope->arc.items;
    double start = fm_max(old[-1].x, vertex->x), end = fm_min(last->x, vertex[envelope->arc.count - 1].x);
    if (start >= end)
        return FM_OK;
    while (old->x <= start)
        old++;
    while (vertex->x <= start)
        vertex++;
    fm_curve *next = &envelope->next;
    FM_TRY(FM_RESERVE(*next, 2 * (envelope->surface.count + envelope->arc.count), error));
    next->count = 0;
    keep_all(next, first, old - (old[-1].x == start));
    double deep = fm_max(circle.radius - 1.01 * envelope->tolerance, 0);
    cutter cut = {.envelope = envelope, .wanted = wanted, .circle = circle, .deep2 = deep * deep};
    FM_TRY(sweep(&cut, old, vertex, start, end, error));
    while (last->x > end)
        last--;
    keep_all(next, last + 1, beyond);
    fm_curve lowered = *next;
    *next = envelope->surface;
    envelope->surface = lowered;
    return FM_OK;
}

fm_box fm_envelope_within(const fm_envelope *envelope, fm_circle circle)
{
    const fm_point *first, *last;
    if (!find_entering(&envelope->surface, circle, &first, &last))
        return fm_box_empty();
    fm_box box = {first[-1].x, circle.centre.y - circle.radius, last->x, first[-1].y};
    for (; first <= last; first++)
        box.y1 = fm_max(box.y1, first->y);
    return box;
}
