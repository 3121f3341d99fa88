/* Hill and Walker (1982) ask for the "closest" chain. Stations are set out along the original, and dynamic
 * programming keeps the few cheapest chains that reach each one. The cost is the stations' squared distance
 * from the links, plus a price for each link. Only the early links of the best chain are kept, and the search
 * starts again from there. Where whole links cannot get through, shorter ones are allowed, and at last exact
 * steps. */
#include "fmc/follow.h"

enum { MAX_STATIONS = 160, BEAM = 4, MAX_SPAN = 40 };

/* In links. With the stations' spacing and FM_LINK_STRAY, the first three keep the Hausdorff distance
 * under 1.5. */
#define TOLERANCE 0.85                               /* from a station to its link */
#define MAX_TIE 0.45                                 /* from a link's end to its last station */
#define MAX_CLOSING 1.15                             /* the length of a chain's last link */
#define FURTHEST (MAX_TIE + MAX_CLOSING + TOLERANCE) /* from a station to another of the same link */
#define SIGHT 2.7  /* no step from a station involves anything further off */
#define ALIKE 0.08 /* chains that end this close together count as one */
#define GAP 0.03   /* from a link's end to other lines */

#define LINK_PRICE 0.05
#define SHORT_PRICE 0.8

typedef struct {
    int longest, shortest; /* the shortenings that it tries */
    int stations_per_link, stations;
    int undecided; /* links that reach this near to the furthest station are not kept */
} effort;

static const effort efforts[] = {
    {0, 0, 5, MAX_STATIONS, 25}, {0, 2, 8, 80, 16}, {1, FM_MAX_SHORTENING, 32, 64, 0}};

typedef struct step {
    fm_link link;
    double cost;
    int station;
    const struct step *before;
} step;

typedef struct {
    fm_draft *draft;
    fm_ground ground;
    fm_box world;
    double length;
    const effort *effort;
    size_t exact_run; /* doubles while only the last resorts get through, so that a hopeless stretch costs
                         little */
    fm_station stations[MAX_STATIONS];
    int station_count;
    bool reaches_end;
    step steps[MAX_STATIONS][BEAM];
    int step_counts[MAX_STATIONS];
    /* The station in hand, and those from it on as seen from there, in links. */
    int here, span;
    fm_metric metric;
    fm_point ahead[MAX_SPAN];
} search;

static fm_point local(const search *work, fm_point point)
{
    fm_point metres = fm_metric_apply(work->metric, fm_sub(point, work->stations[work->here].point));
    return fm_xy(metres.x / work->length, metres.y / work->length);
}

static void set_out_stations(search *work)
{
    const fm_draft *draft = work->draft;
    work->reaches_end = false;
    for (work->station_count = 1; work->station_count < work->effort->stations && !work->reaches_end;) {
        fm_station next = work->stations[work->station_count - 1];
        work->reaches_end = !fm_divider_step(work->ground, draft->original.edges.items, draft->last,
                                             work->length / work->effort->stations_per_link, &next);
        work->step_counts[work->station_count] = 0;
        work->stations[work->station_count++] = next;
    }
}

static void stand_at(search *work, int station)
{
    work->here = station;
    work->metric = fm_ground_metric(work->ground, work->stations[station].point);
    work->span = work->station_count - station < MAX_SPAN ? work->station_count - station : MAX_SPAN;
    for (int i = 0; i < work->span; i++) {
        work->ahead[i] = local(work, work->stations[station + i].point);
        if (fm_dot(work->ahead[i], work->ahead[i]) > FURTHEST * FURTHEST)
            work->span = i;
    }
}

/* Whether the new link and its tie keep off the links that the search has not laid yet. */
static bool clear_of_own_links(const step *from, fm_edge link, fm_point station, double gap)
{
    fm_box box = fm_box_grow(fm_box_add(fm_edge_box(link), station), gap);
    bool tied = !fm_same(link.b, station);
    for (; from->before; from = from->before) {
        fm_edge old = {from->before->link.end, from->link.end};
        if (fm_box_meets(box, fm_edge_box(old)) &&
            (fm_edges_clash(link, old) || (tied && (fm_edge_distance2(old, link.b) < gap * gap ||
                                                    fm_edges_clash((fm_edge){link.b, station}, old)))))
            return false;
    }
    return true;
}

