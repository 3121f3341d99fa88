/* Makes blocks of one level from the level before: it subdivides the smooth surface and the eroded one, and
 * erodes the latter further. */
#include "terrain/eroded/pyramid.h"

static const float AMPLITUDE_PER_RESIDUAL = 0.034f;
/* Beyond level 3 the amplitude falls no faster than this, or large factors would only enlarge a blur. */
static const float LEAST_LATE_DECAY = 0.4f;

static fm_terrain_spread spread_plane(fm_terrain_work *work, int level, fm_terrain_patch patch,
                                      fm_terrain_plane plane)
{
    return fm_terrain_spread_samples(work, level, patch, fm_terrain_take_samples(work, level, patch, plane));
}

/* Sets the ground's decay, and the amplitude that is left at its level. */
static void find_amplitudes(fm_terrain_work *work, fm_terrain_ground *ground)
{
    int level = ground->job->level;
    float *amplitudes = fm_terrain_take_samples(work, level, ground->patch, FM_TERRAIN_AMPLITUDE_PLANE);
    const float *decays = fm_terrain_take_samples(work, level, ground->patch, FM_TERRAIN_DECAY_PLANE);
    fm_terrain_layout layout = fm_terrain_layout_of(fm_terrain_patch_above(ground->patch, level));
    for (ptrdiff_t y = 0; y < layout.height; y++) {
        float *row = amplitudes + y * layout.stride;
        const float *decay = decays + y * layout.stride;
        for (int x = 0; x < layout.width; x++)
            row[x] *= AMPLITUDE_PER_RESIDUAL;
        for (int coarser = 1; coarser < level; coarser++) {
            float least = coarser < 3 ? 0 : LEAST_LATE_DECAY;
            for (int x = 0; x < layout.width; x++)
                row[x] *= decay[x] > least ? decay[x] : least;
        }
        work->kernels->rectify(row, row, 1, 0, layout.width);
    }
    ground->amplitude = fm_terrain_spread_samples(work, level, ground->patch, amplitudes);
    ground->decay = fm_terrain_spread_samples(work, level, ground->patch, decays);
}

static void store_smooth(fm_terrain_work work, const fm_terrain_ground *ground, int margin)
{
    const fm_terrain_job *job = ground->job;
    fm_terrain_parent parent = fm_terrain_take_parent(&work, job->level, job->patch, FM_TERRAIN_SMOOTH_PLANE);
    alignas(64) fm_terrain_line row;
    for (int y = 0; y < job->patch.height; y++) {
        fm_terrain_blend lower = fm_terrain_spread_row(&ground->lower, y + margin),
                         upper = fm_terrain_spread_row(&ground->upper, y + margin);
        lower.from += margin, lower.to += margin, upper.from += margin, upper.to += margin;
        fm_terrain_subdivide_row(&parent, y, row);
        work.kernels->confine_between(row, &lower, &upper, job->patch.width);
        fm_terrain_store_row(job, FM_TERRAIN_SMOOTH_PLANE, y, row);
    }
}

void fm_terrain_make_level(fm_terrain_work work, const fm_terrain_job *job)
{
    int margin = work.pyramid->with_detail ? FM_TERRAIN_EROSION_REACH : 0, level = job->level;
    fm_terrain_ground ground = {.job = job, .patch = fm_terrain_widen_patch(job->patch, margin)};
    ground.lower = spread_plane(&work, level, ground.patch, FM_TERRAIN_LOWER_PLANE);
    ground.upper = spread_plane(&work, level, ground.patch, FM_TERRAIN_UPPER_PLANE);
    store_smooth(work, &ground, margin);
    if (!work.pyramid->with_detail)
        return;
    find_amplitudes(&work, &ground);
    ground.z = fm_terrain_take_parent(&work, level, ground.patch, FM_TERRAIN_SURFACE_PLANE);
    ground.water = fm_terrain_take_parent(&work, level, ground.patch, FM_TERRAIN_WATER_PLANE);
    ground.excess = fm_terrain_take_parent(&work, level, ground.patch, FM_TERRAIN_EXCESS_PLANE);
    fm_terrain_erode(work, &ground);
}
