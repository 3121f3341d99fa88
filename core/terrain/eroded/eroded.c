/* METHOD=eroded as tile.c sees it: it takes a tile's rows from the pyramid. */
#include "terrain/eroded/pyramid.h"
#include "terrain/tile.h"

#include <string.h>

/* Pixels that keep the extent are the centres of the level's cells, interpolated from two points each way. */
enum { BEFORE = 1, AROUND = 3, STRIDE = FM_TERRAIN_TILE + 3 * FM_TERRAIN_LANES };

typedef float tile_plane[(FM_TERRAIN_TILE + AROUND + 1) * STRIDE];

typedef struct {
    tile_plane smooth, surface, points;
} eroded_state;

static fm_terrain_patch with_neighbours(fm_terrain_patch patch)
{
    return (fm_terrain_patch){patch.x - BEFORE, patch.y - BEFORE, patch.width + AROUND,
                              patch.height + AROUND};
}

static fm_status prepare_batch(void **shared, fm_terrain_reader *reader, fm_terrain_crew *crew,
                               fm_terrain_lattice lattice, fm_terrain_window window, fm_error *error)
{
    if (!*shared && !(*shared = fm_terrain_create_pyramid(reader->plan)))
        return FM_FAIL_MEMORY(error);
    fm_terrain_patch patch = {window.x - lattice.factor / 2, window.y - lattice.factor / 2, window.width,
                              window.height};
    return fm_terrain_build_pyramid(*shared, reader, crew, __builtin_ctz((unsigned)lattice.factor),
                                    lattice.keeps_extent ? with_neighbours(patch) : patch, error);
}

static void destroy_shared(void *shared)
{
    fm_terrain_destroy_pyramid(shared);
}

/* The cubic, kept within the range of the four points around it so that water stays level. */
static void find_centres(const fm_terrain_eroded_kernels *kernels, float *out, const float *z, int count)
{
    float between[STRIDE], lower[STRIDE], upper[STRIDE];
    kernels->midpoints(between, z - BEFORE, STRIDE, count + FM_TERRAIN_LANES + AROUND);
    kernels->midpoints(out, between + BEFORE, 1, count);
    for (int x = 0; x < fm_terrain_whole_lanes(count); x++) {
        const float corners[3] = {z[x + 1], z[x + STRIDE], z[x + STRIDE + 1]};
        lower[x] = upper[x] = z[x];
        for (int i = 0; i < 3; i++) {
            lower[x] = corners[i] < lower[x] ? corners[i] : lower[x];
            upper[x] = corners[i] > upper[x] ? corners[i] : upper[x];
        }
    }
    kernels->confine(out, lower, upper, count);
}

static void take_plane(fm_terrain_tile *tile, fm_terrain_plane plane, float *out)
{
    const fm_terrain_pyramid *pyramid = tile->shared;
    eroded_state *state = tile->state;
    bool centres = tile->pitch == 2;
    fm_terrain_patch patch = {tile->x.first >> centres, tile->y.first >> centres, tile->x.count,
                              tile->y.count};
    fm_terrain_gather(pyramid, tile->level - centres, plane, centres ? with_neighbours(patch) : patch,
                      centres ? state->points : out, STRIDE);
    for (ptrdiff_t y = 0; centres && y < patch.height; y++)
        find_centres(pyramid->kernels, out + y * STRIDE, state->points + (y + BEFORE) * STRIDE + BEFORE,
                     patch.width);
}

static void prepare(fm_terrain_tile *tile)
{
    eroded_state *state = tile->state;
    take_plane(tile, FM_TERRAIN_SMOOTH_PLANE, state->smooth);
    if (tile->with_detail)
        take_plane(tile, FM_TERRAIN_SURFACE_PLANE, state->surface);
}

/* The pyramid holds floats. This is what the samples around a pixel lost in becoming floats, interpolated. */
static double rounding_error(const fm_terrain_tile *tile, int x, int y)
{
    double errors[4], any = 0;
    for (int corner = 0; corner < 4; corner++) {
        double z = tile->layers[FM_TERRAIN_HEIGHTS]
                               [fm_terrain_cell_of(tile, x, y) + fm_terrain_corner_offset(corner)];
        errors[corner] = z - (float)z;
        any = isnan(z) ? any : errors[corner];
    }
    for (int corner = 0; corner < 4; corner++)
        errors[corner] = isnan(errors[corner]) ? any : errors[corner];
    return fm_terrain_between(tile, x, y, errors);
}

static void smooth_row(const fm_terrain_tile *tile, int y, void *out)
{
    const eroded_state *state = tile->state;
    const float *row = state->smooth + y * STRIDE;
    if (tile->doubles)
        for (int x = 0; x < tile->x.count; x++)
            ((double *)out)[x] = row[x] + rounding_error(tile, x, y);
    else
        memcpy(out, row, sizeof *row * tile->x.count);
}

static void detail_row(fm_terrain_tile *tile, int y, float *out)
{
    const fm_terrain_pyramid *pyramid = tile->shared;
    const eroded_state *state = tile->state;
    pyramid->kernels->difference(out, state->surface + y * STRIDE, state->smooth + y * STRIDE, tile->x.count);
}

const fm_terrain_method fm_terrain_eroded = {.name = "eroded",
                                             .state_size = sizeof(eroded_state),
                                             .deterraces_by_default = true,
                                             .prepare_batch = prepare_batch,
                                             .destroy_shared = destroy_shared,
                                             .prepare = prepare,
                                             .smooth_row = smooth_row,
                                             .detail_row = detail_row};
