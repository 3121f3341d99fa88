/* Fractal packing (Dunham and Shier): ever smaller motifs, sized by the area rule (rule.c), each at a random
 * place where it overlaps nothing (space.c, motif.c). This file packs a whole polygon, as the paper does.
 * With MAX_SIZE, octaves.c does it by tiles. */
#include "base/random.h"
#include "bedding/bedding.h"
#include "fills/pack/options.h"
#include "fills/pack/packer.h"
#include "fills/pack/rule.h"

enum { MAX_MOTIFS = 500000 };

/* A motif is given up after this many trials, and this many more for each that is already placed. */
enum { BASE_TRIALS = 4000, TRIALS_PER_COPY = 40 };

/* With a high C, an unlucky start can jam. An early jam is tried again from scratch, within these bounds. */
enum { MOST_STARTS = 64, EARLY = 400, RESTART_TRIALS = 100000 };

/* The optimism of the space rises by a step when no leaf is left to try, and fades four times in each
 * doubling of the count. */
static const double OPTIMISM_STEP = 0.05, OPTIMISM_FADE = 0.7;

static const double DEFAULT_MIN_SIZE_MM = 0.6, LARGEST_N = 1e13;

/* GAP shrinks a motif toward its centre, so the motif must fill this part of its hull, and keeps this part of
 * its size. */
static const double LEAST_SOLIDITY = 0.75, LEAST_SHRUNK = 0.25;

/* Makes the motifs those of the palette, which may change from feature to feature. */
static fm_status prepare_motifs(fm_packer *p, fm_error *error)
{
    p->all_round = true;
    for (size_t i = 0; i < p->palette.count; i++) {
        if (p->palette.specs[i].has_size || p->palette.specs[i].has_clearance)
            return FM_FAIL(error, FM_BAD_OPTION,
                           "SYMBOLS: pack takes name[:share] only, since the area rule sets the sizes");
        if (p->motifs[i].symbol != p->palette.symbols[i]) {
            fm_motif_free(&p->motifs[i]);
            fm_status status = fm_motif_prepare(&p->motifs[i], p->palette.symbols[i], error);
            p->motifs[i].symbol = status == FM_OK ? p->palette.symbols[i] : NULL;
            FM_TRY(status);
        }
        p->all_round = p->all_round && p->motifs[i].round;
    }
    return FM_OK;
}

static fm_status open_pack(void *state, fm_context *context, fm_output *output, fm_error *error)
{
    fm_packer *p = state;
    FM_TRY(fm_palette_load(&p->palette, context, NULL, true, output, error));
    p->shapes = output->kind == FM_POLYGONS;
    return prepare_motifs(p, error);
}

static void close_pack(void *state)
{
    fm_packer *p = state;
    for (size_t i = 0; i < FM_MAX_CLASSES; i++)
        fm_motif_free(&p->motifs[i]);
    fm_palette_free(&p->palette);
    fm_space_free(&p->space);
    fm_octaves_free(p);
    fm_shape_free(&p->outline);
}

static void forget_pack(void *state)
{
    ((fm_packer *)state)->generation++;
}

static fm_status check_gap(const fm_packer *p, fm_error *error)
{
    for (size_t i = 0; i < p->palette.count && p->gap > 0; i++) {
        const fm_symbol *symbol = p->palette.symbols[i];
        if (symbol->area < LEAST_SOLIDITY * fm_geometry_area(fm_shape_view(&symbol->hull)))
            return FM_FAIL(error, FM_BAD_OPTION,
                           "GAP needs solid, nearly convex motifs, and '%.100s' is not one", symbol->name);
    }
    return FM_OK;
}

