/* Finding a symbol by its name, and bringing it to unit size. */
#include "geometry/wkb.h"
#include "options/options.h"
#include "symbols/symbol.h"

#include <string.h>

extern const char fm_symbols_text[];

/* A line that must be a polygon is this wide, as a part of the symbol's size. */
static const double STROKE = 0.04;

enum { FILLED_CIRCLE_MARKER = 3, MAX_SYMBOL_VERTICES = 10000 };

/* The index-th row of the library, after its name. */
static bool library_row(size_t index, fm_span *name, fm_span *row)
{
    fm_span rest = fm_span_of(fm_symbols_text);
    for (size_t i = 0; i < index + 2; i++)
        if (!fm_span_split(&rest, '\n', row))
            return false;
    return fm_span_split(row, ',', name) && name->length;
}

char *fm_symbol_name_at(size_t index)
{
    fm_span name, row;
    return library_row(index, &name, &row) ? fm_span_copy(name) : NULL;
}

/* Reads the library's own MULTIPOLYGON or MULTILINESTRING text, in which a shell follows two opening
 * brackets. */
static fm_status read_rings(fm_span text, fm_shape *shape, fm_error *error)
{
    int opened = 0;
    while (text.length) {
        fm_point point;
        if (fm_span_take_number(&text, &point.x)) {
            text = fm_span_trim(text);
            if (fm_span_take_number(&text, &point.y))
                FM_TRY(fm_shape_add(shape, point, error));
            continue;
        }
        if (*text.start == ')')
            FM_TRY(fm_shape_end_path(shape, opened == 1 && shape->kind == FM_POLYGONS, error));
        opened = *text.start == ')' ? 0 : opened + (*text.start == '(');
        text = (fm_span){text.start + 1, text.length - 1};
    }
    return FM_OK;
}

static fm_status read_built_in(fm_symbol *symbol, fm_span row, fm_error *error)
{
    fm_span filled, marker;
    double number = 0;
    fm_span_split(&row, ',', &filled);
    fm_span_split(&row, ',', &marker);
    fm_span_take_number(&marker, &number);
    symbol->info.filled = fm_span_is(filled, "yes");
    symbol->info.marker = (int)number;
    /* Lines go to the hull for now, as the user's do. */
    bool lines = row.length > 6 && fm_span_is((fm_span){row.start, 7}, "\"MULTIL");
    return read_rings(row, lines ? &symbol->hull : &symbol->shape, error);
}

/* Replaces lines by polygons `width` wide, and adds them to `polygons`. */
static fm_status widen(fm_geos *geos, const fm_shape *lines, double width, fm_shape *polygons,
                       fm_error *error)
{
    GEOSGeometry *geometry;
    FM_TRY(fm_geos_from(geos, fm_shape_view(lines), &geometry, error));
    fm_status status =
        fm_geos_take(geos, GEOSBuffer_r(geos->handle, geometry, width / 2, 2), polygons, error);
    GEOSGeom_destroy_r(geos->handle, geometry);
    return status;
}

static fm_status make_solid(fm_geos *geos, fm_shape *polygons, const fm_shape *lines, fm_error *error)
{
    fm_box box =
        fm_box_union(fm_geometry_box(fm_shape_view(polygons)), fm_geometry_box(fm_shape_view(lines)));
    if (lines->paths.count)
        FM_TRY(widen(geos, lines, STROKE * hypot(box.x1 - box.x0, box.y1 - box.y0), polygons, error));
    bool repaired;
    return fm_geos_repair(geos, polygons, &repaired, error);
}

/* Gathers the user's shapes of this name. Lines go to the symbol's hull for now. */
static fm_status read_users(fm_symbol *symbol, const fm_options *options, fm_hint *hint, fm_error *error)
{
    const fm_user_symbol *users = options->symbols.items;
    for (size_t i = 0; i < options->symbols.count; i++) {
        if (!i || strcmp(users[i].name, users[i - 1].name) != 0)
            fm_hint_add(hint, fm_span_of(users[i].name));
        if (!fm_span_is(hint->given, users[i].name))
            continue;
        if (!symbol->name && !(symbol->name = fm_span_copy(fm_span_of(users[i].name))))
            return FM_FAIL_MEMORY(error);
        FM_TRY(fm_shape_read_wkb(&symbol->shape, users[i].wkb, users[i].size, error));
        FM_TRY(fm_shape_read_wkb(&symbol->hull, users[i].wkb, users[i].size, error));
    }
    size_t vertices = symbol->shape.points.count + symbol->hull.points.count;
    if (symbol->name && (!vertices || vertices > MAX_SYMBOL_VERTICES))
        return FM_FAIL(error, FM_BAD_OPTION,
                       "SYMBOL_FILE: '%.100s' must be lines or polygons of at most %d vertices", symbol->name,
                       MAX_SYMBOL_VERTICES);
    return FM_OK;
}

static fm_status find_symbol(fm_symbol *symbol, const fm_options *options, fm_span wanted, fm_error *error)
{
    *symbol = (fm_symbol){.shape.kind = FM_POLYGONS,
                          .hull.kind = FM_LINES,
                          .info = {.filled = true, .marker = FILLED_CIRCLE_MARKER}};
    fm_hint hint = {.given = wanted};
    FM_TRY(read_users(symbol, options, &hint, error));
    if (symbol->name)
        return FM_OK;
    fm_span name, row;
    for (size_t i = 0; library_row(i, &name, &row); i++) {
        if (fm_span_equal(name, wanted)) {
            symbol->name = fm_span_copy(name);
            return symbol->name ? read_built_in(symbol, row, error) : FM_FAIL_MEMORY(error);
        }
        fm_hint_add(&hint, name);
    }
    bool digits = *wanted.start >= '0' && *wanted.start <= '9';
    return FM_FAIL(error, FM_BAD_OPTION, "SYMBOLS: unknown symbol '%.*s': %s", FM_SPAN_ARGS(wanted),
                   digits ? "write shares with a decimal point, not a decimal comma" : fm_hint_text(&hint));
}

