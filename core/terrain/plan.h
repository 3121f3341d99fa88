/* What the parts of the terrain code share.
 *
 * A method draws on a lattice: at level L, point p lies p / 2^L cells from the source's first sample.
 * terrain.c reads the options, source.c reads cells, tile.c runs a method on one tile of a lattice, and
 * resample.c turns a lattice into any other grid. */
#ifndef FM_TERRAIN_PLAN_H
#define FM_TERRAIN_PLAN_H

#include "base/array.h"
#include "fractmap_terrain.h"

#include <float.h>
#include <math.h>

enum { FM_TERRAIN_LAYERS = FM_TERRAIN_DIMENSION_MAP + 1, FM_TERRAIN_MOST_THREADS = 64 };

/* 3 - D for the smoothest detail that real ground was found to have. */
#define FM_TERRAIN_SMOOTHEST_EXPONENT 1.4

typedef enum { FM_TERRAIN_ALL, FM_TERRAIN_SMOOTH, FM_TERRAIN_DETAIL, FM_TERRAIN_NOISE } fm_terrain_part;

typedef enum {
    FM_TERRAIN_PORTABLE,
    FM_TERRAIN_AVX2,
    FM_TERRAIN_AVX512,
    FM_TERRAIN_INSTRUCTION_SETS
} fm_terrain_instruction_set;

/* A raster with `factor` pixels to a cell's side: a power of two, 2 or more. Pixel factor * i + factor / 2
 * lies on sample i, or half a pixel past it if the raster keeps the source's extent. */
typedef struct {
    int factor;
    bool keeps_extent;
    fm_terrain_part part;
} fm_terrain_lattice;

/* Ties a raster axis to the ground: sample i is number sign * (first + i) on a lattice that every crop
 * and every flipped copy shares. */
typedef struct {
    int64_t first;
    int sign;
    int period; /* the cells around the globe if the axis wraps, else 0 */
} fm_terrain_ground_axis;

typedef struct {
    double low, high;
} fm_terrain_limits;

typedef struct fm_terrain_method fm_terrain_method;

/* The options and the source, in the form in which drawing needs them. It does not change while drawing. */
typedef struct {
    fm_terrain_source source;
    fm_terrain_ground_axis ground_x, ground_y;
    const fm_terrain_method *method;
    bool has_layer[FM_TERRAIN_LAYERS];
    fm_terrain_limits map_limits[FM_TERRAIN_LAYERS];
    fm_terrain_part part;
    int finest_level; /* of any lattice that will be drawn */
    double dimension, roughness;
    double height_step;       /* DETERRACE, or 0 */
    double nodata, sea_level; /* NaN if not given */
    uint64_t seed;
    int threads;
    fm_terrain_instruction_set instructions;
} fm_terrain_plan;

/* Reads the source, and keeps the buffers for that. Zero it and set `plan`. */
typedef struct {
    const fm_terrain_plan *plan;
    bool warned_of_fill_value, warned_of_repeats;
    FM_ARRAY(double) run, terraced;
    FM_ARRAY(bool) water;
} fm_terrain_reader;

/* A closed range of lattice points. */
typedef struct {
    int64_t low, high;
} fm_terrain_range;

/* False for NaN, and for the huge fill values that some files use without declaring them. */
static inline bool fm_terrain_is_height(double value)
{
    return fabs(value) < 1e15;
}

static inline int64_t fm_terrain_clamp(int64_t value, int64_t low, int64_t high)
{
    return value < low ? low : value > high ? high : value;
}

static inline int64_t fm_terrain_modulo(int64_t value, int64_t period)
{
    return (value % period + period) % period;
}

/* The number of a lattice point on the ground, which seeds its random numbers. */
static inline int64_t fm_terrain_on_ground(fm_terrain_ground_axis axis, int level, int64_t point)
{
    int64_t spacing = (int64_t)1 << level;
    return axis.sign *
           (axis.first * spacing + (axis.period ? fm_terrain_modulo(point, axis.period * spacing) : point));
}

static inline fm_terrain_window fm_terrain_widen(fm_terrain_window window, int margin)
{
    return (fm_terrain_window){window.x - margin, window.y - margin, window.width + 2 * margin,
                               window.height + 2 * margin};
}

static inline size_t fm_terrain_area(fm_terrain_window window)
{
    return (size_t)window.width * (size_t)window.height;
}

static inline ptrdiff_t fm_terrain_pixel_bytes(fm_terrain_canvas canvas)
{
    return canvas.doubles ? sizeof(double) : sizeof(float);
}

/* The biharmonic operator at `z`, over samples `right` and `down` apart: 20 times what is left of a height
 * after a thin-plate prediction from its twelve neighbours. Zero on any cubic surface. */
