/* Presets of several parts, presets that a field chooses, and those that a recipe defines. */
#include "base/array.h"
#include "support/layers.h"

static const char *const STACKS[] = {"wooded_swamp", "reed_marsh", "mangrove"};

/* The features whose field has that text. */
static features those_with(features all, const char *field, const char *value)
{
    static OGRFeatureH pool[200000];
    static size_t used;
    features some = {pool + used, 0};
    for (int i = 0; i < all.count && used < FM_COUNT_OF(pool); i++)
        if (!strcmp(text_of(all.at[i], field), value))
            some.count++, pool[used++] = all.at[i];
    return some;
}

static double least_distance(features a, features b)
{
    double least = INFINITY;
    for (int i = 0; i < a.count; i++) {
        OGREnvelope near = box_of(a.at[i]);
        for (int k = 0; k < b.count; k++) {
            OGREnvelope box = box_of(b.at[k]);
            if (box.MinX < near.MaxX + 20 && box.MaxX > near.MinX - 20 && box.MinY < near.MaxY + 20 &&
                box.MaxY > near.MinY - 20)
                least = fmin(least, OGR_G_Distance(shape_of(a.at[i]), shape_of(b.at[k])));
        }
    }
    return least;
}

static void assert_same_marks(features a, features b)
{
    ck_assert_int_eq(a.count, b.count);
    ck_assert_int_gt(a.count, 3);
    for (int i = 0; i < a.count; i++) {
        expect(OGR_G_Equals(shape_of(a.at[i]), shape_of(b.at[i])) ||
                   OGR_G_Equals(kept_geometry(OGR_G_ForceToMultiPolygon(OGR_G_Clone(shape_of(a.at[i])))),
                                shape_of(b.at[i])),
               "mark %d differs", i);
        ck_assert_str_eq(OGR_F_GetStyleString(a.at[i]), OGR_F_GetStyleString(b.at[i]));
    }
}

/* Squares of 300 m side by side, one for each of the CSV rows' other cells. */
static const char *make_squares(const char *heading, const char *const *rows, int count)
{
    const char *csv = text("WKT,%s\n", heading);
    for (int i = 0; i < count; i++)
        csv = text("%s\"%s\",%s\n", csv, rectangle(5e5 + 300 * i, 5e6, 5e5 + 300 * (i + 1), 5e6 + 300),
                   rows[i]);
    return make_layer("EPSG:32633", csv);
}

static features read_recipe(const char *recipe, const char *layer)
{
    write_file("map.fractmap", recipe);
    GDALDatasetH dataset = try_open("map.fractmap", "");
    ck_assert_msg(dataset, "%s", CPLGetLastErrorMsg());
    return read_layer(layer ? GDALDatasetGetLayerByName(dataset, layer) : GDALDatasetGetLayer(dataset, 0));
}

START_TEST(lines_break_around_each_plant)
{
    const char *source = make_polygon("EPSG:32633", random_polygon(_i, 5e5, 5e6, 500));
    const char *options = text("SCALE=10000 PRESET=%s", STACKS[_i]);
    features all = read_pattern("fill", source, options), water = those_with(all, "part", "water");
    features plants = those_with(all, "part", _i == 1 ? "reeds" : "trees");
    ck_assert_int_gt(plants.count, 50);
    ck_assert_int_eq(plants.count + water.count, all.count);
    ck_assert_str_ne(OGR_F_GetStyleString(plants.at[0]), OGR_F_GetStyleString(water.at[0]));
    /* MARK_DISTANCE is 0.25 mm, and some line comes right up to it. */
    double least = least_distance(plants, water);
    ck_assert_msg(least >= 2.5 - 1e-3 && least < 3.5, "the least distance is %g m", least);

    features over = read_pattern("fill", source, text("%s MARK_DISTANCE=none", options));
    ck_assert_double_eq(least_distance(plants, those_with(over, "part", "water")), 0);
    assert_same_features(those_with(over, "part", text_of(plants.at[0], "part")), plants);
}
END_TEST

