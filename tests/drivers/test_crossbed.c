#include "base/array.h"
#include "support/layers.h"

static const char *const variants[] = {
    "SPACING=25m",
    "SPACING=30m CENTER_SIGMA=25m SPACING_SIGMA=20m LAMINAE=2,5,3 ANGLE=40",
    "SPACING=30m CENTER_DISTANCE=0 CENTER_SPREAD=300m",
    "SPACING=20m METHOD=troughs TROUGH_WIDTH=300m",
    "SPACING=25m METHOD=troughs TROUGH_WIDTH=220m CENTER_DISTANCE=0 CENTER_SIGMA=20m ANGLE=-70",
    "SPACING=20m METHOD=troughs TROUGH_WIDTH=400m CENTER_DISTANCE=600m CENTER_SPREAD=1km",
};

static void assert_apart(OGRFeatureH a, OGRFeatureH b, double distance)
{
    (void)distance;
    expect(!OGR_G_Crosses(shape_of(a), shape_of(b)), "%lld and %lld cross", OGR_F_GetFID(a), OGR_F_GetFID(b));
}

/* Whether an end of `line` lies on `edge` or on another of the arcs. */
static bool ends_on_something(OGRGeometryH line, int vertex, features arcs, OGRGeometryH edge)
{
    double x = OGR_G_GetX(line, vertex), y = OGR_G_GetY(line, vertex);
    OGRGeometryH end = geometry_of(text("POINT(%.10f %.10f)", x, y));
    for (int i = 0; i < arcs.count; i++) {
        OGREnvelope box = box_of(arcs.at[i]);
        if (shape_of(arcs.at[i]) != line && x > box.MinX - 1 && x < box.MaxX + 1 && y > box.MinY - 1 &&
            y < box.MaxY + 1 && OGR_G_Distance(end, shape_of(arcs.at[i])) < 1e-5)
            return true;
    }
    return OGR_G_Distance(end, edge) < 1e-5;
}

static void assert_none_dangles(features lines, features arcs, const char *polygon)
{
    OGRGeometryH edge = kept_geometry(OGR_G_Boundary(geometry_of(polygon)));
    for (int i = 0; i < lines.count; i++) {
        OGRGeometryH line = shape_of(lines.at[i]);
        expect(ends_on_something(line, 0, arcs, edge) &&
                   ends_on_something(line, OGR_G_GetPointCount(line) - 1, arcs, edge),
               "line %d dangles", i);
    }
}

START_TEST(arcs_end_on_arcs_and_never_cross)
{
    const char *wkt = random_polygon(_i, 600000, 7000000, 900);
    features all = read_pattern("crossbed", make_polygon(NULL, wkt), variants[_i]);
    ck_assert_int_gt(for_near_pairs(all, 0, assert_apart), 100);
    assert_none_dangles(all, all, wkt);
}
END_TEST

static void assert_partition(features all, OGRGeometryH polygon, double tolerance)
{
    OGRGeometryH parts = kept_geometry(OGR_G_CreateGeometry(wkbMultiPolygon));
    double sum = 0, area = OGR_G_Area(polygon);
    for (int i = 0; i < all.count; i++) {
        expect(OGR_G_IsValid(shape_of(all.at[i])), "lamina %d is invalid", i);
        sum += OGR_G_Area(shape_of(all.at[i]));
        OGR_G_AddGeometry(parts, shape_of(all.at[i]));
    }
    ck_assert_int_gt(all.count, 40);
    ck_assert_double_eq_tol(sum / area, 1, tolerance);
    ck_assert_double_lt(
        OGR_G_Area(kept_geometry(OGR_G_SymDifference(kept_geometry(OGR_G_UnionCascaded(parts)), polygon))) /
            area,
        tolerance);
}

