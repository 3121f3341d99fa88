/* FOLLOW=bed and ANGLE=auto. Sources have no CRS and the scale is 1:1,000, so a metre is a millimetre. */
#include "base/array.h"
#include "geometry/planar.h"
#include "support/layers.h"

typedef fm_point curve(double t, double level);

/* Each is the line at `level` in a bed, from 0 at its base to 1 at its top, as `t` runs from 0 to 1. */
static fm_point anticline(double t, double level)
{
    return fm_step(fm_xy(0, 0), fm_direction(170 - 160 * t), 25 + 12 * level);
}

static fm_point recumbent(double t, double level)
{
    double radius = 8 + 9 * level;
    return t < 0.3   ? fm_xy((0.3 - t) * 150, -radius)
           : t > 0.7 ? fm_xy((t - 0.7) * 150, radius)
                     : fm_step(fm_xy(0, 0), fm_direction(270 - 450 * (t - 0.3)), radius);
}

static fm_point dome(double t, double level)
{
    return fm_step(fm_xy(0, 0), fm_direction(-360 * t), 14 + 13 * level);
}

static fm_point pinch_out(double t, double level)
{
    return fm_xy(130 * t, 5 * sin(7 * t) + 16 * t * level);
}

static fm_point waves(double t, double level)
{
    return fm_xy(120 * t, 6 * sin(12 * t) + 14 * level);
}

static curve *const beds[] = {anticline, recumbent, dome, pinch_out, waves};

enum { STEPS = 80 };

static const char *points_of(curve *bed, double level, bool backward)
{
    const char *list = "";
    for (int i = 0; i <= STEPS; i++) {
        fm_point at = bed((double)(backward ? STEPS - i : i) / STEPS, level);
        list = text("%s%s%.6f %.6f", list, i ? "," : "", at.x, at.y);
    }
    return list;
}

static const char *bed_between(curve *bed, double base, double top)
{
    fm_point start = bed(0, base);
    return bed == dome ? text("POLYGON((%s),(%s))", points_of(bed, top, true), points_of(bed, base, false))
                       : text("POLYGON((%s,%s,%.6f %.6f))", points_of(bed, base, false),
                              points_of(bed, top, true), start.x, start.y);
}

static fm_point vertex(OGRGeometryH line, int index)
{
    return fm_xy(OGR_G_GetX(line, index), OGR_G_GetY(line, index));
}

/* Degrees between a direction and the bedding of the nearest point in the bed. */
static double misfit(curve *bed, fm_point at, fm_point direction)
{
    double best[2] = {0, 0}, least = INFINITY;
    for (int i = 0; i <= 60; i++) {
        for (int k = 0; k <= 4; k++) {
            double distance = fm_distance2(bed(i / 60.0, k / 4.0), at);
            if (distance < least)
                least = distance, best[0] = i / 60.0, best[1] = k / 4.0;
        }
    }
    fm_point along = fm_sub(bed(best[0] + 1e-4, best[1]), bed(best[0] - 1e-4, best[1]));
    return atan2(fabs(fm_cross(along, direction)), fabs(fm_dot(along, direction))) / FM_RADIANS;
}

/* The mean misfit of the lines, by length. Those whose field "mark" is `joint` are turned by a right angle.
 */
static double mean_misfit(curve *bed, features all, const char *mark)
{
    double sum = 0, length = 0;
    for (int i = 0; i < all.count; i++) {
        OGRGeometryH line = shape_of(all.at[i]);
        for (int k = 1; k < OGR_G_GetPointCount(line) && (!mark || !strcmp(text_of(all.at[i], "mark"), mark));
             k++) {
            fm_point a = vertex(line, k - 1), b = vertex(line, k), along = fm_sub(b, a);
            sum +=
                fm_distance(a, b) * misfit(bed, fm_between(a, b, 0.5),
                                           mark && !strcmp(mark, "joint") ? fm_xy(-along.y, along.x) : along);
            length += fm_distance(a, b);
        }
    }
    ck_assert_double_gt(length, 50);
    return sum / length;
}

static const char *make_bed(curve *bed)
{
    return make_polygon(NULL, bed_between(bed, 0, 1));
}

