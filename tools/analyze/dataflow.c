#include "analyze/dataflow.h"

#include "base/memory.h"

/* The flags count as one more bank. */
enum { BANKS = BANK_COUNT + 1 };

#define NO_STEP UINT32_MAX

/* A step, some iterations back. */
typedef struct {
    uint32_t step, distance;
} Producer;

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

typedef struct {
    uint64_t address;
    size_t time; /* its index in the trace */
} Visit;

static int compare_visits(const void *left, const void *right)
{
    const Visit *a = left, *b = right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return (a->time > b->time) - (a->time < b->time);
}

/* For each step, the store that it loads from in the trace's last iteration, or NO_STEP. */
static Producer *find_stores(const Trace *trace)
{
    size_t count = trace->count, total = count * trace->iterations, used = 0;
    Producer *stores = allocate(count, sizeof *stores);
    Visit *visits = allocate(total, sizeof *visits);
    for (size_t i = 0; i < count; i++)
        stores[i].step = NO_STEP;
    for (size_t time = 0; time < total; time++) {
        const Step *step = &trace->steps[time % count];
        if (is_traced(step) && (step->match.stores || time >= total - count))
            visits[used++] = (Visit){trace->addresses[time], time};
    }
    qsort(visits, used, sizeof *visits, compare_visits);
    for (const Visit *visit = visits, *store = NULL; visit < visits + used; visit++) {
        const Match *match = &trace->steps[visit->time % count].match;
        if (match->loads && store && store->address == visit->address &&
            visit->time >= total - count)
            stores[visit->time % count] =
                (Producer){store->time % count, visit->time / count - store->time / count};
        if (match->stores)
            store = visit;
    }
    free(visits);
    return stores;
}

Dependencies dataflow_of(Arch arch, const Trace *trace)
{
    const Step *steps = trace->steps;
    size_t count = trace->count;
    Tracker tracker = {{.value_count = (uint32_t)count * VALUES_PER_STEP}};
    Producer *stores = find_stores(trace);
    for (uint32_t i = 0; i < count; i++)
        write_results(&tracker, arch, &steps[i], i * VALUES_PER_STEP);
    for (uint32_t i = 0; i < count; i++) {
        read_operands(&tracker, arch, &steps[i], i * VALUES_PER_STEP, stores[i]);
        write_results(&tracker, arch, &steps[i], i * VALUES_PER_STEP);
    }
    free(stores);
    return tracker.dependencies;
}
