#include "fills/pack/space.h"

#include "base/random.h"

#include <string.h>

static const double DIAGONAL = 1.4142136;

/* A leaf whose corners are this many times a motif's core away is tried whatever the optimism. */
static const double COARSEST = 8;

static double corner_of(const fm_space *space, const fm_space_cell *cell)
{
    return DIAGONAL * space->halves[cell->depth];
}

static bool is_full(const fm_space *space, const fm_space_cell *cell)
{
    return cell->room + corner_of(space, cell) <= 0;
}

/* The largest core for which the leaf is worth a trial. */
static double promise_of(const fm_space *space, const fm_space_cell *cell)
{
    double corner = corner_of(space, cell), most = cell->room + corner;
    return fm_max(cell->room + space->optimism * corner, fm_min(most, corner / COARSEST));
}

/* A logarithm in 64 steps to the octave, read off the bits. Negative for what is too small to matter. */
static int grade_of(const fm_space *space, double length)
{
    int64_t bits;
    length = fm_clamp(length, 0, 2 * space->halves[0]);
    memcpy(&bits, &length, sizeof bits);
    return (int)(bits >> 46) - space->least_grade;
}

static void clear_lists(fm_space *space)
{
    space->depths = 0;
    for (int depth = 0; depth < FM_SPACE_DEPTHS; depth++)
        space->active[depth].count = 0;
    memset(space->waiting, -1, sizeof space->waiting);
}

void fm_space_free(fm_space *space)
{
    free(space->copies.items);
    free(space->cells.items);
    free(space->links.items);
    for (int depth = 0; depth < FM_SPACE_DEPTHS; depth++)
        free(space->active[depth].items);
}

static fm_status activate(fm_space *space, int32_t leaf, fm_error *error)
{
    int depth = space->cells.items[leaf].depth;
    space->depths |= (uint64_t)1 << depth;
    return FM_PUSH(space->active[depth], error, leaf);
}

fm_status fm_space_begin(fm_space *space, const fm_region *region, fm_box box, fm_error *error)
{
    space->region = region;
    space->box = box;
    space->copies.count = space->cells.count = space->links.count = 0;
    space->free_link = -1;
    space->optimism = 1;
    for (int depth = 0; depth < FM_SPACE_DEPTHS; depth++)
        space->halves[depth] = ldexp(fm_max(box.x1 - box.x0, box.y1 - box.y0), -depth - 1);
    clear_lists(space);
    space->grade = FM_SPACE_GRADES - 1;
    space->least_grade = 0;
    space->least_grade = grade_of(space, INFINITY) - space->grade;
    FM_TRY(FM_PUSH(space->cells, error,
                   (fm_space_cell){.centre = fm_box_centre(box), .room = INFINITY, .links = -1}));
    return activate(space, 0, error);
}

/* Puts a leaf where its promise says: among the active ones, the waiting ones or nowhere. */
static fm_status file_leaf(fm_space *space, int32_t leaf, fm_error *error)
{
    fm_space_cell *cell = &space->cells.items[leaf];
    int grade = grade_of(space, promise_of(space, cell));
    if (grade >= space->grade)
        return activate(space, leaf, error);
    if (grade >= 0) {
        cell->next = space->waiting[grade];
        space->waiting[grade] = leaf;
    }
    return FM_OK;
}

fm_status fm_space_set_optimism(fm_space *space, double optimism, fm_error *error)
{
    if (space->optimism == optimism)
        return FM_OK;
    space->optimism = optimism;
    clear_lists(space);
    for (size_t i = 0; i < space->cells.count; i++)
        if (!space->cells.items[i].children)
            FM_TRY(file_leaf(space, (int32_t)i, error));
    return FM_OK;
}

fm_status fm_space_expect(fm_space *space, double core, double reach, fm_error *error)
{
    space->core = core;
    space->reach = reach;
    /* Rounded up: a leaf that fell just short would be tried and split without end. */
    for (int wanted = grade_of(space, core) + 1; space->grade > wanted && space->grade;) {
        int32_t *first = &space->waiting[--space->grade];
        for (int32_t leaf; (leaf = *first) >= 0;) {
            *first = space->cells.items[leaf].next;
            FM_TRY(file_leaf(space, leaf, error));
        }
    }
    return FM_OK;
}

/* A depth, with odds in proportion to the area of its active leaves. */
static int choose_depth(const fm_space *space, double lot)
{
    double sums[FM_SPACE_DEPTHS], total = 0;
    int first = __builtin_ctzll(space->depths), last = 63 - __builtin_clzll(space->depths), depth = first;
    for (int at = first; at <= last; at++)
        sums[at] = total += (double)space->active[at].count * space->halves[at] * space->halves[at];
    for (int at = first; at < last; at++)
        depth += sums[at] <= lot * total;
    return depth;
}

