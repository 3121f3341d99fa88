/* Designs, prepared features and cursors, through the public headers alone. All of those can be used
 * together. */
#include "fractmap_fmc.h"
#include "fractmap_marks.h"
#include "fractmap_terrain.h"
#include "support/layers.h"

#include <pthread.h>

enum { THREADS = 4 };

typedef struct {
    unsigned char bytes[1 << 16];
    fm_source_feature feature;
    fm_field_value value;
} polygon;

static void set_polygon(polygon *into, const char *wkt, const char *value)
{
    OGRGeometryH geometry = geometry_of(wkt);
    OGR_G_ExportToIsoWkb(geometry, wkbNDR, into->bytes);
    into->value = (fm_field_value){value, NAN};
    into->feature = (fm_source_feature){sizeof into->feature, into->bytes, (size_t)OGR_G_WkbSize(geometry),
                                        &into->value,         true,        7};
}

static const char OWN_PRESETS[] =
    "[fill carr]\npart = trees\npreset = forest\npart = water\npattern = marsh\n"
    "[fill stony]\npart = dots\npattern = points\nCOUNT = 300\npart = stones\npattern = scree\nSIZE = 1.5mm\n"
    "part = beds\npattern = courses\nSPACING = 5mm\n[values]\ncarr = wet\nstony = dry\n";

static fm_status make_design(const char *crs, fm_design **design)
{
    fm_options *options;
    fm_status status = fm_options_create("fill", &options, NULL);
    if (status == FM_OK)
        status = fm_options_add_presets(options, OWN_PRESETS, NULL);
    if (status == FM_OK)
        status = fm_options_set_all(
            options, (const char *[]){"SCALE=10000", "PRESET=@kind", "LINE_WIDTH=0.1mm", "JITTER=0.8", NULL},
            NULL);
    if (status == FM_OK)
        status = fm_design_create(options, crs, design, NULL);
    fm_options_destroy(options);
    return status;
}

/* One read, and a summary of its marks that does not depend on their order. */
typedef struct {
    const fm_design *design;
    const fm_prepared *prepared;
    fm_box window, strip; /* only the marks that start in `strip` count */
    fm_status status;
    uint64_t count, digest;
} reading;

static void *read_marks(void *argument)
{
    reading *r = argument;
    fm_cursor *cursor;
    r->status = fm_cursor_create(r->design, NULL, &cursor, NULL);
    if (r->status == FM_OK)
        r->status = fm_cursor_begin(cursor, r->prepared, &r->window, NULL);
    for (const fm_styled_mark *styled;
         r->status == FM_OK && (r->status = fm_cursor_next(cursor, &styled, NULL)) == FM_OK && styled;) {
        const fm_point *first = styled->mark.geometry.points;
        uint64_t bits[2];
        memcpy(bits, first, sizeof bits);
        if (first->x >= r->strip.x0 && first->x < r->strip.x1)
            r->count++, r->digest += (styled->mark.id + styled->color) * (bits[0] ^ bits[1] << 1);
    }
    fm_cursor_destroy(cursor);
    return NULL;
}

START_TEST(threads_share_a_prepared_feature)
{
    static polygon source;
    const bool geographic = _i % 2;
    double x = geographic ? 20 : 0, radius = geographic ? 0.02 : 1500;
    set_polygon(&source, random_polygon(3, x, 2 * x, radius), _i < 2 ? "wet" : "dry");
    fm_design *design;
    fm_cursor *cursor;
    fm_prepared *prepared;
    ck_assert_int_eq(make_design(geographic ? "+proj=longlat +ellps=WGS84" : NULL, &design), FM_OK);
    assert_ok(fm_cursor_create(design, NULL, &cursor, &error));
    assert_ok(fm_cursor_prepare(cursor, &source.feature, &prepared, &error));
    fm_cursor_destroy(cursor);

    reading whole = {design, prepared, fm_box_everything(), fm_box_everything(), FM_OK, 0, 0},
            strips[THREADS];
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        fm_box strip = fm_box_of(x + radius * (i - 2) * 0.6, -1e4, x + radius * (i - 1) * 0.6, 1e4);
        strips[i] = (reading){design, prepared, strip, strip, FM_OK, 0, 0};
        ck_assert_int_eq(pthread_create(&threads[i], NULL, read_marks, &strips[i]), 0);
    }
    read_marks(&whole);
    ck_assert_int_eq(whole.status, FM_OK);
    ck_assert_int_gt(whole.count, 2000);
    for (int i = 0; i < THREADS; i++) {
        pthread_join(threads[i], NULL);
        ck_assert_int_eq(strips[i].status, FM_OK);
        whole.count -= strips[i].count;
        whole.digest -= strips[i].digest;
    }
    ck_assert_uint_eq(whole.count, 0);
    ck_assert_uint_eq(whole.digest, 0);
    fm_prepared_destroy(prepared);
    fm_design_destroy(design);
}
END_TEST