/* The place in the beam that a step would take: that of one alike, an empty one, or that of the dearest. */
static int place_in_beam(const search *work, const step *next)
{
    const step *beam = work->steps[next->station];
    int count = work->step_counts[next->station], dearest = 0;
    double alike = ALIKE * work->length / (1 << work->effort->shortest);
    for (int i = 0; i < count; i++) {
        fm_point apart = fm_metric_apply(work->metric, fm_sub(beam[i].link.end, next->link.end));
        if (fm_dot(apart, apart) < alike * alike)
            return i;
        dearest = beam[i].cost > beam[dearest].cost ? i : dearest;
    }
    return count < BEAM ? count : dearest;
}

static void offer(search *work, const step *next)
{
    int place = place_in_beam(work, next), *count = &work->step_counts[next->station];
    if (place < *count && work->steps[next->station][place].cost <= next->cost)
        return;
    fm_edge link = {next->before->link.end, next->link.end};
    fm_station to = work->stations[next->station];
    double gap = GAP * work->length / (1 << next->link.shortening) / work->metric.y.y;
    if (fm_same(link.a, link.b) ||
        (work->draft->guarded && !clear_of_own_links(next->before, link, to.point, gap)) ||
        !fm_draft_allows(work->draft, link, work->stations[work->here], to, gap))
        return;
    work->steps[next->station][place] = *next;
    *count += place == *count;
}

/* Offers the link to each station that it could be tied to. The last link takes the last station, alone. */
static void try_link(search *work, const step *from, fm_link link, bool closing)
{
    fm_point end = local(work, link.end);
    int last_tie = work->span - 1;
    while (last_tie > 0 && fm_distance2(end, work->ahead[last_tie]) > MAX_TIE * MAX_TIE)
        last_tie--;
    if (last_tie < 1)
        return;
    fm_edge seen = {local(work, from->link.end), end};
    double cost = from->cost + LINK_PRICE + (link.shortening ? SHORT_PRICE : 0);
    double weight = 1.0 / work->effort->stations_per_link;
    for (int i = 1; i <= last_tie; i++) {
        double off2 = fm_edge_distance2(seen, work->ahead[i]), tie2 = fm_distance2(seen.b, work->ahead[i]);
        if (off2 > TOLERANCE * TOLERANCE)
            return;
        cost += weight * off2;
        bool last = work->reaches_end && work->here + i + 1 == work->station_count;
        if (last == closing && tie2 <= MAX_TIE * MAX_TIE)
            offer(work, &(step){link, cost + tie2 / 3, work->here + i, from});
    }
}

static void try_template(search *work, const step *from)
{
    fm_point at = from->link.end, end = work->stations[work->station_count - 1].point;
    fm_metric metric = fm_ground_metric(work->ground, at);
    for (int shortening = work->effort->longest; shortening <= work->effort->shortest; shortening++)
        for (int direction = 0; direction < FM_DIRECTIONS; direction++) {
            fm_link link = {fm_link_end(metric, at, work->length / (1 << shortening), direction),
                            (int8_t)shortening, (uint8_t)direction, false};
            if (fm_box_covers(work->world, fm_box_around(link.end, 0)))
                try_link(work, from, link, false);
        }
    if (work->reaches_end && fm_ground_distance(work->ground, at, end) <= MAX_CLOSING * work->length)
        try_link(work, from, (fm_link){.end = end}, true);
}

