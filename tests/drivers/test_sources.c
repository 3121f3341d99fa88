/* Files as people really have them, and files that fail. */
#include "base/array.h"
#include "support/layers.h"

#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

static const char CLEAN[] = "POLYGON((0 0,400 0,500 300,0 400,0 0),(100 100,100 200,200 200,100 100))";
static const char *const patterns[] = {"marsh", "crossbed", "points", "pack"};

static void assert_same_shapes(features a, features b)
{
    ck_assert_int_gt(a.count, 10);
    ck_assert_int_eq(a.count, b.count);
    for (int i = 0; i < a.count; i++)
        expect(OGR_G_Equals(shape_of(a.at[i]), shape_of(b.at[i])), "feature %d differs", i);
}

START_TEST(odd_geometries_give_the_clean_result)
{
    static const char *const odd[] = {
        "POLYGON((500 300,400 0,0 0,0 400,500 300),(100 100,200 200,100 200,100 100))",
        "POLYGON((0 0,0 0,400 0,400 0,400 0,500 300,0 400,0 0),(100 100,100 200,200 200,100 100,100 100))",
        "POLYGON ZM((0 0 1 2,400 0 1 2,500 300 9 2,0 400 1 2,0 0 1 2),(100 100 1 1,100 200 1 1,200 200 1 "
        "1,100 100 1 1))",
        "GEOMETRYCOLLECTION(POINT(9 9),GEOMETRYCOLLECTION(POLYGON((0 0,400 0,500 300,0 400,0 0),(100 100,100 "
        "200,200 200,100 100))),LINESTRING(0 0,900 9))",
        "CURVEPOLYGON(COMPOUNDCURVE((0 0,400 0),(400 0,500 300,0 400,0 0)),(100 100,100 200,200 200,100 "
        "100))",
        "POLYGON((0 0,400 0,600 0,400 0,500 300,0 400,0 0),(100 100,100 200,200 200,100 100))",
    };
    features clean = read_pattern(patterns[_i], make_polygon(NULL, CLEAN), "");
    for (size_t i = 0; i < FM_COUNT_OF(odd); i++) {
        write_file("odd.csv",
                   text("WKT,id\n,1\nPOLYGON EMPTY,2\nPOINT(1 1),3\n\"POLYGON((0 0,1 1,0 0))\",4\n\"%s\",5\n",
                        odd[i]));
        assert_same_shapes(read_pattern(patterns[_i], "odd.csv", ""), clean);
    }
}
END_TEST

START_TEST(curves_are_followed_and_invalid_polygons_repaired_with_one_warning)
{
    const char *options = "SPACING=10m JITTER=0 SIZE=0.01m";
    ck_assert_double_eq_tol(
        read_pattern("points",
                     make_polygon(NULL, "CURVEPOLYGON(CIRCULARSTRING(-500 0,0 500,500 0,0 -500,-500 0))"),
                     options)
            .count,
        7854, 25);
    const char *bowties = make_layer(NULL, "WKT,id\n\"POLYGON((0 0,400 200,400 0,0 200,0 "
                                           "0))\",1\n\"POLYGON((500 0,900 200,900 0,500 200,500 0))\",2\n");
    ck_assert_int_eq(read_pattern("points", bowties, options).count, 800);
    ck_assert_int_eq(warning_count(), 1);
    assert_contains(warnings(), "invalid polygons are repaired");
}
END_TEST

START_TEST(every_format_gives_the_same_result)
{
    const char *source = make_polygon("EPSG:32633", CLEAN);
    features clean = read_pattern("marsh", source, "");
    assert_runs("mkdir 'a b:c é' && cd 'a b:c é' && for f in shp geojson fgb gml; do ogr2ogr ./x.$f ../%s || "
                "exit; done && "
                "cp ../layer.csv x.csv && ogr2ogr ./x.dxf ../%s && ogr2ogr ./x.shp.zip "
                "../%s -f 'ESRI Shapefile'",
                source, source, source);
    static const char *const names[] = {
        "a b:c é/x.shp", "a b:c é/x.geojson",        "a b:c é/x.fgb", "a b:c é/x.gml", "CSV:a b:c é/x.csv",
        "a b:c é/x.dxf", "/vsizip/a b:c é/x.shp.zip"};
    for (size_t i = 0; i < FM_COUNT_OF(names); i++)
        assert_same_shapes(read_pattern("marsh", names[i], ""), clean);
    assert_runs("ogr2ogr ring.dxf %s", make_polygon(NULL, "LINESTRING(0 0,400 0,400 400,0 400,0 0)"));
    assert_same_shapes(read_pattern("marsh", "ring.dxf", ""),
                       read_pattern("marsh", make_polygon(NULL, rectangle(0, 0, 400, 400)), ""));
}
END_TEST

