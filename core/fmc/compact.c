#include "fmc/compact.h"

#include "base/text.h"
#include "fmc/follow.h"

enum {
    LINE_LATTICE = 6,   /* lines end on one fine lattice, so that those that met still meet */
    RING_LATTICES = 12, /* how many ever finer lattices a ring's start may try */
    ENOUGH_LINKS = 32,  /* for a chain to have statistics of its own */
    FINE_SPANS = 4,     /* H compares dividers of one link with ones this many times shorter */
};

#define LINKS_ACROSS 1.6 /* an island's box is at least this many of its own links across */

typedef struct {
    const fm_template *layer;
    fm_geometry original;
    fm_box world;
    fm_chains *set;
    size_t first_chain;
    fm_shape dense;
    fm_draft draft;
    fm_error *error;
} compaction;

/* Sums from which sigma and H follow. Lengths are in links. */
typedef struct {
    fm_deviation deviation;
    double coarse_length, fine_length;
} statistics;

static fm_status fail_too_many(const fm_template *layer, fm_error *error)
{
    return FM_FAIL(error, FM_TOO_LARGE, "with LINK=%sm a feature needs more than the limit of %d links",
                   fm_number_rounded(layer->link, 6).text, FM_MAX_LINKS);
}

static fm_chain *chain_of(const compaction *work, size_t path)
{
    return &work->set->chains.items[work->first_chain + path];
}

static int choose_halvings(const compaction *work, size_t path)
{
    fm_box box = fm_box_empty();
    for (size_t i = fm_path_start(work->original, path); i < work->original.paths[path].end; i++)
        box = fm_box_add(box, work->original.points[i]);
    double across = fm_ground_distance(work->layer->ground, fm_xy(box.x0, box.y0), fm_xy(box.x1, box.y1));
    int halvings = 0;
    while (halvings < FM_MAX_HALVINGS && LINKS_ACROSS * fm_link_length(work->layer, halvings) > across)
        halvings++;
    return halvings;
}

/* Starts a chain, and copies its path with no edge longer than its link. */
static fm_status begin_chain(compaction *work, size_t path)
{
    const fm_point *points = work->original.points;
    bool hole = work->original.paths[path].hole;
    fm_chain chain = {.role = work->original.kind == FM_LINES ? FM_LINE
                              : hole                          ? FM_HOLE
                                                              : FM_SHELL,
                      .halvings = choose_halvings(work, path),
                      .seed = work->layer->seed};
    double link = fm_link_length(work->layer, chain.halvings);
    size_t start = fm_path_start(work->original, path);
    FM_TRY(fm_shape_add(&work->dense, points[start], work->error));
    for (size_t i = start + 1; i < work->original.paths[path].end; i++) {
        size_t pieces =
            1 + (size_t)fm_min(fm_ground_distance(work->layer->ground, points[i - 1], points[i]) / link,
                               FM_MAX_VERTICES);
        for (size_t piece = 1; piece <= pieces; piece++) {
            fm_point point = fm_between(points[i - 1], points[i], (double)piece / (double)pieces);
            if (!fm_same(point, work->dense.points.items[work->dense.points.count - 1]))
                FM_TRY(fm_shape_add(&work->dense, point, work->error));
        }
    }
    FM_TRY(fm_shape_end_path(&work->dense, hole, work->error));
    return FM_PUSH(work->set->chains, work->error, chain);
}

static void take_path(compaction *work, size_t path)
{
    work->draft.first = fm_path_start(fm_shape_view(&work->dense), path) - path;
    work->draft.last = work->dense.paths.items[path].end - path - 2;
}

/* A corner of the lattice cell around `point`: 0 is the nearest and 3 the furthest. Where the lattice is too
 * fine for doubles, or the corner is off the globe, the point itself. */
static fm_anchor lattice_corner(const compaction *work, fm_point point, int halvings, int corner)
{
    double cell = fm_lattice_cell(work->layer, halvings), x = point.x / cell, y = point.y / cell;
    double column = round(x), row = round(y);
    column += corner & 1 ? (x > column ? 1 : -1) : 0;
    row += corner & 2 ? (y > row ? 1 : -1) : 0;
    fm_point snapped = {column * cell, row * cell};
    bool usable = halvings <= FM_MAX_HALVINGS && fm_max(fabs(x), fabs(y)) < 0x1p48 &&
                  fm_box_covers(work->world, fm_box_around(snapped, 0));
    return usable ? (fm_anchor){snapped, halvings} : (fm_anchor){point, FM_EXACT};
}

