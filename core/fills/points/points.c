/* Point symbols free of conflicts (Jenny et al. 2010, with the improvements that its discussion asks for).
 *
 * Symbols start on the nodes of a grid and are displaced at random (place.c). A conflict with another symbol,
 * an obstacle or the edge is solved by moving the symbol, or else by removing it (conflicts.c). Gaps are then
 * filled (gaps.c), while the classes keep their shares (shares.c). The paper iterates over the whole polygon;
 * here tiles are solved one after another (solve.c), so the cost of a window follows the window.
 *
 * Rasters thin and shrink the symbols once they are placed (maps.c), so every clearance still holds. A dot
 * map places as many as it needs, and then deals them out to its groups (dots.c).
 */
#include "fills/points/options.h"
#include "fills/points/scatter.h"

/* A polygon of up to this many cells is solved whole if its shares or KEEP_ONE need it. In a larger one, the
 * rounding errors of its tiles stay below 1%. */
static const double SMALL_POLYGON_CELLS = 8192;

/* Along an edge, small symbols stand in for large ones, so all tiles of a thin polygon err the same way. With
 * unequal classes, one that is on average this thin is solved whole up to this many cells. */
static const double THIN_CELLS = 16, SMALL_THIN_CELLS = 262144;

/* The most that symbols and their clearance may span, in cells. */
static const double WIDEST_CELLS = 32;

/* The automatic SPACING over the least distance between the largest symbols. */
static const double LOOSENESS = 1.6;

static fm_status open_points(void *state, fm_context *context, fm_output *output, fm_error *error)
{
    fm_scatterer *s = state;
    FM_TRY(fm_maps_open(s, context, error));
    FM_TRY(fm_groups_open(s, context, error));
    return fm_palette_load(&s->palette, context, s->group_count ? "dot" : NULL, false, output, error);
}

static void forget_points(void *state)
{
    fm_solve_forget(state);
}

void fm_scatterer_close(void *state)
{
    fm_scatterer *s = state;
    for (size_t i = 0; i < s->group_count; i++)
        free(s->groups[i].name);
    free(s->ranked.items);
    free(s->sampled.items);
    free(s->values.items);
    fm_solve_forget(s);
    fm_palette_free(&s->palette);
    free(s->grid.cells.items);
    free(s->grid.stamps.items);
    free(s->grid.order.items);
}

/* Reads the classes, and returns the size of the smallest. */
static double read_classes(fm_scatterer *s, fm_context *context, double spacing)
{
    double shares[FM_MAX_CLASSES], smallest = INFINITY;
    double size = fm_setting(context, FM_OPT_SIZE,
                             fm_min(fm_map_mm(context, s->count >= 0 ? 0.5 : 1.2), 0.45 * spacing));
    fm_palette_shares(&s->palette, context, shares);
    s->class_count = 0;
    for (size_t i = 0; i < s->palette.count; i++) {
        const fm_class_spec *spec = &s->palette.specs[i];
        fm_class each = {
            .symbol = s->palette.symbols[i], .share = shares[i], .own_clearance = spec->has_clearance};
        each.size = spec->has_size ? fm_setting_of(context, FM_OPT_SIZE, spec->size, size) : size;
        each.clearance =
            spec->has_clearance ? fm_setting_of(context, FM_OPT_MIN_DISTANCE, spec->clearance, -1) : -1;
        smallest = fm_min(smallest, each.size);
        each.mean_size = each.size;
        each.size += FM_SIZE_SIGMAS * s->size_sigma;
        if (each.share > 0)
            s->classes[s->class_count++] = each;
    }
    fm_order_shares(s);
    return smallest;
}

static fm_status read_placement(fm_scatterer *s, fm_context *context, fm_error *error)
{
    s->key = fm_setting_key(context);
    s->jitter = fm_setting(context, FM_POINTS_JITTER, 0);
    s->poisson = fm_setting_is(context, FM_POINTS_DISTRIBUTION, "auto")
                     ? s->jitter > 0 && (s->ranks || s->group_count)
                     : fm_setting_is(context, FM_POINTS_DISTRIBUTION, "poisson");
    s->stagger = s->poisson ? 0 : fm_setting_stagger(context);
    s->may_part = s->jitter > 0 && !fm_setting_is(context, FM_POINTS_CONFLICTS, "node");
    s->may_return = s->jitter > 0 && !fm_setting_is(context, FM_POINTS_CONFLICTS, "apart");
    s->random_rotation = fm_setting_is(context, FM_OPT_ROTATION, "random");
    s->rotation = fm_setting(context, FM_OPT_ROTATION, 0);
    s->count = fm_setting_count(context, FM_POINTS_COUNT);
    if (s->group_count)
        FM_TRY(fm_groups_count(s, context, error));
    s->size_sigma = fm_setting(context, FM_POINTS_SIZE_SIGMA, 0);
    s->keep_one = fm_setting(context, FM_OPT_KEEP_ONE, 0);
    s->fills_gaps = s->poisson || s->jitter > 0;
    /* Rows that share a polygon, such as one for each group of people, must not hide each other's dots. */
    if (s->count >= 0)
        s->key = fm_hash(s->key, context->workspace->feature.identity);
    return FM_OK;
}

