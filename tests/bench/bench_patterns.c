/* The fills beside their peers. Whole processes are timed by the processor time that they use, except where
 * threads are compared, and each keeps the best of several runs. */
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): for wait4
#include "bench.h"

#include "base/array.h"
#include "base/random.h"
#include "geometry/planar.h"

#include <cpl_string.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <sys/resource.h>
#include <sys/wait.h>

enum { REPEATS = 7 };

typedef struct {
    double seconds, wall_seconds, megabytes;
} cost;

static cost run_once(const char *command)
{
    remove("out.fgb");
    double start = now(WALL);
    pid_t child = fork();
    if (!child) {
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    struct rusage used = {0};
    require(child > 0 && wait4(child, &status, 0, &used) == child && !status, command);
    return (cost){(double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
                      1e-6 * (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec),
                  now(WALL) - start, (double)used.ru_maxrss / 1024};
}

/* Runs two commands in turn, so that both meet the same load. */
static void race(const char *ours, const char *peer, int repeats, cost best[2])
{
    char commands[2][4096];
    snprintf(commands[0], sizeof commands[0], "%s", ours);
    snprintf(commands[1], sizeof commands[1], "%s", peer);
    for (int i = 0; i < 2 * repeats; i++) {
        cost used = run_once(commands[i % 2]), before = i < 2 ? used : best[i % 2];
        best[i % 2] = (cost){fm_min(used.seconds, before.seconds),
                             fm_min(used.wall_seconds, before.wall_seconds), used.megabytes};
    }
}

static void report(const char *work, double ours, double peer, const char *peer_name)
{
    printf("%-52s %8.3f s   %-22s %8.3f s   %6.2fx\n", work, ours, peer_name, peer, ours / peer);
}

/* Writes a polygon without holes, and frees its ring. */
static void add_polygon(OGRLayerH layer, OGRGeometryH ring)
{
    OGRGeometryH polygon = OGR_G_CreateGeometry(wkbPolygon);
    OGR_G_AddGeometryDirectly(polygon, ring);
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
    OGR_F_SetGeometryDirectly(feature, polygon);
    require(OGR_L_CreateFeature(layer, feature) == OGRERR_NONE, "write a polygon");
    OGR_F_Destroy(feature);
}

/* Wavy discs, in rows of ten. `crs` may be NULL, and `radius` is in its units. */
static void write_discs(const char *path, int count, double radius, int vertices, OGRSpatialReferenceH crs)
{
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("FlatGeobuf"), path, 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH layer = GDALDatasetCreateLayer(dataset, "layer", crs, wkbPolygon, NULL);
    for (int i = 0; i < count; i++) {
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        int column = i % 10, row = i / 10;
        for (int k = 0; k <= vertices; k++) {
            double turn = 2 * FM_PI * (k % vertices) / vertices;
            double reach = radius * (1 + 0.15 * sin(5 * turn + i) + 0.05 * sin(23 * turn) +
                                     5.0 / vertices * fm_signed(fm_hash_at(1, i, k % vertices)));
            OGR_G_AddPoint_2D(ring, 2.5 * radius * column + reach * cos(turn),
                              2.5 * radius * row + reach * sin(turn));
        }
        add_polygon(layer, ring);
    }
    GDALClose(dataset);
}

static void write_polygons(const char *path, int count, double radius)
{
    write_discs(path, count, radius, 500, NULL);
}

/* Folded beds, one on another. Each is 20 km long and about 500 m thick, and swells and thins. */
static void write_beds(const char *path, int count)
{
    enum { STEPS = 400 };
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("FlatGeobuf"), path, 0, 0, 0, GDT_Unknown, NULL);
    OGRLayerH layer = GDALDatasetCreateLayer(dataset, "layer", NULL, wkbPolygon, NULL);
    for (int i = 0; i < count; i++) {
        OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing);
        for (int k = 0; k <= 2 * STEPS + 1; k++) {
            double x = 50.0 * (k <= STEPS ? k : 2 * STEPS + 1 - k), contact = i + (k > STEPS);
            OGR_G_AddPoint_2D(ring, x, 500 * contact + 700 * sin(x / 900) + 90 * sin(x / 1300 + 2 * contact));
        }
        OGR_G_CloseRings(ring);
        add_polygon(layer, ring);
    }
    GDALClose(dataset);
}

