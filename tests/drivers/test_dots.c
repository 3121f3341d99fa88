/* Dot maps of several groups. */
#include "drivers/raster_maps.h"

static const char *square_with(const char *values)
{
    return make_layer("EPSG:32633", text("WKT,a,b,c\n\"%s\",%s\n",
                                         rectangle(WEST, SOUTH, WEST + SIDE, SOUTH + SIDE), values));
}

static int group_of(OGRFeatureH dot)
{
    return *text_of(dot, "group") - 'a';
}

START_TEST(each_count_is_within_one_and_totals_are_unbiased)
{
    enum { TRACTS = 400 };
    static const double people[] = {1730, 410, 87};
    const char *csv = "WKT,a,b,c\n";
    for (int i = 0; i < TRACTS; i++)
        csv = text("%s\"%s\",1730,410,87\n", csv, rectangle(200 * i, 0, 200 * i + 200, 200));
    features all = read_pattern("points", make_layer(NULL, csv),
                                text("SCALE=10000 GROUPS=a,b:#102030,c DOT_VALUE=500 SEED=%d", _i));
    static int counts[TRACTS + 1][3];
    for (int i = 0; i < all.count; i++) {
        counts[(int)number_of(all.at[i], "src_fid")][group_of(all.at[i])]++;
        counts[0][group_of(all.at[i])]++;
        expect((group_of(all.at[i]) == 1) ==
                   (strstr(OGR_F_GetStyleString(all.at[i]), "ogr-sym-3\",c:#102030") != NULL),
               "dot %d has the wrong colour", i);
    }
    for (int group = 0; group < 3; group++) {
        ck_assert_double_eq_tol(counts[0][group], TRACTS * people[group] / 500, 4);
        for (int i = 1; i <= TRACTS; i++)
            expect(fabs(counts[i][group] - people[group] / 500) < 1, "tract %d has %d", i, counts[i][group]);
    }
    ck_assert_int_eq(warning_count(), 0);
}
END_TEST

START_TEST(any_prefix_is_even_and_keeps_the_shares_and_groups_are_mixed)
{
    OGRLayerH layer = open_pattern("points", square_with("4000,3200,800"), "SCALE=10000 GROUPS=a,b,c");
    features all = read_layer(layer);
    ck_assert_int_eq(all.count, 8000);
    static fm_point points[8000];
    static int in_block[16][3];
    int counts[3] = {0};
    for (int i = 0; i < all.count; i++) {
        points[i] = place_of(all.at[i]);
        counts[group_of(all.at[i])]++;
        in_block[(int)(points[i].x / 500) + 4 * (int)(points[i].y / 500)][group_of(all.at[i])]++;
        expect(fabs(number_of(all.at[i], "rank") - (i + 0.5) / 8000) <= 0.51 / 8000, "dot %d is out of order",
               i);
        expect(fabs(counts[2] - 0.1 * (i + 1)) < 2 && fabs(counts[0] - 0.5 * (i + 1)) < 2,
               "the first %d dots miss the shares", i + 1);
    }
    for (int count = 100; count <= 8000; count = count * 3 / 2)
        ck_assert_double_gt(evenness_of(points, count, SIDE * SIDE), 1.4);
    for (int block = 0; block < 16; block++)
        ck_assert_double_eq_tol(in_block[block][0], 250, 45);
    assert_windows_are_exact(layer, all);
}
END_TEST

static void fail_overlap(OGRFeatureH a, OGRFeatureH b, double distance)
{
    expect(OGR_G_Distance(shape_of(a), shape_of(b)) >= distance, "two dots overlap");
}

START_TEST(dots_overlap_only_where_they_must_and_none_is_dropped)
{
    const char *park =
        make_polygon("EPSG:32633", rectangle(WEST - 9, SOUTH - 9, WEST + 1900, SOUTH + SIDE + 9));
    features roomy = read_pattern("points", square_with("900,900,0"), "SCALE=10000 GROUPS=a,b,c SIZE=20m");
    for_near_pairs(roomy, 20, fail_overlap);
    features crowded = read_pattern("points", square_with("900,900,"),
                                    text("SCALE=10000 GROUPS=a,b,c SIZE=20m AVOID=%s", park));
    ck_assert_int_eq(count_between(crowded, 1900, SIDE), 1800);
    ck_assert_int_eq(warning_count(), 0);
    features covered = read_pattern("points", square_with("40,-3,2"),
                                    text("SCALE=10000 GROUPS=a,b,c AVOID=%s", make_square()));
    ck_assert_int_eq(covered.count, 42);
    assert_contains(warnings(), "drawn over the obstacles");
    assert_contains(warnings(), "the field 'b' is negative");
}
END_TEST

static double towns(double x, double y)
{
    (void)y;
    return x < 200 ? 0.9 : x < 1000 ? 0 : 0.06;
}

START_TEST(a_density_map_weights_an_exact_count)
{
    features all = read_pattern("points", square_with("600,200,0"),
                                text("SCALE=10000 %s DENSITY_MAP=%s", _i ? "COUNT=800" : "GROUPS=a,b",
                                     make_raster("towns.tif", towns)));
    ck_assert_int_eq(all.count, 800);
    ck_assert_int_eq(count_between(all, 205, 995), 0);
    ck_assert_double_eq_tol(count_between(all, 0, 205), 800 * 180 / 240.0, 20);
}
END_TEST

START_TEST(bad_groups_are_refused)
{
    static const char *const cases[][2] = {{"GROUPS=a,d", "@d: the source has no such field"},
                                           {"GROUPS=a,A", "given twice"},
                                           {"GROUPS=a:mauve", "expected field[:colour]"},
                                           {"GROUPS=a COUNT=3", "not both"},
                                           {"DOT_VALUE=5", "needs GROUPS"},
                                           {"GROUPS=a DOT_VALUE=0", "must be a number"}};
    const char *name = text("FRACTMAP:points:%s", square_with("9000000,1,1"));
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        ck_assert_msg(!try_open(name, cases[i][0]), "%s opens", cases[i][0]);
        assert_contains(CPLGetLastErrorMsg(), cases[i][1]);
    }
    assert_refuses("raise DOT_VALUE", "ogr2ogr out.fgb %s -oo GROUPS=a", name);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_count_is_within_one_and_totals_are_unbiased, 1, 3);
    tcase_add_test(tests, any_prefix_is_even_and_keeps_the_shares_and_groups_are_mixed);
    tcase_add_test(tests, dots_overlap_only_where_they_must_and_none_is_dropped);
    tcase_add_loop_test(tests, a_density_map_weights_an_exact_count, 0, 2);
    tcase_add_test(tests, bad_groups_are_refused);
}
