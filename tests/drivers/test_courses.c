/* Courses have the dimensions that COURSES asks for, and small marks stay whole. */
#include "base/array.h"
#include "support/layers.h"

static bool is(OGRFeatureH feature, const char *mark)
{
    return !strcmp(text_of(feature, "mark"), mark);
}

static features read_square(const char *options)
{
    return read_pattern("courses", make_polygon("EPSG:32633", rectangle(5e5, 5e6, 5e5 + 900, 5e6 + 600)),
                        text("SCALE=10000 SPACING=10m %s", options));
}

START_TEST(marks_have_their_number_and_their_size)
{
    /* Three courses make 40 m, so the square has 15 of each, with 900 m of room along it. */
    features all = read_square(text("\"COURSES=dash:5 dot:1, height:2 line slant:9, ring:3\" JITTER=%d", _i));
    static const struct {
        const char *mark;
        double count, width, height;
    } expected[] = {
        {"dash", 225, 41.5, 0}, {"dot", 225, 1.2, 1.04}, {"slant", 150, 12.5, 20}, {"ring", 450, 5, 5}};
    for (size_t k = 0; k < FM_COUNT_OF(expected); k++) {
        double count = 0, width = 0, height = 0;
        for (int i = 0; i < all.count; i++) {
            OGREnvelope box = box_of(all.at[i]);
            if (is(all.at[i], expected[k].mark))
                count++, width += box.MaxX - box.MinX, height += box.MaxY - box.MinY;
        }
        ck_assert_double_eq_tol(count, expected[k].count, 0.08 * expected[k].count);
        ck_assert_double_eq_tol(width / count, expected[k].width, 0.07 * expected[k].width);
        ck_assert_double_eq_tol(height / count, expected[k].height, 0.05 * expected[k].height + 1e-9);
    }
}
END_TEST

START_TEST(joints_end_on_the_lines_and_are_set_off_from_those_below)
{
    features all = read_square(_i ? "\"COURSES=line joint wave\" JITTER=1" : "");
    OGRGeometryH lines = kept_geometry(OGR_G_CreateGeometry(wkbMultiLineString));
    for (int i = 0; i < all.count; i++)
        if (is(all.at[i], "line"))
            OGR_G_AddGeometry(lines, shape_of(all.at[i]));
    int joints = 0;
    for (int i = 0; i < all.count; i += 29) {
        OGREnvelope box = box_of(all.at[i]);
        if (!is(all.at[i], "joint") || box.MinY < 5e6 + 10 || box.MaxY > 5e6 + 590)
            continue;
        joints++;
        for (int end = 0; end < 2; end++)
            ck_assert_double_lt(OGR_G_Distance(lines, geometry_of(text("POINT(%.9f %.9f)", box.MinX,
                                                                       end ? box.MaxY : box.MinY))),
                                _i ? 0.2 : 1e-6);
        for (int k = 0; k < all.count && !_i; k++) {
            OGREnvelope other = box_of(all.at[k]);
            expect(!is(all.at[k], "joint") || fabs(other.MaxY - box.MinY) > 1e-6 ||
                       fabs(other.MinX - box.MinX) > 4,
                   "joint %d stands on another", i);
        }
    }
    ck_assert_int_gt(joints, 30);
}
END_TEST

START_TEST(small_marks_are_whole_and_inside)
{
    const char *wkt = random_polygon(_i, 0, 0, 400);
    features all = read_pattern("courses", make_polygon(NULL, wkt),
                                "SPACING=14m \"COURSES=ring oval,dash\" ANGLE=20 SCALE=10000");
    OGRGeometryH polygon = kept_geometry(OGR_G_Buffer(geometry_of(wkt), 1e-6, 1));
    ck_assert_int_gt(all.count, 200);
    for (int i = 0; i < all.count; i++) {
        OGRGeometryH line = shape_of(all.at[i]);
        int last = OGR_G_GetPointCount(line) - 1;
        expect(OGR_G_Contains(polygon, line), "mark %d leaves the polygon", i);
        expect(is(all.at[i], "dash") || hypot(OGR_G_GetX(line, 0) - OGR_G_GetX(line, last),
                                              OGR_G_GetY(line, 0) - OGR_G_GetY(line, last)) < 1e-6,
               "mark %d is cut", i);
    }
}
END_TEST

START_TEST(a_bad_sequence_is_refused_on_opening)
{
    static const char *const cases[][2] = {{"dahs", "did you mean dash?"},
                                           {"dash:2,5", "decimal comma"},
                                           {"dash:2mm", "expected a number of SPACINGs"},
                                           {"dot:0", "from 0.25 to 32"},
                                           {"gap,height:2", "draws nothing"},
                                           {"line:2", "line takes no number"},
                                           {"line wave:1", "at least 1.5"},
                                           {"dot,,,,,,,,,,,,,,,,", "at most 16 courses"}};
    const char *name = text("FRACTMAP:courses:%s", make_polygon(NULL, rectangle(0, 0, 9, 9)));
    for (size_t i = 0; i < FM_COUNT_OF(cases); i++) {
        ck_assert_msg(!try_open(name, text("\"COURSES=%s\"", cases[i][0])), "%s opens", cases[i][0]);
        assert_contains(CPLGetLastErrorMsg(), cases[i][1]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, marks_have_their_number_and_their_size, 0, 2);
    tcase_add_loop_test(tests, joints_end_on_the_lines_and_are_set_off_from_those_below, 0, 2);
    tcase_add_loop_test(tests, small_marks_are_whole_and_inside, 0, 3);
    tcase_add_test(tests, a_bad_sequence_is_refused_on_opening);
}
