#include "base/array.h"
#include "support/layers.h"

static void assert_gap(OGRFeatureH a, OGRFeatureH b, double distance)
{
    double gap = OGR_G_Distance(shape_of(a), shape_of(b));
    expect(gap >= distance - 1e-7, "%lld and %lld are %g apart", OGR_F_GetFID(a), OGR_F_GetFID(b), gap);
}

static const char *const crowds[] = {
    "SPACING=14m SIZE=9m JITTER=1",
    "SPACING=14m SIZE=9m JITTER=1 CONFLICTS=node",
    "SPACING=14m SIZE=9m JITTER=1 CONFLICTS=apart STAGGER=yes ANGLE=20",
    "SPACING=9m SIZE=14m SYMBOLS=conifer,tree,tuft,vine ROTATION=random",
    "SPACING=12m SYMBOLS=boulder:1:30m,dot:9:3m DISTRIBUTION=poisson ROTATION=70 ANGLE=-33",
    "SPACING=20m,7m SIZE=15m SYMBOLS=dash",
    "COUNT=300 SIZE=12m SYMBOLS=square,star",
};

START_TEST(outlines_keep_their_distances)
{
    /* Two polygons share a slanted border. A stroke of 1 m adds half a metre to every outline. */
    const char *west = "POLYGON((0 0,300 0,340 200,260 480,0 480,0 0),(90 90,150 90,120 170,90 90))";
    const char *east = "POLYGON((300 0,560 0,560 480,260 480,340 200,300 0))";
    const char *things =
        text("GEOMETRYCOLLECTION(POINT(450 90),LINESTRING(0 400,560 250),%s)", rectangle(60, 230, 160, 300));
    features all =
        read_pattern("points", make_layer(NULL, text("WKT,id\n\"%s\",1\n\"%s\",2\n", west, east)),
                     text("GEOMETRY=shapes LINE_WIDTH=1m MIN_DISTANCE=3m AVOID=%s AVOID_DISTANCE=5m %s",
                          make_polygon(NULL, things), crowds[_i]));
    ck_assert_int_gt(all.count, 250);
    ck_assert_int_gt(for_near_pairs(all, 4, assert_gap), 5);
    OGRGeometryH polygons[] = {geometry_of(west), geometry_of(east)}, obstacles = geometry_of(things);
    OGRGeometryH edges[] = {kept_geometry(OGR_G_Boundary(polygons[0])),
                            kept_geometry(OGR_G_Boundary(polygons[1]))};
    for (int i = 0; i < all.count; i++) {
        OGRGeometryH shape = shape_of(all.at[i]);
        int side = (int)number_of(all.at[i], "src_fid") - 1;
        expect(OGR_G_Contains(polygons[side], shape) && OGR_G_Distance(edges[side], shape) > 2 - 1e-7,
               "symbol %d is at the edge", i);
        expect(OGR_G_Distance(obstacles, shape) > 5.5 - 1e-7, "symbol %d is at an obstacle", i);
    }
}
END_TEST

START_TEST(true_shapes_stand_closer_than_their_circles)
{
    features all = read_pattern("points", make_polygon(NULL, rectangle(0, 0, 400, 100)),
                                "SYMBOLS=dash SIZE=15m SPACING=20m,5m MIN_DISTANCE=1m LINE_WIDTH=0 JITTER=0");
    ck_assert_int_eq(all.count, 20 * 20);
}
END_TEST

static void assert_class_gap(OGRFeatureH a, OGRFeatureH b, double distance)
{
    bool tree = !strcmp(text_of(a, "symbol"), "tree") || !strcmp(text_of(b, "symbol"), "tree");
    assert_gap(a, b, tree ? distance : 1);
}

START_TEST(each_class_has_its_size_and_clearance)
{
    features all = read_pattern(
        "points", make_polygon(NULL, rectangle(0, 0, 500, 500)),
        "SYMBOLS=tree:1:12m:9m,dot:9:2m MIN_DISTANCE=1m SPACING=10m LINE_WIDTH=0 GEOMETRY=shapes");
    ck_assert_int_gt(for_near_pairs(all, 9, assert_class_gap), 500);
    for (int i = 0; i < all.count; i++) {
        bool tree = !strcmp(text_of(all.at[i], "symbol"), "tree");
        expect(number_of(all.at[i], "size") == (tree ? 12 : 2) &&
                   box_of(all.at[i]).MinX > (tree ? 9 : 0.5) - 1e-7,
               "size or edge");
    }
}
END_TEST

