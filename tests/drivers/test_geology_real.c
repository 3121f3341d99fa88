/* LITHOLOGY and FOLLOW on a real map, a real column and folded sections. */
#include "base/array.h"
#include "support/layers.h"

/* The patterns that fit a description which has this word first among its rocks. The labels are
 * model-labelled. */
static const struct {
    const char *word;
    int first, last;
} families[] = {{"mixed carbonate", 672, 680},
                {"siliciclastic", 669, 671},
                {"sedimentary", 669, 671},
                {"sand", 607, 614},
                {"arenite", 607, 614},
                {"silt", 616, 618},
                {"shale", 619, 624},
                {"clay", 619, 624},
                {"mudstone", 619, 624},
                {"limestone", 627, 641},
                {"carbonate", 627, 641},
                {"dolomite", 642, 648},
                {"chert", 649, 651},
                {"iron", 649, 651},
                {"coal", 658, 659},
                {"peat", 657, 657},
                {"gravel", 601, 603},
                {"conglomerate", 601, 603},
                {"till", 681, 683},
                {"granit", 704, 719},
                {"basalt", 717, 717},
                {"mafic", 720, 728},
                {"dolerite", 720, 728},
                {"rhyolite", 720, 728}};

static bool fits(const char *description, const char *preset)
{
    for (const char *at = description; *at; at++)
        for (size_t i = 0; i < FM_COUNT_OF(families); i++)
            if (EQUALN(at, families[i].word, strlen(families[i].word)))
                return strcmp(preset, text("fgdc%d", families[i].first)) >= 0 &&
                       strcmp(preset, text("fgdc%d", families[i].last)) <= 0;
    return false;
}

START_TEST(every_unit_gets_a_fitting_pattern)
{
    static const struct {
        const char *file, *field, *scale;
        int units;
    } maps[] = {{"geology/illinois_column.gpkg", "lith", "5000", 111},
                {"poly/hamersley_geology.geojson", "descriptn", "500000", 61}};
    /* Each description is put on a square of its own, since some units are too thin for any mark. */
    features units = read_layer(GDALDatasetGetLayer(try_open(real_file(maps[_i].file), ""), 0));
    const char *csv = "WKT,rock\n";
    for (int i = 0; i < units.count; i++)
        csv = text("%s\"%s\",\"%s\"\n", csv, rectangle(0, 0, 8, 8), text_of(units.at[i], maps[_i].field));
    features all = read_pattern("fill", make_layer(NULL, csv), "LITHOLOGY=@rock SCALE=1000");
    int drawn = 0;
    for (int i = 0; i < all.count; i++) {
        if (i && number_of(all.at[i], "src_fid") == number_of(all.at[i - 1], "src_fid"))
            continue;
        drawn++;
        expect(fits(text_of(all.at[i], "rock"), text_of(all.at[i], "preset")), "'%s' gets %s",
               text_of(all.at[i], "rock"), text_of(all.at[i], "preset"));
    }
    ck_assert_int_eq(drawn, maps[_i].units);
    assert_runs("ogr2ogr map.dxf FRACTMAP:fill:%s -oo LITHOLOGY=@%s -oo SCALE=%s -oo FOLLOW=bed -oo "
                "STYLE_UNITS=ground -select ''",
                real_file(maps[_i].file), maps[_i].field, maps[_i].scale);
    ck_assert_int_gt(OGR_L_GetFeatureCount(GDALDatasetGetLayer(try_open("map.dxf", ""), 0), true), 2000);
}
END_TEST

START_TEST(courses_fill_the_folded_sections_evenly)
{
    const char *file = real_file("geology/folded_sections.gpkg"), *where = text("section='%c'", "BEF"[_i]);
    features all = read_pattern(
        "courses", file, text("LAYER=units WHERE=%s SPACING=30m FOLLOW=bed FAULTS=%s|faults", where, file));
    OGRLayerH layer = GDALDatasetGetLayerByName(try_open(file, ""), "units");
    OGR_L_SetAttributeFilter(layer, where);
    features units = read_layer(layer);
    double area = 0, joints = 0, regular = 0;
    for (int i = 0; i < units.count; i++)
        area += OGR_G_Area(shape_of(units.at[i]));
    for (int i = 0; i < all.count; i++) {
        if (!strcmp(text_of(all.at[i], "mark"), "joint")) {
            joints++;
            regular += fabs(OGR_G_Length(shape_of(all.at[i])) / 30 - 1) < 0.25;
        }
    }
    ck_assert_double_eq_tol(joints * 3.6 * 30 * 30 / area, 1, 0.05);
    ck_assert_double_gt(regular / joints, 0.94);
}
END_TEST

void add_tests(TCase *tests)
{
    require_real_data();
    tcase_add_loop_test(tests, every_unit_gets_a_fitting_pattern, 0, 2);
    tcase_add_loop_test(tests, courses_fill_the_folded_sections_evenly, 0, 3);
}
