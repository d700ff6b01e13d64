/* Turns kernels into functions that this process can call, with the system's assembler. */
#pragma once

#include "measure/encodings.h"
#include "measure/object.h"

typedef struct {
    KernelFunction **entries; /* by kernel; NULL for one that is not waiting */
    Object *objects;
    size_t object_count, capacity;
} Code;

/* Assembles the waiting kernels. One that does not assemble gets a failure; the rest go on. */
Code code_assemble(Encodings *encodings, Kernel **kernels, size_t count);
void code_free(Code *code);
