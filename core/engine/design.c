#include "engine/design.h"

#include "engine/stack.h"
#include "options/presets.h"

#include <stdio.h>

/* Tells what the marks will be, by opening the parts that draw them. */
static fm_status inspect_parts(fm_design *design, fm_workspace *workspace, fm_stacks *stacks, fm_error *error)
{
    fm_design_info *info = &design->info;
    const fm_stack *stack = stacks->fixed;
    fm_stack *own = NULL;
    /* With PRESET=@field, the presets of one pattern differ in their kind of mark unless GEOMETRY settles it.
     */
    bool settled = !info->pattern->takes_any_preset && (!fm_options_find(design->options, "GEOMETRY") ||
                                                        fm_options_is_given(design->options, "GEOMETRY"));
    if (!stack && settled) {
        FM_TRY(fm_stacks_open_own(stacks, &own, error));
        stack = own;
    }
    info->mixed = info->has_symbols = info->multiple = !stack;
    for (size_t i = 0; stack && i < stack->count; i++) {
        fm_output output = stack->readers[i]->output;
        info->mixed = info->mixed || (i && output.kind != info->kind);
        info->multiple = info->multiple || output.multiple;
        info->has_symbols = info->has_symbols || output.has_symbols;
        info->kind = output.kind;
    }
    if (fm_options_is(workspace->options, fm_fill_geometry, "polygons")) {
        info->kind = FM_POLYGONS;
        info->mixed = false;
        info->multiple = true;
    }
    return FM_OK;
}

static fm_status inspect(fm_design *design, fm_error *error)
{
    fm_workspace *workspace = calloc(1, sizeof *workspace);
    if (!workspace)
        return FM_FAIL_MEMORY(error);
    fm_stacks stacks = {0};
    bool scaled = fm_options_number(design->options, FM_OPT_SCALE, 0) > 0;
    fm_status status = fm_workspace_open(workspace, design->options, &design->inputs, NULL, error);
    if (status == FM_OK)
        status = fm_stacks_open(&stacks, workspace, scaled, error);
    if (status == FM_OK)
        status = inspect_parts(design, workspace, &stacks, error);
    fm_stacks_close(&stacks);
    fm_workspace_close(workspace);
    free(workspace);
    return status;
}

static fm_status set_up(fm_design *design, const fm_options *options, const char *crs, fm_error *error)
{
    const fm_pattern_type *pattern = options->pattern;
    if (!pattern)
        return FM_FAIL(error, FM_BAD_OPTION, "these are not the options of a pattern");
    FM_TRY(fm_options_copy(options, &design->options, error));
    FM_TRY(fm_options_collect_fields(options, &design->inputs, error));
    if (!(design->crs = fm_span_copy(fm_span_of(crs ? crs : ""))))
        return FM_FAIL_MEMORY(error);
    fm_design_info *info = &design->info;
    *info = (fm_design_info){&pattern->info,
                             FM_LINES,
                             .mixed = true,
                             .input_count = design->inputs.count,
                             .inputs = fm_strings_view(&design->inputs),
                             .outputs = design->outputs};
    for (const fm_output_field *const *field = pattern->fields; *field; field++) {
        if ((*field)->only_with && !fm_options_value(options, (*field)->only_with)->text)
            continue;
        design->outputs[info->output_count] = &(*field)->info;
        design->contents[info->output_count++] = (*field)->content;
    }
    return pattern->info.is_fill ? inspect(design, error) : FM_OK;
}

fm_status fm_design_create(const fm_options *options, const char *crs, fm_design **out, fm_error *error)
{
    fm_design *design = calloc(1, sizeof *design);
    fm_status status = design ? set_up(design, options, crs, error) : FM_FAIL_MEMORY(error);
    if (status != FM_OK)
        fm_design_destroy(design);
    *out = status == FM_OK ? design : NULL;
    return status;
}

void fm_design_destroy(fm_design *design)
{
    if (!design)
        return;
    fm_options_destroy(design->options);
    fm_strings_free(&design->inputs);
    free(design->crs);
    free(design);
}

const fm_design_info *fm_design_describe(const fm_design *design)
{
    return &design->info;
}

static bool is_among(const char *name, const char *const *names, size_t count)
{
    while (count--)
        if (fm_span_is(fm_span_of(name), names[count]))
            return true;
    return false;
}

/* Adds the name of one copy to `taken`: the field's own, or else src_NAME, src_NAME_2 and so on. */
static fm_status name_copy(const char *field, const char *const *fields, size_t count, fm_strings *taken,
                           fm_string *name, fm_error *error)
{
    /* Writers take these for the feature's own FID or style. */
    static const char *const special[] = {"fid", "ogc_fid", "OGR_STYLE"};
    const char *chosen = field;
    for (int attempt = 1;
         is_among(chosen, fm_strings_view(taken), taken->count) ||
         (attempt == 1 ? is_among(chosen, special, FM_COUNT_OF(special)) : is_among(chosen, fields, count));
         attempt++) {
        char suffix[16] = "";
        if (attempt > 1)
            snprintf(suffix, sizeof suffix, "_%d", attempt);
        name->count = 0;
        FM_TRY(fm_string_append(name, fm_span_of("src_"), error));
        FM_TRY(fm_string_append(name, fm_span_of(field), error));
        FM_TRY(fm_string_append(name, fm_span_of(suffix), error));
        chosen = name->items;
    }
    return fm_strings_add(taken, fm_span_of(chosen), error);
}

fm_status fm_design_name_copies(const fm_design *design, const char *const *fields, size_t count,
                                void (*visit)(void *user, const char *name), void *user, fm_error *error)
{
    fm_strings taken = {0};
    fm_string name = {0};
    fm_status status = fm_strings_add(&taken, fm_span_of("src_fid"), error);
    for (size_t i = 0; i < design->info.output_count && status == FM_OK; i++)
        status = fm_strings_add(&taken, fm_span_of(design->outputs[i]->name), error);
    for (size_t i = 0; i < count && status == FM_OK; i++)
        if ((status = name_copy(fields[i], fields, count, &taken, &name, error)) == FM_OK)
            visit(user, taken.items[taken.count - 1]);
    fm_strings_free(&taken);
    free(name.items);
    return status;
}
