/* A program written against the first release's header, which lies beside it. It calls every function there
 * and reads every member of a mark. Linked to today's library, it must still print program.txt. */
#include "fractmap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    unsigned char bytes[256];
    size_t size;
} wkb;

static void put(wkb *out, const void *value, size_t size)
{
    memcpy(out->bytes + out->size, value, size);
    out->size += size;
}

/* A line, or a polygon of one ring, in the byte order of this machine. */
static wkb make_wkb(bool polygon, const fm_point *points, uint32_t count)
{
    const uint32_t one = 1, type = polygon ? 3 : 2;
    wkb out = {.size = 0};
    put(&out, &one, 1);
    put(&out, &type, sizeof type);
    if (polygon)
        put(&out, &one, sizeof one);
    put(&out, &count, sizeof count);
    put(&out, points, count * sizeof *points);
    return out;
}

static void check(fm_status status, const fm_error *error)
{
    if (status == FM_OK)
        return;
    printf("failed: %s\n", error->message);
    exit(EXIT_FAILURE);
}

static void count_warning(void *user, const char *message)
{
    *(int *)user += *message != '\0';
}

static bool never(void *user)
{
    return !user;
}

static fm_status deliver_road(void *user, fm_box *box, fm_surroundings *into, fm_error *error)
{
    (void)user, (void)box;
    const wkb road = make_wkb(false, (const fm_point[]){{-50, 130}, {450, 190}}, 2);
    return fm_surroundings_add(into, road.bytes, road.size, error);
}

static void print_marks(fm_pattern *pattern, fm_error *error)
{
    const fm_mark *mark;
    for (int count = 0;; count++) {
        check(fm_pattern_next(pattern, &mark, error), error);
        if (!mark) {
            printf("%d marks\n", count);
            return;
        }
        if (count % 16)
            continue;
        const fm_geometry *shape = &mark->geometry;
        const fm_path *last = &shape->paths[shape->path_count - 1];
        printf(
            "%llu kind %d paths %zu end %u hole %d at %.2f %.2f width %.2f %s filled %d size %.2f angle %.1f "
            "%s %d\n",
            (unsigned long long)mark->id, (int)shape->kind, shape->path_count, (unsigned)last->end,
            last->hole, shape->points->x, shape->points->y, mark->width, mark->symbol ? mark->symbol : "-",
            mark->filled, mark->size, mark->angle, mark->series ? mark->series : "-", (int)mark->index);
    }
}

static void draw(const char *name, const char *option, const char *value)
{
    const wkb field = make_wkb(true, (const fm_point[]){{3, 1}, {401, 22}, {380, 333}, {-9, 290}, {3, 1}}, 5);
    const wkb flag = make_wkb(true, (const fm_point[]){{0, 0}, {4, 1}, {0, 3}, {0, 0}}, 4);
    const fm_feature feature = {field.bytes, field.size, (const double[]){1.25}};
    const fm_box window = {50, 60, 350, 260};
    int warnings = 0;
    const fm_host host = {&warnings, count_warning, never, deliver_road};
    fm_error error;
    fm_options *options;
    fm_pattern *pattern;
    check(fm_options_create(name, &options, &error), &error);
    check(fm_options_set(options, "SCALE", "10000", &error), &error);
    check(fm_options_add_symbol(options, "flag", flag.bytes, flag.size, &error), &error);
    check(fm_options_set(options, option, value, &error), &error);
    printf("%s: a bad option gives %d\n", name, (int)fm_options_set(options, "NO_SUCH", "1", NULL));
    check(fm_pattern_create(options, "EPSG:32633", &host, &pattern, &error), &error);
    fm_options_destroy(options);

    double marks;
    check(fm_pattern_estimate(pattern, &feature, &window, &marks, &error), &error);
    const char *first = fm_pattern_field(pattern, 0);
    printf("field %s, about %.0f marks\n", first ? first : "-", marks);
    check(fm_pattern_begin(pattern, &feature, &window, &error), &error);
    print_marks(pattern, &error);
    fm_pattern_destroy(pattern);
    printf("%d warnings\n", warnings);
}

int main(void)
{
    draw("marsh", "SPACING", "@gap mm");
    draw("crossbed", "METHOD", "troughs");
    draw("points", "GEOMETRY", "shapes");
    draw("pack", "C", "@exponent");
    draw("outline", "DIMENSION", "@dimension");
    return *fm_version() ? EXIT_SUCCESS : EXIT_FAILURE;
}
