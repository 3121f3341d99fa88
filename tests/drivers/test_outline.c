#include "support/coasts.h"
#include "support/harness.h"

static const char *const fine[] = {"DETAIL=20m", "DIMENSION=1.3", NULL};

static fm_point corner(int column, int row)
{
    uint64_t key = fm_hash_at(1, column, row);
    return fm_xy(500000 + 100 * column + 35 * fm_signed(key),
                 6000000 + 100 * row + 35 * fm_signed(fm_mix(key)));
}

/* Fields of about 100 m, of which every other one runs clockwise. */
static OGRGeometryH make_fields(int side)
{
    OGRGeometryH all = OGR_G_CreateGeometry(wkbGeometryCollection);
    for (int i = 0; i < side * side; i++) {
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing), field = OGR_G_CreateGeometry(wkbPolygon);
        for (int k = 0; k < 5; k++) {
            int turn = i % 2 ? 4 - k : k;
            fm_point point = corner(i % side + (turn == 1 || turn == 2), i / side + (turn == 2 || turn == 3));
            OGR_G_AddPoint_2D(ring, point.x, point.y);
        }
        OGR_G_AddGeometryDirectly(field, ring);
        OGR_G_AddGeometryDirectly(all, field);
    }
    return all;
}

/* Neighbours are fetched from the index of the first, and held all at once for the others. */
static const struct {
    const char *path, *format;
    int side;
} sources[] = {{"many.gpkg", "GPKG", 33}, {"few.gpkg", "GPKG", 6}, {"few.geojson", "GeoJSON", 6}};

START_TEST(a_window_is_part_of_the_whole_coverage)
{
    int side = sources[_i].side;
    write_features(sources[_i].path, sources[_i].format, "EPSG:32630", make_fields(side));
    const char *name = text("FRACTMAP:outline:%s", sources[_i].path);
    OGRGeometryH whole = read_geometries(name, fine);
    coverage result = coverage_of(whole);
    ck_assert(OGR_G_GetGeometryCount(whole) == side * side && !result.invalid && result.overlaps < 1e-9 &&
              result.holes == 0);
    GDALDatasetH dataset = open_with(name, fine);
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    for (int i = 0; i < 60; i++) {
        double x = 499950 + 100 * (side + 1) * fm_uniform(fm_hash(1, i)),
               y = 5999950 + 100 * (side + 1) * fm_uniform(fm_hash(2, i));
        OGR_L_SetSpatialFilterRect(layer, x, y, x + 1 + i, y + 1 + i);
        int missing = 0;
        for (int k = 0; k < side * side; k++)
            missing += OGR_G_Intersects(OGR_G_GetGeometryRef(whole, k), OGR_L_GetSpatialFilter(layer));
        for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer));
             OGR_F_Destroy(feature), missing--) {
            int number = OGR_F_GetFieldAsInteger(feature, OGR_F_GetFieldIndex(feature, "number"));
            expect(OGR_G_Equals(OGR_F_GetGeometryRef(feature), OGR_G_GetGeometryRef(whole, number)),
                   "field %d", number);
        }
        ck_assert_int_eq(missing, 0);
    }
    GDALClose(dataset);
    OGR_G_DestroyGeometry(whole);
}
END_TEST

START_TEST(a_curve_is_found_where_it_strays_from_its_source)
{
    write_file("line.csv", "id,WKT\n1,\"LINESTRING(0 0,1000 0)\"\n");
    GDALDatasetH dataset = open_with("FRACTMAP:outline:line.csv", fine);
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    OGRFeatureH feature = OGR_L_GetFeature(layer, 1);
    OGREnvelope curve, extent;
    OGR_G_GetEnvelope(OGR_F_GetGeometryRef(feature), &curve);
    ck_assert(OGR_L_GetExtent(layer, &extent, true) == OGRERR_NONE && extent.MinY <= curve.MinY &&
              extent.MaxY >= curve.MaxY);
    double tip = curve.MaxY > -curve.MinY ? curve.MaxY : curve.MinY;
    ck_assert_double_gt(fabs(tip), 20);
    OGR_L_SetSpatialFilterRect(layer, 0, tip - 1, 1000, tip + 1);
    ck_assert_int_eq(OGR_L_GetFeatureCount(layer, true), 1);
    OGR_F_Destroy(feature);
    GDALClose(dataset);
}
END_TEST

