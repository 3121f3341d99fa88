#include "terrain/options.h"

#include "fractmap_terrain.h"

FM_OPTION(FM_OPT_FACTOR, "FACTOR", FM_INTEGER, "4", .min = 2, .max = 1024,
          .help = "How many times as wide and high the output is: a power of two.");
FM_OPTION(FM_OPT_RESOLUTION, "RESOLUTION", FM_LENGTH, NULL, .min = 1e-9, .max = 1,
          .help = "In place of FACTOR: any finer pixel size, as a length on the ground such as 10m. The "
                  "extent is the source's.");
FM_OPTION(
    FM_OPT_OUTSIZE, "OUTSIZE", FM_INTEGER, NULL, .min = 1, .max = 2147483647, .terms = 2,
    .help =
        "In place of FACTOR: the width and height in pixels, such as 4033,4033. The extent is the source's.");
FM_OPTION(FM_OPT_ALIGN, "ALIGN", FM_CHOICE, "samples", .words = "samples|extent",
          .help = "With FACTOR, samples keeps each source value as an output pixel, and moves the extent by "
                  "half a pixel. extent keeps the extent.");
FM_OPTION(FM_OPT_TERRAIN_METHOD, "METHOD", FM_CHOICE, "natural", .words = "natural|classic|eroded",
          .help = "eroded adds ridges, valleys and gullies. natural adds fitted noise, and is faster. "
                  "classic is plain midpoint displacement.");
FM_OPTION(
    FM_OPT_TERRAIN_DIMENSION, "DIMENSION", FM_NUMBER, "auto", .min = 1, .max = 3, .words = "auto",
    .help = "Fractal dimension of the detail: higher is rougher at fine scales. auto fits it to the DEM.");
FM_OPTION(
    FM_OPT_TERRAIN_ROUGHNESS, "ROUGHNESS", FM_NUMBER, "1", .min = -1000, .max = 1000,
    .help = "Scales the detail. 0 leaves plain interpolation, and a negative value inverts the detail.");
FM_OPTION(FM_OPT_ROUGHNESS_MAP, "ROUGHNESS_MAP", FM_SOURCE, NULL,
          .help = "A raster, on any grid, that multiplies ROUGHNESS from place to place.");
FM_OPTION(FM_OPT_DIMENSION_MAP, "DIMENSION_MAP", FM_SOURCE, NULL,
          .help = "A raster, on any grid, that takes the place of DIMENSION wherever it has a value.");
FM_OPTION(FM_OPT_DETERRACE, "DETERRACE", FM_NUMBER, "auto", .min = 0, .max = 1e15, .words = "auto|YES|NO",
          .help = "Undo the rounding of the heights: YES, NO or the step. No sample moves by more than half "
                  "a step. auto is YES for eroded on an integer source.");
FM_OPTION(FM_OPT_SEA_LEVEL, "SEA_LEVEL", FM_NUMBER, NULL, .min = -1e15, .max = 1e15,
          .help = "Land stays above this height and water at or below it, with a smooth shore between them.");
FM_OPTION(FM_OPT_NODATA, "NODATA", FM_NUMBER, NULL, .min = -1e39, .max = 1e39, .words = "nan|none",
          .help = "The source's nodata value, where it has no tag or a wrong one. none passes over the tag.");
FM_OPTION(FM_OPT_BAND, "BAND", FM_INTEGER, "1", .min = 1, .max = 65536,
          .help = "The source band that holds the heights.");
FM_OPTION(FM_OPT_PART, "PART", FM_CHOICE, "all", .words = "all|smooth|detail|noise",
          .help = "all is smooth plus detail. noise is the detail with an amplitude of 1 everywhere.");
FM_OPTION(FM_OPT_NUM_THREADS, "NUM_THREADS", FM_INTEGER, NULL, .min = 1, .max = 1024, .words = "ALL_CPUS",
          .help = "Number of threads, or ALL_CPUS. The default is GDAL_NUM_THREADS, or else 1.");

fm_status fm_terrain_options_create(fm_options **options, fm_error *error)
{
    static const fm_option *const list[] = {FM_OPT_SEED,
                                            FM_OPT_FACTOR,
                                            FM_OPT_RESOLUTION,
                                            FM_OPT_OUTSIZE,
                                            FM_OPT_ALIGN,
                                            FM_OPT_TERRAIN_METHOD,
                                            FM_OPT_TERRAIN_DIMENSION,
                                            FM_OPT_TERRAIN_ROUGHNESS,
                                            FM_OPT_ROUGHNESS_MAP,
                                            FM_OPT_DIMENSION_MAP,
                                            FM_OPT_DETERRACE,
                                            FM_OPT_SEA_LEVEL,
                                            FM_OPT_NODATA,
                                            FM_OPT_BAND,
                                            FM_OPT_PART,
                                            FM_OPT_NUM_THREADS,
                                            NULL};
    return fm_options_create_from("FFC", list, options, error);
}
