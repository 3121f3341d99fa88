/* No read ends empty, short or misread without a word, and the options that prevent that work. */
#include "base/array.h"
#include "support/layers.h"

#include <ogr_srs_api.h>

START_TEST(an_empty_result_gets_a_warning_with_the_cause)
{
    const char *square = make_polygon("EPSG:32632", rectangle(0, 0, 100, 100));
    const char *cases[][3] = {
        {make_polygon(NULL, rectangle(10, 50, 10.1, 50.1)), "SCALE=25000", "give SOURCE_CRS=EPSG:4326"},
        {square, "WHERE=id=2", "no feature passes id=2"},
        {square, "SCALE=5000000", "too small for the pattern at SCALE=5000000"},
        {square, text("AVOID=%s", square), "obstacles cover them"},
    };
    for (int i = 0; i < (int)FM_COUNT_OF(cases); i++) {
        OGRLayerH layer = open_pattern("marsh", cases[i][0], cases[i][1]);
        ck_assert_int_eq(OGR_L_GetFeatureCount(layer, true) + read_layer(layer).count, 0);
        ck_assert_int_eq(warning_count(), i + 1);
        assert_contains(warnings(), cases[i][2]);
    }
    /* A window or a filter that finds nothing is no cause for alarm. */
    OGRLayerH layer = open_pattern("marsh", square, "");
    OGR_L_SetAttributeFilter(layer, "id = 2");
    read_layer(layer);
    OGR_L_SetAttributeFilter(layer, NULL);
    OGR_L_SetSpatialFilterRect(layer, 500, 500, 600, 600);
    read_layer(layer);
    ck_assert_int_eq(warning_count(), FM_COUNT_OF(cases));
}
END_TEST

START_TEST(a_source_gets_its_crs_open_options_filter_and_column)
{
    const char *square = rectangle(10, 50, 10.01, 50.01);
    write_file("table.csv", text("name,label,outline\nfen,POINT(1 1),\"%s\"\nbog,POINT(2 2),\"%s\"\n", square,
                                 rectangle(11, 50, 11.01, 50.01)));
    const char *options = "SCALE=10000 SOURCE_CRS=EPSG:4326 WHERE=name='fen' "
                          "SOURCE_OPTIONS=GEOM_POSSIBLE_NAMES=label,outline,KEEP_GEOM_COLUMNS=NO";
    features expected = read_pattern("marsh", make_polygon("EPSG:4326", square), "SCALE=10000");
    assert_same_features(read_pattern("marsh", "table.csv", options), expected);
    OGRLayerH layer = open_pattern("marsh", "table.csv", text("%s GEOMETRY_FIELD=outline", options));
    OGREnvelope box;
    ck_assert(OGR_L_GetExtent(layer, &box, true) == OGRERR_NONE && box.MinX == 10 && box.MaxX == 10.01);
    ck_assert(OSRIsGeographic(OGR_L_GetSpatialRef(layer)));
    OGR_L_SetSpatialFilterRect(layer, 9, 49, 12, 51);
    assert_same_features(read_layer(layer), expected);
    ck_assert(!try_open("FRACTMAP:marsh:table.csv", text("%s GEOMETRY_FIELD=label", options)));
    assert_contains(CPLGetLastErrorMsg(), "no polygons in GEOMETRY_FIELD=label");
    ck_assert(!try_open("FRACTMAP:marsh:table.csv", "SOURCE_OPTIONS=YES"));
    assert_contains(CPLGetLastErrorMsg(), "expected NAME=value");
}
END_TEST

static const char *const fills[][2] = {{"marsh", "PRESET=patches"},
                                       {"crossbed", "PRESET=limestone SPACING=5mm"},
                                       {"crossbed", "SPACING=4mm"},
                                       {"crossbed", "PRESET=limestone GEOMETRY=joints"},
                                       {"points", "SPACING=9mm SIZE=0.5mm JITTER=0 GEOMETRY=shapes"},
                                       {"courses", "SPACING=5mm COURSES=ring"},
                                       {"pack", "PRESET=conglomerate"}};

