#include "support/harness.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#ifdef _WIN32
#define BEFORE_COMMAND ""
#define REMOVE_FOLDER "rmdir /s /q \"%s\""
#define WIFEXITED(status) ((status) >= 0)
#define WEXITSTATUS(status) (status)
#define mkdtemp(name) (_mktemp(name) && mkdir(name) == 0)
#else
#include <sys/wait.h>
#define BEFORE_COMMAND                                                                                       \
    "export LD_PRELOAD=\"$FRACTMAP_PRELOAD\" ASAN_OPTIONS=detect_leaks=0:abort_on_error=1 "                  \
    "UBSAN_OPTIONS=abort_on_error=1; exec 2>&1; "
#define REMOVE_FOLDER "rm -rf '%s'"
#endif

enum { SKIPPED = 77, TIMEOUT_SECONDS = 600 };

/* Texts are chained here, so that the leak checker sees them as still in use. */
typedef struct kept {
    struct kept *next;
    char text[];
} kept;
static kept *volatile texts;

static char *keep(size_t length)
{
    kept *item = calloc(1, sizeof *item + length + 1);
    expect(item, "out of memory");
    item->next = texts;
    texts = item;
    return item->text;
}

static const char *format_text(const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    size_t length = (size_t)vsnprintf(NULL, 0, format, again);
    va_end(again);
    char *result = keep(length);
    vsnprintf(result, length + 1, format, arguments);
    return result;
}

const char *text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *result = format_text(format, arguments);
    va_end(arguments);
    return result;
}

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

const char *source_file(const char *relative)
{
    return text("%s/%s", setting("FRACTMAP_SOURCE"), relative);
}

const char *real_file(const char *relative)
{
    return text("%s/%s", setting("FRACTMAP_REAL_DATA"), relative);
}

void require_real_data(void)
{
    if (access(setting("FRACTMAP_REAL_DATA"), R_OK) != 0) {
        printf("skipped: no real data in '%s'\n", setting("FRACTMAP_REAL_DATA"));
        exit(SKIPPED);
    }
}

void write_file(const char *path, const char *content)
{
    FILE *file = fopen(path, "wb");
    expect(file && fputs(content, file) >= 0 && fclose(file) == 0, "cannot write %s", path);
}

static const char *read_to_end(FILE *file)
{
    const char *all = "";
    for (size_t size = 4096; !feof(file) && !ferror(file); size *= 2) {
        size_t used = strlen(all);
        char *more = memcpy(keep(used + size), all, used);
        more[used + fread(more + used, 1, size, file)] = '\0';
        all = more;
    }
    return all;
}

outcome run(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = format_text(format, arguments);
    va_end(arguments);
    FILE *pipe = popen(text(BEFORE_COMMAND "%s", command), "r");
    expect(pipe, "cannot run %s", command);
    const char *printed = read_to_end(pipe);
    int status = pclose(pipe);
    return (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : -1, printed};
}

static char scratch[4096];

static void enter_scratch_folder(void)
{
    /* Without fork, all tests run in one process. Windows has only 26 temporary names for each. */
    static int count;
    char folder[32];
    snprintf(folder, sizeof folder, "%d-XXXXXX", count++);
    expect(chdir(scratch) == 0 && mkdtemp(folder) && chdir(folder) == 0, "cannot make a scratch folder");
}

int main(int argc, char **argv)
{
    TCase *tests = tcase_create("tests");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    tcase_add_checked_fixture(tests, enter_scratch_folder, NULL);
    Suite *suite = suite_create(argc ? argv[0] : "tests");
    suite_add_tcase(suite, tests);
    SRunner *volatile runner = srunner_create(suite);
    add_tests(tests);
    snprintf(scratch, sizeof scratch, "%s/fractmap-test-XXXXXX",
             *setting("TMPDIR") ? setting("TMPDIR") : "/tmp");
    if (!mkdtemp(scratch))
        return EXIT_FAILURE;
    srunner_run_all(runner, CK_ENV);
    int failures = srunner_ntests_failed(runner);
    srunner_free(runner);
    char command[sizeof scratch + sizeof REMOVE_FOLDER];
    snprintf(command, sizeof command, REMOVE_FOLDER, scratch);
    /* Without fork the tests ran in this process, and Windows removes no folder that is in use. */
    return chdir("/") || system(command) || failures ? EXIT_FAILURE : EXIT_SUCCESS;
}
