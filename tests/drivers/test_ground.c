/* Lengths on the ground, in every kind of CRS. */
#include "base/array.h"
#include "support/layers.h"

#include <ogr_srs_api.h>

static const struct {
    const char *pattern, *options;
} fills[] = {{"marsh", "SPACING=40m"}, {"points", "SPACING=90m"}, {"crossbed", "SPACING=60m METHOD=troughs"}};

/* Takes features from longitude and latitude into a projection. */
static features projected(features all, const char *crs)
{
    OGRSpatialReferenceH to = OSRNewSpatialReference(NULL);
    OSRSetFromUserInput(to, crs);
    OSRSetAxisMappingStrategy(to, OAMS_TRADITIONAL_GIS_ORDER);
    OGRCoordinateTransformationH transformation =
        OCTNewCoordinateTransformation(OGR_G_GetSpatialReference(shape_of(all.at[0])), to);
    for (int i = 0; i < all.count; i++)
        expect(OGR_G_Transform(shape_of(all.at[i]), transformation) == OGRERR_NONE, "feature %d", i);
    OCTDestroyCoordinateTransformation(transformation);
    OSRRelease(to);
    return all;
}

static const char *true_near(double longitude, double latitude)
{
    return text("+proj=aeqd +lon_0=%g +lat_0=%g +datum=WGS84", longitude, latitude);
}

static double ink(features all)
{
    double total = 0;
    for (int i = 0; i < all.count; i++)
        total += OGR_G_GetDimension(shape_of(all.at[i])) ? OGR_G_Length(shape_of(all.at[i])) : 1;
    return total;
}

START_TEST(density_is_the_same_at_every_latitude)
{
    static const double latitudes[] = {0, 60, -75, 88};
    const char *pattern = fills[_i].pattern, *options = fills[_i].options;
    double flat = ink(read_pattern(pattern, make_polygon(NULL, rectangle(0, 0, 11150, 11150)), options));
    for (size_t i = 0; i < FM_COUNT_OF(latitudes); i++) {
        double y = latitudes[i], width = 0.1 / cos((y + 0.05) * acos(-1) / 180);
        features all = read_pattern(
            pattern, make_polygon("EPSG:4326", rectangle(170, y, 170 + width, y + 0.1)), options);
        ck_assert_double_eq_tol(ink(projected(all, true_near(170, y))) / flat, 1, 0.03);
    }
}
END_TEST

START_TEST(one_tall_polygon_has_one_density_and_rows_on_parallels)
{
    const char *source = make_polygon("EPSG:4326", rectangle(100, -5, 140, 70));
    OGRLayerH points = open_pattern("points", source, "SPACING=100m"),
              marsh = open_pattern("marsh", source, "SPACING=100m");
    for (int y = 0; y <= 60; y += 20) {
        OGR_L_SetSpatialFilterRect(points, 131, y - 0.05, 131 + 0.1 / cos(y * acos(-1) / 180), y + 0.05);
        ck_assert_double_eq_tol(OGR_L_GetFeatureCount(points, 1) / pow(111.2, 2), 1, 0.02);
        OGR_L_SetSpatialFilterRect(marsh, 131, y, 131.1, y + 0.05);
        features lines = read_layer(marsh);
        ck_assert_int_gt(lines.count, 100);
        for (int i = 0; i < lines.count; i++)
            expect(box_of(lines.at[i]).MinY == box_of(lines.at[i]).MaxY, "a row leaves its parallel");
    }
}
END_TEST

static void assert_gap(OGRFeatureH a, OGRFeatureH b, double distance)
{
    expect(OGR_G_Distance(shape_of(a), shape_of(b)) >= distance, "symbols are %g m apart",
           OGR_G_Distance(shape_of(a), shape_of(b)));
}

START_TEST(symbols_are_true_and_apart_across_bands_and_the_antimeridian)
{
    const char *csv = text("WKT,id\n\"%s\",1\n\"%s\",2\n", rectangle(179.6, -86, 180, -85.7),
                           rectangle(-180, -86, -179.6, -85.7));
    features all =
        read_pattern("points", make_layer("EPSG:4326", csv),
                     text("SPACING=200m SIZE=130m MIN_DISTANCE=40m LINE_WIDTH=0 JITTER=1 GEOMETRY=shapes %s",
                          _i ? "SYMBOLS=square,square ANGLE=30" : "SYMBOLS=square"));
    projected(all, true_near(180, -85.85));
    ck_assert_int_gt(for_near_pairs(all, 40, assert_gap), 0);
    ck_assert_int_gt(all.count, 4500);
    for (int i = 0; i < all.count; i++)
        expect(fabs(OGR_G_Area(shape_of(all.at[i])) / (130 * 130 / 2.0) - 1) < 1e-3, "symbol %d is distorted",
               i);
}
END_TEST

START_TEST(a_distant_island_does_not_thin_out_the_mainland)
{
    const char *mainland = random_polygon(1, 3, 46, 3);
    const char *options =
        "SYMBOLS=circle,dot SIZE=8km SPACING=12km MIN_DISTANCE=1km LINE_WIDTH=0 DISTRIBUTION=poisson";
    const char *both = text("MULTIPOLYGON(%s,((55 -21,56 -21,56 -20,55 -21)))", mainland + strlen("POLYGON"));
    double alone = read_pattern("points", make_polygon("EPSG:4326", mainland), options).count;
    ck_assert_double_eq_tol(read_pattern("points", make_polygon("EPSG:4326", both), options).count / alone, 1,
                            0.08);
}
END_TEST

