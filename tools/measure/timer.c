#include "measure/timer.h"

#include <linux/perf_event.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

Timer timer_open_event(uint32_t type, uint64_t config)
{
    struct perf_event_attr event = {.type = type,
                                    .size = sizeof event,
                                    .config = config,
                                    .pinned = 1,
                                    .exclude_kernel = 1,
                                    .exclude_hv = 1};
    return (Timer){(int)syscall(SYS_perf_event_open, &event, 0, -1, -1, PERF_FLAG_FD_CLOEXEC)};
}

Timer timer_open_cycles(void)
{
    return timer_open_event(PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES);
}

void timer_close(Timer *timer)
{
    if (timer->counter >= 0)
        close(timer->counter);
    *timer = CLOCK_TIMER;
}

uint64_t timer_read(Timer timer)
{
    if (timer.counter >= 0) {
        uint64_t count;
        return read(timer.counter, &count, sizeof count) == sizeof count ? count : 0;
    }
    if (timer.read_simulated)
        return timer.read_simulated(timer.simulated_core);
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
}

double timer_seconds(Timer timer)
{
    timer.counter = -1;
    return (double)timer_read(timer) * 1e-9;
}
