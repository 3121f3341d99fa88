/* OGR's contract for layers. */
#include "base/array.h"
#include "support/layers.h"

#include <ogr_srs_api.h>

static const char *three_squares(void)
{
    return make_layer("EPSG:32633",
                      text("WKT,class,depth,gap\n\"%s\",fen,1,20\n\"%s\",O'Bog,2,\n\"%s\",Fen,3,50\n",
                           rectangle(0, 0, 400, 400), rectangle(400, 0, 800, 400),
                           rectangle(800, 0, 1200, 400)));
}

static OGRLayerH open_points(void)
{
    return open_pattern("points", three_squares(), "SPACING=20m SYMBOLS=dot,square");
}

static GIntBig next_fid(OGRLayerH layer)
{
    OGRFeatureH feature = OGR_L_GetNextFeature(layer);
    GIntBig fid = feature ? OGR_F_GetFID(feature) : OGRNullFID;
    OGR_F_Destroy(feature);
    return fid;
}

START_TEST(features_carry_the_sources_name_crs_and_attributes)
{
    OGRLayerH layer = open_points();
    ck_assert_str_eq(OGR_L_GetName(layer), "layer");
    ck_assert_int_eq(OGR_L_GetGeomType(layer), wkbPoint);
    features all = read_layer(layer);
    OGRFeatureH last = all.at[all.count - 1];
    ck_assert_str_eq(OSRGetAuthorityCode(OGR_G_GetSpatialReference(shape_of(last)), NULL), "32633");
    ck_assert(number_of(last, "src_fid") == 3 && number_of(last, "depth") == 3);
    ck_assert_str_eq(text_of(last, "class"), "Fen");
    ck_assert(OGR_F_IsFieldNull(all.at[all.count / 2], OGR_F_GetFieldIndex(last, "gap")));
    ck_assert_int_eq(
        OGR_FD_GetFieldCount(OGR_L_GetLayerDefn(open_pattern("marsh", three_squares(), "COPY_FIELDS=NO"))),
        2);
    OGREnvelope extent;
    ck_assert(OGR_L_GetExtent(layer, &extent, 0) == OGRERR_NONE && extent.MinX == 0 && extent.MaxX == 1200 &&
              extent.MaxY == 400);
}
END_TEST

START_TEST(style_strings_follow_the_options)
{
    static const char *const cases[][3] = {
        {"marsh", "", "PEN(c:#1F6FB0,w:0.15mm,cap:b,j:r)"},
        {"crossbed", "COLOR=#a0b0c080 LINE_WIDTH=3m STYLE_UNITS=ground", "PEN(c:#A0B0C080,w:3g,cap:b,j:r)"},
        {"points", "SYMBOLS=triangle SIZE=20m ROTATION=22.5 COLOR=red",
         "SYMBOL(id:\"ogr-sym-7\",c:#FF0000,s:2mm,a:22.5)"},
        {"points", "SYMBOLS=dot GEOMETRY=shapes LINE_WIDTH=0",
         "BRUSH(fc:#000000FF);PEN(c:#00000000,id:\"ogr-pen-1\")"},
        {"crossbed", "GEOMETRY=polygons",
         "BRUSH(fc:#00000000,id:\"ogr-brush-1\");PEN(c:#000000,w:0.15mm,cap:b,j:r)"},
    };
    for (size_t i = 0; i < FM_COUNT_OF(cases); i++) {
        features all =
            read_pattern(cases[i][0], three_squares(), text("SCALE=10000 STYLE_FIELD=YES %s", cases[i][1]));
        ck_assert_str_eq(OGR_F_GetStyleString(all.at[0]), cases[i][2]);
        ck_assert_str_eq(text_of(all.at[0], "OGR_STYLE"), cases[i][2]);
    }
}
END_TEST

START_TEST(reading_ends_restarts_and_survives_get_feature)
{
    OGRLayerH layer = open_points();
    features all = read_layer(layer);
    ck_assert_int_eq(next_fid(layer), OGRNullFID);
    OGR_L_ResetReading(layer);
    next_fid(layer);
    OGR_L_ResetReading(layer);
    for (int i = 0; i < all.count; i++) {
        expect(next_fid(layer) == OGR_F_GetFID(all.at[i]), "feature %d", i);
        if (i % 97 == 0)
            OGR_F_Destroy(OGR_L_GetFeature(layer, OGR_F_GetFID(all.at[all.count - 1 - i])));
    }
    ck_assert_int_eq(OGR_L_SetNextByIndex(layer, 500), OGRERR_NONE);
    ck_assert_int_eq(next_fid(layer), OGR_F_GetFID(all.at[500]));
    static const GIntBig absent[] = {-1, 0, (1LL << 42) + 99999, 9LL << 42, 1LL << 62, INT64_MAX};
    for (size_t i = 0; i < FM_COUNT_OF(absent); i++)
        ck_assert_ptr_null(OGR_L_GetFeature(layer, absent[i]));
}
END_TEST

