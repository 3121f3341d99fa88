/* A layer that stays open follows its files: after an edit, a read gives what a new layer would. */
#include "base/array.h"
#include "support/layers.h"

#include <cpl_conv.h>

static const char *const FORMATS[] = {"shp", "geojson", "fgb", "gpkg", "tab"};

/* Writes the file anew, with one feature. */
static void write_source(const char *path, const char *wkt, const char *field, int value)
{
    write_file("rows.csv", text("WKT,%s\n\"%s\",%d\n", field, wkt, value));
    /* Only a database can have its layer replaced. The other formats' files are copied over the old ones. */
    bool database = strstr(path, ".gpkg");
    assert_runs("rm -rf new && mkdir new && ogr2ogr -q -a_srs EPSG:32633 -nln %s -oo KEEP_GEOM_COLUMNS=NO "
                "-oo AUTODETECT_TYPE=YES %s%s rows.csv%s",
                CPLGetBasename(path), database ? "-overwrite " : "new/", path,
                database ? "" : " && cp new/* .");
}

static features read_view(OGRLayerH layer)
{
    OGR_L_SetSpatialFilterRect(layer, 0, 0, 400, 400);
    return read_layer(layer);
}

START_TEST(a_read_follows_an_edit_of_the_source)
{
    const char *path = text("wood.%s", FORMATS[_i / 2]);
    const char *options = text("SCALE=10000 SPACING=\"@spacing m\" NUM_THREADS=%d", 1 + _i % 2);
    write_source(path, rectangle(0, 0, 300, 300), "spacing", 40);
    OGRLayerH layer = open_pattern("points", path, options);
    int before = read_view(layer).count;
    write_source(path, rectangle(0, 0, 300, 350), "spacing", 20);
    features after = read_view(layer);
    ck_assert_int_gt(after.count, 3 * before);
    assert_same_features(after, read_view(open_pattern("points", path, options)));
}
END_TEST

START_TEST(a_read_follows_an_edit_of_the_obstacles_and_of_an_avoided_layer)
{
    const char *road = text("road.%s", FORMATS[_i]), *trees = text("trees.%s", FORMATS[_i]);
    write_source("wood.gpkg", rectangle(0, 0, 300, 300), "id", 1);
    write_source(road, "LINESTRING(0 50,300 50)", "id", 1);
    write_source(trees, rectangle(0, 0, 100, 300), "id", 1);
    write_file("map.fractmap", text("{\"version\": 2, \"scale\": 10000, \"avoid\": \"%s\", \"layers\": ["
                                    "{\"name\": \"trees\", \"source\": \"%s\", \"preset\": \"forest\"},"
                                    "{\"name\": \"bushes\", \"source\": \"wood.gpkg\", \"preset\": \"scrub\","
                                    " \"avoid_layers\": [\"trees\"]}]}",
                                    road, trees));
    OGRLayerH layer = GDALDatasetGetLayer(try_open("map.fractmap", ""), 1);
    ck_assert_int_gt(read_view(layer).count, 0);
    write_source(road, "LINESTRING(0 200,300 250)", "id", 1);
    assert_same_features(read_view(layer), read_view(GDALDatasetGetLayer(try_open("map.fractmap", ""), 1)));
    write_source(trees, rectangle(150, 0, 300, 300), "id", 1);
    assert_same_features(read_view(layer), read_view(GDALDatasetGetLayer(try_open("map.fractmap", ""), 1)));
}
END_TEST

START_TEST(other_fields_are_an_error_and_a_deleted_file_is_none)
{
    write_source("wood.geojson", rectangle(0, 0, 300, 300), "id", 1);
    OGRLayerH layer = open_pattern("points", "wood.geojson", "SCALE=10000");
    features first = read_view(layer);
    ck_assert_int_eq(VSIUnlink("wood.geojson"), 0);
    assert_same_features(read_view(layer), first);
    write_source("wood.geojson", rectangle(0, 0, 300, 300), "height", 1);
    OGR_L_ResetReading(layer);
    ck_assert_ptr_null(OGR_L_GetNextFeature(layer));
    assert_contains(CPLGetLastErrorMsg(), "have changed: open the pattern again");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_read_follows_an_edit_of_the_source, 0, 2 * FM_COUNT_OF(FORMATS));
    tcase_add_loop_test(tests, a_read_follows_an_edit_of_the_obstacles_and_of_an_avoided_layer, 0,
                        FM_COUNT_OF(FORMATS));
    tcase_add_test(tests, other_fields_are_an_error_and_a_deleted_file_is_none);
}
