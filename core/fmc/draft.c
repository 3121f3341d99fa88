#include "fmc/draft.h"

#define TOUCHING 1e-6 /* of an edge's length: nearer than this counts as touching */

fm_status fm_draft_open(fm_draft *draft, fm_geometry original, bool guarded, fm_error *error)
{
    *draft = (fm_draft){.guarded = guarded, .rings = original.kind == FM_POLYGONS};
    FM_TRY(fm_edge_index_add(&draft->original, original, error));
    FM_TRY(fm_edge_index_build(&draft->original, error));
    for (size_t path = 0; path < original.path_count; path++)
        for (size_t start = fm_path_start(original, path), i = start; i + 1 < original.paths[path].end; i++)
            FM_TRY(FM_PUSH(draft->notes, error, (fm_edge_note){.starts_path = i == start}));
    return FM_OK;
}

void fm_draft_free(fm_draft *draft)
{
    fm_edge_index_free(&draft->original);
    free(draft->notes.items);
    free(draft->laid.items);
    free(draft->found.items);
    free(draft->obstacles.items);
    free(draft->other_rings.items);
    *draft = (fm_draft){0};
}

fm_status fm_draft_lay(fm_draft *draft, size_t number, fm_edge link, fm_error *error)
{
    fm_edge_note *note = &draft->notes.items[number];
    if (!note->link_count++)
        note->first_link = (uint32_t)draft->laid.count;
    fm_edge_index_widen(&draft->original, number, fm_edge_box(link));
    return FM_PUSH(draft->laid, error, link);
}

static fm_status add_obstacle(fm_draft *draft, fm_edge edge, size_t number, fm_error *error)
{
    return FM_PUSH(draft->obstacles, error, (fm_obstacle){fm_edge_box(edge), edge, number});
}

fm_status fm_draft_look_around(fm_draft *draft, fm_box box, size_t first_alive, fm_error *error)
{
    draft->obstacles.count = draft->other_rings.count = 0;
    if (!draft->guarded)
        return FM_OK;
    FM_TRY(fm_edge_index_find(&draft->original, box, SIZE_MAX, &draft->found, error));
    for (size_t i = 0; i < draft->found.count; i++) {
        size_t number = draft->found.items[i];
        fm_edge_note note = draft->notes.items[number];
        fm_edge edge = draft->original.edges.items[number];
        if (number >= first_alive)
            FM_TRY(add_obstacle(draft, edge, number, error));
        for (size_t link = 0; link < note.link_count; link++)
            FM_TRY(add_obstacle(draft, draft->laid.items[note.first_link + link], SIZE_MAX, error));
        if (draft->rings && note.starts_path && number != draft->first)
            FM_TRY(FM_PUSH(draft->other_rings, error, edge.a));
    }
    return FM_OK;
}

static bool folds_back(fm_point corner, fm_edge first, fm_edge second)
{
    fm_point u = fm_sub(fm_same(first.a, corner) ? first.b : first.a, corner);
    fm_point v = fm_sub(fm_same(second.a, corner) ? second.b : second.a, corner);
    return fabs(fm_cross(u, v)) < TOUCHING * fm_dot(u, v);
}

static bool wholly_beside(fm_edge line, fm_edge edge)
{
    double a = fm_edge_side(line, edge.a), b = fm_edge_side(line, edge.b);
    double tolerance = TOUCHING * fm_distance2(line.a, line.b);
    return fm_min(a, b) > tolerance || fm_max(a, b) < -tolerance;
}

bool fm_edges_clash(fm_edge first, fm_edge second)
{
    if (fm_edge_ends_at(second, first.a))
        return folds_back(first.a, first, second);
    if (fm_edge_ends_at(second, first.b))
        return folds_back(first.b, first, second);
    return !wholly_beside(first, second) && !wholly_beside(second, first) &&
           fm_edge_gap2(first, second) <= TOUCHING * TOUCHING * fm_distance2(first.a, first.b);
}

/* Whether a ray eastward from `point` crosses the edge. */
static bool ray_crosses(fm_point point, fm_point a, fm_point b)
{
    return fm_winding_step(a, b, point) != 0;
}

/* Whether `point` lies between the new way from the link's start to `to` and the old one. */
static bool is_swept(const fm_draft *draft, fm_edge link, fm_station from, fm_station to, fm_point point)
{
    bool inside = ray_crosses(point, link.a, from.point) ^ ray_crosses(point, link.a, link.b) ^
                  ray_crosses(point, link.b, to.point);
    fm_point at = from.point;
    for (size_t i = from.edge; i < to.edge; at = draft->original.edges.items[i++].b)
        inside ^= ray_crosses(point, at, draft->original.edges.items[i].b);
    return inside ^ ray_crosses(point, at, to.point);
}

bool fm_draft_allows(const fm_draft *draft, fm_edge link, fm_station from, fm_station to, double gap)
{
    if (!draft->guarded)
        return true;
    fm_edge tie = {link.b, to.point}, rest = {to.point, draft->original.edges.items[to.edge].b};
    bool tied = !fm_same(tie.a, tie.b);
    if (tied && fm_edges_clash(link, tie))
        return false;
    if (!fm_same(rest.a, rest.b) && (fm_edges_clash(link, rest) || (tied && fm_edges_clash(tie, rest))))
        return false;
    fm_box box = fm_box_grow(fm_box_add(fm_edge_box(link), to.point), gap);
    for (size_t i = 0; i < draft->obstacles.count; i++) {
        const fm_obstacle *other = &draft->obstacles.items[i];
        if (!fm_box_meets(box, other->box) || other->number <= to.edge)
            continue;
        if (fm_edges_clash(link, other->edge) || (tied && fm_edges_clash(tie, other->edge)))
            return false;
        bool foreign = other->number > draft->last;
        if (tied && foreign && fm_edge_distance2(other->edge, link.b) < gap * gap)
            return false;
    }
    for (size_t i = 0; i < draft->other_rings.count; i++)
        if (is_swept(draft, link, from, to, draft->other_rings.items[i]))
            return false;
    return true;
}

static bool may_move_corner(const fm_draft *draft, fm_point to)
{
    fm_edge out = draft->original.edges.items[draft->first], in = draft->original.edges.items[draft->last];
    fm_edge new_out = {to, out.b}, new_in = {in.a, to};
    if (fm_same(to, out.b) || fm_same(to, in.a) || fm_edges_clash(new_in, new_out))
        return false;
    for (size_t i = 0; i < draft->obstacles.count; i++) {
        const fm_obstacle *other = &draft->obstacles.items[i];
        if (other->number != draft->first && other->number != draft->last &&
            (fm_edge_ends_at(other->edge, to) || fm_edges_clash(new_out, other->edge) ||
             fm_edges_clash(new_in, other->edge)))
            return false;
    }
    for (size_t i = 0; i < draft->other_rings.count; i++) {
        fm_point point = draft->other_rings.items[i];
        if (ray_crosses(point, in.a, in.b) ^ ray_crosses(point, out.a, out.b) ^ ray_crosses(point, in.a, to) ^
            ray_crosses(point, to, out.b))
            return false;
    }
    return true;
}

bool fm_draft_move_ends(fm_draft *draft, fm_point start, fm_point end)
{
    if (draft->rings && !may_move_corner(draft, start))
        return false;
    draft->original.edges.items[draft->first].a = start;
    draft->original.edges.items[draft->last].b = end;
    fm_edge_index_widen(&draft->original, draft->first, fm_box_around(start, 0));
    fm_edge_index_widen(&draft->original, draft->last, fm_box_around(end, 0));
    return true;
}
