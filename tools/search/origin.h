/* Where a search begins: what the user's mappings say about the problem and the first chains. */
#pragma once

#include "search/chain.h"
#include "search/search.h"

/* The forms of the measurements, then those of the start and the pins. The caller frees them. */
Names *origin_forms(const Measurements *measurements, const SearchSettings *settings);

Problem *origin_problem(const Measurements *measurements, const Names *forms,
                        const SearchSettings *settings);

/* Fills an empty chain: with the pins, else the start, else at random. */
void origin_chain(Chain *chain, const Names *forms, const SearchSettings *settings);

/* Gives the ports the start's numbers again, and the forms that are pinned or in no mix their exact
 * values, which a recipe may have rounded. */
void origin_restore(Mapping *mapping, const Problem *problem, const SearchSettings *settings);

/* The share of the mixes that hold a form which the start lacks; 1 without a start. */
double origin_novelty(const Measurements *measurements, const SearchSettings *settings);