START_TEST(a_field_chooses_each_preset_and_one_warning_lists_the_rest)
{
    static const char *const rows[] = {"fen",    "Forest",  "heathh", "",          "festoon",
                                       "heathh", "bubbles", "tundra", "reed_marsh"};
    static const char *const drawn[][2] = {{"fen", "marsh"},
                                           {"forest", "points"},
                                           {"festoon", "crossbed"},
                                           {"bubbles", "pack"},
                                           {"reed_marsh", "fill"}};
    const char *source = make_squares("kind", rows, FM_COUNT_OF(rows));
    OGRLayerH layer = open_pattern("fill", source, "SCALE=10000 PRESET=@kind");
    features all = read_layer(layer);
    ck_assert_int_eq(OGR_L_GetGeomType(layer), wkbUnknown);
    ck_assert_int_eq(warning_count(), 1);
    assert_contains(warnings(), "left blank: 'heathh', null, 'tundra'");
    int count = 0;
    for (size_t i = 0; i < FM_COUNT_OF(drawn); i++) {
        features alone =
            read_pattern(drawn[i][1], source,
                         text("SCALE=10000 PRESET=%s \"WHERE=kind LIKE '%s'\"", drawn[i][0], drawn[i][0]));
        assert_same_marks(those_with(all, "preset", drawn[i][0]), alone);
        count += alone.count;
    }
    ck_assert_int_eq(count, all.count);
}
END_TEST

START_TEST(colour_symbols_and_seed_take_text_fields)
{
    static const char *const rows[] = {"#aa0000,star,north", "#00bb0080,\"dot:1,tree:3\",south",
                                       "mauve,nothing,7"};
    const char *source = make_squares("ink,signs,place", rows, FM_COUNT_OF(rows));
    features all =
        read_pattern("points", source, "SCALE=10000 COLOR=@ink SYMBOLS=@signs SEED=@place GEOMETRY=points");
    features north = those_with(all, "place", "north"), south = those_with(all, "place", "south");
    assert_contains(OGR_F_GetStyleString(north.at[0]), "c:#AA0000,");
    assert_contains(OGR_F_GetStyleString(south.at[0]), "c:#00BB0080,");
    ck_assert_int_eq(those_with(north, "symbol", "star").count, north.count);
    ck_assert_int_le(abs(4 * those_with(south, "symbol", "dot").count - south.count), 4);
    ck_assert_int_eq(those_with(all, "place", "7").count, 0);
    assert_contains(warnings(), "'nothing'");

    features named = read_pattern("marsh", source, "SCALE=10000 SEED=@place COLOR=@ink");
    assert_contains(warnings(), "'mauve'");
    features seven = those_with(read_pattern("marsh", source, "SCALE=10000 SEED=7"), "place", "7");
    assert_same_features(those_with(named, "place", "7"), seven);
    features plain = those_with(read_pattern("marsh", source, "SCALE=10000"), "place", "north");
    ck_assert(!OGR_G_Equals(shape_of(those_with(named, "place", "north").at[0]), shape_of(plain.at[0])));
}
END_TEST

static const char NATIONAL[] =
    "{\"source\": \"%s\", \"scale\": 10000, \"preset\": \"@code\",\n"
    " \"presets\": {\"fen\": {\"preset\": \"fen\", \"color\": \"#112233\"},\n"
    "   \"carr\": {\"title\": \"Alder carr\", \"color\": \"#445566\", \"parts\": [\n"
    "     {\"name\": \"alders\", \"pattern\": \"points\", \"symbols\": [\"tree\", \"scrub\"], \"size\": "
    "\"@crown m\", \"spacing\": \"6mm\"},\n"
    "     {\"preset\": \"bog\", \"mark_distance\": \"1mm\"}]}},\n"
    " \"preset_table\": {\"31\": \"carr\", \"a=b, c\": \"fen\", \"water\": null, \"\": \"sand\", \"*\": "
    "\"scrub\"}}";

