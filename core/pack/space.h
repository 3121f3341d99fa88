/* The free space of a packing: a quadtree whose leaves know the copies near them and how much room they have.
 *
 * The paper tries random positions in the whole region, nearly all of which are taken. Here positions come
 * only from leaves that may have room, in proportion to their area, so every free position is as likely as
 * before. A leaf where a trial fails is split. One with too little room waits until the motifs have shrunk
 * enough.
 */
#ifndef FM_PACK_SPACE_H
#define FM_PACK_SPACE_H

#include "pack/motif.h"

enum { FM_SPACE_DEPTHS = 40 };

typedef struct {
    fm_point centre;
    float room;       /* no point in the cell has more; negative once none ever will */
    int32_t children; /* the first of four, or 0 for a leaf */
    int32_t links;    /* the first of its list of copies, or -1 */
    uint8_t depth;
    bool open; /* no barrier is near */
} fm_space_cell;

typedef struct {
    int32_t copy, next;
} fm_link;

typedef struct {
    float room;
    int32_t cell;
} fm_waiting;

/* A zeroed space can be begun or freed. */
typedef struct {
    const fm_region *region;
    fm_box box;
    double halves[FM_SPACE_DEPTHS]; /* half the side of a cell at each depth */
    double core, reach;             /* the least and the most that motifs to come need around their anchor */
    FM_ARRAY(fm_copy) copies;
    FM_ARRAY(fm_space_cell) cells;
    FM_ARRAY(fm_link) links;
    int32_t free_link;
    FM_ARRAY(int32_t) active[FM_SPACE_DEPTHS];
    uint64_t depths;              /* a bit for each depth that has active leaves */
    FM_ARRAY(fm_waiting) waiting; /* a heap with the roomiest on top */
} fm_space;

void fm_space_free(fm_space *space);

/* Empties the space. Anchors will lie in `box`. */
fm_status fm_space_begin(fm_space *space, const fm_region *region, fm_box box, fm_error *error);

/* Says what the next motifs need. `reach` never grows. */
fm_status fm_space_expect(fm_space *space, double core, double reach, fm_error *error);

/* A random point of the leaves that may have room, and its leaf. `leaf` is -1 if there is none. */
fm_status fm_space_sample(fm_space *space, uint64_t key, int32_t *leaf, fm_point *anchor, fm_error *error);

/* Whether a copy whose anchor is in `leaf` overlaps nothing. */
bool fm_space_fits(const fm_space *space, int32_t leaf, const fm_copy *copy);

fm_status fm_space_split(fm_space *space, int32_t leaf, fm_error *error);
fm_status fm_space_add(fm_space *space, fm_copy copy, fm_error *error);

#endif
