/* Holding the classes to their shares.
 *
 * The paper adjusts the odds three times while it places symbols. Here every symbol takes the class that is
 * furthest behind its quota. Nodes come in random order, so the classes still mix.
 *
 * Quotas are rounded by systematic sampling. The symbols are marks one apart on a ruler that starts at a
 * random offset, and each class owns a stretch of the ruler as long as its share. So a quota is never a whole
 * symbol off its share, and it is right on average: a rare class gets its due over many small polygons.
 */
#include "fills/points/scatter.h"

enum { OFFSET = 3000, THIN };

/* The errors of a polygon's tiles add up, so a tile may miss its quotas by this part of its total only. */
static const double TILE_TOLERANCE = 0.004;

void fm_order_shares(fm_scatterer *s)
{
    /* Rare classes come first on the ruler, where their stretches move least as the total grows. */
    for (int kind = 0; kind < s->class_count; kind++) {
        fm_class *own = &s->classes[kind];
        own->shares_before = own->shares_through = 0;
        int rank = 0;
        for (int other = 0; other < s->class_count; other++) {
            double share = s->classes[other].share;
            bool before = share < own->share || (share == own->share && other < kind);
            own->shares_before += before ? share : 0;
            rank += before;
        }
        own->shares_through = rank + 1 == s->class_count ? 1 : own->shares_before + own->share;
    }
}

static double quota(const fm_scatterer *s, int kind, double total)
{
    const fm_class *own = &s->classes[kind];
    return (double)(fm_floor(total * own->shares_through + s->tally.offset) -
                    fm_floor(total * own->shares_before + s->tally.offset));
}

/* How many symbols a class has beyond its exact share of `total`. */
static double surplus(const fm_scatterer *s, int kind, double total)
{
    return s->tally.counts[kind] - s->classes[kind].share * total;
}

static int furthest_behind(const fm_scatterer *s, uint64_t tried, double total)
{
    int neediest = -1;
    double least = INFINITY;
    for (int kind = 0; kind < s->class_count; kind++) {
        /* The exact share only settles ties between quotas. */
        double ahead = s->tally.counts[kind] - quota(s, kind, total) + 1e-3 * surplus(s, kind, total);
        if (!(tried >> kind & 1) && ahead < least) {
            least = ahead;
            neediest = kind;
        }
    }
    return neediest;
}

int fm_neediest_class(const fm_scatterer *s, uint64_t tried)
{
    return s->class_count == 1 ? -(int)(tried & 1) : furthest_behind(s, tried, s->tally.total + 1);
}

void fm_tally_begin(fm_scatterer *s, uint64_t key)
{
    s->tally = (fm_tally){.offset = fm_uniform(fm_hash(key, OFFSET))};
}

bool fm_quotas_are_met(const fm_scatterer *s)
{
    for (int kind = 0; kind < s->class_count; kind++)
        if (s->tally.counts[kind] != quota(s, kind, s->tally.total))
            return false;
    return true;
}

bool fm_shares_hold(const fm_scatterer *s)
{
    double total = s->tally.total;
    for (int kind = 0; kind < s->class_count; kind++)
        if (s->whole ? fabs(surplus(s, kind, total)) >= 1
                     : fabs(s->tally.counts[kind] - quota(s, kind, total)) > TILE_TOLERANCE * total)
            return false;
    return true;
}

/* Gives the stamp the class that is furthest behind, if that fits in its place. */
static void change_class(fm_scatterer *s, fm_stamp *stamp)
{
    fm_stamp changed = *stamp;
    fm_point push;
    changed.kind = (int16_t)furthest_behind(s, 0, s->tally.total);
    stamp->gone = true;
    if (fm_fits(s, &changed, &push)) {
        s->tally.counts[stamp->kind]--;
        s->tally.counts[changed.kind]++;
        *stamp = changed;
    }
    stamp->gone = false;
}

static bool is_over_quota(const fm_scatterer *s, const fm_stamp *stamp)
{
    return !stamp->gone && s->tally.counts[stamp->kind] > quota(s, stamp->kind, s->tally.total);
}

void fm_change_classes(fm_scatterer *s)
{
    fm_cell_grid *grid = &s->grid;
    for (size_t i = grid->stamps.count; i-- > grid->fixed && !fm_quotas_are_met(s);)
        if (is_over_quota(s, &grid->stamps.items[i]))
            change_class(s, &grid->stamps.items[i]);
}

void fm_balance_shares(fm_scatterer *s)
{
    fm_cell_grid *grid = &s->grid;
    fm_change_classes(s);
    for (bool removed = true; removed;) {
        removed = false;
        for (size_t i = grid->stamps.count; i-- > grid->fixed && !fm_shares_hold(s);) {
            fm_stamp *stamp = &grid->stamps.items[i];
            if (is_over_quota(s, stamp)) {
                stamp->gone = removed = true;
                s->tally.counts[stamp->kind]--;
                s->tally.total--;
            }
        }
    }
}

void fm_thin_to_count(fm_scatterer *s, fm_stamps *stamps, size_t count)
{
    double left[FM_MAX_CLASSES] = {0}, wanted[FM_MAX_CLASSES] = {0}, over[FM_MAX_CLASSES] = {0};
    count = count < stamps->count ? count : stamps->count;
    s->tally.total += (double)count;
    for (size_t i = 0; i < stamps->count; i++)
        wanted[stamps->items[i].kind] = ++left[stamps->items[i].kind];
    for (int kind = 0; kind < s->class_count; kind++)
        over[kind] = s->tally.counts[kind] - quota(s, kind, s->tally.total);
    for (size_t total = stamps->count; total > count; total--) {
        int most = 0;
        for (int kind = 1; kind < s->class_count; kind++)
            if (wanted[kind] && (!wanted[most] || wanted[kind] + over[kind] > wanted[most] + over[most]))
                most = kind;
        wanted[most]--;
    }
    size_t kept = 0;
    for (size_t i = 0; i < stamps->count; i++) {
        int kind = stamps->items[i].kind;
        uint64_t key = fm_hash_at(fm_hash(s->key, THIN), (int64_t)i, (int64_t)s->tally.total);
        if (fm_uniform(key) * left[kind]-- < wanted[kind]) {
            wanted[kind]--;
            s->tally.counts[kind]++;
            stamps->items[kept++] = stamps->items[i];
        }
    }
    stamps->count = kept;
}
