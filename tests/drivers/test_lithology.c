/* LITHOLOGY picks the preset that fits a rock's name or description. */
#include "base/array.h"
#include "support/layers.h"

static const struct {
    const char *text;
    int preset; /* 0 for none */
} rocks[] = {{"Sandstones", 607},
             {"SHALES", 620},
             {"mudstone", 620},
             {"marl", 623},
             {"dolomite", 642},
             {"gneisses", 708},
             {"metabasalt", 717},
             {"quartz arenite", 607},
             {"quartz vein", 732},
             {"banded iron-formation", 650},
             {"fgdc631", 631},
             {"sandy limestone", 636},
             {"Limestone, gray, cherty", 639},
             {"limestone with chert nodules", 639},
             {"calcareous silt", 617},
             {"Sandstone, fine-grained, cross-bedded", 609},
             {"cherty and sandy crossbedded limestone", 634},
             {"non-calcareous shale", 620},
             {"Cross\u2013bedded\u00a0sandstone\u2014buff", 609},
             {"limestone conglomerate", 602},
             {"basaltic andesite", 723},
             {"granitic gneiss", 704},
             {"igneous mafic volcanic", 717},
             {"sedimentary carbonate", 627},
             {"interbedded sandstone and shale", 670},
             {"Interbedded shale and sandstone", 670},
             {"interbedded limestone and shale", 677},
             {"shale and limestone, interbedded", 673},
             {"Shale with interbedded silty limestone", 672},
             {"alternating limestones and marls", 680},
             {"interbedded granite and coal", 719},
             {"Schist and gneiss", 707},
             {"sand 20%, clay 80%", 620},
             {"20% sand, 80% clay", 620},
             {"shale (30.5%), limestone (69.5%)", 627},
             {"Minor shale; dolomite", 642},
             {"shale partings, limestone", 627},
             {"Some chert. Mainly siltstone", 616},
             {"Mudstone  siltstone  chert", 620},
             {"no limestone, just shale", 620},
             {"Volcanic rocks: rhyolite and tuff", 722},
             {"water", 0},
             {"Grès à ciment", 0},
             {"sandy", 0}};

static const char *make_units(const char *const *texts, size_t count)
{
    const char *csv = "WKT,rock\n";
    for (size_t i = 0; i < count; i++)
        csv =
            text("%s\"%s\",\"%s\"\n", csv, rectangle(20.0 * (double)i, 0, 20.0 * (double)i + 9, 9), texts[i]);
    return make_layer(NULL, csv);
}

/* The preset of the marks whose rock is described so, or "" if there are none. */
static const char *preset_for(features all, const char *rock)
{
    for (int i = 0; i < all.count; i++)
        if (!strcmp(text_of(all.at[i], "rock"), rock))
            return text_of(all.at[i], "preset");
    return "";
}

START_TEST(each_description_gets_its_pattern)
{
    const char *texts[FM_COUNT_OF(rocks)];
    for (size_t i = 0; i < FM_COUNT_OF(rocks); i++)
        texts[i] = rocks[i].text;
    features all = read_pattern("fill", make_units(texts, FM_COUNT_OF(rocks)), "LITHOLOGY=@rock SCALE=1000");
    for (size_t i = 0; i < FM_COUNT_OF(rocks); i++)
        expect(!strcmp(preset_for(all, texts[i]), rocks[i].preset ? text("fgdc%d", rocks[i].preset) : ""),
               "'%s' gets %s", texts[i], preset_for(all, texts[i]));
    assert_contains(
        warnings(),
        "name no known rock, so their features are left blank: 'water', 'Grès à ciment', 'sandy'");
}
END_TEST

START_TEST(a_text_gives_the_marks_of_its_preset)
{
    const char *source = make_polygon(NULL, rectangle(0, 0, 30, 20));
    assert_same_features(read_pattern("fill", source, "\"LITHOLOGY=oolitic limestone\" SCALE=1000"),
                         read_pattern("fill", source, "PRESET=fgdc635 SCALE=1000"));
    const char *name = text("FRACTMAP:fill:%s", source);
    ck_assert_ptr_null(try_open(name, "LITHOLOGY=rock"));
    assert_contains(CPLGetLastErrorMsg(), "LITHOLOGY=rock names no rock");
    ck_assert_ptr_null(try_open(name, "LITHOLOGY=shale PRESET=fen"));
    assert_contains(CPLGetLastErrorMsg(), "cannot go with PRESET");
}
END_TEST

START_TEST(a_recipe_extends_the_vocabulary)
{
    static const char *const texts[] = {"K2s",  "K2ss", "sandy Kalkstein", "granite", "red beds", "red shale",
                                        "lake", "other"};
    static const char *const presets[] = {"fgdc620", "fgdc609", "fgdc636", "fgdc718",
                                          "own",     "fgdc620", "",        "fgdc701"};
    write_file("map.fractmap",
               text("{\"source\": \"%s\", \"scale\": 1000, \"lithology\": \"@rock\","
                    "\"synonyms\": {\"K2s\": \"shale\", \"K2ss\": \"cross-bedded sandstone\", \"Kalkstein\": "
                    "\"limestone\"},"
                    "\"rocks\": {\"granite\": \"fgdc718\", \"red bed\": \"own\"}, \"preset_table\": "
                    "{\"lake\": null, \"*\": \"fgdc701\"},"
                    "\"presets\": {\"own\": {\"preset\": \"fgdc608\", \"color\": \"#aa0000\"}}}",
                    make_units(texts, FM_COUNT_OF(texts))));
    GDALDatasetH dataset = try_open("map.fractmap", "");
    ck_assert_msg(dataset, "%s", CPLGetLastErrorMsg());
    features all = read_layer(GDALDatasetGetLayer(dataset, 0));
    for (size_t i = 0; i < FM_COUNT_OF(texts); i++)
        ck_assert_str_eq(preset_for(all, texts[i]), presets[i]);
    ck_assert_ptr_null(strstr(warnings(), "no known rock"));

    write_file("bad.fractmap",
               "{\"source\": \"none.gpkg\", \"lithology\": \"@rock\", \"rocks\": {\"grit\": \"fgdc604\"}}");
    ck_assert_ptr_null(try_open("bad.fractmap", ""));
    assert_contains(CPLGetLastErrorMsg(), "'fgdc604' is no preset");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_description_gets_its_pattern);
    tcase_add_test(tests, a_text_gives_the_marks_of_its_preset);
    tcase_add_test(tests, a_recipe_extends_the_vocabulary);
}
