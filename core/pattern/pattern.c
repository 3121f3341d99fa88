/* The engine: walks a feature's sheets and tiles, has the generator draw each, and hands out the marks. */
#include "pattern/pattern.h"

#include "pattern/engine.h"
#include "symbols/symbol.h"

static const fm_generator *generator_for(fm_subject subject)
{
    switch (subject) {
    case FM_MARSH:
        return &fm_marsh;
    case FM_OUTLINE:
        return &fm_outline;
    case FM_CROSSBED:
        return &fm_crossbed;
    case FM_SCATTER:
        return &fm_scatter;
    case FM_PACK:
        return &fm_pack;
    default:
        return NULL;
    }
}

static fm_status open_pattern(fm_pattern *pattern, const fm_options *options, const char *crs,
                              const fm_host *host, fm_error *error)
{
    const fm_generator *generator = pattern->generator = generator_for(fm_options_subject(options));
    if (!generator)
        return FM_FAIL(error, FM_BAD_OPTION, "these are not the options of a pattern");
    FM_TRY(fm_context_open(&pattern->context, options, crs, host, error));
    pattern->state = calloc(1, generator->state_size);
    if (!pattern->state)
        return FM_FAIL_MEMORY(error);
    pattern->output.kind = FM_LINES;
    pattern->keeps_one = fm_options_number(options, FM_OPT_KEEP_ONE, 0);
    if (generator->open)
        FM_TRY(generator->open(pattern->state, &pattern->context, &pattern->output, error));
    /* Options that contradict each other are refused now, not at the first feature. */
    if (generator->plan && !pattern->context.field_names.count)
        FM_TRY(generator->plan(pattern->state, &pattern->context, (fm_measures){1e-6, 4e-3}, &pattern->plan,
                               error));
    return FM_OK;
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
    if (pattern->state && pattern->generator->close)
        pattern->generator->close(pattern->state);
    free(pattern->state);
    fm_cache_free(&pattern->cache);
    fm_batch_free(&pattern->drawn);
    fm_shape_free(&pattern->polygons);
    fm_shape_free(&pattern->shape);
    fm_region_free(&pattern->region);
    fm_plane_free(&pattern->plane);
    free(pattern->numbering.items);
    fm_context_close(&pattern->context);
    free(pattern);
}

const char *fm_pattern_field(const fm_pattern *pattern, size_t index)
{
    return index < pattern->context.field_names.count ? pattern->context.field_names.items[index] : NULL;
}

void fm_pattern_set_id(fm_pattern *pattern, int64_t id)
{
    pattern->context.id = id;
    pattern->context.has_id = true;
}

void fm_pattern_check_text(fm_pattern *pattern, size_t index, const char *text)
{
    fm_span span = fm_span_trim(fm_span_of(text));
    if (fm_span_may_group_thousands(span))
        fm_warn_once(&pattern->context, FM_WARN_THOUSANDS,
                     "the field '%s' has the text '%.*s', which is read with a decimal point. If the point "
                     "separates thousands, remove it",
                     fm_pattern_field(pattern, index), FM_SPAN_ARGS(span));
}

void fm_pattern_summarize(fm_pattern *pattern)
{
    fm_warn_of_digests(&pattern->context);
}

fm_kind fm_pattern_kind(const fm_pattern *pattern, bool *multiple)
{
    *multiple = pattern->output.multiple;
    return pattern->output.kind;
}

int fm_pattern_marker(const fm_pattern *pattern)
{
    return pattern->symbol ? pattern->symbol->marker : 0;
}

const fm_symbol *fm_pattern_symbol(const fm_pattern *pattern)
{
    return pattern->symbol;
}

double fm_pattern_reach(const fm_pattern *pattern)
{
    return fm_plan_is_whole(&pattern->plan) ? INFINITY : pattern->plan.reach;
}

static void end_read(fm_pattern *pattern)
{
    pattern->next_sheet = pattern->next_item = SIZE_MAX;
    pattern->walking = pattern->traced = false;
}

static void take_fields(fm_pattern *pattern, const fm_feature *feature)
{
    end_read(pattern);
    for (size_t i = 0; i < pattern->context.field_names.count; i++)
        pattern->context.field_values[i] = feature->fields ? feature->fields[i] : NAN;
}

