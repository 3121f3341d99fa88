/* Packing 20,000 circles at c = 1.3, beside the paper's blind trials in the same quadtree. */
#include "base/random.h"
#include "fills/pack/rule.h"
#include "fills/pack/space.h"
#include "geometry/wkb.h"
#include "options/options.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

enum { CIRCLES = 20000, REPEATS = 5 };
static const double SIDE = 1000;

#define MUST(call)                                                                                           \
    do {                                                                                                     \
        if ((call) != FM_OK) {                                                                               \
            fputs("failed: " #call "\n", stderr);                                                            \
            exit(EXIT_FAILURE);                                                                              \
        }                                                                                                    \
    } while (0)

typedef struct {
    unsigned char bytes[13 + 5 * sizeof(fm_point)];
} square_wkb;

static square_wkb make_square(void)
{
    const uint32_t header[] = {3, 1, 5};
    const fm_point ring[] = {{0, 0}, {SIDE, 0}, {SIDE, SIDE}, {0, SIDE}, {0, 0}};
    square_wkb wkb = {{__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__}};
    memcpy(wkb.bytes + 1, header, sizeof header);
    memcpy(wkb.bytes + 13, ring, sizeof ring);
    return wkb;
}

static double seconds_since(clock_t start)
{
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static double time_ours(void)
{
    square_wkb square = make_square();
    fm_options *options;
    fm_pattern *pattern;
    const fm_mark *mark;
    MUST(fm_options_create("pack", &options, NULL));
    MUST(fm_options_set_all(options, (const char *[]){"C=1.3", "N=2.5", "COUNT=20000", NULL}, NULL));
    MUST(fm_pattern_create(options, NULL, NULL, &pattern, NULL));
    clock_t start = clock();
    MUST(fm_pattern_begin(pattern, &(fm_feature){square.bytes, sizeof square.bytes, NULL}, NULL, NULL));
    MUST(fm_pattern_next(pattern, &mark, NULL));
    double seconds = seconds_since(start);
    fm_pattern_destroy(pattern);
    fm_options_destroy(options);
    return seconds;
}

/* One trial at a random point of the whole square. Leaves are refined as far as is quickest for this peer. */
static bool try_blindly(fm_space *space, fm_copy *copy, uint64_t bits)
{
    copy->at = fm_xy(SIDE * fm_uniform(bits), SIDE * fm_uniform(bits << 32));
    int32_t leaf = 0;
    const fm_space_cell *cell = space->cells.items;
    while (cell->children) {
        leaf = cell->children + (copy->at.x >= cell->centre.x) + 2 * (copy->at.y >= cell->centre.y);
        cell = &space->cells.items[leaf];
    }
    /* Such a leaf lies within one circle, and keeps no list. */
    if (cell->room + 1.4142136 * space->halves[cell->depth] <= 0)
        return false;
    if (fm_space_fits(space, leaf, copy))
        return true;
    if (space->halves[cell->depth] > 2 * copy->size)
        MUST(fm_space_split(space, leaf, NULL));
    return false;
}

static double time_blind(const fm_region *region, uint64_t *trials)
{
    const fm_symbol circle = {0};
    const fm_motif motif = {.symbol = &circle, .round = true};
    fm_space space = {0};
    fm_area_rule rule = fm_rule_for(SIDE * SIDE, 1.3, 2.5);
    clock_t start = clock();
    MUST(fm_space_begin(&space, region, region->box, NULL));
    *trials = 0;
    for (int i = 0; i < CIRCLES; i++, rule.n++) {
        fm_copy copy = {&motif, {0, 0}, {1, 0}, sqrt(fm_rule_next_area(rule) * 4 / FM_PI)};
        space.reach = copy.size / 2;
        while (!try_blindly(&space, &copy, fm_hash(1, ++*trials))) {
        }
        MUST(fm_space_add(&space, copy, NULL));
    }
    double seconds = seconds_since(start);
    fm_space_free(&space);
    return seconds;
}

int main(void)
{
    square_wkb square = make_square();
    const fm_warp no_map = {0};
    fm_plane plane = {.map = &no_map,
                      .rotation = {1, 0},
                      .band = {.scale = {1, 1}, .low = -INFINITY, .high = INFINITY, .stretch = 1}};
    fm_shape polygon = {.kind = FM_POLYGONS};
    fm_boundary boundary = {0};
    fm_region region = {0};
    MUST(fm_shape_read_wkb(&polygon, square.bytes, sizeof square.bytes, NULL));
    MUST(fm_boundary_build(&boundary, &plane, fm_shape_view(&polygon), NULL));
    MUST(fm_region_begin(&region, &plane, &boundary, (const double[FM_BASIC_BARRIERS]){0}, NULL));
    double ours = INFINITY, blind = INFINITY;
    uint64_t trials;
    for (int i = 0; i < REPEATS; i++) {
        ours = fm_min(ours, time_ours());
        blind = fm_min(blind, time_blind(&region, &trials));
    }
    printf("pack, 20,000 circles at c=1.3: %.4f s; %.1f million blind trials: %.4f s; %.1fx as fast\n", ours,
           (double)trials / 1e6, blind, blind / ours);
    fm_region_free(&region);
    fm_boundary_free(&boundary);
    fm_shape_free(&polygon);
    return EXIT_SUCCESS;
}
