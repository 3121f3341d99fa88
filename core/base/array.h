/* Growable arrays. A zeroed one is empty; free(array.items) releases it. */
#ifndef FM_BASE_ARRAY_H
#define FM_BASE_ARRAY_H

#include "base/error.h"

#include <stdlib.h>

#define FM_ARRAY(type)                                                                                       \
    struct {                                                                                                 \
        type *items;                                                                                         \
        size_t count, capacity;                                                                              \
    }

/* Makes room for `total` items. Evaluates to a status; a failure leaves the array as it was. */
#define FM_RESERVE(array, total, error)                                                                      \
    ((size_t)(total) <= (array).capacity && (array).items                                                    \
         ? FM_OK                                                                                             \
         : ((array).items = (__typeof__((array).items))fm_grow((array).items, &(array).capacity, total,      \
                                                               sizeof *(array).items),                       \
            (size_t)(total) <= (array).capacity && (array).items ? FM_OK : FM_FAIL_MEMORY(error)))

/* Appends the item given last. Evaluates to a status. */
#define FM_PUSH(array, error, ...)                                                                           \
    (FM_RESERVE(array, (array).count + 1, error) == FM_OK                                                    \
         ? ((array).items[(array).count] = (__VA_ARGS__), (array).count++, FM_OK)                            \
         : FM_NO_MEMORY)

#define FM_BYTES_OF(array) ((array).capacity * sizeof *(array).items)

#define FM_COUNT_OF(fixed) (sizeof(fixed) / sizeof *(fixed))

/* The larger block, or `items` and an unchanged capacity if there is no memory. */
void *fm_grow(void *items, size_t *capacity, size_t total, size_t item_size);

#endif
