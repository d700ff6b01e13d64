#include "analyze/dataflow.h"

#include "analyze/forwarding.h"
#include "base/memory.h"

/* The flags count as one more bank. */
enum { BANKS = BANK_COUNT + 1 };

typedef struct {
    Dependencies dependencies;
    uint32_t writers[BANKS][BANK_SIZE]; /* one more than the latest value written; 0 for none */
} Tracker;

static uint32_t bank_of(const RegisterSet *set, unsigned bank)
{
    return bank < BANK_COUNT ? set->banks[bank] : set->flags;
}

static void add(Tracker *tracker, Dependency dependency)
{
    Dependencies *all = &tracker->dependencies;
    all->items = grow(all->items, &all->capacity, all->count + 1, sizeof dependency);
    all->items[all->count++] = dependency;
}

static void read_registers(Tracker *tracker, const RegisterSet *set, uint32_t to, double cycles)
{
    for (unsigned bank = 0; bank < BANKS; bank++) {
        for (uint32_t bits = bank_of(set, bank); bits; bits &= bits - 1) {
            uint32_t writer = tracker->writers[bank][__builtin_ctz(bits)];
            if (writer)
                add(tracker, (Dependency){writer - 1, to, writer > to, cycles});
        }
    }
}

static void write_registers(Tracker *tracker, const RegisterSet *set, uint32_t writer)
{
    for (unsigned bank = 0; bank < BANKS; bank++)
        for (uint32_t bits = bank_of(set, bank); bits; bits &= bits - 1)
            tracker->writers[bank][__builtin_ctz(bits)] = writer;
}

static void write_results(Tracker *tracker, Arch arch, const Step *step, uint32_t first_value)
{
    /* What a callee may change, by the System V and the Arm calling conventions. */
    static const RegisterSet clobbered[ARCH_COUNT] = {
        [ARCH_X86_64] = {{0x0fc7, UINT32_MAX, UINT32_MAX}, (1 << FLAG_COUNT) - 1},
        [ARCH_AARCH64] = {{0x4007ffff, 0xffff00ff, UINT32_MAX}, (1 << FLAG_COUNT) - 1},
    };
    write_registers(tracker, &step->match.updates, first_value + VALUE_UPDATE + 1);
    write_registers(tracker, &step->match.writes, first_value + VALUE_RESULT + 1);
    if (step->line->role == ROLE_CALL)
        write_registers(tracker, &clobbered[arch], 0);
}

static void read_operands(Tracker *tracker, Arch arch, const Step *step, uint32_t first_value,
                          Producer store)
{
    const Match *match = &step->match;
    uint32_t result = first_value + VALUE_RESULT;
    /* x86 cores keep track of the stack pointer while they decode. */
    read_registers(tracker, &match->updates, first_value + VALUE_UPDATE, arch == ARCH_AARCH64);
    read_registers(tracker, &match->reads, result, step->data_latency);
    if (match->loads)
        read_registers(tracker, &match->address_reads, result, step->load_latency);
    if (store.step != NO_STEP)
        add(tracker, (Dependency){store.step * VALUES_PER_STEP + VALUE_RESULT, result,
                                  store.distance, step->load_latency});
}

Dependencies dataflow_of(Arch arch, const Step *steps, size_t count)
{
    Tracker tracker = {{.value_count = (uint32_t)count * VALUES_PER_STEP}};
    Producer *stores = forwarding_find(arch, steps, count);
    for (uint32_t i = 0; i < count; i++)
        write_results(&tracker, arch, &steps[i], i * VALUES_PER_STEP);
    for (uint32_t i = 0; i < count; i++) {
        read_operands(&tracker, arch, &steps[i], i * VALUES_PER_STEP, stores[i]);
        write_results(&tracker, arch, &steps[i], i * VALUES_PER_STEP);
    }
    free(stores);
    return tracker.dependencies;
}
