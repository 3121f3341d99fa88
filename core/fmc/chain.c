#include "fmc/chain.h"

void fm_chains_free(fm_chains *set)
{
    free(set->chains.items);
    free(set->links.items);
    *set = (fm_chains){0};
}

double fm_link_length(const fm_template *layer, int halvings)
{
    double length = layer->link;
    while (halvings-- > 0)
        length /= 2;
    return length;
}

fm_point fm_link_end(fm_metric metric, fm_point from, double length, int direction)
{
    static const double cosines[FM_DIRECTIONS] = {
        1,  0.9238795325112867,  0.7071067811865476,  0.3826834323650898,
        0,  -0.3826834323650898, -0.7071067811865476, -0.9238795325112867,
        -1, -0.9238795325112867, -0.7071067811865476, -0.3826834323650898,
        0,  0.3826834323650898,  0.7071067811865476,  0.9238795325112867};
    return fm_xy(from.x + length / metric.x.x * cosines[direction],
                 from.y + length / metric.y.y * cosines[(direction + 12) % FM_DIRECTIONS]);
}

double fm_lattice_cell(const fm_template *layer, int halvings)
{
    return fm_link_length(layer, halvings) / fm_ground_metric(layer->ground, fm_xy(0, 0)).y.y;
}

fm_edge fm_chain_edge(const fm_chains *set, const fm_chain *chain, size_t index)
{
    const fm_link *link = set->links.items + chain->first_link + index;
    return (fm_edge){index ? link[-1].end : chain->start.point, link->end};
}

/* One link east and one link north of the start, in CRS units. */
static fm_point extent_step(const fm_template *layer, const fm_chain *chain)
{
    fm_metric metric = fm_ground_metric(layer->ground, chain->start.point);
    double link = fm_link_length(layer, chain->halvings);
    return fm_xy(link / metric.x.x, link / metric.y.y);
}

void fm_chain_set_extent(const fm_template *layer, const fm_chains *set, fm_chain *chain)
{
    fm_displacer ruler = {.ground = layer->ground};
    fm_box box = fm_box_empty();
    for (size_t i = 0; i < chain->link_count; i++)
        box = fm_box_union(box, fm_displacer_reach(&ruler, fm_chain_edge(set, chain, i), FM_LINK_STRAY, 1));
    fm_point start = chain->start.point, step = extent_step(layer, chain);
    double sides[] = {(start.x - box.x0) / step.x, (start.y - box.y0) / step.y, (box.x1 - start.x) / step.x,
                      (box.y1 - start.y) / step.y};
    double widest = fm_max(fm_max(sides[0], sides[1]), fm_max(sides[2], sides[3]));
    for (size_t i = 0; i < FM_COUNT_OF(sides); i++)
        chain->extent[i] =
            (uint64_t)fm_clamp(chain->link_count <= FM_SMALL_CHAIN ? widest : sides[i], 0, 0x1p60) + 1;
}

fm_box fm_chain_extent(const fm_template *layer, const fm_chain *chain)
{
    fm_point start = chain->start.point, step = extent_step(layer, chain);
    return fm_box_of(start.x - (double)chain->extent[0] * step.x, start.y - (double)chain->extent[1] * step.y,
                     start.x + (double)chain->extent[2] * step.x,
                     start.y + (double)chain->extent[3] * step.y);
}
