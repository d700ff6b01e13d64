/* Tries changes to the machine, each of which needs lanes and loads of its own. */
#pragma once

#include "search/fit.h"

/* Tries changes until the fit's work has grown by `work`. */
void rebuild_machine(Fit *fit, double work);
