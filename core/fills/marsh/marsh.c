/* Marsh: zones of horizontal lines, interlaced on shared rows (Chen et al. 2017, algorithms 1 and 2).
 *
 * The paper draws one row of zones. Here zones stand in columns ZONE_GAP apart that cover the plane, and each
 * column starts its zones on a row of its own, so that no band shows.
 */
#include "base/random.h"
#include "bedding/bedding.h"
#include "engine/generator.h"
#include "fills/marsh/options.h"

enum { TILE_ROWS = 32, TILE_COLUMNS = 96, MAX_ZONE_LINES = 257, MAX_OVERLAP = 200 };
enum { PHASE, SHIFT, DRAWN, OFFSET, LENGTH, WIDTH };

/* A run that crosses a tile's border stays in one piece unless it reaches this many columns to both sides.
 * The odd figure keeps ends at round coordinates off the threshold. */
static const double OVERHANG_COLUMNS = 12.3719;

/* The same between two stretches of a row that follows bedding, and the longest segment of such a row in
 * SPACINGs. */
static const double BENT_OVERHANG_COLUMNS = 2.3719, BENT_STEP = 0.8;

typedef struct {
    uint64_t key;
    double spacing, length, length_sigma, offset_sigma, gap, cover, taper, stagger, line_width;
    int lines;
    bool vary_width;
    double shift;            /* the most that a zone stands off its column */
    double extent;           /* the most that a line ends off its column */
    double min_piece_length; /* shorter pieces are dropped */
    double smallest_gap;     /* closer runs are joined */
    fm_intervals rows[TILE_ROWS];
    int row_count; /* of those that are in use */
    fm_shape spans, bent;
} marsh;

static void close_marsh(void *state)
{
    marsh *m = state;
    for (int row = 0; row < TILE_ROWS; row++)
        free(m->rows[row].items);
    fm_shape_free(&m->spans);
    fm_shape_free(&m->bent);
}

static fm_status plan_marsh(void *state, fm_context *context, fm_measures measures, fm_plan *plan,
                            fm_error *error)
{
    (void)measures;
    marsh *m = state;
    m->key = fm_setting_key(context);
    m->spacing = fm_setting(context, OPT_SPACING, 1);
    m->length = fm_setting(context, OPT_LENGTH, 4.5 * m->spacing);
    m->length_sigma = fm_setting(context, OPT_LENGTH_SIGMA, 0.3 * m->length);
    m->offset_sigma = fm_setting(context, OPT_OFFSET_SIGMA, 0.3 * m->length);
    m->gap = fm_setting(context, OPT_ZONE_GAP, 1.7 * m->length);
    m->lines = (int)fm_setting(context, OPT_ZONE_LINES, 0);
    m->cover = fm_setting(context, OPT_COVER, 0) / 100;
    m->taper = fm_setting(context, OPT_TAPER, 0);
    m->stagger = fm_setting_stagger(context);
    m->vary_width = fm_setting(context, OPT_VARY_WIDTH, 0);
    /* Unless the pattern is nearly regular, a zone stands anywhere in its column, or the columns would show.
     */
    m->shift = fm_min(m->gap / 2, 6 * m->offset_sigma);
    m->extent = m->shift + 3 * m->offset_sigma * (2 + log2(m->lines)) +
                (m->length + 3 * m->length_sigma) / 2 + m->gap;
    m->min_piece_length = fm_min(m->spacing, m->length / 3);
    m->smallest_gap = m->length_sigma + m->offset_sigma > 0 ? m->min_piece_length / 2 : 1e-6 * m->gap;
    if (m->extent > MAX_OVERLAP * m->gap)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "ZONE_GAP is too small for LENGTH, LENGTH_SIGMA and OFFSET_SIGMA: "
                       "more than %d zones would overlap",
                       MAX_OVERLAP);

    fm_plan_common(context, fm_min(m->spacing, m->gap), m->spacing / 4, plan);
    m->line_width = plan->line_width;
    plan->tile = fm_xy(TILE_COLUMNS * m->gap, TILE_ROWS * m->spacing);
    plan->reach = OVERHANG_COLUMNS * m->gap;
    plan->halo = fm_xy(2 * plan->reach, m->spacing);
    plan->row = plan->bed_row = m->spacing;
    plan->capacity = 8 * TILE_ROWS * TILE_COLUMNS;
    plan->density = 1 / (m->spacing * m->gap);
    return FM_OK;
}

/* Algorithm 1: each line between two others stands at their mean, plus a Gaussian offset. */
static void displace_midpoints(const marsh *m, uint64_t key, double *x, int low, int high)
{
    int middle = (low + high) / 2;
    if (middle == low)
        return;
    x[middle] = (x[low] + x[high]) / 2 + m->offset_sigma * fm_gaussian(fm_hash(key, middle));
    displace_midpoints(m, key, x, low, middle);
    displace_midpoints(m, key, x, middle, high);
}

