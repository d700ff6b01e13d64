#include "io/unfinished.h"

#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

/* A named pipe outlives its users, and a mark on it would spoil later runs. */
static bool mode_of_unnamed_pipe(int descriptor, mode_t *mode)
{
    struct statfs system;
    struct stat status;
    if (fstatfs(descriptor, &system) != 0 || system.f_type != PIPEFS_MAGIC ||
        fstat(descriptor, &status) != 0)
        return false;
    *mode = status.st_mode & ~S_IFMT;
    return true;
}

bool unfinished_mark(int descriptor)
{
    mode_t mode;
    return mode_of_unnamed_pipe(descriptor, &mode) && !(mode & S_ISVTX) &&
           fchmod(descriptor, mode | S_ISVTX) == 0;
}

void unfinished_clear(int descriptor)
{
    mode_t mode;
    if (mode_of_unnamed_pipe(descriptor, &mode))
        fchmod(descriptor, mode & ~S_ISVTX);
}

bool unfinished_is_marked(int descriptor)
{
    mode_t mode;
    return mode_of_unnamed_pipe(descriptor, &mode) && (mode & S_ISVTX);
}
