/* Laminae as strips, which carry MARKS and can be bent.
 *
 * With FOLLOW, each row of the bedding is one set of troughs. It shows a level slice of the usual troughs,
 * cut off at the set's base and top, and bent onto the row.
 */
#include "fills/crossbed/bed.h"

/* In SPACINGs: the longest segment of a strip, and the thickest lamina that joints still cross. */
static const double LONGEST_SEGMENT = 0.8, THICKEST = 3;

static fm_strip strip_of(fm_bed *bed, fm_track track, uint64_t key, fm_region *region, fm_batch *batch)
{
    const fm_course *course = bed->marks.courses;
    fm_course_base base = {course, 0, course->period * bed->spacing * fm_uniform(key), key}, top = base;
    top.level = 1;
    /* Marks stand between the lines, or else take the place of the line. */
    return (fm_strip){&bed->style,      base,          top, track, course->has_line ? 0.5 : 0,
                      .region = region, .batch = batch};
}

/* Draws the stations that have been gathered, and starts afresh. */
static fm_status flush(fm_bed *bed, fm_region *region, fm_item item, uint64_t key, fm_batch *batch,
                       fm_error *error)
{
    fm_track track = {bed->stations.items, bed->stations.count};
    bed->stations.count = 0;
    if (track.count < 2 || fm_track_end(track) - fm_track_start(track) < bed->spacing / 8)
        return FM_OK;
    fm_strip strip = strip_of(bed, track, key, region, batch);
    strip.item = item;
    if (strip.base.course->has_line)
        FM_TRY(fm_strip_draw_base(&strip, fm_track_start(track), fm_track_end(track), error));
    return fm_strip_draw_marks(&strip, fm_track_start(track), fm_track_end(track), error);
}

/* How far a point among the level troughs lies below the top of the set. */
static double headroom(const fm_bed *bed, fm_point point)
{
    fm_station row = fm_track_at(bed->set->track, point.x);
    return (row.height > 0 ? row.height : row.even) - (point.y - bed->set_base);
}

/* Positive for a point in the set, and zero on its edge. */
static double depth_in_set(const fm_bed *bed, fm_point point)
{
    if (!bed->set)
        return 1;
    return fm_min(fm_min(point.x - bed->set->west, bed->set->east - point.x),
                  fm_min(point.y - bed->set_base, headroom(bed, point)));
}

/* Adds a station of the arc, whose direction is `along` there. */
static fm_status add_station(fm_bed *bed, fm_point at, fm_point along, double x, fm_error *error)
{
    double most = THICKEST * bed->spacing,
           thickness = bed->marks.courses->slot_count ? fm_bed_thickness(bed, at, along, most) : most;
    fm_point normal = {-along.y, along.x};
    if (bed->set) {
        fm_station row = fm_track_at(bed->set->track, at.x);
        thickness = fm_clamp(headroom(bed, at) / fm_max(normal.y, 0.1), 0, thickness);
        at = fm_step(row.at, row.normal, at.y - bed->set_base);
        normal = fm_rotate(normal, fm_xy(row.normal.y, -row.normal.x));
    }
    if (bed->stations.count && !(x > bed->stations.items[bed->stations.count - 1].x))
        return FM_OK;
    return FM_PUSH(bed->stations, error,
                   (fm_station){at, normal, x, thickness < most ? (float)thickness : 0,
                                (float)(thickness < most ? thickness : bed->spacing)});
}

/* The arc's direction at one of its points. */
static fm_point direction_at(const fm_bed *bed, fm_point point)
{
    fm_point spoke = fm_sub(point, bed->annulus.centre);
    double length = sqrt(fm_dot(spoke, spoke));
    return length > 0 ? fm_xy(-spoke.y / length, spoke.x / length) : fm_xy(1, 0);
}

fm_status fm_bed_add_strip(fm_bed *bed, fm_region *region, fm_item item, const fm_point *points, size_t count,
                           fm_batch *batch, fm_error *error)
{
    uint64_t key =
        fm_hash_at(fm_hash(bed->key, (uint64_t)item.index), fm_floor(bed->annulus.centre.x / bed->spacing),
                   fm_floor(bed->annulus.centre.y / bed->spacing));
    fm_point before = points[0];
    double x = 0, depth = depth_in_set(bed, before);
    bed->stations.count = 0;
    if (depth > 0)
        FM_TRY(add_station(bed, before, direction_at(bed, before), x, error));
    for (size_t i = 1; i < count; i++) {
        int steps = (int)ceil(fm_distance(points[i - 1], points[i]) / (LONGEST_SEGMENT * bed->spacing));
        for (int step = 1; step <= steps; step++) {
            fm_point at = fm_between(points[i - 1], points[i], (double)step / steps);
            double next = depth_in_set(bed, at), length = fm_distance(before, at);
            if ((depth > 0) != (next > 0)) {
                double part = depth / (depth - next);
                FM_TRY(add_station(bed, fm_between(before, at, part), direction_at(bed, at),
                                   x + part * length, error));
            }
            x += length;
            FM_TRY(next > 0 ? add_station(bed, at, direction_at(bed, at), x, error)
                            : flush(bed, region, item, key, batch, error));
            before = at;
            depth = next;
        }
    }
    return flush(bed, region, item, key, batch, error);
}

fm_status fm_bed_add_set_base(fm_bed *bed, fm_region *region, fm_batch *batch, fm_error *error)
{
    const fm_stretch *set = bed->set;
    fm_strip strip = strip_of(bed, set->track, fm_hash(bed->key, (uint64_t)set->number), region, batch);
    strip.item.label = FM_MIDDLE + 1;
    if (!set->has_base || bed->joints)
        return FM_OK;
    return strip.base.course->has_line ? fm_strip_draw_base(&strip, set->west, set->east, error)
                                       : fm_strip_draw_marks(&strip, set->west, set->east, error);
}