/* Adds a zone's lines to the rows of the tile. Its lowest line is on the tile's row `bottom`. */
static fm_status add_zone(marsh *m, uint64_t key, double column_x, int64_t bottom, fm_error *error)
{
    if (fm_uniform(fm_hash(key, DRAWN)) >= m->cover)
        return FM_OK;
    double x[MAX_ZONE_LINES];
    int last = m->lines - 1;
    uint64_t offsets = fm_hash(key, OFFSET), lengths = fm_hash(key, LENGTH);
    column_x += m->shift * fm_signed(fm_hash(key, SHIFT));
    x[0] = m->offset_sigma * fm_gaussian(fm_hash(offsets, 0));
    x[last] = m->offset_sigma * fm_gaussian(fm_hash(offsets, last));
    displace_midpoints(m, offsets, x, 0, last);
    for (int line = bottom < 0 ? (int)-bottom : 0; line <= last && bottom + line < m->row_count; line++) {
        int64_t row = bottom + line;
        double height = (2.0 * line - last) / last;
        double length = (m->length + m->length_sigma * fm_gaussian(fm_hash(lengths, line))) *
                        (1 - m->taper * height * height);
        double centre = column_x + x[line] + (double)(row % 2) * m->stagger * m->gap;
        if (length > m->min_piece_length)
            FM_TRY(FM_PUSH(m->rows[row], error, (fm_interval){centre - length / 2, centre + length / 2}));
    }
    return FM_OK;
}

/* Algorithm 2: the zones of every column that can reach the stretch from `west` to `east`. */
static fm_status interlace_zones(marsh *m, int64_t first_row, int row_count, double west, double east,
                                 fm_error *error)
{
    m->row_count = row_count;
    for (int row = 0; row < row_count; row++)
        m->rows[row].count = 0;
    int64_t last_column = fm_floor((east + m->extent) / m->gap);
    for (int64_t column = fm_floor((west - m->extent) / m->gap); column <= last_column; column++) {
        uint64_t key = fm_hash(m->key, (uint64_t)column);
        int64_t row = first_row + (int64_t)(fm_hash(key, PHASE) % (uint64_t)m->lines);
        for (int64_t zone = fm_floor_divide(row, m->lines); zone * m->lines < row + row_count; zone++)
            FM_TRY(add_zone(m, fm_hash_at(key, zone, 0), ((double)column + 0.5) * m->gap,
                            zone * m->lines - row, error));
    }
    return FM_OK;
}

/* Trims a run to the part that this tile draws. The tile on each side applies the same rule. */
static fm_interval own_part(fm_interval run, fm_box tile, double overhang)
{
    if (run.from < tile.x0) {
        if (run.to < tile.x0 + overhang)
            return (fm_interval){0, 0};
        run.from = run.from < tile.x0 - overhang ? tile.x0 : run.from;
    }
    if (run.from >= tile.x1)
        return (fm_interval){0, 0};
    if (run.to >= tile.x1 + overhang)
        run.to = run.from < tile.x1 - overhang ? tile.x1 : run.from;
    return run;
}

static fm_item item_for(const marsh *m, fm_interval piece, int64_t row)
{
    uint64_t key = fm_hash_at(fm_hash(m->key, WIDTH), fm_floor(piece.from / m->gap), row);
    return (fm_item){.size = m->vary_width ? 1 + fm_signed(key) / 2 : 1};
}

/* Draws where the runs of a row and its spans in the region overlap. */
static fm_status draw_row(marsh *m, fm_intervals *runs, int64_t row, fm_box tile, fm_batch *batch,
                          fm_error *error)
{
    fm_intervals_merge(runs, m->smallest_gap);
    const fm_point *span = m->spans.points.items, *end = span + m->spans.points.count;
    for (size_t i = 0; i < runs->count && span < end;) {
        fm_interval run = runs->items[i], piece = {fm_max(run.from, span[0].x), fm_min(run.to, span[1].x)};
        piece = own_part(piece, tile, OVERHANG_COLUMNS * m->gap);
        if (piece.to - piece.from >= m->min_piece_length) {
            fm_point line[] = {{piece.from, span->y}, {piece.to, span->y}};
            FM_TRY(fm_batch_add_line(batch, item_for(m, piece, row), line, 2, error));
        }
        if (run.to < span[1].x)
            i++;
        else
            span += 2;
    }
    return FM_OK;
}

