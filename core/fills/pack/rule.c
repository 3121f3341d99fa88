#include "fills/pack/rule.h"

#include <math.h>

double fm_hurwitz_zeta(double s, double q)
{
    enum { TERMS = 24 };
    double sum = 0, x = q + TERMS;
    for (int k = 0; k < TERMS; k++)
        sum += pow(q + k, -s);
    /* The rest by the Euler-Maclaurin formula. */
    return sum + pow(x, -s) * (x / (s - 1) + 0.5 + s / (12 * x) * (1 - (s + 1) * (s + 2) / (60 * x * x)));
}

fm_area_rule fm_rule_for(double area, double c, double n)
{
    return (fm_area_rule){c, n, area / fm_hurwitz_zeta(c, n)};
}

double fm_rule_next_area(fm_area_rule rule)
{
    return rule.scale * pow(rule.n, -rule.c);
}

double fm_rule_count_to_fill(fm_area_rule rule, double part)
{
    double left = (1 - part) * fm_hurwitz_zeta(rule.c, rule.n);
    return fmax(pow(left * (rule.c - 1), 1 / (1 - rule.c)) + 0.5 - rule.n, 0);
}

double fm_rule_count_to_area(fm_area_rule rule, double area)
{
    return fmax(pow(rule.scale / area, 1 / rule.c) - rule.n, 0);
}
