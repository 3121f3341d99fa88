/* The contacts are the first rows. Each row then looks for a crest that is not traced yet above and below it,
 * and hands it the next number. A crest is followed both ways until it fades or comes too near another row.
 *
 * A direction has no up or down, so around an overturned fold two rows can face each other or stand back to
 * back. The room between them then goes to just one, so that no joint is drawn twice and none is missing.
 */
#include "bedding/rows.h"

/* In spacings: the least gap between rows, the least that can take another row, the widest that is still one
 * course, and how near a row must be to count as the same line. */
static const double LEAST_GAP = 0.6, OPEN_GAP = 1.35, WIDEST_GAP = 2.3, SAME_LINE = 0.25, TOUCHING = 0.01;

/* Most rows are nearer to the next than so many spacings. */
static const double USUAL_GAP = 1.15;

/* A crest has faded where the field's doubt is above this. */
static const double FADED = 0.3;

/* In one step a row closes this part of its distance from the crest, swerves by at most this part of the
 * step, and turns by no more than the angle with this cosine. */
static const double PULL = 0.6, SWERVE = 0.3, SHARPEST_TURN = 0.75;

/* What repeats along a row is stretched by at most this part to stay in step with the row beside it. */
static const double MOST_STRETCH = 0.15, STRETCH_GAIN = 0.25;

enum { FEWEST_STATIONS = 4, SMOOTHING_PASSES = 3 };

/* A row looks at its neighbours from every so many stations, unless it needs its exact height. */
enum { STRIDE = 3 };

/* The segment from a station to the next, in the list of the cell that holds its middle. */
typedef struct {
    int32_t next; /* a station's index plus one; 0 at the end of the list, and -1 if no segment starts here */
    int32_t row : 31;
    uint32_t is_ceiling : 1; /* the room below it is known to be that of another row */
} link;

typedef struct {
    fm_rows *rows;
    const fm_field *field;
    double spacing, step, period;
    int32_t *heads;         /* for each cell, as `next` */
    FM_ARRAY(link) links;   /* for each station */
    FM_ARRAY(size_t) queue; /* of rows, in the order that they got their numbers */
    FM_ARRAY(fm_point) line;
    fm_error *error;
} tracer;

/* Where a ray meets a row. */
typedef struct {
    const fm_station *station; /* at the start of the segment; NULL if it meets none */
    double distance, x;
    size_t row;
} hit;

static int32_t *head_for(const tracer *t, size_t station)
{
    const fm_station *pair = t->rows->stations.items + station;
    fm_tile cell = fm_field_cell_of(t->field, fm_between(pair[0].at, pair[1].at, 0.5));
    return &t->heads[cell.row * t->field->columns + cell.column];
}

/* Appends a station to the row that is being made. If it `joins` the one before, rays can meet the segment.
 */
static fm_status add_station(tracer *t, fm_station station, bool joins)
{
    FM_TRY(FM_PUSH(t->links, t->error, (link){-1, (int32_t)t->rows->list.count, 0}));
    FM_TRY(FM_PUSH(t->rows->stations, t->error, station));
    if (joins) {
        size_t start = t->links.count - 2;
        int32_t *head = head_for(t, start);
        t->links.items[start].next = *head;
        *head = (int32_t)start + 1;
    }
    return FM_OK;
}

static void drop_stations_from(tracer *t, size_t first)
{
    for (size_t i = t->links.count; i-- > first;)
        if (t->links.items[i].next >= 0)
            *head_for(t, i) = t->links.items[i].next;
    t->links.count = t->rows->stations.count = first;
}

/* The row nearest to `at` on a line through it, from `least` to `most` spacings along `direction`. */
static hit cast_ray(const tracer *t, fm_point at, fm_point direction, double least, double most)
{
    least *= t->spacing, most *= t->spacing;
    fm_box box = fm_box_grow(fm_box_spanning(fm_step(at, direction, least), fm_step(at, direction, most)),
                             0.55 * t->step);
    fm_tile first = fm_field_cell_of(t->field, fm_xy(box.x0, box.y0)),
            last = fm_field_cell_of(t->field, fm_xy(box.x1, box.y1));
    hit best = {.distance = INFINITY};
    for (int64_t row = first.row; row <= last.row; row++) {
        for (int64_t column = first.column; column <= last.column; column++) {
            for (int32_t i = t->heads[row * t->field->columns + column]; i > 0;
                 i = t->links.items[i - 1].next) {
                const fm_station *pair = t->rows->stations.items + i - 1;
                double before = fm_cross(direction, fm_sub(pair[0].at, at)),
                       after = fm_cross(direction, fm_sub(pair[1].at, at));
                if ((before > 0) == (after > 0))
                    continue;
                double part = before / (before - after),
                       distance = fm_dot(fm_sub(fm_between(pair[0].at, pair[1].at, part), at), direction);
                if (distance >= least && distance <= most && fabs(distance) < fabs(best.distance))
                    best = (hit){pair, distance, pair[0].x + part * (pair[1].x - pair[0].x),
                                 (size_t)t->links.items[i - 1].row};
            }
        }
    }
    return best;
}

