/* Turns kernels into functions that this process can call, with the system's assembler. */
#pragma once

#include "measure/encodings.h"
#include "measure/kernel.h"
#include "measure/object.h"

/* What is kept from one batch to the next. Only the dictionary, which is borrowed, needs to be set
 * at first. */
typedef struct {
    Dictionary *dictionary;
    Encodings encodings;
    Object entry_routine;
} Assembler;

typedef struct {
    KernelFunction **entries; /* by kernel; NULL for one that failed */
    Object pieced;            /* from the code of single instructions */
    Object *objects;          /* kernels with labels or directives, assembled whole */
    size_t object_count, capacity;
} Code;

/* A kernel that does not assemble gets a failure; the rest go on. */
Code code_assemble(Assembler *assembler, Kernel **kernels, size_t count);
void code_free(Code *code);
void assembler_free(Assembler *assembler);
