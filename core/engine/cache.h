/* Keeps the marks of polygons that are drawn whole, so that the next window need not draw them again. */
#ifndef FM_ENGINE_CACHE_H
#define FM_ENGINE_CACHE_H

#include "engine/batch.h"

enum { FM_CACHE_SLOTS = 1024 };

/* A zeroed cache is empty. */
typedef struct {
    struct {
        uint64_t key;
        fm_batch batch;
    } slots[FM_CACHE_SLOTS];
    size_t bytes, hand;
} fm_cache;

void fm_cache_free(fm_cache *cache);

/* NULL if it is not here. Valid until the next fm_cache_keep. */
const fm_batch *fm_cache_find(const fm_cache *cache, uint64_t key);

/* Takes over `batch`, leaving it empty, and drops others to stay within a fixed size. `key` is not 0. */
const fm_batch *fm_cache_keep(fm_cache *cache, uint64_t key, fm_batch *batch);

#endif
