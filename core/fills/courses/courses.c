/* Courses: level bands with a cycle of marks along each, as geologists draw shale, limestone and interbeds.
 *
 * Courses are numbered from the plane's origin, and so are the repeats of the cycle along each. Every
 * variation is a hash of those numbers, so the pattern never repeats and a tile needs nothing from its
 * neighbours. A mark is first drawn in its course's own frame, where y runs from 0 at the base to 1 at the
 * top, and is then bent onto the plane. That is what makes joints end on the lines above and below them,
 * however those vary.
 */
#include "base/random.h"
#include "engine/generator.h"
#include "fills/courses/options.h"
#include "fills/courses/sequence.h"

/* A tile is so many SPACINGs wide, and has at least so many courses. */
enum { TILE_WIDTH = 96, TILE_COURSES = 24 };

/* A ripple has this many segments to a wavelength, and no line has more points than this. */
enum { WAVE_STEPS = 12, MOST_POINTS = 1024 };

/* What a random number is for. */
enum { LEVEL, SHIFT, PHASE, POSITION, LENGTH };

/* Sizes in SPACINGs, after the sedimentary patterns of FGDC-STD-013-2006. */
static const double DASH_GAP = 0.85, DOT_SIZE = 0.24, TICK_HEIGHT = 0.6, SHORTEST_PIECE = 0.4;

/* A slanted joint leans this far for each unit of height, which makes 58 degrees. */
static const double LEAN = 0.625;

/* The height of a ripple's crest, and the most that a base is off its level, as parts of the thinnest course.
 */
static const double CREST = 0.22, UNEVENNESS = 0.14;

typedef struct {
    fm_sequence sequence;
    double thinnest, thickest;
    int tile_courses; /* a whole number of sequences */
    uint64_t key;
    double spacing, jitter, line_width;
    fm_shape pieces;
} courses;

/* The lower boundary of a course. */
typedef struct {
    double level, wavelength;
    uint64_t key;
} boundary;

/* One course in the plane, and where its marks go. */
typedef struct {
    courses *pattern;
    const fm_course *course;
    boundary base, top;
    fm_region *region;
    fm_batch *batch;
} strip;

static fm_status open_courses(void *state, fm_context *context, fm_output *output, fm_error *error)
{
    courses *c = state;
    fm_digits unused;
    *output = (fm_output){.kind = FM_LINES};
    FM_TRY(fm_sequence_parse(fm_setting_text(context, OPT_COURSES, &unused), &c->sequence, error));
    c->thinnest = INFINITY;
    for (int i = 0; i < c->sequence.count; i++) {
        c->thinnest = fm_min(c->thinnest, c->sequence.courses[i].height);
        c->thickest = fm_max(c->thickest, c->sequence.courses[i].height);
    }
    c->tile_courses = (TILE_COURSES + c->sequence.count - 1) / c->sequence.count * c->sequence.count;
    return FM_OK;
}

static void close_courses(void *state)
{
    fm_shape_free(&((courses *)state)->pieces);
}

static fm_point tile_size(const courses *c)
{
    int sequences = c->tile_courses / c->sequence.count;
    return fm_xy(TILE_WIDTH * c->spacing, sequences * c->sequence.height * c->spacing);
}

static fm_status plan_courses(void *state, fm_context *context, fm_measures measures, fm_plan *plan,
                              fm_error *error)
{
    (void)measures, (void)error;
    courses *c = state;
    c->key = fm_setting_key(context);
    c->spacing = fm_setting(context, OPT_SPACING, 1);
    c->jitter = fm_setting(context, OPT_JITTER, 0);
    fm_plan_common(context, c->spacing * fm_min(c->thinnest, 1), c->spacing / 9, plan);
    c->line_width = plan->line_width;
    double widest = 1, marks = 0;
    for (const fm_course *course = c->sequence.courses; course < c->sequence.courses + c->sequence.count;
         course++) {
        marks += course->has_line ? 1.0 / TILE_WIDTH : 0;
        for (int i = 0; i < course->slot_count; i++) {
            fm_course_mark mark = course->slots[i].mark;
            widest = fm_max(widest, course->slots[i].width);
            marks += (mark == FM_GAP ? 0 : mark == FM_TICKED || mark == FM_SLASHED ? 2 : 1) / course->period;
        }
    }
    plan->tile = tile_size(c);
    plan->reach = (widest + c->thickest) * c->spacing;
    plan->halo = fm_xy(plan->reach, plan->reach);
    plan->row = c->spacing;
    plan->capacity = (uint32_t)(c->tile_courses * 4 * TILE_WIDTH / FM_NARROWEST_SLOT);
    plan->density = marks / (c->sequence.height * c->spacing * c->spacing);
    return FM_OK;
}