fm_status fm_pattern_estimate(fm_pattern *pattern, const fm_feature *feature, const fm_box *window,
                              double *marks, fm_error *error)
{
    take_fields(pattern, feature);
    *marks = 1;
    if (pattern->generator->trace)
        return FM_OK;
    fm_measures measures;
    FM_TRY(fm_feature_plan(pattern, feature, false, &measures, error));
    fm_geometry polygons = fm_shape_view(&pattern->polygons);
    double area = window ? fm_ground_area(&pattern->context.ground, polygons, *window) : measures.area;
    *marks = polygons.path_count ? area * pattern->plan.density : 0;
    return FM_OK;
}

fm_status fm_pattern_extent(fm_pattern *pattern, const fm_feature *feature, fm_box *box, fm_error *error)
{
    take_fields(pattern, feature);
    return pattern->generator->reach(pattern->state, feature, box, error);
}

fm_status fm_pattern_vertices(fm_pattern *pattern, const fm_feature *feature, double *vertices,
                              fm_error *error)
{
    take_fields(pattern, feature);
    return pattern->generator->count_vertices(pattern->state, feature, vertices, error);
}

static fm_status trace(fm_pattern *pattern, const fm_feature *feature, fm_error *error)
{
    pattern->mark = (fm_mark){0};
    fm_shape_reset(&pattern->shape, FM_LINES);
    FM_TRY(pattern->generator->trace(pattern->state, &pattern->context, feature, pattern->window,
                                     &pattern->shape, &pattern->mark.width, error));
    pattern->mark.geometry = fm_shape_view(&pattern->shape);
    pattern->traced = pattern->shape.paths.count;
    return FM_OK;
}

static fm_status find_lone_sheet(fm_pattern *pattern, fm_error *error);

fm_status fm_pattern_begin(fm_pattern *pattern, const fm_feature *feature, const fm_box *window,
                           fm_error *error)
{
    take_fields(pattern, feature);
    pattern->windowed = window;
    pattern->window = window ? *window : fm_box_everything();
    if (pattern->generator->trace)
        return trace(pattern, feature, error);
    FM_TRY(fm_feature_prepare(pattern, feature, error));
    if (!pattern->numbering.count)
        return FM_OK;
    FM_TRY(find_lone_sheet(pattern, error));
    if (pattern->lone_sheet != FM_NO_LONE_MARK) {
        pattern->next_item = 0;
        return FM_OK;
    }
    pattern->projected_window = pattern->projected_box;
    if (window) {
        fm_box part = fm_plane_project_box(&pattern->plane, fm_box_common(*window, pattern->source_box));
        pattern->projected_window = fm_box_common(part, pattern->projected_box);
    }
    pattern->next_sheet = 0;
    return FM_OK;
}

/* Gives the region the obstacles that matter to `box`. */
static fm_status load_obstacles(fm_pattern *pattern, fm_box box, fm_error *error)
{
    fm_region *region = &pattern->region;
    if (pattern->generator->forget)
        pattern->generator->forget(pattern->state);
    double halo = pattern->plan.halo * pattern->plane.sheet.stretch;
    /* A fill looks no further beyond the polygon than this, whatever its halo. */
    fm_box around = fm_box_grow(
        region->box, fm_plan_is_whole(&pattern->plan) ? halo : fm_min(halo, 2 * pattern->plan.reach));
    return fm_region_load_obstacles(region, &pattern->context.surroundings, &pattern->context.host,
                                    fm_box_common(fm_box_grow(box, halo), around), error);
}

static fm_status place_polygons(fm_pattern *pattern, fm_error *error)
{
    return fm_region_prepare(&pattern->region, &pattern->plane, fm_shape_view(&pattern->polygons),
                             pattern->plan.margins, error);
}

/* Makes the region of the plane's current sheet, with the obstacles that matter to `box`. */
static fm_status prepare_region(fm_pattern *pattern, fm_box box, fm_error *error)
{
    FM_TRY(place_polygons(pattern, error));
    return load_obstacles(pattern, box, error);
}

static fm_status clear_batch(fm_pattern *pattern, fm_error *error)
{
    pattern->batch = NULL;
    pattern->drawn.items.count = 0;
    fm_shape_reset(&pattern->drawn.shape, pattern->output.kind);
    return fm_poll(&pattern->context, error);
}

