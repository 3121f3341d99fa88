#include "terrain/crew.h"

#include <sched.h>

/* A thread looks so often before it sleeps, since waking it takes longer than most waits do. */
enum { MOST_LOOKS = 2000 };

static void await(fm_terrain_crew *crew, atomic_int *counter, int value)
{
    for (int look = 0; look < MOST_LOOKS && *counter != value; look++)
        sched_yield();
    pthread_mutex_lock(&crew->mutex);
    while (*counter != value)
        pthread_cond_wait(&crew->changed, &crew->mutex);
    pthread_mutex_unlock(&crew->mutex);
}

static void announce(fm_terrain_crew *crew, atomic_int *counter, int change)
{
    pthread_mutex_lock(&crew->mutex);
    *counter += change;
    pthread_cond_broadcast(&crew->changed);
    pthread_mutex_unlock(&crew->mutex);
}

static void take_jobs(fm_terrain_crew *crew, int thread)
{
    for (int index; thread < crew->job_count && (index = crew->next_job++) < crew->job_count;)
        crew->job(crew->context, thread, index);
}

static void *help(void *argument)
{
    struct fm_terrain_helper *self = argument;
    fm_terrain_crew *crew = self->crew;
    for (await(crew, &crew->step, ++self->last_step); crew->job;
         await(crew, &crew->step, ++self->last_step)) {
        take_jobs(crew, self->number);
        announce(crew, &crew->busy_helpers, -1);
    }
    return NULL;
}

/* If a thread cannot be had, the others take its jobs. */
static void hire(fm_terrain_crew *crew, int threads)
{
    while (crew->helper_count + 1 < threads && crew->helper_count + 1 < crew->most_threads) {
        struct fm_terrain_helper *helper = &crew->helpers[crew->helper_count];
        *helper = (struct fm_terrain_helper){
            .crew = crew, .number = crew->helper_count + 1, .last_step = crew->step};
        if (pthread_create(&helper->thread, NULL, help, helper) != 0)
            return;
        crew->helper_count++;
    }
}

void fm_terrain_form_crew(fm_terrain_crew *crew, int most_threads)
{
    *crew = (fm_terrain_crew){.most_threads = 1};
    if (most_threads < 2 || pthread_mutex_init(&crew->mutex, NULL) != 0)
        return;
    if (pthread_cond_init(&crew->changed, NULL) == 0)
        crew->most_threads = most_threads;
    else
        pthread_mutex_destroy(&crew->mutex);
}

void fm_terrain_dismiss_crew(fm_terrain_crew *crew)
{
    if (crew->most_threads == 1)
        return;
    crew->job = NULL;
    announce(crew, &crew->step, 1);
    for (int i = 0; i < crew->helper_count; i++)
        pthread_join(crew->helpers[i].thread, NULL);
    pthread_cond_destroy(&crew->changed);
    pthread_mutex_destroy(&crew->mutex);
}

void fm_terrain_run_jobs(fm_terrain_crew *crew, int count, fm_terrain_job_function *job, void *context)
{
    hire(crew, count);
    crew->job = job;
    crew->context = context;
    crew->job_count = count;
    crew->next_job = 0;
    crew->busy_helpers = crew->helper_count;
    if (crew->helper_count)
        announce(crew, &crew->step, 1);
    take_jobs(crew, 0);
    if (crew->helper_count)
        await(crew, &crew->busy_helpers, 0);
}
