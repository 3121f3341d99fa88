/* Courses: bands with a cycle of marks along each, as geologists draw shale, limestone and interbeds.
 *
 * Courses are numbered from the plane's origin, and so are the repeats of the cycle along each. Every
 * variation is a hash of those numbers, so the pattern never repeats and a tile needs nothing from its
 * neighbours. With FOLLOW, the rows of the bedding take the place of level bands. core/strips draws the
 * marks.
 */
#include "base/random.h"
#include "bedding/bedding.h"
#include "engine/generator.h"
#include "fills/courses/options.h"
#include "strips/strip.h"

/* A tile is so many SPACINGs wide, and has at least so many courses. */
enum { TILE_WIDTH = 96, TILE_COURSES = 24 };

/* The height of a ripple's crest, and the most that a base is off its level, as parts of the thinnest course.
 */
static const double CREST = 0.22, UNEVENNESS = 0.14;

/* Courses that differ in thickness by no more than this factor each get a row of the bedding, and so can end
 * one by one. Otherwise a row holds a whole sequence. */
static const double ALIKE = 1.35;

/* A bed that is thinner than this part of a course gets no marks. */
static const double THINNEST_BED = 0.15;

typedef struct {
    fm_sequence sequence;
    double thinnest, thickest;
    int tile_courses; /* a whole number of sequences */
    uint64_t key;
    fm_strip_style style;
} courses;

static fm_status open_courses(void *state, fm_context *context, fm_output *output, fm_error *error)
{
    courses *c = state;
    fm_digits unused;
    *output = (fm_output){.kind = FM_LINES};
    FM_TRY(fm_sequence_parse(OPT_COURSES->name, fm_setting_text(context, OPT_COURSES, &unused),
                             &context->workspace->symbols, &c->sequence, error));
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
    fm_strip_style_free(&((courses *)state)->style);
}

static fm_point tile_size(const courses *c)
{
    int sequences = c->tile_courses / c->sequence.count;
    return fm_xy(TILE_WIDTH * c->style.spacing, sequences * c->sequence.height * c->style.spacing);
}

static int courses_in_row(const courses *c)
{
    return c->thickest > ALIKE * c->thinnest ? c->sequence.count : 1;
}

/* The cycle whose phase matters most from one course to the next: the first that has joints, or else the
 * first of all. */
static double leading_period(const fm_sequence *sequence)
{
    for (const fm_course *course = sequence->courses; course < sequence->courses + sequence->count; course++)
        for (int i = 0; i < course->slot_count; i++)
            if (course->slots[i].mark == FM_JOINT || course->slots[i].mark == FM_SLANT)
                return course->period;
    return sequence->courses[0].period;
}

static fm_status plan_courses(void *state, fm_context *context, fm_measures measures, fm_plan *plan,
                              fm_error *error)
{
    (void)measures, (void)error;
    courses *c = state;
    fm_strip_style *style = &c->style;
    c->key = fm_setting_key(context);
    double spacing = style->spacing = fm_setting(context, OPT_SPACING, 1),
           hatch = fm_setting(context, OPT_HATCH, NAN);
    style->jitter = fm_setting(context, OPT_JITTER, 0);
    style->crest = CREST * c->thinnest * spacing;
    style->least_room = THINNEST_BED;
    style->waver = (fm_waver){fm_setting(context, OPT_WAVER, 0) * spacing,
                              fm_setting(context, OPT_WAVER_LENGTH, 1) * spacing, ~c->key};
    fm_plan_common(context, spacing * fm_min(c->thinnest, 1), spacing / 9, plan);
    style->line_width = plan->line_width;
    plan->angle += isnan(hatch) ? 0 : hatch;
    plan->follows = plan->follows && isnan(hatch);
    plan->bed_row = spacing * c->sequence.height * courses_in_row(c) / c->sequence.count;
    plan->bed_period = spacing * leading_period(&c->sequence);
    double widest = 1, marks = 0;
    for (const fm_course *course = c->sequence.courses; course < c->sequence.courses + c->sequence.count;
         course++) {
        marks += (course->has_line + 10 * course->height * course->is_solid) / TILE_WIDTH +
                 fm_course_density(course);
        for (int i = 0; i < course->slot_count; i++)
            widest = fm_max(widest, fm_max(course->slots[i].width, course->slots[i].size));
    }
    plan->tile = tile_size(c);
    plan->reach = (widest + c->thickest) * spacing + FM_WAVER_REACH * style->waver.amplitude;
    plan->halo = fm_xy(plan->reach, plan->reach);
    plan->row = spacing;
    plan->capacity = (uint32_t)(c->tile_courses * 4 * TILE_WIDTH / FM_NARROWEST_SLOT);
    plan->density = marks / (c->sequence.height * spacing * spacing);
    return FM_OK;
}

