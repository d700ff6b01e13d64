#include "model/latencies.h"

#include "base/memory.h"

const char *const end_names[END_COUNT] = {"op1",   "op2",  "op3",     "op4",    "op5",   "op6",
                                          "index", "mask", "address", "memory", "flags", "same",
                                          "rax",   "rcx",  "rdx",     "rbx",    "xmm0",  "st"};

Latencies *latencies_new(void)
{
    Latencies *latencies = allocate(1, sizeof *latencies);
    latencies->core = core_unmeasured();
    return latencies;
}

void latencies_free(Latencies *latencies)
{
    for (size_t form = 0; form < latencies->capacity; form++)
        free(latencies->of[form].items);
    free(latencies->of);
    free(latencies->core_cell);
    free(latencies);
}

void latencies_add(Latencies *latencies, uint32_t form, Latency latency)
{
    latencies->of =
        grow(latencies->of, &latencies->capacity, (size_t)form + 1, sizeof *latencies->of);
    FormLatencies *list = &latencies->of[form];
    const Latency *known = latency_find(*list, latency.from, latency.to);
    size_t position = known ? (size_t)(known - list->items) : list->count++;
    list->items = reallocate(list->items, list->count, sizeof latency);
    list->items[position] = latency;
}

FormLatencies latencies_of(const Latencies *latencies, uint32_t form)
{
    return form < latencies->capacity ? latencies->of[form] : (FormLatencies){0};
}

const Latency *latency_find(FormLatencies latencies, End from, End to)
{
    for (size_t i = 0; i < latencies.count; i++)
        if (latencies.items[i].from == from && latencies.items[i].to == to)
            return &latencies.items[i];
    return NULL;
}
