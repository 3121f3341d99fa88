#include "base/array.h"
#include "support/layers.h"

static const char *disc(double radius)
{
    char *wkt;
    OGR_G_ExportToWkt(kept_geometry(OGR_G_Buffer(geometry_of("POINT(0 0)"), radius, 50)), &wkt);
    const char *copy = text("%s", wkt);
    VSIFree(wkt);
    return copy;
}

static void assert_circles_apart(OGRFeatureH a, OGRFeatureH b, double distance)
{
    (void)distance;
    OGREnvelope p = box_of(a), q = box_of(b);
    expect(hypot(p.MinX - q.MinX, p.MinY - q.MinY) >= (number_of(a, "size") + number_of(b, "size")) / 2,
           "circles overlap");
}

static void assert_disjoint(OGRFeatureH a, OGRFeatureH b, double distance)
{
    (void)distance;
    expect(!OGR_G_Intersects(shape_of(a), shape_of(b)), "motifs %.0f and %.0f overlap", number_of(a, "rank"),
           number_of(b, "rank"));
}

/* Figures 2 to 5 of Dunham and Shier. */
static const struct {
    double c, fill;
    int count;
} paper[] = {{1.48, 89.74, 231}, {1.40, 86.47, 299}, {1.32, 81.62, 401}, {1.24, 74.04, 556}};

START_TEST(circles_in_a_circle_reproduce_the_paper)
{
    const char *wkt = disc(1000);
    int row = _i % 4;
    features all = read_pattern("pack", make_polygon(NULL, wkt),
                                text("C=%g N=2.5 COUNT=%d SEED=%d", paper[row].c, paper[row].count, _i / 4));
    double area = 0;
    for (int i = 0; i < all.count; i++) {
        double radius = number_of(all.at[i], "size") / 2;
        area += acos(-1) * radius * radius;
        expect(number_of(all.at[i], "rank") == i &&
                   hypot(box_of(all.at[i]).MinX, box_of(all.at[i]).MinY) + radius <= 1000,
               "circle %d", i);
    }
    ck_assert_int_eq(all.count, paper[row].count);
    ck_assert_double_eq_tol(100 * area / OGR_G_Area(geometry_of(wkt)), paper[row].fill, 0.005);
    for_near_pairs(all, 2000, assert_circles_apart);
    ck_assert_str_eq(warnings(), "");
}
END_TEST

START_TEST(any_motifs_fit_any_region)
{
    static const char *const motifs[] = {"ring C=1.2", "tuft C=1.1 ROTATION=random",
                                         "circle,star,cross C=1.15 ROTATION=20", "rhombus ROTATION=random"};
    const char *wkt = text("MULTIPOLYGON(%s,%s)", random_polygon(_i, 0, 0, 500) + strlen("POLYGON"),
                           rectangle(600, 0, 900, 200) + strlen("POLYGON"));
    const char *things = "GEOMETRYCOLLECTION(POINT(750 100),LINESTRING(-500 -200,400 -250))";
    features all = read_pattern(
        "pack", make_polygon(NULL, wkt),
        text("COUNT=300 N=8 GEOMETRY=shapes EDGE_DISTANCE=4m AVOID=%s AVOID_DISTANCE=6m SYMBOLS=%s",
             make_polygon(NULL, things), motifs[_i]));
    ck_assert_int_eq(all.count, 300);
    ck_assert_int_gt(for_near_pairs(all, 0, assert_disjoint), 50);
    OGRGeometryH inner = kept_geometry(OGR_G_Buffer(geometry_of(wkt), -3.99, 30)),
                 obstacles = geometry_of(things);
    for (int i = 0; i < all.count; i++)
        expect(OGR_G_Contains(inner, shape_of(all.at[i])) &&
                   OGR_G_Distance(obstacles, shape_of(all.at[i])) >= 6,
               "motif %d", i);
}
END_TEST

START_TEST(smaller_motifs_nest_in_hollow_ones)
{
    features all = read_pattern("pack", make_polygon(NULL, rectangle(0, 0, 900, 900)),
                                "SYMBOLS=ring C=1.2 N=3 COUNT=150 GEOMETRY=shapes");
    OGRGeometryH first = kept_geometry(OGR_G_ConvexHull(shape_of(all.at[0])));
    int nested = 0;
    for (int i = 1; i < all.count; i++)
        nested += OGR_G_Contains(first, shape_of(all.at[i]));
    ck_assert_int_gt(nested, 5);
}
END_TEST

START_TEST(motifs_cycle_and_areas_follow_the_rule)
{
    static const char *const names[] = {"square", "triangle", "hexagon"};
    features all = read_pattern("pack", make_polygon(NULL, rectangle(0, 0, 900, 900)),
                                "SYMBOLS=square,triangle,hexagon C=1.2 N=6 COUNT=90 GEOMETRY=shapes");
    for (int i = 0; i < all.count; i++) {
        ck_assert_str_eq(text_of(all.at[i], "symbol"), names[i % 3]);
        ck_assert_double_eq_tol(OGR_G_Area(shape_of(all.at[i])) / OGR_G_Area(shape_of(all.at[0])),
                                pow(6.0 / (6 + i), 1.2), 1e-9);
    }
}
END_TEST

