#include "outline/metric.h"

/* The series to the twelfth power. It stops short of zero, so that the metric has an inverse at the poles. */
static double cosine(double latitude)
{
    double square = fm_min(latitude * latitude, FM_PI * FM_PI / 4), sum = 1;
    for (int power = 12; power > 0; power -= 2)
        sum = 1 - sum * square * (1.0 / (power * (power - 1)));
    return fm_max(sum, 1e-4);
}

fm_metric fm_ground_metric(fm_ground ground, fm_point at)
{
    if (!ground.geographic)
        return (fm_metric){{ground.unit, 0}, {0, ground.unit}};
    double c = cosine(at.y * ground.unit), w2 = 1 - ground.eccentricity2 * (1 - c * c);
    double normal = ground.unit * ground.radius / sqrt(w2);
    return (fm_metric){{normal * c, 0}, {0, normal * (1 - ground.eccentricity2) / w2}};
}

double fm_ground_distance(fm_ground ground, fm_point a, fm_point b)
{
    return fm_metric_distance(fm_ground_metric(ground, fm_between(a, b, 0.5)), a, b);
}

fm_box fm_ground_world(fm_ground ground, fm_box box)
{
    fm_box world = fm_box_everything();
    if (!ground.geographic)
        return world;
    /* Rounded, as units are often given to fewer digits than a double holds. */
    double half_turn = (double)(int64_t)(FM_PI / ground.unit * 1e6 + 0.5) / 1e6, slack = half_turn * 1e-8;
    if (box.x0 >= -half_turn - slack && box.x1 <= half_turn + slack) {
        world.x0 = -half_turn;
        world.x1 = half_turn;
    }
    if (box.y0 >= -half_turn / 2 - slack && box.y1 <= half_turn / 2 + slack) {
        world.y0 = -half_turn / 2;
        world.y1 = half_turn / 2;
    }
    return world;
}