static inline double fm_terrain_residual(const double *z, ptrdiff_t right, ptrdiff_t down)
{
    return 20 * z[0] - 8 * ((z[-right] + z[right]) + (z[-down] + z[down])) +
           2 * ((z[-down - right] + z[right - down]) + (z[down - right] + z[down + right])) +
           ((z[-2 * right] + z[2 * right]) + (z[-2 * down] + z[2 * down]));
}

/* ---- terrain.c ---- */

/* Replaces the default, which is the widest set that the processor has. False if it lacks this one. */
bool fm_terrain_use(fm_terrain *terrain, fm_terrain_instruction_set set);

/* ---- work.c ---- */

/* How many pieces of at most `width` by `height` the window has. */
int64_t fm_terrain_count_pieces(fm_terrain_window window, int width, int height);

/* Cuts `window` and `canvas` down to the index-th such piece, counting row by row. */
void fm_terrain_cut_piece(int64_t index, int width, int height, fm_terrain_window *window,
                          fm_terrain_canvas *canvas);

/* The start of `size` zeroed bytes in `*block`, aligned for any vector. It allocates the block if that is
 * NULL, and gives NULL if there is no memory. The caller frees the block. */
void *fm_terrain_workspace(void **block, size_t size);

/* ---- ground.c ---- */

/* Sets `ground_x` and `ground_y`. */
void fm_terrain_tie_to_ground(fm_terrain_plan *plan);

/* The width and height of a source cell in metres, `row` cells below the first sample. */
fm_point fm_terrain_cell_size(const fm_terrain_source *source, double row);

/* Sets the lattice that the output is drawn on, and the size and place of the output in `info`. */
fm_status fm_terrain_choose_grid(const fm_options *options, const fm_terrain_plan *plan,
                                 fm_terrain_lattice *lattice, fm_terrain_info *info, fm_error *error);

/* ---- source.c ---- */

/* Reads as fm_terrain_source does, with NaN for all that is no height. */
fm_status fm_terrain_read_raw(fm_terrain_reader *reader, fm_terrain_window window, int columns, int rows,
                              double *heights, fm_error *error);

/* Reads the heights of any window, after DETERRACE. Beyond the source they wrap or are NaN. `water`, which
 * may be NULL, is set where they belong to level water. */
fm_status fm_terrain_read_heights(fm_terrain_reader *reader, fm_terrain_window window, double *heights,
                                  bool *water, fm_error *error);

/* Reads any window of a map. It is continued past the source's edge, kept within its option's range, and
 * has the plain option's value in its voids. */
fm_status fm_terrain_read_map(fm_terrain_reader *reader, fm_terrain_layer layer, fm_terrain_window window,
                              double *values, fm_error *error);

void fm_terrain_free_reader(fm_terrain_reader *reader);

/* ---- warnings.c ---- */

/* Looks through heights that have just been read for signs of a source that needs preparing. */
void fm_terrain_inspect(fm_terrain_reader *reader, const double *heights, int columns, int rows);

/* Warns if the output reaches past a pole or around the globe, and the source does not. */
void fm_terrain_check_extent(const fm_terrain_plan *plan, const fm_terrain_info *info);

/* ---- fit.c ---- */

fm_status fm_terrain_fit_dimension(fm_terrain_reader *reader, double *dimension, fm_error *error);

/* The smallest difference between neighbouring heights, or 0 if the source is level. */
fm_status fm_terrain_fit_height_step(fm_terrain_reader *reader, double *step, fm_error *error);

/* ---- lakes.c and deterrace.c: their results hold from this many cells inside the edge ---- */

enum { FM_TERRAIN_DETERRACE_REACH = 25 };

fm_status fm_terrain_find_lakes(const fm_terrain_plan *plan, const double *heights, int columns, int rows,
                                bool *water, fm_error *error);
fm_status fm_terrain_deterrace(const fm_terrain_plan *plan, double *heights, int columns, int rows,
                               const bool *water, fm_error *error);

/* ---- voids.c ---- */

/* Heights that are to be extended into voids and past the source's edge. */
typedef struct {
    const double *heights;
    ptrdiff_t stride;
    fm_terrain_window window; /* the source cells that they stand for */
    double *scratch[2];       /* two planes of the same layout */
    bool all_cautious; /* Every ring continues only slopes that three cells agree on. Otherwise only the first
                          does, and only within the source. */
} fm_terrain_void_fill;

/* Extends them by `rings` cells, and returns the scratch plane with the result. That holds from
 * 2 * rings + 1 cells inside the window's edge, or 3 * rings if all are cautious. */
const double *fm_terrain_fill_voids(const fm_terrain_plan *plan, fm_terrain_void_fill fill, int rings);

#endif
