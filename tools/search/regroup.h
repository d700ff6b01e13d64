/* Moves that give one form, a whole class, or some kindred forms of a class another recipe, made
 * of the kinds in use. */
#pragma once

#include "search/fit.h"

/* Each tries some recipes, one after another. */
void regroup_form(Fit *fit, uint32_t form);
void regroup_class(Fit *fit, uint32_t class);
void regroup_kin(Fit *fit, uint32_t form);
