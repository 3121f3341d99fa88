/* Fractmap: what patterns, presets and options there are, and what a set of options holds.
 *
 * A host needs no knowledge of any one pattern. It can build its menus, forms and help from this header.
 * Errors and threads are handled as in fractmap.h. A struct that the library hands out by pointer may gain
 * members at its end in later versions.
 */
#ifndef FRACTMAP_OPTIONS_H
#define FRACTMAP_OPTIONS_H

#include "fractmap.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Options ---- */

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
    FM_SOURCE,  /* names a raster, which the host opens */
    FM_SOURCES, /* lists vector layers, which the host opens; see fm_sources_next */
    FM_GROUPS,  /* lists fields, each with a colour */
} fm_type;

/* What an option is about, so that a host can leave out those that it handles in its own way. */
typedef enum {
    FM_SCOPE_LOOK,   /* how the result looks. A preset can set only these */
    FM_SCOPE_INPUT,  /* what else the result is drawn from, such as obstacles */
    FM_SCOPE_SOURCE, /* which features the host reads */
    FM_SCOPE_STYLE,  /* how the host writes OGR style strings */
    FM_SCOPE_OUTPUT, /* how the host writes features */
} fm_scope;

typedef struct {
    const char *name;
    fm_type type;
    fm_scope scope;
    const char *fallback; /* the default as a user would write it; NULL leaves the option unset */
    const char *help;
    double min, max;
    const char *words; /* "a|b": the choices, or keywords allowed in place of a value */
    int terms;         /* how many comma-separated values it takes at most; 0 is 1 */
    bool per_feature;  /* a pattern takes "@field" for it */
} fm_option;

/* The index-th option that `options` can hold, or NULL past the last. It lasts as long as the library. */
FM_API const fm_option *fm_options_at(const fm_options *options, size_t index);

/* The same by name, in any case. NULL if there is none. */
FM_API const fm_option *fm_options_find(const fm_options *options, const char *name);

/* The caller destroys the copy. */
FM_API fm_status fm_options_copy(const fm_options *options, fm_options **copy, fm_error *error);

/* Sets each "NAME=value" of a list that ends with NULL, and may itself be NULL. It passes over the names that
 * GDAL's clients add to whatever they open. */
FM_API fm_status fm_options_set_all(fm_options *options, const char *const *settings, fm_error *error);

/* The text in force: what was set, or else the preset's, or else the default. NULL if there is none of these.
 * It is valid until the options change. */
FM_API const char *fm_options_get(const fm_options *options, const char *name);

/* The text that would be in force if the option had not been set. */
FM_API const char *fm_options_get_underlying(const fm_options *options, const char *name);

/* Whether the option was set, and not left to the preset or the default. */
FM_API bool fm_options_is_given(const fm_options *options, const char *name);

/* The first number of the value in force, without its unit, and 0 or 1 for a boolean. It is `otherwise` if
 * the option is unset, a keyword or a field. */
FM_API double fm_options_get_number(const fm_options *options, const char *name, double otherwise);

/* The colour of a pattern's marks as 0xRRGGBBAA. Where parts or features differ in it, this is a typical one.
 */
FM_API uint32_t fm_options_color(const fm_options *options);

/* Makes a pattern's PROJ follow the host's, which may keep its database and grids in folders of its own. Each
 * list ends with NULL, and may itself be NULL. */
FM_API fm_status fm_options_set_proj(fm_options *options, const char *const *search_paths,
                                     const char *const *auxiliary_databases, bool network, fm_error *error);

/* Calls `visit` with the name of each source field that the options read. */
FM_API fm_status fm_options_list_fields(const fm_options *options,
                                        void (*visit)(void *user, const char *field), void *user,
                                        fm_error *error);

/* The options of several sets as one GDAL option list, inside the element `root`. Free it with fm_free. */
FM_API fm_status fm_options_to_xml(const fm_options *const *sets, size_t count, const char *root, char **xml,
                                   fm_error *error);

/* Frees what the library has handed over. NULL is allowed. */
FM_API void fm_free(void *memory);

/* ---- Patterns ---- */

typedef struct {
    const char *name;      /* as fm_options_create takes it */
    const char *title;     /* for menus */
    const char *about;     /* a sentence or two for help pages */
    bool is_fill;          /* it fills polygons. Any other pattern redraws each line or polygon as one mark */
    bool takes_any_preset; /* it has no look of its own, and draws the presets of all fills */
} fm_pattern_info;

/* The index-th pattern, or NULL past the last. It lasts as long as the library. */
FM_API const fm_pattern_info *fm_pattern_info_at(size_t index);

/* The pattern that the options are for. NULL for the options of terrain or FMC. */
FM_API const fm_pattern_info *fm_options_pattern(const fm_options *options);

/* ---- Presets ---- */

typedef struct {
    const char *name, *title, *about;
    const char *tags; /* separated by commas */
    const fm_pattern_info
        *pattern;                /* that of its only part; for several parts, the one that takes any preset */
    const char *const *settings; /* each "NAME=value" as it is defined, then NULL */
    const char *background;      /* a colour to lay under it, as #RRGGBB; empty if it has none */
} fm_preset_info;

/* Calls `visit` for each preset that the options can take. What it is given lasts only for the call. */
FM_API fm_status fm_options_list_presets(const fm_options *options,
                                         void (*visit)(void *user, const fm_preset_info *preset), void *user,
                                         fm_error *error);

/* Adds presets of the caller's own, and tables from field values to presets, in the form that the manual's
 * page on presets describes. They take the place of built-in ones of the same name. Add them before setting
 * PRESET. A fault in a preset shows when it is used, or in fm_options_check_presets. */
FM_API fm_status fm_options_add_presets(fm_options *options, const char *definitions, fm_error *error);
FM_API fm_status fm_options_check_presets(const fm_options *options, fm_error *error);

/* The pattern that draws the preset in force: that of its only part, or else the options' own. */
FM_API const fm_pattern_info *fm_options_preset_pattern(const fm_options *options);

/* The name of the index-th built-in symbol, which the caller frees with fm_free. NULL past the last. */
FM_API char *fm_symbol_name_at(size_t index);

/* ---- Text as options have it. None of this depends on the locale ---- */

/* A piece of a longer string, with no zero byte at its end. */
typedef struct {
    const char *start;
    size_t length;
} fm_span;

/* One entry of a list such as AVOID: source[|layer][|subset=SQL][|distance=LENGTH]. A missing part is empty.
 */
typedef struct {
    fm_span source, layer, subset, distance;
    fm_span details; /* all that follows the source, from its first bar on */
} fm_source_entry;

/* Takes the next entry off `rest`. False after the last. */
FM_API bool fm_sources_next(fm_span *rest, fm_source_entry *entry);

typedef struct {
    char text[32];
} fm_digits;

/* The shortest of 15 or 17 digits that reads back exactly, and the number rounded to so many digits. */
FM_API fm_digits fm_number_text(double number);
FM_API fm_digits fm_number_rounded(double number, int digits);

/* False unless all of the text, spaces aside, is a finite number with a decimal point. */
FM_API bool fm_number_parse(const char *text, double *number);

/* Writes "did you mean X? The choices are ..." for a user who gave a name that is not among `names`. The
 * result says whether one of them is at most a slip of the pen away. */
FM_API bool fm_suggest_name(const char *given, const char *const *names, size_t count, fm_error *advice);

#ifdef __cplusplus
}
#endif
#endif
