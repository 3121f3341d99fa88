/* The marks of a course. Long ones are cut by the region, and small ones are drawn whole or not at all. */
#include "base/random.h"
#include "region/tiles.h"
#include "strips/strip.h"

/* A ripple and a waver have this many segments to a wavelength, and no line has more points than this. */
enum { WAVE_STEPS = 12, WAVER_STEPS = 15, MOST_POINTS = 1024 };

/* Sizes in SPACINGs, after the sedimentary patterns of FGDC-STD-013-2006. */
static const double DASH_GAP = 0.85, DOT_SIZE = 0.24, TICK_HEIGHT = 0.6, SHORTEST_PIECE = 0.4,
                    WIGGLE_WIDTH = 0.13;

/* A slanted joint leans this far for each unit of height, which makes 58 degrees. */
static const double LEAN = 0.625;

/* In SPACINGs: the longest segment along a track, and how far a line may stray where it is thinned. */
static const double TRACK_STEP = 0.6, TOLERANCE = 0.008;

/* The lines of a solid course are so many times as wide as they are apart, so that no seam shows. */
static const double SOLID_OVERLAP = 1.6, BOLD = 2;

void fm_strip_style_free(fm_strip_style *style)
{
    fm_shape_free(&style->pieces);
    fm_shape_free(&style->outline);
}

/* A mark on its way into the batch. */
typedef struct {
    const fm_strip *strip;
    fm_item item;
    fm_error *error;
} pen;

/* `weight` multiplies the line width. */
static pen pen_for(const fm_strip *strip, int mark, double weight, fm_error *error)
{
    fm_item item = strip->item;
    item.size = weight;
    item.index = strip->tells_marks ? mark : item.index;
    return (pen){strip, item, error};
}

static double length_of(const fm_point *points, size_t count)
{
    fm_path path = {(uint32_t)count, false};
    return fm_geometry_length((fm_geometry){FM_LINES, points, &path, 1});
}

static fm_status clip(pen p, const fm_point *line, size_t count)
{
    fm_shape_reset(&p.strip->style->pieces, FM_LINES);
    return fm_region_clip(p.strip->region, line, count, &p.strip->style->pieces, p.error);
}

static bool is_uncut(const fm_shape *pieces, const fm_point *line, size_t count)
{
    return pieces->paths.count == 1 && pieces->points.count == count &&
           fm_same(pieces->points.items[0], line[0]) &&
           fm_same(pieces->points.items[count - 1], line[count - 1]);
}

/* Adds the pieces of a line that are in the region, but for those too short to read. */
static fm_status add_cut(pen p, const fm_point *line, size_t count)
{
    if (count < 2)
        return FM_OK;
    const fm_shape *pieces = &p.strip->style->pieces;
    FM_TRY(clip(p, line, count));
    if (is_uncut(pieces, line, count))
        return fm_batch_add_line(p.strip->batch, p.item, line, count, p.error);
    double shortest = fm_min(SHORTEST_PIECE * p.strip->style->spacing, length_of(line, count) / 2);
    for (size_t i = 0, start = 0; i < pieces->paths.count; start = pieces->paths.items[i++].end) {
        const fm_point *points = pieces->points.items + start;
        size_t size = pieces->paths.items[i].end - start;
        if (length_of(points, size) >= shortest)
            FM_TRY(fm_batch_add_line(p.strip->batch, p.item, points, size, p.error));
    }
    return FM_OK;
}

/* Adds each line of a small mark, but only if all of them are in the region. */
static fm_status add_whole(pen p, fm_geometry lines)
{
    const fm_shape *pieces = &p.strip->style->pieces;
    for (size_t i = 0, start = 0; i < lines.path_count; start = lines.paths[i++].end) {
        FM_TRY(clip(p, lines.points + start, lines.paths[i].end - start));
        if (pieces->paths.count != 1 ||
            length_of(pieces->points.items, pieces->points.count) <
                (1 - 1e-6) * length_of(lines.points + start, lines.paths[i].end - start))
            return FM_OK;
    }
    for (size_t i = 0, start = 0; i < lines.path_count; start = lines.paths[i++].end)
        FM_TRY(fm_batch_add_line(p.strip->batch, p.item, lines.points + start, lines.paths[i].end - start,
                                 p.error));
    return FM_OK;
}

static fm_status add_whole_line(pen p, const fm_point *line, size_t count)
{
    fm_path path = {(uint32_t)count, false};
    return add_whole(p, (fm_geometry){FM_LINES, line, &path, 1});
}