static const char *const PACKED = "-oo MAX_SIZE=5mm -oo SCALE=40000";
static const char *const BENT = "-oo FOLLOW=bed -oo SCALE=40000";

static void set_up(void)
{
    write_beds("beds.fgb", 20);
    write_polygons("usual.fgb", 100, 1000);
}

static const char *export(const char *pattern, const char *source, const char *options)
{
    return CPLSPrintf("ogr2ogr -lco SPATIAL_INDEX=NO out.fgb 'FRACTMAP:%s:%s' %s 2>/dev/null", pattern,
                      source, options);
}

typedef struct {
    const char *name, *pattern, *options[3];
} fill;

enum { POINTS, MARSH, CROSSBED, TROUGHS, COURSES };

static const fill fills[] = {
    [POINTS] = {"points", "points", {"SCALE=10000"}},
    [MARSH] = {"marsh", "marsh", {"SCALE=12500"}},
    [CROSSBED] = {"crossbed whole", "crossbed", {"SCALE=1500"}},
    [TROUGHS] = {"crossbed troughs", "crossbed", {"SCALE=8000", "METHOD=troughs"}},
    [COURSES] = {"courses", "courses", {"SCALE=7000"}},
};

/* The fill's options as arguments of a program. */
static const char *arguments_of(const fill *drawn)
{
    return CPLSPrintf("-oo %s %s %s", drawn->options[0], drawn->options[1] ? "-oo" : "",
                      drawn->options[1] ? drawn->options[1] : "");
}

static void race_copy(const char *name, const char *pattern, const char *source, const char *options,
                      bool by_wall)
{
    char command[2048], label[128];
    snprintf(label, sizeof label, "%s", name);
    snprintf(command, sizeof command, "%s", export(pattern, source, options));
    run_once(command);
    rename("out.fgb", "result.fgb");
    GDALDatasetH result = GDALOpenEx("result.fgb", GDAL_OF_VECTOR, NULL, NULL, NULL);
    GIntBig count = OGR_L_GetFeatureCount(GDALDatasetGetLayer(result, 0), 1);
    GDALClose(result);
    cost best[2];
    race(command, "ogr2ogr -lco SPATIAL_INDEX=NO out.fgb result.fgb", REPEATS, best);
    report(CPLSPrintf("%s, %lld features%s", label, count, by_wall ? ", two threads" : ""),
           by_wall ? best[0].wall_seconds : best[0].seconds, by_wall ? best[1].wall_seconds : best[1].seconds,
           "copy of the result");
}

static void bench_copy(void)
{
    for (const fill *each = fills; each < fills + FM_COUNT_OF(fills); each++)
        race_copy(each->name, each->pattern, "usual.fgb", arguments_of(each), false);
}

static void bench_threads(void)
{
    for (const fill *each = fills; each < fills + FM_COUNT_OF(fills); each++)
        race_copy(each->name, each->pattern, "usual.fgb",
                  CPLSPrintf("%s -oo NUM_THREADS=2", arguments_of(each)), true);
}

static const char *real_data(void)
{
    return CPLGetConfigOption("FRACTMAP_REAL_DATA", "");
}

static void bench_dots(void)
{
    char census[1024];
    snprintf(census, sizeof census, "%s/poly/dc_census_2010.gpkg", real_data());
    if (access(census, R_OK))
        puts("the dot map is skipped: it needs the real data");
    else
        race_copy("dot map of Washington", "points", census,
                  "-oo LAYER=tracts -oo GROUPS=black,white,hispanic,asian,other", false);
}

static void bench_obstacles(void)
{
    const char *data = real_data();
    char source[1024], avoid[2200];
    snprintf(source, sizeof source, "%s/poly/DC_Wetlands.shp", data);
    snprintf(avoid, sizeof avoid, "-oo 'AVOID=%s/lines/dc_roads.gpkg;%s/lines/dc_streams.gpkg'", data, data);
    if (access(source, R_OK)) {
        puts("the DC wetlands are skipped: no real data");
        return;
    }
    for (int i = POINTS; i <= MARSH; i++) {
        cost best[2];
        race(export(fills[i].pattern, source, avoid), export(fills[i].pattern, source, ""), REPEATS, best);
        report(CPLSPrintf("%s, DC wetlands with obstacles", fills[i].name), best[0].seconds, best[1].seconds,
               "without");
    }
}

