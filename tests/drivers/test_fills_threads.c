/* Several threads, each with a dataset of its own. */
#include "base/array.h"
#include "base/random.h"
#include "support/layers.h"

#include <pthread.h>

/* A pattern and its options. The raster lies under the polygon. */
static const char *const cases[][4] = {{"marsh"},
                                       {"crossbed"},
                                       {"points"},
                                       {"pack"},
                                       {"courses"},
                                       {"scree", "DEM=FFC,METHOD=eroded:hills.asc", "SCALE=3000000"},
                                       {"points", "GROUPS=id", "DOT_VALUE=0.002", "DENSITY_MAP=hills.asc"},
                                       {"points", "SIZE_MAP=hills.asc", "SIZE_RANGE=0,9000"},
                                       {"fill", "PRESET=wooded_swamp", "SCALE=1000000"},
                                       {"outline"}};

typedef struct {
    const char *name, *const *options;
    uint64_t digest;
} job;

static void *read_all(void *argument)
{
    job *own = argument;
    GDALDatasetH dataset = GDALOpenEx(own->name, GDAL_OF_VECTOR, NULL, own->options, NULL);
    for (OGRFeatureH feature; dataset && (feature = OGR_L_GetNextFeature(GDALDatasetGetLayer(dataset, 0)));
         OGR_F_Destroy(feature))
        own->digest = fm_hash_at(own->digest, OGR_F_GetFID(feature), (int64_t)(box_of(feature).MaxX * 1e12));
    GDALClose(dataset);
    return NULL;
}

START_TEST(threads_give_what_one_alone_gives)
{
    enum { THREADS = 4 };
    const char *source = make_polygon("EPSG:4326", random_polygon(1, 10, 50, 0.5));
    const char *const *own = cases[_i];
    const char *avoid = text("AVOID=%s", make_polygon("EPSG:4326", "LINESTRING(9 49,11 51)"));
    const char *options[] = {strcmp(*own, "outline") ? avoid : "SEED=2", own[1], own[2], own[3], NULL};
    write_file("hills.asc",
               "ncols 4\nnrows 4\nxllcorner 9.4\nyllcorner 49.4\ncellsize 0.3\n"
               "9000 7000 9000 8000 6000 3000 7000 5000 4000 1000 5000 2000 2000 500 3000 1000\n");
    job alone = {text("FRACTMAP:%s:%s", *own, source), options, 0},
        jobs[THREADS] = {alone, alone, alone, alone};
    read_all(&alone);
    ck_assert_uint_ne(alone.digest, 0);
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        ck_assert_int_eq(pthread_create(&threads[i], NULL, read_all, &jobs[i]), 0);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < THREADS; i++)
        ck_assert_uint_eq(jobs[i].digest, alone.digest);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_give_what_one_alone_gives, 0, FM_COUNT_OF(cases));
}
