/* The presets of data/presets.ini, which is compiled in. */
#ifndef FM_OPTIONS_PRESETS_H
#define FM_OPTIONS_PRESETS_H

#include "options/table.h"

typedef struct {
    fm_subject pattern;
    fm_span name, about;
    fm_span settings; /* read with fm_preset_next_setting */
} fm_preset;

/* The index-th preset of all patterns. False past the last. */
bool fm_preset_at(size_t index, fm_preset *preset);

/* Takes the next NAME = value off `preset`. False after the last. */
bool fm_preset_next_setting(fm_preset *preset, fm_span *name, fm_span *value);

#endif