START_TEST(bricks_bend_with_the_bed_and_keep_their_size)
{
    features all = read_pattern("courses", make_bed(beds[_i]), "SCALE=1000 FOLLOW=bed SPACING=1.3mm");
    ck_assert_double_lt(mean_misfit(beds[_i], all, "line"), 5);
    ck_assert_double_lt(mean_misfit(beds[_i], all, "joint"), 5);
    double joints = 0, regular = 0;
    for (int i = 0; i < all.count; i++) {
        if (!strcmp(text_of(all.at[i], "mark"), "joint")) {
            joints++;
            regular += fabs(OGR_G_Length(shape_of(all.at[i])) / 1.3 - 1) < 0.25;
        }
    }
    /* A joint is as long as its course is thick. Only where a course ends, or at a cut, is one much longer or
     * shorter. */
    ck_assert_double_gt(regular / joints, 0.88);
    ck_assert_double_eq_tol(joints * 1.3 * 1.3 * 3.6 / OGR_G_Area(geometry_of(bed_between(beds[_i], 0, 1))),
                            1, 0.15);
    ck_assert_int_eq(warning_count(), 0);
}
END_TEST

START_TEST(courses_never_cross)
{
    features all = read_pattern("courses", make_bed(beds[_i]), "SCALE=1000 FOLLOW=bed COURSES=line");
    for (int i = 0; i < all.count; i++)
        for (int k = 0; k < i; k++)
            expect(!OGR_G_Crosses(shape_of(all.at[i]), shape_of(all.at[k])), "lines %d and %d cross", i, k);
}
END_TEST

START_TEST(marsh_troughs_and_symbols_bend_too)
{
    const char *source = make_bed(recumbent);
    ck_assert_double_lt(mean_misfit(recumbent, read_pattern("marsh", source, "SCALE=1000 FOLLOW=bed"), NULL),
                        5);
    double straight = mean_misfit(
        anticline, read_pattern("crossbed", make_bed(anticline), "SCALE=1000 METHOD=troughs"), NULL);
    ck_assert_double_lt(
        mean_misfit(anticline, read_pattern("crossbed", make_bed(anticline), "SCALE=1000 FOLLOW=bed"), NULL),
        0.6 * straight);
    static const char *const symbols[][2] = {
        {"points", "SIZE=2mm ANGLE=20"}, {"pack", "MAX_SIZE=3mm MIN_SIZE=1mm"}, {"pack", "COUNT=150 N=30"}};
    for (size_t k = 0; k < FM_COUNT_OF(symbols); k++) {
        features all = read_pattern(symbols[k][0], source,
                                    text("SCALE=1000 FOLLOW=bed SYMBOLS=pebble %s", symbols[k][1]));
        double sum = 0;
        for (int i = 0; i < all.count; i++)
            sum += misfit(recumbent, vertex(shape_of(all.at[i]), 0),
                          fm_direction(number_of(all.at[i], "angle")));
        ck_assert_int_gt(all.count, 30);
        ck_assert_double_lt(sum / all.count, 5);
    }
}
END_TEST

/* Beds that dip at 40 degrees. The middle one is cut so short by the ground and a fault that these are its
 * long sides. */
static fm_point dipping(double t, double level)
{
    return fm_step(fm_xy(80 * level, 0), fm_direction(40), 30 * t);
}

START_TEST(the_ground_and_faults_do_not_steer)
{
    const char *source = make_layer(NULL, text("WKT,unit\n\"%s\",a\n\"%s\",b\n\"%s\",c\n\"%s\",d\n",
                                               bed_between(dipping, -1, 0), bed_between(dipping, 0, 1),
                                               bed_between(dipping, 1, 2), rectangle(-80, -30, 160, 0)));
    write_file("faults.csv", "WKT,id\n\"LINESTRING(-90 0.1,170 -0.1)\",1\n");
    const char *options = "SCALE=1000 FOLLOW=bed COURSES=line WHERE=unit='b'";
    ck_assert_double_lt(
        mean_misfit(dipping, read_pattern("courses", source, text("%s FAULTS=faults.csv", options)), NULL),
        2);
    ck_assert_double_gt(mean_misfit(dipping, read_pattern("courses", source, options), NULL), 15);
}
END_TEST