/* Sets `best` to the last step worth keeping, which is the start itself if there is none. */
static fm_status find_chain(search *work, const step **best, fm_error *error)
{
    set_out_stations(work);
    int furthest = 0;
    for (int station = 0; station < work->station_count; station++) {
        furthest = work->step_counts[station] ? station : furthest;
        if (furthest != station || station + 1 == work->station_count)
            continue;
        stand_at(work, station);
        fm_point at = work->stations[station].point;
        double dx = SIGHT * work->length / work->metric.x.x, dy = SIGHT * work->length / work->metric.y.y;
        FM_TRY(fm_draft_look_around(work->draft, fm_box_of(at.x - dx, at.y - dy, at.x + dx, at.y + dy),
                                    work->stations[station].edge + 1, error));
        for (int i = 0; i < work->step_counts[station]; i++)
            try_template(work, &work->steps[station][i]);
    }
    *best = &work->steps[furthest][0];
    for (int i = 1; i < work->step_counts[furthest]; i++)
        if (work->steps[furthest][i].cost < (*best)->cost)
            *best = &work->steps[furthest][i];
    if (!(work->reaches_end && furthest + 1 == work->station_count))
        while ((*best)->before && (*best)->station > furthest - work->effort->undecided)
            *best = (*best)->before;
    return FM_OK;
}

/* The sense bit: whether the bulk of the original lies to the left of the link. */
static bool retain_sense(search *work, const step *last, fm_deviation *deviation)
{
    stand_at(work, last->before->station);
    fm_edge seen = {local(work, last->before->link.end), local(work, last->link.end)};
    double bulk = 0;
    for (int i = 1; i <= last->station - work->here; i++) {
        bulk += fm_edge_side(seen, work->ahead[i]);
        deviation->squares += fm_edge_distance2(seen, work->ahead[i]);
        deviation->samples++;
    }
    return bulk > 0;
}

static fm_status lay_link(search *work, int station, fm_point from, fm_link link, fm_chains *set,
                          fm_error *error)
{
    FM_TRY(fm_draft_lay(work->draft, work->stations[station].edge, (fm_edge){from, link.end}, error));
    return FM_PUSH(set->links, error, link);
}

static fm_status lay_steps(search *work, const step *last, fm_chains *set, fm_deviation *deviation,
                           fm_error *error)
{
    if (!last->before)
        return FM_OK;
    FM_TRY(lay_steps(work, last->before, set, deviation, error));
    fm_link link = last->link;
    link.left = retain_sense(work, last, deviation);
    return lay_link(work, last->before->station, last->before->link.end, link, set, error);
}

/* Steps back onto the original, or along it to its next vertex. */
static fm_status lay_exact_step(search *work, fm_chains *set, fm_error *error)
{
    const fm_edge *edges = work->draft->original.edges.items;
    fm_station *station = &work->stations[0];
    fm_point at = work->steps[0][0].link.end;
    if (fm_same(at, station->point)) {
        station->edge += fm_same(at, edges[station->edge].b);
        station->point = edges[station->edge].b;
    }
    work->steps[0][0].link.end = station->point;
    return lay_link(work, 0, at, (fm_link){.end = station->point, .shortening = FM_EXACT}, set, error);
}

static bool is_finished(const search *work)
{
    size_t last = work->draft->last;
    return work->stations[0].edge == last &&
           fm_same(work->steps[0][0].link.end, work->draft->original.edges.items[last].b);
}

static fm_status advance(search *work, fm_chains *set, fm_deviation *deviation, fm_error *error)
{
    for (work->effort = efforts; work->effort < efforts + FM_COUNT_OF(efforts); work->effort++) {
        const step *best;
        FM_TRY(find_chain(work, &best, error));
        if (!best->before)
            continue;
        FM_TRY(lay_steps(work, best, set, deviation, error));
        work->exact_run = work->effort->longest ? work->exact_run : 1;
        work->stations[0] = work->stations[best->station];
        work->steps[0][0].link.end = best->link.end;
        return FM_OK;
    }
    for (size_t i = 0; i < work->exact_run && !is_finished(work); i++)
        FM_TRY(lay_exact_step(work, set, error));
    work->exact_run *= 2;
    return FM_OK;
}

fm_status fm_follow(fm_draft *draft, fm_ground ground, fm_box world, double length, fm_chains *set,
                    fm_deviation *deviation, fm_error *error)
{
    fm_point start = draft->original.edges.items[draft->first].a;
    search work = {.draft = draft, .ground = ground, .world = world, .length = length, .exact_run = 1};
    work.stations[0] = (fm_station){start, draft->first};
    work.steps[0][0].link.end = start;
    work.step_counts[0] = 1;
    do
        FM_TRY(advance(&work, set, deviation, error));
    while (!is_finished(&work));
    return FM_OK;
}
