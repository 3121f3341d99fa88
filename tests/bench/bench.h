/* What the benchmark programs share: clocks, and running the groups of rows that the arguments name. */
#ifndef TESTS_BENCH_H
#define TESTS_BENCH_H

#include <cpl_conv.h>
#include <gdal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define PROCESSOR CLOCK_PROCESS_CPUTIME_ID
#define WALL CLOCK_MONOTONIC

static inline void require(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "cannot %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static inline double now(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

typedef struct {
    const char *name;
    void (*run)(void);
} row_group;

/* Runs the named groups, or all if none is named, in a scratch folder that `set_up` has filled. */
static inline int run_groups(int argc, char **argv, void (*set_up)(void), const row_group *groups,
                             size_t count)
{
    bool known = true;
    for (int i = 1; i < argc && known; i++) {
        known = false;
        for (size_t k = 0; k < count; k++)
            known |= strcmp(argv[i], groups[k].name) == 0;
    }
    if (!known) {
        fprintf(stderr, "usage: %s [GROUP...]\nThe groups are:", argv[0]);
        for (size_t k = 0; k < count; k++)
            fprintf(stderr, " %s", groups[k].name);
        fputs("\n", stderr);
        return EXIT_FAILURE;
    }
    char folder[4096];
    snprintf(folder, sizeof folder, "%s/fractmap-bench-XXXXXX", CPLGetConfigOption("TMPDIR", "/tmp"));
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    require(setenv("GDAL_NUM_THREADS", "1", true) == 0, "set GDAL_NUM_THREADS");
    GDALAllRegister();
    require(mkdtemp(folder) && chdir(folder) == 0, "make a scratch folder");
    set_up();
    for (size_t k = 0; k < count; k++) {
        bool wanted = argc < 2;
        for (int i = 1; i < argc; i++)
            wanted |= strcmp(argv[i], groups[k].name) == 0;
        if (wanted)
            groups[k].run();
    }
    return VSIRmdirRecursive(folder) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}

#endif
