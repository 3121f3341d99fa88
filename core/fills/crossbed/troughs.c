/* METHOD=troughs: troughs on a jittered, staggered lattice, each filled with one series of laminae. Higher
 * rows are younger and cut into the ones below, so a trough depends only on its near neighbours. */
#include "fills/crossbed/bed.h"

enum { TILE_COLUMNS = 6, TILE_ROWS = 24, MOST_IN_ROW = 64, MOST_LAMINAE = 1000 };
enum { ACROSS, UP, RADIUS, AGE, SERIES, FILL };

/* A trough's radius varies by this part, and its lowest point by these parts of the lattice. */
static const double RADIUS_JITTER = 0.15, X_JITTER = 0.2, Y_JITTER = 0.3;

/* As parts of TROUGH_WIDTH: the lattice's width, and the automatic and the least radius. */
static const double LATTICE_WIDTH = 0.9, AUTO_RADIUS = 0.65, LEAST_RADIUS = 0.6;

/* How far the centres of a left or right series drift, as a part of each lamina's thickness. */
static const double AUTO_LEAN = 0.6;

/* With FOLLOW, a set is so many rows of troughs thick. */
static const double SET_ROWS = 1.7;

typedef struct {
    fm_circle base;
    uint64_t key;
    fm_tile at;
} trough;

static double sag(double radius, double x)
{
    return radius - sqrt(radius * radius - x * x);
}

/* How far to each side of its lowest point a circle is below `height`. */
static double half_width(double radius, double height)
{
    return height >= radius ? radius : sqrt(height * (2 * radius - height));
}

fm_status fm_bed_plan_troughs(fm_bed *bed, fm_plan *plan, fm_error *error)
{
    double width = bed->trough_width;
    /* CENTER_DISTANCE is the centre's height above the trough's rim. */
    bed->radius = isnan(bed->centre_distance)
                      ? AUTO_RADIUS * width
                      : fm_max(hypot(bed->centre_distance, width / 2), LEAST_RADIUS * width);
    bed->lattice = fm_xy(LATTICE_WIDTH * width, 0.6 * sag(bed->radius, width / 2));
    if (width > MOST_LAMINAE * bed->spacing || bed->lattice.y < bed->spacing / 20)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "TROUGH_WIDTH may be at most %d times SPACING, and with CENTER_DISTANCE must "
                       "give troughs at least a tenth of SPACING deep",
                       MOST_LAMINAE);
    /* Within the next two rows, some trough is at most a quarter of the lattice away, plus its jitter. */
    bed->height = (2 + 2 * Y_JITTER) * bed->lattice.y +
                  sag(bed->radius * (1 - RADIUS_JITTER), (0.25 + X_JITTER) * bed->lattice.x) +
                  2 * bed->tolerance;
    double per_trough = 1 + 3 * bed->lattice.y / bed->spacing;
    if (bed->joints)
        per_trough *= 1 + width / (3 * FM_JOINT_STEP * bed->spacing);
    if (bed->marked)
        per_trough *= 1 + width / (3 * bed->spacing) * fm_course_density(bed->marks.courses);
    plan->bed_row = fm_max(SET_ROWS * bed->lattice.y, 2 * bed->spacing);
    plan->tile = fm_xy(TILE_COLUMNS * bed->lattice.x, TILE_ROWS * bed->lattice.y);
    plan->reach =
        fm_max(half_width(bed->radius * (1 + RADIUS_JITTER), bed->height), bed->height) + bed->spacing;
    plan->halo.x = plan->halo.y = plan->reach + 2 * bed->spacing;
    plan->density = per_trough / (bed->lattice.x * bed->lattice.y);
    plan->capacity = TILE_COLUMNS * TILE_ROWS * 32 * (uint32_t)fm_min(per_trough + 4, 9e5);
    return FM_OK;
}

static double row_shift(int64_t row)
{
    return row & 1 ? 0.75 : 0.25;
}

static trough trough_at(const fm_bed *bed, fm_tile at)
{
    uint64_t key = fm_hash_at(bed->key, at.column, at.row);
    double radius = bed->radius * (1 + RADIUS_JITTER * fm_signed(fm_hash(key, RADIUS)));
    double x = (double)at.column + row_shift(at.row) + X_JITTER * fm_signed(fm_hash(key, ACROSS));
    double y = (double)at.row + 0.5 + Y_JITTER * fm_signed(fm_hash(key, UP));
    return (trough){{{x * bed->lattice.x, y * bed->lattice.y + radius}, radius}, key, at};
}

static int choose_series(const fm_bed *bed, uint64_t key)
{
    double lot = fm_uniform(fm_hash(key, SERIES)) *
                 (bed->laminae[FM_MIDDLE] + bed->laminae[FM_LEFT] + bed->laminae[FM_RIGHT]);
    return lot < bed->laminae[FM_MIDDLE]                           ? FM_MIDDLE
           : lot < bed->laminae[FM_MIDDLE] + bed->laminae[FM_LEFT] ? FM_LEFT
                                                                   : FM_RIGHT;
}

/* The trough's base and the laminae inside it. In a left or right series the centres drift to that side, so
 * the laminae lean and converge there. */
