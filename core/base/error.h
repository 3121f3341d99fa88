/* Reporting failures. */
#ifndef FM_BASE_ERROR_H
#define FM_BASE_ERROR_H

#include "fractmap.h"

/* Has the compiler check a function's format. To mingw, plain "printf" means a dialect without %zu. */
#if defined(__MINGW32__) && !defined(__clang__)
#define FM_PRINTF(text, first) __attribute__((format(gnu_printf, text, first)))
#else
#define FM_PRINTF(text, first) __attribute__((format(printf, text, first)))
#endif

/* Writes a message to `error`, which may be NULL. Print doubles through fm_number_text: %g follows the
 * host's locale. */
void fm_error_print(fm_error *error, const char *format, ...) FM_PRINTF(2, 3);

/* Puts text in front of the message that `error` holds. */
void fm_error_prefix(fm_error *error, const char *format, ...) FM_PRINTF(2, 3);

/* Writes the message and evaluates to `status`. */
#define FM_FAIL(error, status, ...) (fm_error_print(error, __VA_ARGS__), (status))
#define FM_FAIL_MEMORY(error) FM_FAIL(error, FM_NO_MEMORY, "out of memory")

/* Returns from the calling function if `call` fails. */
#define FM_TRY(call)                                                                                         \
    do {                                                                                                     \
        fm_status tried_ = (call);                                                                           \
        if (tried_ != FM_OK)                                                                                 \
            return tried_;                                                                                   \
    } while (0)

#endif
