/* The points are halved again and again by count, as for a k-d tree, and each part always has exactly one
 * ranked point. When a part is halved, the half that lacks that point gives the next rank to one of its own.
 * So every stretch of ground gets its due at every tone, however it is shaped. Of a few candidates, the half
 * takes the one furthest from all ranked points, which keeps clumps away.
 */
#include "geometry/ranking.h"

#include "base/array.h"
#include "base/random.h"

#include <string.h>

enum { CANDIDATES = 10, SHUFFLED_RUN = 32 };
enum { START, SHUFFLE, PICK };

/* A candidate is good enough at this part of the mean distance between the ranked points. */
static const double FAR_ENOUGH = 0.85;

/* A run of `members`, with its one ranked point. */
typedef struct {
    int32_t first, count, ranked;
} part;

typedef struct {
    fm_ranked *points;
    size_t fixed, own;
    double pitch, start;
    uint64_t key;
    int32_t *members;
    part *parts; /* as many as there are ranked points */
    size_t part_count;

    /* The ranked points by the square that they lie in, in chained buckets. */
    int32_t *buckets, *next;
    size_t mask;
    double per_side;
} ranker;

static int32_t *bucket_at(const ranker *r, double column, double row)
{
    return &r->buckets[(size_t)((uint64_t)(int64_t)column + (uint64_t)(int64_t)row * 0x9e3779b1u) & r->mask];
}

static void index_point(ranker *r, int32_t point)
{
    fm_point at = r->points[point].at;
    int32_t *bucket = bucket_at(r, floor(at.x * r->per_side), floor(at.y * r->per_side));
    r->next[point] = *bucket;
    *bucket = point;
}

static double wanted_distance(const ranker *r)
{
    return FAR_ENOUGH * r->pitch * sqrt((double)r->own / (double)r->part_count);
}

/* For one round of halving, which doubles the number of ranked points. */
static void build_index(ranker *r)
{
    r->per_side = 1 / (2 * wanted_distance(r));
    r->mask = 15;
    while (r->mask < r->part_count + r->fixed)
        r->mask = 2 * r->mask + 1;
    memset(r->buckets, -1, (r->mask + 1) * sizeof *r->buckets);
    for (size_t i = 0; i < r->fixed; i++)
        if (r->points[i].rank * (double)r->own < 2 * (double)r->part_count)
            index_point(r, (int32_t)i);
    for (size_t i = 0; i < r->part_count; i++)
        index_point(r, r->parts[i].ranked);
}

/* The squared distance to the nearest ranked point, or `most` if that is less. */
static double room_at(const ranker *r, fm_point at, double most)
{
    double column = floor(at.x * r->per_side - 0.5), row = floor(at.y * r->per_side - 0.5);
    for (int square = 0; square < 4; square++)
        for (int32_t i = *bucket_at(r, column + (square & 1), row + (square >> 1)); i >= 0; i = r->next[i])
            most = fm_min(most, fm_distance2(at, r->points[i].at));
    return most;
}

/* Ranks one member of a part that has no ranked point yet, and adds the part. */
static void add_part(ranker *r, int32_t first, int32_t count)
{
    if (count < 1)
        return;
    uint64_t key = fm_hash_at(r->key, PICK, (int64_t)r->part_count);
    int32_t best = r->members[first + (int32_t)(key % (uint64_t)count)];
    double wanted = r->part_count ? wanted_distance(r) : 0, most = -1;
    for (int32_t i = 0; count > 1 && wanted > 0 && i < CANDIDATES && i < count && most < wanted * wanted;
         i++) {
        int32_t candidate = r->members[first + (int32_t)((count <= CANDIDATES ? key / 2 + (uint64_t)i
                                                                              : fm_hash(key, (uint64_t)i)) %
                                                         (uint64_t)count)];
        double room = room_at(r, r->points[candidate].at, wanted * wanted);
        best = room > most ? candidate : best;
        most = fm_max(most, room);
    }
    r->points[best].rank = ((double)r->part_count + r->start) / (double)r->own;
    if (r->part_count)
        index_point(r, best);
    r->parts[r->part_count++] = (part){first, count, best};
}

