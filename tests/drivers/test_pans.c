/* Views of a polygon of very many vertices are served from what an earlier view has kept. They must still be
 * what a first view would be. */
#include "base/array.h"
#include "geometry/planar.h"
#include "support/layers.h"

#include <cpl_conv.h>

static const char *const OPTIONS = "SCALE=10000 SPACING=\"@spacing m\"";

static OGRGeometryH make_disc(double x, double y, double radius, int vertices)
{
    OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing), polygon = OGR_G_CreateGeometry(wkbPolygon);
    for (int i = 0; i <= vertices; i++) {
        double turn = 2 * FM_PI * (i % vertices) / vertices;
        OGR_G_AddPoint_2D(ring, x + radius * cos(turn), y + radius * sin(turn));
    }
    OGR_G_AddGeometryDirectly(polygon, ring);
    return polygon;
}

/* A large disc around the origin, and small ones in a row to its east. Gives the dataset, open for update. */
static GDALDatasetH write_source(const char *path)
{
    GDALAllRegister();
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("GPKG"), path, 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH layer = GDALDatasetCreateLayer(dataset, "a", NULL, wkbPolygon, NULL);
    OGRFieldDefnH field = OGR_Fld_Create("spacing", OFTInteger);
    OGR_L_CreateField(layer, field, true);
    OGR_Fld_Destroy(field);
    for (int i = 0; i < 12; i++) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGR_F_SetGeometryDirectly(feature,
                                  i ? make_disc(1700 + 400 * i, 0, 190, 30) : make_disc(0, 0, 1900, 12000));
        OGR_F_SetFieldInteger(feature, 0, 30 + i);
        ck_assert_int_eq(OGR_L_CreateFeature(layer, feature), OGRERR_NONE);
        OGR_F_Destroy(feature);
    }
    GDALClose(dataset);
    return GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_UPDATE, NULL, NULL, NULL);
}

static features view_at(OGRLayerH layer, double x)
{
    OGR_L_SetSpatialFilterRect(layer, x - 200, -150, x + 200, 150);
    features seen = read_layer(layer);
    ck_assert_int_gt(seen.count, 0);
    return seen;
}

START_TEST(a_pan_shows_what_a_first_view_would)
{
    GDALClose(write_source("a.gpkg"));
    OGRLayerH layer = open_pattern("points", "a.gpkg", text("%s NUM_THREADS=%d", OPTIONS, _i));
    static const double places[] = {0, 300, 1800, 2600, 5000, 1900, -1900};
    for (size_t i = 0; i < FM_COUNT_OF(places); i++)
        assert_same_features(view_at(layer, places[i]),
                             view_at(open_pattern("points", "a.gpkg", OPTIONS), places[i]));
    OGR_L_SetAttributeFilter(layer, "spacing = 30");
    int large = view_at(layer, 1900).count;
    OGR_L_SetAttributeFilter(layer, "spacing = 31");
    int small = view_at(layer, 1900).count;
    OGR_L_SetAttributeFilter(layer, NULL);
    ck_assert_int_eq(view_at(layer, 1900).count, large + small);
}
END_TEST

/* The second file gets its changes in a write-ahead log. */
START_TEST(the_next_view_shows_an_edit)
{
    const char *path = _i ? "logged.gpkg" : "a.gpkg";
    CPLSetConfigOption("OGR_SQLITE_JOURNAL", _i ? "WAL" : NULL);
    GDALDatasetH editor = write_source(path);
    OGRLayerH source = GDALDatasetGetLayer(editor, 0);
    OGRFeatureH disc = OGR_L_GetNextFeature(source);
    OGR_L_ResetReading(source);
    CPLSetConfigOption("OGR_SQLITE_JOURNAL", NULL);
    OGRLayerH layer = open_pattern("points", path, OPTIONS);
    int before = view_at(layer, 0).count;
    ck_assert_int_eq(view_at(layer, 0).count, before);
    OGR_F_SetFieldInteger(disc, 0, 15);
    ck_assert_int_eq(OGR_L_SetFeature(source, disc), OGRERR_NONE);
    ck_assert_int_eq(OGR_L_SyncToDisk(source), OGRERR_NONE);
    ck_assert_int_gt(view_at(layer, 0).count, 3 * before);
    OGR_F_Destroy(disc);
    GDALClose(editor);
}
END_TEST

/* A quick bound on the marks spares the exact estimate only while it is under the limit. */
START_TEST(max_features_counts_only_what_the_polygon_covers)
{
    GDALClose(write_source("a.gpkg"));
    OGRLayerH layer = open_pattern("points", "a.gpkg", text("%s MAX_FEATURES=400", OPTIONS));
    view_at(layer, 0);
    OGR_L_SetSpatialFilterRect(layer, -1900, -1900, -1100, -1100);
    ck_assert_int_gt(read_layer(layer).count, 0);
    OGR_L_SetSpatialFilterRect(layer, -400, -400, 400, 400);
    ck_assert_ptr_null(OGR_L_GetNextFeature(layer));
    assert_contains(CPLGetLastErrorMsg(), "MAX_FEATURES=400");
}
END_TEST

/* In degrees a large polygon is laid out in bands of latitude, and the edges of the last few are kept. */
START_TEST(a_pan_across_bands_of_latitude_shows_what_a_first_view_would)
{
    const char *source =
        make_layer("EPSG:4326", text("WKT,id\n\"%s\",1\n\"%s\",2\n", random_polygon(1, 10, 50, 3),
                                     random_polygon(2, 11, 50, 3)));
    OGRLayerH layer = open_pattern("marsh", source, "SCALE=2000000");
    static const double latitudes[] = {50, 50.1, 51, 50, 48.5, 51.5, 50};
    for (size_t i = 0; i < FM_COUNT_OF(latitudes); i++) {
        OGRLayerH fresh = open_pattern("marsh", source, "SCALE=2000000");
        OGR_L_SetSpatialFilterRect(layer, 6, latitudes[i], 15, latitudes[i] + 0.1);
        OGR_L_SetSpatialFilterRect(fresh, 6, latitudes[i], 15, latitudes[i] + 0.1);
        features seen = read_layer(layer);
        ck_assert_int_gt(seen.count, 0);
        assert_same_features(seen, read_layer(fresh));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_pan_shows_what_a_first_view_would, 1, 3);
    tcase_add_loop_test(tests, the_next_view_shows_an_edit, 0, 2);
    tcase_add_test(tests, a_pan_across_bands_of_latitude_shows_what_a_first_view_would);
    tcase_add_test(tests, max_features_counts_only_what_the_polygon_covers);
}
