/* Clipping lines to a region. A barrier with a margin is a capsule, which meets a straight line in one
 * interval that has a closed form: no buffer is ever built, and the result is exact. */
#include "region/region.h"

#include <string.h>

static int compare_start(const void *a, const void *b)
{
    double first = ((const fm_interval *)a)->from, second = ((const fm_interval *)b)->from;
    return (first > second) - (first < second);
}

/* By insertion while that stays cheap: most lists are short or nearly in order. */
static void sort_intervals(fm_interval *items, size_t count)
{
    size_t budget = 16 * count;
    for (size_t i = 1; i < count; i++) {
        fm_interval item = items[i];
        size_t at = i;
        for (; at && items[at - 1].from > item.from; at--)
            items[at] = items[at - 1];
        items[at] = item;
        if (i - at > budget) {
            qsort(items, count, sizeof *items, compare_start);
            return;
        }
        budget -= i - at;
    }
}

void fm_intervals_merge(fm_intervals *intervals, double gap)
{
    fm_interval *items = intervals->items;
    sort_intervals(items, intervals->count);
    size_t kept = 0;
    for (size_t i = 0; i < intervals->count; i++) {
        if (kept && items[i].from <= items[kept - 1].to + gap)
            items[kept - 1].to = fm_max(items[kept - 1].to, items[i].to);
        else
            items[kept++] = items[i];
    }
    intervals->count = kept;
}

static void widen(fm_interval *cut, double from, double to)
{
    cut->from = fm_min(cut->from, from);
    cut->to = fm_max(cut->to, to);
}

static void add_crossing(fm_interval *cut, fm_point a, fm_point b)
{
    if ((a.y > 0) == (b.y > 0))
        return;
    /* From the lower end, so that two polygons agree on where their border is. */
    fm_point low = a.y > 0 ? b : a, high = a.y > 0 ? a : b;
    double x = low.x - low.y * (high.x - low.x) / (high.y - low.y);
    widen(cut, x, x);
}

/* Where the x axis is within `margin` of the segment. Empty if from > to. */
static fm_interval cut_by_capsule(fm_point a, fm_point b, double margin)
{
    fm_interval cut = {INFINITY, -INFINITY};
    if (margin == 0) {
        add_crossing(&cut, a, b);
        return cut;
    }
    const fm_point ends[] = {a, b};
    for (int i = 0; i < 2; i++) {
        double half2 = margin * margin - ends[i].y * ends[i].y;
        if (half2 > 0)
            widen(&cut, ends[i].x - sqrt(half2), ends[i].x + sqrt(half2));
    }
    if (!fm_same(a, b)) {
        fm_point normal = {a.y - b.y, b.x - a.x};
        double offset = margin / fm_distance(a, b);
        add_crossing(&cut, fm_step(a, normal, offset), fm_step(b, normal, offset));
        add_crossing(&cut, fm_step(a, normal, -offset), fm_step(b, normal, -offset));
    }
    return cut;
}

/* Fills region->cuts with what barriers take from the segment, as distances from `a`. */
static fm_status find_cuts(fm_region *region, fm_point a, fm_point b, fm_point along, double length,
                           fm_error *error)
{
    region->cuts.count = 0;
    fm_box box = fm_box_spanning(a, b);
    for (size_t i = 0; i < region->near.count; i++) {
        const fm_near *near = &region->near.items[i];
        if (!fm_box_meets(near->box, box))
            continue;
        fm_interval cut = cut_by_capsule(fm_rotate_back(fm_sub(near->segment.a, a), along),
                                         fm_rotate_back(fm_sub(near->segment.b, a), along), near->margin);
        /* The slack keeps a crossing at a vertex of the line from slipping between its two segments. */
        if (cut.from <= cut.to && cut.to >= -1e-9 * length && cut.from <= length * (1 + 1e-9))
            FM_TRY(FM_PUSH(region->cuts, error, cut));
    }
    fm_intervals_merge(&region->cuts, 0);
    return FM_OK;
}

typedef enum { UNKNOWN, OUTSIDE, INSIDE } side;

static fm_status clip_segment(fm_region *region, fm_point a, fm_point b, side *now, fm_shape *parts,
                              fm_error *error)
{
    double length = fm_distance(a, b), from = 0;
    if (length == 0)
        return FM_OK;
    fm_point along = {(b.x - a.x) / length, (b.y - a.y) / length};
    FM_TRY(find_cuts(region, a, b, along, length, error));
    for (size_t i = 0;; i++) {
        bool last = i == region->cuts.count;
        double to = last ? length : fm_min(region->cuts.items[i].from, length);
        if (to - from > 1e-9 * length) {
            if (*now == UNKNOWN) {
                *now = fm_region_contains(region, fm_step(a, along, (from + to) / 2)) ? INSIDE : OUTSIDE;
                if (*now == INSIDE)
                    FM_TRY(fm_shape_add(parts, fm_step(a, along, from), error));
            }
            if (*now == INSIDE)
                FM_TRY(fm_shape_add(parts, to == length ? b : fm_step(a, along, to), error));
        }
        if (last)
            return FM_OK;
        FM_TRY(fm_shape_end_path(parts, false, error));
        *now = UNKNOWN;
        from = fm_max(region->cuts.items[i].to, 0);
    }
}

