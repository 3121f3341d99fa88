/* An edge is a contact if another polygon lies beyond it and no fault runs along it. That leaves out the
 * frame and the ground surface, which have nothing beyond them.
 *
 * The shape of the outline settles the rest. It is cut at its corners into runs, and a run is a side if it is
 * long and faces another across the polygon. A short run between two sides is the end of the bed. In a
 * polygon with no contacts, the sides take their place.
 */
#include "bedding/contacts.h"

/* In cells: how near a fault counts as along it, and how far beyond an edge a neighbour is looked for. */
static const double FAULT_DISTANCE = 0.5, NEAR_PROBE = 0.02, FAR_PROBE = 0.3;

/* Cosines: of the least turn that makes a corner, of the least that does so if it is sharp, and of the most
 * by which edges that face each other differ. */
static const double CORNER = 0.64, SHARP_CORNER = 0.85, FACING = 0.77;

/* A contact is one line up to a turn with this cosine. */
static const double BLUNT_CORNER = 0.2;

/* A side faces another along this part of its length, and is so many times as long as the bed is thick. A bed
 * that is THIN_BED times as long keeps its contacts although guides cross it. */
static const double FACING_PART = 0.4, SIDE = 1.7, THIN_BED = 6;

/* No ray across the polygon is longer than so many times its mean thickness. */
static const double LONGEST_RAY = 5;

enum { FEWEST_POINTS = 8, SHORTEST_CONTACT = 3, SMOOTHING = 2 };

typedef enum { FREE, SHARED, FAULTED } edge_kind;

typedef struct {
    fm_point at;
    fm_point heading; /* over about half the polygon's thickness */
    edge_kind kind;
    bool starts_run, is_sharp, faces;
} edge_point;

typedef struct {
    size_t first, count;  /* of its points */
    size_t before, after; /* the runs beside it */
    bool closed, hole;
    edge_kind kind;
    double slenderness; /* its length over the bed's thickness; 0 if it faces nothing */
    bool steers;
} run;

/* One shell with its holes. */
typedef struct {
    const fm_bedding_request *request;
    double thickness;
    size_t window; /* half the thickness, in points */
    FM_ARRAY(edge_point) points;
    FM_ARRAY(edge_point) ring; /* the one being sampled */
    FM_ARRAY(run) runs;
    fm_segments chords; /* from each point to the next */
} outline;

static fm_point unit(fm_point vector)
{
    double length = sqrt(fm_dot(vector, vector));
    return length > 0 ? fm_xy(vector.x / length, vector.y / length) : fm_xy(1, 0);
}

static edge_kind kind_at(const fm_bedding_request *request, fm_point at, fm_point outward)
{
    fm_point unused;
    double near = FAULT_DISTANCE * request->cell;
    if (request->faults->list.count && fm_segments_distance(request->faults, at, near, &unused) < near)
        return FAULTED;
    const double probes[] = {NEAR_PROBE, FAR_PROBE};
    for (size_t i = 0; i < FM_COUNT_OF(probes); i++) {
        fm_point beyond = fm_step(at, outward, probes[i] * request->cell);
        if (request->has_neighbour(request->user, beyond) &&
            !fm_segments_enclose(&request->boundary->edges, beyond))
            return SHARED;
    }
    return FREE;
}

/* Puts points at equal distances along a ring, so that the polygon lies on their left. */
static fm_status sample_ring(outline *o, const fm_point *vertices, size_t count, bool hole, fm_error *error)
{
    fm_path path = {(uint32_t)count, false};
    double length = fm_geometry_length((fm_geometry){FM_LINES, vertices, &path, 1});
    double wanted = fm_max(ceil(length / (FM_STEP_CELLS * o->request->cell)), FEWEST_POINTS),
           ahead = length / wanted / 2;
    bool reversed = (fm_ring_area(vertices, count) > 0) == hole;
    o->ring.count = 0;
    for (size_t i = 1; i < count; i++) {
        fm_point a = vertices[reversed ? count - i : i - 1], b = vertices[reversed ? count - 1 - i : i];
        fm_point along = unit(fm_sub(b, a));
        double size = fm_distance(a, b);
        while (ahead < size) {
            fm_point at = fm_step(a, along, ahead);
            FM_TRY(
                FM_PUSH(o->ring, error,
                        (edge_point){.at = at, .kind = kind_at(o->request, at, fm_xy(along.y, -along.x))}));
            ahead += length / wanted;
        }
        ahead -= size;
    }
    return FM_OK;
}