START_TEST(fill_and_min_size_stop_the_packing)
{
    const char *source = make_polygon(NULL, rectangle(0, 0, 1000, 1000));
    features all = read_pattern("pack", source, "FILL=70% SYMBOLS=square N=5 GEOMETRY=shapes");
    double area = 0;
    for (int i = 0; i < all.count; i++)
        area += OGR_G_Area(shape_of(all.at[i]));
    ck_assert_double_eq_tol(area / 1e4, 70.05, 0.05);
    all = read_pattern("pack", source, "MIN_SIZE=10m FILL=99");
    ck_assert_double_eq_tol(number_of(all.at[all.count - 1], "size"), 10.02, 0.02);
}
END_TEST

START_TEST(a_periodic_packing_tiles)
{
    const char *wkt = rectangle(100, 200, 900, 700),
               *options = "PERIODIC=YES SYMBOLS=square ROTATION=random N=4 C=1.25 COUNT=300";
    features shapes = read_pattern("pack", make_polygon(NULL, wkt), text("%s GEOMETRY=shapes", options));
    OGRGeometryH frame = geometry_of(wkt);
    int cut = 0;
    for (int i = 0; i < shapes.count; i++) {
        cut += OGR_G_GetGeometryCount(shape_of(shapes.at[i])) > 1;
        expect(OGR_G_Contains(frame, shape_of(shapes.at[i])), "motif %d leaves the rectangle", i);
        ck_assert_double_eq_tol(OGR_G_Area(shape_of(shapes.at[i])),
                                pow(number_of(shapes.at[i], "size"), 2) / 2, 1e-6);
    }
    ck_assert_int_gt(cut, 5);
    for_near_pairs(shapes, 0, assert_disjoint);
    read_pattern("pack", make_polygon(NULL, disc(100)), options);
    assert_contains(warnings(), "PERIODIC needs an upright rectangle");
}
END_TEST

START_TEST(without_room_it_goes_on_and_warns_once)
{
    const char *csv = text("WKT,c\n\"POLYGON((0 0,4 0,5004 5000,5000 5000,0 0))\",1.3\n\"%s\",2.9\n",
                           rectangle(9000, 0, 9500, 500));
    features all = read_pattern("pack", make_layer(NULL, csv),
                                text("C=@c COUNT=200 GEOMETRY=shapes SYMBOLS=%s", _i ? "star" : "circle"));
    ck_assert_int_eq(all.count, 400);
    for_near_pairs(all, 0, assert_disjoint);
    ck_assert_int_eq(warning_count(), 1);
    assert_contains(warnings(), "found no room");
}
END_TEST

START_TEST(max_size_gives_any_polygon_the_same_grain_and_cover)
{
    const char *shapes[] = {rectangle(0, 0, 500, 400), disc(70), rectangle(0, 0, 3000, 16)};
    features all = read_pattern("pack", make_polygon(NULL, shapes[_i]), "MAX_SIZE=20m FILL=65");
    double area = 0, largest = 0, smallest = INFINITY;
    for (int i = 0; i < all.count; i++) {
        double size = number_of(all.at[i], "size");
        area += acos(-1) * size * size / 4;
        largest = fmax(largest, size);
        smallest = fmin(smallest, size);
    }
    /* With C=1.3 each octave leaves 72.6% of the free area, so 35% is left after 3.28 octaves. */
    ck_assert_double_eq_tol(100 * area / OGR_G_Area(geometry_of(shapes[_i])), 65, 4);
    ck_assert_double_eq_tol(smallest, 20 / pow(2, 3.28), 0.05);
    ck_assert(largest <= 20 && largest > 13);
    for_near_pairs(all, 20, assert_circles_apart);
}
END_TEST

static void assert_gap(OGRFeatureH a, OGRFeatureH b, double distance)
{
    expect(OGR_G_Distance(shape_of(a), shape_of(b)) > 0.9 * distance, "two motifs are closer than GAP");
}

START_TEST(gap_parts_motifs_of_any_outline)
{
    const char *source = make_polygon(NULL, random_polygon(_i, 0, 0, 150));
    const char *options = text("SYMBOLS=clast,chip,pebble ROTATION=random GEOMETRY=shapes MIN_SIZE=5m %s",
                               _i ? "MAX_SIZE=25m" : "N=30");
    ck_assert_int_gt(for_near_pairs(read_pattern("pack", source, text("%s GAP=1m", options)), 1, assert_gap),
                     100);
    const char *name = text("FRACTMAP:pack:%s", source);
    ck_assert_ptr_null(try_open(name, "SCALE=1000 SYMBOLS=ring GAP=1m"));
    assert_contains(CPLGetLastErrorMsg(), "GAP needs solid");
    ck_assert_ptr_null(try_open(name, "SCALE=1000 MAX_SIZE=9m COUNT=5"));
    assert_contains(CPLGetLastErrorMsg(), "cannot go with COUNT");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, max_size_gives_any_polygon_the_same_grain_and_cover, 0, 3);
    tcase_add_loop_test(tests, gap_parts_motifs_of_any_outline, 0, 2);
    tcase_add_loop_test(tests, circles_in_a_circle_reproduce_the_paper, 0, 12);
    tcase_add_loop_test(tests, any_motifs_fit_any_region, 0, 4);
    tcase_add_test(tests, smaller_motifs_nest_in_hollow_ones);
    tcase_add_test(tests, motifs_cycle_and_areas_follow_the_rule);
    tcase_add_test(tests, fill_and_min_size_stop_the_packing);
    tcase_add_test(tests, a_periodic_packing_tiles);
    tcase_add_loop_test(tests, without_room_it_goes_on_and_warns_once, 0, 2);
}