static fm_status plan_pack(void *state, fm_context *context, fm_measures measures, fm_plan *plan,
                           fm_error *error)
{
    fm_packer *p = state;
    FM_TRY(fm_palette_update(&p->palette, context, error));
    FM_TRY(prepare_motifs(p, error));
    if ((plan->empty = !p->palette.count))
        return FM_OK;
    p->key = fm_setting_key(context);
    p->c = fm_setting(context, OPT_C, 0);
    p->n = fm_setting(context, OPT_N, 0);
    p->count = fm_palette_shares(&p->palette, context, p->shares) ? fm_setting_count(context, OPT_COUNT) : 0;
    p->fill = fm_setting(context, OPT_FILL, 100) / 100;
    p->min_size = fm_setting(context, OPT_MIN_SIZE,
                             p->count < 0 && p->fill == 1 ? fm_map_mm(context, DEFAULT_MIN_SIZE_MM) : 0);
    p->count = p->count < 0 ? INFINITY : p->count;
    p->random_rotation = fm_setting_is(context, FM_OPT_ROTATION, "random");
    p->rotation = fm_setting(context, FM_OPT_ROTATION, 0);
    p->periodic = fm_setting(context, OPT_PERIODIC, 0);
    if (isinf(p->min_size))
        return FM_FAIL(error, FM_BAD_OPTION, "pack needs one of SCALE, COUNT, FILL and MIN_SIZE");
    p->gap = fm_setting(context, OPT_GAP, 0);
    FM_TRY(check_gap(p, error));
    p->max_size = fm_setting(context, OPT_MAX_SIZE, 0);
    if (p->max_size > 0 && (p->periodic || fm_options_value(context->options, OPT_COUNT)->count))
        return FM_FAIL(error, FM_BAD_OPTION,
                       "MAX_SIZE packs all polygons alike, so it cannot go with COUNT or PERIODIC");
    if (p->max_size > 0)
        return fm_octaves_plan(p, context, plan, error);

    fm_area_rule rule = fm_rule_for(measures.area, p->c, p->n);
    double smallest = p->min_size * p->min_size * p->palette.symbols[0]->area;
    double count =
        fm_min(p->count, fm_min(fm_rule_count_to_fill(rule, p->fill), fm_rule_count_to_area(rule, smallest)));
    if (count > MAX_MOTIFS)
        return FM_FAIL(
            error, FM_TOO_LARGE,
            "the polygon would take more than %d motifs: lower FILL, or raise C, MIN_SIZE or SCALE",
            MAX_MOTIFS);
    rule.n += count;
    double grain = fm_max(sqrt(fm_rule_next_area(rule)), p->min_size);
    fm_plan_common(context, grain, grain / 5, plan);
    plan->follows = plan->follows && !p->random_rotation && !p->all_round;
    if (p->periodic)
        plan->halo.x = plan->halo.y = sqrt(measures.area);
    plan->density = count / measures.area;
    return FM_OK;
}

/* Where the copy stands when it is moved by -1, 0 or 1 periods each way; `index` 4 is itself. */
static fm_copy image_of(const fm_packer *p, fm_copy copy, int index)
{
    int across = index % 3 - 1, up = index / 3 - 1;
    copy.at = fm_xy(copy.at.x + across * p->period.x, copy.at.y + up * p->period.y);
    return copy;
}

static bool images_fit(const fm_packer *p, fm_copy copy)
{
    for (int i = 0; i < 9 && p->period.x > 0; i++) {
        fm_copy image = image_of(p, copy, i);
        if (i != 4 && fm_box_meets(fm_box_around(image.at, image.size / 2), p->space.box) &&
            !fm_copy_is_within(&image, p->space.region))
            return false;
    }
    return true;
}

/* Turns a motif for one trial with its anchor at `anchor`. */
static void turn_motif(const fm_packer *p, uint64_t key, fm_point anchor, fm_placed *motif)
{
    if (p->random_rotation)
        motif->angle = floor(3600 * fm_uniform(key)) / 10;
    else if (p->bedding)
        motif->angle = round(10 * (p->rotation + fm_bedding_angle(p->bedding, anchor))) / 10;
    else
        return;
    motif->copy.direction = fm_direction(motif->angle);
}