static GDALDatasetH open_fill(const char *pattern, const char *source, const char *const *options)
{
    GDALDatasetH dataset =
        GDALOpenEx(CPLSPrintf("FRACTMAP:%s:%s", pattern, source), GDAL_OF_VECTOR, NULL, options, NULL);
    require(dataset, "open a pattern: is GDAL_DRIVER_PATH set?");
    return dataset;
}

static GDALDatasetH open_for_views(int index, const char *source)
{
    return open_fill(fills[index].pattern, source,
                     (const char *[]){"SCALE=10000", fills[index].options[1], NULL});
}

static void read_features(OGRLayerH layer)
{
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer));)
        OGR_F_Destroy(feature);
}

/* Reads 1920 by 1080 pixels at 96 dpi and 1:10,000, so many half views east of the origin. */
static void read_view(GDALDatasetH dataset, int step, double metres_per_unit)
{
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    double x = 2540 / metres_per_unit, y = 1429 / metres_per_unit;
    OGR_L_SetSpatialFilterRect(layer, (step - 1) * x, -y, (step + 1) * x, y);
    read_features(layer);
}

static const int VIEWED[] = {POINTS, MARSH, TROUGHS};

static void bench_views(void)
{
    write_polygons("10km.fgb", 1, 5e3);
    write_polygons("1000km.fgb", 1, 5e5);
    for (size_t i = 0; i < FM_COUNT_OF(VIEWED); i++) {
        double best[2] = {INFINITY, INFINITY};
        for (int k = 0; k < 2 * REPEATS; k++) {
            double start = now(PROCESSOR);
            GDALDatasetH dataset = open_for_views(VIEWED[i], k % 2 ? "10km.fgb" : "1000km.fgb");
            read_view(dataset, 0, 1);
            GDALClose(dataset);
            best[k % 2] = fm_min(best[k % 2], now(PROCESSOR) - start);
        }
        report(CPLSPrintf("%s, one view in 1,000 km", fills[VIEWED[i]].name), best[0], best[1],
               "the same in 10 km");
    }
}

/* The mean of several pans in each of two polygons, after the first view. */
static void compare_pans(int index, const char *units, double metres_per_unit)
{
    enum { PANS = 12 };
    GDALDatasetH datasets[2] = {open_for_views(index, "intricate.fgb"), open_for_views(index, "plain.fgb")};
    double first[2] = {0}, later[2] = {0};
    for (int k = 0; k < 2 * (1 + PANS); k++) {
        double start = now(PROCESSOR);
        read_view(datasets[k % 2], k / 2, metres_per_unit);
        (k < 2 ? first : later)[k % 2] += now(PROCESSOR) - start;
    }
    report(CPLSPrintf("%s, pan in 500,000 vertices, %s", fills[index].name, units), later[0] / PANS,
           later[1] / PANS, "in 500 vertices");
    report("  the first view", first[0], first[1], "in 500 vertices");
    GDALClose(datasets[0]);
    GDALClose(datasets[1]);
}

static void bench_pans(void)
{
    OGRSpatialReferenceH degrees = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
    OSRSetAxisMappingStrategy(degrees, OAMS_TRADITIONAL_GIS_ORDER);
    for (int geographic = 0; geographic < 2; geographic++) {
        double unit = geographic ? 111320 : 1;
        remove("intricate.fgb");
        remove("plain.fgb");
        write_discs("intricate.fgb", 1, 5e5 / unit, 500000, geographic ? degrees : NULL);
        write_discs("plain.fgb", 1, 5e5 / unit, 500, geographic ? degrees : NULL);
        for (size_t i = 0; i < FM_COUNT_OF(VIEWED); i++)
            compare_pans(VIEWED[i], geographic ? "degrees" : "metres", unit);
    }
    OSRRelease(degrees);
}

/* Counts the features, so that the writer's cost is left out. */
static const char *count(const char *pattern, const char *source, const char *options)
{
    return CPLSPrintf(
        "ogrinfo -ro -q 'FRACTMAP:%s:%s' %s -sql 'SELECT COUNT(*) FROM layer WHERE FID >= 0' >/dev/null 2>&1",
        pattern, source, options);
}

static void compare_tenfold(const char *name, const char *large, const char *usual)
{
    cost best[2];
    race(large, usual, 2, best);
    report(CPLSPrintf("%s, tenfold (%.0f MB from %.0f)", name, best[0].megabytes, best[1].megabytes),
           best[0].seconds, best[1].seconds, "usual");
}