void fm_plan_scatter(fm_scatterer *s, fm_measures measures, fm_plan *plan)
{
    double cell = s->pitch.x * s->pitch.y, coarsest = fm_max(s->pitch.x, s->pitch.y);
    bool thin = 2 * measures.area / measures.perimeter < THIN_CELLS * coarsest, unequal = false;
    for (int i = 1; i < s->class_count; i++)
        unequal = unequal || s->classes[i].size != s->classes->size ||
                  s->classes[i].clearance != s->classes->clearance;
    bool small = measures.area / cell + measures.perimeter / coarsest / 4 <=
                 (thin && unequal ? SMALL_THIN_CELLS : SMALL_POLYGON_CELLS);
    s->whole = s->count >= 0 || !s->class_count || (small && (s->class_count > 1 || s->keep_one));
    plan->density = !s->class_count ? 0 : s->count >= 0 ? s->count / measures.area : 1 / cell;
    for (int i = 0; i < s->class_count && s->count < 0; i++)
        plan->least_room =
            fm_min(i ? plan->least_room : INFINITY, s->classes[i].size * s->classes[i].symbol->inner);
    plan->halo.x = plan->halo.y = 2 * fm_widest_conflict(s) + 4 * coarsest;
    if (s->whole)
        return;
    plan->tile = fm_scatter_tile_size(s);
    plan->reach = FM_STRAY_RING * coarsest + fm_widest_conflict(s);
    plan->halo.y = plan->halo.x += 3.5 * fm_max(plan->tile.x, plan->tile.y);
    plan->row = s->pitch.y;
    plan->capacity = (uint32_t)(4 * s->tile_cells.column * s->tile_cells.row);
}

static fm_status plan_points(void *state, fm_context *context, fm_measures measures, fm_plan *plan,
                             fm_error *error)
{
    fm_scatterer *s = state;
    FM_TRY(fm_palette_update(&s->palette, context, error));
    if ((plan->empty = !s->palette.count))
        return FM_OK;
    FM_TRY(read_placement(s, context, error));
    fm_point pitch = {fm_setting_at(context, FM_POINTS_SPACING, 0, INFINITY),
                      fm_setting_at(context, FM_POINTS_SPACING, 1, INFINITY)};
    double size = read_classes(s, context, fm_min(pitch.x, pitch.y));
    double gap = fm_setting(context, FM_OPT_MIN_DISTANCE, fm_min(fm_map_mm(context, 0.3), size / 4));
    fm_plan_common(context, size, size / 8, plan);
    s->line_width = plan->line_width;
    s->edge_distance = plan->margins[FM_EDGES];
    s->plane_angle = plan->angle;
    plan->follows = plan->follows && !s->random_rotation;
    for (int i = 0; i < s->class_count; i++)
        if (s->classes[i].clearance < 0)
            s->classes[i].clearance = gap;
    double widest = fm_max(fm_widest_conflict(s), size);
    if (!isfinite(widest))
        return FM_FAIL(error, FM_BAD_OPTION, "the symbols need SCALE, SIZE or SPACING");
    pitch =
        fm_xy(isinf(pitch.x) ? LOOSENESS * widest : pitch.x, isinf(pitch.y) ? LOOSENESS * widest : pitch.y);
    if (s->count >= 0)
        pitch.x = pitch.y = fm_max(sqrt(measures.area / fm_max(s->count, 1)), widest);
    if (widest > WIDEST_CELLS * fm_min(pitch.x, pitch.y) ||
        fm_max(pitch.x, pitch.y) > 100 * fm_min(pitch.x, pitch.y))
        return FM_FAIL(error, FM_BAD_OPTION,
                       "SPACING is too small: SIZE, LINE_WIDTH and MIN_DISTANCE together may be at most "
                       "32 times as much, and its other value at most 100 times");
    fm_set_pitch(s, pitch);
    /* Half the gap on each side of a border keeps the symbols of two polygons, or two bands, apart. */
    plan->margins[FM_EDGES] = fm_max(plan->margins[FM_EDGES], gap / 2);
    plan->margins[FM_SEAMS] = gap / 2;
    plan->true_symbols = true;
    /* With a grid that starts anywhere, every spot is equally likely to get a counted dot. */
    if (s->count >= 0)
        plan->shift = fm_random_shift(s->key, pitch.x);
    fm_plan_scatter(s, measures, plan);
    return FM_OK;
}

static void begin_polygon_tally(fm_scatterer *s, const fm_region *region)
{
    /* The odd fraction keeps a polygon with round coordinates off the border between two keys. */
    fm_point corner = fm_step(fm_xy(0.3719, 0.3719), fm_xy(region->box.x0, region->box.y0), 1 / s->pitch.x);
    fm_tally_begin(s, fm_hash_at(s->key, fm_floor(corner.x), fm_floor(corner.y)));
}

