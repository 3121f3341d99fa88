/* The paper's auxiliary grid: which symbols are in each cell, and how much room its node has. */
#include "fills/points/scatter.h"

static fm_tile_range grow(fm_tile_range range, int64_t columns, int64_t rows)
{
    return (fm_tile_range){{range.first.column - columns, range.first.row - rows},
                           {range.last.column + columns, range.last.row + rows}};
}

static fm_tile_range common(fm_tile_range a, fm_tile_range b)
{
    return (fm_tile_range){{a.first.column > b.first.column ? a.first.column : b.first.column,
                            a.first.row > b.first.row ? a.first.row : b.first.row},
                           {a.last.column < b.last.column ? a.last.column : b.last.column,
                            a.last.row < b.last.row ? a.last.row : b.last.row}};
}

fm_tile_range fm_cell_grid_ring(const fm_scatterer *s, int64_t ring)
{
    return common(grow(s->grid.own, ring, ring), s->grid.range);
}

/* The cells to the west and the south are measured first, and mostly tell which side this one is on. */
static double measure_node(const fm_scatterer *s, fm_tile at)
{
    const fm_tile before[] = {{at.column - 1, at.row}, {at.column, at.row - 1}};
    double known = 0;
    fm_tile beside = at;
    for (int i = 0; i < 2; i++) {
        if (fm_range_holds(s->grid.range, before[i]) &&
            fabs(fm_cell_at(&s->grid, before[i])->room) > fabs(known)) {
            beside = before[i];
            known = fm_cell_at(&s->grid, beside)->room;
        }
    }
    return fm_region_clearance_beside(s->region, fm_node(s, at), s->room_limit, fm_node(s, beside), known);
}

/* Sets the room of a block of cells: at a stroke where no barrier is near, or else half by half. */
static void measure_room(fm_scatterer *s, fm_tile_range block)
{
    int64_t columns = block.last.column - block.first.column + 1, rows = block.last.row - block.first.row + 1;
    if (columns < 1 || rows < 1)
        return;
    fm_box nodes = fm_box_of(((double)block.first.column + 0.5) * s->pitch.x,
                             ((double)block.first.row + 0.5) * s->pitch.y,
                             ((double)block.last.column + 0.5 + s->stagger) * s->pitch.x,
                             ((double)block.last.row + 0.5) * s->pitch.y);
    bool crossed = fm_region_is_crossed(s->region, fm_box_grow(nodes, s->room_limit));
    if (crossed && columns * rows > 6) {
        fm_tile_range first = block, second = block;
        if (columns > rows)
            second.first.column = (first.last.column = block.first.column + columns / 2 - 1) + 1;
        else
            second.first.row = (first.last.row = block.first.row + rows / 2 - 1) + 1;
        measure_room(s, first);
        measure_room(s, second);
        return;
    }
    double uniform =
        !crossed && fm_region_contains(s->region, fm_box_centre(nodes)) ? s->room_limit : -s->room_limit;
    for (fm_tile at = block.first; at.row <= block.last.row; at.row++)
        for (at.column = block.first.column; at.column <= block.last.column; at.column++)
            fm_cell_at(&s->grid, at)->room = crossed ? measure_node(s, at) : uniform;
}

fm_status fm_cell_grid_begin(fm_scatterer *s, fm_tile tile, fm_error *error)
{
    fm_cell_grid *grid = &s->grid;
    fm_tile size = s->tile_cells, first = {tile.column * size.column, tile.row * size.row};
    grid->tile = tile;
    grid->own = (fm_tile_range){first, {first.column + size.column - 1, first.row + size.row - 1}};
    grid->range = common(grow(grid->own, FM_STRAY_RING + 1 + (int64_t)(s->widest * s->per_metre.x),
                              FM_STRAY_RING + 1 + (int64_t)(s->widest * s->per_metre.y)),
                         grow(fm_tiles_over(s->region->box, s->pitch), s->stagger > 0, 0));
    grid->columns = grid->range.last.column - grid->range.first.column + 1;
    int64_t rows = grid->range.last.row - grid->range.first.row + 1;
    size_t count = grid->columns > 0 && rows > 0 ? (size_t)(grid->columns * rows) : 0;
    FM_TRY(FM_RESERVE(grid->cells, count, error));
    /* NaN is neither room nor the lack of it: in such a cell the region itself is asked. */
    for (size_t i = 0; i < count; i++)
        grid->cells.items[i] = (fm_cell){.room = NAN, .first = -1};
    grid->stamps.count = grid->fixed = 0;
    measure_room(s, fm_cell_grid_ring(s, FM_GAP_RING));
    return FM_OK;
}

fm_status fm_cell_grid_add(fm_scatterer *s, fm_stamp stamp, fm_error *error)
{
    fm_cell_grid *grid = &s->grid;
    fm_tile at = fm_cell_of(s, stamp.at);
    if (!fm_range_holds(grid->range, at))
        return FM_OK;
    fm_cell *cell = fm_cell_at(grid, at);
    FM_TRY(FM_PUSH(grid->stamps, error, stamp));
    grid->stamps.items[grid->stamps.count - 1].next = cell->first;
    cell->first = (int32_t)grid->stamps.count - 1;
    fm_point off = fm_sub(stamp.at, fm_node(s, at)),
             corner = {fabs(off.x) * s->per_metre.x + 0.5, fabs(off.y) * s->per_metre.y + 0.5};
    cell->covered |= fm_dot(corner, corner) <= s->gap_radius * s->gap_radius;
    return FM_OK;
}
