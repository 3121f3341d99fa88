/* The first placing of a tile's symbols: on a jittered grid, or by throwing darts. */
#include "bedding/bedding.h"
#include "fills/points/scatter.h"

enum { ORDER = 1000, ACROSS, UP, ROTATION, DART };
enum { DART_ROUNDS = 5 };

void fm_turn_stamp(const fm_scatterer *s, fm_stamp *stamp, uint64_t key)
{
    if (s->random_rotation) {
        stamp->angle = floor(3600 * fm_uniform(fm_hash(key, ROTATION))) / 10;
        double radians = (stamp->angle - s->plane_angle) * FM_RADIANS;
        stamp->direction = fm_xy(cos(radians), sin(radians));
    } else {
        double bedding = fm_bedding_angle(s->context->bedding, stamp->at);
        stamp->angle = round(10 * (s->rotation + s->plane_angle + bedding)) / 10;
        stamp->direction = fm_direction(stamp->angle - s->plane_angle);
    }
}

fm_status fm_accept(fm_scatterer *s, fm_stamp stamp, fm_error *error)
{
    s->tally.counts[stamp.kind]++;
    s->tally.total++;
    return fm_cell_grid_add(s, stamp, error);
}

static bool is_unsolved(const fm_cell_grid *grid, fm_tile cell)
{
    return fm_cell_phase(grid, cell) >= fm_tile_phase(grid->tile);
}

/* Lists, in random order, the unsolved cells within `ring` of the tile whose node has more than `least` room.
 */
static fm_status shuffle_cells(fm_scatterer *s, int64_t ring, double least, fm_error *error)
{
    fm_cell_grid *grid = &s->grid;
    fm_tile_range range = fm_cell_grid_ring(s, ring);
    uint64_t key = fm_hash_at(fm_hash(s->key, ORDER), grid->tile.column, grid->tile.row);
    FM_TRY(FM_RESERVE(grid->order, grid->cells.capacity, error));
    size_t count = 0;
    for (fm_tile at = range.first; at.row <= range.last.row; at.row++) {
        for (at.column = range.first.column; at.column <= range.last.column; at.column++) {
            if (fm_cell_at(grid, at)->room <= least || (ring && !is_unsolved(grid, at)))
                continue;
            size_t place = (size_t)((fm_hash(key, count) >> 32) * (count + 1) >> 32);
            grid->order.items[count] = at;
            grid->order.items[count++] = grid->order.items[place];
            grid->order.items[place] = at;
        }
    }
    grid->order.count = count;
    return FM_OK;
}

static void mark_pending(fm_scatterer *s, bool pending)
{
    fm_tile_range range = fm_cell_grid_ring(s, FM_GAP_RING);
    for (fm_tile at = range.first; at.row <= range.last.row; at.row++) {
        for (at.column = range.first.column; at.column <= range.last.column; at.column++) {
            fm_cell *cell = fm_cell_at(&s->grid, at);
            cell->pending = pending && cell->room > s->least_room && is_unsolved(&s->grid, at);
        }
    }
}

static fm_point displace(const fm_scatterer *s, fm_point node, double jitter, uint64_t key)
{
    return fm_xy(node.x + jitter / 2 * s->pitch.x * fm_signed(fm_hash(key, ACROSS)),
                 node.y + jitter / 2 * s->pitch.y * fm_signed(fm_hash(key, UP)));
}

/* The paper's two ways out of a conflict: apart from what the symbol meets, and back toward its node. */
static bool solve_conflict(const fm_scatterer *s, fm_stamp *stamp, fm_point node, uint64_t key)
{
    static const double kept[] = {0.6, 0.3, 0};
    fm_point wanted = stamp->at, push;
    if (s->may_part ? fm_move_apart(s, stamp, node, key) : fm_fits(s, stamp, &push))
        return true;
    for (size_t i = 0; i < FM_COUNT_OF(kept) && s->may_return; i++) {
        stamp->at = fm_between(node, wanted, kept[i]);
        if (s->may_part && kept[i] == 0 ? fm_move_apart(s, stamp, node, key) : fm_fits(s, stamp, &push))
            return true;
    }
    return false;
}

