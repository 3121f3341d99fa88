/* Each cell first takes the direction of the nearest contact or guide, which is exact in a parallel fold.
 * That is then blurred in proportion to the distance, so that top and base blend in mid-bed and the small
 * bends of a contact die away from it.
 *
 * The wave has a crest on each contact. It is grown inward from them, and then relaxed by a fixed number of
 * passes. Where top and base are no whole number of wavelengths apart, it stretches a little or loses a
 * crest.
 */
#include "bedding/field.h"

enum { MARGIN = 3, NEIGHBOURS = 8, MOST_LEVELS = 26, RELAXING_PASSES = 20 };

/* These bound the time and memory that one polygon takes. */
static const double MOST_CELLS = 2.4e7, MOST_ACTIVE_CELLS = 2e6;

/* The radius of the blur as a part of the distance, and how many cells from a contact its crest is held. */
static const double BLUR = 0.6, HELD_DISTANCE = 0.7;

/* How much the wave's shape across the bedding counts beside that along it. Less makes rows end more gently.
 */
static const float ACROSS_WEIGHT = 0.3F, OVER_RELAXATION = 1.5F;

/* A cell whose phase moves less than this is left alone until a neighbour moves more. */
static const float SETTLED_MOVE = 0.004F;

enum { ACTIVE = 1, CROSSING = 2, HELD = 4, QUEUED = 8, PHASED = 16, SETTLED = 32 };

static const float EAST[NEIGHBOURS] = {1, -1, 0, 0, 1, -1, 1, -1},
                   NORTH[NEIGHBOURS] = {0, 0, 1, -1, 1, -1, -1, 1};

/* The arrays are as large as the polygon's box, but only the pages that the polygon touches take memory. */
typedef struct {
    fm_field *field;
    const fm_samples *samples;
    uint8_t *flags;
    int32_t *nearest; /* each cell's sample, from 1 on */
    int32_t *queue;   /* with room for all active cells */
    int32_t offsets[NEIGHBOURS];
    float half_waves;               /* half the wavelengths in the side of a cell */
    fm_vector *levels[MOST_LEVELS]; /* means of doubled directions over squares of 2, 4, 8... cells */
} builder;

void fm_field_free(fm_field *field)
{
    free(field->cells);
    free(field->active.items);
    *field = (fm_field){0};
}

static int32_t index_of(const fm_field *field, fm_point point)
{
    fm_tile cell = fm_field_cell_of(field, point);
    return (int32_t)(cell.row * field->columns + cell.column);
}

/* Marks the cells along an edge and those beside them, and notes where the edge crosses each row. */
static void mark_edge(const builder *b, fm_segment edge)
{
    const fm_field *f = b->field;
    int steps = (int)ceil(fm_distance(edge.a, edge.b) / f->cell) + 1;
    for (int i = 0; i < steps; i++) {
        int32_t index = index_of(f, fm_between(edge.a, edge.b, (double)i / steps));
        b->flags[index] |= ACTIVE;
        for (int k = 0; k < NEIGHBOURS; k++)
            b->flags[index + b->offsets[k]] |= ACTIVE;
    }
    double from = (edge.a.y - f->origin.y) / f->cell, to = (edge.b.y - f->origin.y) / f->cell;
    for (int32_t row = (int32_t)ceil(fm_min(from, to)); row < fm_max(from, to); row++)
        b->flags[(int64_t)row * f->columns +
                 fm_field_cell_of(f, fm_between(edge.a, edge.b, (row - from) / (to - from))).column] ^=
            CROSSING;
}

static fm_status list_active_cells(const builder *b, const fm_segments *edges, fm_error *error)
{
    fm_field *f = b->field;
    for (size_t i = 0; i < edges->list.count; i++)
        mark_edge(b, edges->list.items[i]);
    bool inside = false;
    for (int32_t i = 0; i < f->columns * f->rows; i++) {
        inside ^= (b->flags[i] & CROSSING) != 0;
        if (inside || b->flags[i]) {
            b->flags[i] = ACTIVE;
            FM_TRY(FM_PUSH(f->active, error, i));
        }
    }
    return FM_OK;
}

/* ---- Directions ---- */

static const fm_sample *sample_of(const builder *b, int32_t index)
{
    return b->nearest[index] ? &b->samples->items[b->nearest[index] - 1] : NULL;
}

static void offer_sample(const builder *b, int32_t index, int32_t number, size_t *queued)
{
    fm_point centre = fm_field_centre(b->field, index);
    const fm_sample *old = sample_of(b, index);
    if (!old)
        b->queue[(*queued)++] = index;
    if (!old || fm_distance2(b->samples->items[number - 1].at, centre) < fm_distance2(old->at, centre))
        b->nearest[index] = number;
}

