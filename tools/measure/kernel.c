#include "measure/kernel.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "isa/harness.h"
#include "isa/host.h"

static const double QUIET_TOLERANCE = 0.02;

/* Tables refuse cycles of 0, which an eliminated move less its overhead could come to. */
static const double LEAST_CYCLES = 0.001;

void kernel_release(Kernel *kernel)
{
    free(kernel->mix);
    free(kernel->features);
    free(kernel->setup);
    free(kernel->body);
    free(kernel->failure);
}

size_t kernel_bytes(const Kernel *kernel)
{
    return strlen(kernel->mix) + strlen(kernel->setup) + strlen(kernel->body);
}

void kernel_set_reading(Kernel *kernel, Reading of_body)
{
    kernel->state = KERNEL_READ;
    kernel->reading = of_body;
    kernel->reading.cycles = fmax(of_body.cycles / kernel->copies - kernel->overhead, LEAST_CYCLES);
}

void kernel_set_failure(Kernel *kernel, const char *format, ...)
{
    if (kernel->state == KERNEL_FAILED)
        return;
    Text reason = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&reason, format, arguments);
    va_end(arguments);
    kernel->state = KERNEL_FAILED;
    kernel->failure = text_release(&reason);
}

static uint64_t hash_harness(Arch arch)
{
    char arena[HARNESS_ARENA_BYTES] __attribute__((aligned(HARNESS_ARENA_ALIGNMENT))) = {0};
    Text text = {0};
    harness_fill_arena(arena);
    harness_header(&text, arch);
    harness_function(&text, arch, "kernel", "nop", "nop");
    uint64_t hash = hash_bytes(hash_string(0, text_string(&text)), arena, sizeof arena);
    text_free(&text);
    return hash;
}

KernelKey kernel_key(const Kernel *kernel, const char *settings)
{
    static uint64_t harness_hashes[ARCH_COUNT];
    if (!harness_hashes[kernel->arch])
        harness_hashes[kernel->arch] = hash_harness(kernel->arch);

    const double scale[] = {kernel->copies, kernel->overhead, kernel->is_chain};
    const char *const parts[] = {settings, kernel->mix, kernel->setup, kernel->body};
    KernelKey key;
    for (size_t word = 0; word < COUNT_OF(key.words); word++) {
        key.words[word] = hash_bytes(harness_hashes[kernel->arch] + word, scale, sizeof scale);
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            key.words[word] = hash_string(key.words[word], parts[i]);
    }
    return key;
}

bool canary_is_quiet(double canary, double quiet_level)
{
    return canary <= quiet_level * (1 + QUIET_TOLERANCE);
}

bool reading_is_disturbed(Reading reading, double quiet_level)
{
    return reading.disturbed || (quiet_level > 0 && !canary_is_quiet(reading.canary, quiet_level));
}

Kernel kernel_repeating(const char *instructions, unsigned copies)
{
    Text body = {0};
    for (unsigned i = 0; i < copies; i++)
        text_printf(&body, "%s%s", i ? "; " : "", instructions);
    return (Kernel){copy_string(instructions), copy_string("-"), copy_string("-"),
                    text_release(&body),       host_arch(),      copies};
}
