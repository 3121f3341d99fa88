#include "base/array.h"
#include "support/layers.h"

static const char RECIPE[] =
    "{ \"source\": \"../données/cover.gpkg\", \"scale\": 10000, \"symbols\": \"conifer:60,tree:40\",\n"
    "  \"layers\": [\n"
    "    { \"name\": \"fen\", \"pattern\": \"marsh\", \"where\": \"class = 'fen'\", \"vary_width\": true },\n"
    "    { \"name\": \"wood\", \"pattern\": \"points\", \"where\": \"class = 'wood'\", \"jitter\": 0.5,\n"
    "      \"spacing\": [\"3mm\", \"4mm\"], \"avoid\": \"roads.gpkg\" } ] }\n";

static void lay_out_files(void)
{
    const char *cover = make_layer(NULL, text("WKT,class\n\"%s\",fen\n\"%s\",wood\n",
                                              rectangle(0, 0, 400, 400), rectangle(400, 0, 800, 400)));
    assert_runs("mkdir données maps && cp %s données/cover.gpkg && cp %s maps/roads.gpkg", cover,
                make_polygon(NULL, "LINESTRING(0 0,800 400)"));
    write_file("maps/map.fractmap", RECIPE);
}

static OGRLayerH layer_of(const char *recipe, const char *name, const char *options)
{
    GDALDatasetH dataset = try_open(recipe, options);
    ck_assert_msg(dataset, "%s: %s", recipe, CPLGetLastErrorMsg());
    return GDALDatasetGetLayerByName(dataset, name);
}

START_TEST(a_recipe_equals_its_connection_strings)
{
    lay_out_files();
    OGRLayerH wood = open_pattern(
        "points", "données/cover.gpkg",
        "SCALE=10000 SYMBOLS=conifer:60,tree:40 JITTER=0.5 SPACING=3mm,4mm AVOID=maps/roads.gpkg");
    OGR_L_SetAttributeFilter(wood, "class = 'wood'");
    features expected = read_layer(wood);
    assert_same_features(read_layer(layer_of("maps/map.fractmap", "wood", "")), expected);

    OGRLayerH fen = layer_of("maps/map.fractmap", "fen", "SCALE=5000 JITTER=1");
    OGREnvelope extent;
    ck_assert(OGR_L_GetExtent(fen, &extent, 1) == OGRERR_NONE && extent.MaxX == 400);
    ck_assert_str_eq(GDALGetMetadataItem(fen, "SCALE", NULL), "5000");
    ck_assert_ptr_null(OGR_L_GetFeature(fen, OGR_F_GetFID(expected.at[0])));
}
END_TEST

START_TEST(recipes_may_be_saved_in_any_way)
{
    static const char *const rewrites[] = {
        "{ printf '\\357\\273\\277'; cat; }",
        "iconv -f UTF-8 -t UTF-16",
        "iconv -f UTF-8 -t UTF-16BE",
        "sed 's/$/\\r/'",
        "sed 's/\"\\(source\\|layers\\|name\\|pattern\\|points\\|jitter\\)\"/\\U&/g; s/mm/ MM/g'",
        "sed 's/10000/\"1:10000\"/; s/0.5/\" 0.5\"/; s/true/\"yes\"/'",
    };
    lay_out_files();
    features expected = read_layer(layer_of("maps/map.fractmap", "wood", ""));
    for (size_t i = 0; i < FM_COUNT_OF(rewrites); i++) {
        assert_runs("unset LD_PRELOAD; %s < maps/map.fractmap > maps/COPY.FRACTMAP", rewrites[i]);
        assert_same_features(read_layer(layer_of("maps/COPY.FRACTMAP", "wood", "")), expected);
    }
}
END_TEST

START_TEST(errors_name_the_file_the_layer_and_the_key)
{
    static const char *const cases[][2] = {
        {"s/0.5/\"0,5\"/",
         "bad.fractmap: layer \"wood\": key \"jitter\": JITTER=0,5: write numbers with a decimal point"},
        {"s/0.5/0,5/", "bad.fractmap: the recipe is not valid JSON"},
        {"s/vary_width/vary_widht/", "layer \"fen\": key \"vary_widht\": unknown option 'vary_widht' for "
                                     "marsh: did you mean VARY_WIDTH?"},
        {"s/vary_width/jitter/", "layer \"fen\": key \"jitter\": unknown option"},
        {"s/\"scale\"/\"scael\"/", "key \"scael\""},
        {"s/\"marsh\"/\"swamp\"/", "layer \"fen\": key \"pattern\": unknown pattern 'swamp'"},
        {"s/\"pattern\": \"marsh\",//", "layer \"fen\": the key \"pattern\" is missing"},
        {"s/class = 'fen'/klass = 1/", "layer \"fen\": key \"where\""},
        {"s/roads/paths/", "layer \"wood\": cannot open AVOID"},
        {"s/cover/gone/", "layer \"fen\": cannot open the source"},
        {"s/\"wood\",/\"fen\",/", "two layers are called 'fen'"},
        {"s/0.5/{}/", "key \"jitter\": expected text"},
        {"s/\"scale\"/\"version\": 3, &/", "reads recipes of version 1 to 2, not 3"},
        {"s/\"scale\"/\"SCALE\": 2, &/", "given twice"},
        {"s/roads.gpkg/.\\/bad.fractmap/", "the recipe includes itself"},
        {"s/é/\\xe9/", "save the recipe as UTF-8"},
        {"$s/$/ {}/", "not valid JSON"},
        {"d", "the recipe is empty"},
    };
    lay_out_files();
    for (size_t i = 0; i < FM_COUNT_OF(cases); i++) {
        write_file("edit.sed", cases[i][0]);
        assert_runs("sed -f edit.sed maps/map.fractmap > maps/bad.fractmap");
        ck_assert_msg(!try_open("maps/bad.fractmap", ""), "%s opens", cases[i][0]);
        assert_contains(CPLGetLastErrorMsg(), cases[i][1]);
    }
}
END_TEST

START_TEST(a_longer_cycle_is_refused)
{
    write_file("a.fractmap", "{\"source\": \"b.fractmap\", \"pattern\": \"outline\"}");
    write_file("b.fractmap", "{\"source\": \"FRACTMAP:outline:./a.fractmap\", \"pattern\": \"outline\"}");
    assert_refuses("recurs", "ogrinfo -ro a.fractmap");
    write_file("c.fractmap", "{\"source\": \"c.vrt\", \"pattern\": \"marsh\"}");
    write_file("c.vrt",
               "<OGRVRTDataSource><OGRVRTLayer "
               "name=\"c\"><SrcDataSource>c.fractmap</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>");
    assert_refuses("c.fractmap", "ogrinfo -ro c.fractmap");
}
END_TEST

START_TEST(the_shipped_recipes_draw_every_layer)
{
    static const char *const names[] = {"landcover", "sandstone", "limestone"};
    GDALDatasetH dataset = try_open(source_file(text("data/recipes/%s.fractmap", names[_i])), "");
    ck_assert_msg(dataset, "%s", CPLGetLastErrorMsg());
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++)
        ck_assert_int_gt(OGR_L_GetFeatureCount(GDALDatasetGetLayer(dataset, i), 1), 100);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_recipe_equals_its_connection_strings);
    tcase_add_test(tests, recipes_may_be_saved_in_any_way);
    tcase_add_test(tests, errors_name_the_file_the_layer_and_the_key);
    tcase_add_test(tests, a_longer_cycle_is_refused);
    tcase_add_loop_test(tests, the_shipped_recipes_draw_every_layer, 0, 3);
}