static fm_status scatter_whole(fm_scatterer *s, fm_context *context, fm_region *region, fm_stamps *stamps,
                               fm_error *error)
{
    begin_polygon_tally(s, region);
    if (s->count > 0 && (s->group_count || s->ranks))
        return fm_scatter_dots(s, context, region, stamps, error);
    if (s->count > 0) {
        FM_TRY(fm_scatter_counted(s, context, region, stamps, error));
        if ((double)stamps->count < s->count)
            fm_warn_of_shortfall(context, stamps->count, (size_t)s->count);
        return FM_OK;
    }
    fm_solve_begin(s, context, region);
    FM_TRY(fm_solve_whole(s, stamps, error));
    return s->ranks ? fm_rank_stamps(s, stamps, 0, s->pitch,
                                     fm_hash_bytes(s->key, &s->tally.offset, sizeof s->tally.offset), error)
                    : FM_OK;
}

static fm_status add_items(fm_scatterer *s, const fm_stamps *stamps, fm_batch *batch, fm_error *error)
{
    FM_TRY(FM_RESERVE(batch->items, stamps->count, error));
    for (size_t i = 0; i < stamps->count; i++) {
        const fm_stamp *stamp = &stamps->items[i];
        const fm_class *own = &s->classes[stamp->kind];
        batch->items.items[batch->items.count++] =
            (fm_item){.symbol = own->symbol,
                      .at = stamp->at,
                      .size = fm_varied_size(s, stamp),
                      .angle = stamp->angle,
                      .index = (int32_t)fm_min(stamp->rank * FM_WHOLE_INDEX, FM_WHOLE_INDEX - 1),
                      .label = stamp->group};
    }
    return FM_OK;
}

static fm_status scatter(void *state, fm_context *context, fm_region *region, fm_tile tile, fm_batch *batch,
                         fm_error *error)
{
    fm_scatterer *s = state;
    if (!s->class_count || s->count == 0)
        return FM_OK;
    if (s->whole) {
        fm_stamps stamps = {0};
        fm_status status = scatter_whole(s, context, region, &stamps, error);
        if (status == FM_OK)
            status = add_items(s, &stamps, batch, error);
        free(stamps.items);
        fm_solve_forget(s);
        return status;
    }
    if (!s->region)
        fm_solve_begin(s, context, region);
    const fm_stamps *stamps;
    FM_TRY(fm_solve_tile(s, tile, &stamps, error));
    return add_items(s, stamps, batch, error);
}

static fm_status draw_points(void *state, fm_context *context, fm_region *region, fm_tile tile,
                             fm_batch *batch, fm_error *error)
{
    FM_TRY(scatter(state, context, region, tile, batch, error));
    return fm_maps_apply(state, context, region, batch, error);
}

static fm_status draw_one_symbol(void *state, fm_context *context, fm_region *region, fm_batch *batch,
                                 fm_error *error)
{
    fm_scatterer *s = state;
    if (!s->class_count || s->count >= 0)
        return FM_OK;
    fm_stamp one;
    fm_solve_begin(s, context, region);
    begin_polygon_tally(s, region);
    if (!fm_find_one(s, &one))
        return FM_OK;
    FM_TRY(add_items(s, &(fm_stamps){&one, 1, 1}, batch, error));
    return fm_maps_apply(s, context, region, batch, error);
}

static void describe_dot(const void *state, const fm_item *item, fm_styled_mark *styled)
{
    const fm_scatterer *s = state;
    if (!item->label) {
        styled->mark.index = 0;
        return;
    }
    const fm_group *group = &s->groups[item->label - 1];
    styled->mark.series = group->name;
    styled->color = group->spec.has_color ? group->spec.color : styled->color;
}

static const fm_generator generator = {.state_size = sizeof(fm_scatterer),
                                       .open = open_points,
                                       .close = fm_scatterer_close,
                                       .plan = plan_points,
                                       .forget = forget_points,
                                       .draw = draw_points,
                                       .draw_one = draw_one_symbol,
                                       .describe = describe_dot};

static const fm_output_field group_field = {
    {"group", FM_TEXT, "The field of GROUPS that the dot counts for."}, FM_FIELD_LABEL, FM_POINTS_GROUPS};
static const fm_output_field rank_field = {
    {"rank", FM_NUMBER, "From 0 to 1. The dots below any rank are an even sample."},
    FM_FIELD_FRACTION,
    FM_POINTS_GROUPS};
static const fm_output_field *const fields[] = {&fm_field_symbol, &fm_field_size, &fm_field_angle,
                                                &group_field,     &rank_field,    NULL};

const fm_pattern_type fm_pattern_points = {
    .info = {"points", "Point symbols",
             "Scatters symbols in polygons, clear of each other, of the edge and of obstacles. It gives a "
             "point for each symbol, or its outline.",
             .is_fill = true},
    .salt = 4,
    .color = 0x000000ff,
    .options = fm_points_options,
    .fields = fields,
    .generator = &generator};
