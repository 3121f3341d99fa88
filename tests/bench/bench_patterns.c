/* The fills beside their peers. Whole processes are timed by the processor time that they use, best of
 * several. */
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): for wait4
#include "base/array.h"
#include "base/random.h"
#include "geometry/planar.h"

#include <cpl_string.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_recordbatch.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { REPEATS = 5 };

typedef struct {
    double seconds, megabytes;
} cost;

static void give_up(const char *what)
{
    fprintf(stderr, "failed: %s\n", what);
    exit(EXIT_FAILURE);
}

static cost run_once(const char *command)
{
    remove("out.fgb");
    fflush(stdout);
    pid_t child = fork();
    if (!child) {
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    struct rusage used;
    if (child < 0 || wait4(child, &status, 0, &used) < 0 || status)
        give_up(command);
    return (cost){(double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
                      1e-6 * (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec),
                  (double)used.ru_maxrss / 1024};
}

/* Runs two commands in turn, so that both meet the same load. */
static void race(const char *ours, const char *peer, int repeats, cost best[2])
{
    char commands[2][4096];
    snprintf(commands[0], sizeof commands[0], "%s", ours);
    snprintf(commands[1], sizeof commands[1], "%s", peer);
    for (int i = 0; i < 2 * repeats; i++) {
        cost now = run_once(commands[i % 2]);
        best[i % 2] = i < 2 || now.seconds < best[i % 2].seconds ? now : best[i % 2];
    }
}

static void report(const char *work, double ours, double peer, const char *peer_name, double most)
{
    printf("%-44s %8.3f s   %-22s %8.3f s   %6.2fx   target <= %gx %s\n", work, ours, peer_name, peer,
           ours / peer, most, ours / peer <= most ? "" : "MISSED");
}

/* Wavy discs of 500 vertices, in rows of ten. */
static void write_polygons(const char *path, int count, double radius)
{
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("FlatGeobuf"), path, 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH layer = GDALDatasetCreateLayer(dataset, "layer", NULL, wkbPolygon, NULL);
    for (int i = 0; i < count; i++) {
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing), polygon = OGR_G_CreateGeometry(wkbPolygon);
        int column = i % 10, row = i / 10;
        for (int k = 0; k <= 500; k++) {
            double turn = 2 * FM_PI * (k % 500) / 500;
            double reach = radius * (1 + 0.15 * sin(5 * turn + i) + 0.05 * sin(23 * turn) +
                                     0.01 * fm_signed(fm_hash_at(1, i, k % 500)));
            OGR_G_AddPoint_2D(ring, 2.5 * radius * column + reach * cos(turn),
                              2.5 * radius * row + reach * sin(turn));
        }
        OGR_G_AddGeometryDirectly(polygon, ring);
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGR_F_SetGeometryDirectly(feature, polygon);
        if (OGR_L_CreateFeature(layer, feature) != OGRERR_NONE)
            give_up(path);
        OGR_F_Destroy(feature);
    }
    GDALClose(dataset);
}

static const char *export(const char *pattern, const char *source, const char *options)
{
    return CPLSPrintf("ogr2ogr -lco SPATIAL_INDEX=NO out.fgb 'FRACTMAP:%s:%s' %s 2>/dev/null", pattern,
                      source, options);
}

static const struct {
    const char *name, *pattern, *options;
    double most;
} fills[] = {
    {"points", "points", "-oo SCALE=10000", 1.3},
    {"marsh", "marsh", "-oo SCALE=12500", 1.5},
    {"crossbed whole", "crossbed", "-oo SCALE=1500", 1.5},
    {"crossbed troughs", "crossbed", "-oo SCALE=8000 -oo METHOD=troughs", 1.5},
    {"courses", "courses", "-oo SCALE=7000", 2},
};

static void race_copy(const char *name, const char *pattern, const char *source, const char *options,
                      double most)
{
    run_once(export(pattern, source, options));
    rename("out.fgb", "result.fgb");
    GDALDatasetH result = GDALOpenEx("result.fgb", GDAL_OF_VECTOR, NULL, NULL, NULL);
    GIntBig count = OGR_L_GetFeatureCount(GDALDatasetGetLayer(result, 0), 1);
    GDALClose(result);
    cost best[2];
    race(export(pattern, source, options), "ogr2ogr -lco SPATIAL_INDEX=NO out.fgb result.fgb", REPEATS, best);
    report(CPLSPrintf("%s, %lld features", name, count), best[0].seconds, best[1].seconds,
           "copy of the result", most);
}

static void bench_against_copy(void)
{
    for (size_t i = 0; i < FM_COUNT_OF(fills); i++)
        race_copy(fills[i].name, fills[i].pattern, "usual.fgb", fills[i].options, fills[i].most);
}

static void bench_dots(const char *data)
{
    char census[1024];
    snprintf(census, sizeof census, "%s/poly/dc_census_2010.gpkg", data);
    if (access(census, R_OK))
        puts("the dot map is skipped: it needs the real data");
    else
        race_copy("dot map of Washington", "points", census,
                  "-oo LAYER=tracts -oo GROUPS=black,white,hispanic,asian,other", 2);
}

static void bench_obstacles(const char *data)
{
    char source[1024], avoid[2200];
    snprintf(source, sizeof source, "%s/poly/DC_Wetlands.shp", data);
    snprintf(avoid, sizeof avoid, "-oo 'AVOID=%s/lines/dc_roads.gpkg;%s/lines/dc_streams.gpkg'", data, data);
    if (access(source, R_OK)) {
        puts("the DC wetlands are skipped: no real data");
        return;
    }
    for (int i = 0; i < 2; i++) {
        cost best[2];
        race(export(fills[i].pattern, source, avoid), export(fills[i].pattern, source, ""), REPEATS, best);
        report(CPLSPrintf("%s, DC wetlands with obstacles", fills[i].name), best[0].seconds, best[1].seconds,
               "without", 2);
    }
}

/* Opens a pattern and reads 1920 by 1080 pixels at 96 dpi and 1:10,000. */
static double time_view(const char *pattern, const char *method, const char *source)
{
    const char *options[] = {"SCALE=10000", method, NULL};
    clock_t start = clock();
    GDALDatasetH dataset =
        GDALOpenEx(CPLSPrintf("FRACTMAP:%s:%s", pattern, source), GDAL_OF_VECTOR, NULL, options, NULL);
    if (!dataset)
        give_up(pattern);
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    OGR_L_SetSpatialFilterRect(layer, -2540, -1429, 2540, 1429);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer));)
        OGR_F_Destroy(feature);
    GDALClose(dataset);
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void bench_views(void)
{
    static const int local[] = {0, 1, 3};
    write_polygons("10km.fgb", 1, 5e3);
    write_polygons("1000km.fgb", 1, 5e5);
    for (size_t i = 0; i < FM_COUNT_OF(local); i++) {
        double best[2] = {INFINITY, INFINITY};
        for (int k = 0; k < 4 * REPEATS; k++)
            best[k % 2] = fm_min(best[k % 2],
                                 time_view(fills[local[i]].pattern, local[i] == 3 ? "METHOD=troughs" : NULL,
                                           k % 2 ? "10km.fgb" : "1000km.fgb"));
        report(CPLSPrintf("%s, one view in 1,000 km", fills[local[i]].name), best[0], best[1],
               "the same in 10 km", 2);
    }
}

