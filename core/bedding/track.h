/* A track: a curve with room on its left, in which marks can be laid out as if it were straight. */
#ifndef FM_BEDDING_TRACK_H
#define FM_BEDDING_TRACK_H

#include "geometry/shape.h"

typedef struct {
    fm_point at, normal;
    double x;     /* about the distance along the track; it always rises */
    float height; /* along the normal to the next line, or 0 where there is no room */
    float even;   /* the same without sudden steps, for marks that run along the track */
} fm_station;

typedef struct {
    const fm_station *stations;
    size_t count; /* at least 2 */
} fm_track;

static inline double fm_track_start(fm_track track)
{
    return track.stations[0].x;
}

static inline double fm_track_end(fm_track track)
{
    return track.stations[track.count - 1].x;
}

/* The station at which the segment that holds `x` starts. Beyond the ends, it is that of the nearer one. */
const fm_station *fm_track_segment(fm_track track, double x);

/* A station between two others. Where the height steps from one line to another, its `height` is 0. */
fm_station fm_track_at(fm_track track, double x);

/* Appends the line along the middle of the room from `west` to `east`, with points at most `step` apart. It
 * breaks where there is no room. */
fm_status fm_track_middle(fm_track track, double west, double east, double step, fm_shape *lines,
                          fm_error *error);

/* Sets each station's `even` from the heights. */
void fm_stations_even_out(fm_station *stations, size_t count);

/* Drops the points that a straight line can stand in for, to within `tolerance`, and returns how many are
 * left. */
size_t fm_thin_line(fm_point *points, size_t count, double tolerance);

#endif