START_TEST(no_spot_is_far_from_a_symbol)
{
    static const char *const options[] = {
        "JITTER=1 SIZE=1m", "JITTER=1 SIZE=7m", "DISTRIBUTION=poisson SIZE=4m",
        "JITTER=1 STAGGER=0.5 SIZE=6m CONFLICTS=apart ANGLE=10", "JITTER=1 SYMBOLS=circle:1:7m,dot:2:1m"};
    enum { SIDE = 1400, REACH = 13 };
    const char *wkt = random_polygon(_i, SIDE / 2.0, SIDE / 2.0, SIDE / 2.0 - REACH);
    features all = read_pattern("points", make_polygon(NULL, wkt),
                                text("SPACING=10m MIN_DISTANCE=1m LINE_WIDTH=0 %s", options[_i]));
    ck_assert_double_eq_tol(all.count * 100 / OGR_G_Area(geometry_of(wkt)), 1,
                            strstr(options[_i], "apart") ? 0.1 : 0.05);
    static bool near[SIDE][SIDE];
    for (int i = 0; i < all.count; i++) {
        OGREnvelope at = box_of(all.at[i]);
        for (int y = (int)at.MinY - REACH + 1; y <= (int)at.MinY + REACH; y++)
            for (int x = (int)at.MinX - REACH + 1; x <= (int)at.MinX + REACH; x++)
                near[y][x] |= hypot(x - at.MinX, y - at.MinY) <= 12.5;
    }
    OGRPreparedGeometryH open =
        OGRCreatePreparedGeometry(kept_geometry(OGR_G_Buffer(geometry_of(wkt), -4.01, 8)));
    OGRGeometryH spot = geometry_of("POINT(0 0)");
    for (int y = 0; y < SIDE; y++) {
        for (int x = 1; x < SIDE - 1; x++) {
            /* Far from every symbol, which is mostly outside the polygon, a sample of the spots will do. */
            if (near[y][x] || !(near[y][x - 1] || near[y][x + 1] || x % 16 == 0))
                continue;
            OGR_G_SetPoint_2D(spot, 0, x, y);
            expect(!OGRPreparedGeometryIntersects(open, spot), "a hole at %d %d", x, y);
        }
    }
    OGRDestroyPreparedGeometry(open);
}
END_TEST

START_TEST(shares_hold_in_each_polygon)
{
    static const char *const options[] = {"SIZE=5m", "SIZE=5m DISTRIBUTION=poisson", "SIZE=9m JITTER=1",
                                          "SIZE=14m", "SIZE=2m COUNT=@b"};
    enum { POLYGONS = 24 };
    const char *csv = "WKT,a,b\n";
    for (int i = 0; i < POLYGONS - 1; i++)
        csv = text("%s\"%s\",%d,%d\n", csv, random_polygon(i, 3000.0 * i, 0, 20 * pow(1.185, i)), 1 + 4 * i,
                   30);
    csv = text("%s\"POLYGON((0 5000,60000 9000,60000 9020,0 5020,0 5000))\",%d,30\n", csv,
               1 + 4 * (POLYGONS - 1));
    features all = read_pattern(
        "points", make_layer(NULL, csv),
        text("SYMBOLS=circle:@a,conifer:@b,dot:7:1m SPACING=10m MIN_DISTANCE=1m %s", options[_i]));
    double counts[POLYGONS][3] = {{0}};
    for (int i = 0; i < all.count; i++) {
        const char *symbol = text_of(all.at[i], "symbol");
        counts[(int)number_of(all.at[i], "src_fid") - 1]
              [!strcmp(symbol, "conifer") + 2 * !strcmp(symbol, "dot")]++;
    }
    for (int i = 0; i < POLYGONS; i++) {
        double shares[] = {1 + 4 * i, 30, 7}, total = counts[i][0] + counts[i][1] + counts[i][2];
        ck_assert_double_gt(total, 0);
        for (int k = 0; k < 3; k++)
            expect(fabs(counts[i][k] - total * shares[k] / (shares[0] + 37)) <= fmax(2, total / 100),
                   "polygon %d: %g of %g in class %d", i, counts[i][k], total, k);
    }
}
END_TEST