static fm_status draw_level(void *state, fm_context *context, fm_region *region, fm_tile tile,
                            fm_batch *batch, fm_error *error)
{
    (void)context;
    marsh *m = state;
    fm_box box = fm_tile_box(tile, fm_xy(TILE_COLUMNS * m->gap, TILE_ROWS * m->spacing));
    double beyond = (OVERHANG_COLUMNS + 1) * m->gap;
    double west = fm_max(box.x0 - beyond, region->box.x0 - m->gap),
           east = fm_min(box.x1 + beyond, region->box.x1 + m->gap);
    if (west >= east || box.y0 > region->box.y1 || box.y1 < region->box.y0)
        return FM_OK;
    int64_t first_row = tile.row * TILE_ROWS;
    FM_TRY(interlace_zones(m, first_row, TILE_ROWS, west - m->smallest_gap, east + m->smallest_gap, error));
    for (int row = 0; row < TILE_ROWS; row++) {
        double y = ((double)(first_row + row) + 0.5) * m->spacing;
        if (y < region->box.y0 || y > region->box.y1)
            continue;
        fm_point line[] = {{west, y}, {east, y}};
        fm_shape_reset(&m->spans, FM_LINES);
        FM_TRY(fm_region_clip(region, line, 2, &m->spans, error));
        if (m->spans.paths.count)
            FM_TRY(draw_row(m, &m->rows[row], first_row + row, box, batch, error));
    }
    return FM_OK;
}

/* Draws a run along the middle of a row of the bedding. */
static fm_status draw_bent_run(marsh *m, const fm_stretch *stretch, fm_interval run, fm_region *region,
                               fm_batch *batch, fm_error *error)
{
    fm_shape_reset(&m->bent, FM_LINES);
    fm_shape_reset(&m->spans, FM_LINES);
    FM_TRY(fm_track_middle(stretch->track, run.from, run.to, BENT_STEP * m->spacing, &m->bent, error));
    fm_geometry bent = fm_shape_view(&m->bent);
    for (size_t i = 0, start = 0; i < bent.path_count; start = bent.paths[i++].end) {
        size_t count =
            fm_thin_line(m->bent.points.items + start, bent.paths[i].end - start, m->spacing / 100);
        FM_TRY(fm_region_clip(region, bent.points + start, count, &m->spans, error));
    }
    fm_geometry pieces = fm_shape_view(&m->spans);
    for (size_t i = 0, start = 0; i < pieces.path_count; start = pieces.paths[i++].end) {
        const fm_path path = {pieces.paths[i].end - (uint32_t)start, false};
        if (fm_geometry_length((fm_geometry){FM_LINES, pieces.points + start, &path, 1}) >=
            m->min_piece_length)
            FM_TRY(fm_batch_add_line(batch, item_for(m, run, stretch->number), pieces.points + start,
                                     path.end, error));
    }
    return FM_OK;
}

static fm_status draw_stretch(void *state, const fm_stretch *stretch, fm_region *region, fm_batch *batch,
                              fm_error *error)
{
    marsh *m = state;
    /* Rows come in pairs, because STAGGER shifts every other one. */
    int odd = (int)(stretch->number & 1);
    double overhang = BENT_OVERHANG_COLUMNS * m->gap, beyond = overhang + m->gap;
    FM_TRY(interlace_zones(m, stretch->number - odd, odd + 1, stretch->west - beyond, stretch->east + beyond,
                           error));
    fm_intervals *runs = &m->rows[odd];
    fm_intervals_merge(runs, m->smallest_gap);
    for (size_t i = 0; i < runs->count; i++) {
        fm_interval run = {fm_max(runs->items[i].from, fm_track_start(stretch->track)),
                           fm_min(runs->items[i].to, fm_track_end(stretch->track))};
        run = own_part(run, fm_box_of(stretch->west, 0, stretch->east, 0), overhang);
        if (run.to - run.from >= m->min_piece_length)
            FM_TRY(draw_bent_run(m, stretch, run, region, batch, error));
    }
    return FM_OK;
}

static fm_status draw_one_line(void *state, fm_context *context, fm_region *region, fm_batch *batch,
                               fm_error *error)
{
    (void)context;
    const marsh *m = state;
    fm_point line[] = {{-m->length / 2, 0}, {m->length / 2, 0}};
    return fm_draw_one_line(region, (fm_item){.size = 1}, line, 2, m->line_width, batch, error);
}

static const fm_generator generator = {.state_size = sizeof(marsh),
                                       .close = close_marsh,
                                       .plan = plan_marsh,
                                       .draw = draw_level,
                                       .draw_stretch = draw_stretch,
                                       .draw_one = draw_one_line};

static const fm_output_field *const fields[] = {&fm_field_width, NULL};

const fm_pattern_type fm_pattern_marsh = {
    .info = {"marsh", "Marsh lines",
             "Fills polygons with zones of short, level lines, the sign for marsh and swamp. The lines are "
             "real features, which can be edited and exported.",
             .is_fill = true},
    .salt = 1,
    .color = 0x1f6fb0ff,
    .options = own_options,
    .fields = fields,
    .generator = &generator};
