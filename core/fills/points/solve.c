/* Solving tiles in four phases. A tile takes the symbols of its neighbours from earlier phases as given, so
 * it depends on no tile more than three columns or one row away. */
#include "fills/points/scatter.h"

enum { FEWEST_TILE_CELLS = 32, SLOT_COLUMNS = 64, PHASES = 4 };

/* In cells. The promise is 1.25 for the grid; a Poisson-disk distribution is filled until it is nearly
 * maximal. */
static const double GRID_GAP = 1.23, POISSON_GAP = 0.87;

double fm_widest_conflict(const fm_scatterer *s)
{
    double size = 0, clearance = 0;
    for (int i = 0; i < s->class_count; i++) {
        size = fm_max(size, s->classes[i].size);
        clearance = fm_max(clearance, s->classes[i].clearance);
    }
    return size + s->line_width + clearance;
}

/* A tile's side in cells, for symbols that conflict up to `widest` apart. */
static int64_t tile_side(double widest, double pitch)
{
    return (int64_t)fm_max(FEWEST_TILE_CELLS, 3 * ceil(widest / pitch) + 4 * FM_STRAY_RING);
}

void fm_set_pitch(fm_scatterer *s, fm_point pitch)
{
    s->pitch = pitch;
    s->tile_cells =
        (fm_tile){tile_side(fm_widest_conflict(s), pitch.x), tile_side(fm_widest_conflict(s), pitch.y)};
}

void fm_solve_forget(fm_scatterer *s)
{
    for (size_t slot = 0; slot < FM_TILE_SLOTS; slot++) {
        for (fm_solved *solved; (solved = s->solved[slot]);) {
            s->solved[slot] = solved->next;
            free(solved->stamps.items);
            free(solved);
        }
    }
    s->region = NULL;
}

static void fit_class(const fm_scatterer *s, double stretch, fm_class *each)
{
    const fm_plane *plane = s->region->plane;
    /* Where north wanders across the plane, or much is stretched, the symbol's shape there is unknown. */
    each->round = fm_symbol_is_round(each->symbol) || plane->equal_area.operation || stretch > 1.05;
    each->scale = each->size * stretch;
    each->stroke = s->line_width / 2 * stretch + (each->round ? 0 : (stretch - 1) * each->scale);
    each->radius = each->scale / 2 + each->stroke;
    each->inner = each->round ? each->radius : each->scale * each->symbol->inner + each->stroke;
    each->gap = each->clearance * stretch;
    each->floor = each->own_clearance ? each->gap : 0;
}

/* Derives the lengths in the plane, for a part of it that overstates distances by at most `stretch`. */
static void fit_classes(fm_scatterer *s, double stretch)
{
    double largest = 0, smallest = INFINITY, gap = 0, needed = 0, closest = INFINITY;
    s->least_room = INFINITY;
    for (fm_class *each = s->classes; each < s->classes + s->class_count; each++) {
        fit_class(s, stretch, each);
        largest = fm_max(largest, each->radius);
        smallest = fm_min(smallest, each->radius);
        gap = fm_max(gap, each->gap);
        needed = fm_max(needed, each->radius + each->floor);
        closest = fm_min(closest, 2 * each->inner + each->gap);
        s->least_room = fm_min(s->least_room, each->inner);
    }
    double pitch = fm_min(s->pitch.x, s->pitch.y);
    s->widest = 2 * largest + gap;
    s->room_limit = needed + 0.5001 * hypot(s->pitch.x, s->pitch.y);
    s->reserve = s->poisson || s->jitter == 0  ? 0
                 : s->widest <= pitch          ? largest
                 : 2 * smallest + gap <= pitch ? smallest
                                               : 0;
    s->gap_radius =
        fm_max(s->poisson ? POISSON_GAP : GRID_GAP, 1.05 * closest / fm_max(s->pitch.x, s->pitch.y));
}

void fm_solve_begin(fm_scatterer *s, fm_context *context, const fm_region *region)
{
    fm_solve_forget(s);
    s->context = context;
    s->region = region;
    s->per_metre = fm_xy(1 / s->pitch.x, 1 / s->pitch.y);
    s->fixed_direction = fm_direction(s->rotation - s->plane_angle);
    fit_classes(s, region->plane->band.stretch);
}

fm_point fm_scatter_tile_size(const fm_scatterer *s)
{
    return fm_xy((double)s->tile_cells.column * s->pitch.x, (double)s->tile_cells.row * s->pitch.y);
}

static double stray(const fm_scatterer *s)
{
    return FM_STRAY_RING * fm_max(s->pitch.x, s->pitch.y);
}

/* Tiles that one tile depends on never share a slot. */
static fm_solved **slot_of(fm_scatterer *s, fm_tile tile)
{
    return &s->solved[((uint64_t)tile.row * SLOT_COLUMNS + (uint64_t)tile.column % SLOT_COLUMNS) %
                      FM_TILE_SLOTS];
}

static fm_solved *find_solved(fm_scatterer *s, fm_tile tile)
{
    fm_solved *solved = *slot_of(s, tile);
    while (solved && (solved->tile.column != tile.column || solved->tile.row != tile.row))
        solved = solved->next;
    return solved;
}

static fm_status add_stamps(fm_scatterer *s, const fm_solved *solved, fm_error *error)
{
    fm_tile_range range = s->grid.range;
    fm_box grid = fm_box_union(fm_tile_box(range.first, s->pitch),
                               fm_tile_box((fm_tile){range.last.column + 1, range.last.row}, s->pitch));
    for (size_t i = 0; solved && i < solved->stamps.count; i++)
        if (fm_box_meets(grid, fm_box_around(solved->stamps.items[i].at, 0)))
            FM_TRY(fm_cell_grid_add(s, solved->stamps.items[i], error));
    return FM_OK;
}

