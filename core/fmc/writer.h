/* Writing the layers of an FMC file. A file is fm_fmc_seal of one or more finished layers in a row. */
#ifndef FM_FMC_WRITER_H
#define FM_FMC_WRITER_H

#include "fmc/format.h"

/* A link of 0 is chosen from the features, which are then held until the end. The caller destroys the writer.
 */
fm_status fm_fmc_writer_create_for(const fm_template *layer, fm_fmc_writer **writer, fm_error *error);

#endif
