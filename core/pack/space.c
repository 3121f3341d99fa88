#include "pack/space.h"

#include "base/random.h"

static const double DIAGONAL = 1.4142136;

void fm_space_free(fm_space *space)
{
    free(space->copies.items);
    free(space->cells.items);
    free(space->links.items);
    free(space->waiting.items);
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
    space->copies.count = space->cells.count = space->links.count = space->waiting.count = space->depths = 0;
    space->free_link = -1;
    for (int depth = 0; depth < FM_SPACE_DEPTHS; depth++) {
        space->halves[depth] = ldexp(fm_max(box.x1 - box.x0, box.y1 - box.y0), -depth - 1);
        space->active[depth].count = 0;
    }
    FM_TRY(FM_PUSH(space->cells, error,
                   (fm_space_cell){.centre = fm_box_centre(box), .room = INFINITY, .links = -1}));
    return activate(space, 0, error);
}

static fm_status add_waiting(fm_space *space, fm_waiting item, fm_error *error)
{
    FM_TRY(FM_PUSH(space->waiting, error, item));
    fm_waiting *heap = space->waiting.items;
    size_t at = space->waiting.count - 1;
    for (; at && heap[(at - 1) / 2].room < item.room; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = item;
    return FM_OK;
}

static int32_t take_roomiest(fm_space *space)
{
    fm_waiting *heap = space->waiting.items, last = heap[--space->waiting.count];
    int32_t top = heap[0].cell;
    size_t at = 0, count = space->waiting.count;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].room > heap[child].room;
        if (heap[child].room <= last.room)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return top;
}

/* Puts a leaf where its room says: among the active ones, the waiting ones or nowhere. */
static fm_status file_leaf(fm_space *space, int32_t leaf, fm_error *error)
{
    float room = space->cells.items[leaf].room;
    return room >= space->core ? activate(space, leaf, error)
           : room > 0          ? add_waiting(space, (fm_waiting){room, leaf}, error)
                               : FM_OK;
}

fm_status fm_space_expect(fm_space *space, double core, double reach, fm_error *error)
{
    space->core = core;
    space->reach = reach;
    while (space->waiting.count && space->waiting.items[0].room >= core)
        FM_TRY(file_leaf(space, take_roomiest(space), error));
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
        if (!cell->children && cell->room >= space->core) {
            bits = fm_mix(bits);
            *anchor =
                fm_step(cell->centre, fm_xy(fm_signed(bits), fm_signed(bits << 32)), space->halves[depth]);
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
    double corner = DIAGONAL * space->halves[cell->depth], near = space->reach + corner;
    double distance = fm_copy_distance(&space->copies.items[copy], cell->centre, 1.01 * near);
    if (distance >= near)
        return FM_OK;
    limit_room(cell, distance + corner);
    if (cell->room < 0)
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
    double half = space->halves[cell->depth], corner = DIAGONAL * half, near = space->reach + corner;
    double clearance = fm_box_meets(fm_box_around(cell->centre, half), space->box)
                           ? fm_region_clearance(space->region, cell->centre, near)
                           : -INFINITY;
    cell->open = clearance >= near;
    if (!cell->open)
        limit_room(cell, fm_max(clearance, -near) + corner);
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
                                parent->room,
                                0,
                                -1,
                                (uint8_t)(parent->depth + 1),
                                parent->open};
        for (int32_t link = parent->links; link >= 0 && cell->room >= 0; link = space->links.items[link].next)
            FM_TRY(notice(space, cell, space->links.items[link].copy, error));
        if (!cell->open && cell->room >= 0)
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
    return cell->room < 0 ? FM_OK : notice(space, cell, copy, error);
}

fm_status fm_space_add(fm_space *space, fm_copy copy, fm_error *error)
{
    fm_box near = fm_box_around(copy.at, copy.size / 2 + space->reach);
    if (!fm_box_meets(near, space->box))
        return FM_OK;
    FM_TRY(FM_PUSH(space->copies, error, copy));
    return add_below(space, space->cells.items, (int32_t)space->copies.count - 1, near, error);
}
