#include "geometry/geos.h"
#include "options/options.h"
#include "support/coasts.h"
#include "support/harness.h"

#define SETTINGS(...) ((const char *[]){__VA_ARGS__, NULL})

static const fm_ground metres = {.unit = 1};
static const char *const square = "GEOMETRYCOLLECTION(POLYGON((0 0,1000 0,1000 1000,0 1000,0 0)))";

/* A layer is a collection with a member for each feature. */
typedef struct {
    OGRGeometryH layer;
    const char *crs, *const *settings;
    fm_shape drawn; /* all features, one after another */
    int warnings;
} job;

static fm_status deliver(void *user, fm_box *box, fm_surroundings *into, fm_error *error)
{
    size_t size;
    void *wkb = wkb_of(((job *)user)->layer, &size);
    fm_status status = fm_surroundings_add(into, wkb, size, error);
    CPLFree(wkb);
    *box = fm_box_everything();
    return status;
}

static void count_warning(void *user, const char *message)
{
    ((job *)user)->warnings += *message != 0;
}

static fm_status draw_feature(fm_pattern *pattern, OGRGeometryH geometry, fm_shape *drawn, fm_error *error)
{
    fm_feature feature = {0};
    void *wkb = wkb_of(geometry, &feature.wkb_size);
    feature.wkb = wkb;
    fm_status status = fm_pattern_begin(pattern, &feature, NULL, error);
    CPLFree(wkb);
    const fm_mark *mark;
    FM_TRY(status);
    FM_TRY(fm_pattern_next(pattern, &mark, error));
    if (!mark)
        return FM_OK;
    drawn->kind = mark->geometry.kind;
    return fm_shape_append(drawn, mark->geometry, error);
}

static fm_status draw(job *work, fm_error *error)
{
    fm_options *options;
    fm_pattern *pattern = NULL;
    FM_TRY(fm_options_create("outline", &options, error));
    fm_status status = fm_options_set_all(options, work->settings, error);
    if (status == FM_OK)
        status = fm_pattern_create(options, work->crs, &(fm_host){work, count_warning, NULL, deliver},
                                   &pattern, error);
    for (int i = 0; status == FM_OK && i < OGR_G_GetGeometryCount(work->layer); i++)
        status = draw_feature(pattern, OGR_G_GetGeometryRef(work->layer, i), &work->drawn, error);
    fm_pattern_destroy(pattern);
    fm_options_destroy(options);
    return status;
}

static fm_shape roughen_in(const char *crs, const char *wkt, const char *const *settings)
{
    job work = {from_wkt(wkt), crs, settings, {0}, 0};
    assert_ok(draw(&work, &error));
    OGR_G_DestroyGeometry(work.layer);
    return work.drawn;
}

static fm_shape roughen(const char *wkt, const char *const *settings)
{
    return roughen_in(NULL, wkt, settings);
}

/* Each polygon, or each line, of the shape as a member of a collection. */
static OGRGeometryH members_of(const fm_shape *shape)
{
    fm_geos geos;
    GEOSGeometry *geometry;
    assert_ok(fm_geos_open(&geos, &error));
    assert_ok(fm_geos_from(&geos, fm_shape_view(shape), &geometry, &error));
    size_t size;
    unsigned char *wkb = GEOSGeomToWKB_buf_r(geos.handle, geometry, &size);
    OGRGeometryH members;
    ck_assert(OGR_G_CreateFromWkb(wkb, NULL, &members, (int)size) == OGRERR_NONE);
    GEOSFree_r(geos.handle, wkb);
    GEOSGeom_destroy_r(geos.handle, geometry);
    fm_geos_close(&geos);
    return members;
}

START_TEST(finer_detail_refines_coarser)
{
    const char *dimension = text("DIMENSION=%d.%d", 1 + _i / 3, _i % 3 * 4);
    fm_shape coarse = roughen(square, SETTINGS(dimension, "DETAIL=2km"));
    ck_assert_uint_eq(coarse.points.count, 5);
    for (int detail = 700; detail > 5; detail = detail * 2 / 5) {
        fm_shape fine = roughen(square, SETTINGS(dimension, text("DETAIL=%dm", detail)));
        ck_assert(refines(&fine, &coarse));
        ck_assert_double_le(longest_segment(&fine, metres), detail);
        fm_shape_free(&coarse);
        coarse = fine;
    }
    fm_shape_free(&coarse);
}
END_TEST

START_TEST(measured_dimension_follows_the_option)
{
    double mean = 0;
    for (int seed = 0; seed < 4; seed++) {
        fm_shape line =
            roughen("MULTILINESTRING((0 0,1000 130))",
                    SETTINGS(text("DIMENSION=%de-1", 10 + _i), "DETAIL=3m", text("SEED=%d", seed)));
        mean += divider_dimension(&line, 8) / 4;
        fm_shape_free(&line);
    }
    ck_assert_double_eq_tol(mean, 1 + _i / 10.0, _i < 8 ? 0.04 : 0.07);
}
END_TEST

