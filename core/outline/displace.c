/* Fractalizing as in Hill and Walker (1982), after Fournier and Fussell: split a segment, push the new point
 * sideways by a random amount, and do the same to both halves.
 *
 * Two rules are added so that nothing ever crosses. An edge's curve stays nearer to that edge than to any
 * other, and on its own side of the bisector where two edges meet. And each split raises a wall along the
 * bisector of the new corner, which parts the two halves for good. A point that would break a rule goes to
 * the other side, or moves less. No choice depends on the detail asked for, so a finer curve keeps a coarser
 * one's vertices.
 *
 * FMC files are decoded through this code: it uses basic arithmetic and square roots only, and its results
 * must never change. */
#include "outline/displace.h"

#include "base/random.h"
#include "base/text.h"

#include <string.h>

enum { MAX_RETREATS = 6, MAX_DEPTH = 200, MAX_BISECTIONS = 6 };
enum { SIDE, SIZE, PLACE, FIRST_HALF, SECOND_HALF };

#define MAX_OFFSET 0.55 /* of a piece's length: its halves must be shorter than it is */
#define PIECE_ROOM 0.75 /* how far a piece's curve may leave its box, in piece lengths */
#define NEIGHBOUR_MARGIN 1.15
#define LOCAL_METRES 2000 /* shorter pieces keep their parent's metric */

typedef struct {
    size_t start, end;
} range;

/* A stretch of the curve, and the room that is left for it. */
typedef struct {
    fm_edge chord;
    fm_metric metric;
    uint64_t key;
    int depth;
    bool bends_left; /* its parent's bend, until it is split itself */
    fm_box room;
    range walls, neighbours;
} piece;

/* How a dimension is reached. The nearer it is to 2, the less is left to chance: a curve can fill the plane
 * without crossing itself only if each bend goes against the one before, as in Cesaro's curve. */
typedef struct {
    double offset;      /* the mean displacement, in piece lengths */
    double spread;      /* how much it varies, as a part of the mean */
    double slide;       /* how far along the piece the point may lie from its middle */
    double against;     /* the chance that a bend goes against its parent's */
    double wall_margin; /* a point keeps this part of its distance from a wall */
} split_rule;

typedef struct {
    fm_displacer *displacer;
    fm_roughening style;
    fm_edge edge;
    split_rule rule;
    double length;
    fm_shape *out;
    fm_error *error;
} curve;

void fm_displacer_free(fm_displacer *displacer)
{
    fm_edge_index_free(&displacer->index);
    free(displacer->found.items);
    free(displacer->walls.items);
    free(displacer->neighbours.items);
    *displacer = (fm_displacer){0};
}

/* The mean displacement, in piece lengths, for dimensions 1.0, 1.1 ... 2.0. Two equal halves would need
 * sqrt(4^(-1/D) - 1/4); these allow for the random sizes and for the points that walls hold back. The table
 * holds squares, which are nearly linear in D. */
static double mean_offset(double dimension)
{
    static const double squares[] = {0, 0.027, 0.055, 0.087, 0.122, 0.150, 0.175, 0.198, 0.217, 0.235, 0.243};
    double place = fm_clamp((dimension - 1) * 10, 0, 10);
    int below = (int)fm_min(place, 9);
    return sqrt(squares[below] + (place - below) * (squares[below + 1] - squares[below]));
}

static split_rule rule_for(double dimension)
{
    double slack = 2 - dimension, order = fm_clamp((dimension - 1.2) / 0.6, 0, 1);
    return (split_rule){mean_offset(dimension), fm_min(2.2 * slack * slack * slack, 1),
                        0.25 * slack * slack * slack, 0.6 + 0.4 * order, 0.01 + 0.25 * slack * slack};
}

double fm_natural_stray(double dimension, double roughness)
{
    return fm_min(3 * mean_offset(dimension) * sqrt(roughness), 0.8);
}

double fm_expected_vertices(double length, const fm_roughening *style)
{
    return length > style->detail ? 1.5 * pow(length / style->detail, style->stray > 0 ? style->dimension : 1)
                                  : 1;
}