fm_status fm_pack_find_place(fm_packer *p, uint64_t key, size_t most, fm_placed *motif, bool *found,
                             fm_error *error)
{
    fm_space *space = &p->space;
    fm_copy *copy = &motif->copy;
    /* Cells finer than this would rule out little more: a circle's test is exact, any other's only a bound.
     */
    double finest = copy->size * (copy->motif->round ? 1e-4 : p->max_size > 0 ? 0.15 : 0.04);
    *found = false;
    for (size_t trial = 0; trial < most && !*found; trial++, p->trials++) {
        int32_t leaf;
        fm_point anchor;
        FM_TRY(fm_space_sample(space, fm_hash(key, trial), &leaf, &anchor, error));
        if (leaf < 0 && space->optimism == 1)
            break;
        if (leaf < 0 || trial == BASE_TRIALS / 2) {
            FM_TRY(fm_space_set_optimism(space, leaf < 0 ? fm_min(space->optimism + OPTIMISM_STEP, 1) : 1,
                                         error));
            continue;
        }
        turn_motif(p, fm_hash(~key, trial), anchor, motif);
        copy->at = fm_step(anchor, fm_rotate(copy->motif->anchor, copy->direction), -copy->size);
        *found = fm_box_meets(fm_box_around(anchor, 0), space->box) && fm_space_fits(space, leaf, copy) &&
                 images_fit(p, *copy);
        if (!*found && space->halves[space->cells.items[leaf].depth] > finest)
            FM_TRY(fm_space_split(space, leaf, error));
    }
    return FM_OK;
}

static fm_status find_place(fm_packer *p, uint64_t key, fm_placed *motif, bool *found, fm_error *error)
{
    bool too_large = p->period.x > 0 && motif->copy.size > fm_min(p->period.x, p->period.y);
    return fm_pack_find_place(p, key, too_large ? 0 : BASE_TRIALS + TRIALS_PER_COPY * p->space.copies.count,
                              motif, found, error);
}

fm_item fm_pack_item(const fm_packer *p, fm_placed motif, int32_t rank)
{
    const fm_symbol *symbol = motif.copy.motif->symbol;
    double size = p->gap > 0
                      ? fm_max(motif.copy.size - p->gap / 2 / symbol->inner, LEAST_SHRUNK * motif.copy.size)
                      : motif.copy.size;
    return (fm_item){
        .symbol = symbol, .at = motif.copy.at, .size = size, .angle = motif.angle, .index = rank};
}

/* Gives a motif that crosses the rectangle's sides its pieces inside, and moves its centre in. */
static fm_status wrap_around(fm_packer *p, fm_context *context, fm_copy copy, fm_item *item, fm_batch *batch,
                             fm_error *error)
{
    fm_box box = p->space.box;
    item->at.x -= p->period.x * floor((copy.at.x - box.x0) / p->period.x);
    item->at.y -= p->period.y * floor((copy.at.y - box.y0) / p->period.y);
    if (!p->shapes || fm_box_covers(box, fm_box_around(copy.at, copy.size / 2)))
        return FM_OK;
    for (int i = 0; i < 9; i++) {
        fm_shape_reset(&p->outline, FM_POLYGONS);
        FM_TRY(fm_symbol_draw(item->symbol, image_of(p, copy, i).at, item->size, item->angle,
                              fm_map_mm(context, FM_ROUNDNESS_MM), &p->outline, error));
        FM_TRY(fm_geos_clip_to_box(&context->workspace->geos, &p->outline, box, error));
        fm_shape_orient(&p->outline);
        FM_TRY(fm_shape_append(&batch->shape, fm_shape_view(&p->outline), error));
    }
    return FM_OK;
}

static fm_status add_copy(fm_packer *p, fm_context *context, fm_placed motif, fm_batch *batch,
                          fm_error *error)
{
    fm_copy copy = motif.copy;
    fm_item item = fm_pack_item(p, motif, (int32_t)batch->items.count);
    if (p->period.x == 0) {
        FM_TRY(fm_space_add(&p->space, copy, error));
    } else {
        for (int i = 0; i < 9; i++)
            FM_TRY(fm_space_add(&p->space, image_of(p, copy, i), error));
        FM_TRY(wrap_around(p, context, copy, &item, batch, error));
    }
    return fm_batch_add(batch, item, error);
}

