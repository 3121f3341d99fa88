/* NUM_THREADS gives the same features, warnings and failures as one thread, in the same order. */
#include "base/array.h"
#include "base/random.h"
#include "support/layers.h"

#include <cpl_conv.h>

/* Discs in a row. They differ so much in size that later ones are done before earlier ones. Some cross
 * themselves, and some have values that no option can use. */
static const char *make_source(int count)
{
    static const char *const classes[] = {"wooded_swamp", "nothing", "limestone", "unheard_of"};
    const char *csv = "WKT,class,n,spacing\n";
    for (int i = 0; i < count; i++) {
        const char *bow_tie = text("POLYGON((%d 0,%d 90,%d 0,%d 90,%d 0))", 700 * i, 700 * i + 90,
                                   700 * i + 90, 700 * i, 700 * i);
        csv = text("%s\"%s\",%s,%d,%s\n", csv,
                   i % 7 == 3 ? bow_tie : random_polygon(i, 700 * i, 0, i % 5 ? 40 : 300), classes[i % 4],
                   i % 6 == 2 ? -1 : 150, i % 4 == 1 ? text("x%d", i) : "9");
    }
    write_file(
        "hills.asc",
        "ncols 3\nnrows 2\nxllcorner -5000\nyllcorner -9000\ncellsize 9000\n9000 1000 7000 2000 6000 500\n");
    return make_layer(NULL, csv);
}

static uint64_t add_feature(uint64_t digest, OGRFeatureH feature)
{
    int size = OGR_G_WkbSize(shape_of(feature));
    unsigned char *wkb = CPLMalloc(size);
    OGR_G_ExportToWkb(shape_of(feature), wkbNDR, wkb);
    digest = fm_hash_bytes(fm_hash(digest, OGR_F_GetFID(feature)), wkb, size);
    CPLFree(wkb);
    for (int i = -1; i < OGR_F_GetFieldCount(feature); i++) {
        const char *value = i < 0 ? OGR_F_GetStyleString(feature) : OGR_F_GetFieldAsString(feature, i);
        digest = fm_hash_bytes(digest, value, strlen(value) + 1);
    }
    return digest;
}

/* The count and a digest of the next features, at most so many, and then the failure if there is one. */
static const char *read_some(OGRLayerH layer, int most)
{
    uint64_t digest = 0;
    int count = 0;
    CPLErrorReset();
    for (OGRFeatureH feature; count < most && (feature = OGR_L_GetNextFeature(layer));
         OGR_F_Destroy(feature), count++)
        digest = add_feature(digest, feature);
    ck_assert_int_gt(count, 0);
    return text("%d %llx %s", count, (unsigned long long)digest,
                CPLGetLastErrorType() == CE_Failure ? CPLGetLastErrorMsg() : "");
}

/* All that a client sees of a read that it abandons, a whole read that it interrupts, and two views. */
static const char *transcript(const char *name, const char *options, int threads)
{
    GDALDatasetH dataset = try_open(name, text("%s NUM_THREADS=%d", options, threads));
    ck_assert_msg(dataset, "%s", CPLGetLastErrorMsg());
    OGRLayerH layer = GDALDatasetGetLayer(dataset, GDALDatasetGetLayerCount(dataset) - 1);
    size_t earlier = strlen(warnings());
    OGRFeatureH first = OGR_L_GetNextFeature(layer);
    ck_assert_msg(first, "%s", CPLGetLastErrorMsg());
    OGR_L_ResetReading(layer);
    const char *seen = read_some(layer, 2);
    OGRFeatureH again = OGR_L_GetFeature(layer, OGR_F_GetFID(first));
    ck_assert_uint_eq(add_feature(0, again), add_feature(0, first));
    OGR_F_Destroy(first);
    OGR_F_Destroy(again);
    seen = text("%s\n%s", seen, read_some(layer, INT_MAX));
    /* A view does not warn again of a feature that happens to be still prepared, so its warnings may differ.
     */
    seen = text("%s\n%s", seen, warnings() + earlier);
    for (int view = 0; view < 2; view++) {
        OGR_L_SetSpatialFilterRect(layer, 100 * view, -100, 3600, 30);
        seen = text("%s\n%s", seen, read_some(layer, INT_MAX));
    }
    /* The dataset is closed in the middle of a read. */
    OGR_L_SetSpatialFilter(layer, NULL);
    read_some(layer, 1);
    return seen;
}

