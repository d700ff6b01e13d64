/* Decides what each mix weighs in the annealer's loss, and which mixes are only upper bounds. */
#pragma once

#include "infer/counts.h"
#include "search/weights.h"

/* A copy in which disturbed mixes are only upper bounds, since a shared core makes them slower by
 * an unknown factor. One stays a value, of little weight, if a form in it has no better ones. */
Measurements *evidence_discount_disturbed(const Measurements *measurements, const Weights *weights);

/* Weighs the blockers' floods up. Mixes that say no more than their slowest form alone does, or in
 * which a port may be closed, become upper bounds. */
void evidence_weigh_floods(const Counts *counts, const Weights *weights, Measurements *rows);