fm_status fm_check_vertices(double vertices, fm_error *error)
{
    if (vertices <= FM_MAX_VERTICES)
        return FM_OK;
    return FM_FAIL(error, FM_TOO_LARGE,
                   "DETAIL is too fine: the feature would get about %s vertices, and the limit is %d",
                   fm_number_rounded(vertices, 2).text, FM_MAX_VERTICES);
}

static fm_metric metric_of(const fm_displacer *displacer, fm_edge edge)
{
    fm_point middle = fm_box_centre(fm_edge_box(edge));
    return displacer->metric_at ? displacer->metric_at(displacer->user, middle)
                                : fm_ground_metric(displacer->ground, middle);
}

double fm_displacer_length(const fm_displacer *displacer, fm_edge edge)
{
    return fm_metric_distance(metric_of(displacer, edge), edge.a, edge.b);
}

static double norm(fm_point vector)
{
    return sqrt(fm_dot(vector, vector));
}

static fm_point scaled(fm_point vector, double factor)
{
    return fm_xy(vector.x * factor, vector.y * factor);
}

static fm_point left_of(fm_point vector)
{
    return fm_xy(-vector.y, vector.x);
}

/* The edge turned a quarter to the left on the ground. */
static fm_point across(fm_metric metric, fm_edge edge)
{
    return fm_metric_apply(fm_metric_inverse(metric),
                           left_of(fm_metric_apply(metric, fm_sub(edge.b, edge.a))));
}

/* How far the corners of the edge's frame lie from it, in CRS units, for a stray of 1. */
static double frame_radius(fm_metric metric, fm_edge edge)
{
    fm_point side = across(metric, edge), along = fm_sub(edge.b, edge.a);
    return fm_max(norm(fm_step(side, along, 0.5)), norm(fm_step(side, along, -0.5)));
}

fm_box fm_displacer_reach(const fm_displacer *displacer, fm_edge edge, double stray, double margin)
{
    return fm_box_grow(fm_edge_box(edge), margin * stray * frame_radius(metric_of(displacer, edge), edge));
}

/* The wall through `corner` that halves the angle between `own` and `other`, facing `own`. */
static fm_wall bisector(fm_metric metric, fm_point corner, fm_point own, fm_point other)
{
    fm_point u = fm_metric_apply(metric, fm_sub(own, corner)),
             v = fm_metric_apply(metric, fm_sub(other, corner));
    fm_point normal = fm_sub(scaled(u, norm(v)), scaled(v, norm(u)));
    return (fm_wall){corner, {fm_dot(metric.x, normal), fm_dot(metric.y, normal)}};
}

static double clearance(fm_wall wall, fm_point point)
{
    return fm_dot(fm_sub(point, wall.at), wall.normal);
}

/* ---- The room around the whole edge ---- */

/* Walls on both sides of the edge and, half as far off, beyond its ends. */
static fm_status frame_edge(curve *work, fm_metric metric)
{
    fm_point along = fm_sub(work->edge.b, work->edge.a), side = across(metric, work->edge);
    double stray = work->style.stray, hand = fm_cross(along, side) > 0 ? 1 : -1;
    fm_wall walls[] = {
        {fm_step(work->edge.a, side, -stray), scaled(left_of(along), hand)},
        {fm_step(work->edge.a, side, stray), scaled(left_of(along), -hand)},
        {fm_step(work->edge.a, along, -stray / 2), scaled(left_of(side), -hand)},
        {fm_step(work->edge.b, along, stray / 2), scaled(left_of(side), hand)},
    };
    for (size_t i = 0; i < FM_COUNT_OF(walls); i++)
        FM_TRY(FM_PUSH(work->displacer->walls, work->error, walls[i]));
    return FM_OK;
}

/* Both edges must come to the same border between them, so it is drawn in plain CRS units. Edges that cross
 * already cannot be kept apart. */
