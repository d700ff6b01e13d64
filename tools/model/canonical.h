/* Port numbers that depend on what the ports do, not on the path of a search. */
#pragma once

#include "model/mapping.h"

/* Numbers the ports from 0 without gaps. Those of the µop that most forms use come first, and the
 * next most used µop orders the ports that are still tied, and so on. */
void mapping_canonicalize(Mapping *mapping);
