/* A stack is a preset made ready to draw: the options of each part, and a reader for each. With
 * PRESET=@field, a stack is opened when the first feature asks for it, and kept for the rest. */
#include "engine/stack.h"

#include "engine/follow.h"

/* Beyond this many different values of a field, each is looked up afresh. */
enum { MOST_REMEMBERED = 1024 };

static void destroy_stack(fm_stack *stack)
{
    for (size_t i = 0; i < FM_MAX_PARTS; i++) {
        fm_part_reader_destroy(stack->readers[i]);
        fm_options_destroy(stack->options[i]);
    }
    fm_preset_free(&stack->preset);
    free(stack);
}

void fm_stacks_close(fm_stacks *stacks)
{
    while (stacks->opened.count)
        destroy_stack(stacks->opened.items[--stacks->opened.count]);
    free(stacks->opened.items);
    free(stacks->chosen.items);
    fm_vocabulary_destroy(stacks->vocabulary);
    fm_strings_free(&stacks->values);
}

static fm_status add_parts(fm_workspace *workspace, const fm_span *preset, fm_stack *stack, fm_error *error)
{
    if (preset)
        FM_TRY(fm_preset_load(workspace->options, *preset, &stack->preset, error));
    stack->name = preset ? stack->preset.name : fm_options_value(workspace->options, FM_OPT_PRESET)->text;
    stack->count = preset ? stack->preset.parts.count : 1;
    for (size_t i = 0; i < stack->count; i++) {
        if (preset)
            FM_TRY(fm_options_create_part(workspace->options, &stack->preset, i, &stack->options[i], error));
        FM_TRY(fm_part_reader_create(workspace, stack, i, &stack->readers[i], error));
    }
    return FM_OK;
}

/* `preset` is NULL for the design's own options. */
static fm_status open_stack(fm_stacks *stacks, const fm_span *preset, fm_stack **out, fm_error *error)
{
    fm_stack *stack = calloc(1, sizeof *stack);
    *out = NULL;
    if (!stack)
        return FM_FAIL_MEMORY(error);
    fm_status status = add_parts(stacks->workspace, preset, stack, error);
    if (status == FM_OK)
        status = FM_PUSH(stacks->opened, error, stack);
    if (status == FM_OK)
        *out = stack;
    else
        destroy_stack(stack);
    return status;
}

fm_status fm_stacks_open_own(fm_stacks *stacks, fm_stack **stack, fm_error *error)
{
    return open_stack(stacks, NULL, stack, error);
}

static fm_status check_stack(const fm_stack *stack, fm_error *error)
{
    for (size_t i = 0; i < stack->count; i++) {
        fm_part_reader *reader = stack->readers[i];
        fm_plan plan;
        FM_TRY(fm_context_check(&reader->context, error));
        if (!reader->context.workspace->field_names->count)
            FM_TRY(fm_part_plan(reader, (fm_measures){1e-6, 4e-3, 0}, &plan, error));
    }
    return FM_OK;
}

static fm_status read_vocabulary(fm_stacks *stacks, fm_error *error)
{
    const fm_options *options = stacks->workspace->options;
    if (fm_options_value(options, FM_OPT_PRESET)->text)
        return FM_FAIL(error, FM_BAD_OPTION, "LITHOLOGY picks the preset, so it cannot go with PRESET");
    stacks->chooser = FM_OPT_LITHOLOGY;
    return fm_vocabulary_create(options, &stacks->vocabulary, error);
}

fm_status fm_stacks_open(fm_stacks *stacks, fm_workspace *workspace, bool check, fm_error *error)
{
    stacks->workspace = workspace;
    const fm_options *options = workspace->options;
    stacks->chooser = FM_OPT_PRESET;
    if (fm_options_value(options, FM_OPT_LITHOLOGY)->text)
        FM_TRY(read_vocabulary(stacks, error));
    const fm_value *preset = fm_options_value(options, stacks->chooser);
    if (preset->field.start) {
        fm_context context = fm_context_of(workspace, options);
        if (check && context.scale == 0)
            return FM_FAIL(error, FM_BAD_OPTION,
                           "presets have lengths on the map, so they need SCALE, such as SCALE=25000");
        return check ? fm_context_check(&context, error) : FM_OK;
    }
    if (options->pattern->info.takes_any_preset && !preset->text)
        return FM_FAIL(
            error, FM_BAD_OPTION,
            "%s needs a PRESET: a name such as wooded_swamp, or @field. For rocks, LITHOLOGY can choose it",
            options->subject);
    fm_span name = fm_span_of(preset->text ? preset->text : "");
    if (stacks->vocabulary &&
        fm_preset_choose(options, stacks->vocabulary, preset->text, &name) != FM_PRESET_FOUND)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "LITHOLOGY=%.100s names no rock that the vocabulary has. A field is written as @name",
                       preset->text);
    FM_TRY(open_stack(stacks, fm_options_draw_parts(options) ? &name : NULL, &stacks->fixed, error));
    return check ? check_stack(stacks->fixed, error) : FM_OK;
}

/* `known` is false if the value stands for no preset that the pattern can draw. */
static fm_status look_up(fm_stacks *stacks, const char *value, fm_stack **stack, bool *known, fm_error *error)
{
    fm_span name;
    fm_preset_choice choice = fm_preset_choose(stacks->workspace->options, stacks->vocabulary, value, &name);
    *known = choice != FM_PRESET_UNKNOWN;
    if (choice != FM_PRESET_FOUND)
        return FM_OK;
    for (size_t i = 0; i < stacks->opened.count; i++)
        if (fm_span_is(name, (*stack = stacks->opened.items[i])->name))
            return FM_OK;
    fm_preset preset = {0};
    fm_status status = fm_preset_load(stacks->workspace->options, name, &preset, error);
    fm_preset_free(&preset);
    *stack = NULL;
    *known = status != FM_BAD_OPTION;
    if (status != FM_OK)
        return *known ? status : FM_OK;
    return open_stack(stacks, &name, stack, error);
}

fm_status fm_stacks_choose(fm_stacks *stacks, fm_stack **stack, fm_error *error)
{
    if ((*stack = stacks->fixed))
        return FM_OK;
    fm_context context = fm_context_of(stacks->workspace, stacks->workspace->options);
    fm_digits digits;
    const char *value = fm_setting_text(&context, stacks->chooser, &digits);
    fm_span text = fm_span_of(value ? value : "");
    size_t index = fm_strings_find(&stacks->values, text);
    if (index < stacks->values.count) {
        *stack = stacks->chosen.items[index];
        return FM_OK;
    }
    bool known;
    FM_TRY(look_up(stacks, value, stack, &known, error));
    if (!known)
        fm_note_value(stacks->workspace,
                      stacks->vocabulary
                          ? "LITHOLOGY: these values name no known rock, so their features are left blank"
                          : "PRESET: these values stand for no preset, so their features are left blank",
                      value);
    if (!known || index == MOST_REMEMBERED)
        return FM_OK;
    FM_TRY(FM_RESERVE(stacks->chosen, index + 1, error));
    stacks->chosen.items[index] = *stack;
    return fm_strings_add(&stacks->values, text, error);
}

fm_status fm_stack_measure(const fm_stack *stack, fm_geometry polygons, fm_measures *measures,
                           fm_error *error)
{
    for (size_t i = 0; i < stack->count; i++)
        if (fm_setting_is(&stack->readers[i]->context, FM_OPT_ANGLE, "auto"))
            return fm_long_axis(stack->readers[i]->context.workspace, polygons, &measures->axis, error);
    return FM_OK;
}