START_TEST(layers_of_one_source_can_be_interleaved)
{
    write_file(
        "two.fractmap",
        text("{\"source\":\"%s\",\"spacing\":\"20m\",\"layers\":[{\"name\":\"a\",\"pattern\":\"points\"},"
             "{\"name\":\"b\",\"pattern\":\"points\"}]}",
             three_squares()));
    GDALDatasetH dataset = try_open("two.fractmap", "");
    int count = 0;
    for (GIntBig fid; (fid = next_fid(GDALDatasetGetLayer(dataset, 0))) != OGRNullFID; count++)
        expect(next_fid(GDALDatasetGetLayer(dataset, 1)) == fid, "feature %d", count);
    ck_assert_int_eq(count, OGR_L_GetFeatureCount(GDALDatasetGetLayer(dataset, 1), 1));
    ck_assert_int_gt(count, 1100);
}
END_TEST

START_TEST(filters_agree_with_a_plain_copy)
{
    static const char *const filters[] = {
        "class = 'fen'",
        "class = 'O''Bog' AND symbol = 'dot'",
        "depth >= 2 AND src_fid IN (1, 3)",
        "gap IS NULL OR symbol = 'square'",
        "depth BETWEEN 2 AND 3 AND NOT class LIKE 'F%'",
        "src_fid = 2",
        "depth < -1",
        "FID > 8796093022300 AND depth * 1.5 <= 3",
        "\"depth\" <> 2",
    };
    OGRLayerH layer = open_points();
    GDALDatasetH memory = GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH copy = GDALDatasetCopyLayer(memory, layer, "copy", NULL);
    GIntBig outside = OGR_F_GetFID(read_layer(layer).at[0]);
    for (size_t i = 0; i < 2 * FM_COUNT_OF(filters); i++) {
        OGRGeometryH window = i % 2 ? geometry_of("POLYGON((300 50,1100 50,700 350,300 50))") : NULL;
        OGRLayerH both[] = {layer, copy};
        for (int k = 0; k < 2; k++) {
            OGR_L_SetSpatialFilter(both[k], window);
            ck_assert_int_eq(OGR_L_SetAttributeFilter(both[k], filters[i / 2]), OGRERR_NONE);
        }
        features found = read_layer(layer);
        assert_same_features(found, read_layer(copy));
        ck_assert_int_eq(OGR_L_GetFeatureCount(layer, 1), found.count);
        OGRFeatureH unfiltered = OGR_L_GetFeature(layer, outside);
        ck_assert_ptr_nonnull(unfiltered);
        OGR_F_Destroy(unfiltered);
    }
}
END_TEST

START_TEST(a_filter_on_the_source_spares_the_other_polygons)
{
    const char *source = make_layer(NULL, text("WKT,class\n\"%s\",pond\n\"%s\",ocean\n",
                                               rectangle(0, 0, 90, 90), rectangle(100, 0, 1e6, 1e6)));
    OGRLayerH layer = open_pattern("points", source, "SPACING=10m JITTER=0");
    ck_assert_int_eq(next_fid(layer), OGRNullFID);
    assert_contains(CPLGetLastErrorMsg(), "more than MAX_FEATURES=100000000");
    ck_assert_int_eq(OGR_L_GetFeatureCount(layer, 1), -1);
    OGR_L_SetAttributeFilter(layer, "class = 'pond' AND size > 0");
    ck_assert_int_eq(read_layer(layer).count, 81);
}
END_TEST

START_TEST(ignored_fields_are_left_out_but_still_filter)
{
    OGRLayerH layer = open_points();
    const char *ignored[] = {"class", "symbol", "OGR_GEOMETRY", "OGR_STYLE", NULL};
    OGR_L_SetAttributeFilter(layer, "class = 'O''Bog' AND symbol = 'dot'");
    int count = read_layer(layer).count;
    ck_assert_int_eq(OGR_L_SetIgnoredFields(layer, ignored), OGRERR_NONE);
    features all = read_layer(layer);
    ck_assert(count > 0 && all.count == count);
    ck_assert(!*text_of(all.at[0], "class") && !*text_of(all.at[0], "symbol") && !shape_of(all.at[0]) &&
              !OGR_F_GetStyleString(all.at[0]));
    ck_assert_double_eq(number_of(all.at[0], "depth"), 2);
}
END_TEST

