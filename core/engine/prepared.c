#include "engine/prepared.h"

#include "base/random.h"
#include "bedding/bedding.h"
#include "engine/design.h"
#include "engine/follow.h"
#include "geometry/wkb.h"

#include <string.h>

/* Projected edges are exact to this part of the pattern's grain. */
static const double EDGE_TOLERANCE = 1e-3;

/* Beyond this many grains from the origin, doubles cannot place a mark. */
static const double FARTHEST_GRAINS = 1e12;

/* A mark's id is its number times the count of parts, plus its part. */
static const double MOST_NUMBERS = 0x1p62 / FM_MAX_PARTS;

fm_source_feature fm_complete_feature(const fm_source_feature *feature)
{
    fm_source_feature whole = {0};
    memcpy(&whole, feature, feature->size < sizeof whole ? feature->size : sizeof whole);
    return whole;
}

fm_attributes fm_attributes_of(const fm_source_feature *feature)
{
    return (fm_attributes){feature->values, feature->has_id ? feature->id : 0,
                           feature->has_id ? (uint64_t)feature->id
                                           : fm_hash_bytes(0, feature->wkb, feature->wkb_size)};
}

static uint64_t key_of(const fm_design *design, const fm_source_feature *feature)
{
    uint64_t key = feature->has_id ? fm_mix((uint64_t)feature->id + 1) : 0;
    for (size_t i = 0; feature->values && i < design->inputs.count; i++) {
        const fm_field_value *value = &feature->values[i];
        key = value->text ? fm_hash_bytes(~key, value->text, strlen(value->text) + 1)
                          : fm_hash_bytes(key, &value->number, sizeof value->number);
    }
    return fm_hash_bytes(key, feature->wkb, feature->wkb_size) | 1;
}

bool fm_prepared_matches(const fm_prepared *prepared, const fm_source_feature *feature)
{
    const fm_source_feature whole = fm_complete_feature(feature);
    return prepared && prepared->key == key_of(prepared->design, &whole);
}

static fm_status copy_values(fm_prepared *prepared, const fm_field_value *values, size_t count,
                             fm_error *error)
{
    if (!(prepared->values = malloc(count * sizeof *values)))
        return FM_FAIL_MEMORY(error);
    prepared->attributes.values = memcpy(prepared->values, values, count * sizeof *values);
    for (size_t i = 0; i < count; i++) {
        if (values[i].text) {
            FM_TRY(fm_strings_add(&prepared->texts, fm_span_of(values[i].text), error));
            prepared->values[i].text = prepared->texts.items[prepared->texts.count - 1];
        }
    }
    return FM_OK;
}

fm_status fm_prepared_create(const fm_design *design, const fm_source_feature *feature, fm_prepared **out,
                             fm_error *error)
{
    fm_prepared *prepared = *out = calloc(1, sizeof *prepared);
    if (!prepared)
        return FM_FAIL_MEMORY(error);
    prepared->design = design;
    prepared->key = key_of(design, feature);
    prepared->attributes = fm_attributes_of(feature);
    prepared->attributes.values = NULL;
    return feature->values && design->inputs.count
               ? copy_values(prepared, feature->values, design->inputs.count, error)
               : FM_OK;
}

void fm_prepared_destroy(fm_prepared *prepared)
{
    if (!prepared)
        return;
    for (size_t i = 0; i < prepared->part_count; i++) {
        fm_layout *layout = &prepared->layouts[i];
        fm_plane_free(&layout->plane);
        fm_shape_free(&layout->projected);
        fm_boundary_free(&layout->boundary);
        fm_bedding_destroy(layout->bedding);
        free(layout->numbering.items);
    }
    free(prepared->layouts);
    free(prepared->values);
    fm_strings_free(&prepared->texts);
    free(prepared->wkb.items);
    free(prepared);
}

size_t fm_prepared_bytes(const fm_prepared *prepared)
{
    size_t bytes = sizeof *prepared + FM_BYTES_OF(prepared->wkb);
    for (size_t i = 0; i < prepared->part_count; i++) {
        const fm_layout *layout = &prepared->layouts[i];
        bytes += sizeof *layout + FM_BYTES_OF(layout->projected.points) +
                 FM_BYTES_OF(layout->boundary.polygons.points) + FM_BYTES_OF(layout->boundary.edges.list) +
                 FM_BYTES_OF(layout->boundary.edges.tree.boxes) + fm_bedding_bytes(layout->bedding);
    }
    return bytes;
}

