/* COUNT: a given number of symbols, spread by free area.
 *
 * The count is first divided among the polygon's parts in proportion to their free areas. In each part the
 * grid is then narrowed or widened until it gives just over the part's quota, and the few symbols too many
 * are removed at random. Gaps are left unfilled unless the part is crowded, because filling them gives every
 * islet and narrow arm a symbol, however little area it has.
 */
#include "fills/points/scatter.h"

enum { ROUNDING = 4000 };

/* The pitch is tried this often. The last attempts also fill gaps. */
enum { ATTEMPTS = 12, ATTEMPTS_WITHOUT_FILLING = 8 };

/* Fewer darts than this would shun the rim of a part, so a smaller quota is placed from the grid. */
static const double FEWEST_DARTS = 10;

/* A part is crowded if its pitch is less than this many times the distance at which symbols touch. */
static const double CROWDED = 1.3;

/* A shell with its holes. */
typedef struct {
    size_t first_path, end_path;
    double free_area;
} part;

typedef struct {
    fm_scatterer *scatterer;
    fm_context *context;
    fm_region *region;
    bool poisson;      /* as DISTRIBUTION asks */
    fm_shape polygons; /* all parts, in the plane */
    FM_ARRAY(part) parts;
    fm_stamps best, trial;
} counter;

static fm_status narrow_to(counter *c, const part *chosen, fm_error *error)
{
    return fm_region_narrow(c->region, fm_shape_view(&c->polygons), chosen->first_path, chosen->end_path,
                            error);
}

static int compare_areas(const void *first, const void *second)
{
    /* Areas are compared roughly, so that rounding errors do not reorder equal parts. */
    const part *a = first, *b = second;
    float area_a = (float)a->free_area, area_b = (float)b->free_area;
    return area_a != area_b ? (area_a > area_b) - (area_a < area_b)
                            : (a->first_path > b->first_path) - (a->first_path < b->first_path);
}

/* Lists the parts from the smallest to the largest. */
static fm_status measure_parts(counter *c, fm_error *error)
{
    /* The half gap that symbols keep from the edge takes nothing from a part's claim. */
    double *margin = &c->region->barriers.items[FM_EDGES].margin, kept = *margin;
    *margin = c->scatterer->edge_distance * c->region->plane->band.stretch;
    const fm_geometry all = fm_shape_view(&c->polygons);
    for (part next = {0}; (next.first_path = next.end_path++) < all.path_count;) {
        while (next.end_path < all.path_count && all.paths[next.end_path].hole)
            next.end_path++;
        FM_TRY(narrow_to(c, &next, error));
        FM_TRY(fm_region_area(c->region, &next.free_area, error));
        FM_TRY(FM_PUSH(c->parts, error, next));
    }
    *margin = kept;
    if (c->parts.count)
        qsort(c->parts.items, c->parts.count, sizeof(part), compare_areas);
    return FM_OK;
}

/* Leaves in `best` the trial that comes closest to `quota` from above, or else the fullest. */
static fm_status search_pitch(counter *c, double area, double quota, fm_error *error)
{
    fm_scatterer *s = c->scatterer;
    const fm_tally before = s->tally;
    double tight = 1.001 * fm_widest_conflict(s) * c->region->plane->band.stretch;
    /* This bounds the work where obstacles take most of a polygon. A dot map must find room there all the
     * same. */
    double cells_per_symbol = s->group_count || s->ranks ? 4 / FM_LEAST_FREE_PART : 16;
    double finest = fm_max(tight / 2, sqrt(fm_geometry_area(fm_shape_view(&c->region->polygons)) /
                                           (cells_per_symbol * (quota + 256))));
    double pitch = fm_max(sqrt(area / (1.005 * quota)), fm_max(tight, finest));
    c->best.count = 0;
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        s->fills_gaps = (s->poisson || s->jitter > 0) &&
                        (pitch <= fm_max(CROWDED * tight, finest) || attempt >= ATTEMPTS_WITHOUT_FILLING);
        fm_set_pitch(s, fm_xy(pitch, pitch));
        fm_solve_begin(s, c->context, c->region);
        c->trial.count = 0;
        FM_TRY(fm_solve_whole(s, &c->trial, error));
        s->tally = before;
        double found = (double)c->trial.count, kept = (double)c->best.count;
        if (kept < quota ? found > kept : found >= quota && found < kept) {
            fm_stamps swapped = c->best;
            c->best = c->trial;
            c->trial = swapped;
        }
        if (found >= quota ? found <= 1.03 * quota + 1 || attempt > 2 : pitch <= finest || kept >= quota)
            break;
        double next = pitch * sqrt(fm_max(found / (1.015 * quota + 0.5), 0.1));
        /* A grid is fullest just before its symbols touch. Only then is a finer one worth a try. */
        pitch = fm_max(next >= tight ? next : pitch > tight ? tight : 0, finest);
    }
    return FM_OK;
}

static fm_status fill_part(counter *c, const part *chosen, double quota, fm_stamps *stamps, fm_error *error)
{
    FM_TRY(narrow_to(c, chosen, error));
    c->scatterer->poisson = c->poisson && quota >= FEWEST_DARTS;
    FM_TRY(search_pitch(c, chosen->free_area, quota, error));
    fm_stamp one;
    if (!c->best.count && fm_find_one(c->scatterer, &one))
        FM_TRY(FM_PUSH(c->best, error, one));
    fm_thin_to_count(c->scatterer, &c->best, (size_t)quota);
    for (size_t i = 0; i < c->best.count; i++)
        FM_TRY(FM_PUSH(*stamps, error, c->best.items[i]));
    return FM_OK;
}

/* Quotas are rounded by systematic sampling, as in shares.c. What a part has no room for is divided among the
 * larger ones. */
static fm_status fill_parts(counter *c, fm_stamps *stamps, fm_error *error)
{
    const fm_scatterer *s = c->scatterer;
    double area_left = 0, due = 0, offset = fm_uniform(fm_hash(s->key, ROUNDING));
    for (size_t i = 0; i < c->parts.count; i++)
        area_left += c->parts.items[i].free_area;
    for (size_t i = 0; i < c->parts.count; i++) {
        const part *next = &c->parts.items[i];
        bool last = i + 1 == c->parts.count;
        if (last || next->free_area > 0)
            due += (s->count - due) * (last ? 1 : next->free_area / area_left);
        area_left -= next->free_area;
        double wanted = last ? s->count : fm_min(floor(due + offset), s->count);
        if (wanted > (double)stamps->count)
            FM_TRY(fill_part(c, next, wanted - (double)stamps->count, stamps, error));
        due -= fm_max(wanted - (double)stamps->count, 0);
    }
    return FM_OK;
}

fm_status fm_scatter_counted(fm_scatterer *s, fm_context *context, fm_region *region, fm_stamps *stamps,
                             fm_error *error)
{
    counter c = {s, context, region, s->poisson, .polygons.kind = FM_POLYGONS};
    const fm_point planned = s->pitch;
    fm_status status = fm_shape_append(&c.polygons, fm_shape_view(&region->polygons), error);
    if (status == FM_OK)
        status = measure_parts(&c, error);
    if (status == FM_OK)
        status = fill_parts(&c, stamps, error);
    if (status == FM_OK && c.parts.count > 1)
        status = fm_region_narrow(region, fm_shape_view(&c.polygons), 0, c.polygons.paths.count, error);
    fm_set_pitch(s, planned);
    s->poisson = c.poisson;
    fm_shape_free(&c.polygons);
    free(c.parts.items);
    free(c.best.items);
    free(c.trial.items);
    return status;
}
