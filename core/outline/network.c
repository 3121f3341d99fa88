#include "outline/network.h"

#define ROUNDING 2e-13 /* of the coordinates' size: a micrometre on a national grid */

void fm_network_free(fm_network *network)
{
    free(network->nodes.items);
    free(network->spare.items);
    free(network->found.items);
    *network = (fm_network){0};
}

static double rounding_at(fm_point point)
{
    return ROUNDING * fm_max(fabs(point.x), fabs(point.y));
}

double fm_edge_rounding(fm_edge edge)
{
    return fm_max(rounding_at(edge.a), rounding_at(edge.b));
}

/* If the points are one but for rounding, makes `kept` the first of the two in order. */
static bool weld(fm_point *kept, fm_point other)
{
    double rounding = rounding_at(other);
    if (fm_distance2(*kept, other) > rounding * rounding)
        return false;
    *kept = fm_point_order(other, *kept) < 0 ? other : *kept;
    return true;
}

static int compare_nodes(const void *first, const void *second)
{
    const fm_node *a = first, *b = second;
    return a->along != b->along ? (a->along > b->along) - (a->along < b->along)
                                : fm_point_order(a->point, b->point);
}

static fm_status find_nodes(fm_network *network, const fm_edge_index *index, fm_edge edge, fm_error *error)
{
    double rounding = fm_edge_rounding(edge), length2 = fm_distance2(edge.a, edge.b);
    fm_point end = edge.b;
    network->nodes.count = 0;
    FM_TRY(FM_PUSH(network->nodes, error, (fm_node){edge.a, 0}));
    FM_TRY(fm_edge_index_find(index, fm_box_grow(fm_edge_box(edge), rounding), SIZE_MAX, &network->found,
                              error));
    for (size_t i = 0; i < 2 * network->found.count; i++) {
        fm_edge other = index->edges.items[network->found.items[i / 2]];
        fm_point point = i % 2 ? other.b : other.a;
        bool at_start = weld(&network->nodes.items[0].point, point), at_end = weld(&end, point);
        double along = fm_dot(fm_sub(point, edge.a), fm_sub(edge.b, edge.a));
        if (!at_start && !at_end && along > 0 && along < length2 &&
            fm_edge_distance2(edge, point) <= rounding * rounding)
            FM_TRY(FM_PUSH(network->nodes, error, (fm_node){point, along}));
    }
    FM_TRY(FM_PUSH(network->nodes, error, (fm_node){end, length2}));
    fm_node *nodes = network->nodes.items;
    if (network->nodes.count > 3)
        qsort(nodes + 1, network->nodes.count - 2, sizeof *nodes, compare_nodes);
    size_t kept = 1;
    for (size_t i = 1; i < network->nodes.count; i++)
        if (!weld(&nodes[kept - 1].point, nodes[i].point))
            nodes[kept++] = nodes[i];
    network->nodes.count = kept;
    return FM_OK;
}

fm_status fm_network_nodes(fm_network *network, const fm_edge_index *index, fm_edge edge, fm_error *error)
{
    if (network->mended)
        return find_nodes(network, index, edge, error);
    network->nodes.count = 0;
    FM_TRY(FM_PUSH(network->nodes, error, (fm_node){edge.a, 0}));
    return FM_PUSH(network->nodes, error, (fm_node){edge.b, 1});
}

static int compare_edges(const void *first, const void *second)
{
    const fm_edge *a = first, *b = second;
    int order = fm_point_order(a->a, b->a);
    return order ? order : fm_point_order(a->b, b->b);
}

static fm_status index_each_once(fm_edge_index *index, fm_error *error)
{
    fm_edge *edges = index->edges.items;
    size_t count = index->edges.count, kept = 0;
    for (size_t i = 0; i < count; i++)
        edges[i] = fm_edge_undirected(edges[i]);
    if (count)
        qsort(edges, count, sizeof *edges, compare_edges);
    for (size_t i = 0; i < count; i++)
        if (!kept || compare_edges(&edges[i], &edges[kept - 1]) != 0)
            edges[kept++] = edges[i];
    index->edges.count = kept;
    return fm_edge_index_build(index, error);
}

fm_status fm_network_build(fm_network *network, fm_edge_index *index, fm_error *error)
{
    FM_TRY(index_each_once(index, error));
    network->spare.count = 0;
    network->mended = false;
    for (size_t i = 0; i < index->edges.count; i++) {
        fm_edge edge = index->edges.items[i];
        FM_TRY(find_nodes(network, index, edge, error));
        const fm_node *nodes = network->nodes.items;
        network->mended |=
            network->nodes.count != 2 || !fm_same(nodes[0].point, edge.a) || !fm_same(nodes[1].point, edge.b);
        for (size_t k = 1; k < network->nodes.count; k++)
            FM_TRY(FM_PUSH(network->spare, error, (fm_edge){nodes[k - 1].point, nodes[k].point}));
    }
    if (!network->mended)
        return FM_OK;
    fm_edge_list raw = index->edges;
    index->edges = network->spare;
    network->spare = raw;
    return index_each_once(index, error);
}