static fm_status share_room(curve *work, fm_edge other, double radius)
{
    static const fm_metric plain = {{1, 0}, {0, 1}};
    fm_edge edge = work->edge;
    bool at_a = fm_edge_ends_at(other, edge.a), at_b = fm_edge_ends_at(other, edge.b);
    if (at_a && at_b)
        return FM_OK;
    if (at_a || at_b) {
        fm_point corner = at_a ? edge.a : edge.b, far = fm_same(other.a, corner) ? other.b : other.a;
        return FM_PUSH(work->displacer->walls, work->error,
                       bisector(plain, corner, at_a ? edge.b : edge.a, far));
    }
    other = fm_edge_undirected(other);
    double half_gap = sqrt(fm_edge_gap2(edge, other)) / 2;
    if (half_gap == 0 || half_gap > radius)
        return FM_OK;
    return FM_PUSH(work->displacer->neighbours, work->error, (fm_neighbour){other, half_gap});
}

/* In a crowd the curve keeps closer to its edge, so that fewer neighbours matter; at worst it stays straight.
 */
static fm_status find_room(curve *work, fm_metric metric)
{
    fm_displacer *displacer = work->displacer;
    double unit_radius = frame_radius(metric, work->edge);
    for (int retreat = 0; retreat <= MAX_RETREATS; retreat++, work->style.stray /= 2) {
        double radius = work->style.stray * unit_radius;
        FM_TRY(fm_edge_index_find(&displacer->index, fm_box_grow(fm_edge_box(work->edge), 2 * radius),
                                  displacer->crowd, &displacer->found, work->error));
        if (displacer->found.count > displacer->crowd)
            continue;
        for (size_t i = 0; i < displacer->found.count; i++)
            FM_TRY(share_room(work, displacer->index.edges.items[displacer->found.items[i]], radius));
        return frame_edge(work, metric);
    }
    work->style.stray = 0;
    return FM_OK;
}

/* Whether the edge is only a cut along the antimeridian or a pole. */
static bool is_cut(fm_box world, fm_box box)
{
    if (isinf(world.y1) && isinf(world.x1))
        return false;
    double half_turn = fm_min(world.x1, 2 * world.y1), meridian = half_turn * 1e-8, pole = half_turn * 1e-4;
    return box.x0 >= world.x1 - meridian || box.x1 <= world.x0 + meridian || box.y0 >= world.y1 - pole ||
           box.y1 <= world.y0 + pole;
}

/* ---- Placing a point ---- */

static double stray_of(const curve *work, fm_point point)
{
    return sqrt(fm_edge_distance2(work->edge, point));
}

/* Whether all of the segment from `p` to `q` is nearer to the edge than to `other`. Distance from the edge is
 * convex, and distance from `other` is at least that from any tangent of it, so checking the ends is enough.
 */
static bool stays_nearer(const curve *work, fm_edge other, fm_point p, double p_stray, fm_point q,
                         double q_stray, int bisections)
{
    fm_point middle = fm_between(p, q, 0.5), foot = fm_segment_nearest(other.a, other.b, middle);
    fm_wall tangent = {foot, fm_sub(middle, foot)};
    double distance = norm(tangent.normal);
    if (clearance(tangent, p) > p_stray * distance && clearance(tangent, q) > q_stray * distance)
        return true;
    double stray = stray_of(work, middle);
    return bisections > 0 && distance > stray &&
           stays_nearer(work, other, p, p_stray, middle, stray, bisections - 1) &&
           stays_nearer(work, other, middle, stray, q, q_stray, bisections - 1);
}

static bool clear_of_neighbours(const curve *work, const piece *part, fm_point point)
{
    fm_point a = part->chord.a, b = part->chord.b;
    double a_stray = stray_of(work, a), b_stray = stray_of(work, b);
    double stray = NEIGHBOUR_MARGIN * stray_of(work, point), most = fm_max(stray, fm_max(a_stray, b_stray));
    for (size_t i = part->neighbours.start; i < part->neighbours.end; i++) {
        const fm_neighbour *other = &work->displacer->neighbours.items[i];
        if (most >= other->half_gap &&
            !(fm_edge_distance2(other->edge, point) > stray * stray &&
              stays_nearer(work, other->edge, a, a_stray, point, stray, MAX_BISECTIONS) &&
              stays_nearer(work, other->edge, b, b_stray, point, stray, MAX_BISECTIONS)))
            return false;
    }
    return true;
}

