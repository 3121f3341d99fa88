/* Scree in the manner of Swiss topographic maps (Jenny, Hutzler and Hurni 2010, "Scree representation on
 * topographic maps").
 *
 * Stones are scattered by the point pattern at their largest size and their greatest density. The shading of
 * the DEM then thins and shrinks them, so that the dots alone model the relief. The paper dithers the
 * shading, which depends on the order of scanning; here a stone is kept if its rank is below the tone, which
 * is the same in any window. Strings of larger stones run down the gullies (gullies.c), with a clear lane
 * beside them. Each stone gets an outline of its own.
 */
#include "fills/points/scatter.h"
#include "fills/scree/gullies.h"
#include "fills/scree/options.h"

/* As multiples of SIZE: the gap between stones, the lane beside a string, the pitch of the stones and that of
 * the heights. */
static const double GAP = 0.17, LANE = 0.35, PITCH = 1.3, HEIGHT_STEP = 1;

/* The shade runs from 0 in full light to 1. These are the brightness at its two ends, and the shade without a
 * DEM. */
static const double LIGHTEST = 0.97, DARKEST = 0.2, PLAIN_SHADE = 0.45;

/* In full light: the part of the stones that is kept, and the part of SIZE that they have. */
static const double FEWEST = 0.26, SMALLEST = 0.52;

/* In full light, the stones of a string have this part of their size. */
static const double SMALLEST_IN_STRING = 0.68;

enum { STONE = 1, GULLY };
enum { OUTLINE = 1, GULLIES, SIZE, CORNERS, ROTATION, RADIUS };

typedef struct {
    fm_scatterer scatterer;
    const fm_symbol *symbol, *disc;
    double size;
    fm_point light; /* toward it, along the ground */
    bool has_gullies;
    fm_latitude_band band; /* that the heights were fetched for */
    fm_relief relief;
    fm_gullies gullies;
    fm_stones strings; /* near the current tile */
} scree;

static fm_status open_scree(void *state, fm_context *context, fm_output *output, fm_error *error)
{
    scree *s = state;
    *output = (fm_output){.kind = FM_POLYGONS, .has_symbols = true};
    s->relief.dem = fm_options_value(context->options, OPT_DEM)->text ? OPT_DEM : NULL;
    s->gullies.relief = &s->relief;
    FM_TRY(fm_symbol_find(&context->workspace->symbols, fm_span_of("dot"), true, &s->disc, error));
    return fm_symbol_find(&context->workspace->symbols, fm_span_of("stone"), true, &s->symbol, error);
}

static void close_scree(void *state)
{
    scree *s = state;
    fm_scatterer_close(&s->scatterer);
    fm_relief_free(&s->relief);
    fm_gullies_free(&s->gullies);
    free(s->strings.items);
}

static void forget_scree(void *state)
{
    fm_solve_forget(&((scree *)state)->scatterer);
}

static fm_status plan_scree(void *state, fm_context *context, fm_measures measures, fm_plan *plan,
                            fm_error *error)
{
    (void)error;
    scree *s = state;
    fm_scatterer *scatterer = &s->scatterer;
    s->size = fm_setting(context, OPT_SIZE, 1);
    s->light = fm_direction(90 - fm_setting(context, OPT_AZIMUTH, 0));
    s->has_gullies = s->relief.dem && fm_setting(context, OPT_GULLIES, 0);
    s->relief.step = HEIGHT_STEP * s->size;
    s->relief.z_factor = fm_setting(context, OPT_Z_FACTOR, 1);
    s->gullies.least_depth = fm_setting(context, OPT_GULLY_DEPTH, 0) / 100;
    s->band.stretch = 0;

    fm_plan_common(context, s->size, s->size / 5, plan);
    plan->line_width = scatterer->line_width = fm_setting(context, FM_OPT_LINE_WIDTH, 0);
    plan->margins[FM_SEAMS] = GAP * s->size / 2;
    plan->margins[FM_EDGES] = fm_max(plan->margins[FM_EDGES], GAP * s->size / 2);
    scatterer->key = fm_setting_key(context);
    scatterer->classes[0] =
        (fm_class){.symbol = s->disc, .share = 1, .size = s->size, .clearance = GAP * s->size};
    scatterer->class_count = 1;
    scatterer->count = -1;
    scatterer->jitter = 1;
    scatterer->poisson = scatterer->fills_gaps = scatterer->may_part = scatterer->ranks = true;
    fm_order_shares(scatterer);
    double pitch = PITCH * s->size + plan->line_width;
    fm_set_pitch(scatterer, fm_xy(pitch, pitch));
    fm_plan_scatter(scatterer, measures, plan);
    plan->density /= 2;
    return FM_OK;
}