static const struct {
    const char *pattern, *options, *warning;
} cases[] = {
    {"marsh", "SPACING=\"@spacing m\"", "SPACING: the field"},
    {"points", "SPACING=8m SIZE_MAP=hills.asc SIZE_RANGE=0,9000", "are repaired"},
    {"points", "COUNT=@n SIZE=9m", "got too few symbols"},
    {"points", "GROUPS=n,spacing DENSITY_MAP=hills.asc", "GROUPS: the field"},
    {"crossbed", "CUT_OUT=all", ""},
    {"pack", "COUNT=30", ""},
    {"pack", "MAX_SIZE=40m", ""},
    {"courses", "FOLLOW=bed", ""},
    {"fill", "LITHOLOGY=@class", "unheard_of"},
    {"scree", "DEM=hills.asc", ""},
    {"fill", "PRESET=@class", "'nothing', 'unheard_of'"},
    {"outline", "", ""},
};

START_TEST(threads_change_nothing_that_a_client_sees)
{
    const char *name = text("FRACTMAP:%s:%s", cases[_i].pattern, make_source(14));
    const char *avoid = text("AVOID=%s", make_polygon(NULL, "LINESTRING(0 -20,9000 20)"));
    const char *options =
        text("SCALE=10000 %s %s", cases[_i].options, strcmp(cases[_i].pattern, "outline") ? avoid : "");
    const char *alone = transcript(name, options, 1);
    assert_contains(alone, cases[_i].warning);
    ck_assert_str_eq(transcript(name, options, 3), alone);
}
END_TEST

START_TEST(a_layer_that_avoids_another_can_have_threads)
{
    const char *source = make_source(8);
    write_file("map.fractmap", text("{\"version\": 2, \"layers\": [{\"name\": \"trees\", \"pattern\": "
                                    "\"points\", \"source\": \"%s\"},"
                                    "{\"name\": \"bog\", \"pattern\": \"marsh\", \"source\": \"%s\", "
                                    "\"avoid_layers\": [\"trees\"]}]}",
                                    source, source));
    const char *alone = transcript("map.fractmap", "SCALE=10000", 1);
    ck_assert_str_eq(transcript("map.fractmap", "SCALE=10000", 2), alone);
}
END_TEST

/* The middle polygon is too far out to place a mark in. */
START_TEST(a_failure_comes_after_the_features_before_it)
{
    const char *source =
        make_layer(NULL, text("WKT,id\n\"%s\",1\n\"%s\",2\n\"%s\",3\n", rectangle(0, 0, 90, 90),
                              rectangle(4e12, 0, 4e12 + 90, 90), rectangle(100, 0, 190, 90)));
    const char *alone = read_some(open_pattern("marsh", source, "SPACING=1m"), INT_MAX);
    assert_contains(alone, "source feature 2");
    ck_assert_str_eq(read_some(open_pattern("marsh", source, "SPACING=1m NUM_THREADS=3"), INT_MAX), alone);
}
END_TEST

/* Each polygon has more marks than may be drawn ahead, so the threads must wait for the reader. */
START_TEST(threads_that_are_far_ahead_wait_and_can_be_stopped)
{
    const char *source = make_layer(NULL, text("WKT,id\n\"%s\",1\n\"%s\",2\n", rectangle(0, 0, 3000, 3000),
                                               rectangle(3000, 0, 6000, 3000)));
    const char *alone = read_some(open_pattern("courses", source, "SCALE=1000"), 60000);
    CPLSetConfigOption("GDAL_NUM_THREADS", "2");
    OGRLayerH layer = open_pattern("courses", source, "SCALE=1000");
    ck_assert_str_eq(read_some(layer, 60000), alone);
    OGR_L_ResetReading(layer);
    CPLSetConfigOption("GDAL_NUM_THREADS", NULL);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_change_nothing_that_a_client_sees, 0, FM_COUNT_OF(cases));
    tcase_add_test(tests, a_layer_that_avoids_another_can_have_threads);
    tcase_add_test(tests, a_failure_comes_after_the_features_before_it);
    tcase_add_test(tests, threads_that_are_far_ahead_wait_and_can_be_stopped);
}