static fm_course_base base_of(const courses *c, int64_t number)
{
    int64_t repeat = fm_floor_divide(number, c->sequence.count);
    const fm_course *course = &c->sequence.courses[number - repeat * c->sequence.count];
    uint64_t key = fm_hash(c->key, (uint64_t)number);
    double level = (double)repeat * c->sequence.height + course->base +
                   c->style.jitter * UNEVENNESS * c->thinnest * fm_signed(fm_hash(key, FM_COURSE_LEVEL));
    /* Every other course, and every other repeat of one course, is set off by half a cycle, as bricks are. */
    bool offset = (c->sequence.count % 2 ? number : number + repeat) % 2;
    return (fm_course_base){course, level * c->style.spacing, fm_cycle_origin(&c->style, course, offset, key),
                            key};
}

/* An item's label is its course's place in the sequence, and its index tells the mark. */
static fm_strip strip_of(courses *c, int64_t number, fm_region *region, fm_batch *batch)
{
    fm_strip strip = {&c->style,           base_of(c, number), base_of(c, number + 1), .middle = 0.5,
                      .tells_marks = true, .region = region,   .batch = batch};
    strip.item.label = (uint32_t)(strip.base.course - c->sequence.courses);
    return strip;
}

static fm_status draw_lines(const fm_strip *strip, bool has_base, double west, double east, fm_error *error)
{
    if (strip->base.course->has_line && has_base)
        FM_TRY(fm_strip_draw_base(strip, west, east, error));
    return strip->base.course->is_solid ? fm_strip_draw_solid(strip, west, east, error) : FM_OK;
}

static fm_status draw_level(void *state, fm_context *context, fm_region *region, fm_tile tile,
                            fm_batch *batch, fm_error *error)
{
    (void)context;
    courses *c = state;
    double stray = FM_WAVER_REACH * c->style.waver.amplitude, leeway = c->thinnest * c->style.spacing + stray;
    fm_box box = fm_tile_box(tile, tile_size(c)),
           near = fm_box_grow(region->box, FM_WIDEST_SLOT * c->style.spacing + stray);
    double west = fm_max(box.x0, near.x0), east = fm_min(box.x1, near.x1);
    for (int64_t number = tile.row * c->tile_courses;
         west < east && number < (tile.row + 1) * c->tile_courses; number++) {
        const fm_strip strip = strip_of(c, number, region, batch);
        if (strip.base.level - leeway > region->box.y1 || strip.top.level + leeway < region->box.y0)
            continue;
        /* Only a line that wavers costs more for being long. */
        FM_TRY(draw_lines(&strip, true, stray > 0 ? west : box.x0, stray > 0 ? east : box.x1, error));
        FM_TRY(fm_strip_draw_marks(&strip, west, east, error));
    }
    return FM_OK;
}

static fm_status draw_stretch(void *state, const fm_stretch *stretch, fm_region *region, fm_batch *batch,
                              fm_error *error)
{
    courses *c = state;
    for (int i = 0, count = courses_in_row(c); i < count; i++) {
        fm_strip strip = strip_of(c, stretch->number * count + i, region, batch);
        strip.track = stretch->track;
        strip.base.level = i ? strip.base.course->base / c->sequence.height : 0;
        strip.top.level = i + 1 < count ? strip.top.course->base / c->sequence.height : 1;
        FM_TRY(draw_lines(&strip, stretch->has_base || i, stretch->west, stretch->east, error));
        FM_TRY(fm_strip_draw_marks(&strip, stretch->west, stretch->east, error));
    }
    return FM_OK;
}

static fm_status draw_one_dash(void *state, fm_context *context, fm_region *region, fm_batch *batch,
                               fm_error *error)
{
    (void)context;
    const fm_strip_style *style = &((const courses *)state)->style;
    fm_point line[] = {{-style->spacing, 0}, {style->spacing, 0}};
    return fm_draw_one_line(region, (fm_item){.size = 1, .index = FM_DASH}, line, 2, style->line_width, batch,
                            error);
}

static void name_mark(const void *state, const fm_item *item, fm_styled_mark *styled)
{
    const fm_course *course = &((const courses *)state)->sequence.courses[item->label];
    styled->mark.series = item->index < FM_SYMBOL ? fm_course_marks[item->index]
                                                  : course->slots[item->index - FM_SYMBOL].symbol->name;
    styled->mark.index = 0;
}

static const fm_generator generator = {.state_size = sizeof(courses),
                                       .open = open_courses,
                                       .close = close_courses,
                                       .plan = plan_courses,
                                       .draw = draw_level,
                                       .draw_stretch = draw_stretch,
                                       .draw_one = draw_one_dash,
                                       .describe = name_mark};

static const fm_output_field mark_field = {{"mark", FM_TEXT, "The word of COURSES that drew it."},
                                           .content = FM_FIELD_LABEL};
static const fm_output_field *const fields[] = {&fm_field_width, &mark_field, NULL};

const fm_pattern_type fm_pattern_courses = {
    .info = {"courses", "Courses",
             "Fills polygons with bands of dashes, dots or bricks, the signs for bedded rocks such as "
             "shale and limestone.",
             .is_fill = true},
    .salt = 0x636f7572736573, /* "courses" in ASCII */
    .color = 0x000000ff,
    .options = own_options,
    .fields = fields,
    .generator = &generator};
