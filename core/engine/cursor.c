/* A cursor prepares features, and hands out the marks of their parts one after another. */
#include "engine/design.h"
#include "engine/stack.h"
#include "engine/tracer.h"
#include "geometry/wkb.h"

#include <string.h>

struct fm_cursor {
    const fm_design *design;
    fm_workspace workspace;
    fm_shape shape; /* the polygons being prepared, or a tracer's mark */

    /* For a fill. */
    fm_stacks stacks;
    fm_mark_form form;
    /* For a pattern that is no fill. */
    const fm_tracer *tracer;
    fm_context context;
    void *state;

    /* The current read, if `prepared` is set. */
    const fm_prepared *prepared;
    fm_stack *stack;
    size_t next_part;
    fm_part_reader *reader;
    bool windowed;
    fm_box window;

    fm_styled_mark mark;
    fm_field_value fields[FM_MAX_OUTPUT_FIELDS];
};

static fm_status open_cursor(fm_cursor *cursor, const fm_design *design, const fm_cursor_host *host,
                             fm_error *error)
{
    cursor->design = design;
    cursor->form = fm_options_is(design->options, fm_fill_geometry, "polygons") ? FM_AS_INK : FM_AS_DRAWN;
    cursor->tracer = design->options->pattern->tracer;
    cursor->context = fm_context_of(&cursor->workspace, design->options);
    FM_TRY(fm_workspace_open(&cursor->workspace, design->options, &design->inputs, host, error));
    FM_TRY(fm_workspace_locate(&cursor->workspace, design->crs, error));
    if (!cursor->tracer)
        return fm_stacks_open(&cursor->stacks, &cursor->workspace, true, error);
    FM_TRY(fm_context_check(&cursor->context, error));
    if (!(cursor->state = calloc(1, cursor->tracer->state_size)))
        return FM_FAIL_MEMORY(error);
    cursor->tracer->open(cursor->state, &cursor->context);
    return FM_OK;
}

fm_status fm_cursor_create(const fm_design *design, const fm_cursor_host *host, fm_cursor **out,
                           fm_error *error)
{
    fm_cursor *cursor = calloc(1, sizeof *cursor);
    fm_status status = cursor ? open_cursor(cursor, design, host, error) : FM_FAIL_MEMORY(error);
    if (status != FM_OK)
        fm_cursor_destroy(cursor);
    *out = status == FM_OK ? cursor : NULL;
    return status;
}

void fm_cursor_destroy(fm_cursor *cursor)
{
    if (!cursor)
        return;
    if (cursor->state)
        cursor->tracer->close(cursor->state);
    free(cursor->state);
    fm_stacks_close(&cursor->stacks);
    fm_shape_free(&cursor->shape);
    fm_workspace_close(&cursor->workspace);
    free(cursor);
}

void fm_cursor_summarize(fm_cursor *cursor)
{
    fm_warn_of_digests(&cursor->workspace);
}

void fm_cursor_replay(fm_cursor *cursor, const void *bytes, size_t size)
{
    fm_replay_warning(&cursor->workspace, bytes, size);
}

/* ---- Source features ---- */

/* Reads the feature's polygons into `shape`, and finds its stack, which is NULL if there is nothing to fill.
 */
static fm_status read_fill(fm_cursor *cursor, const fm_source_feature *feature, bool repair,
                           fm_measures *measures, fm_stack **stack, fm_error *error)
{
    *stack = NULL;
    FM_TRY(fm_read_polygons(&cursor->workspace, feature, repair, &cursor->shape, measures, error));
    return measures->area > 0 ? fm_stacks_choose(&cursor->stacks, stack, error) : FM_OK;
}

static fm_status estimate_fill(fm_cursor *cursor, const fm_source_feature *feature, const fm_box *window,
                               fm_estimate *estimate, fm_error *error)
{
    fm_measures measures;
    fm_stack *stack;
    FM_TRY(read_fill(cursor, feature, false, &measures, &stack, error));
    fm_geometry polygons = fm_shape_view(&cursor->shape);
    double area = window ? fm_ground_area(&cursor->workspace.ground, polygons, *window) : measures.area;
    estimate->extent = fm_geometry_box(polygons);
    for (size_t i = 0; stack && i < stack->count; i++) {
        fm_plan plan;
        FM_TRY(fm_part_plan(stack->readers[i], measures, &plan, error));
        estimate->marks += area * plan.density;
        estimate->symbols += stack->readers[i]->output.has_symbols ? area * plan.density : 0;
        estimate->reach = fm_max(estimate->reach, fm_plan_is_whole(&plan) ? INFINITY : plan.reach);
    }
    return FM_OK;
}

