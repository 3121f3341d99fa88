#include "base/error.h"

#include "fractmap_options.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *fm_version(void)
{
    return FM_VERSION;
}

void fm_free(void *memory)
{
    free(memory);
}

void fm_error_print(fm_error *error, const char *format, ...)
{
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void fm_error_prefix(fm_error *error, const char *format, ...)
{
    if (!error)
        return;
    fm_error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    size_t used = strlen(error->message);
    snprintf(error->message + used, sizeof error->message - used, "%s", cause.message);
}
