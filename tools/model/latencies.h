/* The latency from each source of a form to each of its results, and the core's parameters. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "model/core.h"

/* A source or a result. Explicit operands come first: operand i, counted from 0, is END_OP1 + i. */
typedef enum {
    END_OP1,
    END_OP6 = END_OP1 + 5,
    END_INDEX,   /* of an address that is only computed; its base counts as the operand */
    END_MASK,    /* AVX-512's */
    END_ADDRESS, /* the registers in the address of a load */
    END_MEMORY,  /* a source: what a plain store has just put there; a result: what is stored */
    END_FLAGS,
    END_SAME, /* both register sources, when they are one register */
    END_RAX,  /* implicit operands, in the order of their numbers */
    END_RCX,
    END_RDX,
    END_RBX,
    END_XMM0,
    END_ST, /* any register of the x87's stack */
    END_COUNT,
} End;

/* "op1", "address", "flags", "rax" and so on. */
extern const char *const end_names[END_COUNT];

/* A chain of eliminated moves is timed at the pace at which the core issues them, so a latency of
 * fewer cycles than this is none. */
static const double ELIMINATED_BELOW = 0.75;

typedef enum {
    LATENCY_EXACT,
    /* Between register files only a round trip can be timed. The way back is taken as half of the
     * round trip of plain moves, so that the sum is right around any chain. */
    LATENCY_ROUND_TRIP,
    LATENCY_NONE, /* the result does not wait for this source */
} LatencyKind;

typedef struct {
    End from, to;
    LatencyKind kind;
    double cycles;
    double most; /* more than `cycles` if other values took longer */
} Latency;

typedef struct {
    Latency *items;
    size_t count;
} FormLatencies;

typedef struct {
    Core core;
    FormLatencies *of; /* by the mapping's numbers; read it with latencies_of */
    size_t capacity;
    char *core_cell; /* the text that `core` was last read from, which need not be read again */
} Latencies;

/* Nothing is measured in a new one, just as for a mapping without these columns. */
Latencies *latencies_new(void);
void latencies_free(Latencies *latencies);

/* Replaces any latency that the form has between the same ends. */
void latencies_add(Latencies *latencies, uint32_t form, Latency latency);
FormLatencies latencies_of(const Latencies *latencies, uint32_t form);

/* NULL if it was not measured. */
const Latency *latency_find(FormLatencies latencies, End from, End to);
