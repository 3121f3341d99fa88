#include "bedding/track.h"

/* The steepest that `even` rises or falls, and the part by which two heights differ at a step. */
static const double EVEN_SLOPE = 0.12, STEP = 0.25;

const fm_station *fm_track_segment(fm_track track, double x)
{
    const fm_station *first = track.stations;
    for (size_t count = track.count - 1; count > 1; count -= count / 2)
        first += first[count / 2].x <= x ? count / 2 : 0;
    return first;
}

fm_station fm_track_at(fm_track track, double x)
{
    const fm_station *a = fm_track_segment(track, x), *b = a + 1;
    double along = (x - a->x) / (b->x - a->x), t = fm_clamp(along, 0, 1);
    bool steps = fabsf(a->height - b->height) > STEP * fm_max(a->height, b->height);
    return (fm_station){fm_between(a->at, b->at, along), fm_between(a->normal, b->normal, t), x,
                        steps ? 0 : (float)(a->height + t * (b->height - a->height)),
                        a->even > 0 && b->even > 0 ? (float)(a->even + t * (b->even - a->even)) : 0};
}

fm_status fm_track_middle(fm_track track, double west, double east, double step, fm_shape *lines,
                          fm_error *error)
{
    size_t last = (size_t)fm_max(ceil((east - west) / step), 1);
    for (size_t i = 0; i <= last; i++) {
        fm_station station = fm_track_at(track, west + (east - west) * (double)i / (double)last);
        FM_TRY(station.even > 0
                   ? fm_shape_add(lines, fm_step(station.at, station.normal, station.even / 2), error)
                   : fm_shape_end_path(lines, false, error));
    }
    return fm_shape_end_path(lines, false, error);
}

static void limit_by(fm_station *station, const fm_station *beside)
{
    if (beside->even > 0)
        station->even =
            (float)fm_min(station->even, beside->even + EVEN_SLOPE * fabs(station->x - beside->x));
}

void fm_stations_even_out(fm_station *stations, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        stations[i].even = stations[i].height;
        if (i)
            limit_by(&stations[i], &stations[i - 1]);
    }
    for (size_t i = count; i > 1; i--)
        limit_by(&stations[i - 2], &stations[i - 1]);
}

size_t fm_thin_line(fm_point *points, size_t count, double tolerance)
{
    if (count < 3)
        return count;
    size_t kept = 1;
    /* Dropping a point moves the line by the height of a triangle, and the sum of those bounds the error. */
    double moved = 0;
    for (size_t i = 1; i + 1 < count; i++) {
        moved += fm_distance(points[i], fm_segment_nearest(points[kept - 1], points[i + 1], points[i]));
        if (moved > tolerance) {
            points[kept++] = points[i];
            moved = 0;
        }
    }
    points[kept] = points[count - 1];
    return kept + 1;
}
