/* The patterns, each of which describes itself. Drivers, forms and the reference all loop over these. */
#ifndef FM_ENGINE_REGISTRY_H
#define FM_ENGINE_REGISTRY_H

#include "base/text.h"
#include "fractmap_marks.h"
#include "options/common.h"

enum { FM_WHOLE_INDEX = 1 << 27 };

/* What of a mark an output field holds. */
typedef enum {
    FM_FIELD_WIDTH,
    FM_FIELD_SYMBOL,
    FM_FIELD_SIZE,
    FM_FIELD_ANGLE,
    FM_FIELD_LABEL,
    FM_FIELD_INDEX,
    FM_FIELD_FRACTION, /* the index as a part of FM_WHOLE_INDEX */
    FM_FIELD_PRESET,
    FM_FIELD_PART,
} fm_field_content;

typedef struct {
    fm_field_info info;
    fm_field_content content;
    const fm_option *only_with; /* the field is there only if this option is set; NULL for always */
} fm_output_field;

extern const fm_output_field fm_field_width, fm_field_symbol, fm_field_size, fm_field_angle;

typedef struct fm_pattern_type {
    fm_pattern_info info;
    uint64_t salt;                        /* goes into every random number, so it must never change */
    uint32_t color;                       /* for COLOR=auto, as 0xRRGGBBAA */
    const fm_option *const *options;      /* its own, then NULL */
    const fm_output_field *const *fields; /* then NULL */
    const char *const *labels;            /* what an item's `label` stands for, from 1 on */
    /* A fill has a generator, and a pattern that redraws its features has a tracer. */
    const struct fm_generator *generator;
    const struct fm_tracer *tracer;
} fm_pattern_type;

#define FM_PATTERN(name) extern const fm_pattern_type fm_pattern_##name;
#include "engine/registry.def"
#undef FM_PATTERN

/* The GEOMETRY of the pattern "fill". */
extern const fm_option fm_fill_geometry[1];

/* NULL past the last. */
const fm_pattern_type *fm_pattern_type_at(size_t index);

/* Fails with the names that there are. */
fm_status fm_pattern_type_find(fm_span name, const fm_pattern_type **type, fm_error *error);

/* The options that a pattern takes, its own and the common ones. NULL past the last, or for an unknown name.
 */
const fm_option *fm_pattern_option_at(const fm_pattern_type *type, size_t index);
const fm_option *fm_pattern_option_named(const fm_pattern_type *type, fm_span name);

#endif
