/* All that a mapping's table says about a processor. */
#pragma once

#include "asm/costing.h"
#include "asm/listing.h"
#include "model/latencies.h"
#include "tables/descriptions.h"

typedef struct {
    Mapping *mapping;
    Description description;
    Latencies *latencies;
    char **roles; /* each form's cell of that column, or NULL */
    size_t role_capacity;
    Costing costing; /* after processor_prepare */
} Processor;

/* `forms_path` may be NULL. */
Processor processor_read(const char *path, const char *forms_path);

/* For code of this architecture; a mapping of another is an error. */
void processor_prepare(Processor *processor, Arch arch);
void processor_free(Processor *processor);

/* A LineCost for a Processor: the instruction's latency, plus its µops over their ports. */
double processor_rough_cycles(const void *processor, const Line *line);