/* The cosine of the ring's turn at a point, seen over `window` points each way. */
static double straightness(const outline *o, size_t i, size_t window)
{
    const edge_point *ring = o->ring.items;
    size_t count = o->ring.count;
    return fm_dot(unit(fm_sub(ring[i].at, ring[(i + count - window) % count].at)),
                  unit(fm_sub(ring[(i + window) % count].at, ring[i].at)));
}

static void mark_runs(outline *o)
{
    size_t count = o->ring.count, window = o->window < count / 4 ? o->window : count / 4;
    for (size_t i = 0; i < count; i++) {
        double here = straightness(o, i, window);
        o->ring.items[i].is_sharp = straightness(o, i, SMOOTHING) < SHARP_CORNER;
        bool corner = here < (o->ring.items[i].is_sharp ? SHARP_CORNER : CORNER);
        for (size_t k = 1; corner && k < window; k++)
            corner = here < straightness(o, (i + k) % count, window) &&
                     here <= straightness(o, (i + count - k) % count, window);
        o->ring.items[i].starts_run =
            corner || o->ring.items[i].kind != o->ring.items[(i + count - 1) % count].kind;
    }
}

/* Moves the sampled ring into `points`, turned so that it begins with a run. */
static fm_status add_runs(outline *o, bool hole, fm_error *error)
{
    size_t count = o->ring.count, start = 0, ring = o->runs.count;
    while (start < count && !o->ring.items[start].starts_run)
        start++;
    for (size_t i = 0; i < count; i++) {
        edge_point point = o->ring.items[(start + i) % count];
        if (!i || point.starts_run)
            FM_TRY(FM_PUSH(o->runs, error,
                           (run){o->points.count, 0, o->runs.count - 1, o->runs.count + 1, start == count,
                                 hole, .kind = point.kind}));
        o->runs.items[o->runs.count - 1].count++;
        FM_TRY(FM_PUSH(o->points, error, point));
        FM_TRY(fm_segments_add(&o->chords, point.at, o->ring.items[(start + i + 1) % count].at, error));
    }
    if (count) {
        o->runs.items[ring].before = o->runs.count - 1;
        o->runs.items[o->runs.count - 1].after = ring;
    }
    return FM_OK;
}

/* The direction of a run at its i-th point, over `window` points each way. A run's first point may lie before
 * its corner, and so does not count. */
static fm_point heading_at(const outline *o, const run *r, size_t i, size_t window)
{
    const edge_point *points = o->points.items + r->first;
    if (r->closed) {
        window = window < r->count / 4 ? window : r->count / 4;
        return unit(
            fm_sub(points[(i + window) % r->count].at, points[(i + r->count - window) % r->count].at));
    }
    size_t least = r->count > 2, from = i > window + least ? i - window : least,
           to = i + window < r->count ? i + window : r->count - 1;
    return unit(fm_sub(points[to].at, points[from].at));
}

/* How far the polygon is across from a point, if the edge over there faces it; else 0. */
static double facing_distance(const outline *o, size_t from)
{
    const edge_point *point = &o->points.items[from], *hit = NULL;
    fm_point inward = {-point->heading.y, point->heading.x};
    double nearest = LONGEST_RAY * o->thickness;
    fm_search search;
    fm_search_begin(&search, &o->chords.tree,
                    fm_box_spanning(point->at, fm_step(point->at, inward, nearest)));
    for (size_t i; fm_search_next(&search, &i);) {
        fm_point a = fm_rotate_back(fm_sub(o->chords.list.items[i].a, point->at), point->heading),
                 b = fm_rotate_back(fm_sub(o->chords.list.items[i].b, point->at), point->heading);
        /* A ray leaves the polygon through an edge that runs against the one it started from. */
        double distance = a.x > 0 && b.x <= 0 ? a.y + (b.y - a.y) * a.x / (a.x - b.x) : 0;
        if (distance > 0 && distance < nearest) {
            nearest = distance;
            hit = &o->points.items[i];
        }
    }
    return hit && hit->kind != FAULTED && fm_dot(hit->heading, point->heading) < -FACING ? nearest : 0;
}