START_TEST(roughness_scales_the_stray_and_keeps_the_dimension)
{
    double heights[3];
    for (int i = 0; i < 3; i++) {
        fm_shape line = roughen("MULTILINESTRING((0 0,1000 0))", SETTINGS(text("ROUGHNESS=%de-2", 25 * i * i),
                                                                          "DIMENSION=1.3", "DETAIL=0.2m"));
        fm_box box = fm_geometry_box(fm_shape_view(&line));
        heights[i] = box.y1 - box.y0;
        ck_assert_double_eq_tol(divider_dimension(&line, 0.5), i ? 1.3 : 1, 0.05);
        fm_shape_free(&line);
    }
    ck_assert(heights[0] == 0 && heights[1] < 0.7 * heights[2]);
}
END_TEST

START_TEST(the_seed_chooses_the_curve_and_the_direction_does_not)
{
    fm_shape there = roughen("MULTILINESTRING((0 0,700 90,750 400))", SETTINGS("DETAIL=10m"));
    fm_shape back = roughen("MULTILINESTRING((750 400,700 90,-0 0))", SETTINGS("DETAIL=10m"));
    fm_shape other = roughen("MULTILINESTRING((0 0,700 90,750 400))", SETTINGS("DETAIL=10m", "SEED=2"));
    ck_assert_uint_eq(there.points.count, back.points.count);
    for (size_t i = 0; i < there.points.count; i++)
        expect(fm_same(there.points.items[i], back.points.items[back.points.count - 1 - i]), "vertex %zu", i);
    ck_assert(!same_points(&there, &other));
    fm_shape_free(&there);
    fm_shape_free(&back);
    fm_shape_free(&other);
}
END_TEST

static const char *const coverages[] = {
    /* Rings that run opposite ways. */
    "POLYGON((0 0,500 0,500 900,0 900,0 0)),POLYGON((500 0,500 900,900 900,900 0,500 0))",
    /* Corners on a neighbour's slanting edge, and a frame that makes any gap a hole. */
    "POLYGON((0 0,300 0,400 900,0 900,0 0)),POLYGON((300 0,900 0,900 300,333.3333333333333 300,300 0)),"
    "POLYGON((333.3333333333333 300,900 300,900 900,400 900,333.3333333333333 300)),"
    "POLYGON((-50 -50,950 -50,950 950,-50 950,-50 -50),(0 0,900 0,900 900,0 900,0 0))",
    /* Shared vertices that differ in the last digit. */
    "POLYGON((5000 0,5500 0,5500 900,5000 900,5000 0)),"
    "POLYGON((5500.000000000001 0,5900 0,5900 900,5499.999999999999 900,5500.000000000001 0))",
    /* A filled hole that touches the shell, and a thin strip. */
    "POLYGON((0 0,900 0,900 900,0 900,0 0),(450 0,600 300,300 300,450 0)),POLYGON((450 0,600 300,300 300,450 "
    "0)),"
    "POLYGON((0 900,900 900,900 902,0 902,0 900))",
};

START_TEST(a_coverage_stays_free_of_gaps_and_overlaps)
{
    for (int seed = 0; seed < 6; seed++) {
        fm_shape drawn =
            roughen(text("GEOMETRYCOLLECTION(%s)", coverages[_i]),
                    SETTINGS(text("DIMENSION=%de-1", 12 + seed), "DETAIL=25m", text("SEED=%d", seed)));
        OGRGeometryH members = members_of(&drawn);
        coverage result = coverage_of(members);
        ck_assert_msg(!result.invalid && result.overlaps < 1e-12 && result.holes < 1e-12,
                      "%d invalid, overlaps %g, holes %g", result.invalid, result.overlaps, result.holes);
        ck_assert_uint_gt(drawn.points.count, 500);
        OGR_G_DestroyGeometry(members);
        fm_shape_free(&drawn);
    }
}
END_TEST

START_TEST(rings_keep_clear_of_each_other)
{
    /* As one feature, or with each polygon a feature of its own. */
    OGRGeometryH land = OGR_G_ForceToMultiPolygon(make_archipelago(_i));
    job work = {
        _i % 2 ? alone(land) : land,
        NULL,
        SETTINGS(text("DIMENSION=%de-1", 11 + _i % 10), "DETAIL=2m", _i % 3 ? "ROUGHNESS=1" : "ROUGHNESS=6"),
        {0},
        0};
    fm_shape source = {0};
    add_to_shape(&source, land);
    assert_ok(draw(&work, &error));
    OGRGeometryH members = members_of(&work.drawn);
    ck_assert(OGR_G_IsValid(members));
    ck_assert(refines(&work.drawn, &source) && work.drawn.paths.count == source.paths.count);
    OGR_G_DestroyGeometry(members);
    OGR_G_DestroyGeometry(work.layer);
    fm_shape_free(&work.drawn);
    fm_shape_free(&source);
}
END_TEST

