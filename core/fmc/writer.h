/* Writing the layers of an FMC file. A file is fm_fmc_seal of one or more finished layers in a row. */
#ifndef FM_FMC_WRITER_H
#define FM_FMC_WRITER_H

#include "fmc/format.h"

typedef struct fm_fmc_writer fm_fmc_writer;

typedef struct {
    int64_t fid;
    int geometry_type;
    fm_bytes wkb;    /* without curves; points, Z and M are ignored; invalid polygons are repaired */
    fm_bytes values; /* from fm_fmc_put_value, in the order of the fields */
} fm_fmc_input;

/* A link of 0 is chosen from the features, which are then held until the end. The caller destroys the writer.
 */
fm_status fm_fmc_writer_create(const fm_template *layer, fm_fmc_writer **writer, fm_error *error);
void fm_fmc_writer_destroy(fm_fmc_writer *writer);

/* After any failure but FM_NO_MEMORY the writer goes on without that feature. */
fm_status fm_fmc_writer_add(fm_fmc_writer *writer, const fm_fmc_input *feature, fm_error *error);

/* Appends the layer to `body`. More features may follow, and another call then gives them all. */
fm_status fm_fmc_writer_finish(fm_fmc_writer *writer, const fm_fmc_schema *schema, fm_buffer *body,
                               fm_error *error);

/* How many features had polygons that needed repair. Final once the layer is finished. */
size_t fm_fmc_writer_repairs(const fm_fmc_writer *writer);

#endif
