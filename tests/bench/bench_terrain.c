/* Terrain beside GDAL's cubic upsampling. Each job opens a Float32 GeoTIFF, densifies it eightfold and reads
 * the result in strips of 256 rows. The jobs take turns, and each keeps its best time. That is processor
 * time, except where threads are compared. */
#include "bench.h"

#include "base/random.h"
#include "terrain/plan.h"

#include <cpl_string.h>
#include <gdal_utils.h>
#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>

/* TENFOLD_SIDE has ten times the cells of SIDE. */
enum { FACTOR = 8, STRIP = 256, SIDE = 1024, TENFOLD_SIDE = 3238 };

static const double MEGAPIXELS = 1e-6 * SIDE * SIDE * FACTOR * FACTOR;
static const char *const NATURAL = "FFC,FACTOR=8:usual.tif", *const ERODED =
                                                                 "FFC,FACTOR=8,METHOD=eroded:usual.tif";

static void write_dem(const char *path, int side)
{
    GDALDatasetH dem = GDALCreate(GDALGetDriverByName("GTiff"), path, side, side, 1, GDT_Float32, NULL);
    require(dem, "write a DEM");
    GDALSetGeoTransform(dem, (double[]){500000, 30, 0, 5000000, 0, -30});
    float *row = CPLMalloc(sizeof *row * side);
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x++)
            row[x] = (float)(900 + 300 * sin(x / 41.0) * cos(y / 29.0) + 40 * sin(x / 4.3 + y / 7.1) +
                             2 * fm_gaussian(fm_hash_at(1, x, y)));
        require(GDALRasterIO(GDALGetRasterBand(dem, 1), GF_Write, 0, y, side, 1, row, side, 1, GDT_Float32, 0,
                             0) == CE_None,
                "write a DEM");
    }
    CPLFree(row);
    GDALClose(dem);
}

/* Seconds to open `name` and read it, with GDAL's cubic for any `upsampling` above 1. */
static double read_strips(const char *name, int upsampling, clockid_t clock)
{
    double start = now(clock);
    GDALDatasetH raster = GDALOpen(name, GA_ReadOnly);
    require(raster, "open a raster: is GDAL_DRIVER_PATH set?");
    int width = GDALGetRasterXSize(raster), height = GDALGetRasterYSize(raster), step = STRIP / upsampling;
    float *strip = CPLMalloc(sizeof *strip * width * upsampling * STRIP);
    GDALRasterIOExtraArg extra;
    INIT_RASTERIO_EXTRA_ARG(extra);
    extra.eResampleAlg = upsampling > 1 ? GRIORA_Cubic : GRIORA_NearestNeighbour;
    for (int y = 0; y < height; y += step) {
        int rows = height - y < step ? height - y : step;
        require(GDALRasterIOEx(GDALGetRasterBand(raster, 1), GF_Read, 0, y, width, rows, strip,
                               width * upsampling, rows * upsampling, GDT_Float32, 0, 0, &extra) == CE_None,
                "read a raster");
    }
    CPLFree(strip);
    GDALClose(raster);
    return now(clock) - start;
}

static void write_vrt(const char *path, char *method)
{
    GDALDatasetH dem = GDALOpen("usual.tif", GA_ReadOnly);
    require(GDALGetDriverByName("FFC"), "find the FFC driver: is GDAL_DRIVER_PATH set?");
    GDALClose(GDALCreateCopy(GDALGetDriverByName("FFC"), path, dem, false,
                             (char *[]){"FACTOR=8", method, NULL}, NULL, NULL));
    GDALClose(dem);
}

static void set_up(void)
{
    write_dem("usual.tif", SIDE);
    write_vrt("natural.vrt", "METHOD=natural");
    write_vrt("eroded.vrt", "METHOD=eroded");
}

static double time_cubic(void)
{
    return read_strips("usual.tif", FACTOR, PROCESSOR);
}

static void report_speed(const char *what, double seconds, double cubic)
{
    printf("%-46s %6.1f Mpx/s, cubic %.0f Mpx/s: %.3fx\n", what, MEGAPIXELS / seconds, MEGAPIXELS / cubic,
           cubic / seconds);
}

static double translate(const char *name, const char *output)
{
    double start = now(PROCESSOR);
    GDALDatasetH raster = GDALOpen(name, GA_ReadOnly);
    GDALDatasetH copy = raster ? GDALTranslate(output, raster, NULL, NULL) : NULL;
    require(copy, "translate a raster");
    GDALClose(copy);
    GDALClose(raster);
    return now(PROCESSOR) - start;
}