START_TEST(text_in_a_legacy_code_page_comes_through)
{
    const char *source = make_layer(NULL, text("WKT,name\n\"%s\",Болото\n", CLEAN));
    assert_runs("ogr2ogr old.shp %s -lco ENCODING=CP1251 && ogr2ogr new.geojson FRACTMAP:marsh:old.shp",
                source);
    assert_contains(run("head -c 600 new.geojson").output, "\"name\": \"Болото\"");
}
END_TEST

START_TEST(sparse_and_huge_fids_stay_apart)
{
    static const GIntBig fids[] = {0, 1048575, 1048576, 1LL << 40, INT64_MAX - 1};
    const char *csv = "WKT,fid\n";
    for (size_t i = 0; i < FM_COUNT_OF(fids); i++)
        csv = text("%s\"%s\",%lld\n", csv, rectangle(100.0 * (double)i, 0, 100.0 * (double)i + 100, 100),
                   fids[i]);
    const char *source = make_layer(NULL, csv), *options = "SPACING=20m JITTER=0";
    features all = read_pattern("points", source, options);
    ck_assert_int_eq(all.count, 125);
    OGRLayerH fresh = open_pattern("points", source, options);
    for (int i = all.count; i--;) {
        OGRFeatureH found = OGR_L_GetFeature(fresh, OGR_F_GetFID(all.at[i]));
        expect(found && OGR_F_GetFieldAsInteger64(found, 0) == fids[i / 25] &&
                   OGR_G_Equals(shape_of(found), shape_of(all.at[i])),
               "feature %d", i);
        OGR_F_Destroy(found);
    }
}
END_TEST

START_TEST(each_suitable_layer_gives_one)
{
    const char *source = make_polygon(NULL, CLEAN);
    assert_runs("ogr2ogr -update %s %s -nln roads && ogr2ogr -update %s %s -nln bogs", source,
                make_polygon(NULL, "LINESTRING(0 0,1 1)"), source, make_polygon(NULL, CLEAN));
    ck_assert_int_eq(GDALDatasetGetLayerCount(try_open(text("fractmap:MARSH:%s", source), "")), 2);
    ck_assert_str_eq(OGR_L_GetName(open_pattern("marsh", source, "LAYER=bogs")), "bogs");
    assert_refuses("the layer 'roads' has no polygons", "ogrinfo -ro FRACTMAP:marsh:%s -oo LAYER=roads",
                   source);
    assert_refuses("did you mean bogs?", "ogrinfo -ro FRACTMAP:marsh:%s -oo LAYER=bog", source);
}
END_TEST

