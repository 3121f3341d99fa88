#include "geometry/tree.h"

fm_status fm_tree_build(fm_tree *tree, fm_error *error)
{
    size_t count = tree->boxes.count;
    tree->levels = 0;
    if (!count)
        return FM_OK;
    FM_TRY(FM_RESERVE(tree->boxes,
                      count + count / (FM_TREE_FANOUT - 1) + (size_t)FM_TREE_FANOUT * FM_TREE_LEVELS, error));
    fm_box *boxes = tree->boxes.items;
    size_t start = 0;
    for (tree->starts[tree->levels++] = 0; count - start > 1; tree->starts[tree->levels++] = start) {
        /* Padded with boxes that meet nothing, so that every node is full. */
        while ((count - start) % FM_TREE_FANOUT)
            boxes[count++] = fm_box_of(NAN, NAN, NAN, NAN);
        for (size_t end = count; start < end; start += FM_TREE_FANOUT) {
            fm_box parent = boxes[start];
            for (size_t child = 1; child < FM_TREE_FANOUT && !isnan(boxes[start + child].x0); child++)
                parent = fm_box_union(parent, boxes[start + child]);
            boxes[count++] = parent;
        }
    }
    tree->boxes.count = count;
    return FM_OK;
}

/* Spreads 16 bits over the even places of 32. */
static uint32_t spread(double part)
{
    uint32_t bits = (uint32_t)(part * 65535);
    bits = (bits | bits << 8) & 0x00ff00ffu;
    bits = (bits | bits << 4) & 0x0f0f0f0fu;
    bits = (bits | bits << 2) & 0x33333333u;
    return (bits | bits << 1) & 0x55555555u;
}

uint32_t fm_z_order(fm_box all, fm_point point)
{
    double side = fm_max(fm_max(all.x1 - all.x0, all.y1 - all.y0), 1e-30);
    return spread((point.x - all.x0) / side) | spread((point.y - all.y0) / side) << 1;
}
