#include "measure/child.h"

#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/fail.h"
#include "base/memory.h"

enum { POLL_MILLISECONDS = 250 };

/* A kernel is stuck after this much of its own CPU time, or this much in all. */
static const double STUCK_CPU_SECONDS = 1, STUCK_SECONDS = 60;

typedef struct {
    pid_t process;
    bool stuck;

    /* Since the child's last heartbeat: */
    uint64_t heartbeats;
    double cpu_mark;
    long silent_polls;
} Watchdog;

static void become_child(int cpu)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    on_failure_forget();
    for (int number = 1; number < SIGRTMIN; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            signal(number, SIG_DFL);
    }
    cpu_set_t only;
    CPU_ZERO(&only);
    CPU_SET(cpu, &only);
    sched_setaffinity(0, sizeof only, &only);
}

static double cpu_seconds(pid_t process)
{
    clockid_t clock;
    struct timespec time;
    if (clock_getcpuclockid(process, &clock) != 0 || clock_gettime(clock, &time) != 0)
        return clock_seconds();
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Polls are counted, not seconds, so that a suspended run is not taken for a stuck one. */
static bool is_stuck(Watchdog *watchdog, uint64_t heartbeats)
{
    if (heartbeats != watchdog->heartbeats) {
        *watchdog =
            (Watchdog){watchdog->process, false, heartbeats, cpu_seconds(watchdog->process)};
        return false;
    }
    return cpu_seconds(watchdog->process) - watchdog->cpu_mark > STUCK_CPU_SECONDS ||
           (double)++watchdog->silent_polls * POLL_MILLISECONDS > 1000 * STUCK_SECONDS;
}

static const char *cause_of_death(int status)
{
    if (!WIFSIGNALED(status))
        return "it ends the process";
    switch (WTERMSIG(status)) {
    case SIGILL:
        return "illegal instruction";
    case SIGSEGV:
    case SIGBUS:
        return "memory fault or privileged instruction";
    case SIGFPE:
        return "arithmetic fault";
    case SIGSYS:
        return "it makes a system call";
    case SIGTRAP:
        return "trap";
    default:
        fail("the timing process was stopped from outside: %s", strsignal(WTERMSIG(status)));
    }
}

/* The child holds the other end of `lifeline`, so that its end wakes us. */
static Watchdog start_child(const Child *child, struct pollfd *lifeline)
{
    int ends[2];
    pid_t process = pipe(ends) == 0 ? fork() : -1;
    if (process < 0)
        fail("cannot start the timing process: %s", strerror(errno));
    if (process == 0) {
        become_child(child->cpu);
        child->work(child->context);
        _exit(0);
    }
    close(ends[1]);
    *lifeline = (struct pollfd){ends[0], POLLIN};
    return (Watchdog){process, .heartbeats = UINT64_MAX};
}

/* Returns the child's failure. */
static const char *reap_child(const Watchdog *watchdog, struct pollfd *lifeline)
{
    close(lifeline->fd);
    *lifeline = (struct pollfd){-1};
    int status = 0;
    while (waitpid(watchdog->process, &status, 0) < 0 && errno == EINTR)
        continue;
    return watchdog->stuck ? "it does not end" : status ? cause_of_death(status) : NULL;
}

void children_run(Child *children, size_t count, atomic_bool *stop)
{
    Watchdog *watchdogs = allocate(count, sizeof *watchdogs);
    struct pollfd *lifelines = allocate(count, sizeof *lifelines);
    for (size_t i = 0; i < count; i++)
        watchdogs[i] = start_child(&children[i], &lifelines[i]);
    for (size_t running = count; running;) {
        bool timed_out = poll(lifelines, count, POLL_MILLISECONDS) <= 0;
        for (size_t i = 0; i < count; i++) {
            if (!timed_out && lifelines[i].revents) {
                children[i].failure = reap_child(&watchdogs[i], &lifelines[i]);
                *stop = *stop || children[i].failure;
                running--;
            } else if (timed_out && lifelines[i].fd >= 0 &&
                       is_stuck(&watchdogs[i], *children[i].heartbeats)) {
                watchdogs[i].stuck = true;
                kill(watchdogs[i].process, SIGKILL);
            }
        }
    }
    free(watchdogs);
    free(lifelines);
}

const char *child_run(void (*work)(void *), void *context, int cpu,
                      const volatile uint64_t *heartbeats)
{
    Child child = {work, context, cpu, heartbeats};
    atomic_bool stop = false;
    children_run(&child, 1, &stop);
    return child.failure;
}
