/* Tells in plain words whether this machine is fit for timing just now. */
#pragma once

#include "measure/source.h"

/* Appends a few lines on the cores, the timer, how busy the cores are and kernels whose cycles are
 * known, and a verdict. Returns whether the machine is fit. It takes a third of a second on a quiet
 * machine, and up to ten, or the source's patience, on a busy one. */
bool self_check(Source *hardware, Text *report);
