/* The assembler, and the code of its ELF object files, loaded for running. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "base/text.h"

typedef void KernelFunction(uint64_t iterations, void *arena);

/* The function `KERNEL_SYMBOL "7"` is entry 7. */
#define KERNEL_SYMBOL "pm_kernel_"

typedef struct {
    void *text;
    size_t size;
} Object;

/* ISO C has no casts for these. */
KernelFunction *function_at(const char *address);
const char *function_address(KernelFunction *function);

/* Writes a temporary file for the assembler. */
void object_write_source(const char *path, const Text *source);

/* Starts the program that AS names, or `as`. Its messages go to the file `errors`, if any. */
pid_t object_start_assembler(const char *source, const char *object, const char *errors);

/* Ends the program if a line of the assembler's messages tells of a full disk. */
void object_check_room(const char *message, const char *object);

/* Writable memory for code, and the step that makes its first `used` bytes executable instead. */
Object object_reserve(size_t size);
void object_seal(Object *object, size_t used);

/* Loads .text and fills in those of the `count` entries that it defines. Returns false, with
 * nothing loaded, if the code refers to anything outside itself. */
bool object_load(Object *object, const char *path, KernelFunction **entries, size_t count);
void object_unload(Object *object);
