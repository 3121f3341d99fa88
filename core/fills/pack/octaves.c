/* Packing with MAX_SIZE, which does not depend on the polygon's size and so can be done by tiles.
 *
 * Under the area rule, each octave of sizes covers the same part of the area that is still free. So octaves
 * are placed from the largest down, each on tiles of its own that are a few of its motifs wide. A tile
 * depends on the larger octaves around it, and on those of its neighbours that come earlier in four phases.
 * Tiles halve with each octave, so all that one depends on lies within a fixed distance.
 */
#include "base/random.h"
#include "fills/pack/packer.h"

/* A tile is so many of its largest motifs wide, and its free area is measured at so many points each way. */
enum { TILE_MOTIFS = 6, PROBES = 10 };

/* Solved tiles are kept by their place in a pattern of this size, which spans a strip of those handed out. */
enum { KEPT_COLUMNS = 256, KEPT_ROWS = 16, OCTAVES_IN_TILE = 2 };

enum { TRIALS = 100, MOTIFS_IN_TILE = 1 << 17 };
enum { PROBE, LOT, MOTIF, PLACE };

/* A tile never aims to cover more than this part of its free area, however far behind the rule it is. */
static const double MOST_COVER = 0.6;

/* The part of the free area that one octave leaves free. */
static double left_by_octave(const fm_packer *p)
{
    return pow(2, -2 * (p->c - 1) / p->c);
}

static double mean_motif_area(const fm_packer *p)
{
    double area = 0;
    for (size_t i = 0; i < p->palette.count; i++)
        area += p->shares[i] * p->palette.symbols[i]->area;
    return area;
}

static int octave_count(const fm_packer *p)
{
    return (int)fm_max(ceil(p->octaves), 1);
}

static fm_point tile_size(const fm_packer *p, int octave)
{
    double side = ldexp(TILE_MOTIFS * p->max_size, -octave);
    return fm_xy(side, side);
}

fm_status fm_octaves_plan(fm_packer *p, fm_context *context, fm_plan *plan, fm_error *error)
{
    if (p->min_size >= p->max_size)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "MAX_SIZE must be larger than MIN_SIZE, which is 0.6mm unless it or FILL is given");
    double left = left_by_octave(p);
    p->octaves = fm_min(p->min_size > 0 ? log2(p->max_size / p->min_size) : INFINITY,
                        p->fill < 1 ? log(1 - p->fill) / log(left) : INFINITY);
    if (p->octaves > FM_MOST_OCTAVES)
        return FM_FAIL(
            error, FM_BAD_OPTION,
            "the motifs would come down to less than 1/%d of MAX_SIZE: lower FILL, or raise C or MIN_SIZE",
            1 << FM_MOST_OCTAVES);
    if ((plan->empty = p->count == 0 || p->octaves <= 0))
        return FM_OK;
    p->min_size = p->max_size * pow(2, -p->octaves);
    fm_plan_common(context, p->min_size, p->min_size / 5, plan);
    plan->follows = plan->follows && !p->random_rotation && !p->all_round;
    p->tile = ldexp(tile_size(p, octave_count(p) - 1).x, OCTAVES_IN_TILE);
    plan->tile = fm_xy(p->tile, p->tile);
    plan->reach = 2 * p->max_size;
    plan->halo.x = plan->halo.y = 10 * tile_size(p, 0).x;
    plan->capacity = MOTIFS_IN_TILE;
    /* The integral over the octaves of the area that they cover, over the area of one motif. */
    plan->density =
        (p->c - 1) * (pow(4 * left, p->octaves) - 1) / (mean_motif_area(p) * p->max_size * p->max_size);
    return FM_OK;
}

void fm_octaves_free(fm_packer *p)
{
    for (int octave = 0; octave < FM_MOST_OCTAVES; octave++) {
        for (int i = 0; p->solved[octave] && i < KEPT_COLUMNS * KEPT_ROWS; i++)
            free(p->solved[octave][i].motifs.items);
        free(p->solved[octave]);
    }
}

typedef struct {
    fm_packer *packer;
    fm_context *context;
    const fm_region *region;
    fm_error *error;
} solver;

/* `tile` is valid until the next is asked for. */
static fm_status solved_tile(const solver *s, int octave, fm_tile at, const fm_octave_tile **tile);

