#include "fmc/bytes.h"
#include "support/coasts.h"
#include "support/harness.h"

#include <locale.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

static size_t size_of(const char *path)
{
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    return (size_t)status.st_size;
}

static void write_wkt(const char *path, const char *wkt)
{
    write_file(path, text("id,WKT\n1,\"%s\"\n", wkt));
}

static void write_islands(void)
{
    write_features("isles.gpkg", "GPKG", "EPSG:32630", make_islands(25, 100));
    assert_runs("ogr2ogr isles.fmc isles.gpkg");
}

static void assert_no_fmc(void)
{
    ck_assert_str_eq(run("ls | grep -i fmc").output, "");
}

/* A line for each feature of the golden file, with a checksum of its coordinates. */
static const char *digest_golden(const char *detail)
{
    const char *digest = "";
    GDALDatasetH dataset =
        open_with(source_file("tests/golden/version1.fmc"), (const char *[]){detail, NULL});
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(feature)) {
            if (!OGR_F_GetGeometryRef(feature))
                continue;
            size_t size;
            void *wkb = wkb_of(OGR_F_GetGeometryRef(feature), &size);
            digest = text("%s%s %s %lld: %zu bytes of WKB, CRC-32 %08x\n", digest, detail,
                          OGR_L_GetName(layer), OGR_F_GetFID(feature), size, fm_crc32(wkb, size));
            CPLFree(wkb);
        }
    }
    GDALClose(dataset);
    return digest;
}

/* If this fails, files that people have stored read differently. Mend the code, never the golden files. */
START_TEST(the_golden_file_reads_as_it_always_has)
{
    ck_assert_str_eq(
        text("%s%s%s", digest_golden("DETAIL=0"), digest_golden("DETAIL=auto"), digest_golden("DETAIL=100m")),
        run("cat '%s'", source_file("tests/golden/version1.txt")).output);
    const char *listing = run("ogrinfo -al '%s'", source_file("tests/golden/version1.fmc")).output;
    const char *const expected[] = {
        "= Øy",       "= -5000000000",     "= 0.1",   "= 1982/05/17 09:30:15.250+02",
        "= (2:3,-4)", "ID[\"EPSG\",2263]", "3396190", "LINK=300m"};
    for (size_t i = 0; i < FM_COUNT_OF(expected); i++)
        assert_contains(listing, expected[i]);
}
END_TEST

START_TEST(attributes_and_fids_come_back)
{
    write_file("in.geojson", "{\"type\":\"FeatureCollection\",\"features\":["
                             "{\"type\":\"Feature\",\"id\":9000000000,\"geometry\":null,\"properties\":{"
                             "\"name\":\"Tromsø \\\"x\\\"\",\"n\":-7,"
                             "\"big\":123456789012,\"r\":1e-300,\"yes\":true,\"day\":\"2001-02-03\",\"at\":"
                             "\"2001-02-03T04:05:06.789Z\","
                             "\"t\":\"12:30:00\",\"is\":[1,2],\"ls\":[1,123456789012],\"rs\":[0.5],\"ss\":["
                             "\"a\",\"\"],\"j\":{\"k\":1}}},"
                             "{\"type\":\"Feature\",\"id\":3,\"geometry\":null,\"properties\":{\"name\":null,"
                             "\"r\":2.5,\"ss\":[],\"is\":[]}}]}");
    assert_runs(
        "ogr2ogr -preserve_fid out.fmc in.geojson && ogrinfo -al -q out.fmc | sed -n '/^OGRFeature/,$p' > "
        "got &&"
        "ogrinfo -al -q in.geojson | sed -n '/^OGRFeature/,$p' | diff - got && grep -q 9000000000 got");
    assert_runs("ogr2ogr blob.fmc in.geojson -dialect SQLite -sql \"SELECT X'00FF10' AS b\" && ogrinfo -al "
                "blob.fmc | grep 00FF10");
}
END_TEST

