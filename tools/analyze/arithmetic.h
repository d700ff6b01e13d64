/* The integer arithmetic that addresses are made of: copies, sums and constant factors. */
#pragma once

#include "analyze/step.h"

typedef enum { TERM_CONSTANT, TERM_REGISTER, TERM_MEMORY, TERM_ADDRESS } TermKind;

typedef struct {
    TermKind kind;
    uint64_t value; /* the constant, or the general register's number */
} Term;

/* result = first + factor * second */
typedef struct {
    bool is_known;
    Term result, first, second;
    uint64_t factor;
    Address address; /* of TERM_ADDRESS */

    bool moves_base; /* of its access, by `stride` */
    uint64_t stride;
} Arithmetic;

Arithmetic arithmetic_of(Arch arch, const Step *step);
