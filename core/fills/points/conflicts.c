/* The paper's three kinds of conflict: with another symbol, an obstacle or the edge. Distances are between
 * the convex hulls of the true shapes, strokes included; enclosing circles settle most cases first. */
#include "fills/points/scatter.h"

/* How far from its node or gap a symbol may be moved, in cells along each axis. */
static const double FARTHEST_MOVE = 0.75;

enum { MOST_MOVES = 3 };

static double reach(const fm_scatterer *s, const fm_stamp *stamp, fm_point direction)
{
    const fm_class *own = &s->classes[stamp->kind];
    return own->round
               ? own->radius
               : own->scale * fm_symbol_reach(own->symbol, fm_rotate_back(direction, stamp->direction)) +
                     own->stroke;
}

bool fm_clear_of_barriers(const fm_scatterer *s, const fm_stamp *stamp, fm_point *push)
{
    const fm_class *own = &s->classes[stamp->kind];
    double worst = 0;
    for (size_t barrier = 0; barrier < s->region->barriers.count; barrier++) {
        const fm_segments *segments = &s->region->barriers.items[barrier].segments;
        double margin = fm_max(s->region->barriers.items[barrier].margin, own->floor),
               widest = margin + own->radius - 0.999 * worst;
        fm_search search;
        fm_search_begin(&search, &segments->tree, fm_box_around(stamp->at, widest));
        for (size_t i; fm_search_next(&search, &i);) {
            fm_segment segment = segments->list.items[i];
            fm_point toward = fm_sub(fm_segment_nearest(segment.a, segment.b, stamp->at), stamp->at);
            double distance2 = fm_dot(toward, toward);
            if (distance2 >= widest * widest)
                continue;
            if (distance2 == 0)
                return false;
            /* All of the segment lies beyond its nearest point, so this direction separates the two. */
            double distance = sqrt(distance2);
            toward = fm_xy(toward.x / distance, toward.y / distance);
            double lacking = reach(s, stamp, toward) + margin - distance;
            if (lacking > worst) {
                worst = lacking;
                *push = fm_xy(-toward.x * lacking, -toward.y * lacking);
                /* Only a nearer segment than this can be worse, even allowing for rounding. */
                widest = margin + own->radius - 0.999 * worst;
                search.box = fm_box_around(stamp->at, widest);
            }
        }
    }
    return worst == 0;
}

static bool clear_of_region(const fm_scatterer *s, const fm_stamp *stamp, fm_tile at, fm_point *push)
{
    const fm_class *own = &s->classes[stamp->kind];
    double room = fm_cell_at(&s->grid, at)->room;
    if (room == s->room_limit)
        return true;
    double off = fm_distance(stamp->at, fm_node(s, at));
    if (room - off >= own->radius + own->floor)
        return true;
    return (room - off > 0 || fm_region_contains(s->region, stamp->at)) &&
           fm_clear_of_barriers(s, stamp, push);
}

/* The gap between two hulls, or a little less: the widest seen along the line of centres and the symbols'
 * axes. */
static double hull_gap(const fm_scatterer *s, const fm_stamp *a, const fm_stamp *b, fm_point apart,
                       double distance, double enough)
{
    const fm_point directions[] = {{apart.x / distance, apart.y / distance},
                                   a->direction,
                                   {-a->direction.y, a->direction.x},
                                   b->direction,
                                   {-b->direction.y, b->direction.x}};
    double widest = -INFINITY;
    for (int i = 0; i < (s->random_rotation ? 5 : 3) && widest < enough; i++) {
        double along = fm_dot(apart, directions[i]), sign = along < 0 ? -1 : 1;
        fm_point forth = {sign * directions[i].x, sign * directions[i].y}, back = {-forth.x, -forth.y};
        widest = fm_max(widest, fabs(along) - reach(s, b, forth) - reach(s, a, back));
    }
    return widest;
}

