/* The "outline" pattern: lines and polygon boundaries roughened by midpoint displacement, as in Hill and
 * Walker (1982). This file finds the edges around a feature; network.c makes them meet, and displace.c draws
 * each one. An edge's curve depends on its ends and on the edges around it, never on the feature that it
 * belongs to, so a shared border comes out the same on both sides. All of it happens in the source's own
 * coordinates. */
#include "engine/tracer.h"
#include "geometry/wkb.h"
#include "outline/displace.h"
#include "outline/network.h"
#include "outline/options.h"

/* DETAIL=auto: so many mm on the map, and at least so many pieces to an edge. */
#define AUTO_DETAIL_MM 0.3
#define AUTO_PIECES 4

enum {
    RUN = 16, /* edges that share one search of the surroundings */
    CROWD = 2000,
};

typedef struct {
    fm_context *context;
    fm_roughening style;
    double max_offset; /* in ground metres; infinite without MAX_OFFSET */
    fm_shape source, spare;
    fm_displacer displacer;
    fm_edge_numbers pieces;
    fm_network network;
} outline;

static double norm2(fm_point vector)
{
    return fm_dot(vector, vector);
}

/* The shorter of the steps forward and back, since one may jump across the projection's cut. */
static fm_point map_slope(const fm_warp *map, fm_point at, fm_point image, fm_point axis, double step)
{
    fm_point ahead = fm_sub(fm_warp_point(map, PJ_FWD, fm_step(at, axis, step)), image);
    fm_point behind = fm_sub(image, fm_warp_point(map, PJ_FWD, fm_step(at, axis, -step)));
    fm_point change = norm2(ahead) < norm2(behind) || !isfinite(norm2(behind)) ? ahead : behind;
    return fm_metric_apply(fm_ground_metric(map->to, image), fm_xy(change.x / step, change.y / step));
}

/* Lengths and right angles as MAP_CRS shows them, or the true ones where it shows nothing. */
static fm_metric map_metric(void *user, fm_point at)
{
    const fm_context *context = user;
    fm_metric ground = fm_ground_metric(context->workspace->ground, at);
    fm_point image = fm_warp_point(&context->workspace->map, PJ_FWD, at);
    fm_metric map = {map_slope(&context->workspace->map, at, image, fm_xy(1, 0), 1 / ground.y.y),
                     map_slope(&context->workspace->map, at, image, fm_xy(0, 1), 1 / ground.y.y)};
    double area = fabs(fm_cross(map.x, map.y) / fm_cross(ground.x, ground.y));
    return area > 1e-4 && area < 1e4 ? map : ground;
}

static void open_outline(void *state, fm_context *context)
{
    outline *work = state;
    work->context = context;
    work->displacer = (fm_displacer){.ground = context->workspace->ground,
                                     .crowd = CROWD,
                                     .metric_at = context->workspace->map.operation ? map_metric : NULL,
                                     .user = context};
}

static void close_outline(void *state)
{
    outline *work = state;
    fm_shape_free(&work->source);
    fm_shape_free(&work->spare);
    fm_displacer_free(&work->displacer);
    free(work->pieces.items);
    fm_network_free(&work->network);
}

/* ---- The feature ---- */

/* Like fm_geos_repair, but valid rings keep their direction. */
static fm_status repair(outline *work, fm_shape *polygons, bool *repaired, fm_error *error)
{
    fm_shape_reset(&work->spare, FM_POLYGONS);
    FM_TRY(fm_shape_append(&work->spare, fm_shape_view(polygons), error));
    FM_TRY(fm_geos_repair(&work->context->workspace->geos, &work->spare, repaired, error));
    if (!*repaired)
        return FM_OK;
    fm_shape_reset(polygons, FM_POLYGONS);
    return fm_shape_append(polygons, fm_shape_view(&work->spare), error);
}

static fm_status read_feature(void *state, const void *wkb, size_t size, fm_error *error)
{
    outline *work = state;
    fm_context *context = work->context;
    double dimension = fm_setting(context, OPT_DIMENSION, 1),
           roughness = fm_setting(context, OPT_ROUGHNESS, 1);
    work->style = (fm_roughening){.seed = fm_setting_seed(context),
                                  .dimension = dimension,
                                  .roughness = roughness,
                                  .detail = fm_setting(context, OPT_DETAIL, 0),
                                  .stray = fm_natural_stray(dimension, roughness)};
    work->max_offset = fm_setting(context, OPT_MAX_OFFSET, INFINITY);
    fm_shape_reset(&work->source, FM_LINES);
    FM_TRY(fm_shape_read_wkb(&work->source, wkb, size, error));
    fm_shape_reset(&work->spare, FM_POLYGONS);
    FM_TRY(fm_shape_read_wkb(&work->spare, wkb, size, error));
    if (work->spare.paths.count) {
        if (work->source.paths.count)
            fm_warn(context, "a collection of polygons and lines keeps its polygons only");
        fm_shape lines = work->source;
        work->source = work->spare;
        work->spare = lines;
    }
    return fm_ground_check(&context->workspace->ground, fm_geometry_box(fm_shape_view(&work->source)), error);
}

