/* Terrain beside GDAL's cubic upsampling. Each job opens a Float32 GeoTIFF, densifies it eightfold and reads
 * the result in strips of 256 rows. The jobs take turns, and each keeps its best time. */
#include "base/random.h"
#include "terrain/plan.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <gdal_utils.h>
#include <math.h>
#include <stdbool.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* TENFOLD_SIDE has ten times the cells of SIDE, and HUGE_SIDE gives 10^9 pixels. */
enum { FACTOR = 8, STRIP = 256, ROUNDS = 7, SIDE = 1024, TENFOLD_SIDE = 3238, HUGE_SIDE = 3953 };

static void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "bench_terrain: cannot %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static double now(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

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

typedef struct {
    const char *name;
    int upsampling;
    double seconds;
} job;

static void report_speed(const char *what, job timed, job cubic, double target)
{
    double megapixels = 1e-6 * SIDE * SIDE * FACTOR * FACTOR;
    printf("%-44s %5.0f Mpx/s, cubic %.0f Mpx/s: %.2fx (target at least %.1fx)\n", what,
           megapixels / timed.seconds, megapixels / cubic.seconds, cubic.seconds / timed.seconds, target);
}

static void compare_speeds(void)
{
    write_dem("usual.tif", SIDE);
    write_dem("tenfold.tif", TENFOLD_SIDE);
    GDALDatasetH dem = GDALOpen("usual.tif", GA_ReadOnly);
    require(GDALGetDriverByName("FFC"), "find the FFC driver: is GDAL_DRIVER_PATH set?");
    GDALClose(GDALCreateCopy(GDALGetDriverByName("FFC"), "usual.vrt", dem, false,
                             (char *[]){"FACTOR=8", NULL}, NULL, NULL));
    GDALClose(dem);
    enum { CUBIC, ONE, TWO, FUNCTION, TENFOLD, JOBS };
    job jobs[JOBS] = {{"usual.tif", FACTOR, INFINITY},
                      {"FFC,FACTOR=8:usual.tif", 1, INFINITY},
                      {"FFC,FACTOR=8,NUM_THREADS=2:usual.tif", 1, INFINITY},
                      {"usual.vrt", 1, INFINITY},
                      {"FFC,FACTOR=8:tenfold.tif", 1, INFINITY}};
    for (int round = 0; round < ROUNDS; round++)
        for (job *each = jobs; each < jobs + JOBS; each++)
            each->seconds = fmin(each->seconds, read_strips(each->name, each->upsampling, CLOCK_MONOTONIC));
    report_speed("terrain, one thread", jobs[ONE], jobs[CUBIC], 1);
    report_speed("terrain, two threads", jobs[TWO], jobs[CUBIC], 1.6);
    report_speed("terrain, pixel function", jobs[FUNCTION], jobs[CUBIC], 0.4);
    printf("%-44s %.1fx the time (target at most 12x)\n", "terrain, ten times the input",
           jobs[TENFOLD].seconds / jobs[ONE].seconds);
}

/* ---- METHOD=eroded. Rows on one thread are in processor time. ---- */

static const clockid_t PROCESSOR = CLOCK_PROCESS_CPUTIME_ID;
static const char *const ERODED = "FFC,FACTOR=8,METHOD=eroded:usual.tif";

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

/* The same strips straight from the core, with one instruction set. NaN if the processor lacks it. */
static double time_instruction_set(fm_terrain_instruction_set set)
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
                fm_options_set(options, "METHOD", "eroded", NULL) == FM_OK &&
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
    return available ? now(PROCESSOR) - start : NAN;
}