static void anchor_line(compaction *work, fm_chain *chain)
{
    fm_edge first = work->draft.original.edges.items[work->draft.first];
    fm_edge last = work->draft.original.edges.items[work->draft.last];
    int halvings = chain->halvings + 3 > LINE_LATTICE ? chain->halvings + 3 : LINE_LATTICE;
    chain->start = lattice_corner(work, first.a, halvings, 0);
    chain->end = lattice_corner(work, last.b, halvings, 0);
    if (fm_same(chain->start.point, first.b))
        chain->start = (fm_anchor){first.a, FM_EXACT};
    if (fm_same(chain->end.point, last.a))
        chain->end = (fm_anchor){last.b, FM_EXACT};
    fm_draft_move_ends(&work->draft, chain->start.point, chain->end.point);
}

/* Moves the ring's start to the coarsest lattice that has a free point close by. */
static fm_status anchor_ring(compaction *work, fm_chain *chain)
{
    fm_draft *draft = &work->draft;
    fm_edge first = draft->original.edges.items[draft->first];
    fm_box box = fm_box_union(fm_edge_box(first), fm_edge_box(draft->original.edges.items[draft->last]));
    FM_TRY(fm_draft_look_around(draft, fm_box_grow(box, fm_lattice_cell(work->layer, chain->halvings)), 0,
                                work->error));
    double far = 0.2 * fm_link_length(work->layer, chain->halvings);
    for (int finer = 1; finer <= RING_LATTICES; finer++)
        for (int corner = 0; corner < 4; corner++) {
            chain->start = chain->end = lattice_corner(work, first.a, chain->halvings + finer, corner);
            if (chain->start.halvings != FM_EXACT &&
                fm_ground_distance(work->layer->ground, first.a, chain->start.point) <= far &&
                fm_draft_move_ends(draft, chain->start.point, chain->start.point))
                return FM_OK;
        }
    chain->start = chain->end = (fm_anchor){first.a, FM_EXACT};
    return FM_OK;
}

static void estimate_sigma_and_h(statistics sums, fm_chain *chain)
{
    double sigma = sqrt(sums.deviation.squares / fm_max(sums.deviation.samples, 1));
    double excess = sums.coarse_length > 0 ? log(sums.fine_length / sums.coarse_length) / log(FINE_SPANS) : 0;
    chain->sigma = (int)lround(FM_STATISTIC_STEPS * fm_clamp(sigma, 0, 1));
    chain->h = (int)lround(FM_STATISTIC_STEPS * fm_clamp(1 - excess, 0.4, 1));
}

/* Chains too short to tell on their own add to `pooled`. */
static fm_status follow_path(compaction *work, fm_chain *chain, statistics *pooled)
{
    fm_ground ground = work->layer->ground;
    double link = fm_link_length(work->layer, chain->halvings);
    const fm_edge *edges = work->draft.original.edges.items + work->draft.first;
    size_t count = work->draft.last + 1 - work->draft.first;
    statistics own = {.coarse_length = fm_divider_length(ground, edges, count, link) / link,
                      .fine_length = fm_divider_length(ground, edges, count, link / FINE_SPANS) / link};
    chain->first_link = work->set->links.count;
    FM_TRY(fm_follow(&work->draft, ground, work->world, link, work->set, &own.deviation, work->error));
    chain->link_count = work->set->links.count - chain->first_link;
    estimate_sigma_and_h(own, chain);
    if (chain->link_count < ENOUGH_LINKS) {
        pooled->deviation.squares += own.deviation.squares;
        pooled->deviation.samples += own.deviation.samples;
        pooled->coarse_length += own.coarse_length;
        pooled->fine_length += own.fine_length;
    }
    return FM_OK;
}

