#include "outline/edges.h"

static bool straddles(fm_edge line, fm_edge edge)
{
    return fm_edge_side(line, edge.a) * fm_edge_side(line, edge.b) < 0;
}

bool fm_edges_cross(fm_edge first, fm_edge second)
{
    /* The boxes rule out edges in one line, whose sides are only rounding noise. */
    return fm_box_meets(fm_edge_box(first), fm_edge_box(second)) && straddles(first, second) &&
           straddles(second, first);
}

double fm_edge_gap2(fm_edge first, fm_edge second)
{
    if (fm_edges_cross(first, second))
        return 0;
    return fm_min(fm_min(fm_edge_distance2(first, second.a), fm_edge_distance2(first, second.b)),
                  fm_min(fm_edge_distance2(second, first.a), fm_edge_distance2(second, first.b)));
}

void fm_edge_index_free(fm_edge_index *index)
{
    free(index->edges.items);
    free(index->order.items);
    free(index->leaves.items);
    free(index->tree.boxes.items);
    *index = (fm_edge_index){0};
}

fm_status fm_edge_index_add(fm_edge_index *index, fm_geometry geometry, fm_error *error)
{
    FM_TRY(FM_RESERVE(index->edges, index->edges.count + fm_geometry_size(geometry), error));
    for (size_t path = 0; path < geometry.path_count; path++)
        for (size_t i = fm_path_start(geometry, path) + 1; i < geometry.paths[path].end; i++)
            index->edges.items[index->edges.count++] = (fm_edge){geometry.points[i - 1], geometry.points[i]};
    return FM_OK;
}

static int compare_keys(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

static void sort_in_z_order(fm_edge_index *index)
{
    fm_box all = fm_box_empty();
    for (size_t i = 0; i < index->edges.count; i++)
        all = fm_box_union(all, fm_edge_box(index->edges.items[i]));
    for (size_t i = 0; i < index->edges.count; i++)
        index->order.items[i] = (uint64_t)fm_z_order(all, index->edges.items[i].a) << 32 | i;
    qsort(index->order.items, index->edges.count, sizeof(uint64_t), compare_keys);
}

fm_status fm_edge_index_build(fm_edge_index *index, fm_error *error)
{
    size_t count = index->edges.count;
    fm_tree_reset(&index->tree);
    FM_TRY(FM_RESERVE(index->order, count, error));
    FM_TRY(FM_RESERVE(index->leaves, count, error));
    sort_in_z_order(index);
    for (size_t leaf = 0; leaf < count; leaf++) {
        uint32_t number = (uint32_t)index->order.items[leaf];
        index->leaves.items[number] = (uint32_t)leaf;
        FM_TRY(FM_PUSH(index->tree.boxes, error, fm_edge_box(index->edges.items[number])));
    }
    return fm_tree_build(&index->tree, error);
}

void fm_edge_index_widen(fm_edge_index *index, size_t number, fm_box box)
{
    size_t node = index->leaves.items[number];
    for (int level = 0; level < index->tree.levels; level++, node /= FM_TREE_FANOUT) {
        fm_box *stored = &index->tree.boxes.items[index->tree.starts[level] + node];
        *stored = fm_box_union(*stored, box);
    }
}

fm_status fm_edge_index_find(const fm_edge_index *index, fm_box box, size_t most, fm_edge_numbers *found,
                             fm_error *error)
{
    fm_search search;
    fm_search_begin(&search, &index->tree, box);
    found->count = 0;
    for (size_t leaf; found->count <= most && fm_search_next(&search, &leaf);)
        FM_TRY(FM_PUSH(*found, error, (uint32_t)index->order.items[leaf]));
    return FM_OK;
}