static fm_status draw(fm_pattern *pattern, fm_tile tile, fm_error *error)
{
    FM_TRY(clear_batch(pattern, error));
    return pattern->generator->draw(pattern->state, &pattern->context, &pattern->region, tile,
                                    &pattern->drawn, error);
}

/* Draws the one mark that KEEP_ONE puts on the plane's current sheet, if it fits. */
static fm_status draw_lone_mark(fm_pattern *pattern, fm_error *error)
{
    FM_TRY(prepare_region(pattern, fm_box_everything(), error));
    FM_TRY(clear_batch(pattern, error));
    return pattern->generator->draw_one(pattern->state, &pattern->context, &pattern->region, &pattern->drawn,
                                        error);
}

/* Finds out whether a tiled polygon is empty and has room for one mark. Mostly its first tile says no. */
static fm_status find_lone_sheet(fm_pattern *pattern, fm_error *error)
{
    const fm_plan *plan = &pattern->plan;
    if (pattern->lone_sheet != FM_NOT_LOOKED)
        return FM_OK;
    bool empty = pattern->keeps_one && !fm_plan_is_whole(plan);
    size_t found = FM_NO_LONE_MARK;
    for (size_t sheet = 0; empty && sheet < pattern->numbering.count; sheet++) {
        pattern->plane.sheet = pattern->plane.sheets.items[sheet];
        FM_TRY(place_polygons(pattern, error));
        fm_tile_walk walk;
        fm_tile_walk_begin(&walk, &pattern->region, plan->tile, plan->reach,
                           pattern->numbering.items[sheet].range);
        for (fm_tile tile; empty && fm_tile_walk_next(&walk, &tile); empty = !pattern->drawn.items.count) {
            FM_TRY(load_obstacles(pattern, fm_tile_box(tile, plan->tile), error));
            FM_TRY(draw(pattern, tile, error));
        }
    }
    for (size_t sheet = 0; empty && sheet < pattern->numbering.count; sheet++) {
        pattern->plane.sheet = pattern->plane.sheets.items[sheet];
        FM_TRY(draw_lone_mark(pattern, error));
        empty = !pattern->drawn.items.count;
        found = empty ? found : sheet;
    }
    pattern->lone_sheet = found;
    if (found != FM_NO_LONE_MARK) {
        pattern->batch = &pattern->drawn;
        pattern->first_id = 0;
    }
    return FM_OK;
}

static fm_status draw_whole(fm_pattern *pattern, fm_error *error)
{
    pattern->first_id = 0;
    if (!pattern->batch)
        pattern->batch = fm_cache_find(&pattern->cache, pattern->key);
    if (pattern->batch)
        return FM_OK;
    FM_TRY(prepare_region(pattern, fm_box_everything(), error));
    FM_TRY(draw(pattern, (fm_tile){0, 0}, error));
    if (pattern->keeps_one && !pattern->drawn.items.count)
        FM_TRY(draw_lone_mark(pattern, error));
    /* A whole read meets each polygon once, so only windows fill the cache. */
    pattern->batch =
        pattern->windowed ? fm_cache_keep(&pattern->cache, pattern->key, &pattern->drawn) : &pattern->drawn;
    return FM_OK;
}

static fm_status draw_tile(fm_pattern *pattern, const fm_numbering *numbering, fm_tile tile, fm_error *error)
{
    FM_TRY(draw(pattern, tile, error));
    if (pattern->drawn.items.count > pattern->plan.capacity)
        return FM_FAIL(error, FM_TOO_LARGE,
                       "the polygon or its obstacles cut one tile into more than %u marks",
                       pattern->plan.capacity);
    fm_tile first = numbering->range.first;
    int64_t columns = numbering->range.last.column - first.column + 1;
    uint64_t number =
        numbering->first + (uint64_t)((tile.row - first.row) * columns + tile.column - first.column);
    pattern->first_id = number * pattern->plan.capacity;
    pattern->batch = &pattern->drawn;
    return FM_OK;
}