/* Lambert's law, for a light 45 degrees above the horizon. */
static double shade_at(scree *s, fm_point at)
{
    if (!s->relief.dem)
        return PLAIN_SHADE;
    fm_point gradient = fm_relief_gradient(&s->relief, at, 1.5 * s->size);
    double brightness = sqrt(0.5) * (1 - fm_dot(gradient, s->light)) / sqrt(1 + fm_dot(gradient, gradient));
    if (!isnan(brightness))
        return fm_clamp((LIGHTEST - brightness) / (LIGHTEST - DARKEST), 0, 1);
    if (s->relief.status == FM_OK)
        fm_warn(s->relief.context,
                "DEM has no heights under some of the polygons, and the stones there are plain");
    return PLAIN_SHADE;
}

static uint64_t key_of(const scree *s, fm_point at)
{
    return fm_hash_at(fm_hash(s->scatterer.key, OUTLINE), fm_floor(3.1 * at.x / s->size),
                      fm_floor(3.1 * at.y / s->size));
}

/* Adds a polygon of four to six corners, which lie on or within the stone's circle at uneven angles. */
static fm_status add_stone(const scree *s, fm_stone stone, int label, fm_batch *batch, fm_error *error)
{
    static const int counts[] = {4, 4, 4, 5, 5, 5, 5, 6};
    uint64_t key = key_of(s, stone.at);
    int corners = counts[fm_hash(key, CORNERS) % FM_COUNT_OF(counts)];
    double first = 360 * fm_uniform(fm_hash(key, ROTATION));
    fm_point ring[7] = {0};
    for (int i = 0; i < corners; i++) {
        double angle = first + 360.0 / corners * (i + 0.26 * fm_signed(fm_hash_at(key, ROTATION, i)));
        ring[i] = fm_step(stone.at, fm_direction(angle),
                          stone.size / 2 * (1 - 0.2 * fm_uniform(fm_hash_at(key, RADIUS, i))));
    }
    ring[corners] = ring[0];
    fm_path path = {(uint32_t)corners + 1, false};
    FM_TRY(fm_shape_append(&batch->shape, (fm_geometry){FM_POLYGONS, ring, &path, 1}, error));
    return fm_batch_add(
        batch, (fm_item){.symbol = s->symbol, .at = stone.at, .size = stone.size, .label = label}, error);
}

static bool is_in_lane(const scree *s, fm_stone stone)
{
    for (size_t i = 0; i < s->strings.count; i++) {
        const fm_stone *other = &s->strings.items[i];
        double apart = (stone.size + other->size) / 2 + s->gullies.gap + LANE * s->size;
        if (fm_distance2(stone.at, other->at) < apart * apart)
            return true;
    }
    return false;
}

/* Finds the stones of strings that matter to a tile and have room, and draws those that lie in the tile. */
static fm_status draw_strings(scree *s, const fm_region *region, fm_box tile, fm_batch *batch,
                              fm_error *error)
{
    const fm_scatterer *scatterer = &s->scatterer;
    FM_TRY(fm_gullies_collect(&s->gullies, fm_box_grow(tile, (FM_STRAY_RING + 2) * scatterer->pitch.x),
                              &s->strings, error));
    size_t kept = 0;
    for (size_t i = 0; i < s->strings.count; i++) {
        fm_stone stone = s->strings.items[i];
        double radius = (stone.size + scatterer->line_width) / 2;
        if (fm_region_clearance(region, stone.at, 2 * radius) < radius)
            continue;
        stone.size *= SMALLEST_IN_STRING + (1 - SMALLEST_IN_STRING) * shade_at(s, stone.at);
        s->strings.items[kept++] = stone;
        if (stone.at.x >= tile.x0 && stone.at.x < tile.x1 && stone.at.y >= tile.y0 && stone.at.y < tile.y1)
            FM_TRY(add_stone(s, stone, GULLY, batch, error));
    }
    s->strings.count = kept;
    return FM_OK;
}