static void find_nearest_samples(const builder *b)
{
    size_t queued = 0;
    for (size_t i = 0; i < b->samples->count; i++) {
        int32_t index = index_of(b->field, b->samples->items[i].at);
        if (b->flags[index])
            offer_sample(b, index, (int32_t)i + 1, &queued);
    }
    for (size_t next = 0; next < queued; next++) {
        int32_t index = b->queue[next];
        for (int k = 0; k < NEIGHBOURS; k++)
            if (b->flags[index + b->offsets[k]] && b->nearest[index + b->offsets[k]] != b->nearest[index])
                offer_sample(b, index + b->offsets[k], b->nearest[index], &queued);
    }
    b->field->complete = queued == b->field->active.count;
}

/* A direction with its angle doubled is the same whichever way it points, and so can be averaged. */
static fm_point doubled_at(const builder *b, int32_t index)
{
    const fm_sample *sample = sample_of(b, index);
    return sample ? fm_rotate(sample->along, sample->along) : fm_xy(1, 0);
}

static int32_t level_size(int32_t cells, int level)
{
    return (cells >> level) + 3;
}

/* Level 0 is the cells themselves. Each other level has a rim of one square around it. */
static fm_status average_level(builder *b, int level, fm_error *error)
{
    const fm_field *f = b->field;
    int32_t columns = level_size(f->columns, level);
    fm_vector *means = b->levels[level] =
        calloc((size_t)columns * (size_t)level_size(f->rows, level), sizeof *means);
    if (!means)
        return FM_FAIL_MEMORY(error);
    double share = ldexp(1, -2 * level);
    for (size_t i = 0; i < f->active.count; i++) {
        int32_t index = f->active.items[i], row = index / f->columns;
        fm_vector *mean = &means[((row >> level) + 1) * columns + ((index - row * f->columns) >> level) + 1];
        fm_point doubled = doubled_at(b, index);
        *mean = (fm_vector){mean->x + (float)(share * doubled.x), mean->y + (float)(share * doubled.y)};
    }
    return FM_OK;
}

static fm_point between_vectors(const fm_vector *pair, double t)
{
    return fm_between(fm_xy(pair[0].x, pair[0].y), fm_xy(pair[1].x, pair[1].y), t);
}

static fm_point read_level(const builder *b, int level, int32_t index)
{
    if (!level)
        return doubled_at(b, index);
    int32_t row = index / b->field->columns, columns = level_size(b->field->columns, level);
    double size = 1 << level, x = (index - row * b->field->columns + 0.5) / size + 0.5,
           y = (row + 0.5) / size + 0.5;
    const fm_vector *corner = b->levels[level] + (int64_t)y * columns + (int64_t)x;
    return fm_between(between_vectors(corner, x - floor(x)), between_vectors(corner + columns, x - floor(x)),
                      y - floor(y));
}

/* Leaves a blurred, doubled direction in each cell's `normal`, and marks the cells on contacts. */
static fm_status blur_directions(builder *b, fm_error *error)
{
    const fm_field *f = b->field;
    for (size_t i = 0; i < f->active.count; i++) {
        int32_t index = f->active.items[i];
        const fm_sample *sample = sample_of(b, index);
        double distance = sample ? fm_distance(sample->at, fm_field_centre(f, index)) / f->cell : 0;
        int level;
        double part = 2 * frexp(1 + BLUR * distance, &level) - 1;
        for (int k = level; k > 0 && !b->levels[k]; k--)
            FM_TRY(average_level(b, k, error));
        fm_point doubled = fm_between(read_level(b, level - 1, index), read_level(b, level, index), part);
        double length = fm_max(sqrt(fm_dot(doubled, doubled)), 1e-30);
        f->cells[index].normal = (fm_vector){(float)(doubled.x / length), (float)(doubled.y / length)};
        b->flags[index] |= sample && sample->is_contact && distance < HELD_DISTANCE ? HELD : 0;
    }
    return FM_OK;
}

static void smooth_directions(const builder *b)
{
    const fm_field *f = b->field;
    /* Once forward and once backward, so that neither way is favoured. */
    for (size_t i = 0, count = f->active.count; i < 2 * count; i++) {
        int32_t index = f->active.items[i < count ? i : 2 * count - 1 - i];
        fm_vector *own = &f->cells[index].normal, sum = *own;
        for (int k = 0; k < 4 && !(b->flags[index] & HELD); k++)
            sum = (fm_vector){sum.x + f->cells[index + b->offsets[k]].normal.x,
                              sum.y + f->cells[index + b->offsets[k]].normal.y};
        float length = fmaxf(sqrtf(sum.x * sum.x + sum.y * sum.y), 1e-30F);
        *own = (fm_vector){sum.x / length, sum.y / length};
    }
    for (size_t i = 0; i < f->active.count; i++) {
        fm_vector *own = &f->cells[f->active.items[i]].normal;
        double cosine = fm_clamp(own->x, -1, 1);
        *own = (fm_vector){(float)(sqrt((1 - cosine) / 2) * (own->y < 0 ? 1 : -1)),
                           (float)sqrt((1 + cosine) / 2)};
    }
}

