#include "engine/digest.h"

#include <stdio.h>
#include <string.h>

enum { MOST_ENTRIES = 500 };

void fm_digest_free(fm_digest *digest)
{
    free(digest->text.items);
    *digest = (fm_digest){0};
}

void fm_digest_add(fm_digest *digest, const char *entry)
{
    if (digest->incomplete)
        return;
    for (size_t at = 0; at < digest->text.count; at += strlen(digest->text.items + at) + 1)
        if (strcmp(digest->text.items + at, entry) == 0)
            return;
    size_t size = strlen(entry) + 1;
    digest->incomplete =
        digest->count == MOST_ENTRIES || FM_RESERVE(digest->text, digest->text.count + size, NULL) != FM_OK;
    if (digest->incomplete)
        return;
    memcpy(digest->text.items + digest->text.count, entry, size);
    digest->text.count += size;
    digest->count++;
}

void fm_digest_warn(const fm_digest *digest, const fm_host *host, const char *heading)
{
    if (!host->warn || !(digest->count || digest->incomplete))
        return;
    size_t size = strlen(heading) + digest->text.count + digest->count + 32;
    char *message = malloc(size);
    if (!message) {
        host->warn(host->user, heading);
        return;
    }
    size_t used = (size_t)snprintf(message, size, "%s", heading);
    for (size_t at = 0; at < digest->text.count; at += strlen(digest->text.items + at) + 1)
        used +=
            (size_t)snprintf(message + used, size - used, "%s %s", at ? "," : ":", digest->text.items + at);
    snprintf(message + used, size - used, "%s", digest->incomplete ? ", and more" : "");
    host->warn(host->user, message);
    free(message);
}