void fm_warn_of_skipping(fm_workspace *workspace, const fm_error *cause)
{
    static const char skipped[] = "a feature is left empty: %s";
    fm_warn_once(workspace, skipped, skipped, cause->message);
}

fm_status fm_read_polygons(fm_workspace *workspace, const fm_source_feature *feature, bool repair,
                           fm_shape *polygons, fm_measures *measures, fm_error *error)
{
    static const char warning[] = "invalid polygons are repaired before they are filled";
    fm_shape_reset(polygons, FM_POLYGONS);
    FM_TRY(fm_shape_read_wkb(polygons, feature->wkb, feature->wkb_size, error));
    bool repaired = false;
    if (repair ? polygons->paths.count > 0 : fm_area_is_suspect(fm_shape_view(polygons)))
        FM_TRY(fm_geos_repair(&workspace->geos, polygons, &repaired, error));
    if (repaired)
        fm_warn_once(workspace, warning, warning);
    FM_TRY(fm_ground_check(&workspace->ground, fm_geometry_box(fm_shape_view(polygons)), error));
    *measures =
        (fm_measures){fm_ground_area(&workspace->ground, fm_shape_view(polygons), fm_box_everything()),
                      fm_ground_length(&workspace->ground, fm_shape_view(polygons)), 0};
    return FM_OK;
}

static fm_status number_tiles(fm_layout *layout, fm_plane *plane, fm_error *error)
{
    const fm_plan *plan = &layout->plan;
    uint64_t tiles = 0;
    for (size_t i = 0; i < plane->bands.count; i++) {
        plane->band = plane->bands.items[i];
        fm_box box = fm_box_grow(fm_plane_place_box(plane, layout->projected_box), plan->reach);
        if (fm_max(fm_max(-box.x0, box.x1), fm_max(-box.y0, box.y1)) > FARTHEST_GRAINS * plan->grain)
            return FM_FAIL(error, FM_TOO_LARGE,
                           "the pattern is too fine for coordinates this large: raise SPACING or SCALE");
        fm_tile_range range =
            fm_plan_is_whole(plan) ? (fm_tile_range){{0, 0}, {0, 0}} : fm_tiles_over(box, plan->tile);
        FM_TRY(FM_PUSH(layout->numbering, error, (fm_numbering){range, tiles}));
        int64_t columns = range.last.column - range.first.column + 1,
                rows = range.last.row - range.first.row + 1;
        if (((double)tiles + (double)columns * (double)rows) * plan->capacity > MOST_NUMBERS)
            return FM_FAIL(error, FM_TOO_LARGE,
                           "a polygon is too large to number its marks: raise SPACING or SCALE");
        tiles += (uint64_t)(columns * rows);
    }
    return FM_OK;
}

fm_status fm_layout_build(fm_layout *layout, fm_workspace *workspace, fm_plane *plane, fm_geometry polygons,
                          fm_error *error)
{
    plane->ground = workspace->map.operation ? workspace->map.to : workspace->ground;
    plane->rotation = fm_direction(layout->plan.angle);
    plane->shift = layout->plan.shift;
    plane->tolerance = EDGE_TOLERANCE * layout->plan.grain;
    fm_shape_reset(&layout->projected, FM_POLYGONS);
    FM_TRY(fm_shape_append(&layout->projected, polygons, error));
    fm_error cause;
    /* Bedding runs across bands of latitude, so it needs the polygon in one piece. */
    fm_status status = fm_plane_lay_out(plane, workspace->proj, &layout->projected,
                                        layout->plan.follows ? 0 : layout->plan.row, &cause);
    if (status == FM_BAD_INPUT)
        fm_warn_of_skipping(workspace, &cause);
    if (status != FM_OK)
        return status == FM_BAD_INPUT ? FM_OK : FM_FAIL(error, status, "%s", cause.message);
    layout->projected_box = fm_geometry_box(fm_shape_view(&layout->projected));
    if (plane->bands.count == 1) {
        plane->band = plane->bands.items[0];
        FM_TRY(fm_boundary_build(&layout->boundary, plane, fm_shape_view(&layout->projected), error));
        fm_shape_free(&layout->projected);
    }
    if (layout->plan.follows)
        FM_TRY(fm_layout_follow(layout, workspace, plane, error));
    FM_TRY(number_tiles(layout, plane, error));
    return fm_plane_copy_layout(&layout->plane, plane, NULL, error);
}