START_TEST(a_prepared_feature_knows_its_source_and_its_design)
{
    static polygon source, other;
    set_polygon(&source, rectangle(0, 0, 200, 200), "wet");
    fm_design *designs[2];
    fm_cursor *cursors[2];
    fm_prepared *prepared;
    for (int i = 0; i < 2; i++) {
        ck_assert_int_eq(make_design(NULL, &designs[i]), FM_OK);
        assert_ok(fm_cursor_create(designs[i], NULL, &cursors[i], &error));
    }
    assert_ok(fm_cursor_prepare(cursors[0], &source.feature, &prepared, &error));
    ck_assert(fm_prepared_matches(prepared, &source.feature));
    set_polygon(&other, rectangle(0, 0, 200, 200), "fen");
    ck_assert(!fm_prepared_matches(prepared, &other.feature));
    set_polygon(&other, rectangle(0, 0, 200, 201), "wet");
    ck_assert(!fm_prepared_matches(prepared, &other.feature));
    ck_assert_int_eq(fm_cursor_begin(cursors[1], prepared, NULL, NULL), FM_BAD_INPUT);

    /* A host that was built with shorter structs has nothing read or written beyond them. */
    fm_estimate estimate = {.size = offsetof(fm_estimate, symbols), .symbols = -1};
    source.feature.size = offsetof(fm_source_feature, has_id);
    assert_ok(fm_cursor_estimate(cursors[0], &source.feature, NULL, &estimate, &error));
    ck_assert(estimate.marks > 10 && estimate.symbols == -1);
    ck_assert(!fm_prepared_matches(prepared, &source.feature));
    fm_prepared_destroy(prepared);
    for (int i = 0; i < 2; i++) {
        fm_cursor_destroy(cursors[i]);
        fm_design_destroy(designs[i]);
    }
}
END_TEST

static fm_status draw_once(void *source)
{
    fm_design *design = NULL;
    fm_cursor *cursor = NULL;
    fm_prepared *prepared = NULL;
    fm_status status = make_design(NULL, &design);
    if (status == FM_OK)
        status = fm_cursor_create(design, NULL, &cursor, NULL);
    if (status == FM_OK)
        status = fm_cursor_prepare(cursor, &((polygon *)source)->feature, &prepared, NULL);
    reading all = {design, prepared, fm_box_everything(), fm_box_everything(), status, 0, 0};
    if (status == FM_OK)
        read_marks(&all);
    fm_prepared_destroy(prepared);
    fm_cursor_destroy(cursor);
    fm_design_destroy(design);
    return all.status == FM_OK && !all.count ? FM_BAD_INPUT : all.status;
}

START_TEST(any_allocation_may_fail)
{
    static polygon source;
    set_polygon(&source, rectangle(0, 0, 80, 60), "wet");
    fail_each_allocation(draw_once, &source);
}
END_TEST

/* Gullies that run south, or a density that waves between 0 and 1. */
static fm_status read_raster(void *user, const char *source, const fm_point *points, size_t count,
                             double *values, fm_error *error)
{
    (void)user, (void)error;
    for (size_t i = 0; i < count; i++)
        values[i] =
            *source == 'h' ? points[i].y / 2 + 4 * cos(points[i].x / 9) : 0.5 + cos(points[i].x / 9) / 2;
    return FM_OK;
}

static const char *const ON_RASTERS[][5] = {{"scree", "SCALE=10000", "DEM=heights"},
                                            {"points", "SCALE=2000", "DENSITY_MAP=tones", "SIZE_MAP=tones"},
                                            {"points", "SCALE=10000", "DENSITY_MAP=tones", "GROUPS=people"}};

static polygon on_raster;

static fm_status draw_on_raster(void *settings)
{
    const char *const *list = settings;
    const fm_cursor_host host = {.size = sizeof host, .raster = read_raster};
    fm_options *options = NULL;
    fm_design *design = NULL;
    fm_cursor *cursor = NULL;
    fm_prepared *prepared = NULL;
    fm_status status = fm_options_create(*list, &options, NULL);
    status = status ? status : fm_options_set_all(options, list + 1, NULL);
    status = status ? status : fm_design_create(options, NULL, &design, NULL);
    status = status ? status : fm_cursor_create(design, &host, &cursor, NULL);
    status = status ? status : fm_cursor_prepare(cursor, &on_raster.feature, &prepared, NULL);
    status = status ? status : fm_cursor_begin(cursor, prepared, NULL, NULL);
    int count = 0;
    for (const fm_styled_mark *mark; !status && !(status = fm_cursor_next(cursor, &mark, NULL)) && mark;)
        count++;
    fm_prepared_destroy(prepared);
    fm_cursor_destroy(cursor);
    fm_design_destroy(design);
    fm_options_destroy(options);
    return status == FM_OK && count < 20 ? FM_BAD_INPUT : status;
}

START_TEST(any_allocation_may_fail_with_a_raster)
{
    set_polygon(&on_raster, rectangle(0, 0, 70, 60), "40");
    fail_each_allocation(draw_on_raster, (void *)ON_RASTERS[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_share_a_prepared_feature, 0, 4);
    tcase_add_test(tests, a_prepared_feature_knows_its_source_and_its_design);
    tcase_add_test(tests, any_allocation_may_fail);
    tcase_add_loop_test(tests, any_allocation_may_fail_with_a_raster, 0, 3);
}