START_TEST(a_polygon_may_span_most_of_the_earth)
{
    features all = read_pattern("points", make_polygon("EPSG:4326", rectangle(-170, -80, 170, 80)),
                                "COUNT=1000 SIZE=1km");
    int middle = 0;
    for (int i = 0; i < all.count; i++)
        middle += fabs(box_of(all.at[i]).MinX) < 85 && fabs(box_of(all.at[i]).MinY) < 29.5;
    ck_assert_int_eq(all.count, 1000);
    ck_assert_double_eq_tol(middle, 250, 15);
}
END_TEST

START_TEST(antarctica_is_filled_to_the_pole)
{
    const char *wkt = "POLYGON((-180 -90,180 -90,180 -80,0 -80,-180 -80,-180 -90))";
    static const char *const options[] = {"", "MAP_CRS=EPSG:3031"};
    const char *source = make_polygon("EPSG:4326", wkt);
    features points = read_pattern("points", source, text("SPACING=20km %s", options[_i]));
    ck_assert_double_eq_tol(points.count * 400 / 3.909e6, _i ? 0.955 : 1,
                            0.02); /* EPSG:3031 shrinks this area by 4.6% */
    features lines = read_pattern("marsh", source, text("SPACING=10km %s", options[_i]));
    OGRGeometryH cap = kept_geometry(OGR_G_Buffer(geometry_of(wkt), 1e-3, 1));
    for (int i = 0; i < lines.count; i++)
        expect(OGR_G_Contains(cap, shape_of(lines.at[i])), "line %d leaves the polygon", i);
    ck_assert_int_eq(read_pattern("pack", source, text("COUNT=50 N=9 GEOMETRY=shapes %s", options[_i])).count,
                     50);
    ck_assert_int_gt(read_pattern("crossbed", source, text("SPACING=50km %s", options[_i])).count, 40);
}
END_TEST

START_TEST(map_crs_lays_the_rows_out_in_that_projection)
{
    features all = projected(read_pattern("marsh", make_polygon("EPSG:4326", rectangle(30, 60, 30.2, 60.1)),
                                          "SPACING=200m MAP_CRS=EPSG:3035"),
                             "EPSG:3035");
    ck_assert_int_gt(all.count, 200);
    for (int i = 0; i < all.count; i++) {
        OGREnvelope box = box_of(all.at[i]);
        expect(box.MaxY - box.MinY < 0.01 && fabs(remainder(box.MinY - 100, 200)) < 0.01,
               "line %d is off its row", i);
    }
}
END_TEST

START_TEST(units_are_converted)
{
    static const struct {
        const char *crs, *options;
        double spacing;
    } cases[] = {
        {"EPSG:2263", "SPACING=30m", 30 * 3937 / 1200.0},
        {"EPSG:2222", "SPACING=100ft", 100},
        {"EPSG:32633", "SPACING=0.03km", 30},
        {NULL, "\"SPACING=2 MM\" SCALE=1:25000", 50},
        {NULL, "SPACING=7.2pt SCALE=10000", 25.4},
        {"EPSG:32633+5773", "SPACING=30m", 30},
    };
    for (size_t i = 0; i < FM_COUNT_OF(cases); i++) {
        features all = read_pattern("points", make_polygon(cases[i].crs, rectangle(0, 0, 500, 500)),
                                    text("JITTER=0 %s", cases[i].options));
        double west = INFINITY;
        for (int k = 0; k < all.count; k++)
            west = fmin(west, box_of(all.at[k]).MinX);
        ck_assert_double_eq_tol(west, cases[i].spacing / 2, 1e-9);
    }
}
END_TEST

START_TEST(obstacles_may_be_in_another_crs)
{
    const char *source = make_polygon("EPSG:32633", rectangle(499000, 5000000, 501000, 5001000));
    const char *meridian = make_polygon("EPSG:4326", "LINESTRING(15 40,15 50)");
    features all =
        read_pattern("marsh", source, text("SPACING=10m AVOID=%s|layer AVOID_DISTANCE=50m", meridian));
    double nearest = INFINITY;
    for (int i = 0; i < all.count; i++)
        nearest = fmin(nearest, fmax(box_of(all.at[i]).MinX - 500000, 500000 - box_of(all.at[i]).MaxX));
    ck_assert_double_eq_tol(nearest, 50, 1e-3);
}
END_TEST

START_TEST(the_default_scale_is_round_and_follows_the_source)
{
    for (int power = 2; power < 7; power++) {
        double side = pow(10, power);
        OGRLayerH layer = open_pattern("points", make_polygon(NULL, rectangle(0, 0, side, side)), "");
        const char *scale = GDALGetMetadataItem(layer, "SCALE", NULL);
        ck_assert_str_eq(scale, text("%.0f", 10 * side));
        assert_same_features(
            read_layer(layer),
            read_pattern("points", make_polygon(NULL, rectangle(0, 0, side, side)), text("SCALE=%s", scale)));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, density_is_the_same_at_every_latitude, 0, FM_COUNT_OF(fills));
    tcase_add_test(tests, one_tall_polygon_has_one_density_and_rows_on_parallels);
    tcase_add_loop_test(tests, symbols_are_true_and_apart_across_bands_and_the_antimeridian, 0, 2);
    tcase_add_test(tests, a_distant_island_does_not_thin_out_the_mainland);
    tcase_add_test(tests, a_polygon_may_span_most_of_the_earth);
    tcase_add_loop_test(tests, antarctica_is_filled_to_the_pole, 0, 2);
    tcase_add_test(tests, map_crs_lays_the_rows_out_in_that_projection);
    tcase_add_test(tests, units_are_converted);
    tcase_add_test(tests, obstacles_may_be_in_another_crs);
    tcase_add_test(tests, the_default_scale_is_round_and_follows_the_source);
}