START_TEST(laminae_partition_the_polygon)
{
    const char *wkt = random_polygon(_i, 600000, 7000000, 900);
    assert_partition(
        read_pattern("crossbed", make_polygon(NULL, wkt), text("GEOMETRY=polygons %s", variants[_i])),
        geometry_of(wkt), 1e-7);
}
END_TEST

START_TEST(laminae_keep_their_margins)
{
    const char *wkt = rectangle(0, 0, 1500, 1000),
               *things = text("GEOMETRYCOLLECTION(POINT(200 800),LINESTRING(0 0,1500 400),%s)",
                              rectangle(600, 500, 900, 800));
    features all = read_pattern("crossbed", make_polygon(NULL, wkt),
                                text("GEOMETRY=polygons EDGE_DISTANCE=20m AVOID=%s AVOID_DISTANCE=15m %s",
                                     make_polygon(NULL, things), variants[3 * _i]));
    OGRGeometryH zone = kept_geometry(OGR_G_Buffer(geometry_of(things), 15, 30));
    assert_partition(all, kept_geometry(OGR_G_Difference(geometry_of(rectangle(20, 20, 1480, 980)), zone)),
                     5e-3);
    for (int i = 0; i < all.count; i++)
        expect(OGR_G_Distance(shape_of(all.at[i]), geometry_of(things)) >= 15, "lamina %d is too near", i);
}
END_TEST

START_TEST(all_three_series_show_as_smooth_arcs_open_upward)
{
    double up = _i % 2 ? -1 : 1;
    features all =
        read_pattern("crossbed", make_polygon(NULL, rectangle(0, 0, 1200, 700)),
                     text("SCALE=10000 METHOD=%s ANGLE=%d", _i / 2 ? "troughs" : "whole", _i % 2 * 180));
    double total = 0, lengths[3] = {0};
    for (int i = 0; i < all.count; i++) {
        OGRGeometryH line = shape_of(all.at[i]);
        const char *series = text_of(all.at[i], "series");
        total += OGR_G_Length(line);
        lengths[!strcmp(series, "left") + 2 * !strcmp(series, "right")] += OGR_G_Length(line);
        for (int k = 2; k < OGR_G_GetPointCount(line); k++) {
            double ax = OGR_G_GetX(line, k - 1) - OGR_G_GetX(line, k - 2),
                   ay = OGR_G_GetY(line, k - 1) - OGR_G_GetY(line, k - 2);
            double bx = OGR_G_GetX(line, k) - OGR_G_GetX(line, k - 1),
                   by = OGR_G_GetY(line, k) - OGR_G_GetY(line, k - 1);
            double turn = atan2(ax * by - ay * bx, ax * bx + ay * by);
            expect(up * ax > 0 && turn > 0 && turn < 0.21, "arc %d turns by %g", i, turn);
        }
    }
    ck_assert_double_eq_tol(1200 * 700 / total, 12, 2);
    for (int series = 0; series < 3; series++)
        ck_assert_double_gt(lengths[series] / total, 0.15);
}
END_TEST

START_TEST(joints_run_from_one_lamina_to_the_next)
{
    const char *wkt = rectangle(0, 0, 900, 600), *source = make_polygon(NULL, wkt);
    features joints = read_pattern("crossbed", source, "SCALE=10000 PRESET=limestone GEOMETRY=joints");
    ck_assert_int_gt(joints.count, 300);
    assert_none_dangles(joints, read_pattern("crossbed", source, "SCALE=10000 PRESET=limestone"), wkt);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, arcs_end_on_arcs_and_never_cross, 0, FM_COUNT_OF(variants));
    tcase_add_loop_test(tests, laminae_partition_the_polygon, 0, FM_COUNT_OF(variants));
    tcase_add_loop_test(tests, laminae_keep_their_margins, 0, 2);
    tcase_add_loop_test(tests, all_three_series_show_as_smooth_arcs_open_upward, 0, 4);
    tcase_add_test(tests, joints_run_from_one_lamina_to_the_next);
}
