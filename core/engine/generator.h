/* What a fill's algorithm offers the engine. A generator knows nothing of files, CRSs or windows. */
#ifndef FM_ENGINE_GENERATOR_H
#define FM_ENGINE_GENERATOR_H

#include "engine/batch.h"
#include "engine/context.h"
#include "engine/registry.h"
#include "region/tiles.h"

/* A feature's size in ground metres. */
typedef struct {
    double area, perimeter;
    double axis; /* the direction of its length in degrees, if ANGLE=auto needs it */
} fm_measures;

/* How a generator will fill one feature. Lengths are ground metres. */
typedef struct {
    bool empty;     /* the feature gets no marks, and the rest of the plan is unset */
    double grain;   /* the pattern's finest spacing, which sets how exact projected edges must be */
    double angle;   /* degrees that the plane is turned by */
    fm_point shift; /* of the plane's origin, and so of the lattice */
    double line_width;
    double margins[FM_BASIC_BARRIERS];
    double mark_distance; /* from the marks of earlier parts; NaN to draw over them */
    double density;       /* about how many marks a square metre holds */
    fm_point halo;        /* how far from a tile, or from the whole polygon, obstacles still matter */
    double least_room;    /* each mark needs a free disc of this radius; 0 if there is no such need */
    bool true_symbols;    /* symbols are drawn true on the ground, not in the plane */

    /* For work by tiles. With a size of 0, `draw` is called once for the whole polygon. */
    fm_point tile;
    double reach;      /* how far a tile's marks may lie outside it */
    double row;        /* see fm_plane_lay_out */
    uint32_t capacity; /* the most marks in a tile */

    /* For FOLLOW=bed. If the engine finds bedding, `draw` gets it in its context. With a `bed_row`, the tiles
     * are then the bedding's. */
    bool follows;
    double bed_row;    /* the distance between rows that bend; 0 if only symbols turn */
    double bed_period; /* see fm_bedding_request */
} fm_plan;

/* What the marks will be, whatever the feature. */
typedef struct {
    fm_kind kind;
    bool multiple; /* a mark may have several parts */
    bool has_symbols;
} fm_output;

struct fm_stretch;

typedef struct fm_generator {
    size_t state_size; /* the engine provides a zeroed block */

    /* Optional. `close` is called even if `open` failed. */
    fm_status (*open)(void *state, fm_context *context, fm_output *output, fm_error *error);
    void (*close)(void *state);

    /* Reads the options for the current feature into `state` and `plan`. */
    fm_status (*plan)(void *state, fm_context *context, fm_measures measures, fm_plan *plan, fm_error *error);

    /* Optional: the region is about to be new, so nothing drawn before may be reused. */
    void (*forget)(void *state);

    /* Appends the marks of a tile. They must depend on nothing but the options, the region and the tile. */
    fm_status (*draw)(void *state, fm_context *context, fm_region *region, fm_tile tile, fm_batch *batch,
                      fm_error *error);

    /* For a plan with a `bed_row`: where there is bedding, this is called in place of `draw`, for each
     * stretch of its rows in the tile. */
    fm_status (*draw_stretch)(void *state, const struct fm_stretch *stretch, fm_region *region,
                              fm_batch *batch, fm_error *error);

    /* For KEEP_ONE, in a polygon that `draw` leaves empty: appends one mark, if one fits anywhere. */
    fm_status (*draw_one)(void *state, fm_context *context, fm_region *region, fm_batch *batch,
                          fm_error *error);

    /* Optional: changes what the engine says of a mark, such as its colour. */
    void (*describe)(const void *state, const fm_item *item, fm_styled_mark *mark);
} fm_generator;

/* Fills in what all fills read alike: `grain`, the angle, the line width and the margins. An automatic
 * line width is at most `widest`. */
void fm_plan_common(fm_context *context, double grain, double widest, fm_plan *plan);

/* For `draw_one`: moves the origin of `line` to the roomiest point of the region, and appends the piece that
 * passes through that point, unless it is shorter than `shortest`. It changes `line`. */
fm_status fm_draw_one_line(fm_region *region, fm_item item, fm_point *line, size_t count, double shortest,
                           fm_batch *batch, fm_error *error);

/* A shift of the plane that puts a lattice of this pitch at a random phase. */
fm_point fm_random_shift(uint64_t key, double pitch);

/* The values of the raster that `option` names, at points of the region's plane. They are NaN where it has
 * none. It changes `points`. */
fm_status fm_sample_raster(fm_context *context, const fm_region *region, const fm_option *option,
                           fm_point *points, size_t count, double *values, fm_error *error);

/* STAGGER as a part of a cell. */
double fm_setting_stagger(fm_context *context);

#endif