START_TEST(an_attribute_filter_changes_no_border)
{
    write_features("in.gpkg", "GPKG", "EPSG:32630", make_fields(5));
    assert_runs("ogr2ogr -f CSV -lco GEOMETRY=AS_WKT all.csv FRACTMAP:outline:in.gpkg &&"
                "ogr2ogr -f CSV -lco GEOMETRY=AS_WKT one.csv FRACTMAP:outline:in.gpkg -where 'number = 12' &&"
                "test $(grep -c -x -F -f one.csv all.csv) = 2");
}
END_TEST

START_TEST(options_may_come_from_fields)
{
    write_file("in.csv", "d,WKT\n1,\"LINESTRING(0 0,1000 0)\"\n1.5,\"LINESTRING(0 9000,1000 9000)\"\n");
    OGRGeometryH lines =
        read_geometries("FRACTMAP:outline:in.csv", (const char *[]){"DIMENSION=@d", "DETAIL=10m", NULL});
    ck_assert_double_eq_tol(OGR_G_Length(OGR_G_GetGeometryRef(lines, 0)), 1000, 1e-6);
    ck_assert_double_gt(OGR_G_Length(OGR_G_GetGeometryRef(lines, 1)), 5000);
    OGR_G_DestroyGeometry(lines);
}
END_TEST

static const char *const odd_geometries[][2] = {
    {"POLYGON ZM((0 0 1 2,90 0 1 2,90 90 1 2,0 0 1 2))", "  POLYGON ((0 0,"},
    {"MULTIPOLYGON(((0 0,0 0,90 0,90 90,0 0)))", "  MULTIPOLYGON (((0 0,"},
    {"CIRCULARSTRING(0 0,45 45,90 0)", "  LINESTRING (0 0,"},
    {"MULTILINESTRING((0 0,90 0),(40 -9,50 9))", "),(40 -9,"},
    {"GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(0 0,90 0))", "  MULTILINESTRING ((0 0,"},
    {"GEOMETRYCOLLECTION(POLYGON((0 0,90 0,90 90,0 0)),LINESTRING(0 9,0 90))", "keeps its polygons only"},
};

START_TEST(odd_geometries_are_roughened)
{
    write_file("in.csv", text("id,WKT\n1,\n2,POLYGON EMPTY\n3,\"%s\"\n", odd_geometries[_i][0]));
    outcome result = run("ogrinfo -ro -al FRACTMAP:outline:in.csv -oo COPY_FIELDS=NO -oo DETAIL=30m");
    assert_contains(result.output, odd_geometries[_i][1]);
    assert_contains(result.output, "src_fid (Integer64) = 3");
    assert_contains(result.output, "PEN(");
}
END_TEST

START_TEST(bad_options_are_named)
{
    write_file("in.csv", "id,WKT\n1,\"LINESTRING(0 0,1000000 0)\"\n");
    const char *const settings[] = {"DIMENSION=0.9", "DIMENSION=2.1", "DETAIL=0",
                                    "DETAIL=5",      "DETAIL=0.001m", "ROUGHNESS=nan"};
    for (size_t i = 0; i < FM_COUNT_OF(settings); i++)
        assert_refuses(text("%.6s", settings[i]), "ogr2ogr -f CSV /vsistdout/ FRACTMAP:outline:in.csv -oo %s",
                       settings[i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_window_is_part_of_the_whole_coverage, 0, FM_COUNT_OF(sources));
    tcase_add_test(tests, a_curve_is_found_where_it_strays_from_its_source);
    tcase_add_test(tests, an_attribute_filter_changes_no_border);
    tcase_add_test(tests, options_may_come_from_fields);
    tcase_add_loop_test(tests, odd_geometries_are_roughened, 0, FM_COUNT_OF(odd_geometries));
    tcase_add_test(tests, bad_options_are_named);
}
