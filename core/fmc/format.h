/* The parts of an FMC file that its reader and writer share. docs/fmc-format.md is the specification. */
#ifndef FM_FMC_FORMAT_H
#define FM_FMC_FORMAT_H

#include "fmc/chain.h"

enum { FM_FMC_VERSION = 1, FM_FMC_MAX_SIZE = 1 << 30 };

/* Bits of a layer's flags and of a feature's first byte. */
enum { FM_FMC_SENSES = 1, FM_FMC_GEOGRAPHIC = 2, FM_FMC_OWN_GROUND = 4 };
enum { FM_FMC_TYPE_MASK = 7, FM_FMC_HAS_FID = 8 };

#define FM_FMC_SHORTEST_LINK 1e-9
#define FM_FMC_LONGEST_LINK 1e12

/* The ground of a layer that stores none of its own: metres, or degrees on the WGS 84 ellipsoid. */
fm_ground fm_fmc_usual_ground(bool geographic);

/* The body of a file that is whole and has the right checksum. */
fm_status fm_fmc_unseal(fm_bytes file, fm_bytes *body, fm_error *error);

#endif
