#include "base/array.h"
#include "support/layers.h"

static double total_length(features all)
{
    double length = 0;
    for (int i = 0; i < all.count; i++)
        length += OGR_G_Length(shape_of(all.at[i]));
    return length;
}

static void never(OGRFeatureH a, OGRFeatureH b, double distance)
{
    ck_abort_msg("%lld and %lld are within %g", OGR_F_GetFID(a), OGR_F_GetFID(b), distance);
}

START_TEST(adjoining_polygons_share_rows_and_runs_are_merged)
{
    const char *source = make_layer(NULL, text("WKT,id\n\"%s\",1\n\"%s\",2\n", rectangle(-3000, -303, 7, 400),
                                               rectangle(8, -111, 9000, 377)));
    features all = read_pattern("marsh", source, "SPACING=10m");
    for (int i = 0; i < all.count; i++) {
        OGREnvelope box = box_of(all.at[i]);
        expect(box.MinY == box.MaxY && fabs(remainder(box.MinY - 5, 10)) < 1e-9, "a line is off its row");
        expect(box.MaxX - box.MinX >= 10, "a crumb of %g m", box.MaxX - box.MinX);
    }
    ck_assert_int_gt(all.count, 5000);
    for_near_pairs(all, 0.5, never);
}
END_TEST

START_TEST(lengths_are_gaussian)
{
    features all = read_pattern("marsh", make_polygon(NULL, rectangle(0, 0, 90000, 500)),
                                "SPACING=5m LENGTH=40m LENGTH_SIGMA=8m OFFSET_SIGMA=10m ZONE_GAP=400m");
    double mean = total_length(all) / all.count, squares = 0;
    for (int i = 0; i < all.count; i++)
        squares += pow(OGR_G_Length(shape_of(all.at[i])) - mean, 2);
    ck_assert_int_eq(all.count, 100 * 225);
    ck_assert_double_eq_tol(mean, 40, 0.3);
    ck_assert_double_eq_tol(sqrt(squares / all.count), 8, 0.3);
}
END_TEST

START_TEST(no_row_or_column_stands_out)
{
    /* Folded over the size of a tile, and of a zone: a seam or a band would pile up in one bin. */
    enum { BINS = 32, TILE_WIDTH = 7344 };
    features all =
        read_pattern("marsh", make_polygon(NULL, rectangle(0, 0, 4 * TILE_WIDTH, 9 * 320)), "SPACING=10m");
    double rows[BINS] = {0}, zones[9] = {0}, columns[BINS] = {0};
    for (int i = 0; i < all.count; i++) {
        OGREnvelope box = box_of(all.at[i]);
        rows[(int)(box.MinY / 10) % BINS]++;
        zones[(int)(box.MinY / 10) % 9]++;
        columns[(int)(fmod(box.MinX + 100, TILE_WIDTH) / TILE_WIDTH * BINS)]++;
    }
    for (int i = 0; i < BINS; i++) {
        ck_assert_double_eq_tol(rows[i] * BINS / all.count, 1, 0.05);
        ck_assert_double_eq_tol(zones[i % 9] * 9 / all.count, 1, 0.05);
        ck_assert_double_eq_tol(columns[i] * BINS / all.count, 1, 0.08);
    }
}
END_TEST

START_TEST(solid_rows_are_clipped_exactly)
{
    const char *wkt = random_polygon(_i, 0, 0, 3000);
    const char *things =
        text("GEOMETRYCOLLECTION(LINESTRING(-3000 -900,100 40,900 3000),%s,POINT(300 -1100))",
             random_polygon(7, -900, 900, 500));
    double edge = _i % 2 ? 25 : 0;
    features all = read_pattern("marsh", make_polygon(NULL, wkt),
                                text("SPACING=50m LENGTH=3m ZONE_GAP=3m LENGTH_SIGMA=0 OFFSET_SIGMA=0 "
                                     "EDGE_DISTANCE=%gm AVOID=%s AVOID_DISTANCE=40m",
                                     edge, make_polygon(NULL, things)));
    OGRGeometryH zone = geometry_of(things);
    OGRGeometryH area =
        kept_geometry(OGR_G_Difference(kept_geometry(OGR_G_Buffer(geometry_of(wkt), -edge, 200)),
                                       kept_geometry(OGR_G_Buffer(zone, 40, 200))));
    double expected = 0;
    for (int y = -2975; y < 3000; y += 50)
        expected += OGR_G_Length(
            kept_geometry(OGR_G_Intersection(area, geometry_of(text("LINESTRING(-4000 %d,4000 %d)", y, y)))));
    ck_assert_double_eq_tol(total_length(all), expected, 5);
    for (int i = 0; i < all.count; i++)
        expect(OGR_G_Distance(zone, shape_of(all.at[i])) > 40 - 1e-6, "a line is too near an obstacle");
}
END_TEST

