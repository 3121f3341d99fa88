/* AVOID: its subsets and distances, other CRSs and ranges of longitude, and obstacles that miss the source.
 */
#include "base/array.h"
#include "support/layers.h"

static const char *const fills[][2] = {{"marsh", ""},
                                       {"crossbed", "METHOD=troughs"},
                                       {"crossbed", "GEOMETRY=polygons"},
                                       {"points", "GEOMETRY=shapes LINE_WIDTH=0"},
                                       {"pack", "GEOMETRY=shapes N=30"}};

static double nearest(features marks, const char *wkt)
{
    OGRGeometryH obstacle = geometry_of(wkt);
    double least = INFINITY;
    for (int i = 0; i < marks.count; i++)
        least = fmin(least, OGR_G_Distance(shape_of(marks.at[i]), obstacle));
    return least;
}

START_TEST(each_entry_has_its_own_subset_and_distance)
{
    const char *ways[] = {"LINESTRING(0 100,800 180)", "LINESTRING(0 300,800 380)",
                          "LINESTRING(0 500,800 560)", "POLYGON((300 650,500 650,400 750,300 650))",
                          "LINESTRING(-45 0,-45 800)"};
    const char *obstacles = make_layer(
        NULL, text("WKT,kind\n\"%s\",a;b|c\n\"%s\",path\n\"%s\",fence\n\"%s\",pond\n\"%s\",a;b|c\n", ways[0],
                   ways[1], ways[2], ways[3], ways[4]));
    OGRLayerH layer = open_pattern(
        fills[_i][0], make_polygon(NULL, rectangle(0, 0, 800, 800)),
        text("SCALE=10000 AVOID_DISTANCE=20m %s \"AVOID=%s|layer|subset=kind = 'a;' || 'b|c'|distance=60m;"
             "%s|distance=0.5mm|subset=kind = 'path';%s|layername=layer|subset=kind = 'pond'\"",
             fills[_i][1], obstacles, obstacles, obstacles));
    features all = read_layer(layer);
    const double distances[] = {60, 5, 0, 20, 60};
    for (size_t i = 0; i < FM_COUNT_OF(ways); i++) {
        double distance = nearest(all, ways[i]);
        ck_assert_msg(distance > distances[i] - 0.01 && distance < distances[i] + 4, "%s: %g", ways[i],
                      distance);
    }
    OGR_L_SetSpatialFilterRect(layer, 10, 205, 90, 260);
    features part = read_layer(layer);
    ck_assert_int_gt(part.count, 0);
    for (int i = 0, k = 0; i < part.count; i++) {
        while (k < all.count && OGR_F_GetFID(all.at[k]) != OGR_F_GetFID(part.at[i]))
            k++;
        expect(k < all.count && OGR_G_Equals(shape_of(all.at[k]), shape_of(part.at[i])), "mark %d differs",
               i);
    }
}
END_TEST

/* A square on the antimeridian or beside it, and a strip across its middle, each spelled in its own way. */
static const struct {
    double square_west, strip_west;
    const char *square_crs, *strip_crs;
} spellings[] = {{200, -160, "EPSG:4326", "EPSG:4326"},         {-160, 200, "EPSG:4326", "EPSG:4326"},
                 {200, -160, "EPSG:4326", "EPSG:32604"},        {-160, 200, "EPSG:32604", "EPSG:4326"},
                 {200, -160, "EPSG:4326", "EPSG:4269"},         {179.995, 179.995, "EPSG:4326", "EPSG:32660"},
                 {179.995, -180.005, "EPSG:32660", "EPSG:4326"}};

static const char *layer_in(const char *crs, const char *wkt)
{
    const char *path = make_polygon("EPSG:4326", wkt);
    if (!strcmp(crs, "EPSG:4326"))
        return path;
    assert_runs("ogr2ogr moved_%s %s -t_srs %s", path, path, crs);
    return text("moved_%s", path);
}

START_TEST(the_clearance_holds_in_any_range_of_longitudes)
{
    double west = spellings[_i].square_west, strip = spellings[_i].strip_west;
    const char *square = layer_in(spellings[_i].square_crs, rectangle(west, 20, west + 0.01, 20.01));
    const char *avoid =
        layer_in(spellings[_i].strip_crs, rectangle(strip - 0.01, 20.004, strip + 0.02, 20.006));
    for (int windowed = 0; windowed < 2; windowed++) {
        OGRLayerH layer =
            open_pattern("points", square, text("SCALE=10000 AVOID=%s AVOID_DISTANCE=100m", avoid));
        OGREnvelope box;
        ck_assert(OGR_L_GetExtent(layer, &box, true) == OGRERR_NONE);
        if (windowed)
            OGR_L_SetSpatialFilterRect(layer, box.MinX, box.MinY, box.MaxX, box.MaxY);
        features all = read_layer(layer);
        /* The strip and its clearance take 0.38 of the square, which has room for about 1,700 symbols. */
        ck_assert_double_eq_tol(all.count, 0.62 * 1700, 70);
    }
    ck_assert_str_eq(warnings(), "");
}
END_TEST

START_TEST(obstacles_that_miss_the_source_get_a_warning_with_the_cause)
{
    const char *square = make_polygon("EPSG:32632", rectangle(570000, 5540000, 571000, 5541000));
    const char *road = "LINESTRING(9.97 50.01,10 50.01)", *near = make_polygon("EPSG:4326", road);
    const char *cases[][2] = {
        {make_polygon(NULL, road), "It has no CRS"},
        {make_polygon("EPSG:4326", "LINESTRING(50.01 9.97,50.01 10)"), "are both CRSs right"},
        {text("%s|subset=id=2", near), "no feature passes its subset"}};
    read_pattern("marsh", square, text("AVOID=%s", near));
    ck_assert_int_eq(warning_count(), 0);
    for (int i = 0; i < (int)FM_COUNT_OF(cases); i++) {
        read_pattern("marsh", square, text("AVOID=%s;%s", near, cases[i][0]));
        ck_assert_int_eq(warning_count(), i + 1);
        assert_contains(warnings(), text("AVOID %s has no effect", cases[i][0]));
        assert_contains(warnings(), cases[i][1]);
    }
}
END_TEST

START_TEST(a_faulty_entry_is_refused_at_once)
{
    static const char *const cases[][2] = {{"|distance=3", "a length needs a unit"},
                                           {"|distance=-1m", "must not be negative"},
                                           {"|distance=0,5mm", "decimal comma"},
                                           {"|subset=no_such=1", "no_such"},
                                           {"|layer|distanse=3m", "there is no layer"}};
    const char *square = make_polygon(NULL, rectangle(0, 0, 100, 100));
    for (size_t i = 0; i < FM_COUNT_OF(cases); i++) {
        ck_assert(!try_open(text("FRACTMAP:marsh:%s", square), text("AVOID=%s%s", square, cases[i][0])));
        assert_contains(CPLGetLastErrorMsg(), cases[i][1]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_entry_has_its_own_subset_and_distance, 0, FM_COUNT_OF(fills));
    tcase_add_loop_test(tests, the_clearance_holds_in_any_range_of_longitudes, 0, FM_COUNT_OF(spellings));
    tcase_add_test(tests, obstacles_that_miss_the_source_get_a_warning_with_the_cause);
    tcase_add_test(tests, a_faulty_entry_is_refused_at_once);
}
