/* A small convolutional network corrects the cubic's midpoints between the samples, so that ridges and valley
 * floors join up across the grid. train.py defines and trains it. It has a layer from the features to its
 * channels, some residual layers, and a layer to its outputs. */
#include "terrain/eroded/pyramid.h"

#include <string.h>

#include "terrain/eroded/weights.inc"

/* The six outputs are padded to whole groups. */
enum { CHANNELS = 16, RESIDUAL_LAYERS = 4, OUTPUTS = 8 };

/* So many points are convolved at a time: enough to repay loading the weights, and few enough for the cache.
 */
enum { RUN = 64 * FM_TERRAIN_LANES };

_Static_assert(FM_COUNT_OF(WEIGHTS) ==
                   (size_t)9 * CHANNELS * (FM_TERRAIN_FEATURES + RESIDUAL_LAYERS * CHANNELS + OUTPUTS),
               "the weights are for another network");

/* A run through the network's layers. */
typedef struct {
    const fm_terrain_eroded_kernels *kernels;
    fm_terrain_layout layout;
    const float *weights; /* of the next layer */
    int margin;           /* rows at the top and bottom that hold nothing any more */
} layer_run;

static void add_layer(layer_run *run, float *out, int outputs, const float *in, int inputs)
{
    fm_terrain_layout layout = run->layout;
    run->margin++;
    ptrdiff_t end = (layout.height - run->margin) * layout.stride;
    for (ptrdiff_t at = run->margin * layout.stride; at < end; at += RUN)
        for (ptrdiff_t output = 0; output < outputs; output += FM_TERRAIN_OUTPUT_GROUP)
            run->kernels->convolve(out + output * layout.plane + at, in + at, inputs,
                                   run->weights + 9 * inputs * output, layout,
                                   (int)(end - at < RUN ? end - at : RUN));
    run->weights += 9 * inputs * outputs;
}

static void find_features(const layer_run *run, const float *z, float *features, float *bend,
                          float *curvatures)
{
    fm_terrain_layout layout = run->layout;
    for (ptrdiff_t at = layout.stride; at < (layout.height - 1) * layout.stride; at += layout.stride)
        run->kernels->curvature(curvatures + at, z + at, layout);
    for (ptrdiff_t at = layout.stride; at < (layout.height - 2) * layout.stride; at += layout.stride)
        run->kernels->features(features + at, bend + at, z + at, curvatures + at, layout);
}

float *fm_terrain_run_network(fm_terrain_work *work, const float *z, fm_terrain_layout layout)
{
    float *out = fm_terrain_take_planes(work, layout, OUTPUTS);
    fm_terrain_work scratch = *work;
    float *bend = fm_terrain_take_planes(&scratch, layout, 1);
    float *state = fm_terrain_take_planes(&scratch, layout, CHANNELS);
    float *input = fm_terrain_take_planes(&scratch, layout, CHANNELS);
    layer_run run = {work->kernels, layout, WEIGHTS, 2};
    find_features(&run, z, input, bend, state);
    memset(state, 0, sizeof *state * CHANNELS * layout.plane);
    memset(out, 0, sizeof *out * OUTPUTS * layout.plane);
    add_layer(&run, state, CHANNELS, input, FM_TERRAIN_FEATURES);
    for (int layer = 0; layer <= RESIDUAL_LAYERS; layer++) {
        bool last = layer == RESIDUAL_LAYERS;
        run.kernels->rectify(input, state, 1, 0, (int)(CHANNELS * layout.plane));
        add_layer(&run, last ? out : state, last ? OUTPUTS : CHANNELS, input, CHANNELS);
    }
    for (int output = 0; output < OUTPUTS; output++)
        run.kernels->limit(out + output * layout.plane, bend, (int)layout.plane);
    return out;
}
