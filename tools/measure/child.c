#include "measure/child.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "measure/sandbox.h"

enum { POLL_MILLISECONDS = 250 };

/* A kernel is stuck after this much of its own CPU time, or this much in all. */
static const double STUCK_CPU_SECONDS = 1, STUCK_SECONDS = 60;

static size_t board_bytes(size_t trial_count)
{
    return sizeof(Board) + trial_count * sizeof(Trial);
}

Board *board_new(size_t trial_count)
{
    Board *board = mmap(NULL, board_bytes(trial_count), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (board == MAP_FAILED)
        fail("out of memory");
    board->count = trial_count;
    return board;
}

void board_free(Board *board)
{
    munmap(board, board_bytes(board->count));
}

static void be_child(Board *board, Gauge gauge, int cpu, double seconds)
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

    board->uses_counter = gauge_try_timer(&gauge, timer_open_cycles());
    board->confined = sandbox_enter(gauge.timer.counter);
    sampler_run(board, &gauge, seconds);
    board->finished = true;
    sandbox_leave();
}

static double cpu_seconds(pid_t process)
{
    clockid_t clock;
    struct timespec time;
    if (clock_getcpuclockid(process, &clock) != 0 || clock_gettime(clock, &time) != 0)
        return clock_seconds();
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* The child holds the other end of `lifeline`, so that its end wakes us. Polls are counted, not
 * seconds, so that a suspended run is not taken for a stuck one. */
static bool ends_by_itself(pid_t child, int lifeline, const Board *board)
{
    uint64_t heartbeats = UINT64_MAX;
    double cpu_mark = 0;
    long silent_polls = 0;
    while (poll(&(struct pollfd){lifeline, POLLIN}, 1, POLL_MILLISECONDS) <= 0) {
        if (board->heartbeats != heartbeats) {
            heartbeats = board->heartbeats;
            cpu_mark = cpu_seconds(child);
            silent_polls = 0;
        } else if (cpu_seconds(child) - cpu_mark > STUCK_CPU_SECONDS ||
                   (double)++silent_polls * POLL_MILLISECONDS > 1000 * STUCK_SECONDS) {
            return false;
        }
    }
    return true;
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

const char *child_sample(Board *board, const Gauge *gauge, int cpu, double seconds)
{
    *board = (Board){board->quiet_level,          board->patient,      .running = NO_TRIAL,
                     .least_tick_rate = INFINITY, .next = board->next, .count = board->count};
    int lifeline[2];
    pid_t child = pipe(lifeline) == 0 ? fork() : -1;
    if (child < 0)
        fail("cannot start the timing process: %s", strerror(errno));
    if (child == 0)
        be_child(board, *gauge, cpu, seconds);

    close(lifeline[1]);
    bool stuck = !ends_by_itself(child, lifeline[0], board);
    close(lifeline[0]);
    if (stuck)
        kill(child, SIGKILL);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (board->finished)
        return NULL;
    const char *cause = stuck ? "it does not end" : cause_of_death(status);
    if (board->running >= board->count)
        fail("the timing process failed before its first kernel: %s", cause);
    return cause;
}
