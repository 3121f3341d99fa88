/* Density and size from rasters. */
#include "drivers/raster_maps.h"

#include <cpl_string.h>

static const double TONES[] = {0.04, 0.25, 0.5, 0.75, 1};
static const char DOTS[] = "SCALE=10000 SYMBOLS=dot SIZE=5m SPACING=14m";

static double stripes(double x, double y)
{
    (void)y;
    return TONES[(int)fmin(fmax(x / 400, 0), 4)];
}

static double stripes_of_bytes(double x, double y)
{
    return 255 - 255 * stripes(x, y);
}

static double western_half(double x, double y)
{
    (void)y;
    return x < 1000 ? 0.5 : NO_VALUE;
}

START_TEST(density_follows_the_map_and_is_even_at_every_tone)
{
    static const char *const cases[] = {"DENSITY_MAP=map.tif", "DENSITY_MAP=other.tif",
                                        "DENSITY_MAP=bytes.tif DENSITY_RANGE=255,0",
                                        "DENSITY_MAP=map.tif DISTRIBUTION=grid"};
    make_raster("map.tif", stripes);
    make_raster("bytes.tif", stripes_of_bytes);
    assert_runs("gdalwarp -t_srs EPSG:4326 map.tif other.tif");
    const char *source = make_square();
    features full =
        read_pattern("points", source, text("%s DISTRIBUTION=%s", DOTS, _i == 3 ? "grid" : "poisson"));
    OGRLayerH layer = open_pattern("points", source, text("%s %s", DOTS, cases[_i]));
    features all = read_layer(layer);
    ck_assert_int_eq(warning_count(), 0);
    fm_point *points = malloc(all.count * sizeof *points);
    for (int stripe = 0; stripe < 5; stripe++) {
        double west = 400 * stripe + 10, east = west + 380;
        int count = 0;
        for (int i = 0; i < all.count; i++)
            if (place_of(all.at[i]).x >= west && place_of(all.at[i]).x < east)
                points[count++] = place_of(all.at[i]);
        ck_assert_double_eq_tol((double)count / count_between(full, west, east), TONES[stripe], 0.02);
        ck_assert_double_gt(evenness_of(points, count, 380 * SIDE), _i == 3 ? 1.3 : 1.4);
    }
    free(points);
    assert_windows_are_exact(layer, all);
}
END_TEST

static void check_gap(OGRFeatureH a, OGRFeatureH b, double distance)
{
    (void)distance;
    fm_point first = place_of(a), second = place_of(b);
    expect(hypot(first.x - second.x, first.y - second.y) >=
               (number_of(a, "size") + number_of(b, "size")) / 2 + 2 - 1e-6,
           "two symbols are too close");
}

START_TEST(sizes_follow_the_map_and_vary_and_keep_their_clearance)
{
    const char *source = make_square(),
               *options = "SCALE=10000 SYMBOLS=dot SIZE=20m SPACING=34m MIN_DISTANCE=2m LINE_WIDTH=0";
    features mapped =
        read_pattern("points", source, text("%s SIZE_MAP=%s", options, make_raster("map.tif", stripes)));
    for (int i = 0; i < mapped.count; i++) {
        double x = place_of(mapped.at[i]).x;
        expect(fabs(remainder(x, 400)) < 5 ||
                   fabs(number_of(mapped.at[i], "size") - 20 * fmax(stripes(x, 0), 0.1)) < 1e-4,
               "a size is wrong at %g", x);
    }
    OGRLayerH layer = open_pattern("points", source, text("%s SIZE_SIGMA=3m", options));
    features varied = read_layer(layer);
    double sum = 0, squares = 0;
    for (int i = 0; i < varied.count; i++) {
        double off = number_of(varied.at[i], "size") - 20;
        expect(fabs(off) <= 6 + 1e-9, "a size is off by %g", off);
        sum += off, squares += off * off;
    }
    ck_assert_double_eq_tol(sum / varied.count, 0, 0.2);
    ck_assert_double_eq_tol(sqrt(squares / varied.count), 3, 0.3);
    ck_assert_int_gt(for_near_pairs(varied, 30, check_gap), 100);
    assert_windows_are_exact(layer, varied);
}
END_TEST

START_TEST(a_gap_in_the_map_has_its_meaning_and_a_warning)
{
    const char *source = make_square(), *map = make_raster("half.tif", western_half);
    features thinned = read_pattern("points", source, text("%s DENSITY_MAP=%s", DOTS, map));
    ck_assert_int_gt(count_between(thinned, 0, 1000), 1000);
    ck_assert_int_eq(count_between(thinned, 1000, SIDE), 0);
    assert_contains(warnings(), "DENSITY_MAP has no value under some of the polygons");
    assert_runs("gdal_translate -srcwin 0 0 220 440 half.tif ends.tif");
    features sized = read_pattern("points", source, "SCALE=10000 SIZE=20m SIZE_MAP=ends.tif");
    for (int i = 0; i < sized.count; i++)
        expect(number_of(sized.at[i], "size") == (place_of(sized.at[i]).x < 1000 ? 10 : 20),
               "a size is wrong");
    assert_contains(warnings(), "symbols have their full size there");
    read_pattern("points", source,
                 text("SCALE=10000 DENSITY_MAP=%s", make_raster("bytes.tif", stripes_of_bytes)));
    assert_contains(warnings(), "far beyond DENSITY_RANGE");
}
END_TEST

