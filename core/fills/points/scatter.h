/* The state that the steps of the point pattern share. points.c explains the method. */
#ifndef FM_POINTS_SCATTER_H
#define FM_POINTS_SCATTER_H

#include "base/random.h"
#include "geometry/ranking.h"
#include "symbols/palette.h"

/* Cells beyond a tile in which it may fill gaps, and in which its symbols may end up. */
enum { FM_GAP_RING = 2, FM_STRAY_RING = 4 };

enum { FM_TILE_SLOTS = 256 };

/* No symbol is more than so many times SIZE_SIGMA from its mean size. */
enum { FM_SIZE_SIGMAS = 2 };

/* The least distance of a Poisson-disk distribution, in cells, that gives one symbol to a cell. */
#define FM_POISSON_DISTANCE 0.8

/* A dot map takes a polygon to have no room if obstacles leave less than this part of it. */
#define FM_LEAST_FREE_PART 2e-3

/* One entry of SYMBOLS for the current feature. */
typedef struct {
    const fm_symbol *symbol;
    double share;
    double shares_before, shares_through; /* its stretch of the ruler in shares.c */
    double size, clearance; /* on the ground. The size is the largest that the symbol may have */
    double mean_size;
    bool own_clearance;

    /* In the plane. */
    bool round;           /* tested as its enclosing circle */
    double scale, stroke; /* the outline reaches `scale` times the symbol's reach, plus `stroke` */
    double radius, inner; /* the most and the least that it reaches */
    double gap;           /* to other symbols */
    double floor;         /* to barriers, where that is more than their margin */
} fm_class;

/* A placed symbol. */
typedef struct {
    fm_point at, direction; /* its centre, and the direction of its x axis in the plane */
    double angle;
    double rank;   /* see geometry/ranking.h; 0 unless the scatterer `ranks` */
    int32_t next;  /* in its cell; -1 ends the list */
    int16_t kind;  /* the index of its class */
    uint8_t group; /* in a dot map, from 1 on */
    bool gone;
} fm_stamp;

typedef FM_ARRAY(fm_stamp) fm_stamps;

typedef struct {
    double room;   /* fm_region_clearance at the node */
    int32_t first; /* stamp */
    bool pending;  /* a symbol has yet to be placed from this node */
    bool covered;  /* no spot in the cell is a gap */
} fm_cell;

/* The cells around the tile being solved, and the symbols in them. */
typedef struct {
    fm_tile tile;
    fm_tile_range range, own; /* in cells */
    int64_t columns;
    FM_ARRAY(fm_cell) cells;
    fm_stamps stamps;
    size_t fixed; /* the first stamps are those of other tiles */
    FM_ARRAY(fm_tile) order;
} fm_cell_grid;

typedef struct fm_solved {
    fm_tile tile;
    fm_stamps stamps;
    struct fm_solved *next;
} fm_solved;

typedef struct {
    double counts[FM_MAX_CLASSES], total;
    double offset; /* from 0 to 1: decides which way the quotas are rounded */
} fm_tally;

/* One entry of GROUPS. */
typedef struct {
    fm_group_spec spec;
    char *name;
    double dots; /* in the current feature */
} fm_group;

typedef struct {
    fm_palette palette;
    fm_group groups[FM_MAX_GROUPS];
    size_t group_count;
    bool ranks; /* the symbols will be thinned, so each needs a rank */

    /* From the options. */
    fm_class classes[FM_MAX_CLASSES];
    int class_count; /* those with a share */
    uint64_t key;
    fm_point pitch;
    fm_tile tile_cells; /* a tile's size */
    double jitter, stagger, rotation, plane_angle, line_width, edge_distance, count, size_sigma;
    bool poisson, random_rotation, may_part, may_return, keep_one, fills_gaps;
    bool whole; /* all tiles are solved together, with one tally */

    /* From those and the region. */
    fm_context *context;
    const fm_region *region;
    fm_point per_metre, fixed_direction;
    double widest;     /* the farthest apart that two symbols can conflict */
    double room_limit; /* with this much at a node, any symbol fits anywhere in its cell */
    double least_room; /* with less, none fits */
    double reserve;    /* the radius kept free at a pending node; 0 if the grid is too tight for that */
    double gap_radius; /* in cells: a spot farther than this from every symbol is a gap */

    fm_cell_grid grid;
    fm_tally tally;
    fm_solved *solved[FM_TILE_SLOTS];
    FM_ARRAY(fm_ranked) ranked;
    FM_ARRAY(fm_point) sampled;
    FM_ARRAY(double) values;
} fm_scatterer;