START_TEST(geographic_detail_is_true_distance_and_cuts_stay_straight)
{
    fm_ground globe;
    assert_ok(fm_ground_parse("EPSG:4326", &globe, &error));
    fm_shape cap = roughen_in("EPSG:4326", "MULTIPOLYGON(((170 60,180 60,180 90,170 90,179.9 70,170 60)))",
                              SETTINGS("DETAIL=10km", "DIMENSION=1.4"));
    ck_assert_double_eq_tol(longest_segment(&cap, globe), 10000, 50);
    fm_box box = fm_geometry_box(fm_shape_view(&cap));
    ck_assert(box.x1 == 180 && box.y1 == 90 && box.y0 < 60.001);
    size_t on_cut = 0;
    for (size_t i = 0; i < cap.points.count; i++)
        on_cut += cap.points.items[i].x == 180;
    ck_assert_uint_gt(on_cut, 30 * 111 / 10);
    fm_shape_free(&cap);
}
END_TEST

START_TEST(feet_and_map_crs_set_the_lengths)
{
    fm_shape feet = roughen_in("EPSG:2263", square, SETTINGS("DETAIL=3.048m"));
    ck_assert_double_eq_tol(longest_segment(&feet, metres), 10, 0.1);
    /* Mercator doubles lengths at 60 degrees. */
    fm_shape mapped = roughen_in("EPSG:4326", "MULTILINESTRING((10 60,10.2 60))",
                                 SETTINGS("DETAIL=100m", "MAP_CRS=EPSG:3857"));
    ck_assert_double_eq_tol(longest_segment(&mapped, (fm_ground){true, FM_RADIANS, 6378137, 0}), 50, 1);
    fm_shape_free(&feet);
    fm_shape_free(&mapped);
}
END_TEST

START_TEST(invalid_polygons_are_repaired_with_one_warning)
{
    job work = {from_wkt("MULTIPOLYGON(((0 0,90 90,90 0,0 90,0 0)),((200 0,290 90,290 0,200 90,200 0)))"),
                NULL,
                SETTINGS("DETAIL=3m"),
                {0},
                0};
    assert_ok(draw(&work, &error));
    OGRGeometryH members = members_of(&work.drawn);
    ck_assert(OGR_G_IsValid(members) && OGR_G_GetGeometryCount(members) == 4 && work.warnings == 1);
    OGR_G_DestroyGeometry(members);
    OGR_G_DestroyGeometry(work.layer);
    fm_shape_free(&work.drawn);
}
END_TEST

START_TEST(too_fine_a_detail_is_refused)
{
    job work = {from_wkt(square), NULL, SETTINGS("DETAIL=0.0001m", "DIMENSION=1.5"), {0}, 0};
    fm_error error;
    ck_assert(draw(&work, &error) == FM_TOO_LARGE);
    assert_contains(error.message, "DETAIL is too fine");
    OGR_G_DestroyGeometry(work.layer);
}
END_TEST

static fm_status draw_and_free(void *layer)
{
    job work = {layer, NULL, SETTINGS("DETAIL=100m"), {0}, 0};
    fm_status status = draw(&work, NULL);
    fm_shape_free(&work.drawn);
    return status;
}

START_TEST(any_allocation_may_fail)
{
    OGRGeometryH layer = from_wkt(text("GEOMETRYCOLLECTION(%s)", coverages[1]));
    fail_each_allocation(draw_and_free, layer);
    OGR_G_DestroyGeometry(layer);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, finer_detail_refines_coarser, 0, 4);
    tcase_add_loop_test(tests, measured_dimension_follows_the_option, 0, 11);
    tcase_add_test(tests, roughness_scales_the_stray_and_keeps_the_dimension);
    tcase_add_test(tests, the_seed_chooses_the_curve_and_the_direction_does_not);
    tcase_add_loop_test(tests, a_coverage_stays_free_of_gaps_and_overlaps, 0, FM_COUNT_OF(coverages));
    tcase_add_loop_test(tests, rings_keep_clear_of_each_other, 0, 20);
    tcase_add_test(tests, geographic_detail_is_true_distance_and_cuts_stay_straight);
    tcase_add_test(tests, feet_and_map_crs_set_the_lengths);
    tcase_add_test(tests, invalid_polygons_are_repaired_with_one_warning);
    tcase_add_test(tests, too_fine_a_detail_is_refused);
    tcase_add_test(tests, any_allocation_may_fail);
}
