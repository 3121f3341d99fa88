/* From each node of a jittered lattice, the fall line is traced downhill for as long as the ground is steep
 * and hollow. The lines are then taken in order of their summed hollowness, and each keeps its longest
 * stretch that is clear of those before.
 *
 * Jenny et al. (2010) do that over the whole map. Here tiles are solved in four phases, and a tile takes the
 * strings of its earlier neighbours as given, so that a window needs only the tiles around it.
 */
#include "fills/scree/gullies.h"

#include "base/random.h"

#include <string.h>

/* Lengths are in multiples of SIZE. A fall line is traced in steps of 1. */
enum { LONGEST = 44, SHORTEST = 13, SEED_PITCH = 4, TILE_SEEDS = 28, TILE = TILE_SEEDS * SEED_PITCH };

/* Strings keep about this many squares of the map of taken ground apart. A square's side is 1. */
enum { APART = 4, MARGIN = LONGEST + APART + 2, MAP_SIDE = TILE + 2 * MARGIN };

/* Hollowness is measured this far to each side, and a line ends after so many steps without it. */
static const double HALF_WIDTH = 2.5;
enum { MOST_LEVEL_STEPS = 3 };

/* The tangent of 5 degrees, and the size of a string's top stone. */
static const double LEAST_SLOPE = 0.0875, SMALLEST_STONE = 0.95;

enum { ACROSS = 1, UP };

typedef struct {
    double score;
    int count, number;
    fm_point points[LONGEST + 1];
} fall_line;

typedef struct fm_gully_work {
    fall_line lines[TILE_SEEDS * TILE_SEEDS];
    fm_point origin;
    bool taken[MAP_SIDE][MAP_SIDE];
} work;

void fm_gullies_free(fm_gullies *gullies)
{
    for (size_t i = 0; i < FM_COUNT_OF(gullies->tiles); i++)
        free(gullies->tiles[i].stones.items);
    free(gullies->work);
}

/* The mean slope of the ground to both sides of a line that runs along `direction`; negative on a ridge. */
static double hollowness(const fm_gullies *g, fm_point at, fm_point direction)
{
    fm_point side = {-direction.y, direction.x};
    double reach = HALF_WIDTH * g->size;
    double left = fm_relief_height(g->relief, fm_step(at, side, reach)),
           right = fm_relief_height(g->relief, fm_step(at, side, -reach));
    return ((left + right) / 2 - fm_relief_height(g->relief, at)) / reach;
}

static void trace(const fm_gullies *g, fm_point at, fall_line *line)
{
    fm_point heading = {0, 0};
    line->score = line->count = 0;
    for (int count = 0; count <= LONGEST && count - line->count < (count ? MOST_LEVEL_STEPS : 1); count++) {
        fm_point gradient = fm_relief_gradient(g->relief, at, 1.5 * g->size);
        double slope = sqrt(fm_dot(gradient, gradient));
        if (!(slope >= LEAST_SLOPE) || fm_dot(gradient, heading) > 0 ||
            !fm_segments_enclose(&g->relief->region->barriers.items[FM_EDGES].segments, at))
            return;
        /* Some of the last heading stays, or the line would zigzag across the gully's floor. */
        heading = fm_step(heading, gradient, -1 / slope);
        heading = fm_step(fm_xy(0, 0), heading, 1 / sqrt(fm_dot(heading, heading)));
        double depth = hollowness(g, at, heading);
        line->points[count] = at;
        if (depth >= g->least_depth) {
            line->score += depth;
            line->count = count + 1;
        } else if (!count) {
            return;
        }
        at = fm_step(at, heading, g->size);
    }
}

static int compare_scores(const void *first, const void *second)
{
    const fall_line *a = first, *b = second;
    return a->score != b->score ? (a->score < b->score) - (a->score > b->score) : a->number - b->number;
}

/* Puts the lines that are long enough first, the best at the front, and returns how many they are. */
static size_t trace_tile(const fm_gullies *g, fm_tile tile)
{
    size_t count = 0;
    for (int i = 0; i < TILE_SEEDS * TILE_SEEDS; i++) {
        fm_tile node = {tile.column * TILE_SEEDS + i % TILE_SEEDS, tile.row * TILE_SEEDS + i / TILE_SEEDS};
        uint64_t key = fm_hash_at(g->key, node.column, node.row);
        fm_point seed = {((double)node.column + fm_uniform(fm_hash(key, ACROSS))) * SEED_PITCH * g->size,
                         ((double)node.row + fm_uniform(fm_hash(key, UP))) * SEED_PITCH * g->size};
        if (!fm_region_meets(g->relief->region, fm_box_around(seed, 0)))
            continue;
        fall_line *line = &g->work->lines[count];
        trace(g, seed, line);
        line->number = i;
        count += line->count >= SHORTEST;
    }
    qsort(g->work->lines, count, sizeof(fall_line), compare_scores);
    return count;
}

static fm_tile square_of(const fm_gullies *g, fm_point at)
{
    return (fm_tile){fm_floor((at.x - g->work->origin.x) / g->size),
                     fm_floor((at.y - g->work->origin.y) / g->size)};
}

