/* From a strip's own frame to the plane. */
#include "base/random.h"
#include "region/tiles.h"
#include "strips/strip.h"

/* A swell is this part of a ripple's height. */
static const double SWELL = 0.65;

/* Smooth noise from -1 to 1 that swings to each side once in a unit of `t`. It keeps the two knots that it
 * was last asked between. */
typedef struct {
    uint64_t key;
    int64_t knot;
    double ends[2];
} swing;

static double swing_at(swing *noise, double t)
{
    int64_t knot = fm_floor(2 * t);
    for (int i = 0; i < 2 && knot != noise->knot; i++)
        noise->ends[i] =
            0.6 - 1.2 * (double)((knot + i) & 1) + 0.4 * fm_signed(fm_hash(noise->key, (uint64_t)(knot + i)));
    noise->knot = knot;
    double part = 2 * t - (double)knot;
    return noise->ends[0] + (noise->ends[1] - noise->ends[0]) * part * part * (3 - 2 * part);
}

void fm_waver_points(fm_waver waver, fm_point *points, size_t count)
{
    /* Each is a shear, which moves points across its direction by an amount that varies along it. A shear can
     * be undone, so no two points ever come to the same place. */
    static const struct {
        fm_point direction;
        double amplitude, wavelength;
    } shears[] = {{{0.96, 0.28}, 0.16, 0.41},
                  {{0.96, -0.28}, 0.8, 1},
                  {{0.6, 0.8}, 0.55, 1.45},
                  {{0.28, -0.96}, 0.5, 1.9}};
    for (size_t i = 0; i < FM_COUNT_OF(shears) && waver.amplitude > 0; i++) {
        fm_point along = shears[i].direction;
        swing noise = {.key = waver.key + i, .knot = INT64_MIN};
        double frequency = 1 / (shears[i].wavelength * waver.wavelength);
        for (fm_point *point = points; point < points + count; point++)
            *point = fm_step(*point, fm_xy(-along.y, along.x),
                             shears[i].amplitude * waver.amplitude *
                                 swing_at(&noise, fm_dot(*point, along) * frequency));
    }
}

/* How far a base is off its level. A ripple's phase drifts smoothly along the course, so that no two crests
 * are alike. */
static double ripple_at(const fm_strip_style *style, const fm_course_base *base, double x)
{
    const fm_course *course = base->course;
    if (course->wavelength == 0)
        return 0;
    double wavelength = course->wavelength * style->spacing;
    if (course->swells) {
        double waves = (x - base->origin - course->slots[0].middle * style->spacing) / wavelength;
        return SWELL * style->crest * fm_direction(360 * (waves - floor(waves))).x;
    }
    double waves = x / wavelength, knot = floor(waves / 2), part = waves / 2 - knot;
    uint64_t key = fm_hash(base->key, FM_COURSE_PHASE);
    double from = fm_signed(fm_hash_at(key, (int64_t)knot, 0)),
           to = fm_signed(fm_hash_at(key, (int64_t)knot + 1, 0));
    double drift = style->jitter * 0.4 * (from + (to - from) * part * part * (3 - 2 * part));
    return style->crest * fm_direction(360 * (waves - floor(waves) + drift)).y;
}

fm_point fm_strip_place_steady(const fm_strip *strip, double x, double up)
{
    const fm_strip_style *style = strip->style;
    double base = strip->base.level, top = strip->top.level;
    fm_station station = {{x, 0}, {0, 1}, x, 0, 0};
    if (strip->track.count) {
        station = fm_track_at(strip->track, x);
        base *= station.even;
        top *= top == 1 && up == 1 && station.height > 0 ? station.height : station.even;
    }
    base += ripple_at(style, &strip->base, x);
    double y = up == 0 ? base : base + up * (top + ripple_at(style, &strip->top, x) - base);
    return strip->track.count ? fm_step(station.at, station.normal, y) : fm_xy(x, y);
}

fm_point fm_strip_place(const fm_strip *strip, double x, double up)
{
    fm_point point = fm_strip_place_steady(strip, x, up);
    fm_waver_points(strip->style->waver, &point, 1);
    return point;
}

fm_point fm_strip_direction(const fm_strip *strip, double x, double up)
{
    if (!strip->track.count && strip->style->waver.amplitude == 0)
        return fm_xy(1, 0);
    double half = strip->style->spacing / 4;
    fm_point ends[] = {fm_strip_place_steady(strip, x - half, up),
                       fm_strip_place_steady(strip, x + half, up)};
    fm_waver_points(strip->style->waver, ends, 2);
    fm_point chord = fm_sub(ends[1], ends[0]);
    double length = sqrt(fm_dot(chord, chord));
    return length > 0 ? fm_xy(chord.x / length, chord.y / length) : fm_xy(1, 0);
}

double fm_strip_room(const fm_strip *strip, double x)
{
    double usual = strip->base.course->height * strip->style->spacing;
    if (!strip->track.count)
        return usual;
    if (x < fm_track_start(strip->track) || x > fm_track_end(strip->track))
        return 0;
    double room = fm_track_at(strip->track, x).even * (strip->top.level - strip->base.level);
    return room > strip->style->least_room * usual ? room : 0;
}
