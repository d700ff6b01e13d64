/* This CPU as a source, beyond what measure/source.h offers for all. */
#pragma once

#include "measure/child.h"
#include "measure/cores.h"
#include "measure/source.h"

const Cores *hardware_cores(const Source *source);

/* Reads the gauge on every core in turn, which may lower the source's quiet level. Returns the
 * board of the quietest core, for board_free. */
Board *hardware_watch(Source *source, double seconds);
