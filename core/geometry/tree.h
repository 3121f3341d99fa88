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

/* A search for the items that meet `box`, which may shrink between steps. */
typedef struct {
    const fm_tree *tree;
    fm_box box;
    int depth;
    struct {
        uint32_t index, level;
    } stack[FM_TREE_FANOUT * FM_TREE_LEVELS];
} fm_search;

static inline void fm_search_begin(fm_search *search, const fm_tree *tree, fm_box box)
{
    search->tree = tree;
    search->box = box;
    search->stack[0].index = 0;
    search->stack[0].level = (uint32_t)tree->levels - 1;
    search->depth = tree->levels && fm_box_meets(tree->boxes.items[tree->boxes.count - 1], box);
}

/* Gives the items in their own order. False after the last. */
static inline bool fm_search_next(fm_search *search, size_t *item)
{
    const fm_tree *tree = search->tree;
    for (int depth = search->depth; depth--;) {
        uint32_t index = search->stack[depth].index, level = search->stack[depth].level;
        if (!level--) {
            search->depth = depth;
            *item = index;
            return true;
        }
        const fm_box *boxes = tree->boxes.items + tree->starts[level];
        for (uint32_t child = (index + 1) * FM_TREE_FANOUT; child-- > index * FM_TREE_FANOUT;) {
            search->stack[depth].index = child;
            search->stack[depth].level = level;
            depth += fm_box_meets(boxes[child], search->box);
        }
    }
    search->depth = 0;
    return false;
}

#endif