fm_status fm_cursor_estimate(fm_cursor *cursor, const fm_source_feature *given, const fm_box *window,
                             fm_estimate *out, fm_error *error)
{
    const fm_source_feature feature = fm_complete_feature(given);
    fm_estimate estimate = {.size = out->size, .marks = cursor->tracer ? 1 : 0};
    cursor->prepared = NULL;
    cursor->workspace.feature = fm_attributes_of(&feature);
    FM_TRY(cursor->tracer ? cursor->tracer->read(cursor->state, feature.wkb, feature.wkb_size, error)
                          : estimate_fill(cursor, &feature, window, &estimate, error));
    if (cursor->tracer)
        cursor->tracer->measure(cursor->state, &estimate.extent, &estimate.vertices);
    memcpy(out, &estimate, out->size < sizeof estimate ? out->size : sizeof estimate);
    return FM_OK;
}

double fm_cursor_most_marks(const fm_cursor *cursor, const fm_prepared *prepared, const fm_box *window)
{
    if (cursor->tracer)
        return 1;
    double area = prepared->measures.area, density = 0;
    for (size_t i = 0; i < prepared->part_count; i++)
        density += prepared->layouts[i].plan.density;
    if (!window || !(density > 0))
        return area * density;
    fm_box box = fm_box_common(*window, prepared->source_box);
    if (fm_box_is_empty(box))
        return 0;
    fm_point corners[] = {
        {box.x0, box.y0}, {box.x1, box.y0}, {box.x1, box.y1}, {box.x0, box.y1}, {box.x0, box.y0}};
    fm_geometry rectangle = {.kind = FM_POLYGONS,
                             .points = corners,
                             .paths = &(fm_path){.end = FM_COUNT_OF(corners)},
                             .path_count = 1};
    return fm_min(area, fm_ground_area(&cursor->workspace.ground, rectangle, box)) * density;
}

static void take_attributes(fm_cursor *cursor, const fm_prepared *prepared)
{
    /* The host may have dropped the deferred warnings of earlier features, so each feature gives its own. */
    if (cursor->workspace.host.defer)
        cursor->workspace.warning_count = 0;
    cursor->prepared = NULL;
    cursor->workspace.feature = prepared->attributes;
    cursor->workspace.map.centre =
        fm_box_is_empty(prepared->source_box) ? 0 : fm_box_centre(prepared->source_box).x;
}

static fm_status prepare_fill(fm_cursor *cursor, const fm_source_feature *feature, fm_prepared *prepared,
                              fm_error *error)
{
    fm_stack *stack;
    take_attributes(cursor, prepared);
    FM_TRY(read_fill(cursor, feature, true, &prepared->measures, &stack, error));
    if (!stack)
        return FM_OK;
    prepared->source_box = fm_geometry_box(fm_shape_view(&cursor->shape));
    take_attributes(cursor, prepared);
    FM_TRY(fm_stack_measure(stack, fm_shape_view(&cursor->shape), &prepared->measures, error));
    if (!(prepared->layouts = calloc(stack->count, sizeof *prepared->layouts)))
        return FM_FAIL_MEMORY(error);
    prepared->part_count = stack->count;
    for (size_t i = 0; i < stack->count; i++) {
        fm_layout *layout = &prepared->layouts[i];
        FM_TRY(fm_part_plan(stack->readers[i], prepared->measures, &layout->plan, error));
        if (!layout->plan.empty)
            FM_TRY(fm_layout_build(layout, &cursor->workspace, &stack->readers[i]->plane,
                                   fm_shape_view(&cursor->shape), error));
    }
    return FM_OK;
}

fm_status fm_cursor_prepare(fm_cursor *cursor, const fm_source_feature *given, fm_prepared **prepared,
                            fm_error *error)
{
    const fm_source_feature feature = fm_complete_feature(given);
    cursor->prepared = NULL;
    fm_status status = fm_prepared_create(cursor->design, &feature, prepared, error);
    if (status == FM_OK)
        status = cursor->tracer
                     ? fm_string_append(&(*prepared)->wkb, (fm_span){feature.wkb, feature.wkb_size}, error)
                     : prepare_fill(cursor, &feature, *prepared, error);
    if (status != FM_OK) {
        fm_prepared_destroy(*prepared);
        *prepared = NULL;
    }
    return status;
}