typedef struct {
    fm_region *region;
    const fm_segments *barrier;
    double margin;
    fm_box box;
    fm_point centre;
    double inner2, outer2;
    fm_error *error;
} gatherer;

static bool is_in_reach(const gatherer *g, fm_box box)
{
    fm_point far = {fm_max(g->centre.x - box.x0, box.x1 - g->centre.x),
                    fm_max(g->centre.y - box.y0, box.y1 - g->centre.y)};
    return (fm_dot(far, far) >= g->inner2) && (fm_box_distance2(box, g->centre) <= g->outer2);
}

/* Adds the segments below a node of the barrier's tree to region->near. */
static fm_status gather(const gatherer *g, int level, size_t first, size_t count)
{
    const fm_box *boxes = g->barrier->tree.boxes.items + g->barrier->tree.starts[level];
    for (size_t i = first; i < first + count; i++) {
        if (!fm_box_meets(boxes[i], g->box) || !is_in_reach(g, boxes[i]))
            continue;
        if (level)
            FM_TRY(gather(g, level - 1, i * FM_TREE_FANOUT, FM_TREE_FANOUT));
        else
            FM_TRY(
                FM_PUSH(g->region->near, g->error,
                        (fm_near){g->barrier->list.items[i], g->margin, fm_box_grow(boxes[i], g->margin)}));
    }
    return FM_OK;
}

static fm_status gather_barriers(fm_region *region, fm_box box, fm_annulus annulus, fm_error *error)
{
    region->near.count = 0;
    for (size_t i = 0; i < region->barriers.count; i++) {
        double margin = region->barriers.items[i].margin, inner = fm_max(annulus.inner - margin, 0),
               outer = annulus.outer + margin;
        gatherer g = {region,         &region->barriers.items[i].segments,
                      margin,         fm_box_grow(box, margin),
                      annulus.centre, inner * inner,
                      outer * outer,  error};
        if (g.barrier->tree.levels)
            FM_TRY(gather(&g, g.barrier->tree.levels - 1, 0, 1));
    }
    return FM_OK;
}

/* How many of the line's first segments stay in the upright lane around its start that is free of barriers.
 */
static size_t count_clear(const fm_region *region, const fm_point *line, size_t segments)
{
    double west = -INFINITY, east = INFINITY;
    for (size_t i = 0; i < region->near.count; i++) {
        fm_box box = region->near.items[i].box;
        west = box.x0 <= line->x ? fm_max(west, box.x1) : west;
        east = box.x1 >= line->x ? fm_min(east, box.x0) : east;
    }
    size_t clear = 0;
    while (clear < segments && west < line->x && line[clear + 1].x > west && line[clear + 1].x < east)
        clear++;
    return clear;
}

fm_status fm_region_clip_arc(fm_region *region, const fm_point *line, size_t count, fm_annulus annulus,
                             fm_shape *parts, fm_error *error)
{
    fm_path path = {(uint32_t)count, false};
    FM_TRY(gather_barriers(region, fm_geometry_box((fm_geometry){FM_LINES, line, &path, 1}), annulus, error));
    side now = UNKNOWN;
    for (size_t i = 1; i < count; i++) {
        size_t clear = now == UNKNOWN ? 0 : count_clear(region, line + i - 1, count - i);
        if (now == INSIDE) {
            FM_TRY(FM_RESERVE(parts->points, parts->points.count + clear, error));
            memcpy(parts->points.items + parts->points.count, line + i, clear * sizeof *line);
            parts->points.count += clear;
        }
        i += clear;
        if (i < count)
            FM_TRY(clip_segment(region, line[i - 1], line[i], &now, parts, error));
    }
    return fm_shape_end_path(parts, false, error);
}

/* Whether a box lies well within a wider one that holds no barrier. Lines that are drawn one after another
 * lie close together, so the wider box is kept, and spares most of them the search. */
static bool is_plain(fm_region *region, fm_box box)
{
    enum { WIDENING = 4 };
    double margin = 0;
    for (size_t i = 0; i < region->barriers.count; i++)
        margin = fm_max(margin, region->barriers.items[i].margin);
    box = fm_box_grow(box, margin);
    if (fm_box_covers(region->plain, box))
        return true;
    /* The areas of obstacles are not in the plane, and can differ a little from their barriers. */
    if (region->areas[0])
        return false;
    fm_box wider = fm_box_grow(box, WIDENING * fm_max(box.x1 - box.x0, box.y1 - box.y0));
    if (!fm_box_covers(region->box, wider))
        return false;
    for (size_t i = 0, item; i < region->barriers.count; i++) {
        fm_search search;
        fm_search_begin(&search, &region->barriers.items[i].segments.tree, wider);
        if (fm_search_next(&search, &item))
            return false;
    }
    region->plain = wider;
    region->plain_is_inside = fm_region_contains(region, fm_box_centre(box));
    return true;
}

fm_status fm_region_clip(fm_region *region, const fm_point *line, size_t count, fm_shape *parts,
                         fm_error *error)
{
    fm_geometry whole = {FM_LINES, line, &(fm_path){(uint32_t)count, false}, 1};
    if (count > 1 && !fm_same(line[0], line[1]) && is_plain(region, fm_geometry_box(whole)))
        return region->plain_is_inside ? fm_shape_append(parts, whole, error) : FM_OK;
    return fm_region_clip_arc(region, line, count, (fm_annulus){.outer = INFINITY}, parts, error);
}
