/* Reading an FMC file from memory. Everything here points into the file's bytes, which must outlive it. */
#ifndef FM_FMC_READER_H
#define FM_FMC_READER_H

#include "fmc/format.h"

typedef struct {
    fm_fmc_layer_info info;
    fm_template links;
} fm_fmc_layer;

typedef FM_ARRAY(fm_fmc_layer) fm_fmc_file;

/* Checks the file's size, checksum and framing. Close `file` even after a failure. */
fm_status fm_fmc_open(fm_bytes bytes, fm_fmc_file *file, fm_error *error);
void fm_fmc_close(fm_fmc_file *file);

#endif
