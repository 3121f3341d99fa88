/* Prints the marsh lines of a triangle.
 *
 *     cc marsh.c $(pkg-config --cflags --libs fractmap) -o marsh
 */
#include <fractmap.h>
#include <stdio.h>

/* POLYGON ((0 0, 256 0, 0 256, 0 0)) as big-endian WKB. */
static const unsigned char triangle[77] = {[4] = 3, [8] = 1, [12] = 4, [29] = 0x40, 0x70, [53] = 0x40, 0x70};

static fm_status print_lines(fm_pattern *pattern, fm_error *error)
{
    const fm_feature feature = {triangle, sizeof triangle, NULL};
    const fm_mark *mark;
    fm_status status = fm_pattern_begin(pattern, &feature, NULL, error);
    while (status == FM_OK && (status = fm_pattern_next(pattern, &mark, error)) == FM_OK && mark) {
        const fm_point *ends = mark->geometry.points;
        printf("LINESTRING (%.1f %.1f, %.1f %.1f)\n", ends[0].x, ends[0].y, ends[1].x, ends[1].y);
    }
    return status;
}

int main(void)
{
    fm_error error;
    fm_options *options = NULL;
    fm_pattern *pattern = NULL;
    bool failed =
        fm_options_create("marsh", &options, &error) || fm_options_set(options, "SCALE", "10000", &error) ||
        fm_pattern_create(options, "EPSG:32633", NULL, &pattern, &error) || print_lines(pattern, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    fm_pattern_destroy(pattern);
    fm_options_destroy(options);
    return failed;
}
