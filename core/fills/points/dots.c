/* Dot maps: an exact number of dots, for several groups or under a weight.
 *
 * The dots are placed as for COUNT. Where they would not fit, they are placed as if they were smaller, and so
 * overlap evenly. They are then ranked. Under a weight, more are placed than are needed, and those with the
 * lowest rank for their weight are kept. Last, each dot in order of rank goes to the group that is furthest
 * behind its share. That mixes the groups, and keeps their shares among the dots below any rank.
 */
#include "fills/points/options.h"
#include "fills/points/scatter.h"

#include <string.h>

enum { RANKS = 7000, DEALING };

/* How often the dots are made smaller before the polygon is taken to have no room, and how often more are
 * placed for a weight. */
enum { SHRINKINGS = 8, WEIGHINGS = 4 };

/* For a weight, at least so many dots are placed, and at most so many times as many as are kept. */
static const double FEWEST_CANDIDATES = 512, MOST_EXCESS = 128;

/* Dots look scattered only while the pitch is this many times the distance that they keep. Closer ones would
 * fall into rows. */
static const double ROOMY = 1.42;

/* Dots cover nearly all the paper below the first of these pitches. A jittered grid is then given the second.
 */
static const double COVERING = 0.7, LOOSE = 2.2;

/* Colours that most colour-blind readers tell apart come first. */
static const uint32_t COLORS[FM_MAX_GROUPS] = {0x0072b2ff, 0xe69f00ff, 0x009e73ff, 0xcc79a7ff, 0xd55e00ff,
                                               0x56b4e9ff, 0x000000ff, 0xc9b800ff, 0x7b3294ff, 0x8c510aff,
                                               0x808080ff, 0xb2182bff, 0x7fbc41ff, 0x01665eff, 0x253494ff};

fm_status fm_groups_open(fm_scatterer *s, fm_context *context, fm_error *error)
{
    const char *list = fm_options_value(context->options, FM_POINTS_GROUPS)->text;
    if (!list)
        return fm_options_given(context->options, FM_POINTS_DOT_VALUE)
                   ? FM_FAIL(error, FM_BAD_OPTION,
                             "DOT_VALUE needs GROUPS, the fields that hold the quantities")
                   : FM_OK;
    if (fm_options_given(context->options, FM_POINTS_COUNT))
        return FM_FAIL(error, FM_BAD_OPTION, "give COUNT or GROUPS, not both");
    fm_group_spec specs[FM_MAX_GROUPS];
    size_t count;
    FM_TRY(fm_groups_parse(list, specs, &count, error));
    for (; s->group_count < count; s->group_count++) {
        fm_group *group = &s->groups[s->group_count];
        group->spec = specs[s->group_count];
        if (!(group->name = fm_span_copy(group->spec.field)))
            return FM_FAIL_MEMORY(error);
        if (!group->spec.has_color && count > 1)
            group->spec = (fm_group_spec){group->spec.field, true, COLORS[s->group_count]};
    }
    return FM_OK;
}

/* The groups lie end to end on a ruler whose marks are the dots. So each count, and their sum, is within one
 * of its value. */
fm_status fm_groups_count(fm_scatterer *s, fm_context *context, fm_error *error)
{
    double per_dot = fm_setting(context, FM_POINTS_DOT_VALUE, 1), end = fm_setting_lot(context);
    for (fm_group *group = s->groups; group < s->groups + s->group_count; group++) {
        double quantity = fm_term_number(context, (fm_term){.field = group->spec.field}), start = end;
        if (quantity < 0 || isinf(quantity))
            fm_warn_once(context->workspace, group,
                         "GROUPS: the field '%s' is negative or " FM_NOT_A_NUMBER
                         " in some features, and counts as 0 there",
                         group->name);
        end += quantity > 0 && isfinite(quantity) ? quantity / per_dot : 0;
        group->dots = floor(end) - floor(start);
    }
    s->count = floor(end);
    return s->count <= FM_POINTS_COUNT->max
               ? FM_OK
               : FM_FAIL(error, FM_TOO_LARGE,
                         "a polygon would have %s dots, and the most is %s: raise DOT_VALUE",
                         fm_number_text(s->count).text, fm_number_text(FM_POINTS_COUNT->max).text);
}

/* Places `count` dots as if they were `factor` times their size. */
static fm_status place_shrunk(fm_scatterer *s, fm_context *context, fm_region *region, double count,
                              double factor, fm_stamps *stamps, fm_error *error)
{
    fm_class classes[FM_MAX_CLASSES];
    double line_width = s->line_width, wanted = s->count, *margin = &region->barriers.items[FM_EDGES].margin,
           kept_margin = *margin;
    memcpy(classes, s->classes, sizeof classes);
    for (int i = 0; i < s->class_count; i++) {
        s->classes[i].size *= factor;
        s->classes[i].clearance *= factor;
    }
    s->line_width *= factor;
    s->count = count;
    *margin = fm_max(factor * *margin, s->edge_distance * region->plane->band.stretch);
    stamps->count = 0;
    s->tally = (fm_tally){.offset = s->tally.offset};
    fm_status status = fm_scatter_counted(s, context, region, stamps, error);
    memcpy(s->classes, classes, sizeof classes);
    s->line_width = line_width;
    s->count = wanted;
    region->barriers.items[FM_EDGES].margin = kept_margin;
    return status;
}

