/* A mapping: the µops of each form, and optionally the core's issue width. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/names.h"
#include "base/text.h"

#define MAX_PORTS 32

/* Bit i is port i. */
typedef uint32_t Ports;

static inline unsigned ports_size(Ports ports)
{
    return (unsigned)__builtin_popcount(ports);
}

/* The lowest port of a set that is not empty. */
static inline unsigned ports_first(Ports ports)
{
    return (unsigned)__builtin_ctz(ports);
}

typedef struct {
    Ports ports;
    uint32_t count;
} Uop;

/* What one form costs. µops are sorted by their port set and hold each set once. */
typedef struct {
    Uop *uops;
    size_t uop_count;
    double slots;   /* issue slots; they count only if the mapping has a width */
    double latency; /* cycles; NaN if unknown */
} Decomposition;

typedef struct {
    Names *forms;
    Decomposition *of; /* by form */
    size_t capacity;
    double width; /* issue slots per cycle; 0 in the paper's pure port model */
} Mapping;

Mapping *mapping_new(void);
void mapping_free(Mapping *mapping);

/* The form's decomposition, which is empty if the form is new. Valid until the next new form. */
Decomposition *mapping_add_form(Mapping *mapping, const char *form);
void decomposition_add(Decomposition *decomposition, Ports ports, uint32_t count);

/* Replaces the contents of `to` with a copy of `from`. */
void decomposition_assign(Decomposition *to, const Decomposition *from);

/* The number of µops: the sum of the counts. */
uint64_t decomposition_size(const Decomposition *decomposition);

/* One more than the highest port in use. */
unsigned mapping_port_count(const Mapping *mapping);

/* '0' to '9', then 'A' to 'V'. */
char port_name(unsigned port);

/* Append "p0156" and "1*p0156+2*p23"; "-" for none. */
void ports_format(Ports ports, Text *text);
void decomposition_format(const Decomposition *decomposition, Text *text);