/* The motif that is furthest behind its share. With equal shares that is the paper's cycle. */
static size_t next_motif(const fm_packer *p, const double *placed, size_t total)
{
    size_t next = 0;
    for (size_t i = 1; i < p->palette.count; i++)
        if (placed[i] - p->shares[i] * (double)(total + 1) <
            placed[next] - p->shares[next] * (double)(total + 1) - 1e-9)
            next = i;
    return next;
}

static fm_status expect_area(fm_packer *p, double area, fm_error *error)
{
    double core = INFINITY, reach = 0;
    for (size_t i = 0; i < p->palette.count; i++) {
        double size = sqrt(area / p->palette.symbols[i]->area);
        core = fm_min(core, size * p->motifs[i].core);
        reach = fm_max(reach, size * p->motifs[i].reach);
    }
    return fm_space_expect(&p->space, core, reach, error);
}

/* One run of the paper's algorithm. At the first motif that does not fit it stops, if `may_stop` and that
 * is early; otherwise it starts the rule again on the area that is left, with smaller motifs. */
static fm_status pack_once(fm_packer *p, fm_context *context, double area, uint64_t key, bool may_stop,
                           bool *stopped, fm_batch *batch, fm_error *error)
{
    fm_area_rule rule = fm_rule_for(area, p->c, p->n);
    double placed[FM_MAX_CLASSES] = {0}, covered = 0;
    *stopped = false;
    for (uint64_t step = 0; (double)batch->items.count < fm_min(p->count, MAX_MOTIFS) &&
                            covered < p->fill * area && rule.n < LARGEST_N;
         step++) {
        size_t next = next_motif(p, placed, batch->items.count);
        double wanted = fm_rule_next_area(rule), angle = p->rotation;
        fm_placed motif = {{&p->motifs[next],
                            {0, 0},
                            angle == 0 ? fm_xy(1, 0) : fm_direction(angle),
                            sqrt(wanted / p->palette.symbols[next]->area)},
                           angle};
        if (!(motif.copy.size >= fm_max(p->min_size, 1e-9 * p->space.halves[0])))
            break;
        bool found;
        FM_TRY(fm_poll(context, error));
        FM_TRY(expect_area(p, wanted, error));
        /* Only for circles does the room at a point tell whether they fit. */
        if (p->all_round && step >= EARLY && __builtin_clzll(step) + __builtin_ctzll(step) >= 61)
            FM_TRY(fm_space_set_optimism(&p->space, fm_max(p->space.optimism * OPTIMISM_FADE, OPTIMISM_STEP),
                                         error));
        FM_TRY(find_place(p, fm_hash(key, step), &motif, &found, error));
        if (found) {
            FM_TRY(add_copy(p, context, motif, batch, error));
            placed[next]++;
            covered += wanted;
            rule.n++;
            continue;
        }
        *stopped = may_stop && step > 0 && step < EARLY;
        if (*stopped)
            break;
        may_stop = false;
        fm_warn(context,
                "a motif found no room (a thin polygon, or too high a C), so the packing goes on with "
                "smaller ones");
        rule = fm_rule_for(area - covered, p->c, 1.5 * rule.n + 1);
    }
    return FM_OK;
}

/* A torus has no edge, so the rectangle's sides are moved out of reach. */
static fm_status make_periodic(fm_packer *p, fm_context *context, fm_region *region, fm_error *error)
{
    fm_box box = region->box;
    fm_point size = {box.x1 - box.x0, box.y1 - box.y0};
    if (fm_geometry_area(fm_shape_view(&region->polygons)) < (1 - 1e-6) * size.x * size.y) {
        fm_warn(context, "PERIODIC needs an upright rectangle; other polygons are packed without it");
        return FM_OK;
    }
    p->period = size;
    region->barriers.items[FM_EDGES].margin = 0;
    box = fm_box_grow(box, 2 * (size.x + size.y));
    const fm_point corners[] = {
        {box.x0, box.y0}, {box.x1, box.y0}, {box.x1, box.y1}, {box.x0, box.y1}, {box.x0, box.y0}};
    const fm_path ring = {FM_COUNT_OF(corners), false};
    return fm_region_replace_edges(region, (fm_geometry){FM_POLYGONS, corners, &ring, 1}, error);
}