/* ---- From a course's frame to the plane ---- */

static const fm_course *course_at(const courses *c, int64_t number)
{
    return &c->sequence.courses[number - fm_floor_divide(number, c->sequence.count) * c->sequence.count];
}

static boundary base_of(const courses *c, int64_t number)
{
    const fm_course *course = course_at(c, number);
    uint64_t key = fm_hash(c->key, (uint64_t)number);
    double level = (double)fm_floor_divide(number, c->sequence.count) * c->sequence.height + course->base +
                   c->jitter * UNEVENNESS * c->thinnest * fm_signed(fm_hash(key, LEVEL));
    return (boundary){level * c->spacing, course->wavelength * c->spacing, key};
}

/* A ripple's phase drifts smoothly along the course, so that no two crests are alike. */
static double height_at(const courses *c, boundary line, double x)
{
    if (line.wavelength == 0)
        return line.level;
    double waves = x / line.wavelength, knot = floor(waves / 2), part = waves / 2 - knot;
    uint64_t key = fm_hash(line.key, PHASE);
    double from = fm_signed(fm_hash_at(key, (int64_t)knot, 0)),
           to = fm_signed(fm_hash_at(key, (int64_t)knot + 1, 0));
    double drift = c->jitter * 0.4 * (from + (to - from) * part * part * (3 - 2 * part));
    return line.level +
           CREST * c->thinnest * c->spacing * fm_direction(360 * (waves - floor(waves) + drift)).y;
}

static fm_point place(const strip *b, double x, double up)
{
    double base = height_at(b->pattern, b->base, x);
    return fm_xy(x, up == 0 ? base : base + up * (height_at(b->pattern, b->top, x) - base));
}

/* ---- Marks ---- */

static double length_of(const fm_point *points, size_t count)
{
    double length = 0;
    for (size_t i = 1; i < count; i++)
        length += hypot(points[i].x - points[i - 1].x, points[i].y - points[i - 1].y);
    return length;
}

/* Adds the pieces of a line that are in the region, but for those too short to read. */
static fm_status add_cut(const strip *b, fm_course_mark mark, const fm_point *line, size_t count,
                         fm_error *error)
{
    fm_shape *pieces = &b->pattern->pieces;
    double shortest = fm_min(SHORTEST_PIECE * b->pattern->spacing, length_of(line, count) / 2);
    fm_shape_reset(pieces, FM_LINES);
    FM_TRY(fm_region_clip(b->region, line, count, pieces, error));
    for (size_t i = 0, start = 0; i < pieces->paths.count; start = pieces->paths.items[i++].end) {
        const fm_point *points = pieces->points.items + start;
        size_t size = pieces->paths.items[i].end - start;
        if (length_of(points, size) >= shortest)
            FM_TRY(fm_batch_add_line(b->batch, (fm_item){.size = 1, .label = mark + 1}, points, size, error));
    }
    return FM_OK;
}

/* Adds a small mark only if all of it is in the region. `weight` multiplies the line width. */
static fm_status add_whole(const strip *b, fm_course_mark mark, const fm_point *line, size_t count,
                           double weight, fm_error *error)
{
    fm_shape *pieces = &b->pattern->pieces;
    fm_shape_reset(pieces, FM_LINES);
    FM_TRY(fm_region_clip(b->region, line, count, pieces, error));
    bool whole = pieces->paths.count == 1 &&
                 length_of(pieces->points.items, pieces->points.count) >= (1 - 1e-6) * length_of(line, count);
    return whole
               ? fm_batch_add_line(b->batch, (fm_item){.size = weight, .label = mark + 1}, line, count, error)
               : FM_OK;
}