static void measure_run(outline *o, run *r, bool has_holes)
{
    size_t stride = (o->window + 3) / 4, rays = 0, facing = 0;
    double across = 0;
    for (size_t block = 0; block < r->count; block += stride, rays++) {
        size_t end = block + stride < r->count ? block + stride : r->count;
        double distance = facing_distance(o, r->first + (block + end) / 2);
        for (size_t i = block; i < end; i++)
            o->points.items[r->first + i].faces = distance > 0;
        facing += distance > 0;
        across += distance;
    }
    /* A run that goes all round the polygon is both of its sides. */
    double length = (double)r->count * FM_STEP_CELLS * o->request->cell /
                    (r->count == o->points.count && !has_holes ? 2 : 1);
    r->slenderness =
        facing && (double)facing >= FACING_PART * (double)rays ? length * (double)facing / across : 0;
}

static bool is_side(const run *r)
{
    return r->slenderness > SIDE && r->kind != FAULTED;
}

/* A frame is straight, and level or upright on the map. */
static bool may_be_frame(const outline *o, const run *r)
{
    fm_point heading = fm_rotate_back(heading_at(o, r, 0, r->count), o->request->up);
    return !r->closed && fm_min(fabs(heading.x), fabs(heading.y)) < 1e-3;
}

/* Whether a run is the end of a bed or a step in its side, or else a small hole that the bedding passes by.
 */
static bool cuts_across(const outline *o, const run *r)
{
    const run *before = &o->runs.items[r->before], *after = &o->runs.items[r->after];
    if (is_side(r))
        return false;
    if (r->closed)
        return r->hole;
    return is_side(before) && is_side(after) && (before->kind == SHARED || !may_be_frame(o, before)) &&
           (after->kind == SHARED || !may_be_frame(o, after));
}

/* Chooses the runs that steer, and returns whether they are contacts with other polygons. */
static bool choose_runs(outline *o)
{
    bool any = false;
    for (size_t i = 0; i < o->runs.count; i++) {
        run *r = &o->runs.items[i];
        r->steers = r->kind == SHARED && r->count >= SHORTEST_CONTACT && !cuts_across(o, r);
        any = any || r->steers;
    }
    for (size_t i = 0; i < o->runs.count && !any; i++)
        o->runs.items[i].steers = is_side(&o->runs.items[i]) && o->runs.items[i].count >= SHORTEST_CONTACT;
    return any;
}

/* `joins` says whether the last sample is the point before the run, and then whether it is the run's last. */
static fm_status add_run(const outline *o, const run *r, bool whole, bool *joins, fm_samples *samples,
                         fm_error *error)
{
    /* A contact runs on around a blunt corner, such as the hinge of a fold. */
    *joins = *joins &&
             fm_dot(heading_at(o, r, 0, SMOOTHING), samples->items[samples->count - 1].along) > BLUNT_CORNER;
    for (size_t i = !r->closed && !*joins; i < r->count + r->closed; i++) {
        const edge_point *point = &o->points.items[r->first + i % r->count];
        fm_point along = heading_at(o, r, i % r->count, SMOOTHING);
        if (whole || point->faces)
            FM_TRY(FM_PUSH(*samples, error, (fm_sample){point->at, along, true, *joins}));
        *joins = whole || point->faces;
    }
    return FM_OK;
}

static fm_status add_contacts(outline *o, bool guided, fm_samples *samples, fm_error *error)
{
    bool shared = choose_runs(o), joins = false;
    for (size_t i = 0; i < o->runs.count; i++) {
        const run *r = &o->runs.items[i];
        /* The rounded end of a bed has no corner to cut it off, so there only the points that face another
         * count. */
        bool is_cut_off = !r->closed && o->points.items[r->first].is_sharp &&
                          o->points.items[o->runs.items[r->after].first].is_sharp;
        bool steers = r->steers && (!guided || r->slenderness > THIN_BED);
        joins = joins && steers && r->before + 1 == i;
        if (steers)
            FM_TRY(add_run(o, r, shared || is_cut_off, &joins, samples, error));
    }
    return FM_OK;
}

