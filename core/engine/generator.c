#include "engine/generator.h"

#include "base/random.h"

void fm_plan_common(fm_context *context, double grain, double widest, fm_plan *plan)
{
    plan->grain = grain;
    plan->angle =
        fm_setting_is(context, FM_OPT_ANGLE, "auto") ? context->axis : fm_setting(context, FM_OPT_ANGLE, 0);
    plan->follows = fm_setting_is(context, FM_OPT_FOLLOW, "bed");
    if (!plan->follows && (fm_options_given(context->options, FM_OPT_FAULTS) ||
                           fm_options_given(context->options, FM_OPT_GUIDES)))
        fm_warn(context, "FAULTS and GUIDES have no effect without FOLLOW=bed");
    plan->line_width = fm_setting(context, FM_OPT_LINE_WIDTH, fm_min(fm_map_mm(context, 0.15), widest));
    plan->margins[FM_EDGES] = fm_setting(context, FM_OPT_EDGE_DISTANCE, 0);
    plan->margins[FM_OBSTACLES] =
        fm_setting(context, FM_OPT_AVOID_DISTANCE, fm_min(fm_map_mm(context, 0.4), 3 * widest));
    plan->mark_distance =
        fm_setting_is(context, FM_OPT_MARK_DISTANCE, "none")
            ? NAN
            : fm_setting(context, FM_OPT_MARK_DISTANCE, fm_min(fm_map_mm(context, 0.3), 3 * widest));
    /* Another key alone would leave the nodes of a strict grid, and the rows of marsh, where they are. */
    if (fm_setting_has_variant(context))
        plan->shift = fm_random_shift(fm_setting_key(context), grain);
}

double fm_setting_stagger(fm_context *context)
{
    bool half =
        fm_setting_is(context, FM_OPT_STAGGER, "yes") || fm_setting_is(context, FM_OPT_STAGGER, "true");
    return fm_setting(context, FM_OPT_STAGGER, half ? 0.5 : 0);
}

fm_point fm_random_shift(uint64_t key, double pitch)
{
    /* Over many cells, so that the phase is also random for a pitch near this one. */
    enum { CELLS = 64, ACROSS = 5000, UP };
    return fm_xy(CELLS * pitch * fm_uniform(fm_hash(key, ACROSS)),
                 CELLS * pitch * fm_uniform(fm_hash(key, UP)));
}

fm_status fm_draw_one_line(fm_region *region, fm_item item, fm_point *line, size_t count, double shortest,
                           fm_batch *batch, fm_error *error)
{
    fm_point centre;
    if (!fm_region_roomiest(region, &centre))
        return FM_OK;
    for (size_t i = 0; i < count; i++)
        line[i] = fm_step(centre, line[i], 1);
    fm_shape_reset(&region->scratch, FM_LINES);
    FM_TRY(fm_region_clip(region, line, count, &region->scratch, error));
    fm_geometry pieces = fm_shape_view(&region->scratch);
    for (size_t i = 0; i < pieces.path_count; i++) {
        size_t start = fm_path_start(pieces, i), length = pieces.paths[i].end - start;
        fm_point first = pieces.points[start], last = pieces.points[start + length - 1];
        if (fm_dot(fm_sub(first, centre), fm_sub(last, centre)) <= 0 && fm_distance(first, last) >= shortest)
            return fm_batch_add_line(batch, item, pieces.points + start, length, error);
    }
    return FM_OK;
}

fm_status fm_sample_raster(fm_context *context, const fm_region *region, const fm_option *option,
                           fm_point *points, size_t count, double *values, fm_error *error)
{
    const fm_cursor_host *host = &context->workspace->host;
    if (!host->raster)
        return FM_FAIL(error, FM_BAD_OPTION, "%s needs a host that can read rasters", option->name);
    for (size_t i = 0; i < count; i++)
        points[i] = fm_plane_point_to_source(region->plane, points[i]);
    return host->raster(host->user, fm_options_value(context->options, option)->text, points, count, values,
                        error);
}