/* Polygons in different places get different packings. */
static uint64_t key_of_polygon(const fm_packer *p, const fm_region *region)
{
    double side = sqrt(fm_geometry_area(fm_shape_view(&region->polygons))) / 64;
    return fm_hash_at(p->key, fm_floor(fm_clamp(region->box.x0 / side, -1e18, 1e18)),
                      fm_floor(fm_clamp(region->box.y0 / side, -1e18, 1e18)));
}

static fm_status draw_pack(void *state, fm_context *context, fm_region *region, fm_tile tile, fm_batch *batch,
                           fm_error *error)
{
    fm_packer *p = state;
    p->period = fm_xy(0, 0);
    p->trials = 0;
    p->bedding = context->bedding;
    if (p->max_size > 0)
        return fm_octaves_draw(p, context, region, tile, batch, error);
    if (p->periodic)
        FM_TRY(make_periodic(p, context, region, error));
    double area;
    FM_TRY(fm_region_area(region, &area, error));
    uint64_t key = key_of_polygon(p, region);
    bool again = area > 0;
    for (int start = 0; again; start++) {
        batch->items.count = 0;
        fm_shape_reset(&batch->shape, FM_POLYGONS);
        FM_TRY(fm_space_begin(&p->space, region, region->box, error));
        FM_TRY(pack_once(p, context, area, fm_hash(key, start),
                         start < MOST_STARTS && p->trials < RESTART_TRIALS, &again, batch, error));
    }
    return FM_OK;
}

/* One motif of the least size, in a polygon so small or thin that the area rule gives none that large. */
static fm_status draw_one_motif(void *state, fm_context *context, fm_region *region, fm_batch *batch,
                                fm_error *error)
{
    fm_packer *p = state;
    const double placed[FM_MAX_CLASSES] = {0};
    fm_placed motif = {{&p->motifs[next_motif(p, placed, 0)], {0, 0}, fm_direction(p->rotation), p->min_size},
                       p->rotation};
    if (p->count == 0 || p->fill == 0 || p->min_size == 0)
        return FM_OK;
    bool found;
    p->bedding = context->bedding;
    p->period = fm_xy(0, 0);
    FM_TRY(fm_space_begin(&p->space, region, region->box, error));
    FM_TRY(fm_space_expect(&p->space, p->min_size * motif.copy.motif->core,
                           p->min_size * motif.copy.motif->reach, error));
    FM_TRY(find_place(p, key_of_polygon(p, region), &motif, &found, error));
    return found ? add_copy(p, context, motif, batch, error) : FM_OK;
}

static const fm_generator generator = {.state_size = sizeof(fm_packer),
                                       .open = open_pack,
                                       .close = close_pack,
                                       .plan = plan_pack,
                                       .forget = forget_pack,
                                       .draw = draw_pack,
                                       .draw_one = draw_one_motif};

static const fm_output_field rank_field = {
    {"rank", FM_INTEGER, "The order of placing, from 0. With MAX_SIZE, how often the size has been halved."},
    .content = FM_FIELD_INDEX};
static const fm_output_field *const fields[] = {&fm_field_symbol, &fm_field_size, &fm_field_angle,
                                                &rank_field, NULL};

const fm_pattern_type fm_pattern_pack = {.info = {"pack", "Fractal packing",
                                                  "Packs polygons with ever smaller shapes that never "
                                                  "overlap. It gives a point for each shape, or its outline.",
                                                  .is_fill = true},
                                         .salt = 8,
                                         .color = 0x000000ff,
                                         .options = own_options,
                                         .fields = fields,
                                         .generator = &generator};