/* Appends the motifs of one octave that meet `box`, from the tiles of the phases before `phase`. */
static fm_status gather(const solver *s, int octave, fm_box box, int phase, fm_placed_list *near)
{
    fm_point size = tile_size(s->packer, octave);
    /* A motif's anchor is in its tile, and all of the motif is within its own size of that. */
    fm_tile_range range = fm_tiles_over(fm_box_grow(box, 1.25 * size.x / TILE_MOTIFS), size);
    for (fm_tile at = range.first; at.row <= range.last.row; at.row++) {
        for (at.column = range.first.column; at.column <= range.last.column; at.column++) {
            const fm_octave_tile *tile;
            if (fm_tile_phase(at) >= phase)
                continue;
            FM_TRY(solved_tile(s, octave, at, &tile));
            for (size_t i = 0; i < tile->motifs.count; i++) {
                const fm_copy *copy = &tile->motifs.items[i].copy;
                if (fm_box_meets(fm_box_around(copy->at, copy->size / 2), box))
                    FM_TRY(FM_PUSH(*near, s->error, tile->motifs.items[i]));
            }
        }
    }
    return FM_OK;
}

/* The area of `box` that is in the region and in none of the motifs. */
static double free_area(const solver *s, fm_box box, const fm_placed *motifs, size_t count, uint64_t key)
{
    double step = (box.x1 - box.x0) / PROBES, area = 0;
    bool open = !fm_region_is_crossed(s->region, box);
    if (open && !fm_region_contains(s->region, fm_box_centre(box)))
        return 0;
    for (int row = 0; row < PROBES; row++) {
        for (int column = 0; column < PROBES; column++) {
            uint64_t bits = fm_hash_at(key, column, row);
            fm_point at = {box.x0 + step * (column + fm_uniform(bits)),
                           box.y0 + step * (row + fm_uniform(fm_mix(bits)))};
            bool is_free = open || fm_region_clearance(s->region, at, step) > 0;
            for (size_t i = 0; i < count && is_free; i++)
                is_free =
                    4 * fm_distance2(motifs[i].copy.at, at) >= motifs[i].copy.size * motifs[i].copy.size ||
                    fm_copy_distance(&motifs[i].copy, at, 1e-3 * step) >= 0;
            area += is_free ? step * step : 0;
        }
    }
    return area;
}

static const fm_motif *choose_motif(const fm_packer *p, double lot)
{
    size_t i = 0;
    for (double sum = p->shares[0]; i + 1 < p->palette.count && lot >= sum; sum += p->shares[i])
        i++;
    return &p->motifs[i];
}

static fm_status expect_size(fm_packer *p, double size, fm_error *error)
{
    double core = INFINITY, reach = 0;
    for (size_t i = 0; i < p->palette.count; i++) {
        core = fm_min(core, size * p->motifs[i].core);
        reach = fm_max(reach, size * p->motifs[i].reach);
    }
    return fm_space_expect(&p->space, core, reach, error);
}

/* Places motifs that cover about `wanted` among those that are `near`. Their sizes fall evenly through `span`
 * of the octave. */
static fm_status place_motifs(const solver *s, int octave, double span, const fm_placed_list *near,
                              double wanted, uint64_t key, fm_octave_tile *tile, double *covered)
{
    fm_packer *p = s->packer;
    double largest = ldexp(p->max_size, -octave), mean_area = mean_motif_area(p);
    FM_TRY(fm_space_begin(&p->space, s->region, fm_tile_box(tile->at, tile_size(p, octave)), s->error));
    FM_TRY(expect_size(p, largest, s->error));
    for (size_t i = 0; i < near->count; i++)
        FM_TRY(fm_space_add(&p->space, near->items[i].copy, s->error));
    /* The start is drawn by lot, so that a tile with room for a part of a motif gets one that often. */
    double passed = fm_uniform(fm_hash(key, LOT)) * mean_area * largest * largest * pow(2, -span);
    for (uint64_t step = 0; passed < wanted; step++) {
        double size = largest * pow(2, -span * passed / wanted);
        fm_placed motif = {{choose_motif(p, fm_uniform(fm_hash_at(key, MOTIF, (int64_t)step))),
                            {0, 0},
                            fm_direction(p->rotation),
                            size},
                           p->rotation};
        bool found;
        FM_TRY(expect_size(p, size, s->error));
        FM_TRY(
            fm_pack_find_place(p, fm_hash_at(key, PLACE, (int64_t)step), TRIALS, &motif, &found, s->error));
        passed += mean_area * size * size;
        if (found) {
            *covered += motif.copy.motif->symbol->area * size * size;
            FM_TRY(fm_space_add(&p->space, motif.copy, s->error));
            FM_TRY(FM_PUSH(tile->motifs, s->error, motif));
        }
    }
    return FM_OK;
}