/* Sets up the cell grid with the symbols of the neighbours whose phase is before `phase`. */
static fm_status load_grid(fm_scatterer *s, fm_tile tile, int phase, fm_error *error)
{
    FM_TRY(fm_poll(s->context, error));
    fm_box near = fm_box_grow(fm_tile_box(tile, fm_scatter_tile_size(s)), 2 * stray(s));
    fit_classes(s, fm_plane_stretch_in(s->region->plane, near));
    FM_TRY(fm_cell_grid_begin(s, tile, error));
    for (int i = 0; i < 9; i++)
        if (i != 4 && fm_tile_phase(fm_tile_neighbour(tile, i)) < phase)
            FM_TRY(add_stamps(s, find_solved(s, fm_tile_neighbour(tile, i)), error));
    s->grid.fixed = s->grid.stamps.count;
    return FM_OK;
}

/* Keeps the cell grid's own symbols. Unless the polygon is solved whole, they replace the slot's last tile.
 */
static fm_status store_grid(fm_scatterer *s, fm_error *error)
{
    const fm_cell_grid *grid = &s->grid;
    fm_solved **slot = slot_of(s, grid->tile), *solved = s->whole ? find_solved(s, grid->tile) : *slot;
    if (!solved) {
        solved = calloc(1, sizeof *solved);
        if (!solved)
            return FM_FAIL_MEMORY(error);
        solved->next = *slot;
        *slot = solved;
    }
    FM_TRY(FM_RESERVE(solved->stamps, grid->stamps.count - grid->fixed, error));
    solved->tile = grid->tile;
    solved->stamps.count = 0;
    for (size_t i = grid->fixed; i < grid->stamps.count; i++)
        if (!grid->stamps.items[i].gone)
            solved->stamps.items[solved->stamps.count++] = grid->stamps.items[i];
    return FM_OK;
}

static fm_status solve(fm_scatterer *s, fm_tile tile, fm_error *error)
{
    if (find_solved(s, tile))
        return FM_OK;
    for (int i = 0; i < 9; i++) {
        fm_tile other = fm_tile_neighbour(tile, i);
        if (fm_tile_phase(other) < fm_tile_phase(tile) &&
            fm_region_meets(s->region, fm_box_grow(fm_tile_box(other, fm_scatter_tile_size(s)), stray(s))))
            FM_TRY(solve(s, other, error));
    }
    FM_TRY(load_grid(s, tile, fm_tile_phase(tile), error));
    if (!s->whole)
        fm_tally_begin(s, fm_hash_at(s->key, tile.column, tile.row));
    FM_TRY(s->poisson ? fm_throw_darts(s, error) : fm_place_on_grid(s, error));
    if (s->fills_gaps)
        FM_TRY(fm_fill_gaps(s, error));
    if (s->poisson)
        FM_TRY(fm_pull_in_isolated(s, error));
    if (!s->whole)
        fm_balance_shares(s);
    if (!s->whole && s->ranks)
        FM_TRY(fm_rank_stamps(s, &s->grid.stamps, s->grid.fixed, s->pitch,
                              fm_hash_at(~s->key, tile.column, tile.row), error));
    return store_grid(s, error);
}

fm_status fm_solve_tile(fm_scatterer *s, fm_tile tile, const fm_stamps **stamps, fm_error *error)
{
    FM_TRY(solve(s, tile, error));
    *stamps = &find_solved(s, tile)->stamps;
    return FM_OK;
}

static fm_status balance_tile(fm_scatterer *s, fm_tile tile, bool may_remove, fm_error *error)
{
    FM_TRY(load_grid(s, tile, PHASES, error));
    FM_TRY(add_stamps(s, find_solved(s, tile), error));
    if (may_remove)
        fm_balance_shares(s);
    else
        fm_change_classes(s);
    return store_grid(s, error);
}

static fm_status collect_tile(fm_scatterer *s, fm_tile tile, fm_stamps *stamps, fm_error *error)
{
    const fm_solved *solved = find_solved(s, tile);
    for (size_t i = 0; i < solved->stamps.count; i++)
        FM_TRY(FM_PUSH(*stamps, error, solved->stamps.items[i]));
    return FM_OK;
}

fm_status fm_solve_whole(fm_scatterer *s, fm_stamps *stamps, fm_error *error)
{
    enum { SOLVE, CHANGE, REMOVE, COLLECT = REMOVE + 16 };
    fm_tile_range range = fm_tiles_over(fm_box_grow(s->region->box, stray(s)), fm_scatter_tile_size(s));
    for (int step = SOLVE; step <= COLLECT; step++) {
        if (step > SOLVE && (step == CHANGE ? fm_quotas_are_met(s) : fm_shares_hold(s)))
            step = COLLECT;
        fm_tile_walk walk;
        fm_tile_walk_begin(&walk, s->region, fm_scatter_tile_size(s), stray(s), range);
        for (fm_tile tile; fm_tile_walk_next(&walk, &tile);)
            FM_TRY(step == SOLVE     ? solve(s, tile, error)
                   : step == COLLECT ? collect_tile(s, tile, stamps, error)
                                     : balance_tile(s, tile, step != CHANGE, error));
    }
    fit_classes(s, s->region->plane->band.stretch);
    return FM_OK;
}
