/* The public functions: they read the options, and send each window to the code that draws it. */
#include "terrain/draw.h"
#include "terrain/tile.h"

#include "terrain/options.h"

#include <pthread.h>
#include <string.h>
#include <unistd.h>

enum { MOST_HALVINGS = 30 };

static const fm_terrain_method *const METHODS[] = {&fm_terrain_natural, &fm_terrain_classic,
                                                   &fm_terrain_eroded};

static const char *const PARTS[] = {[FM_TERRAIN_ALL] = "all",
                                    [FM_TERRAIN_SMOOTH] = "smooth",
                                    [FM_TERRAIN_DETAIL] = "detail",
                                    [FM_TERRAIN_NOISE] = "noise"};

struct fm_terrain {
    fm_terrain_plan plan;
    fm_terrain_lattice lattice;
    fm_terrain_info info;
    fm_terrain_drawer drawer;
};

/* C has no way to ask this, so it is 1 on a system that is not known here. */
static double count_processors(void)
{
#if defined(_WIN32)
    return pthread_num_processors_np();
#elif defined(_SC_NPROCESSORS_ONLN)
    return (double)sysconf(_SC_NPROCESSORS_ONLN);
#else
    return 1;
#endif
}

static int count_threads(const fm_options *options)
{
    double wanted = fm_options_is(options, FM_OPT_NUM_THREADS, "ALL_CPUS")
                        ? count_processors()
                        : fm_options_number(options, FM_OPT_NUM_THREADS, 1);
    return (int)fmin(fmax(wanted, 1), FM_TERRAIN_MOST_THREADS);
}

static void take_map_option(fm_terrain_plan *plan, fm_terrain_layer layer, bool given, const fm_option *like)
{
    plan->has_layer[layer] = given;
    plan->map_limits[layer] = (fm_terrain_limits){like->min, like->max};
}

static void take_options(fm_terrain_plan *plan, const fm_options *options)
{
    plan->method = METHODS[0];
    for (size_t i = 0; i < FM_COUNT_OF(METHODS); i++)
        if (fm_options_is(options, FM_OPT_TERRAIN_METHOD, METHODS[i]->name))
            plan->method = METHODS[i];
    for (size_t part = 0; part < FM_COUNT_OF(PARTS); part++)
        if (fm_options_is(options, FM_OPT_PART, PARTS[part]))
            plan->part = (fm_terrain_part)part;
    /* Gullies follow the ground, so eroded has no noise that could stand by itself. */
    if (plan->part == FM_TERRAIN_NOISE && plan->method == &fm_terrain_eroded)
        plan->method = &fm_terrain_natural;
    plan->has_layer[FM_TERRAIN_HEIGHTS] = true;
    take_map_option(plan, FM_TERRAIN_ROUGHNESS_MAP, fm_options_given(options, FM_OPT_ROUGHNESS_MAP),
                    FM_OPT_TERRAIN_ROUGHNESS);
    take_map_option(plan, FM_TERRAIN_DIMENSION_MAP, fm_options_given(options, FM_OPT_DIMENSION_MAP),
                    FM_OPT_TERRAIN_DIMENSION);
    plan->dimension = fm_options_number(options, FM_OPT_TERRAIN_DIMENSION, NAN);
    plan->roughness = fm_options_number(options, FM_OPT_TERRAIN_ROUGHNESS, 1);
    plan->nodata = fm_options_number(options, FM_OPT_NODATA, NAN);
    plan->sea_level =
        plan->part == FM_TERRAIN_NOISE ? NAN : fm_options_number(options, FM_OPT_SEA_LEVEL, NAN);
    plan->seed = (uint64_t)fm_options_number(options, FM_OPT_SEED, 1);
    plan->threads = count_threads(options);
}

/* Copies a struct that starts with its size. Members that the caller's version lacks stay zero. */
static fm_status take_sized(void *into, size_t size, size_t first_size, const void *given, const char *type,
                            fm_error *error)
{
    size_t given_size = *(const size_t *)given;
    if (given_size < first_size)
        return FM_FAIL(error, FM_BAD_INPUT, "set the member `size` to sizeof(%s)", type);
    memcpy(into, given, given_size < size ? given_size : size);
    return FM_OK;
}

/* The size of a struct up to and with `member`. */
#define SIZE_THROUGH(type, member) (offsetof(type, member) + sizeof(((type *)0)->member))

static fm_status take_source(fm_terrain_source *source, const fm_terrain_source *given, fm_error *error)
{
    FM_TRY(take_sized(source, sizeof *source, SIZE_THROUGH(fm_terrain_source, warn), given,
                      "fm_terrain_source", error));
    if (source->width < 1 || source->height < 1 || !source->read)
        return FM_FAIL(error, FM_BAD_INPUT,
                       "the source needs a width, a height and a function that reads it");
    double *t = source->transform;
    if (t[1] == 0 && t[2] == 0 && t[4] == 0 && t[5] == 0)
        t[1] = t[5] = 1;
    if (source->unit == 0)
        source->unit = 1;
    return FM_OK;
}