/* A line along the course, at `up` in its frame. */
static fm_status add_run(const strip *b, fm_course_mark mark, double west, double east, double up,
                         fm_error *error)
{
    double wavelength = b->base.wavelength > 0 || up == 0 ? b->base.wavelength : b->top.wavelength;
    size_t steps =
        wavelength > 0 ? (size_t)fm_min(ceil((east - west) / wavelength * WAVE_STEPS), MOST_POINTS - 1) : 1;
    fm_point line[MOST_POINTS];
    for (size_t i = 0; i <= steps; i++)
        line[i] = place(b, i == steps ? east : west + (east - west) * (double)i / (double)steps, up);
    return add_cut(b, mark, line, steps + 1, error);
}

/* Some of an ellipse, from one angle to another in degrees. */
typedef struct {
    fm_point radii;
    double from, to;
    int steps;
} arc;

static fm_status add_arc(const strip *b, fm_course_mark mark, fm_point centre, arc shape, double weight,
                         fm_error *error)
{
    fm_point line[24];
    for (int i = 0; i <= shape.steps; i++) {
        fm_point direction = fm_direction(shape.from + (shape.to - shape.from) * i / shape.steps);
        line[i] = fm_xy(centre.x + shape.radii.x * direction.x, centre.y + shape.radii.y * direction.y);
    }
    return add_whole(b, mark, line, (size_t)shape.steps + 1, weight, error);
}

/* A dash, and perhaps a tick across it. The tick needs the middle of the dash under it. */
static fm_status add_dash(const strip *b, fm_course_mark mark, double x, double length, fm_error *error)
{
    FM_TRY(add_run(b, mark, x - length / 2, x + length / 2, 0.5, error));
    if (mark == FM_DASH)
        return FM_OK;
    fm_point middle = place(b, x, 0.5);
    double rise = TICK_HEIGHT * fm_min(b->course->height, 1) * b->pattern->spacing / 2,
           run = mark == FM_SLASHED ? LEAN * rise : 0;
    const fm_point tick[] = {{x - run, middle.y - rise}, {x + run, middle.y + rise}};
    return add_whole(b, mark, tick, 2, 1, error);
}

static fm_status add_mark(const strip *b, fm_slot slot, double x, uint64_t key, fm_error *error)
{
    const courses *c = b->pattern;
    double unit = c->spacing, width = slot.width * unit, height = b->course->height * unit;
    double size = 1 + 0.2 * c->jitter * fm_signed(fm_hash(key, LENGTH)), room = size * fm_min(height, width);
    bool is_joint = slot.mark == FM_JOINT || slot.mark == FM_SLANT;
    x += 0.2 * c->jitter * fm_min(width, is_joint ? 2 * unit : unit) * fm_signed(fm_hash(key, POSITION));
    fm_point centre = place(b, x, 0.5);
    double lean = slot.mark == FM_SLANT ? LEAN * height / 2 : 0, dot = fm_max(DOT_SIZE * unit, c->line_width);
    switch (slot.mark) {
    case FM_JOINT:
    case FM_SLANT:
        return add_cut(b, slot.mark, (fm_point[]){place(b, x - lean, 0), place(b, x + lean, 1)}, 2, error);
    case FM_DOT:
        /* A ring as wide as its own radius is solid. It goes past its start, so that no seam shows. */
        return add_arc(b, slot.mark, centre, (arc){{dot / 4, dot / 4}, 0, 420, 7},
                       c->line_width > 0 ? dot / 2 / c->line_width : 1, error);
    case FM_RING:
        return add_arc(b, slot.mark, centre, (arc){{room / 4, room / 4}, 0, 360, 16}, 1, error);
    case FM_OVAL:
        return add_arc(b, slot.mark, centre, (arc){{0.35 * size * width, room / 4.6}, 90, 450, 20}, 1, error);
    case FM_CRESCENT:
        return add_arc(b, slot.mark, fm_xy(x, centre.y - room / 5),
                       (arc){{0.45 * room, 0.4 * room}, 0, 180, 10}, 1, error);
    case FM_GAP:
    case FM_BASE_LINE:
        return FM_OK;
    default:
        /* A dash is shortened by at most as much as keeps the gap beside it open. */
        return add_dash(b, slot.mark, x, width - fm_min(DASH_GAP * unit, width / 2) * size * size, error);
    }
}