static void compare_eroded(void)
{
    GDALDatasetH dem = GDALOpen("usual.tif", GA_ReadOnly);
    GDALClose(GDALCreateCopy(GDALGetDriverByName("FFC"), "eroded.vrt", dem, false,
                             (char *[]){"FACTOR=8", "METHOD=eroded", NULL}, NULL, NULL));
    GDALClose(dem);
    double cubic = INFINITY, one = INFINITY, one_by_wall = INFINITY, two = INFINITY, cold = 0, next = 0;
    for (int round = 0; round < 2; round++) {
        cubic = fmin(cubic, read_strips("usual.tif", FACTOR, PROCESSOR));
        double start = now(CLOCK_MONOTONIC);
        one = fmin(one, read_strips(ERODED, 1, PROCESSOR));
        one_by_wall = fmin(one_by_wall, now(CLOCK_MONOTONIC) - start);
        two =
            fmin(two, read_strips("FFC,FACTOR=8,METHOD=eroded,NUM_THREADS=2:usual.tif", 1, CLOCK_MONOTONIC));
    }
    double megapixels = 1e-6 * SIDE * SIDE * FACTOR * FACTOR, avx2 = time_instruction_set(FM_TERRAIN_AVX2);
    printf("%-44s %5.1f Mpx/s, cubic %.0f Mpx/s: %.3fx (target at least 0.06x)\n", "eroded, one thread",
           megapixels / one, megapixels / cubic, cubic / one);
    printf("%-44s %5.1f Mpx/s: %.3fx\n", "eroded, one thread, AVX2", megapixels / avx2, cubic / avx2);
    printf("%-44s %.2fx one thread (target at least 1.7x)\n", "eroded, two threads", one_by_wall / two);
    double driver = translate(ERODED, "dense.tif"), function = translate("eroded.vrt", "dense.tif");
    double writing = translate("dense.tif", "copy.tif");
    printf("%-44s %.2fx and %.2fx the strips, besides the writing (target at most 1.5x)\n",
           "eroded to GeoTIFF, driver and pixel function", (driver - writing) / one,
           (function - writing) / one);
    time_tiles(&cold, &next);
    double share = one * 256 * 256 / (1e6 * megapixels);
    printf("%-44s %.1fx and %.1fx their share (targets at most 10x and 2x)\n",
           "eroded, a cold tile and the next", cold / share, next / share);
    printf("%-44s %.1fx the time (target at most 12x)\n", "eroded, ten times the input",
           read_strips("FFC,FACTOR=8,METHOD=eroded:tenfold.tif", 1, PROCESSOR) / one);
}

/* In a process of its own, with GDAL's cache at 16 MB. The growth includes that cache and the strip. */
static void report_memory(const char *method, int side)
{
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        GDALSetCacheMax64(16 << 20);
        struct rusage before, after;
        getrusage(RUSAGE_SELF, &before);
        write_dem("memory.tif", side);
        char name[64];
        snprintf(name, sizeof name, "FFC,FACTOR=8,METHOD=%s:memory.tif", method);
        read_strips(name, 1, PROCESSOR);
        getrusage(RUSAGE_SELF, &after);
        printf("%-44s %ld MB, of which the caller's strip %d MB (target under 216 MB)\n",
               CPLSPrintf("%s, peak memory for %.0f Mpx", method, 1e-6 * side * side * FACTOR * FACTOR),
               (after.ru_maxrss - before.ru_maxrss) >> 10, side * FACTOR * STRIP * 4 >> 20);
        exit(EXIT_SUCCESS);
    }
    int status;
    require(child > 0 && waitpid(child, &status, 0) == child && status == 0, "measure memory");
}

int main(void)
{
    char folder[4096];
    snprintf(folder, sizeof folder, "%s/fractmap-bench-XXXXXX", CPLGetConfigOption("TMPDIR", "/tmp"));
    GDALAllRegister();
    CPLSetConfigOption("GDAL_NUM_THREADS", "1");
    require(mkdtemp(folder) && chdir(folder) == 0, "make a scratch folder");
    report_memory("natural", SIDE);
    report_memory("natural", HUGE_SIDE);
    report_memory("eroded", SIDE);
    report_memory("eroded", TENFOLD_SIDE);
    compare_speeds();
    compare_eroded();
    return VSIRmdirRecursive(folder) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