START_TEST(a_tall_bed_in_a_column_stays_level)
{
    features all =
        read_pattern("courses",
                     make_layer(NULL, text("WKT,id\n\"%s\",1\n\"%s\",2\n\"%s\",3\n", rectangle(0, 0, 12, 5),
                                           rectangle(0, 5, 12, 90), rectangle(0, 90, 12, 170))),
                     "SCALE=1000 FOLLOW=bed COURSES=line");
    ck_assert_double_eq_tol(all.count, 170 / 1.3, 5);
    for (int i = 0; i < all.count; i++)
        expect(box_of(all.at[i]).MaxY - box_of(all.at[i]).MinY < 0.1, "line %d is not level", i);
}
END_TEST

START_TEST(guides_steer_a_massive_unit_and_without_them_it_stays_straight)
{
    const char *source = make_polygon(NULL, rectangle(30, -5, 70, 30));
    features straight = read_pattern("courses", source, "SCALE=1000 ANGLE=12 FOLLOW=bed");
    assert_contains(warnings(), "no bedding was found in these source features");
    assert_same_features(straight, read_pattern("courses", source, "SCALE=1000 ANGLE=12"));
    write_file("guides.csv", text("WKT,id\n\"LINESTRING(%s)\",1\n\"LINESTRING(%s)\",2\n",
                                  points_of(waves, 0.2, false), points_of(waves, 1.4, true)));
    ck_assert_double_lt(
        mean_misfit(waves, read_pattern("courses", source, "SCALE=1000 FOLLOW=bed GUIDES=guides.csv"),
                    "line"),
        9);
    read_pattern("courses", source, "SCALE=1000 GUIDES=guides.csv");
    assert_contains(warnings(), "no effect without FOLLOW=bed");
}
END_TEST

START_TEST(what_cannot_follow_says_so)
{
    const char *source = make_polygon(NULL, rectangle(0, 0, 9000, 900));
    OGRLayerH layer = open_pattern("courses", source, "SCALE=1000 FOLLOW=bed");
    OGR_L_SetSpatialFilterRect(layer, 10, 10, 30, 30);
    ck_assert_int_gt(read_layer(layer).count, 30);
    assert_contains(warnings(), "too large at this SCALE");
    ck_assert_ptr_null(try_open(text("FRACTMAP:crossbed:%s", source), "FOLLOW=bed METHOD=whole"));
    assert_contains(CPLGetLastErrorMsg(), "cannot go with METHOD=whole");
    ck_assert_ptr_null(try_open(text("FRACTMAP:courses:%s", source), "FOLLOW=bed FAULTS=missing.gpkg"));
    assert_contains(CPLGetLastErrorMsg(), "FAULTS");
}
END_TEST

START_TEST(an_automatic_angle_is_that_of_the_long_side)
{
    /* A parallelogram, whose diagonal would be the wrong answer. In degrees at 60 north it is half as wide as
     * it seems. */
    double degrees = -80 + 37 * _i, east = _i % 2 ? 2e-5 : 1, north = _i % 2 ? 1e-5 : 1;
    const fm_point corners[] = {{0, 0}, {90, 0}, {100, 25}, {10, 25}, {0, 0}};
    const char *ring = "";
    for (int i = 0; i < 5; i++) {
        fm_point at = fm_rotate(corners[i], fm_direction(degrees));
        ring = text("%s%s%.12f %.12f", ring, i ? "," : "", at.x * east, 60 + at.y * north);
    }
    features all =
        read_pattern("marsh", make_polygon(_i % 2 ? "EPSG:4326" : NULL, text("POLYGON((%s))", ring)),
                     "SCALE=1000 ANGLE=auto");
    ck_assert_int_gt(all.count, 50);
    fm_point along = fm_sub(vertex(shape_of(all.at[9]), 1), vertex(shape_of(all.at[9]), 0));
    ck_assert_double_eq_tol(atan(along.y / north / (along.x / east)) / FM_RADIANS, degrees, 0.3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, bricks_bend_with_the_bed_and_keep_their_size, 0, FM_COUNT_OF(beds));
    tcase_add_loop_test(tests, courses_never_cross, 0, FM_COUNT_OF(beds));
    tcase_add_test(tests, marsh_troughs_and_symbols_bend_too);
    tcase_add_test(tests, the_ground_and_faults_do_not_steer);
    tcase_add_test(tests, a_tall_bed_in_a_column_stays_level);
    tcase_add_test(tests, guides_steer_a_massive_unit_and_without_them_it_stays_straight);
    tcase_add_test(tests, what_cannot_follow_says_so);
    tcase_add_loop_test(tests, an_automatic_angle_is_that_of_the_long_side, 0, 4);
}
