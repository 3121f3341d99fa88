/* The simple interface of fractmap.h: a design, a cursor and the feature prepared last, in one object. */
#include "base/array.h"
#include "fractmap_marks.h"

struct fm_pattern {
    fm_design *design;
    fm_cursor *cursor;
    fm_prepared *prepared;
    fm_field_value *values;
};

static fm_status open_pattern(fm_pattern *pattern, const fm_options *options, const char *crs,
                              const fm_host *host, fm_error *error)
{
    fm_cursor_host full = {.size = sizeof full};
    if (host)
        full = (fm_cursor_host){sizeof full, host->user, host->warn, host->cancelled,
                                .surroundings = host->surroundings};
    FM_TRY(fm_design_create(options, crs, &pattern->design, error));
    FM_TRY(fm_cursor_create(pattern->design, &full, &pattern->cursor, error));
    pattern->values = calloc(fm_design_describe(pattern->design)->input_count + 1, sizeof *pattern->values);
    return pattern->values ? FM_OK : FM_FAIL_MEMORY(error);
}

fm_status fm_pattern_create(const fm_options *options, const char *crs, const fm_host *host, fm_pattern **out,
                            fm_error *error)
{
    fm_pattern *pattern = calloc(1, sizeof *pattern);
    fm_status status = pattern ? open_pattern(pattern, options, crs, host, error) : FM_FAIL_MEMORY(error);
    if (status != FM_OK)
        fm_pattern_destroy(pattern);
    *out = status == FM_OK ? pattern : NULL;
    return status;
}

void fm_pattern_destroy(fm_pattern *pattern)
{
    if (!pattern)
        return;
    fm_cursor_destroy(pattern->cursor);
    fm_prepared_destroy(pattern->prepared);
    fm_design_destroy(pattern->design);
    free(pattern->values);
    free(pattern);
}

const char *fm_pattern_field(const fm_pattern *pattern, size_t index)
{
    const fm_design_info *info = fm_design_describe(pattern->design);
    return index < info->input_count ? info->inputs[index] : NULL;
}

static fm_source_feature convert(fm_pattern *pattern, const fm_feature *feature)
{
    for (size_t i = 0; i < fm_design_describe(pattern->design)->input_count; i++)
        pattern->values[i].number = feature->fields ? feature->fields[i] : NAN;
    return (fm_source_feature){sizeof(fm_source_feature), feature->wkb, feature->wkb_size,
                               .values = pattern->values};
}

fm_status fm_pattern_estimate(fm_pattern *pattern, const fm_feature *feature, const fm_box *window,
                              double *marks, fm_error *error)
{
    const fm_source_feature converted = convert(pattern, feature);
    fm_estimate estimate = {.size = sizeof estimate};
    fm_status status = fm_cursor_estimate(pattern->cursor, &converted, window, &estimate, error);
    *marks = estimate.marks;
    return status;
}

fm_status fm_pattern_begin(fm_pattern *pattern, const fm_feature *feature, const fm_box *window,
                           fm_error *error)
{
    const fm_source_feature converted = convert(pattern, feature);
    if (!fm_prepared_matches(pattern->prepared, &converted)) {
        fm_prepared_destroy(pattern->prepared);
        FM_TRY(fm_cursor_prepare(pattern->cursor, &converted, &pattern->prepared, error));
    }
    return fm_cursor_begin(pattern->cursor, pattern->prepared, window, error);
}

fm_status fm_pattern_next(fm_pattern *pattern, const fm_mark **mark, fm_error *error)
{
    const fm_styled_mark *styled;
    fm_status status = fm_cursor_next(pattern->cursor, &styled, error);
    *mark = styled ? &styled->mark : NULL;
    return status;
}
