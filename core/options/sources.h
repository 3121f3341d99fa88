/* Lists of datasets, as AVOID and SYMBOL_FILE take them: source[|layer][|subset=SQL][|distance=LENGTH][;...]
 */
#ifndef FM_OPTIONS_SOURCES_H
#define FM_OPTIONS_SOURCES_H

#include "base/text.h"

enum { FM_MAX_SOURCES = 256 };

/* One entry. A part that it lacks is empty. */
typedef struct {
    fm_span source, layer, subset, distance;
    fm_span details; /* all that follows the source, from its first bar on */
} fm_source_entry;

/* Takes the next entry off `rest`. False after the last. */
bool fm_sources_next(fm_span *rest, fm_source_entry *entry);

#endif