enum { BY_FEATURE, BY_ARROW, COUNTING };

static double time_read(int way)
{
    GDALDatasetH dataset = GDALOpenEx("FRACTMAP:points:usual.fgb", GDAL_OF_VECTOR, NULL,
                                      (const char *[]){"SCALE=10000", NULL}, NULL);
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    clock_t start = clock();
    struct ArrowArrayStream stream;
    if (way == BY_ARROW && OGR_L_GetArrowStream(layer, &stream, NULL)) {
        for (struct ArrowArray batch; !stream.get_next(&stream, &batch) && batch.release;)
            batch.release(&batch);
        stream.release(&stream);
    }
    for (OGRFeatureH feature; way == BY_FEATURE && (feature = OGR_L_GetNextFeature(layer));)
        OGR_F_Destroy(feature);
    if (way == COUNTING)
        OGR_L_GetFeatureCount(layer, 1);
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    GDALClose(dataset);
    return seconds;
}

/* Counting draws every mark and makes no feature, so no way of reading can beat it. */
static void bench_arrow(void)
{
    double best[] = {INFINITY, INFINITY, INFINITY};
    for (int i = 0; i < 3 * REPEATS; i++)
        best[i % 3] = fm_min(best[i % 3], time_read(i % 3));
    printf("points, read in the process: %.3f s by feature, %.3f s by the Arrow stream, %.3f s for drawing "
           "alone\n",
           best[BY_FEATURE], best[BY_ARROW], best[COUNTING]);
}

/* Counts the features, so that the writer's cost is left out. */
static const char *count(const char *pattern, const char *source, const char *options)
{
    return CPLSPrintf(
        "ogrinfo -ro -q 'FRACTMAP:%s:%s' %s -sql 'SELECT COUNT(*) FROM layer WHERE FID >= 0' >/dev/null 2>&1",
        pattern, source, options);
}

static void report_scaling(const char *name, const char *large, const char *usual, double most)
{
    cost best[2];
    race(large, usual, 3, best);
    report(CPLSPrintf("%s, tenfold (%.0f MB from %.0f)", name, best[0].megabytes, best[1].megabytes),
           best[0].seconds, best[1].seconds, "usual", most);
}

static void bench_scaling(void)
{
    write_polygons("tenfold.fgb", 1000, 1000);
    write_polygons("one.fgb", 1, 1000);
    write_polygons("vast.fgb", 1, 47000);
    for (size_t i = 0; i < FM_COUNT_OF(fills); i++)
        report_scaling(fills[i].name, count(fills[i].pattern, "tenfold.fgb", fills[i].options),
                       count(fills[i].pattern, "usual.fgb", fills[i].options), 12);
    report_scaling("pack", count("pack", "one.fgb", "-oo COUNT=200000"),
                   count("pack", "one.fgb", "-oo COUNT=20000"), 20);
    printf("points, 10^7 in one polygon: %.0f MB at the peak, target <= 200 MB\n",
           run_once(count("points", "vast.fgb", "-oo SCALE=10000")).megabytes);
}

int main(int argc, char **argv)
{
    char folder[] = "/tmp/fractmap-bench-XXXXXX";
    const char *data = getenv("FRACTMAP_REAL_DATA"),
               *only = argc > 1 ? argv[1] : "copy dots obstacles views arrow scaling";
    if (!mkdtemp(folder) || chdir(folder))
        give_up("a scratch folder");
    GDALAllRegister();
    write_polygons("usual.fgb", 100, 1000);
    if (strstr(only, "copy"))
        bench_against_copy();
    if (strstr(only, "dots"))
        bench_dots(data ? data : "");
    if (strstr(only, "obstacles"))
        bench_obstacles(data ? data : "");
    if (strstr(only, "views"))
        bench_views();
    if (strstr(only, "arrow"))
        bench_arrow();
    if (strstr(only, "scaling"))
        bench_scaling();
    return VSIRmdirRecursive(folder) ? EXIT_FAILURE : EXIT_SUCCESS;
}