/* A line along the strip, at `up` in its frame. It breaks where there is no room, unless it is a row's base.
 */
static fm_status add_run(pen p, double west, double east, double up)
{
    const fm_strip *strip = p.strip;
    const fm_strip_style *style = strip->style;
    const fm_course *rippled =
        strip->base.course->wavelength > 0 || up == 0 ? strip->base.course : strip->top.course;
    double wavelength = rippled->wavelength * style->spacing,
           steps = wavelength > 0 ? (east - west) / wavelength * WAVE_STEPS : 1;
    bool bends = strip->track.count || style->waver.amplitude > 0,
         is_base = up == 0 && strip->base.level == 0;
    if (strip->track.count) {
        west = fm_max(west, fm_track_start(strip->track));
        east = fm_min(east, fm_track_end(strip->track));
        steps = fm_max(steps, (east - west) / (TRACK_STEP * style->spacing));
    }
    if (style->waver.amplitude > 0)
        steps = fm_max(steps, (east - west) / style->waver.wavelength * WAVER_STEPS *
                                  (1 + 3 * style->waver.amplitude / style->waver.wavelength));
    if (!(west < east))
        return FM_OK;
    fm_point line[MOST_POINTS];
    size_t count = 0, last = (size_t)fm_clamp(ceil(steps), 1, MOST_POINTS - 1);
    for (size_t i = 0; i <= last; i++) {
        double x = i == last ? east : west + (east - west) * (double)i / (double)last;
        bool drawn = is_base || fm_strip_room(strip, x) > 0;
        if (drawn)
            line[count++] = fm_strip_place_steady(strip, x, up);
        if (!drawn || i == last) {
            fm_waver_points(style->waver, line, count);
            FM_TRY(add_cut(p, line, bends ? fm_thin_line(line, count, TOLERANCE * style->spacing) : count));
            count = 0;
        }
    }
    return FM_OK;
}

fm_status fm_strip_draw_base(const fm_strip *strip, double west, double east, fm_error *error)
{
    return add_run(pen_for(strip, FM_BASE_LINE, strip->base.course->is_bold ? BOLD : 1, error), west, east,
                   0);
}

fm_status fm_strip_draw_solid(const fm_strip *strip, double west, double east, fm_error *error)
{
    const fm_strip_style *style = strip->style;
    double height = strip->track.count ? strip->base.course->height * style->spacing
                                       : strip->top.level - strip->base.level;
    int lines = (int)ceil(height / fm_max(style->line_width, style->spacing / 10));
    pen p = pen_for(strip, FM_SOLID,
                    style->line_width > 0 ? SOLID_OVERLAP * height / lines / style->line_width : 1, error);
    for (int i = 0; i < lines; i++)
        FM_TRY(add_run(p, west, east, (i + 0.5) / lines));
    return FM_OK;
}

/* ---- The marks in slots ---- */

/* Where a small mark stands. Its points are given east and north of there, as if the strip were level. */
typedef struct {
    fm_point at, direction;
} stand;

static fm_point beside(stand where, double along, double across)
{
    return fm_step(where.at, fm_rotate(fm_xy(along, across), where.direction), 1);
}

/* Some of an ellipse, from one angle to another in degrees. */
typedef struct {
    fm_point radii;
    double from, to;
    int steps;
} arc;

static fm_status add_arc(pen p, stand centre, arc shape)
{
    fm_point line[24];
    for (int i = 0; i <= shape.steps; i++) {
        fm_point direction = fm_direction(shape.from + (shape.to - shape.from) * i / shape.steps);
        line[i] = beside(centre, shape.radii.x * direction.x, shape.radii.y * direction.y);
    }
    return add_whole_line(p, line, (size_t)shape.steps + 1);
}

/* A dash, and perhaps a tick across it. */
static fm_status add_dash(pen p, fm_course_mark mark, double x, double up, double length)
{
    const fm_strip *strip = p.strip;
    FM_TRY(add_run(p, x - length / 2, x + length / 2, up));
    if (mark == FM_DASH || fm_strip_room(strip, x) == 0)
        return FM_OK;
    stand middle = {fm_strip_place(strip, x, up), fm_strip_direction(strip, x, up)};
    double rise = TICK_HEIGHT * fm_min(strip->base.course->height, 1) * strip->style->spacing / 2,
           run = mark == FM_SLASHED ? LEAN * rise : 0;
    return add_whole_line(p, (fm_point[]){beside(middle, -run, -rise), beside(middle, run, rise)}, 2);
}