START_TEST(count_is_exact_or_warns_of_the_shortfall)
{
    static const int wanted[] = {1, 2, 17, 1000, 12345, 0, 0};
    const char *csv = "WKT,n\n";
    for (size_t i = 0; i < FM_COUNT_OF(wanted); i++)
        csv = text("%s\"%s\",%s\n", csv, random_polygon(i, 3000.0 * (double)i, 0, 700),
                   i == 6 ? "" : text("%d", wanted[i]));
    const char *distribution = _i ? "DISTRIBUTION=poisson" : "";
    OGRLayerH layer =
        open_pattern("points", make_layer(NULL, csv), text("COUNT=@n SIZE=3m %s", distribution));
    for (size_t i = 0; i < FM_COUNT_OF(wanted); i++) {
        OGR_L_SetAttributeFilter(layer, text("src_fid = %zu", i + 1));
        ck_assert_int_eq(read_layer(layer).count, wanted[i]);
    }
    ck_assert_int_eq(warning_count(), 0);
    features few = read_pattern("points", make_polygon(NULL, rectangle(0, 0, 100, 100)),
                                text("COUNT=500 SIZE=9m %s", distribution));
    ck_assert_int_gt(few.count, 40);
    assert_contains(warnings(),
                    text("only %d of 500 symbols fit, a shortfall of %d", few.count, 500 - few.count));
}
END_TEST

START_TEST(keep_one_finds_the_only_place)
{
    const char *source = make_polygon(NULL, "POLYGON((0 0,300 0,300 10.4,289.6 10.4,289.6 2,0 2,0 0))");
    const char *options = "SIZE=10m SPACING=900m MIN_DISTANCE=0 LINE_WIDTH=0";
    ck_assert_int_eq(read_pattern("points", source, options).count, 0);
    features one = read_pattern("points", source, text("%s KEEP_ONE=YES", options));
    ck_assert_int_eq(one.count, 1);
    ck_assert_double_eq_tol(box_of(one.at[0]).MinX, 294.8, 0.21);
    ck_assert_int_eq(read_pattern("points", source, "SIZE=11m MIN_DISTANCE=0 KEEP_ONE=YES").count, 0);
}
END_TEST

START_TEST(no_jitter_gives_the_plain_grid)
{
    features all = read_pattern("points", make_polygon(NULL, rectangle(-203, -97, 411, 398)),
                                "SPACING=20m,10m JITTER=0 STAGGER=0.5 SIZE=2m ROTATION=45");
    ck_assert_int_gt(all.count, 1450);
    for (int i = 0; i < all.count; i++) {
        OGREnvelope at = box_of(all.at[i]);
        expect(remainder(at.MinY - 5, 10) == 0 && remainder(at.MinX - 5 - at.MinY, 20) == 0 &&
                   number_of(all.at[i], "angle") == 45,
               "%g %g", at.MinX, at.MinY);
    }
}
END_TEST

START_TEST(built_in_symbols_are_valid_and_fill_their_circle)
{
    static const char *const names[] = {"circle",  "dot",  "ring",  "triangle", "square", "hexagon",
                                        "rhombus", "star", "cross", "dash",     "tree",   "conifer",
                                        "scrub",   "tuft", "vine",  "boulder",  "pebble"};
    const char *source = make_polygon(NULL, rectangle(0, 0, 100, 100));
    for (size_t i = 0; i < FM_COUNT_OF(names); i++) {
        const char *options = text("SYMBOLS=%s COUNT=1 SIZE=20m", names[i]);
        OGRGeometryH centre = shape_of(read_pattern("points", source, options).at[0]);
        OGRGeometryH shape =
            shape_of(read_pattern("points", source, text("%s GEOMETRY=shapes", options)).at[0]);
        ck_assert_msg(OGR_G_IsValid(shape), "%s", names[i]);
        ck_assert(OGR_G_Contains(kept_geometry(OGR_G_Buffer(centre, 10.01, 60)), shape));
        ck_assert(!OGR_G_Contains(kept_geometry(OGR_G_Buffer(centre, 9.99, 60)), shape));
    }
}
END_TEST

START_TEST(users_bring_their_own_symbols)
{
    const char *file = make_layer(NULL, "WKT,name\n\"LINESTRING(100 100,108 106)\",Slash\n\"POLYGON((0 0,3 "
                                        "0,3 4,0 4,0 0))\",\"it's \"\"x\"\")\"\n");
    const char *source = make_polygon(NULL, rectangle(0, 0, 300, 300));
    features lines =
        read_pattern("points", source, text("SYMBOL_FILE=%s SYMBOLS=slash SIZE=20m GEOMETRY=shapes", file));
    ck_assert_int_eq(OGR_G_GetGeometryType(shape_of(lines.at[0])), wkbMultiLineString);
    ck_assert_double_eq_tol(OGR_G_Length(shape_of(lines.at[0])), 20, 1e-9);
    features both =
        read_pattern("points", source, text("SYMBOL_FILE=%s SIZE=20m GEOMETRY=shapes COUNT=2", file));
    OGRFeatureH box = both.at[*text_of(both.at[0], "symbol") == 'S'];
    ck_assert_str_eq(text_of(box, "symbol"), "it's \"x\")");
    ck_assert_double_eq_tol(OGR_G_Area(shape_of(box)), 12 * 16, 1e-6);
    ck_assert_ptr_null(strstr(OGR_F_GetStyleString(box), "it's"));
}
END_TEST