static const char *const systems[] = {"EPSG:4326", "EPSG:27700", "ESRI:54009",
                                      "+proj=laea +lat_0=51.5 +lon_0=7 +datum=WGS84 +units=us-ft",
                                      "PROJCS[\"Isle "
                                      "grid\",GEOGCS[\"Isle\",DATUM[\"Isle_1901\",SPHEROID[\"Airy\",6377563."
                                      "396,299.3249646]],PRIMEM[\"Greenwich\",0],"
                                      "UNIT[\"degree\",0.0174532925199433]],PROJECTION[\"Transverse_"
                                      "Mercator\"],PARAMETER[\"central_meridian\",-4],UNIT[\"metre\",1]]"};

START_TEST(the_crs_comes_back_within_the_size_target)
{
    write_features("in.gpkg", "GPKG", systems[_i], alone(make_island(fm_xy(5, 55), 1, 2000, 3)));
    assert_runs("ogr2ogr out.fmc in.gpkg");
    ck_assert_uint_le(size_of("out.fmc"), 16 * 2000 / 60);
    GDALDatasetH in = open_with("in.gpkg", NULL), out = open_with("out.fmc", NULL);
    ck_assert(OSRIsSame(OGR_L_GetSpatialRef(GDALDatasetGetLayer(in, 0)),
                        OGR_L_GetSpatialRef(GDALDatasetGetLayer(out, 0))));
    GDALClose(in);
    GDALClose(out);
}
END_TEST

START_TEST(link_and_detail_are_ground_lengths)
{
    write_features("in.gpkg", "GPKG", "EPSG:4326", alone(make_island(fm_xy(5, 65), 1, 500, 3)));
    assert_runs("ogr2ogr -f FMC a.fmc in.gpkg -lco LINK=2km && ogr2ogr b.fmc in.gpkg -lco 'link=2 mm' -lco "
                "SCALE=1:1000000 && cmp a.fmc b.fmc");
    fm_ground globe;
    assert_ok(fm_ground_parse("EPSG:4326", &globe, &error));
    fm_shape bare = read_shape("a.fmc", "DETAIL=0"), fine = read_shape("a.fmc", "DETAIL=200m");
    ck_assert_double_eq_tol(fm_ground_length(&globe, fm_shape_view(&bare)) / (bare.points.count - 1), 2000,
                            10);
    ck_assert_double_eq_tol(longest_segment(&fine, globe), 200, 1);
    ck_assert(refines(&fine, &bare) && read_link("a.fmc") == 2000);
    fm_shape_free(&bare);
    fm_shape_free(&fine);
}
END_TEST

START_TEST(the_seed_changes_the_detail_and_not_the_chain)
{
    write_islands();
    assert_runs("ogr2ogr other.fmc isles.gpkg -lco SEED=2");
    for (int bare = 0; bare < 2; bare++) {
        fm_shape a = read_shape("isles.fmc", bare ? "DETAIL=0" : NULL),
                 b = read_shape("other.fmc", bare ? "DETAIL=0" : NULL);
        ck_assert(same_points(&a, &b) == bare);
        fm_shape_free(&a);
        fm_shape_free(&b);
    }
}
END_TEST

static const char *const odd_geometries[][2] = {
    {"POLYGON Z((0 0 1,90 0 1,90 90 1,0 0 1))", "Z and M values are dropped"},
    {"LINESTRING M(0 0 1,90 0 2)", "Z and M values are dropped"},
    {"POLYGON((0 0,90 90,90 0,0 90,0 0))", "repaired"},
    {"CURVEPOLYGON(CIRCULARSTRING(0 0,90 0,0 0))", "  POLYGON (("},
    {"MULTIPOLYGON(((0 0,90 0,90 0,90 90,0 0)))", "  MULTIPOLYGON ((("},
    {"GEOMETRYCOLLECTION(POLYGON((0 0,90 0,90 90,0 0)),LINESTRING(0 9,0 90))", ")),LINESTRING ("},
    {"POLYGON EMPTY", "  POLYGON EMPTY"},
    {"LINESTRING(5 5,5 5)", "  LINESTRING EMPTY"},
    {"", "id (String) = 1"},
};

