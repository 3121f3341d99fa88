/* Over many polygons and seeds, counts, shares and positions are unbiased. */
#include "base/array.h"
#include "support/layers.h"

enum { PARCELS = 400 };

/* Squares of `side` metres in rows of twenty, each with the fields n = 10 and fraction = 0.4. */
static const char *make_parcels(double side)
{
    const char *csv = "WKT,n,fraction\n";
    for (int i = 0; i < PARCELS; i++) {
        int column = i % 20, row = i / 20;
        double x = 1.37 * side * column, y = 1.41 * side * row;
        csv = text("%s\"%s\",10,0.4\n", csv, rectangle(x, y, x + side, y + side));
    }
    return make_layer(NULL, csv);
}

static const struct {
    double side;
    const char *options, *symbol;
    double share;
} mixtures[] = {
    {70, "PRESET=mixed_forest SYMBOLS=conifer:90,tree:10 SCALE=10000", "tree", 0.1},
    {70, "SYMBOLS=dot:2,circle:98 COUNT=@n SCALE=2000", "dot", 0.02},
    {70, "SYMBOLS=dot:60,star:3,circle:30,square:7 SPACING=20m SIZE=4m", "square", 0.07},
    {70, "SYMBOLS=dot:1,star:1,circle:1 COUNT=1 SIZE=4m", "circle", 1.0 / 3},
    {90, "SYMBOLS=dot:85:2m,tree:15:12m SPACING=20m", "tree", 0.15},
};

START_TEST(small_polygons_give_each_class_its_share)
{
    const char *source = make_parcels(mixtures[_i].side);
    double all = 0, chosen = 0, share = mixtures[_i].share;
    for (int seed = 1; seed <= 5; seed++) {
        features marks = read_pattern("points", source, text("%s SEED=%d", mixtures[_i].options, seed));
        double totals[PARCELS + 1] = {0}, counts[PARCELS + 1] = {0};
        for (int i = 0; i < marks.count; i++) {
            int parcel = (int)number_of(marks.at[i], "src_fid");
            totals[parcel]++;
            counts[parcel] += !strcmp(text_of(marks.at[i], "symbol"), mixtures[_i].symbol);
        }
        for (int i = 1; i <= PARCELS; i++) {
            expect(fabs(counts[i] - share * totals[i]) < 1, "%g of %g", counts[i], totals[i]);
            all += totals[i];
            chosen += counts[i];
        }
    }
    /* Rounding each of the polygons has a standard deviation of at most a half. */
    ck_assert_double_eq_tol(chosen, share * all, 4 * 0.5 * sqrt(5 * PARCELS));
}
END_TEST

START_TEST(a_very_rare_class_shows_in_a_large_polygon)
{
    features all = read_pattern("points", make_polygon(NULL, rectangle(0, 0, 4000, 4000)),
                                "SYMBOLS=dot:9997,star:3 SPACING=10m SIZE=2m COPY_FIELDS=NO");
    int stars = 0;
    for (int i = 0; i < all.count; i++)
        stars += !strcmp(text_of(all.at[i], "symbol"), "star");
    ck_assert_double_eq_tol(stars, 0.0003 * all.count, 20);
}
END_TEST

START_TEST(fractions_of_a_count_add_up)
{
    const char *source = make_parcels(70);
    double first_parcel = 0;
    for (int seed = 1; seed <= 40; seed++) {
        features all = read_pattern(_i ? "pack" : "points", source,
                                    text("COUNT=@fraction SCALE=5000 SEED=%d %s", seed, _i ? "N=20" : ""));
        ck_assert_double_eq_tol(all.count, 0.4 * PARCELS, 4);
        first_parcel += number_of(all.at[0], "src_fid") == 1;
    }
    ck_assert_double_eq_tol(first_parcel, 0.4 * 40, 10);
}
END_TEST

static double count_west_of(features dots, double x)
{
    double count = 0;
    for (int i = 0; i < dots.count; i++)
        count += box_of(dots.at[i]).MinX < x;
    return count;
}

static const char *const layouts[] = {"", "JITTER=0", "DISTRIBUTION=poisson"};