/* ---- The wave ---- */

/* A phase between -1/2 and 1/2. Adding and taking away the large number rounds to a whole one without a
 * branch. */
static float wrap(float phase)
{
    const float rounder = 0x1.8p23F;
    float rounded = phase + rounder;
    return phase - (rounded - rounder);
}

static float sum_of(const float values[NEIGHBOURS])
{
    return ((values[0] + values[4]) + (values[2] + values[6])) +
           ((values[1] + values[5]) + (values[3] + values[7]));
}

/* Moves a cell's phase toward what its neighbours suggest, those along the bedding most of all, and returns
 * how far. The arithmetic is in loops without branches, so that it runs on vectors. */
static float align_phase(const builder *b, int32_t index, float gain)
{
    static const float SHARES[NEIGHBOURS] = {1, 1, 1, 1, 0.5F, 0.5F, 0.5F, 0.5F};
    fm_field_cell *cell = &b->field->cells[index];
    float x[NEIGHBOURS], y[NEIGHBOURS], phases[NEIGHBOURS], weights[NEIGHBOURS];
    for (int k = 0; k < NEIGHBOURS; k++) {
        const fm_field_cell *other = cell + b->offsets[k];
        x[k] = other->normal.x, y[k] = other->normal.y, phases[k] = other->phase;
        weights[k] = b->flags[index + b->offsets[k]] & PHASED ? SHARES[k] : 0;
    }
    const fm_vector normal = cell->normal;
    for (int k = 0; k < NEIGHBOURS; k++) {
        float sign = copysignf(1, normal.x * x[k] + normal.y * y[k]),
              along = normal.y * EAST[k] - normal.x * NORTH[k];
        phases[k] = sign * phases[k] - b->half_waves * ((normal.x + sign * x[k]) * EAST[k] +
                                                        (normal.y + sign * y[k]) * NORTH[k]);
        along *= along * SHARES[k];
        weights[k] *= ACROSS_WEIGHT + along * along;
    }
    for (int k = 0; k < NEIGHBOURS && !(b->flags[index] & PHASED); k++)
        cell->phase = weights[k] > 0 ? phases[k] : cell->phase;
    b->flags[index] |= PHASED;
    for (int k = 0; k < NEIGHBOURS; k++)
        phases[k] = weights[k] * wrap(phases[k] - cell->phase);
    float total = sum_of(weights), move = total > 0 ? gain * sum_of(phases) / total : 0;
    cell->phase = wrap(cell->phase + move);
    return move;
}

static void enqueue(const builder *b, int32_t index, size_t *queued)
{
    if ((b->flags[index] & (ACTIVE | QUEUED)) == ACTIVE) {
        b->flags[index] |= QUEUED;
        b->queue[(*queued)++] = index;
    }
}

static void grow_wave(const builder *b)
{
    const fm_field *f = b->field;
    size_t queued = 0, unreached = 0;
    for (size_t i = 0; i < f->active.count; i++) {
        int32_t index = f->active.items[i];
        fm_field_cell *cell = &f->cells[index];
        if (b->flags[index] & HELD) {
            fm_point away = fm_sub(fm_field_centre(f, index), sample_of(b, index)->at);
            cell->phase = (float)(fm_dot(away, fm_xy(cell->normal.x, cell->normal.y)) / f->wavelength);
            b->flags[index] |= PHASED;
            enqueue(b, index, &queued);
        }
    }
    for (size_t next = 0; next < f->active.count; next++) {
        /* A part with no contact starts anywhere. */
        while (next == queued)
            enqueue(b, f->active.items[unreached++], &queued);
        int32_t index = b->queue[next];
        if (!(b->flags[index] & HELD))
            align_phase(b, index, 1);
        for (int k = 0; k < NEIGHBOURS; k++)
            enqueue(b, index + b->offsets[k], &queued);
    }
}

