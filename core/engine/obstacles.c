/* What a part keeps clear of: the host's obstacles, the marks of other layers, and those of earlier parts. */
#include "engine/reader.h"

fm_status fm_part_deliver(fm_part_reader *reader, const fm_prepared *prepared, fm_box box,
                          const fm_reprojection *reprojection, fm_surroundings *into, fm_error *error)
{
    if (!fm_box_meets(box, prepared->source_box))
        return FM_OK;
    FM_TRY(fm_part_begin(reader, prepared, &box, error));
    for (const fm_item *item;;) {
        FM_TRY(fm_part_next(reader, &item, error));
        if (!item)
            return FM_OK;
        FM_TRY(fm_part_shape(reader, item, FM_AS_FOOTPRINT, error));
        into->distance = into->mark_distance;
        fm_surroundings_set_bleed(into, fm_part_line_width(reader, item) / 2);
        if (fm_box_meets(fm_geometry_box(fm_shape_view(&reader->shape)), box))
            FM_TRY(fm_surroundings_add_shape(into, &reader->shape, reprojection, error));
    }
}

static fm_status deliver_marks(void *user, fm_box *box, fm_surroundings *into, fm_error *error)
{
    fm_part_reader *reader = user;
    fm_workspace *workspace = reader->context.workspace;
    for (size_t i = 0; i < reader->index; i++) {
        /* The stack's own reader of that part may be in the middle of other work, so this one has its own. */
        fm_status status = reader->earlier[i] ? FM_OK
                                              : fm_part_reader_create(workspace, reader->stack, i,
                                                                      &reader->earlier[i], error);
        if (status != FM_OK) {
            fm_part_reader_destroy(reader->earlier[i]);
            reader->earlier[i] = NULL;
            return status;
        }
        FM_TRY(fm_part_deliver(reader->earlier[i], reader->prepared, *box, NULL, into, error));
    }
    return workspace->host.marks ? workspace->host.marks(workspace->host.user, *box, into, error) : FM_OK;
}

bool fm_part_avoids_marks(const fm_part_reader *reader)
{
    return (reader->index || reader->context.workspace->host.marks) &&
           !isnan(reader->layout->plan.mark_distance);
}

static fm_status load_marks(fm_part_reader *reader, fm_box box, fm_error *error)
{
    const fm_plan *plan = &reader->layout->plan;
    double widest_line = fm_max(plan->line_width, plan->grain);
    for (size_t i = 0; i < reader->index; i++)
        widest_line = fm_max(widest_line, reader->prepared->layouts[i].plan.line_width);
    reader->marks.covered_count = 0;
    reader->marks.mark_distance = plan->mark_distance;
    reader->marks.widest_distance = plan->mark_distance + widest_line;
    reader->marks.allows_for_bleed = true;
    return fm_region_load_obstacles(&reader->region, &reader->marks,
                                    &(fm_host){.user = reader, .surroundings = deliver_marks}, box, error);
}

static fm_box grow_by(fm_box box, double across, double up)
{
    return fm_box_of(box.x0 - across, box.y0 - up, box.x1 + across, box.y1 + up);
}

/* Whether the polygon is too small for any mark, as most are on a map of small scale. */
static bool is_too_small(const fm_region *region, const fm_plan *plan)
{
    /* Symbols may be a little smaller in the plane than on the ground. */
    double radius = 0.9 * plan->least_room + region->barriers.items[FM_EDGES].margin;
    double width = region->box.x1 - region->box.x0, height = region->box.y1 - region->box.y0;
    double disc = FM_PI * radius * radius;
    /* The box spares a large polygon the measuring of its area. */
    return plan->least_room > 0 && width * height < 100 * disc &&
           fm_geometry_area(fm_shape_view(&region->polygons)) < disc;
}

fm_status fm_part_load_obstacles(fm_part_reader *reader, fm_box box, fm_error *error)
{
    const fm_plan *plan = &reader->layout->plan;
    fm_workspace *workspace = reader->context.workspace;
    if (reader->generator->forget)
        reader->generator->forget(reader->state);
    fm_region_clear_obstacles(&reader->region);
    if (is_too_small(&reader->region, plan))
        return FM_OK;
    fm_point halo = fm_step(fm_xy(0, 0), plan->halo, reader->plane.band.stretch);
    /* A fill looks no further beyond the polygon than this, whatever its halo. */
    double beyond = fm_plan_is_whole(plan) ? INFINITY : 2 * plan->reach;
    box = fm_box_common(grow_by(box, halo.x, halo.y),
                        grow_by(reader->region.box, fm_min(halo.x, beyond), fm_min(halo.y, beyond)));
    /* The marks come first, because drawing them may make the host replace the obstacles that it has
     * delivered. */
    if (fm_part_avoids_marks(reader))
        FM_TRY(load_marks(reader, box, error));
    return fm_region_load_obstacles(&reader->region, &workspace->surroundings, &workspace->basic_host, box,
                                    error);
}
