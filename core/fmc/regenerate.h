/* The map generation phase of Hill and Walker (1982): from chains back to lines and rings. */
#ifndef FM_FMC_REGENERATE_H
#define FM_FMC_REGENERATE_H

#include "fmc/chain.h"

/* Values of `detail` that are no length. */
enum { FM_BARE_CHAIN = 0, FM_AUTO_DETAIL = -1 };

/* One feature's geometry, and the memory that it takes to make it. Zero it before the first use. */
typedef struct {
    fm_shape polygons, lines;
    fm_chains set;
    fm_displacer displacer;
} fm_regenerator;

void fm_regenerator_free(fm_regenerator *work);

/* Fills `polygons` and `lines` from a feature's coded chains, with no segment longer than `detail` metres. If
 * no chain's extent meets `window` (NULL for everywhere) they stay empty, and no link is read. */
fm_status fm_regenerate(fm_regenerator *work, const fm_template *layer, fm_bytes chains, const fm_box *window,
                        double detail, fm_error *error);

#endif