START_TEST(odd_geometries_are_stored)
{
    write_wkt("in.csv", odd_geometries[_i][0]);
    outcome result = run("ogr2ogr out.fmc in.csv -select id && ogrinfo -al -q out.fmc -oo DETAIL=0");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.output, odd_geometries[_i][1]);
}
END_TEST

START_TEST(paths_and_layers_of_any_kind_work)
{
    write_islands();
    assert_runs("ogr2ogr -update -nln second isles.gpkg isles.gpkg -where 'number < 3' && mkdir 'a b: é' &&"
                "ogr2ogr 'a b: é/çôte.FMC' isles.gpkg && ogr2ogr -f FMC /vsizip/z.zip/c.fmc isles.gpkg &&"
                "ogr2ogr -f FMC /vsistdout/ isles.gpkg > nameless && cmp nameless 'a b: é/çôte.FMC' && "
                "ogr2ogr isles.fmc isles.gpkg");
    assert_contains(run("ogrinfo -so /vsizip/z.zip/c.fmc second").output, "Feature Count: 3");
    assert_contains(run("ogrinfo -so nameless coast").output, "Feature Count: 25");
    assert_refuses("Unable to open existing output", "ogr2ogr -append isles.fmc isles.gpkg");
    assert_runs("cmp isles.fmc nameless");
}
END_TEST

START_TEST(a_german_locale_changes_nothing)
{
    write_features("in.gpkg", "GPKG", systems[3], make_islands(2, 100));
    assert_runs("ogr2ogr c.fmc in.gpkg -lco LINK=12.5m");
    assert_runs("unset LD_PRELOAD; localedef -i de_DE -f UTF-8 ./de_DE.UTF-8");
    char folder[4096];
    setenv("LOCPATH", getcwd(folder, sizeof folder), true);
    ck_assert(setlocale(LC_NUMERIC, "de_DE.UTF-8"));
    GDALDatasetH in = open_with("in.gpkg", NULL),
                 out = GDALCreate(GDALGetDriverByName("FMC"), "de.fmc", 0, 0, 0, GDT_Unknown, NULL);
    ck_assert(GDALDatasetCopyLayer(out, GDALDatasetGetLayer(in, 0), "coast", (char *[]){"LINK=12.5m", NULL}));
    GDALClose(out);
    GDALClose(in);
    ck_assert_double_eq(read_link("de.fmc"), 12.5);
    fm_shape german = read_shape("de.fmc", "DETAIL=2.5m");
    setlocale(LC_NUMERIC, "C");
    fm_shape plain = read_shape("c.fmc", "DETAIL=2.5m");
    ck_assert(same_points(&german, &plain));
    fm_shape_free(&german);
    fm_shape_free(&plain);
}
END_TEST

static GIntBig next_fid(OGRLayerH layer)
{
    OGRFeatureH feature = OGR_L_GetNextFeature(layer);
    GIntBig fid = feature ? OGR_F_GetFID(feature) : -1;
    OGR_F_Destroy(feature);
    return fid;
}