static bool clear_of_symbol(const fm_scatterer *s, const fm_stamp *stamp, const fm_stamp *other,
                            fm_point *push)
{
    const fm_class *own = &s->classes[stamp->kind], *theirs = &s->classes[other->kind];
    fm_point apart = fm_sub(stamp->at, other->at);
    double gap = fm_max(own->gap, theirs->gap), needed = own->radius + theirs->radius + gap,
           distance2 = fm_dot(apart, apart);
    if (s->poisson && fm_is_within_poisson_disk(s, apart))
        return other->gone;
    if (distance2 >= needed * needed || other->gone)
        return true;
    double distance = sqrt(distance2), lacking = needed - distance;
    if (distance == 0)
        return false;
    if (!(own->round && theirs->round))
        lacking = gap - hull_gap(s, stamp, other, apart, distance, gap);
    if (lacking > 0)
        *push = fm_xy(apart.x * lacking / distance, apart.y * lacking / distance);
    return lacking <= 0;
}

static bool clear_of_symbols(const fm_scatterer *s, const fm_stamp *stamp, fm_point *push)
{
    const fm_cell_grid *grid = &s->grid;
    double least = s->poisson ? FM_POISSON_DISTANCE : 0;
    fm_point at = {stamp->at.x * s->per_metre.x, stamp->at.y * s->per_metre.y};
    fm_point span = {fm_max(s->widest * s->per_metre.x, least), fm_max(s->widest * s->per_metre.y, least)};
    int64_t top = fm_floor(fm_min(at.y + span.y, (double)grid->range.last.row));
    for (int64_t row = fm_floor(fm_max(at.y - span.y, (double)grid->range.first.row)); row <= top; row++) {
        double x = at.x - fm_row_shift(s, row);
        int64_t first = fm_floor(fm_max(x - span.x, (double)grid->range.first.column));
        int64_t last = fm_floor(fm_min(x + span.x, (double)grid->range.last.column));
        for (int64_t column = first; column <= last; column++)
            for (int32_t i = fm_cell_at(grid, (fm_tile){column, row})->first; i >= 0;
                 i = grid->stamps.items[i].next)
                if (!clear_of_symbol(s, stamp, &grid->stamps.items[i], push))
                    return false;
    }
    return true;
}

/* Symbols that have yet to move stand on their nodes. Keeping clear of them leaves each a place to return to.
 */
static bool clear_of_pending(const fm_scatterer *s, const fm_stamp *stamp, fm_tile at, fm_point *push)
{
    const fm_cell_grid *grid = &s->grid;
    const fm_class *own = &s->classes[stamp->kind];
    double needed = fm_min(own->radius + own->gap + s->reserve, 0.99999 * fm_min(s->pitch.x, s->pitch.y));
    /* No node is within reach but the two nearest in each of the two nearest rows. */
    int64_t bottom = at.row - (stamp->at.y < fm_node(s, at).y);
    for (int64_t row = bottom; row < bottom + 2; row++) {
        int64_t left = fm_floor(stamp->at.x * s->per_metre.x - fm_row_shift(s, row) - 0.5);
        for (fm_tile near = {left, row}; near.column < left + 2; near.column++) {
            fm_point apart = fm_sub(stamp->at, fm_node(s, near));
            double distance2 = fm_dot(apart, apart);
            bool pending = fm_range_holds(grid->range, near) && fm_cell_at(grid, near)->pending;
            if (pending & (distance2 < needed * needed)) {
                *push = distance2 > 0 ? fm_step(fm_xy(0, 0), apart, needed / sqrt(distance2) - 1) : apart;
                return false;
            }
        }
    }
    return true;
}

bool fm_fits(const fm_scatterer *s, const fm_stamp *stamp, fm_point *push)
{
    *push = fm_xy(0, 0);
    fm_tile at = fm_cell_of(s, stamp->at);
    return fm_range_holds(s->grid.range, at) && (s->reserve == 0 || clear_of_pending(s, stamp, at, push)) &&
           clear_of_symbols(s, stamp, push) && clear_of_region(s, stamp, at, push);
}

bool fm_move_apart(const fm_scatterer *s, fm_stamp *stamp, fm_point home, uint64_t key)
{
    fm_point push;
    for (int move = 0; !fm_fits(s, stamp, &push); move++) {
        if (move == MOST_MOVES || (push.x == 0 && push.y == 0))
            return false;
        /* At first a little further than needed, or the symbols would line up along every edge. */
        stamp->at = fm_step(stamp->at, push, 1.001 + (move ? 0 : 0.5 * fm_uniform(fm_mix(key))));
        if (fabs(stamp->at.x - home.x) > FARTHEST_MOVE * s->pitch.x ||
            fabs(stamp->at.y - home.y) > FARTHEST_MOVE * s->pitch.y)
            return false;
    }
    return true;
}