START_TEST(keep_one_marks_every_blank_polygon_and_changes_no_other)
{
    enum { PONDS = 60 };
    const char *csv = "WKT,id\n", *crs = _i % 2 ? "EPSG:32632" : NULL;
    for (int i = 0; i < PONDS; i++)
        csv = text("%s\"%s\",%d\n", csv, rectangle(131 * i, 77 * i, 131 * i + 16 + i / 2.0, 77 * i + 17), i);
    const char *source = make_layer(crs, csv), *options = text("SCALE=10000 %s", fills[_i][1]);
    features plain = read_pattern(fills[_i][0], source, options);
    assert_contains(warnings(), "KEEP_ONE=YES");
    OGRLayerH layer = open_pattern(fills[_i][0], source, text("%s KEEP_ONE=YES", options));
    features kept = read_layer(layer);
    int counts[2][PONDS + 1] = {{0}};
    for (int i = 0; i < plain.count; i++)
        counts[0][(int)number_of(plain.at[i], "src_fid")]++;
    for (int i = 0; i < kept.count; i++) {
        int pond = (int)number_of(kept.at[i], "id");
        OGREnvelope box = box_of(kept.at[i]);
        counts[1][pond + 1]++;
        expect(box.MinX > 131 * pond - 1e-6 && box.MaxY < 77 * pond + 17 + 1e-6, "a mark leaves pond %d",
               pond);
        OGRFeatureH found = OGR_L_GetFeature(layer, OGR_F_GetFID(kept.at[i]));
        expect(found && OGR_G_Equals(shape_of(found), shape_of(kept.at[i])), "mark %d is not found again", i);
        OGR_F_Destroy(found);
    }
    for (int i = 1; i <= PONDS; i++)
        ck_assert_int_eq(counts[1][i], counts[0][i] ? counts[0][i] : 1);
    OGR_L_SetSpatialFilterRect(layer, -1, -1, 1e5, 1e5);
    assert_same_features(read_layer(layer), kept);
}
END_TEST

START_TEST(keep_one_looks_at_the_whole_polygon_from_any_window)
{
    /* An obstacle leaves only one corner of a large polygon free. */
    const char *source = make_polygon("EPSG:4326", rectangle(10, 50, 10.5, 50.9));
    const char *lake =
        make_polygon("EPSG:4326", "POLYGON((9 49,11 49,11 50.8998,10.4997 50.8998,10.4997 51,9 51,9 49))");
    OGRLayerH layer =
        open_pattern("marsh", source,
                     text("SCALE=100000 COVER=1 KEEP_ONE=YES AVOID_DISTANCE=0 LINE_WIDTH=1m AVOID=%s", lake));
    features all = read_layer(layer);
    ck_assert_int_eq(all.count, 1);
    OGR_L_SetSpatialFilterRect(layer, 10.49, 50.89, 10.51, 50.91);
    assert_same_features(read_layer(layer), all);
    OGR_L_SetSpatialFilterRect(layer, 10, 50, 10.1, 50.1);
    ck_assert_int_eq(read_layer(layer).count, 0);
}
END_TEST

START_TEST(broken_wkt_in_a_csv_file_gets_a_warning)
{
    write_file("n.csv", text("n,WKT\n1,\"%s\"\n2,POLYGON((0 0\n", rectangle(200, 0, 1000, 1000)));
    read_pattern("points", "n.csv", "SCALE=10000");
    assert_contains(warnings(), "1 of 2 rows have no geometry");
}
END_TEST

START_TEST(every_shortfall_is_reported)
{
    const char *csv = text("WKT,id\n\"%s\",1\n\"%s\",2\n\"%s\",3\n", rectangle(0, 0, 30, 30),
                           rectangle(100, 0, 900, 900), rectangle(1000, 0, 1002, 2));
    read_pattern("points", make_layer(NULL, csv), "COUNT=100 SIZE=20m");
    assert_contains(warnings(), "too few symbols: 1 (1 of 100), 3 (0 of 100)\n");
}
END_TEST