/* ---- Marks ---- */

static fm_field_value field_of(const fm_styled_mark *styled, fm_field_content content)
{
    const fm_mark *mark = &styled->mark;
    switch (content) {
    case FM_FIELD_WIDTH:
        return (fm_field_value){NULL, mark->width};
    case FM_FIELD_SYMBOL:
        return (fm_field_value){mark->symbol, NAN};
    case FM_FIELD_SIZE:
        return (fm_field_value){NULL, mark->symbol ? mark->size : NAN};
    case FM_FIELD_ANGLE:
        return (fm_field_value){NULL, mark->symbol ? mark->angle : NAN};
    case FM_FIELD_LABEL:
        return (fm_field_value){mark->series, NAN};
    case FM_FIELD_INDEX:
        return (fm_field_value){NULL, mark->index};
    case FM_FIELD_FRACTION:
        return (fm_field_value){NULL, (double)mark->index / FM_WHOLE_INDEX};
    case FM_FIELD_PRESET:
        return (fm_field_value){styled->preset, NAN};
    case FM_FIELD_PART:
        return (fm_field_value){styled->part, NAN};
    }
    return (fm_field_value){NULL, NAN};
}

static void describe_item(fm_cursor *cursor, const fm_part_reader *reader, const fm_item *item)
{
    const fm_stack *stack = reader->stack;
    const fm_pattern_type *pattern = reader->context.options->pattern;
    fm_styled_mark *styled = &cursor->mark;
    const fm_symbol_info *symbol = item->symbol ? &item->symbol->info : NULL;
    /* Every member is named, since clearing the whole struct first would take longer than the rest. */
    *styled = (fm_styled_mark){
        .mark = {.id = fm_part_number_of(reader, item) * stack->count + reader->index,
                 .geometry = fm_shape_view(&reader->shape),
                 .width = fm_part_line_width(reader, item),
                 .symbol = symbol ? item->symbol->name : NULL,
                 .filled = symbol && symbol->filled,
                 .size = symbol ? item->size : 0,
                 .angle = symbol ? item->angle : 0,
                 .series = item->label && pattern->labels ? pattern->labels[item->label - 1] : NULL,
                 .index = item->index},
        .multiple = cursor->design->info.mixed ? reader->output.multiple : cursor->design->info.multiple,
        .color = reader->color,
        .symbol = symbol,
        .preset = stack->name,
        .part = stack->preset.name ? stack->preset.parts.items[reader->index].name : pattern->info.name,
        .fields = cursor->fields};
    if (reader->generator->describe)
        reader->generator->describe(reader->state, item, styled);
    for (size_t i = 0; i < cursor->design->info.output_count; i++)
        cursor->fields[i] = field_of(styled, cursor->design->contents[i]);
    if (cursor->form == FM_AS_INK) {
        styled->mark.filled = true;
        styled->mark.width = 0;
    }
}

/* Sets `mark` if the item has any geometry in the window. */
static fm_status make_mark(fm_cursor *cursor, fm_part_reader *reader, const fm_item *item,
                           const fm_styled_mark **mark, fm_error *error)
{
    FM_TRY(fm_part_shape(reader, item, cursor->form, error));
    if (!reader->shape.paths.count ||
        (cursor->windowed && !fm_box_meets(fm_geometry_box(fm_shape_view(&reader->shape)), cursor->window)))
        return FM_OK;
    describe_item(cursor, reader, item);
    *mark = &cursor->mark;
    return FM_OK;
}

static fm_status trace(fm_cursor *cursor, const fm_prepared *prepared, fm_error *error)
{
    fm_styled_mark *styled = &cursor->mark;
    *styled = (fm_styled_mark){.multiple = fm_wkb_is_multiple(prepared->wkb.items, prepared->wkb.count),
                               .color = fm_setting_color(&cursor->context),
                               .part = cursor->design->info.pattern->name};
    fm_shape_reset(&cursor->shape, FM_LINES);
    FM_TRY(cursor->tracer->read(cursor->state, prepared->wkb.items, prepared->wkb.count, error));
    FM_TRY(cursor->tracer->trace(cursor->state, cursor->window, &cursor->shape, &styled->mark.width, error));
    styled->mark.geometry = fm_shape_view(&cursor->shape);
    return FM_OK;
}