/* Places `count` dots, or as many as the polygon has room for at any size, and ranks them. */
static fm_status place(fm_scatterer *s, fm_context *context, fm_region *region, double count,
                       fm_stamps *stamps, fm_error *error)
{
    /* The half gap that dots keep from the edge shrinks with them, so it takes nothing from a narrow
     * polygon's room. */
    double area, *margin = &region->barriers.items[FM_EDGES].margin, kept_margin = *margin;
    *margin = s->edge_distance * region->plane->band.stretch;
    fm_status status = fm_region_area(region, &area, error);
    *margin = kept_margin;
    FM_TRY(status);
    stamps->count = 0;
    if (!(area > FM_LEAST_FREE_PART * fm_geometry_area(fm_shape_view(&region->polygons))))
        return FM_OK;
    double pitch = sqrt(area / count), widest = fm_widest_conflict(s);
    /* Where the dots cover nearly all the paper, the rows of a grid do not show. Darts take three times as
     * long. */
    bool poisson = s->poisson,
         loose = pitch < COVERING * widest && fm_setting_is(context, FM_POINTS_DISTRIBUTION, "auto");
    double factor = fm_min(pitch / ((loose ? LOOSE : ROOMY) * widest), 1);
    s->poisson = poisson && !loose;
    for (int i = 0; status == FM_OK && i < SHRINKINGS && (double)stamps->count < count; i++, factor *= 0.6)
        status = place_shrunk(s, context, region, count, factor, stamps, error);
    s->poisson = poisson;
    FM_TRY(status);
    return fm_rank_stamps(s, stamps, 0, fm_xy(pitch, pitch), fm_hash(s->key, RANKS), error);
}

/* Leaves in each rank the order in which the dots are to be kept. */
static fm_status place_weighted(fm_scatterer *s, fm_context *context, fm_region *region, fm_stamps *stamps,
                                fm_error *error)
{
    double most =
        fm_min(MOST_EXCESS * s->count + 32 * FEWEST_CANDIDATES, fm_max(FM_POINTS_COUNT->max, s->count));
    double count = fm_min(fm_max(2 * s->count, FEWEST_CANDIDATES), most), sum = 0;
    for (int i = 0; i < WEIGHINGS; i++) {
        FM_TRY(place(s, context, region, count, stamps, error));
        FM_TRY(fm_sample_density(s, context, region, stamps, error));
        double heaviest = sum = 0;
        for (size_t k = 0; k < stamps->count; k++) {
            sum += s->values.items[k];
            heaviest = fm_max(heaviest, s->values.items[k]);
        }
        /* There are enough if keeping all at the heaviest place would give the count. */
        double enough = sum > 0 ? count * s->count * heaviest / sum : 8 * count;
        if (enough <= count || count == most || (double)stamps->count < count)
            break;
        count = fm_min(ceil(1.2 * enough), most);
    }
    if (sum == 0 && stamps->count)
        fm_warn(context, "DENSITY_MAP gives some polygons no weight at all, so their dots are spread evenly");
    for (size_t i = 0; i < stamps->count; i++)
        stamps->items[i].rank /= fm_max(s->values.items[i], 1e-12);
    return FM_OK;
}

static fm_status place_all(fm_scatterer *s, fm_context *context, fm_region *region, fm_stamps *stamps,
                           fm_error *error)
{
    return s->ranks ? place_weighted(s, context, region, stamps, error)
                    : place(s, context, region, s->count, stamps, error);
}

static int compare_ranks(const void *first, const void *second)
{
    const fm_stamp *a = first, *b = second;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank)
                              : (a->at.x > b->at.x) - (a->at.x < b->at.x);
}

/* The k-th dot of a group is due at (k + a lot of its own) / its count. */
static void deal_to_groups(const fm_scatterer *s, fm_stamps *stamps)
{
    double dealt[FM_MAX_GROUPS], due[FM_MAX_GROUPS], start = fm_uniform(fm_hash(s->key, DEALING));
    for (size_t g = 0; g < s->group_count; g++) {
        dealt[g] = fm_uniform(fm_hash_at(s->key, DEALING, (int64_t)g));
        due[g] = s->groups[g].dots > 0 ? dealt[g] / s->groups[g].dots : INFINITY;
    }
    for (size_t i = 0; i < stamps->count; i++) {
        stamps->items[i].rank = ((double)i + start) / (double)stamps->count;
        if (!s->group_count)
            continue;
        size_t next = 0;
        for (size_t g = 1; g < s->group_count; g++)
            next = due[g] < due[next] ? g : next;
        stamps->items[i].group = (uint8_t)(next + 1);
        due[next] = ++dealt[next] / s->groups[next].dots;
    }
}

fm_status fm_scatter_dots(fm_scatterer *s, fm_context *context, fm_region *region, fm_stamps *stamps,
                          fm_error *error)
{
    FM_TRY(place_all(s, context, region, stamps, error));
    if ((double)stamps->count < s->count && fm_region_has_obstacles(region)) {
        fm_warn(
            context,
            "obstacles leave some polygons no room for their dots, so those are drawn over the obstacles");
        fm_region_clear_obstacles(region);
        FM_TRY(place_all(s, context, region, stamps, error));
    }
    if ((double)stamps->count < s->count)
        fm_warn_of_shortfall(context, stamps->count, (size_t)s->count);
    if (stamps->count)
        qsort(stamps->items, stamps->count, sizeof *stamps->items, compare_ranks);
    stamps->count = (size_t)fm_min((double)stamps->count, s->count);
    deal_to_groups(s, stamps);
    return FM_OK;
}