START_TEST(the_layer_keeps_ogr_s_contracts)
{
    write_islands();
    GDALDatasetH dataset = open_with("isles.fmc", NULL);
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    ck_assert(!GDALDatasetGetLayer(dataset, 1) && !GDALDatasetGetLayer(dataset, -1));
    ck_assert(OGR_L_TestCapability(layer, OLCFastFeatureCount) && OGR_L_GetFeatureCount(layer, false) == 25);
    OGR_L_SetSpatialFilterRect(layer, 900, 900, 3100, 1100);
    OGR_L_SetAttributeFilter(layer, "number <> 7");
    ck_assert_int_eq(next_fid(layer), 6);
    /* Neither of these obeys or disturbs the read. */
    OGRFeatureH outside = OGR_L_GetFeature(layer, 24);
    ck_assert(outside && OGR_F_GetFieldAsInteger(outside, 0) == 24 && !OGR_L_GetFeature(layer, 25));
    OGR_F_Destroy(outside);
    ck_assert_int_eq(OGR_L_GetFeatureCount(layer, true), 2);
    ck_assert_int_eq(next_fid(layer), 8);
    ck_assert_int_eq(next_fid(layer), -1);
    ck_assert_int_eq(next_fid(layer), -1);
    OGR_L_ResetReading(layer);
    ck_assert_int_eq(next_fid(layer), 6);
    GDALClose(dataset);
    assert_runs(
        "ogr2ogr all.gpkg isles.fmc && ogr2ogr a.csv all.gpkg -spat 250 250 2200 1300 -lco GEOMETRY=AS_WKT &&"
        "ogr2ogr b.csv isles.fmc -spat 250 250 2200 1300 -lco GEOMETRY=AS_WKT && sed 1d a.csv | sort > a && "
        "sed 1d b.csv | sort | cmp - a");
}
END_TEST

static void *read_islands(void *shape)
{
    GDALDatasetH dataset = GDALOpenEx("isles.fmc", GDAL_OF_VECTOR, NULL, NULL, NULL);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(GDALDatasetGetLayer(dataset, 0)));
         OGR_F_Destroy(feature))
        add_to_shape(shape, OGR_F_GetGeometryRef(feature));
    GDALClose(dataset);
    return NULL;
}

START_TEST(threads_with_their_own_datasets_agree)
{
    write_islands();
    fm_shape expected = read_shape("isles.fmc", NULL), shapes[4] = {0};
    pthread_t threads[FM_COUNT_OF(shapes)];
    for (size_t i = 0; i < FM_COUNT_OF(shapes); i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, read_islands, &shapes[i]), 0);
    for (size_t i = 0; i < FM_COUNT_OF(shapes); i++) {
        pthread_join(threads[i], NULL);
        ck_assert(same_points(&shapes[i], &expected));
        fm_shape_free(&shapes[i]);
    }
    fm_shape_free(&expected);
}
END_TEST

static const char *const damages[][2] = {
    {"truncate -s 200 isles.fmc", "cut off: it has 200 bytes"},
    {"truncate -s 4 isles.fmc", "cut off"},
    {"echo >> isles.fmc", "damaged"},
    {"printf junk | dd of=isles.fmc bs=1 seek=99 conv=notrunc", "checksum"},
    {"printf junk | dd of=isles.fmc conv=notrunc", "Unable to open"},
    {"printf '\\002' | dd of=isles.fmc bs=1 seek=4 conv=notrunc", "version 2"},
};

START_TEST(a_damaged_file_gets_a_clear_error)
{
    write_islands();
    assert_runs("unset LD_PRELOAD; %s", damages[_i][0]); /* dd does not run under the sanitizer */
    assert_refuses(damages[_i][1], "ogr2ogr out.gpkg isles.fmc");
}
END_TEST

START_TEST(a_file_of_another_format_is_left_to_its_own_driver)
{
    write_file("other.fmc", "{\"type\": \"LineString\", \"coordinates\": [[0, 0], [1, 1]]}");
    assert_contains(run("ogrinfo -ro other.fmc").output, "using driver `GeoJSON'");
}
END_TEST