static fm_status choose_height_step(fm_terrain *terrain, const fm_options *options, fm_error *error)
{
    fm_terrain_plan *plan = &terrain->plan;
    bool wanted = fm_options_is(options, FM_OPT_DETERRACE, "YES") ||
                  (fm_options_is(options, FM_OPT_DETERRACE, "auto") && plan->source.whole_numbers &&
                   plan->method->deterraces_by_default);
    double step = fm_options_number(options, FM_OPT_DETERRACE, wanted ? 1 : 0);
    if (wanted && !plan->source.whole_numbers)
        FM_TRY(fm_terrain_fit_height_step(&terrain->drawer.reader, &step, error));
    plan->height_step = step;
    return FM_OK;
}

static fm_status set_up(fm_terrain *terrain, const fm_options *options, const fm_terrain_source *source,
                        fm_error *error)
{
    fm_terrain_plan *plan = &terrain->plan;
    if (!fm_options_find(options, FM_OPT_FACTOR->name))
        return FM_FAIL(error, FM_BAD_OPTION, "these options are not from fm_terrain_options_create");
    FM_TRY(take_source(&plan->source, source, error));
    take_options(plan, options);
    fm_terrain_tie_to_ground(plan);
    FM_TRY(fm_terrain_choose_grid(options, plan, &terrain->lattice, &terrain->info, error));
    plan->finest_level = __builtin_ctz((unsigned)terrain->lattice.factor);
    FM_TRY(choose_height_step(terrain, options, error));
    if (isnan(plan->dimension)) {
        FM_TRY(fm_terrain_fit_dimension(&terrain->drawer.reader, &plan->dimension, error));
        plan->dimension = fmax(plan->dimension, plan->method->lowest_fitted_dimension);
    }
    for (int set = 0; set < FM_TERRAIN_INSTRUCTION_SETS; set++)
        fm_terrain_use(terrain, set);
    terrain->info.dimension = plan->dimension;
    terrain->info.height_step = plan->height_step;
    terrain->info.holds_heights = plan->part == FM_TERRAIN_ALL || plan->part == FM_TERRAIN_SMOOTH;
    terrain->info.small_windows_are_cheap = !plan->method->prepare_batch && plan->height_step == 0;
    fm_terrain_check_extent(plan, &terrain->info);
    return FM_OK;
}

fm_status fm_terrain_create(const fm_options *options, const fm_terrain_source *source, fm_terrain **out,
                            fm_error *error)
{
    fm_terrain *terrain = *out = calloc(1, sizeof *terrain);
    if (!terrain)
        return FM_FAIL_MEMORY(error);
    terrain->drawer.reader.plan = &terrain->plan;
    fm_status status = set_up(terrain, options, source, error);
    if (status != FM_OK) {
        fm_terrain_destroy(terrain);
        *out = NULL;
    }
    return status;
}

void fm_terrain_destroy(fm_terrain *terrain)
{
    if (terrain)
        fm_terrain_free_drawer(&terrain->drawer);
    free(terrain);
}

const fm_terrain_info *fm_terrain_describe(const fm_terrain *terrain)
{
    return &terrain->info;
}

bool fm_terrain_use(fm_terrain *terrain, fm_terrain_instruction_set set)
{
    if (fm_terrain_processor_has(set))
        terrain->plan.instructions = set;
    return terrain->plan.instructions == set;
}

int fm_terrain_overview_side(int side, int halvings)
{
    return ((side - 1) >> fm_terrain_clamp(halvings, 0, MOST_HALVINGS)) + 1;
}

double fm_terrain_nodata_margin(double nodata)
{
    return 5 * (double)FLT_EPSILON * fabs(nodata) + FLT_MIN;
}

fm_status fm_terrain_render(fm_terrain *terrain, int halvings, fm_terrain_window window,
                            const fm_terrain_canvas *given, fm_error *error)
{
    const fm_terrain_info *info = &terrain->info;
    const fm_terrain_source *source = &terrain->plan.source;
    fm_terrain_canvas canvas = {0};
    FM_TRY(take_sized(&canvas, sizeof canvas, SIZE_THROUGH(fm_terrain_canvas, nodata), given,
                      "fm_terrain_canvas", error));
    int width = fm_terrain_overview_side(info->width, halvings);
    int height = fm_terrain_overview_side(info->height, halvings);
    if (halvings < 0 || halvings > MOST_HALVINGS || window.x < 0 || window.y < 0 || window.width < 1 ||
        window.height < 1 || window.width > width - window.x || window.height > height - window.y)
        return FM_FAIL(error, FM_BAD_INPUT, "the window %d %d %d %d does not lie within the %d by %d pixels",
                       window.x, window.y, window.width, window.height, width, height);
    int factor = terrain->lattice.factor;
    if (width == source->width * factor && height == source->height * factor)
        return fm_terrain_draw_lattice(&terrain->drawer, terrain->lattice, window, canvas, error);
    fm_terrain_grid grid = {{info->left, info->top},
                            {(double)source->width / width, (double)source->height / height},
                            halvings > 0};
    return fm_terrain_resample(&terrain->drawer, terrain->lattice, grid, window, canvas, error);
}