/* Heights and strings are kept for as long as the polygon and its band stay the same. */
static void begin_region(scree *s, fm_context *context, fm_region *region)
{
    const fm_latitude_band *band = &region->plane->band;
    fm_solve_begin(&s->scatterer, context, region);
    s->relief.context = context;
    s->relief.region = region;
    if (s->band.stretch > 0 && s->band.low == band->low && s->band.northing == band->northing &&
        fm_same(s->band.origin, band->origin))
        return;
    s->band = *band;
    fm_relief_forget(&s->relief);
    s->gullies.key = fm_hash(s->scatterer.key, GULLIES);
    s->gullies.size = s->size;
    s->gullies.gap = GAP * s->size + s->scatterer.line_width;
}

static fm_status draw_scree(void *state, fm_context *context, fm_region *region, fm_tile tile,
                            fm_batch *batch, fm_error *error)
{
    scree *s = state;
    fm_scatterer *scatterer = &s->scatterer;
    if (!scatterer->region)
        begin_region(s, context, region);
    s->strings.count = 0;
    if (s->has_gullies)
        FM_TRY(draw_strings(s, region, fm_tile_box(tile, fm_scatter_tile_size(scatterer)), batch, error));
    const fm_stamps *stamps;
    FM_TRY(fm_solve_tile(scatterer, tile, &stamps, error));
    for (size_t i = 0; i < stamps->count; i++) {
        const fm_stamp *stamp = &stamps->items[i];
        double shade = shade_at(s, stamp->at),
               smaller = 0.22 * fm_uniform(fm_hash(key_of(s, stamp->at), SIZE));
        fm_stone stone = {stamp->at, s->size * (SMALLEST + (1 - SMALLEST) * shade) * (1 - smaller * shade)};
        if (stamp->rank < FEWEST + (1 - FEWEST) * shade && !is_in_lane(s, stone))
            FM_TRY(add_stone(s, stone, STONE, batch, error));
    }
    return fm_relief_check(&s->relief, error);
}

static fm_status draw_one_stone(void *state, fm_context *context, fm_region *region, fm_batch *batch,
                                fm_error *error)
{
    (void)context;
    const scree *s = state;
    fm_stone stone = {.size = SMALLEST * s->size};
    bool fits = fm_region_roomiest(region, &stone.at) &&
                fm_region_clearance(region, stone.at, s->size) >= stone.size / 2;
    return fits ? add_stone(s, stone, STONE, batch, error) : FM_OK;
}

static const fm_generator generator = {.state_size = sizeof(scree),
                                       .open = open_scree,
                                       .close = close_scree,
                                       .plan = plan_scree,
                                       .forget = forget_scree,
                                       .draw = draw_scree,
                                       .draw_one = draw_one_stone};

static const char *const labels[] = {"stone", "gully"};
static const fm_output_field part_field = {{"part", FM_TEXT, "stone, or gully for a stone of a string."},
                                           .content = FM_FIELD_LABEL};
static const fm_output_field *const fields[] = {&part_field, &fm_field_size, NULL};

const fm_pattern_type fm_pattern_scree = {
    .info = {"scree", "Scree",
             "Fills polygons with angular stones, as on Swiss maps. With a DEM they are larger and denser in "
             "the shade, and strings of them run down the gullies.",
             .is_fill = true},
    .salt = 0x7363726565, /* "scree" in ASCII */
    .color = 0x000000ff,
    .options = own_options,
    .fields = fields,
    .labels = labels,
    .generator = &generator};
