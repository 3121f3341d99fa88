/* Outlines and FMC: how time and memory grow with the input, the dimension that comes out, and FMC's size and
 * accuracy beside Douglas-Peucker. The coasts are those in $FRACTMAP_REAL_DATA, or else a made-up island;
 * last comes a border of 40 straight sides. */
#include "../support/coasts.h"
#include "fmc/bytes.h"

#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { ROUNDS = 3, ISLANDS = 1000, ISLAND_VERTICES = 50 };

typedef struct {
    double seconds, megabytes;
} cost;

/* Processor time and peak memory of a shell command. */
static cost run(const char *command)
{
    int channel[2];
    must(pipe(channel) == 0 && fflush(stdout) == 0, "make a pipe");
    cost used;
    if (fork() == 0) {
        struct rusage usage;
        must(system(command) == 0 && getrusage(RUSAGE_CHILDREN, &usage) == 0, command);
        used.seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                       1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
        used.megabytes = (double)usage.ru_maxrss / 1024;
        _exit(write(channel[1], &used, sizeof used) != sizeof used);
    }
    close(channel[1]);
    must(read(channel[0], &used, sizeof used) == sizeof used, "run ogr2ogr: is GDAL_DRIVER_PATH set?");
    close(channel[0]);
    wait(NULL);
    return used;
}

/* Runs two commands in turn, and keeps the best time of each. */
static void compare(const char *what, const char *command, const char *peer)
{
    cost best[2] = {{INFINITY, 0}, {INFINITY, 0}};
    for (int i = 0; i < 2 * ROUNDS; i++) {
        cost used = run(i % 2 ? peer : command);
        best[i % 2] = used.seconds < best[i % 2].seconds ? used : best[i % 2];
    }
    printf("%-46s %5.2f s, %4.0f MB against %5.2f s, %4.0f MB: %5.2fx the time\n", what, best[0].seconds,
           best[0].megabytes, best[1].seconds, best[1].megabytes, best[0].seconds / best[1].seconds);
}

#define TO_FGB "ogr2ogr -lco SPATIAL_INDEX=NO out.fgb "
#define OUTLINE TO_FGB "-oo DETAIL=10m FRACTMAP:outline:"

static void compare_costs(void)
{
    /* In a child, since the commands would inherit this process's peak memory. */
    if (fork() == 0) {
        write_features("usual.gpkg", "GPKG", "EPSG:32630", make_islands(ISLANDS, ISLAND_VERTICES));
        write_features("tenfold.gpkg", "GPKG", "EPSG:32630", make_islands(10 * ISLANDS, ISLAND_VERTICES));
        _exit(0);
    }
    wait(NULL);
    run(OUTLINE "usual.gpkg && mv out.fgb drawn.fgb");
    compare("outline against copying its result", OUTLINE "usual.gpkg", TO_FGB "drawn.fgb");
    compare("outline, ten times the input", OUTLINE "tenfold.gpkg", OUTLINE "usual.gpkg");
    compare("FMC writing, ten times the input", "ogr2ogr tenfold.fmc tenfold.gpkg",
            "ogr2ogr usual.fmc usual.gpkg");
    compare("FMC reading, ten times the input", TO_FGB "tenfold.fmc", TO_FGB "usual.fmc");
    compare("FMC reading against copying the original", TO_FGB "tenfold.fmc", TO_FGB "tenfold.gpkg");
}

static void measure_dimensions(void)
{
    enum { SEEDS = 4 };
    write_features("square.gpkg", "GPKG", NULL,
                   alone(from_wkt("POLYGON((0 0,1000 0,1000 1000,0 1000,0 0))")));
    printf("\nDIMENSION asked for, and measured on a square:\n");
    for (int tenths = 10; tenths <= 20; tenths++) {
        double mean = 0;
        for (int seed = 1; seed <= SEEDS; seed++) {
            char dimension[32], seeding[32];
            snprintf(dimension, sizeof dimension, "DIMENSION=%de-1", tenths);
            snprintf(seeding, sizeof seeding, "SEED=%d", seed);
            OGRGeometryH drawn = read_geometries("FRACTMAP:outline:square.gpkg",
                                                 (const char *[]){dimension, seeding, "DETAIL=3m", NULL});
            fm_shape shape = {0};
            add_to_shape(&shape, drawn);
            mean += divider_dimension(&shape, 8) / SEEDS;
            fm_shape_free(&shape);
            OGR_G_DestroyGeometry(drawn);
        }
        printf("  %.1f %.2f\n", tenths / 10.0, mean);
    }
}

typedef struct {
    fm_shape original;
    bool geographic;
    fm_point centre;
    double link;
} coast;

static fm_shape read_in_metres(const coast *from, const char *path, const char *option)
{
    fm_shape shape = read_shape(path, option);
    if (from->geographic)
        project(&shape, from->centre);
    return shape;
}

static size_t size_of(const char *path)
{
    struct stat status;
    must(stat(path, &status) == 0, "find a file");
    return (size_t)status.st_size;
}

/* Prints a row and frees `shape`. */
static void report(const coast *from, const char *what, size_t bytes, fm_shape shape)
{
    distances apart = distances_between(&from->original, &shape, from->link / 50);
    printf("  %-28s %6zu  1/%-4.0f %6.0f %10.2f %10.3f\n", what, bytes,
           16.0 * (double)from->original.points.count / (double)bytes, apart.mean, apart.most / from->link,
           divider_dimension(&shape, from->link / 4));
    fm_shape_free(&shape);
}