static fm_status begin_sheet(fm_pattern *pattern, size_t sheet, fm_error *error)
{
    const fm_plan *plan = &pattern->plan;
    fm_plane *plane = &pattern->plane;
    plane->sheet = plane->sheets.items[sheet];
    if (fm_plan_is_whole(plan)) {
        FM_TRY(draw_whole(pattern, error));
        pattern->next_item = 0;
        return FM_OK;
    }
    /* A mark of this band can reach a window in the next. */
    fm_box near = pattern->projected_window;
    near.y0 -= plan->reach / plane->sheet.scale.y;
    near.y1 += plan->reach / plane->sheet.scale.y;
    fm_box box = fm_plane_place_box(plane, fm_box_common(near, pattern->projected_box));
    if (fm_box_is_empty(box) || fm_box_is_empty(pattern->projected_window))
        return FM_OK;
    fm_tile_range range = fm_tiles_over(fm_box_grow(box, plan->reach), plan->tile);
    FM_TRY(prepare_region(
        pattern, fm_box_union(fm_tile_box(range.first, plan->tile), fm_tile_box(range.last, plan->tile)),
        error));
    fm_tile_walk_begin(&pattern->walk, &pattern->region, plan->tile, plan->reach, range);
    pattern->walking = true;
    return FM_OK;
}

static bool in_window(const fm_pattern *pattern)
{
    return !pattern->windowed || fm_box_meets(fm_geometry_box(pattern->mark.geometry), pattern->window);
}

static fm_status advance(fm_pattern *pattern, bool *found, fm_error *error)
{
    for (fm_tile tile;;) {
        while (pattern->batch && pattern->next_item < pattern->batch->items.count) {
            FM_TRY(fm_mark_make(pattern, pattern->next_item++, error));
            if ((*found = in_window(pattern)))
                return FM_OK;
        }
        if (pattern->walking && fm_tile_walk_next(&pattern->walk, &tile)) {
            FM_TRY(draw_tile(pattern, &pattern->numbering.items[pattern->next_sheet - 1], tile, error));
            pattern->next_item = 0;
        } else if (pattern->next_sheet < pattern->numbering.count) {
            pattern->walking = false;
            pattern->next_item = SIZE_MAX;
            FM_TRY(begin_sheet(pattern, pattern->next_sheet++, error));
        } else {
            return FM_OK;
        }
    }
}

fm_status fm_pattern_next(fm_pattern *pattern, const fm_mark **mark, fm_error *error)
{
    bool found = pattern->traced && in_window(pattern);
    pattern->traced = false;
    fm_status status = advance(pattern, &found, error);
    if (status != FM_OK)
        end_read(pattern);
    *mark = status == FM_OK && found ? &pattern->mark : NULL;
    return status;
}

/* Draws the tile that holds `id`, if there is one and it is not the one drawn last. */
static fm_status draw_tile_of(fm_pattern *pattern, uint64_t id, fm_error *error)
{
    const fm_plan *plan = &pattern->plan;
    uint64_t number = id / plan->capacity;
    size_t sheet = pattern->numbering.count - 1;
    while (pattern->numbering.items[sheet].first > number)
        sheet--;
    pattern->plane.sheet = pattern->plane.sheets.items[sheet];
    if (pattern->batch && pattern->first_id == number * plan->capacity)
        return FM_OK;
    pattern->batch = NULL;
    const fm_numbering *numbering = &pattern->numbering.items[sheet];
    fm_tile_range range = numbering->range;
    int64_t columns = range.last.column - range.first.column + 1,
            place = (int64_t)(number - numbering->first);
    if (columns < 1 || place / columns > range.last.row - range.first.row)
        return FM_OK;
    fm_tile tile = {range.first.column + place % columns, range.first.row + place / columns};
    FM_TRY(prepare_region(pattern, fm_tile_box(tile, plan->tile), error));
    return draw_tile(pattern, numbering, tile, error);
}

fm_status fm_pattern_find(fm_pattern *pattern, const fm_feature *feature, uint64_t id, const fm_mark **mark,
                          fm_error *error)
{
    *mark = NULL;
    FM_TRY(fm_pattern_begin(pattern, feature, NULL, error));
    if (pattern->generator->trace)
        return id ? FM_OK : fm_pattern_next(pattern, mark, error);
    end_read(pattern);
    if (!pattern->numbering.count)
        return FM_OK;
    if (pattern->lone_sheet == FM_NO_LONE_MARK)
        FM_TRY(fm_plan_is_whole(&pattern->plan) ? draw_whole(pattern, error)
                                                : draw_tile_of(pattern, id, error));
    if (!pattern->batch || id - pattern->first_id >= pattern->batch->items.count)
        return FM_OK;
    FM_TRY(fm_mark_make(pattern, id - pattern->first_id, error));
    *mark = &pattern->mark;
    return FM_OK;
}