START_TEST(a_recipe_has_presets_and_a_table_of_its_own)
{
    static const char *const rows[] = {"31,18", "\"a=b, c\",1", "water,1", ",1", "other,1", "orchard,1"};
    const char *source = make_squares("code,crown", rows, FM_COUNT_OF(rows));
    features all = read_recipe(text(NATIONAL, source), NULL);
    ck_assert_int_eq(warning_count(), 0);
    features alders = those_with(all, "part", "alders"),
             bog = those_with(those_with(all, "code", "31"), "part", "marsh");
    ck_assert_double_eq(number_of(alders.at[0], "size"), 18);
    assert_contains(OGR_F_GetStyleString(alders.at[0]), "#445566");
    assert_contains(OGR_F_GetStyleString(bog.at[0]), "#445566");
    ck_assert_double_ge(least_distance(alders, bog), 10);
    assert_same_marks(
        those_with(all, "preset", "fen"),
        those_with(read_pattern("marsh", source, "SCALE=10000 PRESET=fen COLOR=#112233"), "code", "a=b, c"));
    ck_assert_int_eq(those_with(all, "code", "water").count, 0);
    ck_assert_str_eq(text_of(those_with(all, "code", "").at[0], "preset"), "sand");
    ck_assert_str_eq(text_of(those_with(all, "code", "other").at[0], "preset"), "scrub");
    ck_assert_str_eq(text_of(those_with(all, "code", "orchard").at[0], "preset"), "orchard");
}
END_TEST

START_TEST(faults_in_presets_are_named_on_opening)
{
    static const char *const cases[][2] = {
        {"s/\"size\"/\"sise\"/", "the preset carr: unknown option 'SISE' for points: did you mean SIZE?"},
        {"s/\"bog\"/\"bogg\"/", "the preset carr: it starts from 'bogg', which is no preset"},
        {"s/\"bog\"/\"carr\"/", "no preset"},
        {"s/\"scrub\"}}/\"scrab\"}}/", "key \"preset_table\": 'scrab' is no preset: did you mean scrub?"},
        {"s/\"points\"/\"outline\"/", "a single fill"},
        {"s/\"title\"/\"avoid\"/", "a preset cannot set AVOID"},
        {"s/Alder carr/Alder\\\\n[values]/", "must be on one line"},
        {"s/\"parts\"/\"part\"/", "did you mean \"parts\"?"},
        {"s/@crown/@crwn/", "did you mean crown?"},
        {"s/\"scale\"/\"avoid_layers\": \"later\", &/", "no fill before this layer is called 'later'"},
    };
    write_file("good.json", text(NATIONAL, make_squares("code,crown", (const char *[]){"31,18"}, 1)));
    for (size_t i = 0; i < FM_COUNT_OF(cases); i++) {
        write_file("edit.sed", cases[i][0]);
        assert_runs("sed -f edit.sed good.json > bad.fractmap");
        ck_assert_msg(!try_open("bad.fractmap", ""), "%s opens", cases[i][0]);
        assert_contains(CPLGetLastErrorMsg(), cases[i][1]);
    }
    ck_assert(
        !try_open("FRACTMAP:fill:good.json", "") &&
        !try_open(text("FRACTMAP:marsh:%s", make_polygon(NULL, rectangle(0, 0, 9, 9))), "PRESET=mangrove"));
    assert_contains(CPLGetLastErrorMsg(), "belongs to the pattern fill");
}
END_TEST

START_TEST(a_layer_keeps_clear_of_other_layers_in_any_window_and_crs)
{
    const char *source = make_polygon("EPSG:32633", random_polygon(5, 5e5, 5e6, 900));
    assert_runs("ogr2ogr -t_srs %s other.gpkg %s -segmentize 20", _i ? "EPSG:4326" : "EPSG:32633", source);
    const char *recipe = text("{\"source\": \"%s\", \"scale\": 10000, \"layers\": [{\"name\": \"wood\", "
                              "\"preset\": \"forest\", \"spacing\": \"9mm\", \"source\": \"other.gpkg\"},"
                              "{\"name\": \"lines\", \"preset\": \"patches\", \"avoid_layers\": \"wood\"},"
                              "{\"name\": \"dots\", \"preset\": \"sand\", \"avoid_layers\": [\"Wood\", "
                              "\"lines\"], \"mark_distance\": \"0.5mm\"}]}",
                              source);
    features dots = read_recipe(recipe, "dots"), lines = read_recipe(recipe, "lines");
    assert_runs("ogr2ogr -t_srs EPSG:32633 wood.gpkg map.fractmap wood");
    features wood = read_layer(GDALDatasetGetLayer(try_open("wood.gpkg", ""), 0));
    ck_assert_int_gt(dots.count, 500);
    ck_assert_double_ge(least_distance(wood, dots), 5);
    ck_assert_double_ge(least_distance(lines, dots), 5);
    ck_assert_double_gt(least_distance(wood, lines), 1);

    OGRLayerH layer = GDALDatasetGetLayerByName(try_open("map.fractmap", ""), "dots");
    for (int i = 0; i < dots.count; i += dots.count / 7) {
        OGREnvelope box = box_of(dots.at[i]);
        OGR_L_SetSpatialFilterRect(layer, box.MinX - 0.1, box.MinY - 0.1, box.MaxX + 0.1, box.MaxY + 0.1);
        assert_same_features(read_layer(layer), (features){&dots.at[i], 1});
    }
}
END_TEST

