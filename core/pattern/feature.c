/* From a source feature to polygons that are ready for a generator. */
#include "base/random.h"
#include "geometry/wkb.h"
#include "pattern/engine.h"

#include <string.h>

/* Projected edges are exact to this part of the pattern's grain. */
static const double EDGE_TOLERANCE = 1e-3;

/* Beyond this many grains from the origin, doubles cannot place a mark. */
static const double FARTHEST_GRAINS = 1e12;

static const double MOST_IDS = 0x1p62;

static uint64_t hash_bytes(uint64_t key, const void *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += 8) {
        uint64_t word = 0;
        memcpy(&word, (const char *)bytes + at, size - at < 8 ? size - at : 8);
        key = fm_hash(key, word);
    }
    return key;
}

/* A fault that comes from one feature's fields or position costs that feature alone. */
static fm_status skip_feature(fm_pattern *pattern, const fm_error *cause)
{
    fm_warn_once(&pattern->context, FM_WARN_SKIPPED, "a feature is left empty: %s", cause->message);
    fm_shape_reset(&pattern->polygons, FM_POLYGONS);
    return FM_OK;
}

static fm_status read_polygons(fm_pattern *pattern, const fm_feature *feature, bool repair, fm_error *error)
{
    fm_context *context = &pattern->context;
    fm_shape_reset(&pattern->polygons, FM_POLYGONS);
    FM_TRY(fm_shape_read_wkb(&pattern->polygons, feature->wkb, feature->wkb_size, error));
    bool repaired = false;
    if (repair ? pattern->polygons.paths.count > 0 : fm_area_is_suspect(fm_shape_view(&pattern->polygons)))
        FM_TRY(fm_geos_repair(&context->geos, &pattern->polygons, &repaired, error));
    if (repaired)
        fm_warn_once(context, FM_WARN_REPAIRED, "invalid polygons are repaired before they are filled");
    pattern->source_box = fm_geometry_box(fm_shape_view(&pattern->polygons));
    return fm_ground_check(&context->ground, pattern->source_box, error);
}

fm_status fm_feature_plan(fm_pattern *pattern, const fm_feature *feature, bool repair, fm_measures *measures,
                          fm_error *error)
{
    fm_context *context = &pattern->context;
    pattern->key = 0;
    context->feature_identity =
        context->has_id ? (uint64_t)context->id : hash_bytes(0, feature->wkb, feature->wkb_size);
    FM_TRY(read_polygons(pattern, feature, repair, error));
    fm_geometry polygons = fm_shape_view(&pattern->polygons);
    *measures = (fm_measures){fm_ground_area(&context->ground, polygons, fm_box_everything()),
                              fm_ground_length(&context->ground, polygons)};
    pattern->plan = (fm_plan){0};
    if (!(measures->area > 0)) {
        fm_shape_reset(&pattern->polygons, FM_POLYGONS);
        return FM_OK;
    }
    fm_error cause;
    fm_status status = pattern->generator->plan(pattern->state, context, *measures, &pattern->plan, &cause);
    if (status == FM_BAD_OPTION && context->field_names.count)
        return skip_feature(pattern, &cause);
    return status == FM_OK ? FM_OK : FM_FAIL(error, status, "%s", cause.message);
}

static fm_status number_tiles(fm_pattern *pattern, fm_error *error)
{
    const fm_plan *plan = &pattern->plan;
    fm_plane *plane = &pattern->plane;
    uint64_t tiles = 0;
    for (size_t i = 0; i < plane->sheets.count; i++) {
        plane->sheet = plane->sheets.items[i];
        fm_box box = fm_box_grow(fm_plane_place_box(plane, pattern->projected_box), plan->reach);
        if (fm_max(fm_max(-box.x0, box.x1), fm_max(-box.y0, box.y1)) > FARTHEST_GRAINS * plan->grain)
            return FM_FAIL(error, FM_TOO_LARGE,
                           "the pattern is too fine for coordinates this large: raise SPACING or SCALE");
        fm_tile_range range =
            fm_plan_is_whole(plan) ? (fm_tile_range){{0, 0}, {0, 0}} : fm_tiles_over(box, plan->tile);
        FM_TRY(FM_PUSH(pattern->numbering, error, (fm_numbering){range, tiles}));
        int64_t columns = range.last.column - range.first.column + 1,
                rows = range.last.row - range.first.row + 1;
        if (((double)tiles + (double)columns * (double)rows) * plan->capacity > MOST_IDS)
            return FM_FAIL(error, FM_TOO_LARGE,
                           "a polygon is too large to number its marks: raise SPACING or SCALE");
        tiles += (uint64_t)(columns * rows);
    }
    return FM_OK;
}

static fm_status lay_out(fm_pattern *pattern, fm_error *error)
{
    fm_context *context = &pattern->context;
    fm_plane *plane = &pattern->plane;
    context->map.centre = fm_box_centre(pattern->source_box).x;
    plane->map = &context->map;
    plane->ground = context->map.operation ? context->map.to : context->ground;
    plane->turn = fm_direction(pattern->plan.angle);
    plane->shift = pattern->plan.shift;
    plane->tolerance = EDGE_TOLERANCE * pattern->plan.grain;
    fm_error cause;
    fm_status status = fm_plane_lay_out(plane, context->proj, &pattern->polygons, pattern->plan.row, &cause);
    if (status != FM_OK)
        return status == FM_BAD_INPUT ? skip_feature(pattern, &cause)
                                      : FM_FAIL(error, status, "%s", cause.message);
    pattern->projected_box = fm_geometry_box(fm_shape_view(&pattern->polygons));
    return number_tiles(pattern, error);
}

fm_status fm_feature_prepare(fm_pattern *pattern, const fm_feature *feature, fm_error *error)
{
    uint64_t key = hash_bytes((uint64_t)pattern->context.id, pattern->context.field_values,
                              pattern->context.field_names.count * sizeof(double));
    key = hash_bytes(key, feature->wkb, feature->wkb_size) | 1;
    if (key == pattern->key)
        return FM_OK;
    fm_measures measures;
    pattern->batch = NULL;
    pattern->numbering.count = 0;
    pattern->lone_sheet = FM_NOT_LOOKED;
    FM_TRY(fm_feature_plan(pattern, feature, true, &measures, error));
    if (pattern->polygons.paths.count)
        FM_TRY(lay_out(pattern, error));
    pattern->key = key;
    return FM_OK;
}
