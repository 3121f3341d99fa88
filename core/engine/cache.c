#include "engine/cache.h"

enum { BUDGET = 32 << 20 };

static size_t bytes_of(const fm_batch *batch)
{
    return FM_BYTES_OF(batch->items) + FM_BYTES_OF(batch->shape.points) + FM_BYTES_OF(batch->shape.paths);
}

static void drop(fm_cache *cache, size_t slot)
{
    cache->bytes -= bytes_of(&cache->slots[slot].batch);
    fm_batch_free(&cache->slots[slot].batch);
    cache->slots[slot].key = 0;
}

void fm_cache_free(fm_cache *cache)
{
    for (size_t slot = 0; slot < FM_CACHE_SLOTS; slot++)
        drop(cache, slot);
}

const fm_batch *fm_cache_find(const fm_cache *cache, uint64_t key)
{
    for (size_t slot = 0; slot < FM_CACHE_SLOTS; slot++)
        if (cache->slots[slot].key == key)
            return &cache->slots[slot].batch;
    return NULL;
}

const fm_batch *fm_cache_keep(fm_cache *cache, uint64_t key, fm_batch *batch)
{
    size_t slot = cache->hand, bytes = bytes_of(batch);
    cache->hand = (slot + 1) % FM_CACHE_SLOTS;
    drop(cache, slot);
    for (size_t oldest = cache->hand; cache->bytes && cache->bytes + bytes > BUDGET; oldest++)
        drop(cache, oldest % FM_CACHE_SLOTS);
    cache->slots[slot].key = key;
    cache->slots[slot].batch = *batch;
    cache->bytes += bytes;
    *batch = (fm_batch){0};
    return &cache->slots[slot].batch;
}

void fm_boundary_cache_free(fm_boundary_cache *cache)
{
    for (size_t slot = 0; slot < FM_COUNT_OF(cache->slots); slot++)
        fm_boundary_free(&cache->slots[slot].boundary);
}

fm_status fm_boundary_cache_get(fm_boundary_cache *cache, uint64_t key, bool keep, const fm_plane *plane,
                                fm_geometry projected, const fm_boundary **boundary, fm_error *error)
{
    size_t slot = 0;
    while (slot < FM_COUNT_OF(cache->slots) && cache->slots[slot].key != key)
        slot++;
    if (slot == FM_COUNT_OF(cache->slots)) {
        slot = cache->hand = (cache->hand + keep) % FM_COUNT_OF(cache->slots);
        cache->slots[slot].key = 0;
        FM_TRY(fm_boundary_build(&cache->slots[slot].boundary, plane, projected, error));
        cache->slots[slot].key = key;
    }
    *boundary = &cache->slots[slot].boundary;
    return FM_OK;
}