static fm_status encode_paths(compaction *work, bool guarded)
{
    size_t paths = work->original.path_count;
    for (size_t path = 0; path < paths; path++)
        FM_TRY(begin_chain(work, path));
    FM_TRY(fm_draft_open(&work->draft, fm_shape_view(&work->dense), guarded, work->error));
    for (size_t path = 0; path < paths; path++) {
        take_path(work, path);
        if (work->draft.rings)
            FM_TRY(anchor_ring(work, chain_of(work, path)));
        else
            anchor_line(work, chain_of(work, path));
    }
    statistics pooled = {0};
    for (size_t path = 0; path < paths; path++) {
        take_path(work, path);
        FM_TRY(follow_path(work, chain_of(work, path), &pooled));
    }
    for (size_t path = 0; path < paths; path++)
        if (chain_of(work, path)->link_count < ENOUGH_LINKS)
            estimate_sigma_and_h(pooled, chain_of(work, path));
    return FM_OK;
}

/* Puts the original's own vertices in place of the chains. */
static fm_status keep_exactly(compaction *work)
{
    work->set->links.count = chain_of(work, 0)->first_link;
    for (size_t path = 0; path < work->original.path_count; path++) {
        fm_chain *chain = chain_of(work, path);
        size_t start = fm_path_start(work->original, path), end = work->original.paths[path].end;
        chain->start = chain->end = (fm_anchor){work->original.points[start], FM_EXACT};
        chain->first_link = work->set->links.count;
        chain->link_count = end - start - 1;
        for (size_t i = start + 1; i < end; i++)
            FM_TRY(FM_PUSH(work->set->links, work->error,
                           (fm_link){.end = work->original.points[i], .shortening = FM_EXACT}));
    }
    return FM_OK;
}

/* Whether polygons are valid, or lines simple. */
static fm_status is_sound(fm_geos *geos, fm_geometry geometry, bool *sound, fm_error *error)
{
    GEOSGeometry *whole;
    FM_TRY(fm_geos_from(geos, geometry, &whole, error));
    *sound = (geometry.kind == FM_LINES ? GEOSisSimple_r : GEOSisValid_r)(geos->handle, whole) == 1;
    GEOSGeom_destroy_r(geos->handle, whole);
    return FM_OK;
}

/* The draft's tests round, so rings that touch or nearly touch could slip through. GEOS has the last
 * word. */
static fm_status ensure_valid(compaction *work, fm_geos *geos)
{
    fm_shape *rings = &work->dense;
    fm_shape_reset(rings, FM_POLYGONS);
    bool valid = true;
    for (size_t path = 0; path < work->original.path_count; path++) {
        const fm_chain *chain = chain_of(work, path);
        valid = valid && chain->link_count >= 3;
        for (size_t i = 0; i < chain->link_count; i++)
            FM_TRY(fm_shape_add(rings, fm_chain_edge(work->set, chain, i).a, work->error));
        FM_TRY(fm_shape_end_path(rings, chain->role == FM_HOLE, work->error));
    }
    if (valid)
        FM_TRY(is_sound(geos, fm_shape_view(rings), &valid, work->error));
    return valid ? FM_OK : keep_exactly(work);
}

static fm_status compact(compaction *work, fm_geos *geos)
{
    bool polygons = work->original.kind == FM_POLYGONS, guarded = true;
    if (fm_ground_length(&work->layer->ground, work->original) > FM_MAX_LINKS * work->layer->link)
        return fail_too_many(work->layer, work->error);
    if (!polygons)
        FM_TRY(is_sound(geos, work->original, &guarded, work->error));
    FM_TRY(encode_paths(work, guarded));
    if (polygons)
        FM_TRY(ensure_valid(work, geos));
    for (size_t path = 0; path < work->original.path_count; path++)
        fm_chain_set_extent(work->layer, work->set, chain_of(work, path));
    return work->set->links.count <= FM_MAX_LINKS ? FM_OK : fail_too_many(work->layer, work->error);
}

fm_status fm_compact(fm_geos *geos, const fm_template *layer, fm_geometry original, fm_chains *set,
                     fm_error *error)
{
    if (!original.path_count)
        return FM_OK;
    compaction work = {.layer = layer,
                       .original = original,
                       .world = fm_ground_world(layer->ground, fm_geometry_box(original)),
                       .set = set,
                       .first_chain = set->chains.count,
                       .dense.kind = original.kind,
                       .error = error};
    fm_status status = compact(&work, geos);
    fm_shape_free(&work.dense);
    fm_draft_free(&work.draft);
    return status;
}