START_TEST(a_long_chain_of_avoiding_layers_is_refused)
{
    const char *layers = "{\"name\": \"0\"}", *source = make_polygon(NULL, rectangle(0, 0, 90, 90));
    for (int i = 1; i <= 8; i++) {
        layers = text("%s, {\"name\": \"%d\", \"avoid_layers\": \"%d\"}", layers, i, i - 1);
        write_file("map.fractmap",
                   text("{\"source\": \"%s\", \"pattern\": \"points\", \"layers\": [%s]}", source, layers));
        ck_assert_int_eq(try_open("map.fractmap", "") != NULL, i < 8);
    }
    assert_contains(CPLGetLastErrorMsg(), "at most 8 layers in a row");
}
END_TEST

START_TEST(a_window_beside_the_polygon_has_the_ink_that_reaches_it)
{
    const char *source = make_polygon(NULL, rectangle(0, 0, 300, 300));
    OGRLayerH layer = open_pattern("fill", source, "SCALE=10000 PRESET=isom307 ANGLE=45 GEOMETRY=polygons");
    features all = read_layer(layer);
    int beyond = 0;
    for (int i = 0; i < all.count; i++)
        beyond += box_of(all.at[i]).MaxX > 300.1;
    OGR_L_SetSpatialFilterRect(layer, 300.1, -10, 310, 310);
    ck_assert_int_gt(beyond, 20);
    ck_assert_int_eq(read_layer(layer).count, beyond);
}
END_TEST

START_TEST(layers_of_one_pattern_coincide_only_in_version_1)
{
    const char *source = make_polygon("EPSG:32633", rectangle(5e5, 5e6, 5e5 + 750, 5e6 + 750));
    for (int version = 0; version <= 2; version++) {
        const char *recipe =
            text("{%s\"source\": \"%s\", \"scale\": 10000, \"pattern\": \"points\", \"layers\": [{\"name\": "
                 "\"a\"}, {\"name\": \"b\"}, {\"name\": \"c\", \"variant\": \"none\"}]}",
                 version ? text("\"version\": %d, ", version) : "", source);
        features a = read_recipe(recipe, "a"), b = read_recipe(recipe, "b"),
                 plain = read_pattern("points", source, "SCALE=10000");
        assert_same_features(read_recipe(recipe, "c"), plain);
        if (version < 2) {
            assert_same_features(a, plain);
            assert_same_features(b, plain);
            continue;
        }
        int close = 0;
        for (int i = 0; i < a.count; i++)
            close += least_distance((features){&a.at[i], 1}, b) < 1;
        ck_assert_msg(a.count > 400 && close < a.count / 50, "%d of %d coincide", close, a.count);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, lines_break_around_each_plant, 0, FM_COUNT_OF(STACKS));
    tcase_add_test(tests, a_field_chooses_each_preset_and_one_warning_lists_the_rest);
    tcase_add_test(tests, colour_symbols_and_seed_take_text_fields);
    tcase_add_test(tests, a_recipe_has_presets_and_a_table_of_its_own);
    tcase_add_test(tests, faults_in_presets_are_named_on_opening);
    tcase_add_loop_test(tests, a_layer_keeps_clear_of_other_layers_in_any_window_and_crs, 0, 2);
    tcase_add_test(tests, a_long_chain_of_avoiding_layers_is_refused);
    tcase_add_test(tests, a_window_beside_the_polygon_has_the_ink_that_reaches_it);
    tcase_add_test(tests, layers_of_one_pattern_coincide_only_in_version_1);
}
