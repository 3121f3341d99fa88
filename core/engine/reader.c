#include "engine/reader.h"

#include "base/random.h"
#include "bedding/bedding.h"
#include "engine/stack.h"

/* Values of `only_mark_band` and of `drawn_number` that stand for none. */
#define NOT_LOOKED SIZE_MAX
#define NO_LONE_MARK (SIZE_MAX - 1)
#define NOTHING_DRAWN UINT64_MAX

/* About so many marks of earlier parts are held as obstacles at a time. */
static const double MARKS_IN_BLOCK = 1e5;

static const fm_tile_range NO_TILES = {{0, 0}, {-1, -1}};

fm_status fm_part_reader_create(fm_workspace *workspace, const fm_stack *stack, size_t index,
                                fm_part_reader **out, fm_error *error)
{
    fm_part_reader *reader = *out = calloc(1, sizeof *reader);
    if (!reader)
        return FM_FAIL_MEMORY(error);
    const fm_options *options = stack->options[index] ? stack->options[index] : workspace->options;
    reader->stack = stack;
    reader->index = index;
    reader->context = fm_context_of(workspace, options);
    reader->generator = options->pattern->generator;
    reader->output.kind = FM_LINES;
    reader->keeps_one = fm_options_number(options, FM_OPT_KEEP_ONE, 0);
    reader->plane.map = &workspace->map;
    if (!(reader->state = calloc(1, reader->generator->state_size)))
        return FM_FAIL_MEMORY(error);
    return reader->generator->open
               ? reader->generator->open(reader->state, &reader->context, &reader->output, error)
               : FM_OK;
}

void fm_part_reader_destroy(fm_part_reader *reader)
{
    if (!reader)
        return;
    for (size_t i = 0; i < reader->index; i++)
        fm_part_reader_destroy(reader->earlier[i]);
    if (reader->state && reader->generator->close)
        reader->generator->close(reader->state);
    free(reader->state);
    fm_batch_free(&reader->drawn);
    fm_shape_free(&reader->shape);
    fm_surroundings_free(&reader->marks);
    fm_region_free(&reader->region);
    fm_boundary_cache_free(&reader->boundaries);
    fm_plane_free(&reader->plane);
    free(reader);
}

fm_status fm_part_plan(fm_part_reader *reader, fm_measures measures, fm_plan *plan, fm_error *error)
{
    fm_workspace *workspace = reader->context.workspace;
    fm_error cause;
    reader->planned = 0;
    reader->context.axis = measures.axis;
    *plan = (fm_plan){0};
    fm_status status = reader->generator->plan(reader->state, &reader->context, measures, plan, &cause);
    if (status != FM_BAD_OPTION || !workspace->field_names->count)
        return status == FM_OK ? FM_OK : FM_FAIL(error, status, "%s", cause.message);
    fm_warn_of_skipping(workspace, &cause);
    *plan = (fm_plan){.empty = true};
    return FM_OK;
}

/* Makes `prepared` the current feature, with nothing to read yet. */
static fm_status take_feature(fm_part_reader *reader, const fm_prepared *prepared, fm_error *error)
{
    reader->prepared = prepared;
    reader->layout = &prepared->layouts[reader->index];
    reader->context.bedding = reader->layout->bedding;
    reader->next_band = reader->next_item = SIZE_MAX;
    reader->walking = false;
    reader->batch = NULL;
    if (reader->planned == prepared->key || !reader->layout->numbering.count)
        return FM_OK;
    /* The layout has the plan, but the generator keeps what it read of the options in its own state. */
    fm_plan plan;
    FM_TRY(fm_part_plan(reader, prepared->measures, &plan, error));
    FM_TRY(
        fm_plane_copy_layout(&reader->plane, &reader->layout->plane, reader->context.workspace->proj, error));
    reader->color = fm_setting_color(&reader->context);
    reader->only_mark_band = NOT_LOOKED;
    reader->drawn_number = NOTHING_DRAWN;
    reader->planned = prepared->key;
    return FM_OK;
}