/* In mm: the size, the least and the most distance to the nearest neighbour, and the count in a square mm. */
static const struct {
    const char *preset;
    double size, nearest, farthest, fewest, most;
} isom[] = {{"isom208", 0.8, 0.75, 1.2, 0.8, 1},
            {"isom210", 0.2, 0.45, 0.6, 3, 4},
            {"isom211", 0.2, 0.32, 0.4, 6, 8},
            {"isom212", 0.2, 0.25, 0.32, 10, 12},
            {"isom413", 0.45, 0.8, 0.8, 1.5, 1.6}};

START_TEST(isom_symbols_have_their_dimensions)
{
    const double mm = 15, side = 40 * mm;
    features all = read_pattern("points", make_polygon(NULL, rectangle(0, 0, side, side)),
                                text("SCALE=15000 GEOMETRY=points PRESET=%s", isom[_i].preset));
    for_near_pairs(all, isom[_i].nearest * mm, assert_gap);
    ck_assert_double_eq_tol(number_of(all.at[0], "size"), isom[_i].size * mm, 1e-9);
    OGREnvelope *at = malloc(all.count * sizeof *at);
    for (int i = 0; i < all.count; i++)
        at[i] = box_of(all.at[i]);
    double inner = 0, close = 0;
    for (int i = 0; i < all.count; i++) {
        if (fmax(fabs(at[i].MinX - side / 2), fabs(at[i].MinY - side / 2)) > 16 * mm)
            continue;
        double least = INFINITY;
        for (int k = 0; k < all.count; k++)
            if (k != i && fabs(at[k].MinX - at[i].MinX) < 2 * mm && fabs(at[k].MinY - at[i].MinY) < 2 * mm)
                least = fmin(least, hypot(at[k].MinX - at[i].MinX, at[k].MinY - at[i].MinY));
        inner++;
        close += least <= isom[_i].farthest * mm + 1e-9;
    }
    free(at);
    ck_assert_double_ge(inner / (32 * 32), isom[_i].fewest);
    ck_assert_double_le(inner / (32 * 32), isom[_i].most);
    ck_assert_double_ge(close / inner, 0.999);
}
END_TEST

START_TEST(the_boulder_has_sides_of_8_6_and_5)
{
    features one = read_pattern("points", make_polygon(NULL, rectangle(0, 0, 50, 50)),
                                "SCALE=10000 PRESET=isom208 COUNT=1");
    ck_assert_double_eq_tol(OGR_G_Length(kept_geometry(OGR_G_Boundary(shape_of(one.at[0])))), 8 + 6 + 5,
                            0.001);
    ck_assert_double_eq_tol(OGR_G_Area(shape_of(one.at[0])), sqrt(9.5 * 1.5 * 3.5 * 4.5), 0.001);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, outlines_keep_their_distances, 0, FM_COUNT_OF(crowds));
    tcase_add_test(tests, true_shapes_stand_closer_than_their_circles);
    tcase_add_test(tests, each_class_has_its_size_and_clearance);
    tcase_add_loop_test(tests, no_spot_is_far_from_a_symbol, 0, 5);
    tcase_add_loop_test(tests, shares_hold_in_each_polygon, 0, 5);
    tcase_add_loop_test(tests, count_is_exact_or_warns_of_the_shortfall, 0, 2);
    tcase_add_test(tests, keep_one_finds_the_only_place);
    tcase_add_test(tests, no_jitter_gives_the_plain_grid);
    tcase_add_test(tests, built_in_symbols_are_valid_and_fill_their_circle);
    tcase_add_test(tests, users_bring_their_own_symbols);
    tcase_add_loop_test(tests, isom_symbols_have_their_dimensions, 0, FM_COUNT_OF(isom));
    tcase_add_test(tests, the_boulder_has_sides_of_8_6_and_5);
}
