#include "engine/follow.h"

#include "bedding/bedding.h"

#include <stdio.h>

/* The side of a field's cell is this part of the rows' spacing, and at most so many grains. */
static const double CELL_PART = 0.8, COARSEST_GRAINS = 1.6;

/* A field that only turns symbols has about one cell for each, and no more than this many. */
static const double MOST_SYMBOL_CELLS = 2.5e5;

enum { MARKS_IN_TILE = 1 << 19 };

/* One of the host's lists, in the form that surroundings ask for. */
typedef struct {
    const fm_cursor_host *host;
    const char *option;
} structure_list;

static fm_status deliver(void *user, fm_box *box, fm_surroundings *into, fm_error *error)
{
    const structure_list *list = user;
    return list->host->structure(list->host->user, list->option, box, into, error);
}

/* Fetches what meets a box of the source's CRS. `option` is NULL for the source's own polygons. */
static fm_status fetch(fm_workspace *workspace, const fm_option *option, fm_box box, fm_surroundings *into,
                       fm_error *error)
{
    if (!workspace->host.structure)
        return option
                   ? FM_FAIL(error, FM_BAD_OPTION, "%s needs a host that can read other layers", option->name)
                   : FM_OK;
    structure_list list = {&workspace->host, option ? option->name : NULL};
    into->full_turn = workspace->surroundings.full_turn;
    return fm_surroundings_need(into, &(fm_host){.user = &list, .surroundings = deliver}, box, error);
}

static fm_status add_piece(fm_plane *plane, const fm_surroundings *from, const fm_piece *piece, double turn,
                           fm_shape *placed, fm_segments *lines, fm_error *error)
{
    FM_TRY(fm_place_piece(plane, from, piece, -turn, placed, error));
    return fm_segments_add_geometry(lines, fm_shape_view(placed), error);
}

/* Brings the lines of FAULTS or GUIDES that meet a box of the source's CRS into the plane. */
static fm_status load_lines(fm_workspace *workspace, const fm_option *option, fm_surroundings *from,
                            fm_plane *plane, fm_box box, fm_segments *lines, fm_error *error)
{
    if (!fm_options_value(workspace->options, option)->text)
        return FM_OK;
    fm_status status = fetch(workspace, option, box, from, error);
    fm_shape placed = {0};
    double turns[FM_MOST_TURNS];
    for (int k = 0, count = fm_surroundings_turns(from, box, turns); k < count && status == FM_OK; k++) {
        fm_search search;
        fm_search_begin(&search, &from->tree, fm_box_shift(box, turns[k]));
        for (size_t i; status == FM_OK && fm_search_next(&search, &i);)
            if (from->pieces.items[i].count > 1)
                status = add_piece(plane, from, &from->pieces.items[i], turns[k], &placed, lines, error);
    }
    fm_shape_free(&placed);
    return status == FM_OK ? fm_segments_build(lines, error) : status;
}

typedef struct {
    const fm_surroundings *polygons;
    const fm_plane *plane;
} neighbourhood;

static bool has_neighbour(const void *user, fm_point point)
{
    const neighbourhood *around = user;
    return around->polygons->pieces.count &&
           fm_surroundings_cover(around->polygons, fm_plane_point_to_source(around->plane, point));
}

static double cell_size(const fm_layout *layout)
{
    const fm_plan *plan = &layout->plan;
    fm_box box = layout->boundary.box;
    if (plan->bed_row > 0)
        return fm_min(CELL_PART * plan->bed_row, fm_max(COARSEST_GRAINS * plan->grain, plan->bed_row / 8));
    double longer = fm_max(box.x1 - box.x0, box.y1 - box.y0);
    return fm_clamp(fm_min(sqrt(1 / plan->density), fm_max(plan->grain, longer / 200)),
                    longer / sqrt(MOST_SYMBOL_CELLS), longer);
}

static fm_status find_bedding(fm_layout *layout, fm_workspace *workspace, fm_plane *plane,
                              fm_segments lines[2], bool *complete, fm_error *error)
{
    const neighbourhood around = {&workspace->neighbours, plane};
    const fm_bedding_request request = {&layout->boundary,
                                        &lines[0],
                                        &lines[1],
                                        has_neighbour,
                                        &around,
                                        fm_rotate_back(fm_xy(0, 1), plane->rotation),
                                        cell_size(layout),
                                        layout->plan.bed_row,
                                        layout->plan.bed_period};
    fm_box box = fm_plane_box_to_source(plane, fm_box_grow(layout->boundary.box, request.cell));
    FM_TRY(fetch(workspace, NULL, box, &workspace->neighbours, error));
    FM_TRY(load_lines(workspace, FM_OPT_FAULTS, &workspace->faults, plane, box, &lines[0], error));
    FM_TRY(load_lines(workspace, FM_OPT_GUIDES, &workspace->guides, plane, box, &lines[1], error));
    return fm_bedding_create(&request, &layout->bedding, complete, error);
}

fm_status fm_layout_follow(fm_layout *layout, fm_workspace *workspace, fm_plane *plane, fm_error *error)
{
    fm_segments lines[2] = {0};
    bool complete = false;
    fm_status status = find_bedding(layout, workspace, plane, lines, &complete, error);
    fm_segments_free(&lines[0]);
    fm_segments_free(&lines[1]);
    if (status != FM_OK && status != FM_TOO_LARGE)
        return status;
    char id[24];
    snprintf(id, sizeof id, "%lld", (long long)workspace->feature.id);
    if (!complete)
        fm_note(workspace,
                status == FM_OK ? "FOLLOW: no bedding was found in these source features, or in parts of "
                                  "them, so the pattern stays straight there"
                                : "FOLLOW: these source features are too large at this SCALE, so their "
                                  "pattern stays straight",
                1, id);
    fm_plan *plan = &layout->plan;
    if (layout->bedding && plan->bed_row > 0) {
        plan->tile.x = plan->tile.y = fm_bedding_tile(layout->bedding);
        plan->reach += fm_bedding_reach(layout->bedding) + 3 * plan->bed_row;
        plan->halo.x = plan->halo.y = fm_max(plan->halo.x, plan->halo.y) + plan->reach;
        plan->capacity = MARKS_IN_TILE;
    }
    return FM_OK;
}
