#include "io/progress.h"

#include <math.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/fail.h"

static const double SECONDS_BETWEEN_UPDATES = 0.25;

Progress progress_start(const char *activity)
{
    double now = clock_seconds();
    return (Progress){activity, now, isatty(STDERR_FILENO) ? now : INFINITY};
}

static int terminal_width(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : 80;
}

void progress_update(Progress *progress, double share, const char *detail)
{
    if (isinf(progress->shown))
        return;
    double now = clock_seconds();
    if (now - progress->shown < SECONDS_BETWEEN_UPDATES)
        return;
    progress->shown = now;

    char estimate[64] = "", line[256];
    if (share > 0 && share <= 1) {
        long left = lround(fmin((now - progress->started) * (1 - share) / share, 1e8));
        snprintf(estimate, sizeof estimate, " %.0f %%, %ld:%02ld left", 100 * share, left / 60,
                 left % 60);
    }
    snprintf(line, sizeof line, "%s: %s%s%s%s", program_name(), progress->activity, estimate,
             detail ? "; " : "", detail ? detail : "");
    fprintf(stderr, "\r%.*s\033[K", terminal_width() - 1, line);
}

void progress_finish(Progress *progress)
{
    if (!isinf(progress->shown) && progress->shown > progress->started)
        fputs("\r\033[K", stderr);
}
