/* Confines the process that runs kernels. */
#pragma once

#include <stdbool.h>

/* From now on any system call kills the process, except for reading the clock, reading the file
 * descriptor `counter`, and sandbox_leave. Returns false if the system cannot enforce that. */
bool sandbox_enter(int counter);

/* The same, but a signal handler may return, and single anonymous pages be mapped and unmapped. */
bool sandbox_enter_paging(int counter);

/* Ends the process at once, with status 0. */
void sandbox_leave(void);
