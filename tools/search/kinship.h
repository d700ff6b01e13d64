/* Which forms probably have the same µops, judged before any mix is looked at: those with like
 * names that take the same time alone. No naming scheme is assumed. */
#pragma once

#include "base/names.h"

typedef struct {
    uint32_t form;
    float nats; /* what the prior gains if the two forms share a recipe */
} Bond;

/* Each bond is listed at both of its forms. */
typedef struct {
    uint32_t *first; /* by form, and one past the last */
    Bond *bonds;
} Kinship;

/* `representatives` (by form, NO_NAME where unknown; or NULL) adds known congruence classes. */
Kinship kinship_new(const Names *forms, const float *alone, const uint32_t *representatives);
void kinship_free(Kinship *kinship);
