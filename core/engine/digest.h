/* A list of what went wrong during a read, for one warning at its end. */
#ifndef FM_ENGINE_DIGEST_H
#define FM_ENGINE_DIGEST_H

#include "base/array.h"

/* A zeroed digest is empty. */
typedef struct {
    FM_ARRAY(char) text; /* the entries, each ended by a zero byte */
    size_t count;        /* of those entries */
    bool incomplete;     /* more came than it holds */
} fm_digest;

void fm_digest_free(fm_digest *digest);

/* Adds an entry unless it is there already. Without memory or room, the digest only notes that there is more.
 */
void fm_digest_add(fm_digest *digest, const char *entry);

/* Gives the host one warning, "heading: entry, entry", unless the digest is empty. */
void fm_digest_warn(const fm_digest *digest, const fm_host *host, const char *heading);

#endif
