/* The fills on real maps. */
#include "base/array.h"
#include "support/layers.h"

static const struct {
    const char *pattern, *file, *options;
} jobs[] = {
    {"marsh", "DC_Wetlands.shp", "SCALE=25000"},
    {"crossbed", "hamersley_geology.geojson", ""},
    {"points", "alaska_swamp.shp", "GEOMETRY=shapes SYMBOLS=conifer:3,tree:2"},
    {"pack", "alaska_swamp.shp", "GEOMETRY=shapes"},
    {"marsh", "ne_50m_countries.gpkg", "SCALE=100000000"},
    {"points", "ne_50m_countries.gpkg", ""},
    {"points", "ne_50m_countries.gpkg", "COUNT=40 SIZE=20m"},
};

static OGRLayerH open_real(const char *file)
{
    return GDALDatasetGetLayer(try_open(real_file(text("poly/%s", file)), ""), 0);
}

START_TEST(marks_lie_in_their_polygon)
{
    features all =
        read_pattern(jobs[_i].pattern, real_file(text("poly/%s", jobs[_i].file)), jobs[_i].options);
    features polygons = read_layer(open_real(jobs[_i].file));
    ck_assert_int_gt(all.count, 1000);
    ck_assert_ptr_null(strstr(warnings(), "left empty"));
    int mark = 0;
    for (int i = 0; i < polygons.count; i++) {
        OGRGeometryH valid = kept_geometry(OGR_G_MakeValid(shape_of(polygons.at[i])));
        OGRPreparedGeometryH polygon = OGRCreatePreparedGeometry(kept_geometry(OGR_G_Buffer(valid, 1e-5, 1)));
        for (; mark < all.count && number_of(all.at[mark], "src_fid") == (double)OGR_F_GetFID(polygons.at[i]);
             mark++)
            expect(OGRPreparedGeometryContains(polygon, shape_of(all.at[mark])), "mark %d leaves polygon %d",
                   mark, i);
        OGRDestroyPreparedGeometry(polygon);
    }
    ck_assert_int_eq(mark, all.count);
}
END_TEST

START_TEST(laminae_cover_every_geological_unit)
{
    features all = read_pattern("crossbed", real_file("poly/hamersley_geology.geojson"),
                                text("GEOMETRY=polygons METHOD=%s", _i ? "troughs" : "whole"));
    features units = read_layer(open_real("hamersley_geology.geojson"));
    for (int i = 0, mark = 0; i < units.count; i++) {
        double area = 0;
        for (; mark < all.count && number_of(all.at[mark], "src_fid") == (double)OGR_F_GetFID(units.at[i]);
             mark++) {
            expect(OGR_G_IsValid(shape_of(all.at[mark])), "lamina %d is invalid", mark);
            area += OGR_G_Area(shape_of(all.at[mark]));
        }
        ck_assert_double_eq_tol(area / OGR_G_Area(shape_of(units.at[i])), 1, 1e-6);
    }
}
END_TEST

START_TEST(wetlands_keep_clear_of_roads_and_streams)
{
    const char *files[] = {real_file("lines/dc_roads.gpkg"), real_file("lines/dc_streams.gpkg")};
    OGRLayerH layer = open_pattern("marsh", real_file("poly/DC_Wetlands.shp"),
                                   text("SCALE=10000 \"AVOID=%s;%s\" AVOID_DISTANCE=6m", files[0], files[1]));
    int near = 0;
    for (int k = 0; k < 2; k++) {
        OGRLayerH obstacles = GDALDatasetGetLayer(try_open(files[k], ""), 0);
        OGR_L_SetSpatialFilterRect(obstacles, 1622000, 1925000, 1626000, 1929000);
        features lines = read_layer(obstacles);
        for (int i = 0; i < lines.count && i < 60; i++) {
            OGR_L_SetSpatialFilter(layer, kept_geometry(OGR_G_Buffer(shape_of(lines.at[i]), 7, 2)));
            features marks = read_layer(layer);
            near += marks.count;
            for (int mark = 0; mark < marks.count; mark++)
                expect(OGR_G_Distance(shape_of(marks.at[mark]), shape_of(lines.at[i])) > 6 - 1e-6,
                       "a line is too near");
        }
    }
    ck_assert_int_gt(near, 50);
}
END_TEST

START_TEST(the_world_at_a_large_scale_serves_windows_only)
{
    OGRLayerH layer =
        open_pattern(_i ? "points" : "marsh", real_file("poly/ne_50m_countries.gpkg"), "SCALE=25000");
    ck_assert_int_eq(OGR_L_GetFeatureCount(layer, 1), -1);
    static const double places[][2] = {{100, 65}, {179.97, 67}, {-60, -5}, {10, -85}};
    for (size_t i = 0; i < FM_COUNT_OF(places); i++) {
        OGR_L_SetSpatialFilterRect(layer, places[i][0], places[i][1], places[i][0] + 0.05,
                                   places[i][1] + 0.02);
        ck_assert_int_gt(read_layer(layer).count, 200);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    require_real_data();
    tcase_add_loop_test(tests, marks_lie_in_their_polygon, 0, FM_COUNT_OF(jobs));
    tcase_add_loop_test(tests, laminae_cover_every_geological_unit, 0, 2);
    tcase_add_test(tests, wetlands_keep_clear_of_roads_and_streams);
    tcase_add_loop_test(tests, the_world_at_a_large_scale_serves_windows_only, 0, 2);
}
