/* What every part of a pattern shares: its options for the current feature, its host and its tools. */
#ifndef FM_PATTERN_CONTEXT_H
#define FM_PATTERN_CONTEXT_H

#include "geometry/geos.h"
#include "geometry/warp.h"
#include "options/options.h"
#include "pattern/digest.h"
#include "pattern/surroundings.h"

/* Kinds of warning. Those below FM_OPTION_COUNT are bad field values for that option. */
enum {
    FM_WARN_REPAIRED = FM_OPTION_COUNT,
    FM_WARN_SKIPPED,
    FM_WARN_SHORTFALL,
    FM_WARN_THOUSANDS,
    FM_WARN_NO_ROOM,
    FM_WARN_NOT_RECTANGLE,
    FM_WARNING_COUNT
};

/* How those warnings speak of text in a field. */
#define FM_NOT_A_NUMBER "not a plain number (a decimal comma is not read)"

typedef struct {
    fm_options *options;
    fm_host host;
    double scale; /* 0 if not given */
    FM_ARRAY(char *) field_names;
    double *field_values; /* of the current feature */
    int64_t id;           /* of the current feature, if the host gives one */
    bool has_id;
    uint64_t feature_identity; /* that id, or else a hash of the geometry */
    fm_digest shortfalls;
    fm_geos geos;
    PJ_CONTEXT *proj;
    fm_ground ground; /* of the source's CRS */
    fm_warp map;      /* to MAP_CRS */
    fm_surroundings surroundings;
    bool warned[FM_WARNING_COUNT];
} fm_context;

/* `context` starts zeroed, must not move, and needs closing even after a failure. */
fm_status fm_context_open(fm_context *context, const fm_options *options, const char *crs,
                          const fm_host *host, fm_error *error);
void fm_context_close(fm_context *context);

/* An option's number for the current feature, in ground metres if it is a length; `otherwise` if it is
 * unset or a keyword. A null or bad field gives a warning and the value that the option has by default. */
double fm_setting(fm_context *context, fm_option_id id, double otherwise);

/* The same for one of several values. An option given one value has it for all. */
double fm_setting_at(fm_context *context, fm_option_id id, int term, double otherwise);

/* The same for a term of SYMBOLS that is read like the option `id`. */
double fm_setting_of(fm_context *context, fm_option_id id, fm_term term, double otherwise);

/* The index of the option's keyword, or -1. */
int fm_setting_word(const fm_context *context, fm_option_id id);

/* COUNT, which is -1 if unset and 0 for a null field. A fraction is rounded up or down by lot. */
double fm_setting_count(fm_context *context, fm_option_id id);

/* The field that `term` names, or its own number. */
double fm_term_number(const fm_context *context, fm_term term);

/* The key for random numbers: SEED, and the pattern so that layers of one recipe differ. */
uint64_t fm_setting_key(fm_context *context);

/* Millimetres on the map in ground metres; infinite without SCALE, which suits an upper bound. */
double fm_map_mm(const fm_context *context, double mm);

void fm_warn_once(fm_context *context, int kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Warns of the first feature that got fewer symbols than COUNT, and notes each for the summary. */
void fm_warn_of_shortfall(fm_context *context, size_t placed, size_t wanted);

/* Gives the host the summaries of what was noted, and starts them afresh. */
void fm_warn_of_digests(fm_context *context);

/* FM_CANCELLED if the host says so. */
fm_status fm_poll(const fm_context *context, fm_error *error);

#endif
