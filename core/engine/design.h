/* A checked set of options on a CRS. Nothing changes it once it is made. */
#ifndef FM_ENGINE_DESIGN_H
#define FM_ENGINE_DESIGN_H

#include "engine/registry.h"
#include "options/options.h"

enum { FM_MAX_OUTPUT_FIELDS = 16 };

struct fm_design {
    fm_design_info info;
    fm_options *options;
    char *crs;
    fm_strings inputs;
    const fm_field_info *outputs[FM_MAX_OUTPUT_FIELDS];
    fm_field_content contents[FM_MAX_OUTPUT_FIELDS];
};

#endif