/* The next row above a station if `side` is 1, and below it if it is -1. */
static hit next_row(const tracer *t, const fm_station *from, int side, double most)
{
    fm_point direction = fm_step(fm_xy(0, 0), from->normal, side);
    /* A short ray is quicker, and mostly enough. */
    hit found = cast_ray(t, from->at, direction, TOUCHING, fm_min(most, USUAL_GAP));
    return found.station ? found : cast_ray(t, from->at, direction, USUAL_GAP, most);
}

static bool runs_alike(hit found, const fm_station *from)
{
    return found.station && fm_dot(found.station->normal, from->normal) > 0;
}

/* Sets x along a row, from its station `start` outward. Around a fold, rows differ in length, so it keeps
 * pulling toward the x of the row on `side`. That is what keeps bricks staggered. */
static void measure_along(const tracer *t, const fm_row *row, size_t start, int side)
{
    fm_station *stations = t->rows->stations.items + row->first;
    for (int way = 1; way >= -1; way -= 2) {
        double lag = 0;
        for (size_t i = start; way > 0 ? i + 1 < row->count : i > 0; i += (size_t)way) {
            hit found = side && (i == start || i % STRIDE == 0) ? next_row(t, &stations[i], side, WIDEST_GAP)
                                                                : (hit){0};
            bool known = runs_alike(found, &stations[i]) && found.row < t->rows->list.count &&
                         t->rows->list.items[found.row].is_numbered;
            /* Rows whose numbers differ by one are set off by half a period. Past the end of a row, it takes
             * a shift to keep that so. */
            bool alike = known && (t->rows->list.items[found.row].number - row->number) % 2 == 0;
            lag = known ? found.x - stations[i].x + (alike ? t->period / 2 : 0) : lag / 2;
            if (i == start && way > 0) {
                stations[i].x += lag;
                lag = 0;
            }
            lag -= t->period > 0 ? t->period * round(lag / t->period) : 0;
            double length = fm_max(fm_distance(stations[i].at, stations[i + (size_t)way].at), 1e-3 * t->step);
            stations[i + (size_t)way].x =
                stations[i].x + way * length +
                fm_clamp(STRETCH_GAIN * lag, -MOST_STRETCH * length, MOST_STRETCH * length);
        }
    }
}

static fm_status give_number(tracer *t, size_t row, int64_t number)
{
    t->rows->list.items[row].number = number;
    t->rows->list.items[row].is_numbered = true;
    return FM_PUSH(t->queue, t->error, row);
}

/* ---- Contacts ---- */

static fm_status add_contact(tracer *t, const fm_sample *samples, size_t count, fm_point up)
{
    double upward = 0;
    for (size_t i = 0; i < count; i++)
        upward += fm_cross(samples[i].along, up);
    /* A ring has no side that is mostly up, so its top is taken to be outside. */
    bool is_base = upward > 1e-3 * (double)count;
    fm_row row = {t->links.count, count, is_base ? FM_BASE_CONTACT : FM_TOP_CONTACT, 0, false};
    for (size_t i = 0; i < count; i++) {
        const fm_sample *sample = &samples[is_base ? i : count - 1 - i];
        fm_point normal = fm_step(fm_xy(0, 0), fm_xy(-sample->along.y, sample->along.x), is_base ? 1 : -1);
        FM_TRY(add_station(t, (fm_station){.at = sample->at, .normal = normal, .x = sample->at.x}, i > 0));
    }
    measure_along(t, &row, 0, 0);
    return FM_PUSH(t->rows->list, t->error, row);
}

static fm_status add_contacts(tracer *t, const fm_samples *samples, fm_point up)
{
    for (size_t first = 0, end; first < samples->count; first = end) {
        for (end = first + 1; end < samples->count && samples->items[end].joins_before;)
            end++;
        if (end - first > 1)
            FM_TRY(add_contact(t, samples->items + first, end - first, up));
    }
    return FM_OK;
}

/* ---- Crests ---- */

static bool is_loose_end(const tracer *t, const fm_station *station)
{
    const link *own = t->links.items + (station - t->rows->stations.items);
    return own == t->links.items || own[-1].next < 0 || own->next < 0;
}

