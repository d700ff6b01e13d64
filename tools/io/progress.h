/* One line of progress with the time left, shown only when stderr is a terminal. */
#pragma once

typedef struct {
    const char *activity;
    double started, shown;
} Progress;

Progress progress_start(const char *activity);

/* `share` runs from 0 to 1; `detail` may be NULL. Cheap enough to call often. */
void progress_update(Progress *progress, double share, const char *detail);
void progress_finish(Progress *progress);