/* Simplifies the line, rounds it to a grid, and returns its size as zigzag varints of the steps. */
static size_t douglas_peucker(const coast *from, double tolerance, double grid, fm_shape *out)
{
    const fm_point *points = from->original.points.items;
    OGRGeometryH line = OGR_G_CreateGeometry(wkbLineString);
    OGR_G_SetPoints(line, (int)from->original.points.count, &points->x, sizeof *points, &points->y,
                    sizeof *points, NULL, 0);
    OGRGeometryH simple = OGR_G_Simplify(line, tolerance);
    fm_buffer steps = {0};
    fm_point before = {0, 0};
    fm_shape_reset(out, FM_LINES);
    for (int i = 0; i < OGR_G_GetPointCount(simple); i++) {
        fm_point cell = {round(OGR_G_GetX(simple, i) / grid), round(OGR_G_GetY(simple, i) / grid)};
        fm_put_varint(&steps, fm_zigzag((int64_t)(cell.x - before.x)));
        fm_put_varint(&steps, fm_zigzag((int64_t)(cell.y - before.y)));
        must(fm_shape_add(out, fm_xy(cell.x * grid, cell.y * grid), NULL) == FM_OK, "add a vertex");
        before = cell;
    }
    must(fm_shape_end_path(out, false, NULL) == FM_OK, "end a line");
    OGR_G_DestroyGeometry(line);
    OGR_G_DestroyGeometry(simple);
    free(steps.items);
    return steps.count;
}

/* The peer gets the same header, the finest tolerance that fits, and whichever grid leaves it closest. */
static void report_peer(const coast *from, size_t header, size_t bytes)
{
    double least = INFINITY, best_tolerance = 0, best_grid = 0;
    fm_shape simple = {0};
    for (int step = 0; step < 12; step++) {
        double grid = from->link / 64 * exp2(step / 2.0), low = 0, high = 8 * from->link;
        for (int halving = 0; halving < 14; halving++)
            *(header + douglas_peucker(from, (low + high) / 2, grid, &simple) > bytes ? &low : &high) =
                (low + high) / 2;
        douglas_peucker(from, high, grid, &simple);
        double mean = distances_between(&from->original, &simple, from->link / 10).mean;
        if (mean < least)
            least = mean, best_tolerance = high, best_grid = grid;
    }
    bytes = header + douglas_peucker(from, best_tolerance, best_grid, &simple);
    report(from, "Douglas-Peucker, varints", bytes, simple);
}

static void compare_with_peer(const char *path, bool geographic)
{
    setenv("COAST", path, true);
    run("ogr2ogr sense.fmc \"$COAST\" && ogr2ogr blind.fmc \"$COAST\" -lco SENSE=NO && ogr2ogr empty.fmc "
        "\"$COAST\" -where 0=1");
    coast from = {read_shape(path, NULL), geographic, .link = read_link("sense.fmc")};
    from.centre = fm_box_centre(fm_geometry_box(fm_shape_view(&from.original)));
    if (geographic)
        project(&from.original, from.centre);
    printf("\n%s: %zu vertices, dimension %.3f, LINK %.0f m\n  %-28s %6s  %-6s %6s %10s %10s\n",
           CPLGetFilename(path), from.original.points.count, divider_dimension(&from.original, from.link / 4),
           from.link, "", "bytes", "share", "mean m", "most links", "dimension");
    report(&from, "FMC", size_of("sense.fmc"), read_in_metres(&from, "sense.fmc", NULL));
    report(&from, "FMC without sense bits", size_of("blind.fmc"), read_in_metres(&from, "blind.fmc", NULL));
    report(&from, "FMC, bare chain", size_of("blind.fmc"), read_in_metres(&from, "blind.fmc", "DETAIL=0"));
    report_peer(&from, size_of("empty.fmc"), size_of("sense.fmc"));
    fm_shape_free(&from.original);
}

int main(void)
{
    const char *real = getenv("FRACTMAP_REAL_DATA"), *const coasts[] = {"britain_ne10m", "norway_gshhg_h"};
    char folder[] = "/tmp/fractmap-bench-XXXXXX", here[2048], path[4096];
    must(getcwd(here, sizeof here) && mkdtemp(folder) && chdir(folder) == 0, "make a scratch folder");
    compare_costs();
    measure_dimensions();
    bool found = false;
    for (size_t i = 0; real && i < FM_COUNT_OF(coasts); i++) {
        snprintf(path, sizeof path, "%s/%s/coast/%s.gpkg", *real == '/' ? "" : here, real, coasts[i]);
        if (access(path, R_OK) == 0) {
            compare_with_peer(path, true);
            found = true;
        }
    }
    if (!found) {
        write_features("island.gpkg", "GPKG", NULL, alone(make_island(fm_xy(0, 0), 100000, 4000, 1)));
        compare_with_peer("island.gpkg", false);
    }
    OGRGeometryH surveyed = make_island(fm_xy(0, 0), 100000, 40, 1);
    OGR_G_Segmentize(surveyed, 200);
    write_features("straight.gpkg", "GPKG", NULL, alone(surveyed));
    compare_with_peer("straight.gpkg", false);
    snprintf(path, sizeof path, "rm -r %s", folder);
    return system(path) != 0;
}
