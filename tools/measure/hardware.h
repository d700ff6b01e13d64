/* This CPU as a source, beyond what measure/source.h offers for all. */
#pragma once

#include "measure/cores.h"
#include "measure/scheduler.h"

const Cores *hardware_cores(const Source *source);
Scheduler *hardware_scheduler(Source *source);