START_TEST(a_stored_crs_cannot_name_a_local_file)
{
    write_islands();
    write_file("secret", "<1> +proj=utm +zone=33 +datum=WGS84 <>\n");
    /* The stored text is replaced by one of the same length, and the checksum is made right again. */
    assert_runs(
        "ogr2ogr named.fmc isles.gpkg -a_srs IGNF:LAMB93 && unset LD_PRELOAD && /usr/bin/python3 -c \""
        "import zlib; old = open('named.fmc', 'rb').read(); assert b'IGNF:LAMB93' in old;"
        "new = old[:-4].replace(b'IGNF:LAMB93', b'+init=./s:1');"
        "open('named.fmc', 'wb').write(new + zlib.crc32(new).to_bytes(4, 'little'))\" && mv secret s");
    const char *printed = run("ogrinfo -ro -so -al named.fmc").output;
    assert_contains(printed, "the CRS '+init=./s:1' is not known here");
    ck_assert_ptr_null(strstr(printed, "UTM"));
}
END_TEST

START_TEST(bad_options_are_named)
{
    write_wkt("in.csv", "LINESTRING(0 0,90000 0)");
    const char *const settings[] = {"LINK=5",   "LINK=0",      "LINK=-1m",   "LINK=nan",
                                    "LINK=2mm", "LINK=0.001m", "SEED=@none", "SENSE=perhaps"};
    for (size_t i = 0; i < FM_COUNT_OF(settings); i++)
        assert_refuses(text("%.4s", settings[i]), "ogr2ogr out.fmc in.csv -lco %s", settings[i]);
    assert_no_fmc();
    assert_runs("ogr2ogr out.fmc in.csv");
    assert_refuses("DETAIL", "ogrinfo out.fmc -oo DETAIL=5");
    assert_refuses("DETAIL is too fine", "ogr2ogr out.gpkg out.fmc -oo DETAIL=0.00001m");
}
END_TEST

START_TEST(a_failed_write_leaves_no_file)
{
    write_features("in.gpkg", "GPKG", NULL, make_islands(200, 100));
    assert_refuses("cannot write", "trap '' XFSZ; ulimit -f 2; ogr2ogr out.fmc in.gpkg");
    assert_refuses("cannot write", "ogr2ogr missing/out.fmc in.gpkg");
    assert_refuses("not longitude and latitude", "ogr2ogr out.fmc in.gpkg -a_srs EPSG:4326");
    assert_refuses("incomplete",
                   "ogr2ogr cut.fgb in.gpkg && truncate -s 100000 cut.fgb && ogr2ogr out.fmc cut.fgb");
    write_file("mixed.csv", "id,WKT\n1,\"LINESTRING(0 0,90 0)\"\n2,POINT(1 1)\n");
    assert_refuses("not points", "ogr2ogr out.fmc mixed.csv");
    assert_no_fmc();
    assert_contains(run("ogr2ogr -skipfailures out.fmc mixed.csv; ogrinfo -so -al out.fmc").output,
                    "Feature Count: 1");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_golden_file_reads_as_it_always_has);
    tcase_add_test(tests, attributes_and_fids_come_back);
    tcase_add_loop_test(tests, the_crs_comes_back_within_the_size_target, 0, FM_COUNT_OF(systems));
    tcase_add_test(tests, link_and_detail_are_ground_lengths);
    tcase_add_test(tests, the_seed_changes_the_detail_and_not_the_chain);
    tcase_add_loop_test(tests, odd_geometries_are_stored, 0, FM_COUNT_OF(odd_geometries));
    tcase_add_test(tests, paths_and_layers_of_any_kind_work);
    tcase_add_test(tests, a_german_locale_changes_nothing);
    tcase_add_test(tests, the_layer_keeps_ogr_s_contracts);
    tcase_add_test(tests, threads_with_their_own_datasets_agree);
    tcase_add_loop_test(tests, a_damaged_file_gets_a_clear_error, 0, FM_COUNT_OF(damages));
    tcase_add_test(tests, a_file_of_another_format_is_left_to_its_own_driver);
    tcase_add_test(tests, a_stored_crs_cannot_name_a_local_file);
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_test(tests, a_failed_write_leaves_no_file);
}