static void take_ground(const fm_gullies *g, const fm_stones *stones, size_t first)
{
    for (size_t i = first; i < stones->count; i++) {
        fm_tile middle = square_of(g, stones->items[i].at);
        for (int64_t row = middle.row - APART; row <= middle.row + APART; row++)
            for (int64_t column = middle.column - APART; column <= middle.column + APART; column++)
                if (row >= 0 && row < MAP_SIDE && column >= 0 && column < MAP_SIDE &&
                    (row - middle.row) * (row - middle.row) +
                            (column - middle.column) * (column - middle.column) <=
                        APART * APART + 2)
                    g->work->taken[row][column] = true;
    }
}

/* Sets stones along a line, each as soon as it is clear of those above it. They grow downhill. */
static fm_status thread_stones(const fm_gullies *g, const fm_point *points, int count, fm_stones *stones,
                               fm_error *error)
{
    enum { FINE = 16 };
    size_t first = stones->count;
    for (int i = 0; i < (count - 1) * FINE; i++) {
        int step = i / FINE;
        double part = (double)i / (count - 1) / FINE;
        fm_stone stone = {fm_between(points[step], points[step + 1], (double)(i % FINE) / FINE),
                          g->size * (SMALLEST_STONE + (FM_LARGEST_GULLY_STONE - SMALLEST_STONE) * part)};
        bool clear = true;
        for (size_t k = stones->count; clear && k-- > first;)
            clear = fm_distance(stone.at, stones->items[k].at) >=
                    (stone.size + stones->items[k].size) / 2 + g->gap;
        if (clear)
            FM_TRY(FM_PUSH(*stones, error, stone));
    }
    return FM_OK;
}

static fm_status add_string(const fm_gullies *g, const fall_line *line, fm_stones *stones, fm_error *error)
{
    int longest = 0, end = 0;
    for (int i = 0, run = 0; i < line->count; i++) {
        fm_tile square = square_of(g, line->points[i]);
        run = g->work->taken[square.row][square.column] ? 0 : run + 1;
        end = run > longest ? i + 1 : end;
        longest = run > longest ? run : longest;
    }
    size_t first = stones->count;
    if (longest >= SHORTEST)
        FM_TRY(thread_stones(g, line->points + end - longest, longest, stones, error));
    take_ground(g, stones, first);
    return FM_OK;
}

/* A tile depends on none that is more than three columns or one row away, so those never share a slot. */
static fm_gully_tile *slot_of(fm_gullies *g, fm_tile tile)
{
    return &g->tiles[(uint64_t)tile.row % FM_GULLY_SLOTS * FM_GULLY_SLOTS +
                     (uint64_t)tile.column % FM_GULLY_SLOTS];
}

static fm_status solve(fm_gullies *g, fm_tile tile, fm_error *error)
{
    fm_gully_tile *own = slot_of(g, tile);
    if (own->era == g->relief->era && own->at.column == tile.column && own->at.row == tile.row)
        return FM_OK;
    fm_box box = fm_tile_box(tile, fm_xy(TILE * g->size, TILE * g->size));
    own->era = own->stones.count = 0;
    if (fm_region_meets(g->relief->region, box)) {
        for (int i = 0; i < 9; i++)
            if (fm_tile_phase(fm_tile_neighbour(tile, i)) < fm_tile_phase(tile))
                FM_TRY(solve(g, fm_tile_neighbour(tile, i), error));
        FM_TRY(fm_poll(g->relief->context, error));
        g->work->origin = fm_xy(box.x0 - MARGIN * g->size, box.y0 - MARGIN * g->size);
        memset(g->work->taken, 0, sizeof g->work->taken);
        for (int i = 0; i < 9; i++)
            if (fm_tile_phase(fm_tile_neighbour(tile, i)) < fm_tile_phase(tile))
                take_ground(g, &slot_of(g, fm_tile_neighbour(tile, i))->stones, 0);
        size_t count = trace_tile(g, tile);
        FM_TRY(fm_relief_check(g->relief, error));
        for (size_t i = 0; i < count; i++)
            FM_TRY(add_string(g, &g->work->lines[i], &own->stones, error));
    }
    own->at = tile;
    own->era = g->relief->era;
    return FM_OK;
}

fm_status fm_gullies_collect(fm_gullies *g, fm_box box, fm_stones *stones, fm_error *error)
{
    if (!g->work && !(g->work = malloc(sizeof *g->work)))
        return FM_FAIL_MEMORY(error);
    fm_tile_range range =
        fm_tiles_over(fm_box_grow(box, (LONGEST + 1) * g->size), fm_xy(TILE * g->size, TILE * g->size));
    for (fm_tile tile = range.first; tile.row <= range.last.row; tile.row++) {
        for (tile.column = range.first.column; tile.column <= range.last.column; tile.column++) {
            FM_TRY(solve(g, tile, error));
            const fm_stones *found = &slot_of(g, tile)->stones;
            for (size_t i = 0; i < found->count; i++)
                if (fm_box_meets(box, fm_box_around(found->items[i].at, 0)))
                    FM_TRY(FM_PUSH(*stones, error, found->items[i]));
        }
    }
    return FM_OK;
}