/* Reads the shell `first` and its holes, which end before `end`. */
static fm_status read_outline(outline *o, fm_geometry polygons, size_t first, size_t end, fm_error *error)
{
    double area = 0, length = 0;
    for (size_t i = first; i < end; i++) {
        fm_path path = {polygons.paths[i].end - (uint32_t)fm_path_start(polygons, i), false};
        fm_geometry ring = {FM_POLYGONS, polygons.points + fm_path_start(polygons, i), &path, 1};
        area += fm_geometry_area(ring) * (i == first ? 1 : -1);
        length += fm_geometry_length(ring);
    }
    o->points.count = o->runs.count = 0;
    fm_segments_reset(&o->chords);
    if (!(area > 0))
        return FM_OK;
    o->thickness = 2 * area / length;
    o->window = (size_t)fm_max(o->thickness / 2 / (FM_STEP_CELLS * o->request->cell), SMOOTHING);
    for (size_t i = first; i < end; i++) {
        size_t start = fm_path_start(polygons, i);
        FM_TRY(sample_ring(o, polygons.points + start, polygons.paths[i].end - start, i > first, error));
        mark_runs(o);
        FM_TRY(add_runs(o, i > first, error));
    }
    FM_TRY(fm_segments_build(&o->chords, error));
    for (size_t k = 0; k < o->runs.count; k++)
        for (size_t i = 0; i < o->runs.items[k].count; i++)
            o->points.items[o->runs.items[k].first + i].heading =
                heading_at(o, &o->runs.items[k], i, o->window / 2 + 1);
    for (size_t k = 0; k < o->runs.count; k++)
        measure_run(o, &o->runs.items[k], end - first > 1);
    return FM_OK;
}

/* Samples the guides where they are inside the polygon. One that only runs along its edge does not count. */
static fm_status add_guides(const fm_bedding_request *request, fm_samples *samples, fm_error *error)
{
    const fm_segments *edges = &request->boundary->edges;
    fm_box box = request->boundary->box;
    double step = FM_STEP_CELLS * request->cell, margin = NEAR_PROBE * request->cell,
           radius = hypot(box.x1 - box.x0, box.y1 - box.y0) / 2;
    for (size_t i = 0; i < request->guides->list.count; i++) {
        fm_segment guide = request->guides->list.items[i];
        fm_point along = unit(fm_sub(guide.b, guide.a)), unused;
        /* Only the part of a long segment that passes the polygon's box is walked. */
        double middle = fm_dot(fm_sub(fm_box_centre(box), guide.a), along), from = fm_max(middle - radius, 0),
               length = fm_min(middle + radius, fm_distance(guide.a, guide.b)) - from;
        size_t count = length > 0 ? (size_t)ceil(length / step) : 0;
        for (size_t k = 0; k < count; k++) {
            fm_point at = fm_step(guide.a, along, from + length * ((double)k + 0.5) / (double)count);
            if (fm_segments_enclose(edges, at) && fm_segments_distance(edges, at, margin, &unused) >= margin)
                FM_TRY(FM_PUSH(*samples, error, (fm_sample){.at = at, .along = along}));
        }
    }
    return FM_OK;
}

static fm_status add_all(outline *o, fm_samples *samples, fm_error *error)
{
    FM_TRY(add_guides(o->request, samples, error));
    bool guided = samples->count > 0;
    fm_geometry polygons = fm_shape_view(&o->request->boundary->polygons);
    for (size_t first = 0, end; first < polygons.path_count; first = end) {
        for (end = first + 1; end < polygons.path_count && polygons.paths[end].hole;)
            end++;
        FM_TRY(read_outline(o, polygons, first, end, error));
        if (o->runs.count)
            FM_TRY(add_contacts(o, guided, samples, error));
    }
    return FM_OK;
}

fm_status fm_find_steering(const fm_bedding_request *request, fm_samples *samples, fm_error *error)
{
    outline o = {.request = request};
    fm_status status = add_all(&o, samples, error);
    free(o.points.items);
    free(o.ring.items);
    free(o.runs.items);
    fm_segments_free(&o.chords);
    return status;
}