START_TEST(text_that_may_group_thousands_gets_a_warning)
{
    static const char *const plain[] = {"1.2", "0.200", "1200.000", "1.2000"};
    for (size_t i = 0; i < FM_COUNT_OF(plain); i++) {
        write_file("n.csv", text("n;WKT\n%s;\"%s\"\n", plain[i], rectangle(200, 0, 1000, 1000)));
        read_pattern("points", "n.csv", "SCALE=10000 \"SIZE=@n pt\" SPACING=9mm KEEP_ONE=NO");
        ck_assert_ptr_null(strstr(warnings(), "thousands"));
    }
    write_file("n.csv", text("n;WKT\n12.500;\"%s\"\n", rectangle(200, 0, 1000, 1000)));
    read_pattern("points", "n.csv", "COUNT=@n SCALE=10000");
    assert_contains(warnings(), "the field 'n' has the text '12.500'");
}
END_TEST

START_TEST(a_style_does_not_depend_on_the_feature_before)
{
    const char *source =
        make_layer(NULL, text("WKT,id\n\"LINESTRING(0 0,90 9)\",1\n\"%s\",2\n", rectangle(0, 50, 90, 90)));
    features both = read_pattern("outline", source, "SCALE=10000");
    ck_assert_ptr_null(strstr(OGR_F_GetStyleString(both.at[0]), "BRUSH"));
    assert_contains(OGR_F_GetStyleString(both.at[1]), "BRUSH");
}
END_TEST

START_TEST(max_offset_bounds_how_far_an_outline_strays)
{
    const char *parcel = "POLYGON((0 0,900 30,880 70,10 45,0 0))", *source = make_polygon(NULL, parcel);
    OGRGeometryH boundary = kept_geometry(OGR_G_Boundary(geometry_of(parcel))),
                 vertex = geometry_of("POINT(0 0)");
    for (int seed = 1; seed <= 12; seed++) {
        double limit = 0.5 * seed, furthest = 0;
        const char *options =
            text("SEED=%d DIMENSION=1.%d DETAIL=0.5m MAX_OFFSET=%gm", seed, 1 + seed % 6, limit);
        OGRGeometryH rough = shape_of(read_pattern("outline", source, options).at[0]);
        OGRGeometryH ring = OGR_G_GetGeometryRef(rough, 0);
        for (int i = 0; i < OGR_G_GetPointCount(ring); i++) {
            OGR_G_SetPoint_2D(vertex, 0, OGR_G_GetX(ring, i), OGR_G_GetY(ring, i));
            furthest = fmax(furthest, OGR_G_Distance(vertex, boundary));
        }
        ck_assert(OGR_G_IsValid(rough));
        ck_assert_msg(furthest <= limit && furthest > 0.5 * limit, "%s: %g", options, furthest);
    }
}
END_TEST

START_TEST(a_large_source_comes_whole_through_the_temporary_file)
{
    /* Each feature has a megabyte of text, so that the copy that is read ahead outgrows its memory. */
    assert_runs(
        "ogr2ogr big.gpkg %s -nln big -dialect SQLite -sql \"with recursive r(n) as (select 1 union all "
        "select n + 1 from r where n < 40) select geom, n, hex(zeroblob(500000)) || n as note from layer, "
        "r\"",
        make_polygon(NULL, rectangle(0, 0, 100, 100)));
    features all = read_pattern("points", "big.gpkg", "COUNT=1");
    ck_assert_int_eq(all.count, 40);
    for (int i = 0; i < all.count; i++)
        ck_assert_str_eq(text_of(all.at[i], "note") + 1000000, text("%d", i + 1));
    assert_refuses("set CPL_TMPDIR",
                   "CPL_TMPDIR=absent ogr2ogr out.gpkg FRACTMAP:points:big.gpkg -oo COUNT=1");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_empty_result_gets_a_warning_with_the_cause);
    tcase_add_test(tests, a_source_gets_its_crs_open_options_filter_and_column);
    tcase_add_loop_test(tests, keep_one_marks_every_blank_polygon_and_changes_no_other, 0,
                        FM_COUNT_OF(fills));
    tcase_add_test(tests, keep_one_looks_at_the_whole_polygon_from_any_window);
    tcase_add_test(tests, broken_wkt_in_a_csv_file_gets_a_warning);
    tcase_add_test(tests, every_shortfall_is_reported);
    tcase_add_test(tests, text_that_may_group_thousands_gets_a_warning);
    tcase_add_test(tests, a_style_does_not_depend_on_the_feature_before);
    tcase_add_test(tests, max_offset_bounds_how_far_an_outline_strays);
    tcase_add_test(tests, a_large_source_comes_whole_through_the_temporary_file);
}
