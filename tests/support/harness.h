/* What every Check program shares. Each test runs in its own process, in an empty scratch folder. */
#ifndef TESTS_HARNESS_H
#define TESTS_HARNESS_H

#include "base/error.h"

#include <check.h>
#include <string.h>

/* Defined by each program: adds its tests. */
void add_tests(TCase *tests);

/* For add_tests in a program that needs the real data: ends it as skipped if the folder is absent. */
void require_real_data(void);

/* Formatted text that lives until the test ends. */
const char *text(const char *format, ...) FM_PRINTF(1, 2);

/* Absolute paths in the checkout and in the folder of real data. */
const char *source_file(const char *relative);
const char *real_file(const char *relative);

void write_file(const char *path, const char *content);

/* Runs a shell command with the plugins loaded. */
typedef struct {
    int status;
    const char *output; /* stdout, and stderr too except on Windows */
} outcome;
outcome run(const char *format, ...) FM_PRINTF(1, 2);

/* Calls `work` again and again, failing the core's first allocation, then its second, and so on, until
 * none is left to fail. Each call must give FM_NO_MEMORY, the last FM_OK, and free what it took. */
void fail_each_allocation(fm_status (*work)(void *argument), void *argument);

#define assert_contains(haystack, needle)                                                                    \
    do {                                                                                                     \
        const char *haystack_ = (haystack), *needle_ = (needle);                                             \
        ck_assert_msg(strstr(haystack_, needle_), "no \"%s\" in: %.1500s", needle_, haystack_);              \
    } while (0)

#define assert_runs(...)                                                                                     \
    do {                                                                                                     \
        outcome outcome_ = run(__VA_ARGS__);                                                                 \
        ck_assert_msg(outcome_.status == 0, "the command failed: %.1500s", outcome_.output);                 \
    } while (0)

/* The command exits non-zero, not by a signal, and prints `message`. */
#define assert_refuses(message, ...)                                                                         \
    do {                                                                                                     \
        outcome outcome_ = run(__VA_ARGS__);                                                                 \
        ck_assert_msg(outcome_.status > 0 && outcome_.status < 126, "exit %d: %.1500s", outcome_.status,     \
                      outcome_.output);                                                                      \
        assert_contains(outcome_.output, message);                                                           \
    } while (0)

/* `call` may use `&error`. */
#define assert_ok(call)                                                                                      \
    do {                                                                                                     \
        fm_error error = {""};                                                                               \
        if ((call) != FM_OK)                                                                                 \
            ck_abort_msg("%s: %s", #call, error.message);                                                    \
    } while (0)

/* Like ck_assert_msg, without its cost on success: for checks inside long loops. */
#define expect(condition, ...)                                                                               \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            ck_abort_msg(__VA_ARGS__);                                                                       \
    } while (0)

#endif
