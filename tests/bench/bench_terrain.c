/* Terrain beside GDAL's cubic upsampling. Each job opens a Float32 GeoTIFF, densifies it eightfold and reads
 * the result in strips of 256 rows. The jobs take turns, and each keeps its best time. */
#include "base/random.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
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

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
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
static double read_strips(const char *name, int upsampling)
{
    double start = now();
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
    return now() - start;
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
            each->seconds = fmin(each->seconds, read_strips(each->name, each->upsampling));
    report_speed("terrain, one thread", jobs[ONE], jobs[CUBIC], 1);
    report_speed("terrain, two threads", jobs[TWO], jobs[CUBIC], 1.6);
    report_speed("terrain, pixel function", jobs[FUNCTION], jobs[CUBIC], 0.4);
    printf("%-44s %.1fx the time (target at most 12x)\n", "terrain, ten times the input",
           jobs[TENFOLD].seconds / jobs[ONE].seconds);
}

/* In a process of its own, with GDAL's cache at 16 MB. The growth includes that cache and the strip. */
static void report_memory(int side)
{
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        GDALSetCacheMax64(16 << 20);
        struct rusage before, after;
        getrusage(RUSAGE_SELF, &before);
        write_dem("memory.tif", side);
        read_strips("FFC,FACTOR=8:memory.tif", 1);
        getrusage(RUSAGE_SELF, &after);
        printf("%-44s %ld MB, of which the caller's strip %d MB (target under 216 MB)\n",
               CPLSPrintf("terrain, peak memory for %.0f Mpx", 1e-6 * side * side * FACTOR * FACTOR),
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
    report_memory(SIDE);
    report_memory(HUGE_SIDE);
    compare_speeds();
    return VSIRmdirRecursive(folder) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
