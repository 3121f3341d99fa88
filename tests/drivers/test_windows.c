/* The rule that sets the design: any window equals its part of a whole read. */
#include "base/array.h"
#include "base/random.h"
#include "support/layers.h"

static const struct {
    const char *pattern, *options;
} fills[] = {
    {"marsh", "SPACING=4m VARY_WIDTH=YES"},
    {"marsh", "SPACING=9m LENGTH=5m ZONE_GAP=6m ANGLE=31 EDGE_DISTANCE=6m"},
    {"crossbed", "SPACING=12m"},
    {"crossbed", "SPACING=6m METHOD=troughs TROUGH_WIDTH=70m ANGLE=-20"},
    {"crossbed", "SPACING=30m METHOD=troughs TROUGH_WIDTH=200m GEOMETRY=polygons"},
    {"points", "SPACING=9m"},
    {"points",
     "SPACING=13m,10m SYMBOLS=conifer:60:9m,dot:40:2m STAGGER=0.5 ANGLE=15 ROTATION=random GEOMETRY=shapes"},
    {"points", "SPACING=12m DISTRIBUTION=poisson"},
    {"points", "COUNT=500 SIZE=3m"},
    {"pack", "COUNT=300 N=20 SYMBOLS=circle,square GEOMETRY=shapes"},
    {"courses", "SPACING=7m \"COURSES=line joint ring,wave dash dot,height:2 line slant oval\" ANGLE=12"},
    {"courses", "SPACING=7m \"COURSES=line joint shell,dash dot\" WAVER=1 FOLLOW=bed"},
    {"marsh", "SPACING=8m FOLLOW=bed"},
    {"crossbed", "SPACING=9m \"MARKS=line joint\" FOLLOW=bed"},
    {"pack", "MAX_SIZE=90m MIN_SIZE=14m SYMBOLS=circle,clast FOLLOW=bed GEOMETRY=shapes"},
    {"scree", "SIZE=9m"},
    {"fill", "PRESET=wooded_swamp SCALE=4000"},
    {"fill", "PRESET=mangrove GEOMETRY=polygons EDGE_DISTANCE=1m"},
};

/* Polygons about 2 km long. The second is so near the pole that it spans several bands of latitude. */
static const struct {
    const char *crs, *options;
    double x, y, radius;
} places[] = {
    {"EPSG:32633", "", 500000, 5000000, 1000},
    {"EPSG:4326", "", 179.9, 88.2, 0.05},
    {"EPSG:4326", "MAP_CRS=EPSG:3035", 24, 61, 0.012},
};

static features those_meeting(features all, OGRGeometryH window, OGRFeatureH *into)
{
    features some = {into, 0};
    OGREnvelope frame;
    OGR_G_GetEnvelope(window, &frame);
    for (int i = 0; i < all.count; i++) {
        OGREnvelope box = box_of(all.at[i]);
        if (box.MaxX >= frame.MinX && box.MinX <= frame.MaxX && box.MaxY >= frame.MinY &&
            box.MinY <= frame.MaxY && OGR_G_Intersects(shape_of(all.at[i]), window))
            into[some.count++] = all.at[i];
    }
    return some;
}

START_TEST(windows_and_fids_match_the_whole_read)
{
    int fill = _i / (int)FM_COUNT_OF(places), place = _i % (int)FM_COUNT_OF(places);
    double x = places[place].x, y = places[place].y, r = places[place].radius;
    const char *source = make_polygon(places[place].crs, random_polygon(_i, x, y, r));
    const char *roads = make_layer(
        places[place].crs, text("WKT,id\n\"LINESTRING(%.9f %.9f,%.9f %.9f)\",1\n\"%s\",2\n", x - r, y - r / 2,
                                x + r, y + r / 5, random_polygon(99, x, y + r / 2, r / 6)));
    /* The polygon has no bedding of its own, so the obstacles serve as guides too. */
    const char *options =
        text("SCALE=10000 AVOID=%s %s %s %s", roads, fills[fill].options, places[place].options,
             strstr(fills[fill].options, "FOLLOW") ? text("GUIDES=%s", roads) : "");
    features all = read_pattern(fills[fill].pattern, source, options);
    ck_assert_int_gt(all.count, 100);
    for (int i = 1; i < all.count; i++)
        expect(OGR_F_GetFID(all.at[i]) != OGR_F_GetFID(all.at[i - 1]), "an FID stands twice");

    OGRLayerH layer = open_pattern(fills[fill].pattern, source, options);
    OGRFeatureH *expected = malloc(all.count * sizeof *expected);
    int seen = 0;
    for (int i = 0; i < 8; i++) {
        uint64_t key = fm_hash_at(1, _i, i);
        double west = x + r * (fm_signed(fm_hash(key, 0)) * 0.6 - 0.1),
               south = y + r * (fm_signed(fm_hash(key, 1)) * 0.6 - 0.1);
        OGRGeometryH window = geometry_of(rectangle(west, south, west + r / 2 * fm_uniform(fm_hash(key, 2)),
                                                    south + r / 2 * fm_uniform(fm_hash(key, 3))));
        OGR_L_SetSpatialFilter(layer, window);
        features part = read_layer(layer);
        assert_same_features(part, those_meeting(all, window, expected));
        seen += part.count;

        OGRFeatureH *one = &all.at[key % all.count], found = OGR_L_GetFeature(layer, OGR_F_GetFID(*one));
        ck_assert_ptr_nonnull(found);
        assert_same_features((features){one, 1}, (features){&found, 1});
        OGR_F_Destroy(found);
    }
    free(expected);
    ck_assert_int_gt(seen, 0);
}
END_TEST

