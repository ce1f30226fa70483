/* The entry points of GCC's OpenMP runtime that Cython's loops call, for .ci/threads.

   ThreadSanitizer cannot see how libgomp's threads wait for each other, so these use POSIX's
   semaphores and barriers, which it knows. Iterations are dealt out in turn, whatever the schedule:
   neighbours then always run on different threads, and nothing orders them by chance.
   A kernel that needs another entry point fails to load, and the error names it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_THREADS = 1024, MOST_REGIONS = 256 };

typedef void (*region)(void *);

/* One team runs at a time. Its leader writes these before it wakes the others. */
static pthread_mutex_t one_team = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t critical = PTHREAD_MUTEX_INITIALIZER;
static region body;
static void *shared;
static int team_size, started = 1;
static sem_t wake[MOST_THREADS], done;
static pthread_barrier_t barrier;

static __thread struct member {
    int rank, size;
    long next, end, step; /* of its loop */
} me = {.size = 1};

static void take_part(int rank) {
    me = (struct member){.rank = rank, .size = team_size};
    body(shared);
}

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore)) continue; /* a signal interrupted it */
}

static void *serve(void *rank) {
    for (;;) {
        wait_for(&wake[(intptr_t)rank]);
        take_part((intptr_t)rank);
        sem_post(&done);
    }
    return NULL;
}

static void start_threads(int count) {
    pthread_t thread;
    if (started == 1) sem_init(&done, 0, 0);
    for (; started < count; started++) {
        sem_init(&wake[started], 0, 0);
        if (pthread_create(&thread, NULL, serve, (void *)(intptr_t)started)) abort();
        pthread_detach(thread);
    }
}

/* Lists each region that a team has run, by its file and offset, in the file RRX_REGIONS. */
static void note(region function) {
    static region noted[MOST_REGIONS];
    int place = 0;
    while (noted[place] && noted[place] != function) place++;
    if (noted[place]) return;
    noted[place] = function;
    Dl_info module;
    FILE *list = fopen(getenv("RRX_REGIONS"), "a");
    if (!list || !dladdr(function, &module) || place + 1 == MOST_REGIONS) abort();
    fprintf(list, "%s:%016tx\n", module.dli_fname, (char *)function - (char *)module.dli_fbase);
    fclose(list);
}

void GOMP_parallel(region function, void *data, unsigned threads, unsigned flags) {
    const struct member outside = me;
    if (threads < 2 || me.size > 1) {
        me = (struct member){.size = 1};
        function(data);
    } else {
        pthread_mutex_lock(&one_team);
        note(function);
        start_threads(threads);
        body = function, shared = data, team_size = threads;
        pthread_barrier_init(&barrier, NULL, threads);
        for (unsigned rank = 1; rank < threads; rank++) sem_post(&wake[rank]);
        take_part(0);
        for (unsigned rank = 1; rank < threads; rank++) wait_for(&done);
        pthread_barrier_destroy(&barrier);
        pthread_mutex_unlock(&one_team);
    }
    me = outside;
}

static bool next_iteration(long *begin, long *end) {
    if (me.step > 0 ? me.next >= me.end : me.next <= me.end) return false;
    *begin = me.next, *end = me.next + me.step;
    me.next += me.size * me.step;
    return true;
}

#define SCHEDULE(name)                                                                            \
    bool GOMP_loop_##name##_start(long first, long last, long step, long chunk, long *begin,      \
                                  long *end) {                                                    \
        me.next = first + me.rank * step, me.end = last, me.step = step;                          \
        return next_iteration(begin, end);                                                        \
    }                                                                                             \
    bool GOMP_loop_##name##_next(long *begin, long *end) { return next_iteration(begin, end); }

SCHEDULE(nonmonotonic_dynamic)
SCHEDULE(nonmonotonic_guided)

void GOMP_barrier(void) {
    if (me.size > 1) pthread_barrier_wait(&barrier);
}
void GOMP_loop_end(void) { GOMP_barrier(); }
void GOMP_loop_end_nowait(void) {}
void GOMP_atomic_start(void) { pthread_mutex_lock(&critical); }
void GOMP_atomic_end(void) { pthread_mutex_unlock(&critical); }
void GOMP_critical_name_start(void **name) { GOMP_atomic_start(); }
void GOMP_critical_name_end(void **name) { GOMP_atomic_end(); }
int omp_get_thread_num(void) { return me.rank; }
int omp_get_num_threads(void) { return me.size; }
int omp_get_max_threads(void) { return 1; }