/* Whether the line above a track is known, and runs on unbroken, from `x` to `width` on each side. */
static bool has_top(const fm_strip *strip, double x, double width)
{
    for (int side = -1; side <= 1 && strip->track.count; side += 2)
        if (fm_strip_room(strip, x + side * width) == 0 ||
            (strip->top.level == 1 && fm_track_at(strip->track, x + side * width).height == 0))
            return false;
    return true;
}

/* The marks that reach from the base to the top. */
static fm_status add_upright(pen p, fm_slot slot, double x)
{
    enum { PINCH_STEPS = 8 };
    const fm_strip *strip = p.strip;
    double height = strip->base.course->height * strip->style->spacing,
           width = slot.width * strip->style->spacing;
    double half = slot.mark == FM_SLANT   ? LEAN * height / 2
                  : slot.mark == FM_JOINT ? 0
                  : slot.mark == FM_PINCH ? fm_min(0.8 * height, width / 2)
                                          : width / 2;
    fm_point line[PINCH_STEPS + 1];
    if (!has_top(strip, x, half))
        return FM_OK;
    if (slot.mark == FM_ZIGZAG)
        return add_cut(p,
                       (fm_point[]){fm_strip_place(strip, x - half, 0), fm_strip_place(strip, x, 1),
                                    fm_strip_place(strip, x + half, 0)},
                       3);
    if (slot.mark != FM_PINCH)
        return add_cut(
            p, (fm_point[]){fm_strip_place(strip, x - half, 0), fm_strip_place(strip, x + half, 1)}, 2);
    for (int side = -1; side <= 1; side += 2) {
        for (int i = 0; i <= PINCH_STEPS; i++) {
            fm_point direction = fm_direction(180.0 * i / PINCH_STEPS);
            line[i] = fm_strip_place(strip, x + side * half * (1 - direction.y), (1 - direction.x) / 2);
        }
        FM_TRY(add_cut(p, line, PINCH_STEPS + 1));
    }
    return FM_OK;
}

/* An upright stroke with a slight double bend, from half as long as the course is thick to as long. It may
 * stand a little outside the course, so that no bands show. */
static fm_status add_wiggle(pen p, double x, uint64_t key)
{
    enum { STEPS = 6 };
    double length = 0.74 + 0.3 * fm_signed(fm_hash(key, FM_MARK_LENGTH));
    double from = (1 - length) / 2 + 0.22 * fm_signed(fm_hash(key, FM_MARK_HEIGHT));
    fm_point line[STEPS + 1];
    for (int i = 0; i <= STEPS; i++) {
        double up = from + length * i / STEPS,
               phase = 400 * up + 50 * fm_signed(fm_hash(key, FM_MARK_ROTATION));
        line[i] =
            fm_strip_place(p.strip, x + WIGGLE_WIDTH * p.strip->style->spacing * fm_direction(phase).y, up);
    }
    return add_cut(p, line, STEPS + 1);
}

static fm_status add_symbol(pen p, const fm_symbol *symbol, stand centre, double size, double degrees)
{
    fm_shape *outline = &p.strip->style->outline;
    fm_shape_reset(outline, symbol->shape.kind);
    FM_TRY(fm_symbol_draw(symbol, fm_xy(0, 0), size, degrees, size, outline, p.error));
    /* Between lines, a symbol is centred by its height. Elsewhere a ticked dash must line up with plain ones.
     */
    double lift =
        p.strip->base.course->has_line ? -fm_box_centre(fm_geometry_box(fm_shape_view(outline))).y : 0;
    for (size_t i = 0; i < outline->points.count; i++)
        outline->points.items[i] =
            beside(centre, outline->points.items[i].x, outline->points.items[i].y + lift);
    return add_whole(p, fm_shape_view(outline));
}

