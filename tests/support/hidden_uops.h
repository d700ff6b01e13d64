/* Proves with GLPK which µops of a mapping no mix can show. */
#pragma once

#include "model/mapping.h"

/* Removes each kind of µop without which every mix takes just as long: no port set that holds it is
 * ever busier than the front end and all the other port sets. `other` may be NULL, or loses the
 * same kinds. */
void remove_hidden_uops(Mapping *mapping, Mapping *other);
