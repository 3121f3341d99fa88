/* A packed tree of boxes. It keeps the items in their own order, which suits the segments of a ring:
 * building takes one pass and no sorting. */
#ifndef FM_GEOMETRY_TREE_H
#define FM_GEOMETRY_TREE_H

#include "base/array.h"
#include "geometry/planar.h"

enum { FM_TREE_FANOUT = 4, FM_TREE_LEVELS = 17 };

/* Zero it, push the items' boxes, then call fm_tree_build. */
typedef struct {
    FM_ARRAY(fm_box) boxes;
    size_t starts[FM_TREE_LEVELS + 1]; /* of each level in `boxes`; level 0 is the items */
    int levels;
} fm_tree;

fm_status fm_tree_build(fm_tree *tree, fm_error *error);

/* The place along a Z curve of a point in `all`. Scattered items make a good tree when sorted by it. */
uint32_t fm_z_order(fm_box all, fm_point point);

static inline void fm_tree_reset(fm_tree *tree)
{
    tree->boxes.count = 0;
    tree->levels = 0;
}

/* A search for the items that meet `box`, which may shrink between steps. It needs no stack, since a node's
 * ancestors follow from its place. */
typedef struct {
    const fm_tree *tree;
    fm_box box;
    uint64_t pending; /* four bits for each level: the siblings of the nodes on the way down still to visit */
    uint64_t first;   /* the first item beneath the node visited last */
} fm_search;

/* An x and a y in one of the processor's registers, and a set of bits for each. */
typedef double fm_both_axes __attribute__((vector_size(16)));
typedef uint64_t fm_bits_of_axes __attribute__((vector_size(16)));

/* Notes which children of the node visited last meet the box. They lie at `level`. */
static inline void fm_search_expand(fm_search *search, int level)
{
    const fm_box *boxes =
        search->tree->boxes.items + search->tree->starts[level] + (search->first >> 2 * level);
    fm_both_axes low = {search->box.x0, search->box.y0}, high = {search->box.x1, search->box.y1};
    fm_bits_of_axes met = {0, 0};
    for (int child = 0; child < FM_TREE_FANOUT; child++)
        met |= (fm_bits_of_axes)((fm_both_axes){boxes[child].x0, boxes[child].y0} <= high) &
               (fm_bits_of_axes)(low <= (fm_both_axes){boxes[child].x1, boxes[child].y1}) & 1u << child;
    search->pending |= (met[0] & met[1]) << 4 * level;
}

static inline void fm_search_begin(fm_search *search, const fm_tree *tree, fm_box box)
{
    search->tree = tree;
    search->box = box;
    search->pending = search->first = 0;
    if (tree->levels > 1)
        fm_search_expand(search, tree->levels - 2);
    else if (tree->levels)
        search->pending = fm_box_meets(tree->boxes.items[0], box);
}

/* Gives the items in their own order. False after the last. */
static inline bool fm_search_next(fm_search *search, size_t *item)
{
    while (search->pending) {
        int bit = __builtin_ctzll(search->pending), level = bit / 4;
        search->pending &= search->pending - 1;
        search->first = ((search->first >> 2 * level & ~(uint64_t)3) | (uint64_t)(bit % 4)) << 2 * level;
        if (!level) {
            *item = (size_t)search->first;
            return true;
        }
        fm_search_expand(search, level - 1);
    }
    return false;
}

#endif