/* ---- points.c ---- */

void fm_scatterer_close(void *state);

/* Completes a plan, once the classes and the pitch are set. */
void fm_plan_scatter(fm_scatterer *s, fm_measures measures, fm_plan *plan);

/* ---- maps.c ---- */

fm_status fm_maps_open(fm_scatterer *s, fm_context *context, fm_error *error);

/* Ranks the stamps from `fixed` on, of which a cell of `pitch` holds about one. */
fm_status fm_rank_stamps(fm_scatterer *s, fm_stamps *stamps, size_t fixed, fm_point pitch, uint64_t key,
                         fm_error *error);

/* Sets `values` to what DENSITY_MAP asks for at each stamp, from 0 to 1. */
fm_status fm_sample_density(fm_scatterer *s, fm_context *context, const fm_region *region,
                            const fm_stamps *stamps, fm_error *error);

/* A symbol's size under SIZE_SIGMA. */
double fm_varied_size(const fm_scatterer *s, const fm_stamp *stamp);

/* Thins the batch by DENSITY_MAP, unless the symbols are counted, and shrinks the rest by SIZE_MAP. */
fm_status fm_maps_apply(fm_scatterer *s, fm_context *context, const fm_region *region, fm_batch *batch,
                        fm_error *error);

/* ---- dots.c ---- */

fm_status fm_groups_open(fm_scatterer *s, fm_context *context, fm_error *error);

/* Sets the current feature's number of dots, in all and for each group. */
fm_status fm_groups_count(fm_scatterer *s, fm_context *context, fm_error *error);

/* Gives exactly `count` dots in order of rank. Those that cannot fit apart overlap. */
fm_status fm_scatter_dots(fm_scatterer *s, fm_context *context, fm_region *region, fm_stamps *stamps,
                          fm_error *error);

/* ---- cells.c ---- */

static inline double fm_row_shift(const fm_scatterer *s, int64_t row)
{
    return (double)(row & 1) * s->stagger;
}

static inline fm_point fm_node(const fm_scatterer *s, fm_tile cell)
{
    return fm_xy(((double)cell.column + 0.5 + fm_row_shift(s, cell.row)) * s->pitch.x,
                 ((double)cell.row + 0.5) * s->pitch.y);
}

static inline fm_tile fm_cell_of(const fm_scatterer *s, fm_point point)
{
    int64_t row = fm_floor(point.y * s->per_metre.y);
    return (fm_tile){fm_floor(point.x * s->per_metre.x - fm_row_shift(s, row)), row};
}

/* `at` must be in the cell grid. */
static inline fm_cell *fm_cell_at(const fm_cell_grid *grid, fm_tile at)
{
    return grid->cells.items + (at.row - grid->range.first.row) * grid->columns +
           (at.column - grid->range.first.column);
}

/* The phase of the tile that holds a cell, which lies in the cell grid's tile or next to it. */
static inline int fm_cell_phase(const fm_cell_grid *grid, fm_tile cell)
{
    bool beside = cell.column < grid->own.first.column || cell.column > grid->own.last.column;
    bool over = cell.row < grid->own.first.row || cell.row > grid->own.last.row;
    return fm_tile_phase((fm_tile){grid->tile.column + beside, grid->tile.row + over});
}

/* The cells of the cell grid within `ring` cells of its tile. */
fm_tile_range fm_cell_grid_ring(const fm_scatterer *s, int64_t ring);

/* Clears the cell grid for `tile` and measures the room at its nodes. */
fm_status fm_cell_grid_begin(fm_scatterer *s, fm_tile tile, fm_error *error);

/* Passes over a stamp that is outside the cell grid. */
fm_status fm_cell_grid_add(fm_scatterer *s, fm_stamp stamp, fm_error *error);

/* ---- conflicts.c ---- */

/* Whether two centres that lie so far apart are too near for a Poisson-disk distribution. */
static inline bool fm_is_within_poisson_disk(const fm_scatterer *s, fm_point apart)
{
    fm_point cells = {apart.x * s->per_metre.x, apart.y * s->per_metre.y};
    return fm_dot(cells, cells) < FM_POISSON_DISTANCE * FM_POISSON_DISTANCE;
}