/* Follows a crest from `at`, forward if `way` is 1 and backward if it is -1, and adds its stations. */
static fm_status follow_crest(tracer *t, fm_point at, fm_point normal, int way)
{
    FM_TRY(add_station(t, (fm_station){.at = at}, false));
    /* No row passes through a cell more than twice, so this bound is never the reason to stop. */
    for (size_t steps = 0; steps < 4 * t->field->active.count; steps++) {
        fm_point heading = {way * normal.y, -way * normal.x}, next = fm_step(at, heading, t->step);
        fm_reading reading;
        if (!fm_field_read(t->field, next, normal, &reading) || reading.doubt > FADED ||
            fm_dot(reading.normal, normal) < SHARPEST_TURN)
            break;
        normal = reading.normal;
        next = fm_step(next, normal,
                       -fm_clamp(PULL * reading.offset * t->spacing, -SWERVE * t->step, SWERVE * t->step));
        hit near = cast_ray(t, next, normal, -LEAST_GAP, LEAST_GAP);
        if (near.station) {
            /* It has come round to its own start, or to the end of another piece of the same crest. */
            const fm_station *end =
                near.station + (fm_distance2(near.station[1].at, at) < fm_distance2(near.station[0].at, at));
            bool joins = fabs(near.distance) < SAME_LINE * t->spacing && is_loose_end(t, end) &&
                         fm_dot(fm_sub(end->at, at), heading) > 0;
            return joins ? add_station(t, (fm_station){.at = end->at}, true) : FM_OK;
        }
        FM_TRY(add_station(t, (fm_station){.at = next}, true));
        at = next;
    }
    return FM_OK;
}

/* Makes `line` the crest through `seed`, and gives the seed's place in it. */
static fm_status trace_crest(tracer *t, fm_point seed, fm_point normal, size_t *place)
{
    size_t first = t->links.count;
    FM_TRY(follow_crest(t, seed, normal, -1));
    *place = t->links.count - first - 1;
    FM_TRY(follow_crest(t, seed, normal, 1));
    const fm_station *traced = t->rows->stations.items + first;
    t->line.count = t->links.count - first - 1;
    FM_TRY(FM_RESERVE(t->line, t->line.count, t->error));
    fm_point *line = t->line.items;
    for (size_t i = 0; i < t->line.count; i++)
        line[i] = traced[i <= *place ? *place - i : i + 1].at;
    drop_stations_from(t, first);
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
        fm_point before = line[0];
        for (size_t i = 1; i + 1 < t->line.count; i++) {
            fm_point middle = fm_between(before, line[i + 1], 0.5);
            before = line[i];
            line[i] = fm_between(line[i], middle, 0.5);
        }
    }
    return FM_OK;
}

/* Moves a point onto the nearest crest. False if that is unclear, or too near a row. */
static bool settle_seed(const tracer *t, fm_point *seed, fm_point *normal)
{
    fm_reading reading;
    for (int i = 0; i < 3; i++) {
        if (!fm_field_read(t->field, *seed, *normal, &reading))
            return false;
        *normal = reading.normal;
        *seed = fm_step(*seed, *normal, -reading.offset * t->spacing);
    }
    return reading.doubt < FADED * 0.8 && !cast_ray(t, *seed, *normal, -LEAST_GAP, LEAST_GAP).station;
}

/* Adds the crest near `seed` as a row, if it is new. The row that found it lies on its `side`. */
static fm_status try_seed(tracer *t, fm_point seed, fm_point normal, int64_t number, int side)
{
    size_t place;
    if (!settle_seed(t, &seed, &normal))
        return FM_OK;
    FM_TRY(trace_crest(t, seed, normal, &place));
    fm_row row = {t->links.count, t->line.count, FM_CREST, number, false};
    if (row.count < FEWEST_STATIONS)
        return FM_OK;
    for (size_t i = 0; i < row.count; i++) {
        fm_point chord = fm_sub(t->line.items[i + (i + 1 < row.count)], t->line.items[i - (i > 0)]);
        double length = fm_max(sqrt(fm_dot(chord, chord)), 1e-300);
        FM_TRY(add_station(t,
                           (fm_station){.at = t->line.items[i],
                                        .normal = {-chord.y / length, chord.x / length},
                                        .x = seed.x},
                           i > 0));
    }
    measure_along(t, &row, place, side);
    FM_TRY(FM_PUSH(t->rows->list, t->error, row));
    return give_number(t, t->rows->list.count - 1, number);
}

static bool is_outside(fm_row_kind kind, int side)
{
    return kind == (side > 0 ? FM_TOP_CONTACT : FM_BASE_CONTACT);
}

/* Finds the rows on both sides of one that has its number. */
static fm_status spread_from(tracer *t, fm_row row)
{
    for (int side = 1; side >= -1; side -= 2) {
        for (size_t i = 0; i < row.count && !is_outside(row.kind, side); i += STRIDE) {
            /* From the middle on, since a row's ends are its least regular parts. */
            fm_station from = t->rows->stations.items[row.first + (i + row.count / 2) % row.count];
            hit found = next_row(t, &from, side, OPEN_GAP);
            if (!found.station)
                FM_TRY(try_seed(t, fm_step(from.at, from.normal, side * t->spacing), from.normal,
                                row.number + side, -side));
            else if (!t->rows->list.items[found.row].is_numbered)
                FM_TRY(give_number(t, found.row, row.number + side));
        }
    }
    return FM_OK;
}