/* Adds the mean times of a tile of a raster that has just been opened, and of the three to its right. */
static void time_tiles(double *cold, double *next)
{
    enum { TILE = 256, PLACES = 8, NEIGHBOURS = 3 };
    static float pixels[TILE * TILE];
    for (int place = 0; place < PLACES; place++) {
        GDALDatasetH raster = GDALOpen(ERODED, GA_ReadOnly);
        require(raster, "open a raster");
        for (int i = 0; i <= NEIGHBOURS; i++) {
            double start = now(PROCESSOR);
            require(GDALReadBlock(GDALGetRasterBand(raster, 1), 2 + 3 * place + i, 2 + place, pixels) ==
                        CE_None,
                    "read a tile");
            *(i ? next : cold) += (now(PROCESSOR) - start) / PLACES / (i ? NEIGHBOURS : 1);
        }
        GDALClose(raster);
    }
}

static fm_status read_for_core(void *band, fm_terrain_layer layer, fm_terrain_window cells, int columns,
                               int rows, double *values, fm_error *error)
{
    (void)layer, (void)error;
    return GDALRasterIO(band, GF_Read, cells.x, cells.y, cells.width, cells.height, values, columns, rows,
                        GDT_Float64, 0, 0) == CE_None
               ? FM_OK
               : FM_BAD_INPUT;
}

/* The same strips straight from the core, with one instruction set. Infinite if the processor lacks it. */
static double time_instruction_set(const char *method, fm_terrain_instruction_set set)
{
    double start = now(PROCESSOR);
    GDALDatasetH dem = GDALOpen("usual.tif", GA_ReadOnly);
    fm_terrain_source source = {.size = sizeof source,
                                .width = SIDE,
                                .height = SIDE,
                                .user = GDALGetRasterBand(dem, 1),
                                .read = read_for_core};
    fm_options *options;
    fm_terrain *terrain = NULL;
    require(fm_terrain_options_create(&options, NULL) == FM_OK &&
                fm_options_set(options, "METHOD", method, NULL) == FM_OK &&
                fm_options_set(options, "FACTOR", "8", NULL) == FM_OK &&
                fm_terrain_create(options, &source, &terrain, NULL) == FM_OK,
            "make a terrain");
    fm_terrain_canvas canvas = {sizeof canvas, CPLMalloc(sizeof(float) * SIDE * FACTOR * STRIP),
                                sizeof(float) * SIDE * FACTOR, false, NAN};
    bool available = fm_terrain_use(terrain, set);
    for (int y = 0; available && y < SIDE * FACTOR; y += STRIP)
        require(fm_terrain_render(terrain, 0, (fm_terrain_window){0, y, SIDE * FACTOR, STRIP}, &canvas,
                                  NULL) == FM_OK,
                "draw a strip");
    CPLFree(canvas.pixels);
    fm_terrain_destroy(terrain);
    fm_options_destroy(options);
    GDALClose(dem);
    return available ? now(PROCESSOR) - start : INFINITY;
}

static void bench_natural(void)
{
    double cubic = INFINITY, driver = INFINITY, avx2 = INFINITY, function = INFINITY;
    for (int round = 0; round < 5; round++) {
        cubic = fmin(cubic, time_cubic());
        driver = fmin(driver, read_strips(NATURAL, 1, PROCESSOR));
        avx2 = fmin(avx2, time_instruction_set("natural", FM_TERRAIN_AVX2));
        function = fmin(function, read_strips("natural.vrt", 1, PROCESSOR));
    }
    report_speed("natural", driver, cubic);
    if (isfinite(avx2))
        report_speed("natural, AVX2", avx2, cubic);
    report_speed("natural, pixel function", function, cubic);
}

static void bench_eroded(void)
{
    double cubic = INFINITY, driver = INFINITY, avx2 = INFINITY;
    for (int round = 0; round < 5; round++) {
        cubic = fmin(cubic, time_cubic());
        driver = fmin(driver, read_strips(ERODED, 1, PROCESSOR));
        avx2 = fmin(avx2, time_instruction_set("eroded", FM_TERRAIN_AVX2));
    }
    report_speed("eroded", driver, cubic);
    if (isfinite(avx2))
        report_speed("eroded, AVX2", avx2, cubic);
}