/* Steps `at` to the end of the source's next edge. Start it at zero. */
typedef struct {
    size_t point, path;
    fm_edge edge;
} edge_walk;

static bool next_edge(const outline *work, edge_walk *at)
{
    const fm_shape *source = &work->source;
    if (++at->point >= source->points.count)
        return false;
    if (at->point == source->paths.items[at->path].end) {
        at->path++;
        at->point++;
    }
    at->edge = (fm_edge){source->points.items[at->point - 1], source->points.items[at->point]};
    return true;
}

static fm_box reach_of(const outline *work, fm_edge edge, double margin)
{
    return fm_box_grow(fm_displacer_reach(&work->displacer, edge, work->style.stray, margin),
                       2 * fm_edge_rounding(edge));
}

static fm_box total_reach(const outline *work, double margin)
{
    fm_box box = fm_box_empty();
    for (edge_walk at = {0}; next_edge(work, &at);)
        box = fm_box_union(box, reach_of(work, at.edge, margin));
    return box;
}

static fm_roughening style_for(const outline *work, double length)
{
    fm_roughening style = work->style;
    if (style.detail == 0)
        style.detail = fm_min(fm_map_mm(work->context, AUTO_DETAIL_MM), length / AUTO_PIECES);
    /* The curve stays in a frame whose corners lie this many times its stray from the edge. */
    const double to_corner = 1.12;
    double allowed = work->max_offset / (to_corner * length);
    if (allowed < style.stray) {
        /* The large bends shrink to suit the frame, or the curve would run along its sides. */
        style.roughness = fm_min(style.roughness, allowed / fm_natural_stray(style.dimension, 1));
        style.stray = allowed;
    }
    return style;
}

static double expected_vertices(const outline *work)
{
    double vertices = 0;
    for (edge_walk at = {0}; next_edge(work, &at);) {
        double length = fm_displacer_length(&work->displacer, at.edge);
        fm_roughening style = style_for(work, length);
        vertices += fm_expected_vertices(length, &style);
    }
    return vertices;
}

/* ---- The edges around it ---- */

