/* Density and size that vary within a polygon. The symbols are placed at their full density and their largest
 * size, and are ranked. One is then kept if its rank is below the density at its place, and is shrunk about
 * its centre. */
#include "fills/points/options.h"
#include "fills/points/scatter.h"

/* No symbol shrinks below this part of its size. */
static const double SMALLEST = 0.1;

enum { SIZE = 6000 };

static bool is_set(const fm_context *context, const fm_option *option)
{
    return fm_options_value(context->options, option)->text;
}

static fm_status check_range(const fm_context *context, const fm_option *option, fm_error *error)
{
    const fm_value *range = fm_options_value(context->options, option);
    return range->count == 2 && range->terms[0].number != range->terms[1].number
               ? FM_OK
               : FM_FAIL(error, FM_BAD_OPTION, "%s=%.100s: expected two different numbers, such as 0,255",
                         option->name, range->text);
}

fm_status fm_maps_open(fm_scatterer *s, fm_context *context, fm_error *error)
{
    s->ranks = is_set(context, FM_POINTS_DENSITY_MAP);
    FM_TRY(check_range(context, FM_POINTS_DENSITY_RANGE, error));
    return check_range(context, FM_POINTS_SIZE_RANGE, error);
}

fm_status fm_rank_stamps(fm_scatterer *s, fm_stamps *stamps, size_t fixed, fm_point pitch, uint64_t key,
                         fm_error *error)
{
    FM_TRY(FM_RESERVE(s->ranked, stamps->count, error));
    size_t count = 0;
    for (size_t i = 0; i < stamps->count; i++)
        if (i < fixed || !stamps->items[i].gone)
            s->ranked.items[count++] = (fm_ranked){stamps->items[i].at, stamps->items[i].rank};
    FM_TRY(fm_rank_evenly(s->ranked.items, fixed, count, sqrt(pitch.x * pitch.y), key, error));
    for (size_t i = fixed, next = fixed; i < stamps->count; i++)
        if (!stamps->items[i].gone)
            stamps->items[i].rank = s->ranked.items[next++].rank;
    return FM_OK;
}

/* A raster, the values that stand for 0 and 1 in it, and what holds where it has none. */
typedef struct {
    const fm_option *raster, *range;
    double missing;
    const char *if_missing, *if_beyond;
} map;

static const map DENSITY = {
    FM_POINTS_DENSITY_MAP, FM_POINTS_DENSITY_RANGE, 0,
    "DENSITY_MAP has no value under some of the polygons, and the density there is 0",
    "DENSITY_MAP has values far beyond DENSITY_RANGE, which is 0,1 unless you give it"};
static const map SIZES = {
    FM_POINTS_SIZE_MAP, FM_POINTS_SIZE_RANGE, 1,
    "SIZE_MAP has no value under some of the polygons, and symbols have their full size there",
    "SIZE_MAP has values far beyond SIZE_RANGE, which is 0,1 unless you give it"};

/* Sets `values` to the map's at the first `count` points of `sampled`, from 0 to 1. */
static fm_status sample(fm_scatterer *s, fm_context *context, const fm_region *region, const map *of,
                        size_t count, fm_error *error)
{
    const fm_value *range = fm_options_value(context->options, of->range);
    bool by_default = range->text == of->range->fallback;
    double low = range->terms[0].number, high = range->terms[1].number;
    FM_TRY(FM_RESERVE(s->values, count, error));
    FM_TRY(fm_sample_raster(context, region, of->raster, s->sampled.items, count, s->values.items, error));
    for (double *value = s->values.items; value < s->values.items + count; value++) {
        if (isnan(*value) || (by_default && *value > 1.5))
            fm_warn(context, isnan(*value) ? of->if_missing : of->if_beyond);
        *value = isnan(*value) ? of->missing : fm_clamp((*value - low) / (high - low), 0, 1);
    }
    return FM_OK;
}

fm_status fm_sample_density(fm_scatterer *s, fm_context *context, const fm_region *region,
                            const fm_stamps *stamps, fm_error *error)
{
    FM_TRY(FM_RESERVE(s->sampled, stamps->count, error));
    for (size_t i = 0; i < stamps->count; i++)
        s->sampled.items[i] = stamps->items[i].at;
    return sample(s, context, region, &DENSITY, stamps->count, error);
}

static fm_status sample_items(fm_scatterer *s, fm_context *context, const fm_region *region, const map *of,
                              const fm_batch *batch, fm_error *error)
{
    FM_TRY(FM_RESERVE(s->sampled, batch->items.count, error));
    for (size_t i = 0; i < batch->items.count; i++)
        s->sampled.items[i] = batch->items.items[i].at;
    return sample(s, context, region, of, batch->items.count, error);
}

double fm_varied_size(const fm_scatterer *s, const fm_stamp *stamp)
{
    double mean = s->classes[stamp->kind].mean_size;
    if (s->size_sigma == 0)
        return mean;
    uint64_t key = fm_hash_at(fm_hash(s->key, SIZE), fm_floor(8.3 * stamp->at.x / mean),
                              fm_floor(8.3 * stamp->at.y / mean));
    return fm_max(mean + s->size_sigma * fm_clamp(fm_gaussian(key), -FM_SIZE_SIGMAS, FM_SIZE_SIGMAS),
                  SMALLEST * mean);
}

fm_status fm_maps_apply(fm_scatterer *s, fm_context *context, const fm_region *region, fm_batch *batch,
                        fm_error *error)
{
    fm_item *items = batch->items.items;
    if (s->ranks && s->count < 0) {
        FM_TRY(sample_items(s, context, region, &DENSITY, batch, error));
        size_t kept = 0;
        for (size_t i = 0; i < batch->items.count; i++)
            if (items[i].index < s->values.items[i] * FM_WHOLE_INDEX)
                items[kept++] = items[i];
        batch->items.count = kept;
    }
    if (!is_set(context, FM_POINTS_SIZE_MAP))
        return FM_OK;
    FM_TRY(sample_items(s, context, region, &SIZES, batch, error));
    for (size_t i = 0; i < batch->items.count; i++)
        items[i].size *= fm_max(s->values.items[i], SMALLEST);
    return FM_OK;
}
