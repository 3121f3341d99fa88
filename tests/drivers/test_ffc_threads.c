/* Several threads, each with its own dataset and that dataset's own workers. Made for ThreadSanitizer. */
#include "drivers/ffc_rasters.h"

#include <pthread.h>

enum { THREADS = 4, WIDTH = 800, HEIGHT = 560 };

typedef struct {
    GDALDatasetH dataset;
    CPLErr result;
    float pixels[WIDTH * HEIGHT];
} reader;

static void *read_all(void *argument)
{
    reader *self = argument;
    self->result = GDALRasterIO(GDALGetRasterBand(self->dataset, 1), GF_Read, 0, 0, WIDTH, HEIGHT,
                                self->pixels, WIDTH, HEIGHT, GDT_Float32, 0, 0);
    return NULL;
}

START_TEST(threads_with_their_own_datasets_agree)
{
    static reader alone, readers[THREADS];
    const char *method = (const char *[]){"natural", "classic", "eroded"}[_i],
               *dem = source_file("data/scene/dem.tif");
    alone.dataset = open_raster(text("FFC,FACTOR=8,METHOD=%s:%s", method, dem));
    read_all(&alone);
    GDALClose(alone.dataset);
    for (int i = 0; i < THREADS; i++)
        readers[i].dataset = open_raster(text("FFC,FACTOR=8,METHOD=%s,NUM_THREADS=%s:%s", method,
                                              i ? text("%d", i + 1) : "ALL_CPUS", dem));
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        ck_assert(!pthread_create(&threads[i], NULL, read_all, &readers[i]));
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < THREADS; i++) {
        ck_assert_int_eq(readers[i].result, CE_None);
        for (int at = 0; at < WIDTH * HEIGHT; at++)
            expect(readers[i].pixels[at] == alone.pixels[at], "thread %d, pixel %d", i, at);
        GDALClose(readers[i].dataset);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_with_their_own_datasets_agree, 0, 3);
}