/* Fills `tile`, which is apart from those that are kept. `near` is working memory. */
static fm_status solve(const solver *s, int octave, fm_placed_list *near, fm_octave_tile *tile)
{
    const fm_packer *p = s->packer;
    double span = fm_min(p->octaves - octave, 1), left = pow(left_by_octave(p), span), covered = 0;
    fm_box box = fm_tile_box(tile->at, tile_size(p, octave)),
           around = fm_box_grow(box, 1.25 * ldexp(p->max_size, -octave));
    tile->surplus = 1;
    if (!fm_region_meets(s->region, box))
        return FM_OK;
    FM_TRY(fm_poll(s->context, s->error));
    const fm_octave_tile *parent;
    if (octave) {
        FM_TRY(solved_tile(s, octave - 1,
                           (fm_tile){fm_floor_divide(tile->at.column, 2), fm_floor_divide(tile->at.row, 2)},
                           &parent));
        tile->surplus = parent->surplus;
    }
    for (int larger = 0; larger < octave; larger++)
        FM_TRY(gather(s, larger, around, 4, near));
    uint64_t key = fm_hash_at(fm_hash(p->key, (uint64_t)octave), tile->at.column, tile->at.row);
    double area = free_area(s, box, near->items, near->count, fm_hash(key, PROBE));
    /* What larger motifs failed to cover, as in a narrow polygon, is made up for by smaller ones. */
    double wanted = area * fm_min(1 - left / tile->surplus, fm_max(MOST_COVER * span, 1 - left));
    FM_TRY(gather(s, octave, around, fm_tile_phase(tile->at), near));
    if (wanted > 0)
        FM_TRY(place_motifs(s, octave, span, near, wanted, key, tile, &covered));
    tile->surplus *= (area > 0 ? fm_max(1 - covered / area, left / tile->surplus / 2) : 1) / left;
    return FM_OK;
}

static fm_status solved_tile(const solver *s, int octave, fm_tile at, const fm_octave_tile **tile)
{
    fm_packer *p = s->packer;
    if (!p->solved[octave] &&
        !(p->solved[octave] = calloc((size_t)KEPT_COLUMNS * KEPT_ROWS, sizeof **p->solved)))
        return FM_FAIL_MEMORY(s->error);
    fm_octave_tile *kept =
        &p->solved[octave][(at.row & (KEPT_ROWS - 1)) * KEPT_COLUMNS + (at.column & (KEPT_COLUMNS - 1))];
    *tile = kept;
    if (kept->generation == p->generation + 1 && kept->at.column == at.column && kept->at.row == at.row)
        return FM_OK;
    fm_octave_tile fresh = {.at = at, .generation = p->generation + 1};
    fm_placed_list near = {0};
    fm_status status = solve(s, octave, &near, &fresh);
    free(near.items);
    free(status == FM_OK ? kept->motifs.items : fresh.motifs.items);
    if (status == FM_OK)
        *kept = fresh;
    return status;
}

fm_status fm_octaves_draw(fm_packer *p, fm_context *context, const fm_region *region, fm_tile tile,
                          fm_batch *batch, fm_error *error)
{
    const solver s = {p, context, region, error};
    fm_box box = fm_tile_box(tile, fm_xy(p->tile, p->tile));
    fm_placed_list near = {0};
    fm_status status = FM_OK;
    for (int octave = 0; octave < octave_count(p) && status == FM_OK; octave++) {
        near.count = 0;
        status = gather(&s, octave, box, 4, &near);
        for (size_t i = 0; i < near.count && status == FM_OK; i++) {
            fm_point at = near.items[i].copy.at;
            if (at.x >= box.x0 && at.x < box.x1 && at.y >= box.y0 && at.y < box.y1)
                status = fm_batch_add(batch, fm_pack_item(p, near.items[i], octave), error);
        }
    }
    free(near.items);
    return status;
}