/* Whether the stamp is clear of barriers. If not, `push` may lead it clear of the worst. */
bool fm_clear_of_barriers(const fm_scatterer *s, const fm_stamp *stamp, fm_point *push);

/* Whether it is clear of barriers and of the symbols in the cell grid. `push` is zero if no way out is known.
 */
bool fm_fits(const fm_scatterer *s, const fm_stamp *stamp, fm_point *push);

/* Moves the stamp apart from what it meets, staying near `home`, until it fits. */
bool fm_move_apart(const fm_scatterer *s, fm_stamp *stamp, fm_point home, uint64_t key);

/* ---- place.c ---- */

/* Turns a stamp at random, or else with the bedding. */
void fm_turn_stamp(const fm_scatterer *s, fm_stamp *stamp, uint64_t key);

/* A stamp of that class at `at`, with its rotation. */
static inline fm_stamp fm_stamp_at(const fm_scatterer *s, int kind, fm_point at, uint64_t key)
{
    fm_stamp stamp = {.at = at, .direction = s->fixed_direction, .angle = s->rotation, .kind = (int16_t)kind};
    if (s->random_rotation || s->context->bedding)
        fm_turn_stamp(s, &stamp, key);
    return stamp;
}

/* Puts a stamp that fits in the cell grid and counts it. */
fm_status fm_accept(fm_scatterer *s, fm_stamp stamp, fm_error *error);

fm_status fm_place_on_grid(fm_scatterer *s, fm_error *error);
fm_status fm_throw_darts(fm_scatterer *s, fm_error *error);

/* ---- gaps.c ---- */

fm_status fm_fill_gaps(fm_scatterer *s, fm_error *error);

/* Moves the few symbols of a Poisson-disk distribution that have no neighbour within a cell toward the
 * nearest. */
fm_status fm_pull_in_isolated(fm_scatterer *s, fm_error *error);

/* Searches the whole region for a place where any one symbol fits. */
bool fm_find_one(const fm_scatterer *s, fm_stamp *stamp);

/* ---- shares.c ---- */

/* Gives each class its stretch of the ruler, once the shares are known. */
void fm_order_shares(fm_scatterer *s);

/* Starts an empty tally, whose rounding is decided by `key`. */
void fm_tally_begin(fm_scatterer *s, uint64_t key);

/* The class that is furthest behind its share, of those whose bit is not in `tried`; -1 if none is left. */
int fm_neediest_class(const fm_scatterer *s, uint64_t tried);

/* Whether every class has its quota exactly, and whether every class is at least near its share. */
bool fm_quotas_are_met(const fm_scatterer *s);
bool fm_shares_hold(const fm_scatterer *s);

/* Gives the cell grid's own symbols another class, where it fits, until the tally meets the shares. */
void fm_change_classes(fm_scatterer *s);

/* The same, and then removes symbols if that was not enough. */
void fm_balance_shares(fm_scatterer *s);

/* Removes stamps at random, keeping the shares, until at most `count` are left, and adds those to the tally.
 */
void fm_thin_to_count(fm_scatterer *s, fm_stamps *stamps, size_t count);

/* ---- counted.c ---- */

/* Appends COUNT symbols, or as many as fit. */
fm_status fm_scatter_counted(fm_scatterer *s, fm_context *context, fm_region *region, fm_stamps *stamps,
                             fm_error *error);

/* ---- solve.c ---- */

/* Forgets all solved tiles, and derives what depends on the region and the pitch. */
void fm_solve_begin(fm_scatterer *s, fm_context *context, const fm_region *region);
void fm_solve_forget(fm_scatterer *s);

/* The farthest apart that two symbols can conflict, on the ground. */
double fm_widest_conflict(const fm_scatterer *s);

/* Sets the size of a cell, and with it that of a tile. */
void fm_set_pitch(fm_scatterer *s, fm_point pitch);

/* That size in the plane. */
fm_point fm_scatter_tile_size(const fm_scatterer *s);

/* The symbols of one tile, valid until the next call. */
fm_status fm_solve_tile(fm_scatterer *s, fm_tile tile, const fm_stamps **stamps, fm_error *error);

/* Appends the symbols of the whole region. */
fm_status fm_solve_whole(fm_scatterer *s, fm_stamps *stamps, fm_error *error);

#endif