START_TEST(angle_turns_rows_and_widths_vary_on_request)
{
    const char *source = make_polygon(NULL, rectangle(0, 0, 900, 900));
    features all = read_pattern("marsh", source, "SCALE=10000 ANGLE=30 VARY_WIDTH=YES LINE_WIDTH=0.2mm");
    double least = INFINITY, most = 0;
    for (int i = 0; i < all.count; i++) {
        OGREnvelope box = box_of(all.at[i]);
        expect(fabs(atan2(box.MaxY - box.MinY, box.MaxX - box.MinX) - acos(-1) / 6) < 1e-9,
               "a line is not at 30 degrees");
        least = fmin(least, number_of(all.at[i], "width"));
        most = fmax(most, number_of(all.at[i], "width"));
    }
    ck_assert(least >= 1 && least < 1.1 && most <= 3 && most > 2.9);
    ck_assert_double_eq(
        number_of(read_pattern("marsh", source, "SCALE=10000 LINE_WIDTH=0.2mm").at[0], "width"), 2);
}
END_TEST

START_TEST(presets_run_from_sparse_to_dense)
{
    static const char *const presets[] = {"wet_meadow", "patches", "swamp", "fen", "bog"};
    const char *source = make_polygon(NULL, rectangle(0, 0, 3000, 3000));
    double before = 0;
    for (size_t i = 0; i < FM_COUNT_OF(presets); i++) {
        double length =
            total_length(read_pattern("marsh", source, text("SCALE=10000 PRESET=%s", presets[i])));
        ck_assert_double_gt(length, 1.15 * before);
        before = length;
    }
}
END_TEST

/* In mm; a dash of 0 is a solid line. */
static const struct {
    const char *preset;
    double width, rows, dash, gap;
    bool upright;
} isom[] = {{"isom307", 0.25, 0.5, 0, 0, false},
            {"isom308", 0.1, 0.3, 0, 0, false},
            {"isom310", 0.1, 0.3, 0.9, 0.25, false},
            {"isom414", 0.2, 0.85, 1.3, 0.6, true}};

START_TEST(isom_lines_have_their_dimensions)
{
    const double mm = 15, side = 900, rows = isom[_i].rows * mm, dash = isom[_i].dash * mm,
                 period = dash + isom[_i].gap * mm;
    features all = read_pattern("marsh", make_polygon(NULL, rectangle(0, 0, side, side)),
                                text("SCALE=1:15000 PRESET=%s", isom[_i].preset));
    ck_assert_double_eq_tol(total_length(all) * rows / (side * side), dash ? dash / period : 1, 0.02);
    for (int i = 0; i < all.count; i++) {
        OGREnvelope box = box_of(all.at[i]);
        double from = isom[_i].upright ? box.MinY : box.MinX, to = isom[_i].upright ? box.MaxY : box.MaxX;
        double row = (isom[_i].upright ? -box.MinX : box.MinY) / rows - 0.5;
        expect(fabs(number_of(all.at[i], "width") - isom[_i].width * mm) < 1e-9 &&
                   fabs(remainder(row, 1)) < 1e-9,
               "width or row");
        if (!dash)
            expect(to - from > side - 1e-6, "a solid line is broken");
        else if (from > 1e-6 && to < side - 1e-6)
            expect(fabs(to - from - dash) < 1e-6 &&
                       fabs(remainder((from + to) / 2 / period - (row + 1) / 2, 1)) < 1e-6,
                   "dash or stagger");
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, adjoining_polygons_share_rows_and_runs_are_merged);
    tcase_add_test(tests, lengths_are_gaussian);
    tcase_add_test(tests, no_row_or_column_stands_out);
    tcase_add_loop_test(tests, solid_rows_are_clipped_exactly, 0, 4);
    tcase_add_test(tests, angle_turns_rows_and_widths_vary_on_request);
    tcase_add_test(tests, presets_run_from_sparse_to_dense);
    tcase_add_loop_test(tests, isom_lines_have_their_dimensions, 0, FM_COUNT_OF(isom));
}
