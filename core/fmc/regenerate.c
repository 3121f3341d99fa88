#include "fmc/regenerate.h"

#define CROWD 200
#define AUTO_PIECES 5
#define BULGE_PER_SIGMA 1.25
#define LONGEST_CLOSING 2 /* in links; a writer keeps well below it */

void fm_regenerator_free(fm_regenerator *work)
{
    fm_shape_free(&work->polygons);
    fm_shape_free(&work->lines);
    fm_chains_free(&work->set);
    fm_displacer_free(&work->displacer);
}

static bool any_chain_meets(const fm_template *layer, const fm_chains *set, fm_box window)
{
    for (size_t i = 0; i < set->chains.count; i++)
        if (fm_box_meets(fm_chain_extent(layer, &set->chains.items[i]), window))
            return true;
    return false;
}

/* The first displacement has the chain's sigma and the link's sense; the later ones follow H. */
static fm_roughening style_of(const fm_template *layer, const fm_chain *chain, const fm_link *link,
                              double detail)
{
    fm_roughening style = {.seed = chain->seed,
                           .dimension = 2 - (double)chain->h / FM_STATISTIC_STEPS,
                           .roughness = 1,
                           .detail = INFINITY,
                           .stray = FM_LINK_STRAY,
                           .bulge = BULGE_PER_SIGMA * (chain->sigma + 0.25) / FM_STATISTIC_STEPS};
    style.side = !layer->senses ? 0 : link->left ? 1 : -1;
    if (detail != FM_BARE_CHAIN && link->shortening != FM_EXACT)
        style.detail = detail > 0 ? detail : fm_link_length(layer, chain->halvings) / AUTO_PIECES;
    return style;
}

/* Gives the displacer every link, so that the curves keep clear of each other. */
static fm_status survey_links(fm_regenerator *work, const fm_template *layer, double detail, fm_error *error)
{
    fm_edge_index *index = &work->displacer.index;
    double vertices = 0;
    index->edges.count = 0;
    for (size_t c = 0; c < work->set.chains.count; c++) {
        const fm_chain *chain = &work->set.chains.items[c];
        for (size_t i = 0; i < chain->link_count; i++) {
            const fm_link *link = &work->set.links.items[chain->first_link + i];
            fm_edge edge = fm_chain_edge(&work->set, chain, i);
            fm_roughening style = style_of(layer, chain, link, detail);
            double length = fm_displacer_length(&work->displacer, edge);
            if (i + 1 == chain->link_count && link->shortening != FM_EXACT &&
                length > LONGEST_CLOSING * fm_link_length(layer, chain->halvings))
                return FM_FAIL_DAMAGED(error, "a chain does not reach its end");
            vertices += fm_expected_vertices(length, &style);
            FM_TRY(FM_PUSH(index->edges, error, edge));
        }
    }
    FM_TRY(fm_check_vertices(vertices, error));
    return detail == FM_BARE_CHAIN ? FM_OK : fm_edge_index_build(index, error);
}

static fm_status fractalize(fm_regenerator *work, const fm_template *layer, const fm_chain *chain,
                            double detail, fm_error *error)
{
    fm_shape *shape = chain->role == FM_LINE ? &work->lines : &work->polygons;
    FM_TRY(fm_shape_add(shape, chain->start.point, error));
    for (size_t i = 0; i < chain->link_count; i++) {
        fm_roughening style = style_of(layer, chain, &work->set.links.items[chain->first_link + i], detail);
        FM_TRY(fm_displace(&work->displacer, fm_chain_edge(&work->set, chain, i), &style, shape, error));
    }
    return fm_shape_end_path(shape, chain->role == FM_HOLE, error);
}

fm_status fm_regenerate(fm_regenerator *work, const fm_template *layer, fm_bytes chains, const fm_box *window,
                        double detail, fm_error *error)
{
    fm_shape_reset(&work->polygons, FM_POLYGONS);
    fm_shape_reset(&work->lines, FM_LINES);
    work->displacer.ground = layer->ground;
    work->displacer.crowd = CROWD;
    fm_coder coder = fm_coder_reading(chains);
    FM_TRY(fm_code_headers(&coder, layer, &work->set, error));
    if (window && !any_chain_meets(layer, &work->set, *window))
        return FM_OK;
    FM_TRY(fm_code_links(&coder, layer, &work->set, error));
    FM_TRY(survey_links(work, layer, detail, error));
    for (size_t i = 0; i < work->set.chains.count; i++)
        FM_TRY(fractalize(work, layer, &work->set.chains.items[i], detail, error));
    return FM_OK;
}