static void compare_threads(const char *method, int rounds)
{
    double best[2] = {INFINITY, INFINITY};
    for (int i = 0; i < 2 * rounds; i++) {
        char name[64];
        snprintf(name, sizeof name, "FFC,FACTOR=8,METHOD=%s,NUM_THREADS=%d:usual.tif", method, 1 + i % 2);
        best[i % 2] = fmin(best[i % 2], read_strips(name, 1, WALL));
    }
    printf("%-46s %6.1f Mpx/s, one thread %.1f Mpx/s: %.2fx\n",
           CPLSPrintf("%s, two threads, by the wall clock", method), MEGAPIXELS / best[1],
           MEGAPIXELS / best[0], best[0] / best[1]);
}

static void bench_threads(void)
{
    compare_threads("natural", 5);
    compare_threads("eroded", 5);
}

typedef struct {
    double seconds;
    long megabytes; /* by which the peak grew */
} cost;

/* Reads the strips, or else translates the raster to `output`. That is done in a process of its own, so that
 * no job finds memory that another has paid for. GDAL's cache is 16 MB, and counts along with the strip. */
static cost measure_apart(const char *name, const char *output)
{
    int ends[2], status;
    cost used = {0};
    require(pipe(ends) == 0, "make a pipe");
    pid_t child = fork();
    if (child == 0) {
        GDALSetCacheMax64(16 << 20);
        struct rusage before, after;
        getrusage(RUSAGE_SELF, &before);
        used.seconds = output ? translate(name, output) : read_strips(name, 1, PROCESSOR);
        getrusage(RUSAGE_SELF, &after);
        used.megabytes = (after.ru_maxrss - before.ru_maxrss) >> 10;
        _exit(write(ends[1], &used, sizeof used) != sizeof used);
    }
    close(ends[1]);
    require(child > 0 && read(ends[0], &used, sizeof used) == sizeof used &&
                waitpid(child, &status, 0) == child,
            "measure memory");
    close(ends[0]);
    return used;
}

static void bench_translate(void)
{
    double driver = INFINITY, strips = INFINITY, function = INFINITY, writing = INFINITY;
    for (int round = 0; round < 3; round++) {
        driver = fmin(driver, measure_apart(ERODED, "dense.tif").seconds);
        strips = fmin(strips, measure_apart(ERODED, NULL).seconds);
        function = fmin(function, measure_apart("eroded.vrt", "dense.tif").seconds);
        writing = fmin(writing, measure_apart("dense.tif", "copy.tif").seconds);
    }
    printf("%-46s %.2fx and %.2fx the strips, besides the writing\n",
           "eroded to GeoTIFF, driver and pixel function", (driver - writing) / strips,
           (function - writing) / strips);
}

static void bench_tiles(void)
{
    double cold[2] = {0}, next[2] = {0};
    time_tiles(&cold[0], &next[0]);
    double share = read_strips(ERODED, 1, PROCESSOR) * 256 * 256 / (1e6 * MEGAPIXELS);
    time_tiles(&cold[1], &next[1]);
    double first = (cold[0] + cold[1]) / 2, later = (next[0] + next[1]) / 2;
    printf("%-46s %.0f and %.0f ms: %.1fx and %.1fx their share of the strips\n",
           "eroded, a cold tile and the next", 1e3 * first, 1e3 * later, first / share, later / share);
}

static void bench_scaling(void)
{
    write_dem("tenfold.tif", TENFOLD_SIDE);
    static const char *const methods[] = {"natural", "eroded"};
    for (size_t i = 0; i < FM_COUNT_OF(methods); i++) {
        static const char *const runs[] = {"1:usual.tif", "1:tenfold.tif", "2:usual.tif"};
        cost used[FM_COUNT_OF(runs)];
        for (size_t k = 0; k < FM_COUNT_OF(runs); k++) {
            char name[64];
            snprintf(name, sizeof name, "FFC,FACTOR=8,METHOD=%s,NUM_THREADS=%s", methods[i], runs[k]);
            used[k] = measure_apart(name, NULL);
        }
        printf("%-46s %.1fx the time; %ld MB from %ld, and %+ld MB for a second thread\n",
               CPLSPrintf("%s, ten times the input", methods[i]), used[1].seconds / used[0].seconds,
               used[1].megabytes, used[0].megabytes, used[2].megabytes - used[0].megabytes);
    }
}

int main(int argc, char **argv)
{
    /* Child processes come first, before this one has freed any memory that they could use again. */
    static const row_group groups[] = {{"scaling", bench_scaling}, {"translate", bench_translate},
                                       {"natural", bench_natural}, {"eroded", bench_eroded},
                                       {"threads", bench_threads}, {"tiles", bench_tiles}};
    return run_groups(argc, argv, set_up, groups, FM_COUNT_OF(groups));
}