/* Makes the region that of one band, with no obstacles yet. */
static fm_status enter_band(fm_part_reader *reader, size_t band, fm_error *error)
{
    const fm_layout *layout = reader->layout;
    const fm_boundary *boundary = &layout->boundary;
    reader->plane.band = reader->plane.bands.items[band];
    reader->loaded = NO_TILES;
    if (layout->numbering.count != 1)
        FM_TRY(fm_boundary_cache_get(&reader->boundaries, fm_hash(reader->prepared->key, band) | 1,
                                     reader->windowed, &reader->plane, fm_shape_view(&layout->projected),
                                     &boundary, error));
    return fm_region_begin(&reader->region, &reader->plane, boundary, layout->plan.margins, error);
}

static fm_status clear_batch(fm_part_reader *reader, fm_error *error)
{
    reader->batch = NULL;
    reader->drawn_number = NOTHING_DRAWN;
    reader->drawn.items.count = 0;
    fm_shape_reset(&reader->drawn.shape, reader->output.kind);
    return fm_poll(&reader->context, error);
}

static void offer_drawn(fm_part_reader *reader, uint64_t first_number)
{
    reader->batch = &reader->drawn;
    reader->first_number = reader->drawn_number = first_number;
}

/* ---- Tiles ---- */

/* The tiles that get their obstacles together with `tile`: all that are being read, or else some rows of its
 * strip. */
static fm_tile_range block_of(const fm_part_reader *reader, fm_tile tile, fm_tile_range all)
{
    if (!fm_part_avoids_marks(reader))
        return all;
    const fm_plan *plan = &reader->layout->plan;
    double density = plan->density;
    for (size_t i = 0; i < reader->index; i++)
        density = fm_max(density, reader->prepared->layouts[i].plan.density);
    fm_tile_range block = all;
    block.first = (fm_tile){tile.column - (tile.column - all.first.column) % FM_STRIP_TILES, tile.row};
    if (all.last.column - block.first.column >= FM_STRIP_TILES)
        block.last.column = block.first.column + FM_STRIP_TILES - 1;
    double in_row =
        (double)(block.last.column - block.first.column + 1) * plan->tile.x * plan->tile.y * density;
    block.last.row = tile.row + (int64_t)fm_min(MARKS_IN_BLOCK / in_row, (double)(all.last.row - tile.row));
    return block;
}

static fm_status generate_tile(fm_part_reader *reader, fm_tile tile, fm_error *error)
{
    const fm_layout *layout = reader->layout;
    if (!layout->bedding || layout->plan.bed_row == 0)
        return reader->generator->draw(reader->state, &reader->context, &reader->region, tile, &reader->drawn,
                                       error);
    size_t count;
    const fm_stretch *stretches = fm_bedding_stretches(layout->bedding, tile, &count);
    for (size_t i = 0; i < count; i++)
        FM_TRY(reader->generator->draw_stretch(reader->state, &stretches[i], &reader->region, &reader->drawn,
                                               error));
    return FM_OK;
}

/* Draws a tile of the current band, while the tiles `all` are being read. */
static fm_status draw_tile(fm_part_reader *reader, size_t band, fm_tile tile, fm_tile_range all,
                           fm_error *error)
{
    const fm_plan *plan = &reader->layout->plan;
    if (!fm_range_holds(reader->loaded, tile)) {
        fm_tile_range block = block_of(reader, tile, all);
        FM_TRY(fm_part_load_obstacles(
            reader, fm_box_union(fm_tile_box(block.first, plan->tile), fm_tile_box(block.last, plan->tile)),
            error));
        reader->loaded = block;
    }
    FM_TRY(clear_batch(reader, error));
    FM_TRY(generate_tile(reader, tile, error));
    if (reader->drawn.items.count > plan->capacity)
        return FM_FAIL(error, FM_TOO_LARGE,
                       "the polygon or its obstacles cut one tile into more than %u marks", plan->capacity);
    const fm_numbering *numbering = &reader->layout->numbering.items[band];
    fm_tile first = numbering->range.first;
    int64_t columns = numbering->range.last.column - first.column + 1;
    offer_drawn(reader, (numbering->first +
                         (uint64_t)((tile.row - first.row) * columns + tile.column - first.column)) *
                            plan->capacity);
    return FM_OK;
}

