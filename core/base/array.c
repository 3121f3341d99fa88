#include "base/array.h"

void *fm_grow(void *items, size_t *capacity, size_t total, size_t item_size)
{
    size_t wanted = *capacity < 8 ? 16 : 2 * *capacity;
    if (wanted < total)
        wanted = total;
    void *grown = wanted <= SIZE_MAX / 2 / item_size ? realloc(items, wanted * item_size) : NULL;
    if (!grown)
        return items;
    *capacity = wanted;
    return grown;
}