static fm_status stack_laminae(fm_bed *bed, const trough *own, double top, fm_error *error)
{
    static const double sides[] = {0, -1, 1};
    int series = choose_series(bed, own->key);
    double lean =
        isnan(bed->centre_spread) ? AUTO_LEAN : fm_min(bed->centre_spread / (bed->trough_width / 2), 0.9);
    fm_circle circle = own->base;
    bed->stack.count = 0;
    do {
        FM_TRY(FM_PUSH(bed->stack, error, (fm_lamina){circle, series}));
        fm_circle next = fm_next_circle(bed, circle, fm_hash(own->key, FILL + bed->stack.count));
        double thickness = circle.radius - next.radius;
        fm_point step =
            fm_step(fm_sub(next.centre, circle.centre), fm_xy(sides[series], 0), lean * thickness);
        /* Each circle stays inside the one before, and so inside its trough. */
        double room = 0.85 * thickness - bed->tolerance, length = sqrt(fm_dot(step, step));
        circle = (fm_circle){fm_step(circle.centre, step, length > room ? room / length : 1), next.radius};
    } while (circle.radius > bed->spacing && circle.centre.y - circle.radius < top);
    return FM_OK;
}

/* Cuts a trough out of the envelope, lamina by lamina if any of it shows in the region. */
static fm_status draw_trough(fm_bed *bed, fm_region *region, bool open, const trough *own, fm_batch *batch,
                             fm_error *error)
{
    fm_box box = fm_envelope_within(&bed->envelope, own->base);
    if (fm_box_is_empty(box))
        return FM_OK;
    if (!open && !fm_region_is_crossed(region, box)) {
        open = fm_region_contains(region, fm_box_centre(box));
        if (!open)
            return fm_envelope_cut(&bed->envelope, own->base, FM_CUT_ONLY, error);
    }
    FM_TRY(stack_laminae(bed, own, box.y1, error));
    for (size_t i = bed->stack.count; i--;)
        FM_TRY(fm_bed_add(bed, region, open, bed->stack.items[i], i, batch, error));
    return FM_OK;
}

/* The troughs of a row whose lowest points may be from `west` to `east`, youngest first. */
static size_t list_row(const fm_bed *bed, int64_t row, double west, double east, trough *troughs)
{
    size_t count = 0;
    int64_t last = fm_floor(east / bed->lattice.x - row_shift(row) + X_JITTER);
    for (int64_t column = fm_floor(west / bed->lattice.x - row_shift(row) - X_JITTER) + 1;
         column <= last && count < MOST_IN_ROW; column++) {
        trough next = trough_at(bed, (fm_tile){column, row});
        size_t at = count++;
        for (; at && fm_hash(troughs[at - 1].key, AGE) < fm_hash(next.key, AGE); at--)
            troughs[at] = troughs[at - 1];
        troughs[at] = next;
    }
    return count;
}

fm_status fm_bed_troughs(fm_bed *bed, fm_region *region, fm_tile tile, fm_batch *batch, fm_error *error)
{
    double half = half_width(bed->radius * (1 + RADIUS_JITTER), bed->height) + bed->spacing / 8;
    fm_box box = fm_tile_box(tile, fm_xy(TILE_COLUMNS * bed->lattice.x, TILE_ROWS * bed->lattice.y));
    box = fm_box_common(fm_box_of(box.x0 - half, box.y0, box.x1 + half, box.y1 + bed->height),
                        fm_box_grow(region->box, bed->spacing));
    if (!(box.x0 < box.x1 && box.y0 < box.y1))
        return FM_OK;
    bool open = !fm_region_is_crossed(region, box) && fm_region_contains(region, fm_box_centre(box));
    fm_bed_begin(bed, box);
    FM_TRY(fm_envelope_begin(&bed->envelope, box, bed->tolerance, error));
    /* Troughs of other tiles only erode. */
    for (int64_t row = fm_floor(box.y1 / bed->lattice.y); row >= tile.row * TILE_ROWS; row--) {
        trough troughs[MOST_IN_ROW];
        for (size_t i = 0, count = list_row(bed, row, box.x0 - half, box.x1 + half, troughs); i < count;
             i++) {
            bool own = row < (tile.row + 1) * TILE_ROWS &&
                       fm_floor_divide(troughs[i].at.column, TILE_COLUMNS) == tile.column;
            FM_TRY(own ? draw_trough(bed, region, open, &troughs[i], batch, error)
                       : fm_envelope_cut(&bed->envelope, troughs[i].base, FM_CUT_ONLY, error));
        }
    }
    return FM_OK;
}

fm_status fm_bed_set(void *state, const fm_stretch *set, fm_region *region, fm_batch *batch, fm_error *error)
{
    fm_bed *bed = state;
    double half = half_width(bed->radius * (1 + RADIUS_JITTER), bed->height) + bed->spacing / 8,
           thickness = 0;
    for (const fm_station *station = fm_track_segment(set->track, set->west);
         station <= fm_track_segment(set->track, set->east) + 1; station++)
        thickness = fm_max(thickness, station->height);
    /* The base lies where the lowest points of a row of troughs are, and sets are too far apart to share any.
     */
    bed->set = set;
    bed->set_base = ((double)set->number * 7 + 0.5) * bed->lattice.y;
    fm_box box = fm_box_grow(fm_box_of(set->west, bed->set_base, set->east, bed->set_base + thickness),
                             3 * bed->spacing);
    FM_TRY(fm_bed_add_set_base(bed, region, batch, error));
    FM_TRY(fm_envelope_begin(&bed->envelope, box, bed->tolerance, error));
    for (int64_t row = fm_floor(box.y1 / bed->lattice.y);
         row >= fm_floor((bed->set_base - bed->height) / bed->lattice.y); row--) {
        trough troughs[MOST_IN_ROW];
        for (size_t i = 0, count = list_row(bed, row, box.x0 - half, box.x1 + half, troughs); i < count; i++)
            FM_TRY(draw_trough(bed, region, true, &troughs[i], batch, error));
    }
    return FM_OK;
}
