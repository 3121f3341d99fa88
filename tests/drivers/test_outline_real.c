/* Outlines and FMC on real coverages and coasts. */
#include "support/coasts.h"
#include "support/harness.h"

static const char *const coverages[][3] = {
    {"poly/hamersley_geology.geojson", NULL},
    {"poly/hamersley_geology.geojson", "DETAIL=150m", "DIMENSION=1.7"},
    {"poly/ne_50m_countries.gpkg", "DETAIL=8km", "DIMENSION=1.3"},
};

START_TEST(a_real_coverage_stays_one)
{
    const char *path = real_file(coverages[_i][0]);
    OGRGeometryH source = read_geometries(path, NULL);
    OGRGeometryH drawn = read_geometries(text("FRACTMAP:outline:%s", path),
                                         (const char *[]){coverages[_i][1], coverages[_i][2], NULL});
    coverage before = coverage_of(source), after = coverage_of(drawn);
    ck_assert_int_eq(after.invalid, 0);
    ck_assert_double_lt(after.overlaps, 1e-12);
    ck_assert_double_le(after.holes, 1.02 * before.holes + 1e-12); /* the countries enclose the Caspian Sea */
    fm_shape coarse = {0}, fine = {0};
    add_to_shape(&coarse, source);
    add_to_shape(&fine, drawn);
    ck_assert(fine.paths.count == coarse.paths.count && fine.points.count > 2 * coarse.points.count);
    ck_assert(refines(&fine, &coarse));
    fm_shape_free(&coarse);
    fm_shape_free(&fine);
    OGR_G_DestroyGeometry(source);
    OGR_G_DestroyGeometry(drawn);
}
END_TEST

START_TEST(a_real_coast_takes_a_sixtieth_and_stays_close)
{
    const char *path = real_file(_i ? "coast/norway_gshhg_h.gpkg" : "coast/britain_ne10m.gpkg");
    fm_shape original = read_shape(path, NULL);
    assert_runs("ogr2ogr coast.fmc '%s' && test $(wc -c < coast.fmc) -le %zu", path,
                16 * original.points.count / 60);
    fm_point centre = fm_box_centre(fm_geometry_box(fm_shape_view(&original)));
    project(&original, centre);
    double link = read_link("coast.fmc");
    const char *const details[] = {"DETAIL=0", "DETAIL=auto", "DETAIL=500m"};
    for (size_t i = 0; i < FM_COUNT_OF(details); i++) {
        OGRGeometryH all = read_geometries("coast.fmc", (const char *[]){details[i], NULL});
        ck_assert(OGR_G_IsValid(OGR_G_GetGeometryRef(all, 0)) &&
                  OGR_G_IsSimple(OGR_G_GetGeometryRef(all, 0)));
        fm_shape read = {0};
        add_to_shape(&read, all);
        project(&read, centre);
        ck_assert_double_le(distances_between(&original, &read, link / 20).most, 1.5 * link);
        if (i)
            ck_assert_double_eq_tol(divider_dimension(&read, link / 4),
                                    divider_dimension(&original, link / 4), 0.05);
        fm_shape_free(&read);
        OGR_G_DestroyGeometry(all);
    }
    fm_shape_free(&original);
}
END_TEST

START_TEST(every_country_keeps_its_rings_and_stays_valid)
{
    const char *path = real_file("poly/ne_50m_countries.gpkg");
    assert_runs("ogr2ogr world.fmc '%s'", path);
    OGRGeometryH all = read_geometries("world.fmc", NULL);
    for (int i = 0; i < OGR_G_GetGeometryCount(all); i++)
        expect(OGR_G_IsValid(OGR_G_GetGeometryRef(all, i)), "country %d", i);
    fm_shape original = read_shape(path, NULL), read = {0};
    add_to_shape(&read, all);
    ck_assert_uint_eq(read.paths.count, original.paths.count);
    ck_assert(fm_box_covers(fm_box_of(-180, -90, 180, 90), fm_geometry_box(fm_shape_view(&read))));
    fm_shape_free(&original);
    fm_shape_free(&read);
    OGR_G_DestroyGeometry(all);
}
END_TEST

void add_tests(TCase *tests)
{
    require_real_data();
    tcase_add_loop_test(tests, a_real_coverage_stays_one, 0, FM_COUNT_OF(coverages));
    tcase_add_loop_test(tests, a_real_coast_takes_a_sixtieth_and_stays_close, 0, 2);
    tcase_add_test(tests, every_country_keeps_its_rings_and_stays_valid);
}
