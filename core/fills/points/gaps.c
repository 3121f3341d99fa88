/* The paper's last step: inserting symbols where the pattern has a visible gap. */
#include "fills/points/scatter.h"

enum { DEEPEST = 3, MOST_NEAR = 96, MOST_PROBES = 20000 };
enum { GAP = 2000, ACROSS, UP };

/* In cells: the farthest that the nearest neighbour should be in a Poisson-disk distribution. */
static const double LONELY = 0.99;

/* The centres of the symbols around one cell, and the room at its node. */
typedef struct {
    fm_point points[MOST_NEAR];
    int count;
    fm_point node;
    double room;
} neighbours;

static void gather(const fm_scatterer *s, fm_tile cell, neighbours *near)
{
    const fm_cell_grid *grid = &s->grid;
    int64_t rows = (int64_t)ceil(fm_min(s->gap_radius, 3)), columns = rows + (s->stagger > 0);
    near->count = 0;
    near->node = fm_node(s, cell);
    near->room = fm_cell_at(grid, cell)->room;
    for (int64_t row = cell.row - rows; row <= cell.row + rows; row++) {
        for (fm_tile at = {cell.column - columns, row}; at.column <= cell.column + columns; at.column++) {
            int32_t i = fm_range_holds(grid->range, at) ? fm_cell_at(grid, at)->first : -1;
            for (; i >= 0 && near->count < MOST_NEAR; i = grid->stamps.items[i].next)
                if (!grid->stamps.items[i].gone)
                    near->points[near->count++] = grid->stamps.items[i].at;
        }
    }
}

/* Whether one symbol is near enough to all of the square that reaches `half` cells from `centre`. */
static bool is_covered(const fm_scatterer *s, const neighbours *near, fm_point centre, double half)
{
    double least = INFINITY;
    for (int i = 0; i < near->count; i++) {
        fm_point corner = {fabs(near->points[i].x - centre.x) * s->per_metre.x + half,
                           fabs(near->points[i].y - centre.y) * s->per_metre.y + half};
        least = fm_min(least, fm_dot(corner, corner));
    }
    return least <= s->gap_radius * s->gap_radius;
}

static fm_status insert(fm_scatterer *s, neighbours *near, fm_point spot, uint64_t key, fm_error *error)
{
    uint64_t tried = 0;
    for (int kind; (kind = fm_neediest_class(s, tried)) >= 0; tried |= (uint64_t)1 << kind) {
        fm_stamp stamp = fm_stamp_at(s, kind, spot, key);
        if (!fm_move_apart(s, &stamp, spot, key))
            continue;
        near->points[near->count < MOST_NEAR ? near->count++ : 0] = stamp.at;
        return fm_accept(s, stamp, error);
    }
    return FM_OK;
}

/* The room at the centre of a square, as far as it matters: whether it is above 0, and whether any of the
 * square can have the least room. Looking no further than that saves most of the search. */
static double room_of_square(const fm_scatterer *s, const neighbours *near, fm_point centre, double corner)
{
    double limit = fm_min(1.01 * fabs(s->least_room - corner) + 0.01 * corner, s->room_limit);
    return fm_region_clearance_beside(s->region, centre, limit, near->node, near->room);
}

/* Whether a place in the cell has less than the limit of room. The node's room mostly tells. */
static bool is_near_barrier(const fm_scatterer *s, const neighbours *near, fm_point at)
{
    return near->room < s->room_limit &&
           (near->room + fm_distance(at, near->node) < 0.999 * s->room_limit ||
            fm_region_clearance_beside(s->region, at, s->room_limit, near->node, near->room) < s->room_limit);
}

/* Quarters a square until each part is covered, has no room, or is so small that it counts as a gap. */
static fm_status fill_square(fm_scatterer *s, neighbours *near, fm_point centre, int depth, uint64_t key,
                             fm_error *error)
{
    double half = 0.5 / (1 << depth), corner = half * sqrt(fm_dot(s->pitch, s->pitch));
    if (is_covered(s, near, centre, half))
        return FM_OK;
    double room = depth && near->room < s->room_limit ? room_of_square(s, near, centre, corner) : near->room;
    if (room + corner < s->least_room)
        return FM_OK;
    fm_point spot = {centre.x + half * s->pitch.x * fm_signed(fm_hash(key, ACROSS)),
                     centre.y + half * s->pitch.y * fm_signed(fm_hash(key, UP))};
    if (depth == DEEPEST)
        return insert(s, near, is_near_barrier(s, near, centre) ? centre : spot, key, error);
    if (room > 0 && !is_covered(s, near, spot, 0))
        FM_TRY(insert(s, near, spot, key, error));
    for (int part = 0; part < 4; part++) {
        fm_point quarter = {centre.x + (part & 1 ? half : -half) / 2 * s->pitch.x,
                            centre.y + (part & 2 ? half : -half) / 2 * s->pitch.y};
        FM_TRY(fill_square(s, near, quarter, depth + 1, fm_hash(key, part), error));
    }
    return FM_OK;
}