/* The classes that need at least as much room as `failed`. */
static uint64_t no_smaller_than(const fm_scatterer *s, int failed)
{
    uint64_t classes = 0;
    for (int i = 0; i < s->class_count; i++)
        classes |= (uint64_t)(s->classes[i].radius >= s->classes[failed].radius &&
                              s->classes[i].gap >= s->classes[failed].gap)
                   << i;
    return classes;
}

fm_status fm_place_on_grid(fm_scatterer *s, fm_error *error)
{
    FM_TRY(shuffle_cells(s, 0, 0, error));
    mark_pending(s, true);
    for (size_t i = 0; i < s->grid.order.count; i++) {
        fm_tile cell = s->grid.order.items[i];
        fm_point node = fm_node(s, cell);
        uint64_t key = fm_hash_at(s->key, cell.column, cell.row), tried = 0;
        fm_cell_at(&s->grid, cell)->pending = false;
        /* A symbol whose conflict cannot be solved is removed, unless one of a smaller class can stand in. */
        for (int kind; (kind = fm_neediest_class(s, tried)) >= 0; tried |= no_smaller_than(s, kind)) {
            fm_stamp stamp = fm_stamp_at(s, kind, displace(s, node, s->jitter, key), key);
            if (solve_conflict(s, &stamp, node, key)) {
                FM_TRY(fm_accept(s, stamp, error));
                break;
            }
        }
    }
    mark_pending(s, false);
    return FM_OK;
}

/* Darts also land in the unsolved cells around the tile and are then taken away again. Without them the
 * tile's rim would be denser than its middle. */
static fm_status remove_outside_darts(fm_scatterer *s, fm_error *error)
{
    fm_cell_grid *grid = &s->grid;
    size_t count = grid->stamps.count;
    for (size_t i = 0; i < count; i++) {
        fm_cell *cell = fm_cell_at(grid, fm_cell_of(s, grid->stamps.items[i].at));
        *cell = (fm_cell){.room = cell->room, .first = -1};
    }
    grid->stamps.count = 0;
    for (size_t i = 0; i < count; i++)
        if (i < grid->fixed || fm_range_holds(grid->own, fm_cell_of(s, grid->stamps.items[i].at)))
            FM_TRY(fm_cell_grid_add(s, grid->stamps.items[i], error));
    return FM_OK;
}

/* Most darts miss for one of two plain reasons: the cell has a symbol too near, or far too little room. */
static bool is_hopeless(const fm_scatterer *s, fm_tile at, fm_point spot)
{
    const fm_cell *cell = fm_cell_at(&s->grid, at);
    if (cell->first < 0)
        return cell->room + fm_distance(spot, fm_node(s, at)) < 0.999 * s->least_room;
    const fm_stamp *other = &s->grid.stamps.items[cell->first];
    return !other->gone && fm_is_within_poisson_disk(s, fm_sub(spot, other->at));
}

fm_status fm_throw_darts(fm_scatterer *s, fm_error *error)
{
    /* Cells that the region only touches are gaps at its rim. */
    double least = s->fills_gaps ? s->least_room - hypot(s->pitch.x, s->pitch.y) / 2 : 0;
    FM_TRY(shuffle_cells(s, FM_GAP_RING, least, error));
    for (int round = 0; round < DART_ROUNDS; round++) {
        for (size_t i = 0; i < s->grid.order.count; i++) {
            fm_tile cell = s->grid.order.items[i];
            uint64_t key = fm_hash(fm_hash_at(s->key, cell.column, cell.row), DART + round);
            fm_point spot = displace(s, fm_node(s, cell), 1, key), push;
            if (is_hopeless(s, cell, spot))
                continue;
            fm_stamp stamp = fm_stamp_at(s, fm_neediest_class(s, 0), spot, key);
            if (!fm_fits(s, &stamp, &push))
                continue;
            bool own = fm_range_holds(s->grid.own, fm_cell_of(s, stamp.at));
            FM_TRY(own ? fm_accept(s, stamp, error) : fm_cell_grid_add(s, stamp, error));
        }
    }
    return remove_outside_darts(s, error);
}