START_TEST(bad_requests_name_their_cause)
{
    static const char *const cases[][2] = {
        {"marsh", "expected FRACTMAP:<pattern>:<source>"},
        {"mars:layer1.gpkg", "did you mean marsh?"},
        {"marsh:missing.shp", "missing.shp"},
        {"marsh:layer2.gpkg", "the source has no polygons"},
        {"marsh:layer3.gpkg", "not longitude and latitude"},
        {"marsh:layer1.gpkg -oo SPACNG=1mm", "did you mean SPACING?"},
        {"marsh:layer1.gpkg -oo SPACING=2", "write 2mm for the map or 2m for the ground"},
        {"marsh:layer1.gpkg -oo SPACING=1e12m", "SPACING comes to"},
        {"marsh:layer1.gpkg -oo SPACING=0.00001m", "more than MAX_FEATURES"},
        {"marsh:layer1.gpkg -oo LENGTH=9km -oo ZONE_GAP=1m", "ZONE_GAP is too small"},
        {"marsh:layer1.gpkg -oo 'SPACING=@ids m'", "did you mean id?"},
        {"marsh:layer1.gpkg -oo AVOID=nothing.gpkg", "cannot open AVOID"},
        {"marsh:layer1.gpkg -oo 'AVOID=layer2.gpkg|roads'", "there is no layer 'roads'"},
        {"marsh:layer1.gpkg -oo MAP_CRS=mercator", "MAP_CRS: 'mercator' is not a CRS"},
        {"marsh:layer1.gpkg -oo MAX_FEATURES=9", "more than MAX_FEATURES=9"},
        {"points:layer1.gpkg -oo SYMBOLS=connifer", "did you mean conifer?"},
        {"points:layer1.gpkg -oo SYMBOLS=dot:0,5", "decimal comma"},
        {"points:layer1.gpkg -oo SYMBOL_FILE=layer1.gpkg", "a field called 'name'"},
        {"points:layer1.gpkg -oo SIZE=1km -oo SPACING=1m", "SPACING is too small"},
        {"crossbed:layer1.gpkg -oo SPACING=0.001m", "use METHOD=troughs"},
        {"crossbed:layer1.gpkg -oo LAMINAE=0,0,0", "LAMINAE"},
        {"pack:layer1.gpkg -oo SYMBOL_FILE=layer4.gpkg", "'hair' is too thin"},
        {"pack:layer1.gpkg -oo C=1.05 -oo FILL=99", "lower FILL"},
    };
    make_polygon("EPSG:32633", CLEAN);
    make_polygon(NULL, "LINESTRING(0 0,1 1)");
    make_polygon("EPSG:4326", CLEAN);
    make_layer(NULL, "WKT,name\n\"POLYGON((0 0,1 0,0 1e-9,0 0))\",hair\n");
    for (size_t i = 0; i < FM_COUNT_OF(cases); i++)
        assert_refuses(cases[i][1],
                       "[ -n \"$LD_PRELOAD\" ] || ulimit -v 2000000; ogr2ogr -f CSV /vsistdout/ FRACTMAP:%s",
                       cases[i][0]);
}
END_TEST

START_TEST(a_source_that_fails_partway_fails_the_copy)
{
    const char *csv = "WKT,id\n";
    for (int i = 0; i < 20; i++)
        csv = text("%s\"%s\",%d\n", csv, random_polygon(i, 500.0 * i, 0, 200), i);
    const char *source = make_layer(NULL, csv);
    assert_runs("ogr2ogr cut.shp %s && truncate -s 7000 cut.shp && cksum cut.* %s > before", source, source);
    assert_refuses("reading the layer 'cut' failed", "ogr2ogr a.gpkg FRACTMAP:marsh:cut.shp -oo SCALE=10000");
    assert_refuses("reading the layer 'cut' failed", "ogr2ogr b.gpkg FRACTMAP:marsh:%s -oo AVOID=cut.shp",
                   source);
    assert_runs("cksum cut.* %s | cmp - before", source);
}
END_TEST

START_TEST(a_german_host_gets_the_same_output)
{
    const char *source = make_polygon("EPSG:4326", rectangle(10, 50, 11, 52));
    write_file(
        "a.fractmap",
        text("{\"source\":\"%s\",\"pattern\":\"pack\",\"c\":1.25,\"min_size\":\"1.5 mm\",\"rotation\":22.5}",
             source));
    features before = read_layer(GDALDatasetGetLayer(try_open("a.fractmap", ""), 0));
    char folder[4096];
    assert_runs("unset LD_PRELOAD; localedef -i de_DE -f ISO-8859-1 ./de_DE");
    setenv("LOCPATH", getcwd(folder, sizeof folder), 1);
    ck_assert_ptr_nonnull(setlocale(LC_ALL, "de_DE"));
    ck_assert_str_eq(text("%.1f", 1.5), "1,5");
    features after = read_layer(GDALDatasetGetLayer(try_open("a.fractmap", ""), 0));
    assert_same_shapes(after, before);
    ck_assert_str_eq(OGR_F_GetStyleString(after.at[9]), OGR_F_GetStyleString(before.at[9]));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, odd_geometries_give_the_clean_result, 0, FM_COUNT_OF(patterns));
    tcase_add_test(tests, curves_are_followed_and_invalid_polygons_repaired_with_one_warning);
    tcase_add_test(tests, every_format_gives_the_same_result);
    tcase_add_test(tests, text_in_a_legacy_code_page_comes_through);
    tcase_add_test(tests, sparse_and_huge_fids_stay_apart);
    tcase_add_test(tests, each_suitable_layer_gives_one);
    tcase_add_test(tests, bad_requests_name_their_cause);
    tcase_add_test(tests, a_source_that_fails_partway_fails_the_copy);
    tcase_add_test(tests, a_german_host_gets_the_same_output);
}