/* Of the tiles around a cell, the one that is solved last sees all the symbols there, so it fills the cell.
 */
static bool is_last_near(const fm_cell_grid *grid, fm_tile cell)
{
    for (int corner = 0; corner < 4; corner++) {
        fm_tile at = {cell.column + (corner & 1 ? FM_GAP_RING : -FM_GAP_RING),
                      cell.row + (corner & 2 ? FM_GAP_RING : -FM_GAP_RING)};
        if (fm_cell_phase(grid, at) > fm_tile_phase(grid->tile))
            return false;
    }
    return true;
}

fm_status fm_fill_gaps(fm_scatterer *s, fm_error *error)
{
    fm_tile_range range = fm_cell_grid_ring(s, FM_GAP_RING);
    double least = s->least_room - hypot(s->pitch.x, s->pitch.y) / 2;
    neighbours near;
    for (fm_tile at = range.first; at.row <= range.last.row; at.row++) {
        for (at.column = range.first.column; at.column <= range.last.column; at.column++) {
            const fm_cell *cell = fm_cell_at(&s->grid, at);
            if (cell->covered || cell->room < least || !is_last_near(&s->grid, at))
                continue;
            gather(s, at, &near);
            FM_TRY(fill_square(s, &near, fm_node(s, at), 0,
                               fm_hash_at(fm_hash(s->key, GAP), at.column, at.row), error));
        }
    }
    return FM_OK;
}

fm_status fm_pull_in_isolated(fm_scatterer *s, fm_error *error)
{
    fm_cell_grid *grid = &s->grid;
    neighbours near;
    for (size_t i = grid->fixed, count = grid->stamps.count; i < count; i++) {
        fm_stamp stamp = grid->stamps.items[i];
        fm_point nearest = stamp.at, push;
        double least = INFINITY;
        gather(s, fm_cell_of(s, stamp.at), &near);
        for (int k = 0; k < near.count; k++) {
            fm_point cells = {(near.points[k].x - stamp.at.x) * s->per_metre.x,
                              (near.points[k].y - stamp.at.y) * s->per_metre.y};
            if (fm_dot(cells, cells) > 0 && fm_dot(cells, cells) < least) {
                least = fm_dot(cells, cells);
                nearest = near.points[k];
            }
        }
        if (sqrt(least) <= LONELY || sqrt(least) > LONELY + 0.25)
            continue;
        stamp.at = fm_between(nearest, stamp.at, 0.99 * LONELY / sqrt(least));
        grid->stamps.items[i].gone = true;
        if (fm_fits(s, &stamp, &push))
            FM_TRY(fm_cell_grid_add(s, stamp, error));
        else
            grid->stamps.items[i].gone = false;
    }
    return FM_OK;
}

static bool any_class_fits(const fm_scatterer *s, fm_point at, uint64_t key, fm_stamp *stamp)
{
    uint64_t tried = 0;
    fm_point push;
    for (int kind; (kind = fm_neediest_class(s, tried)) >= 0; tried |= (uint64_t)1 << kind) {
        *stamp = fm_stamp_at(s, kind, at, key);
        if (fm_clear_of_barriers(s, stamp, &push))
            return true;
    }
    return false;
}

/* Looks into the roomiest quarter first. */
static bool search_square(const fm_scatterer *s, fm_point centre, double half, double room, int *probes,
                          fm_stamp *stamp)
{
    if (room + half * sqrt(2) < s->least_room || ++*probes > MOST_PROBES)
        return false;
    if (room > 0 && any_class_fits(s, centre, fm_hash(s->key, (uint64_t)*probes), stamp))
        return true;
    if (half < s->widest / 512)
        return false;
    fm_point quarters[4];
    double rooms[4];
    for (int part = 0; part < 4; part++) {
        quarters[part] = fm_step(centre, fm_xy(part & 1 ? 1 : -1, part & 2 ? 1 : -1), half / 2);
        rooms[part] = fm_region_clearance(s->region, quarters[part], half + s->widest);
    }
    for (int left = 4; left; left--) {
        int best = 0;
        for (int part = 1; part < 4; part++)
            best = rooms[part] > rooms[best] ? part : best;
        if (search_square(s, quarters[best], half / 2, rooms[best], probes, stamp))
            return true;
        rooms[best] = -INFINITY;
    }
    return false;
}

bool fm_find_one(const fm_scatterer *s, fm_stamp *stamp)
{
    fm_box box = s->region->box;
    double half = fm_max(box.x1 - box.x0, box.y1 - box.y0) / 2;
    int probes = 0;
    return search_square(s, fm_box_centre(box), half,
                         fm_region_clearance(s->region, fm_box_centre(box), 2 * half + s->widest), &probes,
                         stamp);
}