/* A dot, a ring, an oval, a crescent or a symbol, grown by the factor `scale`. */
static fm_status add_small(pen p, fm_slot slot, double x, double scale, uint64_t key)
{
    const fm_strip *strip = p.strip;
    const fm_strip_style *style = strip->style;
    double unit = style->spacing, width = slot.width * unit, height = strip->base.course->height * unit;
    double room = scale * fm_min(height, width),
           dot = fm_max((slot.size > 0 ? slot.size : DOT_SIZE) * unit, style->line_width), up = strip->middle,
           degrees = 0;
    double size = slot.mark == FM_DOT ? dot
                  : !slot.symbol      ? room / 2
                  : slot.size > 0     ? scale * slot.size * unit
                                      : 0.8 * room;
    double tall =
        slot.symbol && !strip->base.course->is_loose
            ? size * (fm_symbol_reach(slot.symbol, fm_xy(0, 1)) + fm_symbol_reach(slot.symbol, fm_xy(0, -1)))
            : size;
    double thickness = fm_strip_room(strip, x);
    if (thickness == 0 ||
        (thickness < height && thickness < tall + 2 * style->line_width && strip->base.course->has_line))
        return FM_OK;
    if (strip->base.course->is_loose) {
        x += 0.3 * fm_max(width - size, 0) * fm_signed(fm_hash(~key, FM_MARK_POSITION));
        up += fm_max(1 - (size + 3 * style->line_width) / thickness, 0) * 0.45 *
              fm_signed(fm_hash(key, FM_MARK_HEIGHT));
        degrees = 360 * fm_uniform(fm_hash(key, FM_MARK_ROTATION));
    }
    stand centre = {fm_strip_place(strip, x, up), fm_strip_direction(strip, x, up)};
    if (slot.symbol)
        return add_symbol(p, slot.symbol, centre, size, degrees);
    switch (slot.mark) {
    case FM_DOT:
        /* A ring as wide as its own radius is solid. It goes past its start, so that no seam shows. */
        p.item.size = style->line_width > 0 ? dot / 2 / style->line_width : 1;
        return add_arc(p, centre, (arc){{dot / 4, dot / 4}, 0, 420, 7});
    case FM_RING:
        return add_arc(p, centre, (arc){{room / 4, room / 4}, 0, 360, 16});
    case FM_OVAL:
        return add_arc(p, centre, (arc){{0.35 * scale * width, room / 4.6}, 90, 450, 20});
    default:
        centre.at = beside(centre, 0, -room / 5);
        return add_arc(p, centre, (arc){{0.45 * room, 0.4 * room}, 0, 180, 10});
    }
}

static fm_status add_mark(const fm_strip *strip, int index, double x, uint64_t key, fm_error *error)
{
    const fm_strip_style *style = strip->style;
    fm_slot slot = strip->base.course->slots[index];
    pen p = pen_for(strip, (int)slot.mark + (slot.symbol ? index : 0), 1, error);
    double unit = style->spacing, width = slot.width * unit,
           scale = 1 + 0.2 * style->jitter * fm_signed(fm_hash(key, FM_MARK_LENGTH));
    bool is_joint = slot.mark == FM_JOINT || slot.mark == FM_SLANT || slot.mark == FM_PINCH;
    /* A zigzag stays where it is, so that it meets the next. */
    if (slot.mark != FM_ZIGZAG)
        x += 0.2 * style->jitter * fm_min(width, is_joint ? 2 * unit : unit) *
             fm_signed(fm_hash(key, FM_MARK_POSITION));
    if (is_joint || slot.mark == FM_ZIGZAG)
        return add_upright(p, slot, x);
    switch (slot.mark) {
    case FM_GAP:
        return FM_OK;
    case FM_WIGGLE:
        return fm_strip_room(strip, x) > 0 ? add_wiggle(p, x, key) : FM_OK;
    case FM_DASH:
    case FM_TICKED:
    case FM_SLASHED:
        /* A dash is shortened by at most as much as keeps the gap beside it open. */
        return add_dash(p, slot.mark, x, strip->middle,
                        width - fm_min(DASH_GAP * unit, width / 2) * scale * scale);
    default:
        return add_small(p, slot, x, scale, key);
    }
}

double fm_cycle_origin(const fm_strip_style *style, const fm_course *course, bool offset, uint64_t key)
{
    double period = course->period * style->spacing;
    return period * (offset ? 0.5 : 0) +
           period * 0.25 * style->jitter * fm_signed(fm_hash(key, FM_COURSE_SHIFT)) +
           course->shift * style->spacing;
}

fm_status fm_strip_draw_marks(const fm_strip *strip, double west, double east, fm_error *error)
{
    const fm_course *course = strip->base.course;
    double spacing = strip->style->spacing, period = course->period * spacing, origin = strip->base.origin;
    if (!course->slot_count)
        return FM_OK;
    for (int64_t cycle = fm_floor((west - origin) / period) - 1; origin + (double)cycle * period < east;
         cycle++) {
        for (int i = 0; i < course->slot_count; i++) {
            double x = origin + (double)cycle * period + course->slots[i].middle * spacing;
            if (x >= west && x < east)
                FM_TRY(add_mark(strip, i, x, fm_hash_at(strip->base.key, cycle, i), error));
        }
    }
    return FM_OK;
}