static bool fits(const curve *work, const piece *part, fm_point base, fm_point point)
{
    if (!fm_box_covers(part->room, fm_box_around(point, 0)))
        return false;
    for (size_t i = part->walls.start; i < part->walls.end; i++) {
        fm_wall wall = work->displacer->walls.items[i];
        if (clearance(wall, point) < work->rule.wall_margin * fabs(clearance(wall, base)))
            return false;
    }
    return part->neighbours.start == part->neighbours.end || clear_of_neighbours(work, part, point);
}

/* In piece lengths, positive to the left. ROUGHNESS has its full effect on the first split, and fades with
 * the pieces' size so that the fine detail keeps its dimension. */
static double draw_offset(const curve *work, const piece *part, double length)
{
    double size = 1 + work->rule.spread * fm_signed(fm_hash(part->key, SIZE)),
           roughness = work->style.roughness;
    double gain = roughness / (roughness + (1 - roughness) * fm_min(length / work->length, 1));
    double mean = part->depth == 0 && work->style.bulge > 0 ? work->style.bulge : work->rule.offset * gain;
    double offset = fm_min(mean * size, MAX_OFFSET);
    if (part->depth == 0 && work->style.side)
        return work->style.side * offset;
    bool against = fm_uniform(fm_hash(part->key, SIDE)) < work->rule.against;
    return against == part->bends_left ? -offset : offset;
}

static fm_point displace_midpoint(const curve *work, const piece *part, double length)
{
    static const double tries[] = {1, 0.85, -1, 0.6, -0.6, 0.35, -0.35, 0.15, -0.15};
    fm_point base = fm_between(part->chord.a, part->chord.b,
                               0.5 + work->rule.slide * fm_signed(fm_hash(part->key, PLACE)));
    if (work->style.stray == 0)
        return base;
    fm_point side = across(part->metric, part->chord);
    double offset = draw_offset(work, part, length);
    bool one_sided = part->depth == 0 && work->style.side;
    for (size_t i = 0; i < FM_COUNT_OF(tries); i++) {
        fm_point point = fm_step(base, side, tries[i] * offset);
        if (!(one_sided && tries[i] < 0) && fits(work, part, base, point))
            return point;
    }
    return base;
}

/* ---- Subdivision ---- */

static bool wall_matters(fm_wall wall, fm_box room)
{
    return clearance(wall, fm_xy(wall.normal.x > 0 ? room.x0 : room.x1,
                                 wall.normal.y > 0 ? room.y0 : room.y1)) <= 0;
}

/* Shrinks the piece's room to its own size, and keeps only the walls and neighbours that bear on that room.
 */
static fm_status narrow_room(const curve *work, piece *part, double length, const fm_wall *new_wall)
{
    fm_displacer *displacer = work->displacer;
    fm_metric inverse = fm_metric_inverse(part->metric);
    double dx = PIECE_ROOM * length * norm(fm_xy(inverse.x.x, inverse.y.x));
    double dy = PIECE_ROOM * length * norm(fm_xy(inverse.x.y, inverse.y.y));
    fm_box box = fm_edge_box(part->chord);
    part->room = fm_box_common(part->room, fm_box_of(box.x0 - dx, box.y0 - dy, box.x1 + dx, box.y1 + dy));

    range walls = part->walls, neighbours = part->neighbours;
    FM_TRY(FM_RESERVE(displacer->walls, 2 * walls.end - walls.start + 1, work->error));
    part->walls.start = walls.end;
    for (size_t i = walls.start; i < walls.end; i++)
        if (wall_matters(displacer->walls.items[i], part->room))
            displacer->walls.items[part->walls.end++] = displacer->walls.items[i];
    if (new_wall)
        displacer->walls.items[part->walls.end++] = *new_wall;
    if (neighbours.start == neighbours.end)
        return FM_OK;

    fm_point centre = fm_box_centre(part->room);
    double radius = fm_distance(centre, fm_xy(part->room.x0, part->room.y0));
    double stray = NEIGHBOUR_MARGIN * (stray_of(work, centre) + radius);
    FM_TRY(FM_RESERVE(displacer->neighbours, 2 * neighbours.end - neighbours.start, work->error));
    part->neighbours.start = neighbours.end;
    for (size_t i = neighbours.start; i < neighbours.end; i++) {
        fm_neighbour other = displacer->neighbours.items[i];
        if (other.half_gap <= stray &&
            fm_edge_distance2(other.edge, centre) <= (stray + radius) * (stray + radius))
            displacer->neighbours.items[part->neighbours.end++] = other;
    }
    return FM_OK;
}