START_TEST(capabilities_are_claimed_only_when_true)
{
    OGRLayerH indexed = open_points(), plain = open_pattern("marsh", "layer.csv", "");
    ck_assert(OGR_L_TestCapability(indexed, OLCFastSpatialFilter) &&
              OGR_L_TestCapability(indexed, OLCRandomRead));
    ck_assert(!OGR_L_TestCapability(plain, OLCFastSpatialFilter) &&
              !OGR_L_TestCapability(plain, OLCRandomRead));
    ck_assert(!OGR_L_TestCapability(indexed, OLCFastFeatureCount) &&
              !OGR_L_TestCapability(indexed, OLCSequentialWrite));
    ck_assert_int_eq(OGR_L_GetFeatureCount(indexed, 0), -1);
    ck_assert_ptr_null(
        GDALOpenEx("FRACTMAP:marsh:layer.csv", GDAL_OF_VECTOR | GDAL_OF_UPDATE, NULL, NULL, NULL));
}
END_TEST

START_TEST(source_fields_never_shadow_ours)
{
    write_file("clash.csv",
               text("WKT,Size,src_size,src_fid,fid\n\"%s\",big,x,7,9\n", rectangle(0, 0, 99, 99)));
    assert_runs("ogr2ogr out.gpkg FRACTMAP:points:clash.csv -oo SIZE=2m");
    OGRFeatureH first = read_layer(GDALDatasetGetLayer(try_open("out.gpkg", ""), 0)).at[0];
    ck_assert(number_of(first, "size") == 2 && number_of(first, "src_fid") == 1);
    ck_assert_str_eq(text("%s %s %s %s", text_of(first, "src_Size_2"), text_of(first, "src_size"),
                          text_of(first, "src_src_fid"), text_of(first, "src_fid_2")),
                     "big x 7 9");
}
END_TEST

START_TEST(a_bad_field_value_affects_its_feature_alone)
{
    OGRLayerH layer = open_pattern("points", three_squares(), "\"SPACING=@GAP m\" JITTER=0 SCALE=10000");
    int counts[3] = {0};
    features all = read_layer(layer);
    for (int i = 0; i < all.count; i++)
        counts[(int)number_of(all.at[i], "depth") - 1]++;
    ck_assert(counts[0] == 400 && counts[1] > 150 && counts[1] < 260 && counts[2] == 64);
    ck_assert_int_eq(warning_count(), 1);
    assert_contains(warnings(), "SPACING: the field 'GAP' is null, out of range");
    write_file("typed.csv", text("WKT;gap\n%s;20,5\n", rectangle(0, 0, 99, 99)));
    read_pattern("marsh", "typed.csv", "\"SPACING=@gap m\"");
    assert_contains(
        warnings(),
        "typed: SPACING: the field 'gap' is null, out of range or not a plain number (a decimal comma");
}
END_TEST

START_TEST(the_tools_options_work)
{
    const char *source = text("FRACTMAP:points:%s -oo SPACING=20m -oo JITTER=0", three_squares());
    assert_contains(run("ogrinfo -q %s -sql 'SELECT COUNT(*) FROM layer WHERE depth > 1'", source).output,
                    "= 800");
    assert_contains(
        run("ogrinfo -q %s -dialect SQLite -sql 'SELECT COUNT(*) FROM layer GROUP BY depth'", source).output,
        "= 400");
    assert_contains(
        run("ogr2ogr -progress a.gpkg %s -spat 0 0 100 200 -select class && ogrinfo -so -al a.gpkg", source)
            .output,
        "Feature Count: 50");
    assert_contains(run("ogrinfo --format FRACTMAP").output, "<Option name=\"TROUGH_WIDTH\"");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, features_carry_the_sources_name_crs_and_attributes);
    tcase_add_test(tests, style_strings_follow_the_options);
    tcase_add_test(tests, reading_ends_restarts_and_survives_get_feature);
    tcase_add_test(tests, layers_of_one_source_can_be_interleaved);
    tcase_add_test(tests, filters_agree_with_a_plain_copy);
    tcase_add_test(tests, a_filter_on_the_source_spares_the_other_polygons);
    tcase_add_test(tests, ignored_fields_are_left_out_but_still_filter);
    tcase_add_test(tests, capabilities_are_claimed_only_when_true);
    tcase_add_test(tests, source_fields_never_shadow_ours);
    tcase_add_test(tests, a_bad_field_value_affects_its_feature_alone);
    tcase_add_test(tests, the_tools_options_work);
}
