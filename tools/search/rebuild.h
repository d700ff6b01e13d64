/* Tries changes to the machine, each of which needs lanes and loads of its own. */
#pragma once

#include "search/fit.h"

/* Tries changes, mostly to kinds on the ports of `focus`, until the fit's work has grown by `work`.
 */
void rebuild_machine(Fit *fit, double work, Ports focus);

/* Makes a bold change to a tidy chain without judging it, if the draw finds one. fit->forms are
 * then the changed forms and `touched` the ports of the changed µops. The fit needs a refresh. */
bool rebuild_by_force(Fit *fit, Ports *touched);
