/* The coded part of a feature, field by field as docs/fmc-format.md gives it. The same code writes and reads.
 */
#include "fmc/chain.h"

/* No link can be coded in less than a hundredth of a byte. */
enum { MAX_LINKS_PER_BYTE = 100, RING_LATTICE = 1, USUAL_SIGMA = 5, USUAL_H = 26 };

typedef struct {
    fm_odds ring, hole, exact, same_traits;
    fm_number_odds chains, halvings, lattice, place, links, radius, extent, seed, statistic;
} header_odds;

typedef struct {
    fm_odds odd, shortening[FM_MAX_SHORTENING], turn[FM_DIRECTIONS / 2], right[3], sense[3];
} link_odds;

static bool in_range(fm_point point)
{
    return fabs(point.x) < 1e15 && fabs(point.y) < 1e15;
}

static fm_point code_point(fm_coder *coder, fm_point point)
{
    double x = fm_code_double(coder, point.x);
    return fm_xy(x, fm_code_double(coder, point.y));
}

static int64_t nearest_cell(double coordinate, double cell)
{
    double cells = fm_clamp(coordinate / cell, -0x1p52, 0x1p52);
    return (int64_t)(cells < 0 ? cells - 0.5 : cells + 0.5);
}

static double code_coordinate(fm_coder *coder, header_odds *odds, double cell, int order, double before,
                              double value)
{
    int64_t from = nearest_cell(before, cell);
    return (double)(from + fm_code_signed(coder, &odds->place, order, nearest_cell(value, cell) - from)) *
           cell;
}

static bool code_anchor(fm_coder *coder, header_odds *odds, const fm_template *layer, const fm_chain *chain,
                        fm_point before, fm_anchor *anchor)
{
    if (fm_code_bit(coder, &odds->exact, anchor->halvings == FM_EXACT)) {
        *anchor = (fm_anchor){code_point(coder, anchor->point), FM_EXACT};
        return in_range(anchor->point);
    }
    int coarsest = chain->halvings + RING_LATTICE;
    uint64_t halvings =
        coarsest + fm_code_number(coder, &odds->lattice, 0, (uint64_t)(anchor->halvings - coarsest));
    if (halvings > FM_MAX_HALVINGS)
        return false;
    anchor->halvings = (int)halvings;
    double cell = fm_lattice_cell(layer, anchor->halvings);
    int order = 2 + (anchor->halvings < 20 ? anchor->halvings : 20);
    anchor->point.x = code_coordinate(coder, odds, cell, order, before.x, anchor->point.x);
    anchor->point.y = code_coordinate(coder, odds, cell, order, before.y, anchor->point.y);
    return in_range(anchor->point);
}

/* The seed, sigma and H, which seldom change from one chain to the next. */
static bool code_traits(fm_coder *coder, header_odds *odds, const fm_chain *before, fm_chain *chain)
{
    int64_t seed = before->seed, sigma = before->sigma, h = before->h;
    if (!fm_code_bit(coder, &odds->same_traits,
                     chain->seed == seed && chain->sigma == sigma && chain->h == h)) {
        seed += fm_code_signed(coder, &odds->seed, 0, chain->seed - seed);
        sigma += fm_code_signed(coder, &odds->statistic, 2, chain->sigma - sigma);
        h += fm_code_signed(coder, &odds->statistic, 2, chain->h - h);
    }
    chain->seed = (uint32_t)seed;
    chain->sigma = (int)sigma;
    chain->h = (int)h;
    return seed >= 0 && seed <= UINT32_MAX && sigma >= 0 && sigma <= FM_STATISTIC_STEPS && h >= 0 &&
           h <= FM_STATISTIC_STEPS;
}

static void code_extent(fm_coder *coder, header_odds *odds, fm_chain *chain)
{
    bool small = chain->link_count <= FM_SMALL_CHAIN;
    for (size_t i = 0; i < FM_COUNT_OF(chain->extent); i++)
        chain->extent[i] = small && i ? chain->extent[0]
                                      : 1 + fm_code_number(coder, small ? &odds->radius : &odds->extent, 0,
                                                           chain->extent[i] - 1);
}

static bool code_header(fm_coder *coder, header_odds *odds, const fm_template *layer, const fm_chain *before,
                        fm_chain *chain)
{
    bool ring = fm_code_bit(coder, &odds->ring, chain->role != FM_LINE);
    bool hole = ring && before->role != FM_LINE && fm_code_bit(coder, &odds->hole, chain->role == FM_HOLE);
    chain->role = hole ? FM_HOLE : ring ? FM_SHELL : FM_LINE;
    uint64_t halvings = fm_code_number(coder, &odds->halvings, 0, (uint64_t)chain->halvings);
    if (halvings > FM_MAX_HALVINGS)
        return false;
    chain->halvings = (int)halvings;
    if (!code_anchor(coder, odds, layer, chain, before->end.point, &chain->start))
        return false;
    if (ring)
        chain->end = chain->start;
    else if (!code_anchor(coder, odds, layer, chain, chain->start.point, &chain->end))
        return false;
    size_t fewest = ring ? 3 : 1;
    chain->first_link = before->first_link + before->link_count;
    chain->link_count = fewest + fm_code_number(coder, &odds->links, 1, chain->link_count - fewest);
    code_extent(coder, odds, chain);
    return code_traits(coder, odds, before, chain);
}

