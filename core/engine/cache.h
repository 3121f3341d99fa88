/* Keeps the marks of polygons that are drawn whole, and the boundaries of bands, so that the next window need
 * not make them again. */
#ifndef FM_ENGINE_CACHE_H
#define FM_ENGINE_CACHE_H

#include "engine/batch.h"
#include "region/region.h"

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

/* A polygon that spans several bands of latitude has a boundary in each, and building one visits every
 * vertex. So a reader keeps the last few for its next view. A zeroed one is empty. */
typedef struct {
    struct {
        uint64_t key; /* 0 if it holds none */
        fm_boundary boundary;
    } slots[3];
    size_t hand; /* the slot that was filled last */
} fm_boundary_cache;

void fm_boundary_cache_free(fm_boundary_cache *cache);

/* Gives the boundary with this key, which is not 0, and builds it if need be. Without `keep`, it takes the
 * place of the one built last. It lasts until the next call. */
fm_status fm_boundary_cache_get(fm_boundary_cache *cache, uint64_t key, bool keep, const fm_plane *plane,
                                fm_geometry projected, const fm_boundary **boundary, fm_error *error);

#endif
