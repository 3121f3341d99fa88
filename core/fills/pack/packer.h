/* The state that the two ways of packing share: of the whole polygon (pack.c), and by tiles (octaves.c). */
#ifndef FM_PACK_PACKER_H
#define FM_PACK_PACKER_H

#include "fills/pack/space.h"

enum { FM_MOST_OCTAVES = 10 };

/* A motif in its place. */
typedef struct {
    fm_copy copy;
    double angle;
} fm_placed;

typedef FM_ARRAY(fm_placed) fm_placed_list;

/* The motifs of one octave of sizes in one of its tiles. */
typedef struct {
    fm_tile at;
    uint64_t generation; /* 0 if it holds nothing */
    double surplus;      /* the area that is still free, over what the area rule would have left */
    fm_placed_list motifs;
} fm_octave_tile;

typedef struct {
    fm_palette palette;
    fm_motif motifs[FM_MAX_CLASSES];
    bool shapes, all_round;

    uint64_t key;
    double shares[FM_MAX_CLASSES];
    double c, n, count, fill, min_size, gap, rotation;
    bool random_rotation, periodic;
    const struct fm_bedding *bedding; /* that turns the motifs, or NULL */

    fm_space space;
    fm_shape outline;
    fm_point period; /* zero unless this polygon is packed periodically */
    uint64_t trials;

    /* With MAX_SIZE. */
    double max_size;
    double octaves; /* from the largest size to the smallest; the last may be a part of one */
    double tile;    /* the side of the tiles that are handed out */
    uint64_t generation;
    fm_octave_tile *solved[FM_MOST_OCTAVES];
} fm_packer;

/* Tries random free positions, and rotations, until the motif fits or `most` trials are used up. */
fm_status fm_pack_find_place(fm_packer *p, uint64_t key, size_t most, fm_placed *motif, bool *found,
                             fm_error *error);

/* The mark for a motif, which GAP makes smaller. */
fm_item fm_pack_item(const fm_packer *p, fm_placed motif, int32_t rank);

/* ---- octaves.c ---- */

fm_status fm_octaves_plan(fm_packer *p, fm_context *context, fm_plan *plan, fm_error *error);
fm_status fm_octaves_draw(fm_packer *p, fm_context *context, const fm_region *region, fm_tile tile,
                          fm_batch *batch, fm_error *error);
void fm_octaves_free(fm_packer *p);

#endif
