/* The region's pole of inaccessibility. Squares are quartered, the most promising first, for as long as they
 * might hold a better point: room changes no faster than a point moves, so a square's best is at most the
 * room at its centre plus the way to a corner. */
#include "region/region.h"

enum { MOST_PROBES = 20000, DEEPEST = 30 };

/* A square is passed over unless it might beat the best point by this factor. */
static const double WORTHWHILE = 1.05;

typedef struct {
    const fm_region *region;
    double limit, best_room;
    fm_point best;
    int probes;
} search;

static void search_square(search *s, fm_point centre, double half, int depth)
{
    fm_point quarters[4];
    double rooms[4];
    for (int part = 0; part < 4; part++, s->probes++) {
        quarters[part] = fm_step(centre, fm_xy(part & 1 ? 1 : -1, part & 2 ? 1 : -1), half / 2);
        rooms[part] = fm_region_clearance(s->region, quarters[part], s->limit);
        /* The margin keeps rounding errors from choosing among the equal points of a symmetric polygon. */
        if (rooms[part] > s->best_room * (1 + 1e-6)) {
            s->best_room = rooms[part];
            s->best = quarters[part];
        }
    }
    for (int left = 4; left && depth < DEEPEST && s->probes < MOST_PROBES; left--) {
        int next = 0;
        for (int part = 1; part < 4; part++)
            next = rooms[part] > rooms[next] + 1e-6 * half ? part : next;
        if (rooms[next] + half / 2 * sqrt(2) > WORTHWHILE * s->best_room)
            search_square(s, quarters[next], half / 2, depth + 1);
        rooms[next] = -INFINITY;
    }
}

bool fm_region_roomiest(const fm_region *region, fm_point *point)
{
    fm_box box = region->box;
    if (fm_box_is_empty(box))
        return false;
    double side = fm_max(box.x1 - box.x0, box.y1 - box.y0);
    search s = {region, 2 * side, 0, fm_box_centre(box), 0};
    s.best_room = fm_max(fm_region_clearance(region, s.best, s.limit), 0);
    search_square(&s, s.best, side / 2, 0);
    *point = s.best;
    return s.best_room > 0;
}
