/* The data compaction phase of Hill and Walker (1982): from lines and rings to chains. */
#ifndef FM_FMC_COMPACT_H
#define FM_FMC_COMPACT_H

#include "fmc/chain.h"
#include "geometry/geos.h"

/* Appends a chain for each path of `original`. Polygons must be valid, and their chains then are too. */
fm_status fm_compact(fm_geos *geos, const fm_template *layer, fm_geometry original, fm_chains *set,
                     fm_error *error);

#endif
