/* Tells in plain words whether this machine is fit for timing just now. */
#pragma once

#include "measure/source.h"

/* Appends a few lines on the cores, the timer, the clock's steadiness, how busy the core is, and
 * kernels whose cycles are known. Takes about a second. */
void self_check(Source *hardware, Text *report);
