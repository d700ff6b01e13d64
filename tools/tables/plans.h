/* Tables of mixes, as the input and output of a plan. */
#pragma once

#include "design/plan.h"
#include "io/options.h"

/* Bars the mixes of all these tables. */
void plan_read_exclusions(Plan *plan, Strings paths);

/* Takes over the mixes of an earlier plan, if the file exists, but for those with a form that is
 * gone. From then on only the forms that it lacks are wanted. Their singletons are added, so that
 * the next plan knows them even if no other mix comes to hold them. */
void plan_continue(Plan *plan, const char *path);

void plan_write(const Plan *plan, Destination destination);

/* Copies a table without the rows whose mix stands in one of the `excluded` tables. */
void mixes_copy_except(const char *path, Strings excluded, Destination destination);
