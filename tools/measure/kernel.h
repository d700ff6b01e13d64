/* A kernel to time, and what became of it. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "isa/arch.h"

typedef struct {
    double cycles; /* of one copy of the mix */
    double spread; /* of the samples, relative to `cycles` */
    double canary; /* cycles per NOP around the samples; 0 if simulated */
    uint32_t samples;
    bool disturbed;
} Reading;

typedef enum { KERNEL_WAITING, KERNEL_READ, KERNEL_SKIPPED, KERNEL_FAILED } KernelState;

typedef struct {
    uint64_t words[2];
} KernelKey;

typedef struct {
    char *mix, *features, *setup, *body;
    Arch arch;
    double copies;   /* of the mix in the body */
    double overhead; /* cycles per copy that belong to helper instructions */
    bool is_chain;   /* times a latency, not a throughput */
    Place place;

    KernelKey key;
    KernelState state;
    Reading reading;
    char *failure;
} Kernel;

void kernel_release(Kernel *kernel);
size_t kernel_bytes(const Kernel *kernel);

/* Takes a reading whose cycles are those of the whole body. */
void kernel_set_reading(Kernel *kernel, Reading of_body);
void kernel_set_failure(Kernel *kernel, const char *format, ...) PRINTF_LIKE(2);

/* A hash of `settings`, the harness and everything in the kernel that bears on its reading. */
KernelKey kernel_key(const Kernel *kernel, const char *settings);

/* Whether a canary shows a core that nothing else uses, given the level known for that. */
bool canary_is_quiet(double canary, double quiet_level);

/* Also true of a reading that passed for quiet before the real quiet level was seen. */
bool reading_is_disturbed(Reading reading, double quiet_level);

/* A kernel for this machine whose body is `copies` times the instructions. */
Kernel kernel_repeating(const char *instructions, unsigned copies);
