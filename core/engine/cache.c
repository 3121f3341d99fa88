#include "engine/cache.h"

enum { BUDGET = 32 << 20 };

static size_t bytes_of(const fm_batch *batch)
{
    return batch->items.capacity * sizeof(fm_item) + batch->shape.points.capacity * sizeof(fm_point) +
           batch->shape.paths.capacity * sizeof(fm_path);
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