static fm_status spread(tracer *t)
{
    for (size_t next = 0; next < t->queue.count; next++)
        FM_TRY(spread_from(t, t->rows->list.items[t->queue.items[next]]));
    t->queue.count = 0;
    return FM_OK;
}

static fm_status find_crests(tracer *t, fm_point up)
{
    size_t contacts = t->rows->list.count, longest = 0;
    for (size_t i = 0; i < contacts; i++)
        longest = t->rows->list.items[i].count > t->rows->list.items[longest].count ? i : longest;
    for (size_t i = 0; i < contacts; i++) {
        if (!t->rows->list.items[(longest + i) % contacts].is_numbered)
            FM_TRY(give_number(t, (longest + i) % contacts, 0));
        FM_TRY(spread(t));
    }
    /* What no contact leads to. A cell that a row passes through, or one beside it, needs no look. */
    const int32_t *heads = t->heads, columns = t->field->columns;
    for (size_t i = 0; i < t->field->active.count; i += 3) {
        int32_t cell = t->field->active.items[i];
        if (heads[cell] || heads[cell - 1] || heads[cell + 1] || heads[cell - columns] ||
            heads[cell + columns])
            continue;
        FM_TRY(try_seed(t, fm_field_centre(t->field, cell), up, 0, -1));
        FM_TRY(spread(t));
    }
    return FM_OK;
}

/* ---- Room ---- */

/* The height of the room on one side of a station that is its row's to fill, or 0. */
static double own_room(const tracer *t, const fm_row *row, const fm_station *from, int side)
{
    if (is_outside(row->kind, side))
        return 0;
    hit found = next_row(t, from, side, WIDEST_GAP);
    if (!found.station)
        return t->spacing;
    if (side > 0 && runs_alike(found, from))
        t->links.items[found.station - t->rows->stations.items].is_ceiling = 1;
    return (runs_alike(found, from) ? side > 0 : found.station < from) ? found.distance : 0;
}

/* Adds a row for each stretch of room below `row` that is its own. Rays cannot meet these rows. */
static fm_status add_undersides(tracer *t, fm_row row)
{
    fm_row under = {t->rows->stations.count, 0, FM_UNDERSIDE, row.number - 1, true};
    for (size_t i = 0; i <= row.count; i++) {
        const fm_station *from = t->rows->stations.items + row.first + i;
        double room =
            i < row.count && !t->links.items[row.first + i].is_ceiling ? own_room(t, &row, from, -1) : 0;
        if (room > 0) {
            const fm_station station = {fm_step(from->at, from->normal, -room), from->normal, from->x,
                                        (float)room, 0};
            FM_TRY(FM_PUSH(t->rows->stations, t->error, station));
            under.count++;
        } else if (under.count) {
            if (under.count >= FEWEST_STATIONS - 1)
                FM_TRY(FM_PUSH(t->rows->list, t->error, under));
            under.first = t->rows->stations.count;
            under.count = 0;
        }
    }
    return FM_OK;
}

static fm_status trace_all(tracer *t, const fm_samples *samples, fm_point up)
{
    if (!(t->heads = calloc((size_t)t->field->columns * (size_t)t->field->rows, sizeof *t->heads)))
        return FM_FAIL_MEMORY(t->error);
    FM_TRY(add_contacts(t, samples, up));
    FM_TRY(find_crests(t, up));
    for (size_t k = 0, count = t->rows->list.count; k < count; k++) {
        fm_row row = t->rows->list.items[k];
        for (fm_station *station = t->rows->stations.items + row.first, *end = station + row.count;
             station < end; station++)
            station->height = (float)own_room(t, &row, station, 1);
    }
    for (size_t k = 0, count = t->rows->list.count; k < count; k++)
        FM_TRY(add_undersides(t, t->rows->list.items[k]));
    for (size_t k = 0; k < t->rows->list.count; k++)
        fm_stations_even_out(t->rows->stations.items + t->rows->list.items[k].first,
                             t->rows->list.items[k].count);
    return FM_OK;
}

fm_status fm_rows_trace(fm_rows *rows, const fm_field *field, const fm_bedding_request *request,
                        const fm_samples *samples, fm_error *error)
{
    tracer t = {rows, field, request->spacing, FM_STEP_CELLS * field->cell, request->period, .error = error};
    fm_status status = trace_all(&t, samples, request->up);
    free(t.heads);
    free(t.links.items);
    free(t.queue.items);
    free(t.line.items);
    return status;
}
