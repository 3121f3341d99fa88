/* Holding the classes to their shares. The paper adjusts the odds three times while it places symbols; here
 * every symbol takes the class that is furthest behind. Nodes come in random order, so the classes still mix.
 */
#include "points/scatter.h"

enum { PHASE = 3000, THIN };
enum { PHASES = 100 };

/* How many symbols a class has beyond its share of `total`. */
static double surplus(const fm_scatterer *s, int kind, double total)
{
    return s->tally.counts[kind] - s->classes[kind].share * total;
}

int fm_neediest_class(const fm_scatterer *s, uint64_t tried)
{
    int neediest = -1;
    double least = INFINITY;
    for (int kind = 0; kind < s->class_count; kind++) {
        double ahead = surplus(s, kind, s->tally.total + 1);
        if (!(tried >> kind & 1) && ahead < least) {
            least = ahead;
            neediest = kind;
        }
    }
    return neediest;
}

void fm_tally_begin(fm_scatterer *s, uint64_t key)
{
    s->tally = (fm_tally){0};
    for (uint64_t steps = s->whole || s->class_count < 2 ? 0 : fm_hash(key, PHASE) % PHASES; steps; steps--) {
        s->tally.counts[fm_neediest_class(s, 0)]++;
        s->tally.total++;
    }
}

bool fm_shares_hold(const fm_scatterer *s)
{
    /* The promise is 2 symbols or 1% for the polygon. The errors of its tiles add up, so they get less. */
    double tolerance = s->whole ? fm_max(1.9, 0.009 * s->tally.total) : fm_max(1, 0.004 * s->tally.total);
    for (int kind = 0; kind < s->class_count; kind++)
        if (fabs(surplus(s, kind, s->tally.total)) > tolerance)
            return false;
    return true;
}

/* Gives the stamp the class that is furthest behind, if that fits in its place. */
static void change_class(fm_scatterer *s, fm_stamp *stamp)
{
    fm_stamp changed = *stamp;
    fm_point push;
    changed.kind = (int16_t)fm_neediest_class(s, 0);
    stamp->gone = true;
    if (fm_fits(s, &changed, &push)) {
        s->tally.counts[stamp->kind]--;
        s->tally.counts[changed.kind]++;
        *stamp = changed;
    }
    stamp->gone = false;
}

static bool is_surplus(const fm_scatterer *s, const fm_stamp *stamp)
{
    return !stamp->gone && surplus(s, stamp->kind, s->tally.total) > 0;
}

void fm_change_classes(fm_scatterer *s)
{
    fm_board *board = &s->board;
    for (size_t i = board->stamps.count; i-- > board->fixed && !fm_shares_hold(s);)
        if (is_surplus(s, &board->stamps.items[i]))
            change_class(s, &board->stamps.items[i]);
}

void fm_balance_shares(fm_scatterer *s)
{
    fm_board *board = &s->board;
    fm_change_classes(s);
    for (bool removed = true; removed;) {
        removed = false;
        for (size_t i = board->stamps.count; i-- > board->fixed && !fm_shares_hold(s);) {
            fm_stamp *stamp = &board->stamps.items[i];
            if (is_surplus(s, stamp)) {
                stamp->gone = removed = true;
                s->tally.counts[stamp->kind]--;
                s->tally.total--;
            }
        }
    }
}

void fm_thin_to_count(const fm_scatterer *s, fm_stamps *stamps, size_t count)
{
    double left[FM_MAX_CLASSES] = {0}, wanted[FM_MAX_CLASSES] = {0};
    for (size_t i = 0; i < stamps->count; i++)
        wanted[stamps->items[i].kind] = ++left[stamps->items[i].kind];
    for (size_t total = stamps->count; total > count; total--) {
        int most = 0;
        for (int kind = 1; kind < s->class_count; kind++)
            if (wanted[kind] - s->classes[kind].share * (double)count >
                wanted[most] - s->classes[most].share * (double)count)
                most = kind;
        wanted[most]--;
    }
    size_t kept = 0;
    for (size_t i = 0; i < stamps->count; i++) {
        int kind = stamps->items[i].kind;
        if (fm_uniform(fm_hash(fm_hash(s->key, THIN), i)) * left[kind]-- < wanted[kind]) {
            wanted[kind]--;
            stamps->items[kept++] = stamps->items[i];
        }
    }
    stamps->count = kept;
}
