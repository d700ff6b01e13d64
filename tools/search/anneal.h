/* A stretch of one chain's walk, in one climate. */
#pragma once

#include "search/fit.h"

/* Moves the chain for about that much work, and brings its error and loss up to date. */
void anneal(Fit *fit, Chain *chain, double work);