START_TEST(each_part_gets_its_share_of_the_dots)
{
    const char *wkt = "MULTIPOLYGON(((0 0,500 0,500 500,0 500,0 0))";
    for (int i = 0; i < 100; i++)
        wkt = text("%s,%s", wkt, rectangle(1000, 70 * i, 1050, 70 * i + 50) + strlen("POLYGON"));
    const char *source = make_polygon(NULL, text("%s)", wkt));
    for (int count = 7; count < 1000; count *= 4) {
        features dots = read_pattern("points", source, text("COUNT=%d SCALE=10000 %s", count, layouts[_i]));
        ck_assert_int_eq(dots.count, count);
        ck_assert_double_eq_tol(count_west_of(dots, 600), count / 2.0, 1);
    }
    /* An obstacle over half of the mainland leaves it a third of the free area. */
    features dots = read_pattern("points", source,
                                 text("COUNT=90 SCALE=10000 AVOID_DISTANCE=0 AVOID=%s %s",
                                      make_polygon(NULL, rectangle(-9, -9, 250, 600)), layouts[_i]));
    ck_assert_double_eq_tol(count_west_of(dots, 600), 30, 1.01);
}
END_TEST

START_TEST(narrow_arms_get_dots_by_their_area)
{
    /* A comb: a block of 500 by 500 m, and ten teeth of 25 by 1,000 m that together are as large. */
    const char *wkt = "POLYGON((500 500,0 500,0 0";
    for (int i = 0; i < 10; i++)
        wkt = text("%s,500 %d,1500 %d,1500 %d,500 %d", wkt, 50 * i, 50 * i + 40, 50 * i + 65, 50 * i + 25);
    const char *source = make_polygon(NULL, text("%s,500 500))", wkt));
    double block = 0;
    for (int seed = 1; seed <= 40; seed++)
        block += count_west_of(
            read_pattern("points", source, text("COUNT=30 SIZE=1m SEED=%d %s", seed, layouts[_i])), 500);
    ck_assert_double_eq_tol(block / (40 * 30), 0.5, 0.06);
}
END_TEST

START_TEST(a_single_dot_may_fall_anywhere)
{
    const char *csv = "WKT,id\n";
    for (int i = 0; i < 900; i++)
        csv = text("%s\"%s\",1\n", csv, rectangle(0, 0, 300, 300));
    features dots = read_pattern("points", make_layer(NULL, csv), text("COUNT=1 SIZE=1m %s", layouts[_i]));
    int ninths[3][3] = {{0}};
    for (int i = 0; i < dots.count; i++)
        ninths[(int)(box_of(dots.at[i]).MinX / 100)][(int)(box_of(dots.at[i]).MinY / 100)]++;
    for (int i = 0; i < 9; i++)
        ck_assert_int_lt(abs(ninths[i / 3][i % 3] - 100), 40);
}
END_TEST

static void fail_for_pair(OGRFeatureH a, OGRFeatureH b, double distance)
{
    ck_abort_msg("%lld and %lld are within %g m", OGR_F_GetFID(a), OGR_F_GetFID(b), distance);
}

START_TEST(rows_that_share_a_polygon_get_different_dots)
{
    const char *square = rectangle(0, 0, 1000, 1000);
    features dots =
        read_pattern("points", make_layer(NULL, text("WKT,n\n\"%s\",200\n\"%s\",200\n", square, square)),
                     text("COUNT=@n SCALE=10000 %s", layouts[_i]));
    ck_assert_int_eq(dots.count, 400);
    for_near_pairs(dots, 0.01, fail_for_pair);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, small_polygons_give_each_class_its_share, 0, FM_COUNT_OF(mixtures));
    tcase_add_test(tests, a_very_rare_class_shows_in_a_large_polygon);
    tcase_add_loop_test(tests, fractions_of_a_count_add_up, 0, 2);
    tcase_add_loop_test(tests, each_part_gets_its_share_of_the_dots, 0, FM_COUNT_OF(layouts));
    tcase_add_loop_test(tests, narrow_arms_get_dots_by_their_area, 0, FM_COUNT_OF(layouts));
    tcase_add_loop_test(tests, a_single_dot_may_fall_anywhere, 0, FM_COUNT_OF(layouts));
    tcase_add_loop_test(tests, rows_that_share_a_polygon_get_different_dots, 0, FM_COUNT_OF(layouts));
}