/* Starts on the tiles of a band that can reach the window. */
static fm_status begin_walk(fm_part_reader *reader, size_t band, fm_error *error)
{
    const fm_plan *plan = &reader->layout->plan;
    fm_plane *plane = &reader->plane;
    plane->band = plane->bands.items[band];
    /* A mark of this band can reach a window in the next. */
    fm_box near = reader->projected_window;
    near.y0 -= plan->reach / plane->band.scale.y;
    near.y1 += plan->reach / plane->band.scale.y;
    fm_box box = fm_plane_place_box(plane, fm_box_common(near, reader->layout->projected_box));
    if (fm_box_is_empty(box) || fm_box_is_empty(reader->projected_window))
        return FM_OK;
    FM_TRY(enter_band(reader, band, error));
    fm_tile_walk_begin(&reader->walk, &reader->region, plan->tile, plan->reach,
                       fm_tiles_over(fm_box_grow(box, plan->reach), plan->tile));
    reader->walking = true;
    return FM_OK;
}

/* ---- KEEP_ONE ---- */

/* Draws the one mark of a polygon that would stay empty, if it fits in this band. */
static fm_status draw_lone_mark(fm_part_reader *reader, size_t band, fm_error *error)
{
    FM_TRY(enter_band(reader, band, error));
    FM_TRY(fm_part_load_obstacles(reader, fm_box_everything(), error));
    FM_TRY(clear_batch(reader, error));
    return reader->generator->draw_one(reader->state, &reader->context, &reader->region, &reader->drawn,
                                       error);
}

/* Whether no tile has a mark. Mostly the first tile tells, so each gets only its own obstacles. */
static fm_status is_empty(fm_part_reader *reader, bool *empty, fm_error *error)
{
    const fm_layout *layout = reader->layout;
    *empty = true;
    for (size_t band = 0; *empty && band < layout->numbering.count; band++) {
        FM_TRY(enter_band(reader, band, error));
        fm_tile_walk walk;
        fm_tile_walk_begin(&walk, &reader->region, layout->plan.tile, layout->plan.reach,
                           layout->numbering.items[band].range);
        for (fm_tile tile; *empty && fm_tile_walk_next(&walk, &tile); *empty = !reader->drawn.items.count)
            FM_TRY(draw_tile(reader, band, tile, (fm_tile_range){tile, tile}, error));
    }
    return FM_OK;
}

/* Offers the lone mark of a tiled polygon, if it has one. */
static fm_status look_for_lone_mark(fm_part_reader *reader, fm_error *error)
{
    if (reader->only_mark_band == NOT_LOOKED) {
        bool empty = false;
        size_t found = NO_LONE_MARK;
        if (reader->keeps_one)
            FM_TRY(is_empty(reader, &empty, error));
        for (size_t band = 0; empty && found == NO_LONE_MARK && band < reader->layout->numbering.count;
             band++) {
            FM_TRY(draw_lone_mark(reader, band, error));
            found = reader->drawn.items.count ? band : found;
        }
        reader->only_mark_band = found;
    }
    reader->batch = NULL;
    if (reader->only_mark_band != NO_LONE_MARK)
        offer_drawn(reader, 0);
    return FM_OK;
}

/* ---- Whole polygons ---- */

static fm_status draw_whole(fm_part_reader *reader, fm_error *error)
{
    fm_cache *cache = &reader->context.workspace->cache;
    uint64_t key = fm_hash(reader->prepared->key, reader->index) | 1;
    reader->plane.band = reader->plane.bands.items[0];
    reader->first_number = 0;
    if ((reader->batch = reader->drawn_number == 0 ? &reader->drawn : fm_cache_find(cache, key)))
        return FM_OK;
    FM_TRY(enter_band(reader, 0, error));
    FM_TRY(fm_part_load_obstacles(reader, fm_box_everything(), error));
    FM_TRY(clear_batch(reader, error));
    FM_TRY(reader->generator->draw(reader->state, &reader->context, &reader->region, (fm_tile){0, 0},
                                   &reader->drawn, error));
    if (reader->keeps_one && !reader->drawn.items.count)
        FM_TRY(draw_lone_mark(reader, 0, error));
    /* A whole read meets each polygon once, unless a later part needs this one again. */
    if (reader->windowed || reader->index + 1 < reader->stack->count)
        reader->batch = fm_cache_keep(cache, key, &reader->drawn);
    else
        offer_drawn(reader, 0);
    return FM_OK;
}