/* Draws the marks whose slots have their middles from `west` on and before `east`. */
static fm_status draw_cycles(const strip *b, int64_t number, double west, double east, fm_error *error)
{
    const courses *c = b->pattern;
    double period = b->course->period * c->spacing;
    /* Every other course, and every other repeat of one course, is set off by half a cycle, as bricks are. */
    int64_t count = c->sequence.count % 2 ? number : number + fm_floor_divide(number, c->sequence.count);
    double origin =
        period * (count % 2 ? 0.5 : 0) + period * 0.25 * c->jitter * fm_signed(fm_hash(b->base.key, SHIFT));
    for (int64_t cycle = fm_floor((west - origin) / period) - 1; origin + (double)cycle * period < east;
         cycle++) {
        for (int i = 0; i < b->course->slot_count; i++) {
            double x = origin + (double)cycle * period + b->course->slots[i].middle * c->spacing;
            if (x >= west && x < east)
                FM_TRY(add_mark(b, b->course->slots[i], x, fm_hash_at(b->base.key, cycle, i), error));
        }
    }
    return FM_OK;
}

static fm_status draw_courses(void *state, fm_context *context, fm_region *region, fm_tile tile,
                              fm_batch *batch, fm_error *error)
{
    (void)context;
    courses *c = state;
    fm_box box = fm_tile_box(tile, tile_size(c)),
           near = fm_box_grow(region->box, FM_WIDEST_SLOT * c->spacing);
    double west = fm_max(box.x0, near.x0), east = fm_min(box.x1, near.x1), leeway = c->thinnest * c->spacing;
    for (int64_t number = tile.row * c->tile_courses;
         west < east && number < (tile.row + 1) * c->tile_courses; number++) {
        const strip b = {c, course_at(c, number), base_of(c, number), base_of(c, number + 1), region, batch};
        if (b.base.level - leeway > region->box.y1 || b.top.level + leeway < region->box.y0)
            continue;
        if (b.course->has_line)
            FM_TRY(add_run(&b, FM_BASE_LINE, box.x0, box.x1, 0, error));
        if (b.course->slot_count)
            FM_TRY(draw_cycles(&b, number, west, east, error));
    }
    return FM_OK;
}

static fm_status draw_one_dash(void *state, fm_context *context, fm_region *region, fm_batch *batch,
                               fm_error *error)
{
    (void)context;
    const courses *c = state;
    fm_point line[] = {{-c->spacing, 0}, {c->spacing, 0}};
    return fm_draw_one_line(region, (fm_item){.size = 1, .label = FM_DASH + 1}, line, 2, c->line_width, batch,
                            error);
}

static const fm_generator generator = {.state_size = sizeof(courses),
                                       .open = open_courses,
                                       .close = close_courses,
                                       .plan = plan_courses,
                                       .draw = draw_courses,
                                       .draw_one = draw_one_dash};

static const fm_output_field mark_field = {{"mark", FM_TEXT, "The word of COURSES that drew it."},
                                           .content = FM_FIELD_LABEL};
static const fm_output_field *const fields[] = {&fm_field_width, &mark_field, NULL};

const fm_pattern_type fm_pattern_courses = {
    .info = {"courses", "Courses",
             "Fills polygons with level bands of dashes, dots or bricks, the signs for bedded rocks such as "
             "shale and limestone.",
             .is_fill = true},
    .salt = 0x636f7572736573, /* "courses" in ASCII */
    .color = 0x000000ff,
    .options = own_options,
    .fields = fields,
    .labels = fm_course_marks,
    .generator = &generator};
