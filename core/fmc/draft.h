/* A geometry while it is being chain-encoded: links so far, then a tie back to the original, then the rest of
 * the original. A step is allowed only if this mixture stays free of crossings and every ring keeps what it
 * encloses. So the finished chains are valid, and following the original exactly is always a way forward. */
#ifndef FM_FMC_DRAFT_H
#define FM_FMC_DRAFT_H

#include "fmc/divider.h"

/* What has become of one edge of the original. */
typedef struct {
    uint32_t first_link, link_count; /* the links in `laid` that searches find through this edge */
    bool starts_path;
} fm_edge_note;

/* Something that a new link must not touch. */
typedef struct {
    fm_box box;
    fm_edge edge;
    size_t number; /* of an original edge; SIZE_MAX for a link */
} fm_obstacle;

typedef struct {
    fm_edge_index original;
    FM_ARRAY(fm_edge_note) notes;
    fm_edge_list laid;
    bool guarded; /* false for lines that cross themselves anyway */
    bool rings;
    size_t first, last; /* the edges of the path in hand */
    /* What lies around the place in hand. */
    fm_edge_numbers found;
    FM_ARRAY(fm_obstacle) obstacles;
    FM_ARRAY(fm_point) other_rings; /* a point of each */
} fm_draft;

fm_status fm_draft_open(fm_draft *draft, fm_geometry original, bool guarded, fm_error *error);
void fm_draft_free(fm_draft *draft);

/* Records a link that leaves the original at edge `number`, which is never less than the time before. */
fm_status fm_draft_lay(fm_draft *draft, size_t number, fm_edge link, fm_error *error);

/* Collects what lies in `box`, less the original edges before `first_alive`, for the two tests below. */
fm_status fm_draft_look_around(fm_draft *draft, fm_box box, size_t first_alive, fm_error *error);

/* Whether `link` and a tie from its end to `to` may replace the tie from its start to `from` and the original
 * between the two stations. The link's end must be `gap` CRS units clear of everything else. */
bool fm_draft_allows(const fm_draft *draft, fm_edge link, fm_station from, fm_station to, double gap);

/* Moves the first and last point of the path in hand, unless that is a ring and it would become invalid. */
bool fm_draft_move_ends(fm_draft *draft, fm_point start, fm_point end);

/* Whether two edges cross, overlap or all but touch. Sharing an end is no clash. */
bool fm_edges_clash(fm_edge first, fm_edge second);

#endif
