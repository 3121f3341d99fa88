/* METHOD=whole: the middle, left and right series of one polygon (algorithm 5). */
#include "fills/crossbed/bed.h"

enum { MAX_LAMINAE = 100000 };

/* With automatic LAMINAE, about this many sets span the height of the polygon. */
enum { AUTO_SETS = 5, FEWEST_IN_SET = 3 };

/* The automatic height and spread of the centres, as parts of the polygon's width. */
static const double DISTANCE = 0.25, SPREAD = 0.5;

/* The paper's figure 7: a centre above the polygon, with the circle through its farthest vertex. */
static fm_circle first_circle(const fm_bed *bed, const fm_region *region, int series)
{
    static const double sides[] = {0, -1, 1};
    fm_box box = region->box;
    double width = fm_max(box.x1 - box.x0, (box.y1 - box.y0) / 2);
    double distance = isnan(bed->centre_distance) ? DISTANCE * width : bed->centre_distance;
    double spread = isnan(bed->centre_spread) ? SPREAD * width : bed->centre_spread;
    fm_circle circle = {{fm_box_centre(box).x + sides[series] * spread, box.y1 + distance}, 0};
    for (size_t i = 0; i < region->polygons.points.count; i++)
        circle.radius = fm_max(circle.radius, fm_distance(circle.centre, region->polygons.points.items[i]));
    return circle;
}

/* Starts some series further out, so that the middle one meets the others a sixth of the width from the axis.
 * From the paper's circles alone, the outer series would cut all of the middle one away. */
static void share_width(const fm_bed *bed, fm_box box, const double *sets, fm_circle *circles)
{
    fm_point centre = fm_box_centre(box);
    double rounds = 0, distances[FM_SERIES_COUNT];
    for (int series = 0; series < FM_SERIES_COUNT; series++) {
        fm_point meeting = {centre.x + (series == FM_LEFT ? -1 : 1) * (box.x1 - box.x0) / 6, centre.y};
        distances[series] = fm_distance(circles[series].centre, meeting);
        if (sets[series] > 0)
            rounds =
                fm_max(rounds, (circles[series].radius - distances[series]) / (sets[series] * bed->spacing));
    }
    /* A series drawn later in the round cuts deeper, so the earlier ones get a third of a round's start. */
    for (int series = 0; series < FM_SERIES_COUNT; series++)
        circles[series].radius =
            distances[series] + (rounds + (FM_RIGHT - series) / 3.0) * sets[series] * bed->spacing;
}

/* Draws sets of each series in turn, until no circle reaches the polygon. */
static fm_status stack_laminae(fm_bed *bed, const fm_region *region, fm_box box, fm_error *error)
{
    uint64_t key = fm_hash_at(bed->key, fm_floor(box.x0 / bed->spacing), fm_floor(box.y0 / bed->spacing));
    fm_circle circles[FM_SERIES_COUNT];
    double sets[FM_SERIES_COUNT],
        automatic = fm_max(round((box.y1 - box.y0) / bed->spacing / AUTO_SETS), FEWEST_IN_SET);
    for (int series = 0; series < FM_SERIES_COUNT; series++) {
        circles[series] = first_circle(bed, region, series);
        sets[series] = isnan(bed->laminae[series]) ? automatic : bed->laminae[series];
    }
    share_width(bed, box, sets, circles);
    bed->stack.count = 0;
    for (bool drawing = true; drawing;) {
        drawing = false;
        for (int series = 0; series < FM_SERIES_COUNT; series++) {
            fm_circle *circle = &circles[series];
            for (int i = 0; i < sets[series] && circle->radius > 0; i++) {
                *circle = fm_next_circle(bed, *circle, fm_hash_at(key, series, (int64_t)bed->stack.count));
                /* With its centre in the bed, a circle would close over the top. */
                circle->centre.y = fm_max(circle->centre.y, box.y1);
                if (circle->radius <= sqrt(fm_box_distance2(box, circle->centre))) {
                    circle->radius = 0;
                    break;
                }
                if (bed->stack.count == MAX_LAMINAE)
                    return FM_FAIL(error, FM_TOO_LARGE,
                                   "the polygon needs more than %d laminae: use METHOD=troughs, or raise "
                                   "SPACING or SCALE",
                                   MAX_LAMINAE);
                FM_TRY(FM_PUSH(bed->stack, error, (fm_lamina){*circle, series}));
                drawing = true;
            }
        }
    }
    return FM_OK;
}

fm_status fm_bed_whole(fm_bed *bed, fm_context *context, fm_region *region, fm_batch *batch, fm_error *error)
{
    fm_box box = fm_box_grow(region->box, bed->spacing / 2);
    FM_TRY(stack_laminae(bed, region, box, error));
    FM_TRY(fm_envelope_begin(&bed->envelope, box, bed->tolerance, error));
    fm_bed_begin(bed, box);
    for (size_t i = bed->stack.count; i--;) {
        FM_TRY(fm_poll(context, error));
        FM_TRY(fm_bed_add(bed, region, false, bed->stack.items[i], i + 1, batch, error));
    }
    if (!bed->polygons)
        return FM_OK;
    /* Lamina 0 is what no circle covers. */
    fm_lamina rest = {{{fm_box_centre(box).x, box.y1}, 2 * (box.x1 - box.x0 + box.y1 - box.y0)}, FM_MIDDLE};
    return fm_bed_add(bed, region, false, rest, 0, batch, error);
}
