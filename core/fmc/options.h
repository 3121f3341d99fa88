/* The options for reading and writing FMC files. */
#ifndef FM_FMC_OPTIONS_H
#define FM_FMC_OPTIONS_H

#include "fractmap_fmc.h"
#include "options/options.h"

extern const fm_option FM_OPT_FMC_DETAIL[1], FM_OPT_FMC_LINK[1], FM_OPT_FMC_SENSE[1];

/* Reads a length in ground metres. A keyword leaves `metres` as it is. */
fm_status fm_fmc_length(const fm_options *options, const fm_option *option, double *metres, fm_error *error);

#endif
