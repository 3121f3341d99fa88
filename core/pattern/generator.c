#include "pattern/generator.h"

#include "base/random.h"

void fm_plan_common(fm_context *context, double grain, double widest, fm_plan *plan)
{
    plan->grain = grain;
    plan->angle = fm_setting(context, FM_OPT_ANGLE, 0);
    plan->line_width = fm_setting(context, FM_OPT_LINE_WIDTH, fm_min(fm_map_mm(context, 0.15), widest));
    plan->margins[FM_EDGES] = fm_setting(context, FM_OPT_EDGE_DISTANCE, 0);
    plan->margins[FM_OBSTACLES] =
        fm_setting(context, FM_OPT_AVOID_DISTANCE, fm_min(fm_map_mm(context, 0.4), 3 * widest));
}

double fm_setting_stagger(fm_context *context)
{
    return fm_setting(context, FM_OPT_STAGGER, fm_setting_word(context, FM_OPT_STAGGER) % 2 == 1 ? 0.5 : 0);
}

fm_point fm_random_shift(uint64_t key, double pitch)
{
    /* Over many cells, so that the phase is also random for a pitch near this one. */
    enum { CELLS = 64, ACROSS = 5000, UP };
    return fm_xy(CELLS * pitch * fm_uniform(fm_hash(key, ACROSS)),
                 CELLS * pitch * fm_uniform(fm_hash(key, UP)));
}
