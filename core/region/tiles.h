/* Walking the tiles of a lattice that come near a region. */
#ifndef FM_REGION_TILES_H
#define FM_REGION_TILES_H

#include "region/region.h"

/* Tiles come in strips of this many columns, so that a generator can keep its neighbours in a small cache. */
enum { FM_STRIP_TILES = 48 };

/* Tile (column, row) covers [column, column + 1) x [row, row + 1) times the tile's size. */
typedef struct {
    int64_t column, row;
} fm_tile;

typedef struct {
    fm_tile first, last; /* empty if first.column > last.column */
} fm_tile_range;

typedef struct {
    const fm_region *region;
    fm_point size;
    double reach;
    fm_tile_range range;
    int64_t strip; /* its first column */
    fm_tile next;
} fm_tile_walk;

static inline bool fm_range_holds(fm_tile_range range, fm_tile at)
{
    return (at.column >= range.first.column) & (at.column <= range.last.column) &
           (at.row >= range.first.row) & (at.row <= range.last.row);
}

/* Tiles that depend on their neighbours are solved in four phases, so that no two of one phase touch. */
static inline int fm_tile_phase(fm_tile tile)
{
    return (int)((tile.column & 1) + 2 * (tile.row & 1));
}

/* One of the nine tiles around `tile`, counted row by row. Number 4 is the tile itself. */
static inline fm_tile fm_tile_neighbour(fm_tile tile, int index)
{
    return (fm_tile){tile.column + index % 3 - 1, tile.row + index / 3 - 1};
}

/* The tiles that meet `box`. */
fm_tile_range fm_tiles_over(fm_box box, fm_point size);

fm_box fm_tile_box(fm_tile tile, fm_point size);

/* Starts on the tiles of `range` that are within `reach` of the region. Empty stretches cost next to nothing.
 */
void fm_tile_walk_begin(fm_tile_walk *walk, const fm_region *region, fm_point size, double reach,
                        fm_tile_range range);

/* False after the last tile. */
bool fm_tile_walk_next(fm_tile_walk *walk, fm_tile *tile);

/* Rounds down. `value` must be within the range of the result. */
static inline int64_t fm_floor(double value)
{
    int64_t truncated = (int64_t)value;
    return truncated - (value < (double)truncated);
}

static inline int64_t fm_floor_divide(int64_t value, int64_t divisor)
{
    return value / divisor - (value % divisor < 0);
}

#endif