START_TEST(a_missing_or_broken_map_is_an_error)
{
    const char *name = text("FRACTMAP:points:%s", make_square());
    ck_assert_ptr_null(try_open(name, "DENSITY_MAP=nothing.tif"));
    assert_contains(CPLGetLastErrorMsg(), "cannot open DENSITY_MAP");
    ck_assert_ptr_null(
        try_open(name, text("DENSITY_MAP=%s DENSITY_RANGE=7", make_raster("map.tif", stripes))));
    assert_contains(CPLGetLastErrorMsg(), "two different numbers");
    assert_runs(
        "gdal_create -outsize 9 9 bare.tif && gdal_translate map.tif cut.tif && truncate -s 200000 cut.tif");
    ck_assert_ptr_null(try_open(name, "SIZE_MAP=bare.tif"));
    assert_contains(CPLGetLastErrorMsg(), "not georeferenced");
    assert_refuses("reading DENSITY_MAP=cut.tif failed", "ogr2ogr out.fgb %s -oo DENSITY_MAP=cut.tif", name);
}
END_TEST

START_TEST(a_recipe_finds_its_rasters_and_lists_them)
{
    assert_runs("mkdir maps && cp %s maps/square.gpkg && mv %s maps", make_square(),
                make_raster("map.tif", stripes));
    write_file("maps/map.fractmap",
               "{\"source\": \"square.gpkg\", \"scale\": 50000, \"layers\": [{\"name\": \"a\", \"pattern\": "
               "\"fill\", \"preset\": \"sand\", \"density_map\": \"map.tif\"},"
               "{\"name\": \"b\", \"preset\": \"scree\", \"dem\": \"FFC,FACTOR=2:map.tif\"}]}");
    GDALDatasetH dataset = try_open("maps/map.fractmap", "");
    ck_assert_msg(dataset, "%s", CPLGetLastErrorMsg());
    features sand = read_layer(GDALDatasetGetLayer(dataset, 0));
    ck_assert_int_gt(count_between(sand, 1600, SIDE), 10 * count_between(sand, 0, 400));
    char **files = GDALGetFileList(dataset);
    ck_assert_int_ge(CSLPartialFindString(files, "maps/map.tif"), 0);
    CSLDestroy(files);
}
END_TEST

START_TEST(only_the_smallest_of_overlapping_polygons_is_filled)
{
    const char *source =
        make_layer(NULL, text("WKT,kind\n\"%s\",wood\n\"%s\",lake\n\"%s\",wood\n\"%s\",wood\n\"POLYGON((0 "
                              "700,300 1000,300 700,0 1000,0 700))\",wood\n",
                              rectangle(0, 0, 1000, 1000), rectangle(100, 100, 300, 300),
                              rectangle(800, 0, 1200, 400), rectangle(800, 0, 1200, 400)));
    features all = read_pattern(
        "points", source,
        "SCALE=10000 SIZE=6m SPACING=15m MIN_DISTANCE=2m LINE_WIDTH=0 CUT_OUT=all \"WHERE=kind = 'wood'\"");
    int counts[6] = {0};
    for (int i = 0; i < all.count; i++) {
        OGREnvelope box = box_of(all.at[i]);
        counts[(int)number_of(all.at[i], "src_fid")]++;
        expect(box.MinX < 100 || box.MinX > 300 || box.MinY < 100 || box.MinY > 300, "the lake is filled");
    }
    ck_assert(counts[1] > 3000 && counts[3] > 500 && counts[4] == 0 && counts[5] > 100);
    ck_assert_int_gt(for_near_pairs(all, 12, check_gap), 100);
    features some =
        read_pattern("points", source,
                     "SCALE=10000 SIZE=6m SPACING=15m \"CUT_OUT=kind = 'lake'\" \"WHERE=kind = 'wood'\"");
    ck_assert_int_gt(some.count, all.count + 900);
    ck_assert_ptr_null(try_open(text("FRACTMAP:points:%s", source), "CUT_OUT=knd=1"));
    assert_contains(CPLGetLastErrorMsg(), "CUT_OUT");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, density_follows_the_map_and_is_even_at_every_tone, 0, 4);
    tcase_add_test(tests, sizes_follow_the_map_and_vary_and_keep_their_clearance);
    tcase_add_test(tests, a_gap_in_the_map_has_its_meaning_and_a_warning);
    tcase_add_test(tests, a_missing_or_broken_map_is_an_error);
    tcase_add_test(tests, a_recipe_finds_its_rasters_and_lists_them);
    tcase_add_test(tests, only_the_smallest_of_overlapping_polygons_is_filled);
}