fm_status fm_code_headers(fm_coder *coder, const fm_template *layer, fm_chains *set, fm_error *error)
{
    header_odds odds = {0};
    size_t most = coder->out ? FM_MAX_LINKS : MAX_LINKS_PER_BYTE * (coder->in.size + 4);
    fm_chain before = {.role = FM_LINE, .seed = layer->seed, .sigma = USUAL_SIGMA, .h = USUAL_H};
    uint64_t count = fm_code_number(coder, &odds.chains, 0, set->chains.count);
    if (!coder->out)
        set->chains.count = set->links.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (!coder->out)
            FM_TRY(FM_PUSH(set->chains, error, (fm_chain){0}));
        if (!code_header(coder, &odds, layer, &before, &set->chains.items[i]) || fm_coder_exhausted(coder))
            return FM_FAIL_DAMAGED(error, "a chain's header is out of range");
        before = set->chains.items[i];
        if (before.first_link + before.link_count > (most < FM_MAX_LINKS ? most : FM_MAX_LINKS))
            return FM_FAIL_DAMAGED(error, "a feature claims more links than it can hold");
    }
    return FM_OK;
}

/* A whole number up to `most`, as that many ones and then a zero. */
static int code_unary(fm_coder *coder, fm_odds *odds, int most, int value)
{
    int coded = 0;
    while (coded < most && fm_code_bit(coder, &odds[coded], value > coded))
        coded++;
    return coded;
}

static int sign_of(int value)
{
    return (value > 0) - (value < 0);
}

/* From -7 to 8 sixteenths to the left. */
static int turn_between(int from, int to)
{
    return (to - from + FM_DIRECTIONS + 7) % FM_DIRECTIONS - 7;
}

static int code_turn(fm_coder *coder, link_odds *odds, int turn_before, int turn)
{
    int size = code_unary(coder, odds->turn, FM_DIRECTIONS / 2, abs(turn));
    bool has_side = size > 0 && size < FM_DIRECTIONS / 2;
    return has_side && fm_code_bit(coder, &odds->right[1 + sign_of(turn_before)], turn < 0) ? -size : size;
}

/* Codes the links' lengths and directions, and walks along them. */
static bool code_steps(fm_coder *coder, link_odds *odds, const fm_template *layer, const fm_chain *chain,
                       fm_link *links)
{
    fm_point at = chain->start.point;
    double length = fm_link_length(layer, chain->halvings);
    int direction = 0, turn = 0;
    for (size_t i = 0; i < chain->link_count; i++) {
        fm_link *link = &links[i];
        bool last = i + 1 == chain->link_count;
        if (!fm_code_bit(coder, &odds->odd, link->shortening != 0))
            link->shortening = 0;
        else {
            int halvings =
                last ? 0 : code_unary(coder, odds->shortening, FM_MAX_SHORTENING, link->shortening);
            link->shortening = (int8_t)(halvings ? halvings : FM_EXACT);
        }
        if (last)
            link->end = chain->end.point;
        else if (link->shortening == FM_EXACT)
            link->end = code_point(coder, link->end);
        else {
            turn = i ? code_turn(coder, odds, turn, turn_between(direction, link->direction)) : 0;
            direction = i ? (direction + turn + FM_DIRECTIONS) % FM_DIRECTIONS
                          : (int)fm_code_bits(coder, 4, link->direction);
            link->end = fm_link_end(fm_ground_metric(layer->ground, at), at, length / (1 << link->shortening),
                                    direction);
        }
        link->direction = (uint8_t)direction;
        at = link->end;
        if (!in_range(at) || fm_coder_exhausted(coder))
            return false;
    }
    return true;
}

/* A line that turns left at a link's ends mostly bulges to the link's right, so the turns predict the sense.
 */
static void code_senses(fm_coder *coder, link_odds *odds, const fm_chain *chain, fm_link *links)
{
    for (size_t i = 0; i < chain->link_count; i++) {
        int bend = (i ? turn_between(links[i - 1].direction, links[i].direction) : 0) +
                   (i + 1 < chain->link_count ? turn_between(links[i].direction, links[i + 1].direction) : 0);
        if (links[i].shortening != FM_EXACT)
            links[i].left = fm_code_bit(coder, &odds->sense[1 + sign_of(bend)], links[i].left);
    }
}

fm_status fm_code_links(fm_coder *coder, const fm_template *layer, fm_chains *set, fm_error *error)
{
    link_odds all_odds[2] = {0}; /* islands turn otherwise than long coasts do */
    for (size_t i = 0; i < set->chains.count; i++) {
        const fm_chain *chain = &set->chains.items[i];
        link_odds *odds = &all_odds[chain->link_count <= FM_SMALL_CHAIN];
        while (set->links.count < chain->first_link + chain->link_count)
            FM_TRY(FM_PUSH(set->links, error, (fm_link){.shortening = 0}));
        fm_link *links = set->links.items + chain->first_link;
        if (!code_steps(coder, odds, layer, chain, links))
            return FM_FAIL_DAMAGED(error, "a chain's links are out of range");
        if (layer->senses)
            code_senses(coder, odds, chain, links);
    }
    return fm_coder_exhausted(coder) ? FM_FAIL_DAMAGED(error, "a feature's links end early") : FM_OK;
}
