/* Options whose effect is a matter of degree are measured, so that none can quietly stop working. */
#include "support/layers.h"

enum { ROWS = 90 };

/* One column of marsh zones, far from any other. Gives each row's line as its middle and its length. */
static void read_column(const char *options, double *middles, double *lengths)
{
    features all = read_pattern("marsh", make_polygon(NULL, rectangle(0, 0, 10000, ROWS)),
                                text("SPACING=1m LENGTH=100m LENGTH_SIGMA=0 ZONE_GAP=10km %s", options));
    ck_assert_int_eq(all.count, ROWS);
    for (int i = 0; i < all.count; i++) {
        OGREnvelope box = box_of(all.at[i]);
        middles[(int)box.MinY] = (box.MinX + box.MaxX) / 2;
        lengths[(int)box.MinY] = box.MaxX - box.MinX;
    }
}

/* The first row of a zone, which TAPER makes the second of two shortest lines in a row. */
static int first_zone_row(const double *lengths)
{
    int row = 1;
    while (row < ROWS && !(fabs(lengths[row] - 40) < 1e-6 && fabs(lengths[row - 1] - 40) < 1e-6))
        row++;
    return row;
}

START_TEST(zones_have_their_lines_and_taper_to_both_ends)
{
    double middles[ROWS], lengths[ROWS];
    read_column(text("OFFSET_SIGMA=0 TAPER=0.6 ZONE_LINES=%d", _i), middles, lengths);
    int first = first_zone_row(lengths);
    ck_assert_int_le(first, _i);
    for (int row = first; row < ROWS; row++) {
        double height = 2.0 * ((row - first) % _i) / (_i - 1) - 1;
        ck_assert_double_eq_tol(lengths[row], 100 * (1 - 0.6 * height * height), 1e-6);
    }
}
END_TEST

START_TEST(a_line_stands_off_the_mean_of_its_two_parents_by_offset_sigma)
{
    /* In a zone of five, line 2 lies between 0 and 4, line 1 between 0 and 2, and line 3 between 2 and 4. */
    static const int families[][3] = {{2, 0, 4}, {1, 0, 2}, {3, 2, 4}};
    double squares[3] = {0}, zones = 0, middles[ROWS], lengths[ROWS];
    for (int seed = 1; seed <= 20; seed++) {
        read_column(text("OFFSET_SIGMA=7m TAPER=0.6 ZONE_LINES=5 SEED=%d", seed), middles, lengths);
        for (int row = first_zone_row(lengths); row + 5 <= ROWS; row += 5, zones++) {
            const double *x = middles + row;
            for (int i = 0; i < 3; i++)
                squares[i] += pow(x[families[i][0]] - (x[families[i][1]] + x[families[i][2]]) / 2, 2);
        }
    }
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(sqrt(squares[i] / zones), 7, 0.9);
}
END_TEST

START_TEST(laminae_sets_how_many_of_each_series_follow_each_other)
{
    static const char *const series[] = {"middle", "middle", "middle", "middle", "left", "left", "right"};
    features all =
        read_pattern("crossbed", make_polygon(NULL, rectangle(0, 0, 600, 300)), "SPACING=5m LAMINAE=4,2,1");
    /* The youngest come first. Among the oldest, all three series still reach the polygon. */
    ck_assert_int_gt(all.count, 60);
    for (int i = all.count - 30; i < all.count; i++)
        ck_assert_str_eq(text_of(all.at[i], "series"), series[((int)number_of(all.at[i], "lamina") - 1) % 7]);
}
END_TEST

START_TEST(laminae_sets_how_often_each_fill_of_a_trough_occurs)
{
    features all = read_pattern("crossbed", make_polygon(NULL, rectangle(0, 0, 2000, 600)),
                                "METHOD=troughs SPACING=5m LAMINAE=0,3,1");
    double left = 0, bases = 0;
    for (int i = 0; i < all.count; i++) {
        ck_assert_str_ne(text_of(all.at[i], "series"), "middle");
        bases += number_of(all.at[i], "lamina") == 0;
        left += number_of(all.at[i], "lamina") == 0 && !strcmp(text_of(all.at[i], "series"), "left");
    }
    ck_assert_double_eq_tol(left / bases, 0.75, 0.06);
}
END_TEST

/* The part of the symbols that lie on the way from their node to where JITTER alone would put them. */
static double part_on_the_way_back(const char *conflicts)
{
    const char *source = make_polygon(NULL, rectangle(0, 0, 300, 300));
    const char *options = "SPACING=10m JITTER=0.8 MIN_DISTANCE=0 LINE_WIDTH=0";
    features tiny = read_pattern("points", source, text("%s SIZE=0.01m", options));
    features large = read_pattern("points", source, text("%s SIZE=7m CONFLICTS=%s", options, conflicts));
    double wanted[30][30][2] = {{{0}}}, on_the_way = 0;
    for (int i = 0; i < tiny.count; i++) {
        OGREnvelope at = box_of(tiny.at[i]);
        double *offset = wanted[(int)(at.MinX / 10)][(int)(at.MinY / 10)];
        offset[0] = fmod(at.MinX, 10) - 5;
        offset[1] = fmod(at.MinY, 10) - 5;
    }
    for (int i = 0; i < large.count; i++) {
        OGREnvelope at = box_of(large.at[i]);
        const double *offset = wanted[(int)(at.MinX / 10)][(int)(at.MinY / 10)];
        double x = fmod(at.MinX, 10) - 5, y = fmod(at.MinY, 10) - 5;
        on_the_way +=
            fabs(x * offset[1] - y * offset[0]) < 1e-6 && hypot(x, y) < hypot(offset[0], offset[1]) - 1e-6;
    }
    return on_the_way / large.count;
}

START_TEST(conflicts_chooses_the_way_that_a_symbol_moves)
{
    double both = part_on_the_way_back("both");
    ck_assert_double_lt(part_on_the_way_back("apart"), 0.002);
    ck_assert_double_gt(both, 0.002);
    ck_assert_double_gt(part_on_the_way_back("node"), both + 0.2);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, zones_have_their_lines_and_taper_to_both_ends, 5, 8);
    tcase_add_test(tests, a_line_stands_off_the_mean_of_its_two_parents_by_offset_sigma);
    tcase_add_test(tests, laminae_sets_how_many_of_each_series_follow_each_other);
    tcase_add_test(tests, laminae_sets_how_often_each_fill_of_a_trough_occurs);
    tcase_add_test(tests, conflicts_chooses_the_way_that_a_symbol_moves);
}