static void relax_wave(const builder *b)
{
    const fm_field *f = b->field;
    for (int pass = 0; pass < RELAXING_PASSES; pass++) {
        for (size_t i = 0; i < f->active.count; i++) {
            int32_t index = f->active.items[pass % 2 ? f->active.count - 1 - i : i];
            if (b->flags[index] & (HELD | SETTLED))
                continue;
            if (fabsf(align_phase(b, index, pass + 2 < RELAXING_PASSES ? OVER_RELAXATION : 1)) < SETTLED_MOVE)
                b->flags[index] |= SETTLED;
            else
                for (int k = 0; k < NEIGHBOURS; k++)
                    b->flags[index + b->offsets[k]] &= (uint8_t)~SETTLED;
        }
    }
}

static fm_status fill_grid(builder *b, const fm_bedding_request *request, fm_error *error)
{
    fm_field *f = b->field;
    size_t total = (size_t)f->columns * (size_t)f->rows;
    f->cells = calloc(total, sizeof *f->cells);
    b->flags = calloc(total, sizeof *b->flags);
    b->nearest = calloc(total, sizeof *b->nearest);
    if (!f->cells || !b->flags || !b->nearest)
        return FM_FAIL_MEMORY(error);
    for (int k = 0; k < NEIGHBOURS; k++)
        b->offsets[k] = (int32_t)NORTH[k] * f->columns + (int32_t)EAST[k];
    FM_TRY(list_active_cells(b, &request->boundary->edges, error));
    if (!(b->queue = calloc(f->active.count + 1, sizeof *b->queue)))
        return FM_FAIL_MEMORY(error);
    find_nearest_samples(b);
    FM_TRY(blur_directions(b, error));
    smooth_directions(b);
    if (f->wavelength > 0) {
        b->half_waves = (float)(f->cell / f->wavelength / 2);
        grow_wave(b);
        relax_wave(b);
    }
    return FM_OK;
}

bool fm_field_fits(const fm_bedding_request *request)
{
    fm_geometry polygons = fm_shape_view(&request->boundary->polygons);
    fm_box box = fm_box_grow(fm_geometry_box(polygons), (MARGIN + 1) * request->cell);
    double cell = request->cell * request->cell;
    return (box.x1 - box.x0) * (box.y1 - box.y0) / cell < MOST_CELLS &&
           fm_geometry_area(polygons) / cell + 2 * fm_geometry_length(polygons) / request->cell <
               MOST_ACTIVE_CELLS;
}

fm_status fm_field_build(fm_field *field, const fm_bedding_request *request, const fm_samples *samples,
                         fm_error *error)
{
    fm_box box =
        fm_box_grow(fm_geometry_box(fm_shape_view(&request->boundary->polygons)), MARGIN * request->cell);
    *field = (fm_field){{box.x0, box.y0},
                        request->cell,
                        (int32_t)((box.x1 - box.x0) / request->cell) + 2,
                        (int32_t)((box.y1 - box.y0) / request->cell) + 2,
                        .wavelength = request->spacing};
    builder b = {.field = field, .samples = samples};
    fm_status status = fill_grid(&b, request, error);
    free(b.flags);
    free(b.nearest);
    free(b.queue);
    for (int level = 0; level < MOST_LEVELS; level++)
        free(b.levels[level]);
    return status;
}

bool fm_field_read(const fm_field *field, fm_point point, fm_point toward, fm_reading *reading)
{
    fm_point at = fm_step(fm_xy(0, 0), fm_sub(point, field->origin), 1 / field->cell), sum = {0, 0};
    if (!(at.x >= 0 && at.y >= 0 && at.x < field->columns - 1 && at.y < field->rows - 1))
        return false;
    double weights = 0, offset = 0, doubt = 0,
           waves_in_cell = field->wavelength > 0 ? field->cell / field->wavelength : 0;
    for (int corner = 0; corner < 4; corner++) {
        int32_t column = (int32_t)at.x + corner % 2, row = (int32_t)at.y + corner / 2;
        const fm_field_cell *cell = &field->cells[row * field->columns + column];
        fm_point normal = {cell->normal.x, cell->normal.y}, away = {at.x - column, at.y - row};
        if (fm_same(normal, fm_xy(0, 0)))
            continue;
        toward = fm_same(toward, fm_xy(0, 0)) ? normal : toward;
        double weight = (1 - fabs(away.x)) * (1 - fabs(away.y)),
               signed_weight = fm_dot(normal, toward) < 0 ? -weight : weight;
        double own = wrap(cell->phase + (float)(waves_in_cell * fm_dot(normal, away)));
        sum = fm_step(sum, normal, signed_weight);
        offset += signed_weight * own;
        doubt += weight * fabs(own);
        weights += weight;
    }
    double length = sqrt(fm_dot(sum, sum));
    if (weights < 0.5 || length == 0)
        return false;
    *reading = (fm_reading){{sum.x / length, sum.y / length}, offset / weights, doubt / weights};
    return true;
}
