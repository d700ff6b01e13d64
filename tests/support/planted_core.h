/* Made-up cores that are built like real ones, limits beyond their ports included. */
#pragma once

#include "model/mapping.h"

/* An odd seed gives a core like Intel's: a width of 4, four ALUs whose ports also serve vectors,
 * and wide vector forms that close one of those ports. An even seed gives a wider core whose vector
 * ports are apart. Each has a divider and too few read ports for its vector units. What a form does
 * is drawn at random, so its name gives no hint. */
Mapping *planted_core(uint64_t seed, const Names *forms);