static fm_status find_circle_and_hull(fm_geos *geos, fm_symbol *symbol, fm_point *centre, double *radius,
                                      fm_error *error)
{
    GEOSGeometry *geometry, *middle = NULL;
    FM_TRY(fm_geos_from(geos, fm_shape_view(&symbol->shape), &geometry, error));
    GEOSGeometry *circle = GEOSMinimumBoundingCircle_r(geos->handle, geometry, radius, &middle);
    bool found = circle && middle && GEOSGeomGetX_r(geos->handle, middle, &centre->x) == 1 &&
                 GEOSGeomGetY_r(geos->handle, middle, &centre->y) == 1 && *radius > 0;
    fm_shape_reset(&symbol->hull, FM_POLYGONS);
    fm_status status =
        found ? fm_geos_take(geos, GEOSConvexHull_r(geos->handle, geometry), &symbol->hull, error)
              : FM_FAIL(error, FM_BAD_OPTION, "SYMBOL_FILE: '%.100s' has no size", symbol->name);
    GEOSGeom_destroy_r(geos->handle, circle);
    GEOSGeom_destroy_r(geos->handle, middle);
    GEOSGeom_destroy_r(geos->handle, geometry);
    return status;
}

static fm_status normalize(fm_geos *geos, fm_symbol *symbol, fm_error *error)
{
    fm_point centre;
    double radius;
    FM_TRY(find_circle_and_hull(geos, symbol, &centre, &radius, error));
    fm_shape_orient(&symbol->hull);
    bool straight = !symbol->hull.paths.count;
    if (straight)
        FM_TRY(fm_shape_append(&symbol->hull, fm_shape_view(&symbol->shape), error));
    fm_shape *both[] = {&symbol->shape, &symbol->hull};
    for (int k = 0; k < 2; k++)
        for (size_t i = 0; i < both[k]->points.count; i++)
            both[k]->points.items[i] =
                fm_step(fm_xy(0, 0), fm_sub(both[k]->points.items[i], centre), 0.5 / radius);
    symbol->area = fm_geometry_area(fm_shape_view(&symbol->shape));
    symbol->inner = straight ? 0 : 0.5;
    const fm_point *hull = symbol->hull.points.items;
    for (size_t i = 1; i < symbol->hull.points.count; i++)
        symbol->inner = fm_min(
            symbol->inner, fm_distance(fm_segment_nearest(hull[i - 1], hull[i], fm_xy(0, 0)), fm_xy(0, 0)));
    return FM_OK;
}

static fm_status finish_symbol(fm_geos *geos, fm_symbol *symbol, bool solid, fm_error *error)
{
    if (!symbol->shape.paths.count && !symbol->hull.paths.count) {
        symbol->area = FM_PI / 4;
        symbol->inner = 0.5;
        return FM_OK;
    }
    symbol->widened = solid && !symbol->shape.paths.count;
    if (symbol->widened || symbol->shape.paths.count) {
        FM_TRY(make_solid(geos, &symbol->shape, &symbol->hull, error));
    } else {
        fm_shape_reset(&symbol->shape, FM_LINES);
        FM_TRY(fm_shape_append(&symbol->shape, fm_shape_view(&symbol->hull), error));
    }
    return normalize(geos, symbol, error);
}

static void destroy_symbol(fm_symbol *symbol)
{
    free(symbol->name);
    fm_shape_free(&symbol->shape);
    fm_shape_free(&symbol->hull);
    free(symbol);
}

static fm_status load_symbol(fm_symbol_library *library, fm_span name, bool solid, fm_symbol *symbol,
                             fm_error *error)
{
    FM_TRY(find_symbol(symbol, library->options, name, error));
    FM_TRY(finish_symbol(library->geos, symbol, solid, error));
    symbol->info.name = symbol->name;
    symbol->info.outline = fm_shape_view(&symbol->shape);
    return FM_PUSH(library->loaded, error, symbol);
}

fm_status fm_symbol_find(fm_symbol_library *library, fm_span name, bool solid, const fm_symbol **symbol,
                         fm_error *error)
{
    for (size_t i = 0; i < library->loaded.count; i++) {
        *symbol = library->loaded.items[i];
        if (fm_span_is(name, (*symbol)->name) &&
            (solid ? (*symbol)->shape.kind == FM_POLYGONS : !(*symbol)->widened))
            return FM_OK;
    }
    fm_symbol *loaded = calloc(1, sizeof *loaded);
    if (!loaded)
        return FM_FAIL_MEMORY(error);
    fm_status status = load_symbol(library, name, solid, loaded, error);
    if (status != FM_OK)
        destroy_symbol(loaded);
    *symbol = status == FM_OK ? loaded : NULL;
    return status;
}

void fm_symbol_library_free(fm_symbol_library *library)
{
    while (library->loaded.count)
        destroy_symbol(library->loaded.items[--library->loaded.count]);
    free(library->loaded.items);
}
