/* The area rule of Dunham and Shier: motif i of a region of area A has the area A / (zeta(c, N) (N + i)^c).
 */
#ifndef FM_PACK_RULE_H
#define FM_PACK_RULE_H

typedef struct {
    double c;
    double n;     /* N + i for the next motif */
    double scale; /* A / zeta(c, N) */
} fm_area_rule;

/* The sum of (q + k)^-s over k from 0, for s > 1 and q > 0. */
double fm_hurwitz_zeta(double s, double q);

fm_area_rule fm_rule_for(double area, double c, double n);

double fm_rule_next_area(fm_area_rule rule);

/* About how many motifs it takes to cover `part` of the area, and to come down to `area` each. */
double fm_rule_count_to_fill(fm_area_rule rule, double part);
double fm_rule_count_to_area(fm_area_rule rule, double area);

#endif