/* Points on one line of a strict grid are told apart by their other coordinate. */
static bool comes_before(fm_point a, fm_point b, bool across)
{
    return across ? a.x < b.x || (a.x == b.x && a.y < b.y) : a.y < b.y || (a.y == b.y && a.x < b.x);
}

/* Hoare's selection: moves the `middle` lowest members to the front. */
static void select_lower(const ranker *r, int32_t *members, int32_t count, int32_t middle, bool across)
{
    for (int32_t low = 0, high = count - 1; low < high;) {
        fm_point pivot = r->points[members[middle]].at;
        int32_t i = low, k = high;
        while (i <= k) {
            while (comes_before(r->points[members[i]].at, pivot, across))
                i++;
            while (comes_before(pivot, r->points[members[k]].at, across))
                k--;
            if (i <= k) {
                int32_t swapped = members[i];
                members[i++] = members[k];
                members[k--] = swapped;
            }
        }
        low = k < middle ? i : low;
        high = middle < i ? k : high;
    }
}

static void halve(ranker *r, part *whole)
{
    int32_t *members = r->members + whole->first, lower = whole->count / 2, first = whole->first,
            count = whole->count;
    fm_box box = fm_box_empty();
    for (int32_t i = 0; i < count; i++)
        box = fm_box_add(box, r->points[members[i]].at);
    /* Which half gets the odd point is decided by lot, or low ranks would lean to one side. */
    lower += count & (int32_t)(fm_hash_at(r->key, first, count) >> 40) & 1;
    select_lower(r, members, count, lower, box.x1 - box.x0 > box.y1 - box.y0);
    bool in_lower = false;
    for (int32_t i = 0; i < lower; i++)
        in_lower = in_lower || members[i] == whole->ranked;
    *whole = (part){in_lower ? first : first + lower, in_lower ? lower : count - lower, whole->ranked};
    add_part(r, in_lower ? first + lower : first, in_lower ? count - lower : lower);
}

/* Without this, every other rank would fall on the same side of the first cut. */
static void shuffle_runs(ranker *r)
{
    for (size_t i = 0; i < r->part_count; i++) {
        size_t within = i % SHUFFLED_RUN;
        size_t other =
            i - fm_hash_at(fm_hash(r->key, SHUFFLE), (int64_t)i, (int64_t)r->part_count) % (within + 1);
        part swapped = r->parts[i];
        r->parts[i] = r->parts[other];
        r->parts[other] = swapped;
    }
}

static void rank_all(ranker *r)
{
    for (size_t i = 0; i < r->own; i++)
        r->members[i] = (int32_t)(r->fixed + i);
    add_part(r, 0, (int32_t)r->own);
    while (r->part_count < r->own) {
        build_index(r);
        shuffle_runs(r);
        for (size_t i = 0, count = r->part_count; i < count; i++)
            if (r->parts[i].count > 1)
                halve(r, &r->parts[i]);
    }
}

fm_status fm_rank_evenly(fm_ranked *points, size_t fixed, size_t count, double pitch, uint64_t key,
                         fm_error *error)
{
    if (count == fixed)
        return FM_OK;
    ranker r = {points,
                fixed,
                count - fixed,
                pitch,
                fm_uniform(fm_hash(key, START)),
                key,
                .members = calloc(count, sizeof *r.members),
                .parts = calloc(count, sizeof *r.parts),
                .buckets = malloc((2 * count + 16) * sizeof *r.buckets),
                .next = malloc(count * sizeof *r.next)};
    bool enough = r.members && r.parts && r.buckets && r.next;
    if (enough)
        rank_all(&r);
    free(r.members);
    free(r.parts);
    free(r.buckets);
    free(r.next);
    return enough ? FM_OK : FM_FAIL_MEMORY(error);
}
