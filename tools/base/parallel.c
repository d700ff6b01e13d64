#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "base/memory.h"

typedef struct {
    void (*job)(void *, size_t, unsigned);
    void *context;
    size_t count;
    atomic_size_t next;
} Queue;

typedef struct {
    Queue *queue;
    unsigned number;
    pthread_t thread;
} Worker;

unsigned available_cpus(void)
{
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? (unsigned)CPU_COUNT(&cpus) : 1;
}

static void *work(void *argument)
{
    const Worker *worker = argument;
    Queue *queue = worker->queue;
    for (size_t index; (index = atomic_fetch_add(&queue->next, 1)) < queue->count;)
        queue->job(queue->context, index, worker->number);
    return NULL;
}

void parallel_for(size_t count, unsigned threads, void (*job)(void *, size_t, unsigned),
                  void *context)
{
    Queue queue = {job, context, count, 0};
    Worker *workers = allocate(threads + 1, sizeof *workers);
    unsigned started = 1;
    /* A thread that cannot start leaves its share to the others. */
    for (; started < threads && started < count; started++) {
        workers[started] = (Worker){.queue = &queue, .number = started};
        if (pthread_create(&workers[started].thread, NULL, work, &workers[started]) != 0)
            break;
    }
    workers[0].queue = &queue;
    work(&workers[0]);
    for (unsigned i = 1; i < started; i++)
        pthread_join(workers[i].thread, NULL);
    free(workers);
}