/* Appends the vertices strictly between the chord's ends. */
static fm_status subdivide(const curve *work, const piece *parent, fm_edge chord, uint64_t key,
                           const fm_wall *new_wall)
{
    fm_metric metric = parent->metric;
    double length = fm_metric_distance(metric, chord.a, chord.b);
    if (length > LOCAL_METRES) {
        metric = metric_of(work->displacer, chord);
        length = fm_metric_distance(metric, chord.a, chord.b);
    }
    if (!(length > work->style.detail) || parent->depth == MAX_DEPTH)
        return FM_OK;
    piece part = {chord,
                  metric,
                  key,
                  parent->depth + 1,
                  parent->bends_left,
                  parent->room,
                  parent->walls,
                  parent->neighbours};
    FM_TRY(narrow_room(work, &part, length, new_wall));
    fm_point point = displace_midpoint(work, &part, length);
    if (fm_edge_ends_at(chord, point))
        return FM_OK; /* doubles hold nothing finer */
    part.bends_left = fm_edge_side(chord, point) > 0;
    fm_wall wall = bisector(metric, point, chord.a, chord.b);
    FM_TRY(subdivide(work, &part, (fm_edge){chord.a, point}, fm_hash(key, FIRST_HALF), &wall));
    FM_TRY(fm_shape_add(work->out, point, work->error));
    wall.normal = scaled(wall.normal, -1);
    return subdivide(work, &part, (fm_edge){point, chord.b}, fm_hash(key, SECOND_HALF), &wall);
}

static uint64_t edge_key(uint64_t seed, fm_edge edge)
{
    double coordinates[] = {edge.a.x + 0.0, edge.a.y + 0.0, edge.b.x + 0.0, edge.b.y + 0.0}; /* no -0 */
    uint64_t key = fm_hash(0, seed), bits;
    for (size_t i = 0; i < FM_COUNT_OF(coordinates); i++) {
        memcpy(&bits, &coordinates[i], sizeof bits);
        key = fm_hash(key, bits);
    }
    return key;
}

static fm_status draw_curve(curve *work)
{
    fm_displacer *displacer = work->displacer;
    piece whole = {.metric = metric_of(displacer, work->edge), .depth = -1};
    work->length = fm_metric_distance(whole.metric, work->edge.a, work->edge.b);
    if (!(work->length > work->style.detail))
        return FM_OK;
    whole.room = fm_ground_world(displacer->ground, fm_edge_box(work->edge));
    if (is_cut(whole.room, fm_edge_box(work->edge)))
        work->style.stray = 0;
    displacer->walls.count = displacer->neighbours.count = 0;
    if (work->style.stray > 0)
        FM_TRY(find_room(work, whole.metric));
    whole.walls.end = displacer->walls.count;
    whole.neighbours.end = displacer->neighbours.count;
    uint64_t key = edge_key(work->style.seed, work->edge);
    whole.bends_left = key >> 63;
    return subdivide(work, &whole, work->edge, key, NULL);
}

fm_status fm_displace(fm_displacer *displacer, fm_edge edge, const fm_roughening *style, fm_shape *out,
                      fm_error *error)
{
    curve work = {displacer,  *style,        fm_edge_undirected(edge), rule_for(style->dimension),
                  .out = out, .error = error};
    bool reversed = !fm_same(work.edge.a, edge.a);
    work.style.side = reversed ? -style->side : style->side;
    size_t first = out->points.count;
    FM_TRY(draw_curve(&work));
    for (size_t last = out->points.count; reversed && first + 1 < last; first++, last--) {
        fm_point swapped = out->points.items[first];
        out->points.items[first] = out->points.items[last - 1];
        out->points.items[last - 1] = swapped;
    }
    return fm_shape_add(out, edge.b, error);
}
