#include "region/tiles.h"

fm_tile_range fm_tiles_over(fm_box box, fm_point size)
{
    if (fm_box_is_empty(box))
        return (fm_tile_range){{0, 0}, {-1, -1}};
    return (fm_tile_range){{fm_floor(box.x0 / size.x), fm_floor(box.y0 / size.y)},
                           {fm_floor(box.x1 / size.x), fm_floor(box.y1 / size.y)}};
}

fm_box fm_tile_box(fm_tile tile, fm_point size)
{
    return fm_box_of((double)tile.column * size.x, (double)tile.row * size.y,
                     (double)(tile.column + 1) * size.x, (double)(tile.row + 1) * size.y);
}

void fm_tile_walk_begin(fm_tile_walk *walk, const fm_region *region, fm_point size, double reach,
                        fm_tile_range range)
{
    /* It starts at the end of the row before the first. */
    *walk = (fm_tile_walk){region, size, reach, range, range.first.column, {INT64_MAX, range.first.row - 1}};
}

static bool is_near(const fm_tile_walk *walk, fm_tile first, fm_tile last)
{
    fm_box box = fm_box_union(fm_tile_box(first, walk->size), fm_tile_box(last, walk->size));
    return fm_region_meets(walk->region, fm_box_grow(box, walk->reach));
}

/* Finds the first row from `low` to `high` in which the strip comes near the region. */
static bool find_row(const fm_tile_walk *walk, int64_t last_column, int64_t low, int64_t high, int64_t *row)
{
    if (low > high || !is_near(walk, (fm_tile){walk->strip, low}, (fm_tile){last_column, high}))
        return false;
    *row = low;
    int64_t middle = low + (high - low) / 2;
    return low == high || find_row(walk, last_column, low, middle, row) ||
           find_row(walk, last_column, middle + 1, high, row);
}

bool fm_tile_walk_next(fm_tile_walk *walk, fm_tile *tile)
{
    while (walk->strip <= walk->range.last.column) {
        int64_t last = walk->strip + FM_STRIP_TILES - 1;
        last = last < walk->range.last.column ? last : walk->range.last.column;
        while (walk->next.column <= last) {
            *tile = walk->next;
            walk->next.column++;
            if (is_near(walk, *tile, *tile))
                return true;
        }
        if (find_row(walk, last, walk->next.row + 1, walk->range.last.row, &walk->next.row)) {
            walk->next.column = walk->strip;
        } else {
            walk->strip += FM_STRIP_TILES;
            walk->next = (fm_tile){INT64_MAX, walk->range.first.row - 1};
        }
    }
    return false;
}
