/* The option table. Each option is declared once, in a .def file beside the code that it steers; GDAL's
 * option lists, recipe checking, the QGIS forms and the manual's reference all come from here. */
#ifndef FM_OPTIONS_TABLE_H
#define FM_OPTIONS_TABLE_H

#include "base/text.h"

/* What a set of options is for. Rows carry a mask of these. */
typedef enum {
    FM_MARSH = 1 << 0,
    FM_CROSSBED = 1 << 1,
    FM_SCATTER = 1 << 2, /* the "points" pattern */
    FM_PACK = 1 << 3,
    FM_OUTLINE = 1 << 4,
    FM_TERRAIN = 1 << 5,
    FM_FMC_READ = 1 << 6,
    FM_FMC_WRITE = 1 << 7,
} fm_subject;

enum {
    FM_FILLS = FM_MARSH | FM_CROSSBED | FM_SCATTER | FM_PACK,
    FM_PATTERNS = FM_FILLS | FM_OUTLINE,
};

typedef enum {
    FM_BOOLEAN,
    FM_INTEGER,
    FM_NUMBER,
    FM_LENGTH, /* with a unit; `min` > 0 forbids zero, and `max` is a slider's end in mm, not a limit */
    FM_CHOICE,
    FM_SCALE,
    FM_COLOR,
    FM_SYMBOLS,
    FM_TEXT,
    FM_SOURCE,  /* names a dataset, so a recipe resolves it against its own folder */
    FM_SOURCES, /* a list of vector layers; see sources.h */
} fm_type;

typedef enum {
#define FM_OPTION(id, ...) FM_OPT_##id,
#include "options/table.def"
#undef FM_OPTION
    FM_OPTION_COUNT
} fm_option_id;

typedef struct {
    const char *name;
    unsigned subjects;
    fm_type type;
    const char *fallback; /* the default as a user would write it; NULL leaves the option unset */
    const char *help;
    double min, max;
    const char *words; /* "a|b": the choices, or keywords allowed in place of a number */
    int terms;         /* how many comma-separated values it takes at most; 0 is 1 */
    bool per_feature;  /* takes "@field" */
} fm_option;

const fm_option *fm_option_at(fm_option_id id);

/* The option of that name for any of `subjects`, or FM_OPTION_COUNT. */
fm_option_id fm_option_find(unsigned subjects, const char *name);

/* The one of `subjects` that has this name, or 0. Adds the valid names to `hint`, which may be NULL. */
fm_subject fm_subject_find(unsigned subjects, fm_span name, fm_hint *hint);
const char *fm_subject_name(fm_subject subject);

/* The options of `subjects` as a GDAL option list inside the element `root`. The caller frees it; NULL
 * if there is no memory. */
char *fm_option_list_xml(unsigned subjects, const char *root);

#endif