START_TEST(a_window_may_meet_one_part_of_a_multipolygon_or_none)
{
    const char *source = make_polygon(
        NULL, "MULTIPOLYGON(((0 0,400 0,400 400,0 400,0 0)),((2000 0,2400 0,2400 400,2000 400,2000 0)))");
    OGRLayerH layer = open_pattern(fills[_i].pattern, source, fills[_i].options);
    features all = read_layer(layer);
    OGR_L_SetSpatialFilterRect(layer, -10, -10, 500, 500);
    int west = read_layer(layer).count;
    OGR_L_SetSpatialFilterRect(layer, 1900, -10, 2500, 500);
    int east = read_layer(layer).count;
    ck_assert(west > 0 && east > 0);
    ck_assert_int_eq(west + east, all.count);
    OGR_L_SetSpatialFilterRect(layer, 900, 0, 1400, 400);
    ck_assert_int_eq(read_layer(layer).count, 0);
}
END_TEST

START_TEST(marks_stay_out_of_a_hole_that_touches_the_shell)
{
    const char *wkt = "POLYGON((0 0,600 0,600 600,0 600,0 0),(0 302,300 100,500 302,300 500,0 302))";
    features all = read_pattern(fills[_i].pattern, make_polygon(NULL, wkt), fills[_i].options);
    OGRGeometryH polygon = kept_geometry(OGR_G_Buffer(geometry_of(wkt), 1e-6, 1));
    ck_assert_int_gt(all.count, 20);
    for (int i = 0; i < all.count; i++)
        expect(OGR_G_Contains(polygon, shape_of(all.at[i])), "feature %d leaves the polygon", i);
    ck_assert_ptr_null(strstr(warnings(), "repaired"));
}
END_TEST

START_TEST(work_follows_the_window_and_the_polygon_not_its_box)
{
    /* The box of each holds billions of cells, so work that followed it would never end. */
    const char *huge = make_polygon(NULL, rectangle(0, 0, 1e6, 1e6));
    OGRLayerH layer = open_pattern(fills[_i].pattern, huge, fills[_i].options);
    OGR_L_SetSpatialFilterRect(layer, 7e5, 3e5, 7e5 + 300, 3e5 + 300);
    ck_assert_int_gt(read_layer(layer).count, 20);
    const char *thin = make_polygon(NULL, "POLYGON((0 0,40 0,400040 400000,400000 400000,0 0))");
    ck_assert_int_gt(OGR_L_GetFeatureCount(open_pattern(fills[_i].pattern, thin, fills[_i].options), 1),
                     10000);
}
END_TEST

START_TEST(the_seed_changes_the_arrangement)
{
    const char *source = make_polygon(NULL, rectangle(0, 0, 500, 500));
    features first = read_pattern(fills[_i].pattern, source, fills[_i].options);
    assert_same_features(first,
                         read_pattern(fills[_i].pattern, source, text("seed=1 %s", fills[_i].options)));
    features other = read_pattern(fills[_i].pattern, source, text("SEED=2 %s", fills[_i].options));
    ck_assert(!OGR_G_Equals(shape_of(first.at[9]), shape_of(other.at[9])));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, windows_and_fids_match_the_whole_read, 0,
                        FM_COUNT_OF(fills) * FM_COUNT_OF(places));
    tcase_add_loop_test(tests, a_window_may_meet_one_part_of_a_multipolygon_or_none, 0, FM_COUNT_OF(fills));
    tcase_add_loop_test(tests, marks_stay_out_of_a_hole_that_touches_the_shell, 0, FM_COUNT_OF(fills));
    tcase_add_loop_test(tests, the_seed_changes_the_arrangement, 0, FM_COUNT_OF(fills));
    for (int local = 1; local < 7; local += 2)
        tcase_add_loop_test(tests, work_follows_the_window_and_the_polygon_not_its_box, local, local + 1);
}
