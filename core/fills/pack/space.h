/* The free space of a packing: a quadtree whose leaves know the copies near them and how much room they have.
 *
 * The paper tries random positions in the whole region, nearly all of which are taken. Here positions come
 * only from leaves that promise room, in proportion to their area. A leaf where a trial fails is split, and
 * one with too little promise waits until the motifs have shrunk enough.
 *
 * A leaf promises the room at its centre plus `optimism` times the way to its corners. With an optimism of 1
 * no free position is missed that has 2% to spare. A lower one spares most of the splitting for as long as
 * free positions abound.
 */
#ifndef FM_PACK_SPACE_H
#define FM_PACK_SPACE_H

#include "fills/pack/motif.h"

enum { FM_SPACE_DEPTHS = 40, FM_SPACE_GRADES = 2048 };

typedef struct {
    fm_point centre;
    float room; /* at the centre, or more; no point of the cell has more than that plus the way to a corner */
    int32_t children; /* the first of four, or 0 for a leaf */
    int32_t links;    /* the first of its list of copies, or -1 */
    int32_t next;     /* in the list where it waits, or -1 */
    uint8_t depth : 7;
    bool open : 1; /* no barrier is near */
} fm_space_cell;

typedef struct {
    int32_t copy, next;
} fm_link;

/* A zeroed space can be begun or freed. */
typedef struct {
    const fm_region *region;
    fm_box box;
    double halves[FM_SPACE_DEPTHS]; /* half the side of a cell at each depth */
    double optimism;
    double core, reach; /* the least and the most that motifs to come need around their anchor */
    FM_ARRAY(fm_copy) copies;
    FM_ARRAY(fm_space_cell) cells;
    FM_ARRAY(fm_link) links;
    int32_t free_link;
    FM_ARRAY(int32_t) active[FM_SPACE_DEPTHS];
    uint64_t depths; /* a bit for each depth that has active leaves */
    /* Leaves wait in lists by the grade of their promise. Those from `grade` up are active instead. */
    int32_t waiting[FM_SPACE_GRADES];
    int grade, least_grade;
} fm_space;

void fm_space_free(fm_space *space);

/* Empties the space. Anchors will lie in `box`. */
fm_status fm_space_begin(fm_space *space, const fm_region *region, fm_box box, fm_error *error);

/* Says what the next motifs need. `reach` never grows. */
fm_status fm_space_expect(fm_space *space, double core, double reach, fm_error *error);

/* A change takes a pass over all the leaves. */
fm_status fm_space_set_optimism(fm_space *space, double optimism, fm_error *error);

/* A random point of the leaves that may have room, and its leaf. `leaf` is -1 if there is none. */
fm_status fm_space_sample(fm_space *space, uint64_t key, int32_t *leaf, fm_point *anchor, fm_error *error);

/* Whether a copy whose anchor is in `leaf` overlaps nothing. */
bool fm_space_fits(const fm_space *space, int32_t leaf, const fm_copy *copy);

fm_status fm_space_split(fm_space *space, int32_t leaf, fm_error *error);
fm_status fm_space_add(fm_space *space, fm_copy copy, fm_error *error);

#endif
