/* Chains of links with sense bits, after Hill and Walker (1982): what they hold and how they are packed. */
#ifndef FM_FMC_CHAIN_H
#define FM_FMC_CHAIN_H

#include "fmc/coder.h"
#include "outline/displace.h"

enum {
    FM_DIRECTIONS = 16,
    FM_MAX_LINKS = 10000000, /* in one feature */
    FM_MAX_HALVINGS = 60,    /* of a chain's link or lattice, from the layer's link */
    FM_MAX_SHORTENING = 5,   /* further halvings of a single link */
    FM_STATISTIC_STEPS = 32, /* sigma and H are whole numbers of 32nds */
    FM_SMALL_CHAIN = 12,     /* one of at most so many links has a single extent for all four sides */
    FM_EXACT = -1,
};

/* How far a link's curve may lie to either side of it, in links. */
#define FM_LINK_STRAY 0.38

/* What all chains of a layer share. */
typedef struct {
    fm_ground ground;
    double link; /* in metres */
    uint32_t seed;
    bool senses;
} fm_template;

typedef struct {
    fm_point end;
    int8_t shortening; /* halvings of the chain's link, or FM_EXACT for a straight step to a stored point */
    uint8_t direction; /* sixteenths of a turn, counter-clockwise from east */
    bool left;         /* the sense bit */
} fm_link;

/* A point on the lattice whose cell is the layer's link halved so many times, or FM_EXACT. */
typedef struct {
    fm_point point;
    int halvings;
} fm_anchor;

typedef enum { FM_LINE, FM_SHELL, FM_HOLE } fm_role;

/* A line or a ring. Its last link has no direction: it goes to `end`, which for a ring is `start`. */
typedef struct {
    fm_role role;
    int halvings; /* of the layer's link */
    fm_anchor start, end;
    size_t first_link, link_count;
    uint64_t extent[4]; /* links from the start to the west, south, east and north */
    uint32_t seed;
    int sigma; /* the original's root-mean-square distance from the links, in 32nds of a link */
    int h;     /* the fractal parameter, in 32nds: the dimension is 2 - H */
} fm_chain;

/* One feature's geometry. Each shell is followed by its holes. Zeroed, it is empty. */
typedef struct {
    FM_ARRAY(fm_chain) chains;
    FM_ARRAY(fm_link) links;
} fm_chains;

void fm_chains_free(fm_chains *set);

/* The layer's link halved so many times, in metres. */
double fm_link_length(const fm_template *layer, int halvings);

/* Where a link ends that starts at `from`, which is where `metric` was taken. */
fm_point fm_link_end(fm_metric metric, fm_point from, double length, int direction);

/* The side of a lattice cell in CRS units. */
double fm_lattice_cell(const fm_template *layer, int halvings);

/* The chain's index-th link as an edge. */
fm_edge fm_chain_edge(const fm_chains *set, const fm_chain *chain, size_t index);

void fm_chain_set_extent(const fm_template *layer, const fm_chains *set, fm_chain *chain);

/* A box around the chain at any detail. It needs the header alone. */
fm_box fm_chain_extent(const fm_template *layer, const fm_chain *chain);

/* Write `set`, or read into it. All headers come before the first link, so a reader can stop after them. */
fm_status fm_code_headers(fm_coder *coder, const fm_template *layer, fm_chains *set, fm_error *error);
fm_status fm_code_links(fm_coder *coder, const fm_template *layer, fm_chains *set, fm_error *error);

#define FM_FAIL_DAMAGED(error, what) FM_FAIL(error, FM_BAD_INPUT, "the FMC file is damaged: %s", what)

#endif
