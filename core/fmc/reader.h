/* Reading an FMC file from memory. Everything here points into the file's bytes, which must outlive it. */
#ifndef FM_FMC_READER_H
#define FM_FMC_READER_H

#include "fmc/format.h"

typedef struct {
    fm_fmc_schema schema;
    fm_template links;
    fm_bytes records;
    size_t feature_count;
} fm_fmc_layer;

typedef FM_ARRAY(fm_fmc_layer) fm_fmc_file;

/* Checks the file's size, checksum and framing. Close `file` even after a failure. */
fm_status fm_fmc_open(fm_bytes bytes, fm_fmc_file *file, fm_error *error);
void fm_fmc_close(fm_fmc_file *file);

typedef struct {
    int64_t fid;
    int geometry_type;
    fm_bytes values; /* for fm_fmc_take_value */
    fm_bytes chains; /* for fm_regenerate */
} fm_fmc_feature;

typedef struct {
    fm_bytes rest;
    int64_t next_fid;
} fm_fmc_cursor;

static inline fm_fmc_cursor fm_fmc_first(const fm_fmc_layer *layer)
{
    fm_fmc_cursor cursor = {layer->records, 0};
    return cursor;
}

/* False after the last feature. */
bool fm_fmc_next(fm_fmc_cursor *cursor, fm_fmc_feature *feature);

#endif