static void compare_tenfold_layer(const fill *drawn)
{
    compare_tenfold(drawn->name, count(drawn->pattern, "tenfold.fgb", arguments_of(drawn)),
                    count(drawn->pattern, "usual.fgb", arguments_of(drawn)));
}

/* Steep hills of 50 m cells under the tenfold layer. */
static void write_hills(void)
{
    enum { WIDTH = 520, HEIGHT = 5020 };
    GDALDatasetH dem =
        GDALCreate(GDALGetDriverByName("GTiff"), "hills.tif", WIDTH, HEIGHT, 1, GDT_Float32, NULL);
    GDALSetGeoTransform(dem, (double[]){-1500, 50, 0, 249500, 0, -50});
    for (int y = 0; y < HEIGHT; y++) {
        float row[WIDTH];
        for (int x = 0; x < WIDTH; x++)
            row[x] = (float)(300 * sin(x / 9.0) * cos(y / 7.0));
        require(GDALRasterIO(GDALGetRasterBand(dem, 1), GF_Write, 0, y, WIDTH, 1, row, WIDTH, 1, GDT_Float32,
                             0, 0) == CE_None,
                "write a DEM");
    }
    GDALClose(dem);
}

static void bench_scaling(void)
{
    static const fill others[] = {{"scree", "scree", {"SCALE=100000", "DEM=hills.tif"}},
                                  {"dots", "points", {"SCALE=10000", "COUNT=1000"}},
                                  {"stacked fill", "fill", {"SCALE=40000", "PRESET=wooded_swamp"}}};
    write_polygons("tenfold.fgb", 1000, 1000);
    write_polygons("one.fgb", 1, 1000);
    write_polygons("vast.fgb", 1, 47000);
    write_beds("many_beds.fgb", 200);
    write_hills();
    for (size_t i = 0; i < FM_COUNT_OF(fills); i++)
        compare_tenfold_layer(&fills[i]);
    for (size_t i = 0; i < FM_COUNT_OF(others); i++)
        compare_tenfold_layer(&others[i]);
    compare_tenfold("pack, MAX_SIZE", count("pack", "many_beds.fgb", PACKED),
                    count("pack", "beds.fgb", PACKED));
    compare_tenfold("courses, FOLLOW", count("courses", "many_beds.fgb", BENT),
                    count("courses", "beds.fgb", BENT));
    compare_tenfold("pack", count("pack", "one.fgb", "-oo COUNT=200000"),
                    count("pack", "one.fgb", "-oo COUNT=20000"));
    printf("points, 10^7 in one polygon: %.0f MB at the peak\n",
           run_once(count("points", "vast.fgb", "-oo SCALE=10000")).megabytes);
    printf("points, tenfold, two threads: %.0f MB at the peak\n",
           run_once(count("points", "tenfold.fgb", "-oo SCALE=10000 -oo NUM_THREADS=2")).megabytes);
}

static void bench_geology(void)
{
    static const struct {
        const char *rock, *scale;
        bool bends;
    } rocks[] = {{"limestone", "18000", true},
                 {"shale", "25000", true},
                 {"crossbedded sandstone", "45000", true},
                 {"gneiss", "30000", true},
                 {"sandstone", "45000", false},
                 {"conglomerate", "50000", false},
                 {"clast-supported breccia", "50000", false}};
    for (size_t i = 0; i < FM_COUNT_OF(rocks); i++)
        for (int follows = 0; follows <= rocks[i].bends; follows++)
            race_copy(CPLSPrintf("%s%s", rocks[i].rock, follows ? ", FOLLOW" : ""), "fill", "beds.fgb",
                      CPLSPrintf("-oo 'LITHOLOGY=%s' -oo SCALE=%s -oo FOLLOW=%s", rocks[i].rock,
                                 rocks[i].scale, follows ? "bed" : "none"),
                      false);
    race_copy("pack, MAX_SIZE", "pack", "beds.fgb", PACKED, false);
}

int main(int argc, char **argv)
{
    /* Memory is measured first, since a child's peak is at least what this process holds. */
    static const row_group groups[] = {{"scaling", bench_scaling},     {"copy", bench_copy},
                                       {"threads", bench_threads},     {"dots", bench_dots},
                                       {"obstacles", bench_obstacles}, {"views", bench_views},
                                       {"pans", bench_pans},           {"geology", bench_geology}};
    return run_groups(argc, argv, set_up, groups, FM_COUNT_OF(groups));
}