/* Makes `prepared` the current feature, with no part begun. */
static fm_status take_feature(fm_cursor *cursor, const fm_prepared *prepared, const fm_box *window,
                              fm_error *error)
{
    if (prepared->design != cursor->design)
        return FM_FAIL(error, FM_BAD_INPUT, "the feature was prepared for another design");
    take_attributes(cursor, prepared);
    cursor->windowed = window;
    cursor->window = window ? *window : fm_box_everything();
    cursor->next_part = 0;
    cursor->reader = NULL;
    return prepared->part_count ? fm_stacks_choose(&cursor->stacks, &cursor->stack, error) : FM_OK;
}

fm_status fm_cursor_begin(fm_cursor *cursor, const fm_prepared *prepared, const fm_box *window,
                          fm_error *error)
{
    FM_TRY(take_feature(cursor, prepared, window, error));
    if (cursor->tracer)
        FM_TRY(trace(cursor, prepared, error));
    cursor->prepared = prepared;
    return FM_OK;
}

/* Ink reaches a little beyond its polygon. So a window beside the polygon is drawn out to meet it. */
static fm_box window_to_draw(const fm_cursor *cursor)
{
    fm_box window = cursor->window, polygon = cursor->prepared->source_box;
    return cursor->form != FM_AS_INK
               ? window
               : fm_box_of(fm_min(window.x0, polygon.x1), fm_min(window.y0, polygon.y1),
                           fm_max(window.x1, polygon.x0), fm_max(window.y1, polygon.y0));
}

static fm_status next_of_fill(fm_cursor *cursor, const fm_styled_mark **mark, fm_error *error)
{
    while (!*mark) {
        const fm_item *item = NULL;
        if (cursor->reader)
            FM_TRY(fm_part_next(cursor->reader, &item, error));
        if (item) {
            FM_TRY(make_mark(cursor, cursor->reader, item, mark, error));
        } else if (cursor->next_part < cursor->prepared->part_count) {
            cursor->reader = cursor->stack->readers[cursor->next_part++];
            fm_box window = window_to_draw(cursor);
            FM_TRY(fm_part_begin(cursor->reader, cursor->prepared, cursor->windowed ? &window : NULL, error));
        } else {
            break;
        }
    }
    return FM_OK;
}

fm_status fm_cursor_next(fm_cursor *cursor, const fm_styled_mark **mark, fm_error *error)
{
    *mark = NULL;
    if (!cursor->prepared)
        return FM_OK;
    fm_status status = cursor->tracer ? FM_OK : next_of_fill(cursor, mark, error);
    if (cursor->tracer && cursor->shape.paths.count &&
        fm_box_meets(fm_geometry_box(cursor->mark.mark.geometry), cursor->window))
        *mark = &cursor->mark;
    if (cursor->tracer || !*mark)
        cursor->prepared = NULL;
    return status;
}

fm_status fm_cursor_find(fm_cursor *cursor, const fm_prepared *prepared, uint64_t id,
                         const fm_styled_mark **mark, fm_error *error)
{
    *mark = NULL;
    if (cursor->tracer && id == 0) {
        FM_TRY(fm_cursor_begin(cursor, prepared, NULL, error));
        return fm_cursor_next(cursor, mark, error);
    }
    FM_TRY(take_feature(cursor, prepared, NULL, error));
    if (!prepared->part_count)
        return FM_OK;
    fm_part_reader *reader = cursor->stack->readers[id % prepared->part_count];
    const fm_item *item;
    FM_TRY(fm_part_find(reader, prepared, id / prepared->part_count, &item, error));
    return item ? make_mark(cursor, reader, item, mark, error) : FM_OK;
}

fm_status fm_cursor_deliver(fm_cursor *cursor, const fm_prepared *prepared, fm_box box,
                            const fm_reprojection *reprojection, fm_surroundings *into, fm_error *error)
{
    if (cursor->tracer)
        return FM_FAIL(error, FM_BAD_OPTION, "only the marks of a fill can be avoided");
    FM_TRY(take_feature(cursor, prepared, NULL, error));
    for (size_t i = 0; i < prepared->part_count; i++)
        FM_TRY(fm_part_deliver(cursor->stack->readers[i], prepared, box, reprojection, into, error));
    return FM_OK;
}
