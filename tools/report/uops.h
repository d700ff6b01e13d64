/* The distinct µops of a mapping, and which forms use them. */
#pragma once

#include "model/mapping.h"

typedef struct {
    Ports ports;
    uint32_t forms;   /* how many use it */
    uint32_t example; /* the simplest of them */
} UopUse;

typedef struct {
    UopUse *items; /* the most used first; the caller frees them */
    size_t count;
} UopUses;

UopUses uop_uses(const Mapping *mapping);