static int compare_numbers(const void *first, const void *second)
{
    uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

static fm_status find_pieces(outline *work, fm_box box, fm_error *error)
{
    fm_search search;
    fm_search_begin(&search, &work->context->workspace->surroundings.tree, box);
    for (size_t piece; fm_search_next(&search, &piece);)
        FM_TRY(FM_PUSH(work->pieces, error, (uint32_t)piece));
    return FM_OK;
}

static fm_status gather_edges(outline *work, fm_error *error)
{
    fm_surroundings *around = &work->context->workspace->surroundings;
    FM_TRY(fm_surroundings_need(around, &work->context->workspace->basic_host, total_reach(work, 2), error));
    work->pieces.count = work->displacer.index.edges.count = 0;
    fm_box run = fm_box_empty();
    for (edge_walk at = {0}; next_edge(work, &at);) {
        FM_TRY(FM_PUSH(work->displacer.index.edges, error, at.edge));
        run = fm_box_union(run, reach_of(work, at.edge, 2));
        if (at.point % RUN == 0 || at.point + 1 == work->source.paths.items[at.path].end) {
            FM_TRY(find_pieces(work, run, error));
            run = fm_box_empty();
        }
    }
    if (work->pieces.count)
        qsort(work->pieces.items, work->pieces.count, sizeof(uint32_t), compare_numbers);
    for (size_t i = 0; i < work->pieces.count; i++) {
        if (i && work->pieces.items[i] == work->pieces.items[i - 1])
            continue;
        const fm_piece *piece = &around->pieces.items[work->pieces.items[i]];
        const fm_point *points = fm_piece_points(around, piece);
        for (uint32_t k = 1; k < piece->count; k++)
            FM_TRY(FM_PUSH(work->displacer.index.edges, error, (fm_edge){points[k - 1], points[k]}));
    }
    return fm_network_build(&work->network, &work->displacer.index, error);
}

/* ---- Drawing ---- */

/* The curve runs through the network's vertices, but ends at the feature's own. */
static fm_status draw_edge(outline *work, fm_edge edge, fm_shape *out, fm_error *error)
{
    FM_TRY(fm_network_nodes(&work->network, &work->displacer.index, edge, error));
    for (size_t i = 1; i < work->network.nodes.count; i++) {
        fm_edge part = {work->network.nodes.items[i - 1].point, work->network.nodes.items[i].point};
        fm_roughening style = style_for(work, fm_displacer_length(&work->displacer, part));
        FM_TRY(fm_displace(&work->displacer, part, &style, out, error));
    }
    out->points.count -= work->network.nodes.count > 1;
    return fm_shape_add(out, edge.b, error);
}

/* Two vertices a rounding error apart may make a tiny loop once the edges at them have turned. Taking them in
 * the other order undoes it. */
static void untwist(fm_shape *shape)
{
    for (size_t path = 0; path < shape->paths.count; path++) {
        size_t start = fm_path_start(fm_shape_view(shape), path),
               count = shape->paths.items[path].end - start - 1;
        fm_point *ring = shape->points.items + start;
        for (size_t i = 0; i < count && count > 3; i++) {
            fm_edge in = {ring[(i + count - 1) % count], ring[i]},
                    out = {ring[(i + 1) % count], ring[(i + 2) % count]};
            if (fm_distance(in.b, out.a) <= fm_edge_rounding(in) &&
                fm_edges_cross((fm_edge){in.b, in.a}, out)) {
                ring[i] = out.a;
                ring[(i + 1) % count] = in.b;
            }
        }
        ring[count] = ring[0];
    }
}

static fm_status draw(outline *work, fm_shape *out, fm_error *error)
{
    const fm_shape *source = &work->source;
    fm_shape_reset(out, source->kind);
    for (edge_walk at = {0}; next_edge(work, &at);) {
        if (at.point == fm_path_start(fm_shape_view(source), at.path) + 1)
            FM_TRY(fm_shape_add(out, at.edge.a, error));
        FM_TRY(fm_poll(work->context, error));
        FM_TRY(draw_edge(work, at.edge, out, error));
        if (at.point + 1 == source->paths.items[at.path].end)
            FM_TRY(fm_shape_end_path(out, source->paths.items[at.path].hole, error));
    }
    if (out->kind != FM_POLYGONS || !work->network.mended)
        return FM_OK;
    /* A ring that was valid only by a rounding error, as at a spike of no width, is so no longer. */
    bool repaired;
    untwist(out);
    return repair(work, out, &repaired, error);
}

static fm_status trace(void *state, fm_box window, fm_shape *shape, double *line_width, fm_error *error)
{
    outline *work = state;
    fm_context *context = work->context;
    if (!work->source.paths.count || !fm_box_meets(total_reach(work, 1), window))
        return FM_OK;
    bool repaired = false;
    if (work->source.kind == FM_POLYGONS)
        FM_TRY(repair(work, &work->source, &repaired, error));
    if (repaired)
        fm_warn(context, "invalid polygons are repaired before they are roughened");
    if (!work->source.paths.count)
        return FM_OK;
    *line_width = fm_setting(context, FM_OPT_LINE_WIDTH, context->scale > 0 ? fm_map_mm(context, 0.15) : 0);
    FM_TRY(fm_check_vertices(expected_vertices(work), error));
    FM_TRY(gather_edges(work, error));
    return draw(work, shape, error);
}

static void measure(void *state, fm_box *extent, double *vertices)
{
    const outline *work = state;
    fm_box own = fm_geometry_box(fm_shape_view(&work->source));
    *extent = fm_box_union(
        own, fm_box_common(total_reach(work, 1), fm_ground_world(work->context->workspace->ground, own)));
    *vertices = expected_vertices(work);
}

static const fm_tracer tracer = {.state_size = sizeof(outline),
                                 .open = open_outline,
                                 .close = close_outline,
                                 .read = read_feature,
                                 .measure = measure,
                                 .trace = trace};

static const fm_output_field *const no_fields[] = {NULL};

const fm_pattern_type fm_pattern_outline = {
    .info = {"outline", "Fractal outline",
             .about = "Roughens lines and polygon boundaries by midpoint displacement. Source vertices stay, "
                      "and a shared border stays shared."},
    .color = 0x000000ff,
    .options = own_options,
    .fields = no_fields,
    .tracer = &tracer};
