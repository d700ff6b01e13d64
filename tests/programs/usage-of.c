/* usage-of COMMAND... runs it without its output, and prints its CPU seconds and peak KiB. */
#include <stdio.h>
#include <sys/resource.h>

#include "base/fail.h"
#include "io/process.h"

static double seconds(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

int main(int argc, char **argv)
{
    set_program_name("usage-of");
    if (argc < 2)
        fail_usage("give a command");
    if (!process_run((const char *const *)argv + 1, (Streams){0}, "pmkit"))
        fail("%s failed", argv[1]);
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    printf("%.4f %ld\n", seconds(usage.ru_utime) + seconds(usage.ru_stime), usage.ru_maxrss);
    return 0;
}
