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

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, small_polygons_give_each_class_its_share, 0, FM_COUNT_OF(mixtures));
    tcase_add_test(tests, a_very_rare_class_shows_in_a_large_polygon);
}
