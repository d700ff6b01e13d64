/* The assembler, and the code of its ELF object files, loaded for running. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

typedef void KernelFunction(uint64_t iterations, void *arena);

/* The function `KERNEL_SYMBOL "7"` is entry 7. */
#define KERNEL_SYMBOL "pm_kernel_"

typedef struct {
    void *text;
    size_t size;
} Object;

/* Starts the program that AS names, or `as`. Its messages go to the file `errors`, if any. */
pid_t object_start_assembler(const char *source, const char *object, const char *errors);

/* Loads .text and fills in those of the `count` entries that it defines. Returns false, with
 * nothing loaded, if the code refers to anything outside itself. */
bool object_load(Object *object, const char *path, KernelFunction **entries, size_t count);
void object_unload(Object *object);