/* ---- Reading ---- */

/* Sets `batch` if all marks of the feature are in one. */
static fm_status draw_unless_tiled(fm_part_reader *reader, fm_error *error)
{
    return fm_plan_is_whole(&reader->layout->plan) ? draw_whole(reader, error)
                                                   : look_for_lone_mark(reader, error);
}

fm_status fm_part_begin(fm_part_reader *reader, const fm_prepared *prepared, const fm_box *window,
                        fm_error *error)
{
    FM_TRY(take_feature(reader, prepared, error));
    const fm_layout *layout = reader->layout;
    if (!layout->numbering.count)
        return FM_OK;
    reader->windowed = window;
    FM_TRY(draw_unless_tiled(reader, error));
    if (reader->batch) {
        reader->next_item = 0;
        return FM_OK;
    }
    reader->projected_window = layout->projected_box;
    if (window)
        reader->projected_window =
            fm_box_common(fm_plane_project_box(&reader->plane, fm_box_common(*window, prepared->source_box)),
                          layout->projected_box);
    reader->next_band = 0;
    return FM_OK;
}

fm_status fm_part_next(fm_part_reader *reader, const fm_item **item, fm_error *error)
{
    *item = NULL;
    for (fm_tile tile; !reader->batch || reader->next_item >= reader->batch->items.count;) {
        if (reader->walking && fm_tile_walk_next(&reader->walk, &tile)) {
            FM_TRY(draw_tile(reader, reader->next_band - 1, tile, reader->walk.range, error));
            reader->next_item = 0;
        } else if (reader->next_band < reader->layout->numbering.count) {
            reader->walking = false;
            FM_TRY(begin_walk(reader, reader->next_band++, error));
        } else {
            return FM_OK;
        }
    }
    *item = &reader->batch->items.items[reader->next_item++];
    return FM_OK;
}

/* Draws the tile that holds the mark with this number, if there is one and it is not the one drawn last. */
static fm_status draw_tile_of(fm_part_reader *reader, uint64_t number, fm_error *error)
{
    const fm_layout *layout = reader->layout;
    uint64_t tile_number = number / layout->plan.capacity;
    size_t band = layout->numbering.count - 1;
    while (layout->numbering.items[band].first > tile_number)
        band--;
    reader->plane.band = reader->plane.bands.items[band];
    if (reader->drawn_number == tile_number * layout->plan.capacity) {
        offer_drawn(reader, reader->drawn_number);
        return FM_OK;
    }
    fm_tile_range range = layout->numbering.items[band].range;
    int64_t columns = range.last.column - range.first.column + 1,
            place = (int64_t)(tile_number - layout->numbering.items[band].first);
    if (columns < 1 || place / columns > range.last.row - range.first.row)
        return FM_OK;
    fm_tile tile = {range.first.column + place % columns, range.first.row + place / columns};
    FM_TRY(enter_band(reader, band, error));
    return draw_tile(reader, band, tile, (fm_tile_range){tile, tile}, error);
}

fm_status fm_part_find(fm_part_reader *reader, const fm_prepared *prepared, uint64_t number,
                       const fm_item **item, fm_error *error)
{
    *item = NULL;
    FM_TRY(take_feature(reader, prepared, error));
    if (!reader->layout->numbering.count)
        return FM_OK;
    reader->windowed = false;
    FM_TRY(draw_unless_tiled(reader, error));
    if (!reader->batch)
        FM_TRY(draw_tile_of(reader, number, error));
    if (reader->batch && number - reader->first_number < reader->batch->items.count)
        *item = &reader->batch->items.items[number - reader->first_number];
    return FM_OK;
}
