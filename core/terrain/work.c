/* Divides work into pieces and among threads. */
#include "terrain/plan.h"

#include <pthread.h>
#include <stdatomic.h>

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int pieces(int length, int piece)
{
    return (length - 1) / piece + 1;
}

int64_t fm_terrain_count_pieces(fm_terrain_window window, int width, int height)
{
    return (int64_t)pieces(window.width, width) * pieces(window.height, height);
}

void fm_terrain_cut_piece(int64_t index, int width, int height, fm_terrain_window *window,
                          fm_terrain_canvas *canvas)
{
    int across = pieces(window->width, width);
    int x = (int)(index % across) * width, y = (int)(index / across) * height;
    *window = (fm_terrain_window){window->x + x, window->y + y, smaller(width, window->width - x),
                                  smaller(height, window->height - y)};
    canvas->pixels = (char *)canvas->pixels + y * canvas->row_bytes + x * fm_terrain_pixel_bytes(*canvas);
}

typedef struct {
    void (*job)(void *context, int thread, int index);
    void *context;
    int count;
    atomic_int next;
} job_queue;

typedef struct {
    job_queue *queue;
    int number;
    pthread_t thread;
} worker;

static void *take_jobs(void *argument)
{
    const worker *self = argument;
    job_queue *queue = self->queue;
    for (int index; (index = atomic_fetch_add(&queue->next, 1)) < queue->count;)
        queue->job(queue->context, self->number, index);
    return NULL;
}

void fm_terrain_run_jobs(int threads, int count, void (*job)(void *context, int thread, int index),
                         void *context)
{
    job_queue queue = {.job = job, .context = context, .count = count};
    worker workers[FM_TERRAIN_MOST_THREADS] = {{.queue = &queue}};
    int started = 1;
    /* If a thread cannot be had, the others take its jobs. */
    for (; started < smaller(threads, count); started++) {
        workers[started] = (worker){.queue = &queue, .number = started};
        if (pthread_create(&workers[started].thread, NULL, take_jobs, &workers[started]) != 0)
            break;
    }
    take_jobs(&workers[0]);
    while (--started)
        pthread_join(workers[started].thread, NULL);
}

/* Aligned by hand, since only calloc clears memory without touching it. */
void *fm_terrain_workspace(void **block, size_t size)
{
    enum { ALIGNMENT = 64 };
    if (!*block && !(*block = calloc(1, size + ALIGNMENT)))
        return NULL;
    return (char *)*block + -(uintptr_t)*block % ALIGNMENT;
}