fm_status fm_space_sample(fm_space *space, uint64_t key, int32_t *leaf, fm_point *anchor, fm_error *error)
{
    for (uint64_t draw = 0; space->depths; draw++) {
        uint64_t bits = fm_hash(key, draw);
        int depth = choose_depth(space, (double)(uint32_t)bits * 0x1p-32);
        int32_t *entry = space->active[depth].items + ((bits >> 32) * space->active[depth].count >> 32);
        const fm_space_cell *cell = &space->cells.items[ *leaf = *entry];
        if (!cell->children && grade_of(space, promise_of(space, cell)) >= space->grade) {
            /* Near a centre with room to spare, any point is free. */
            double spare = (cell->room - space->core) / DIAGONAL, half = space->halves[depth];
            bits = fm_mix(bits);
            *anchor = fm_step(cell->centre, fm_xy(fm_signed(bits), fm_signed(bits << 32)),
                              space->optimism < 1 && spare > 0 ? fm_min(spare, half) : half);
            return FM_OK;
        }
        /* Leaves that were split or have lost their room leave the list only when they are drawn. */
        *entry = space->active[depth].items[--space->active[depth].count];
        space->depths &= ~((uint64_t)!space->active[depth].count << depth);
        if (!cell->children)
            FM_TRY(file_leaf(space, *leaf, error));
    }
    *leaf = -1;
    return FM_OK;
}

bool fm_space_fits(const fm_space *space, int32_t leaf, const fm_copy *copy)
{
    const fm_space_cell *cell = &space->cells.items[leaf];
    for (int32_t link = cell->links; link >= 0; link = space->links.items[link].next)
        if (fm_copies_overlap(copy, &space->copies.items[space->links.items[link].copy]))
            return false;
    return cell->open || fm_copy_is_within(copy, space->region);
}

static void limit_room(fm_space_cell *cell, double room)
{
    /* Rounded up, as it is an upper bound. */
    cell->room = (float)fm_min(cell->room, room + 1e-6 * fabs(room));
}

/* Tells a leaf of a copy, which it lists if a motif anchored in it could touch the copy. */
static fm_status notice(fm_space *space, fm_space_cell *cell, int32_t copy, fm_error *error)
{
    double near = space->reach + corner_of(space, cell);
    double distance = fm_copy_distance(&space->copies.items[copy], cell->centre, 1.01 * near);
    if (distance >= near)
        return FM_OK;
    limit_room(cell, distance);
    if (is_full(space, cell))
        return FM_OK;
    int32_t link = space->free_link;
    if (link < 0) {
        link = (int32_t)space->links.count;
        FM_TRY(FM_PUSH(space->links, error, (fm_link){.next = -1}));
    }
    space->free_link = space->links.items[link].next;
    space->links.items[link] = (fm_link){copy, cell->links};
    cell->links = link;
    return FM_OK;
}

static void measure_region(const fm_space *space, fm_space_cell *cell)
{
    double half = space->halves[cell->depth], near = space->reach + corner_of(space, cell);
    double clearance = fm_box_meets(fm_box_around(cell->centre, half), space->box)
                           ? fm_region_clearance(space->region, cell->centre, near)
                           : -INFINITY;
    cell->open = clearance >= near;
    if (!cell->open)
        limit_room(cell, clearance);
}

fm_status fm_space_split(fm_space *space, int32_t leaf, fm_error *error)
{
    FM_TRY(FM_RESERVE(space->cells, space->cells.count + 4, error));
    fm_space_cell *parent = &space->cells.items[leaf];
    if (parent->depth + 1 == FM_SPACE_DEPTHS)
        return FM_OK;
    parent->children = (int32_t)space->cells.count;
    for (int part = 0; part < 4; part++) {
        fm_space_cell *cell = &space->cells.items[space->cells.count++];
        fm_point corner = {part & 1 ? 1 : -1, part & 2 ? 1 : -1};
        *cell = (fm_space_cell){fm_step(parent->centre, corner, space->halves[parent->depth + 1]),
                                INFINITY,
                                0,
                                -1,
                                -1,
                                (uint8_t)(parent->depth + 1),
                                parent->open};
        limit_room(cell, parent->room + corner_of(space, cell));
        for (int32_t link = parent->links; link >= 0 && !is_full(space, cell);
             link = space->links.items[link].next)
            FM_TRY(notice(space, cell, space->links.items[link].copy, error));
        if (!cell->open && !is_full(space, cell))
            measure_region(space, cell);
        FM_TRY(file_leaf(space, parent->children + part, error));
    }
    for (int32_t link; (link = parent->links) >= 0; space->free_link = link) {
        parent->links = space->links.items[link].next;
        space->links.items[link].next = space->free_link;
    }
    return FM_OK;
}

static fm_status add_below(fm_space *space, fm_space_cell *cell, int32_t copy, fm_box near, fm_error *error)
{
    while (cell->children) {
        int west = near.x0 > cell->centre.x, east = near.x1 >= cell->centre.x;
        int south = near.y0 > cell->centre.y, north = near.y1 >= cell->centre.y;
        fm_space_cell *children = space->cells.items + cell->children;
        if (west != east)
            FM_TRY(add_below(space, children + 2 * north, copy, near, error));
        if (south != north)
            FM_TRY(add_below(space, children + east, copy, near, error));
        if (west != east && south != north)
            FM_TRY(add_below(space, children, copy, near, error));
        cell = children + east + 2 * north;
    }
    return is_full(space, cell) ? FM_OK : notice(space, cell, copy, error);
}

fm_status fm_space_add(fm_space *space, fm_copy copy, fm_error *error)
{
    fm_box near = fm_box_around(copy.at, copy.size / 2 + space->reach);
    if (!fm_box_meets(near, space->box))
        return FM_OK;
    FM_TRY(FM_PUSH(space->copies, error, copy));
    return add_below(space, space->cells.items, (int32_t)space->copies.count - 1, near, error);
}
