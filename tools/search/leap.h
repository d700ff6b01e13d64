/* Leaps between machines that no sequence of small, good moves connects. */
#pragma once

#include "search/fit.h"

/* Forces a change on the machine, lets the forms adapt, and goes back unless that has paid. The fit
 * must be fresh, and is so afterwards. */
void leap(Fit *fit);
