/* The threads that help with one read. A read has many short steps, and starting a thread for each would take
 * a tenth of their time. No thread outlives the read, so the host may fork or unload the plugin between
 * reads. */
#ifndef FM_TERRAIN_CREW_H
#define FM_TERRAIN_CREW_H

#include "terrain/plan.h"

#include <pthread.h>
#include <stdatomic.h>

typedef void fm_terrain_job_function(void *context, int thread, int index);

typedef struct fm_terrain_crew {
    int most_threads, helper_count;
    struct fm_terrain_helper {
        struct fm_terrain_crew *crew;
        int number, last_step;
        pthread_t thread;
    } helpers[FM_TERRAIN_MOST_THREADS - 1];

    /* The current step. A NULL job sends the helpers home. */
    fm_terrain_job_function *job;
    void *context;
    int job_count;
    atomic_int step, next_job, busy_helpers;
    pthread_mutex_t mutex;
    pthread_cond_t changed;
} fm_terrain_crew;

/* The crew must stay where it is until it is dismissed. Its threads start when they are first needed. */
void fm_terrain_form_crew(fm_terrain_crew *crew, int most_threads);
void fm_terrain_dismiss_crew(fm_terrain_crew *crew);

/* Calls `job` for each index below `count`, and waits for all. The caller is thread 0, and no thread's number
 * reaches `count`. */
void fm_terrain_run_jobs(fm_terrain_crew *crew, int count, fm_terrain_job_function *job, void *context);

#endif
