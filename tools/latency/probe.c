#include "latency/probe.h"

#include <math.h>

#include "base/memory.h"
#include "isa/target.h"

/* Enough that the loop's own two instructions never bind a chain. */
enum { USUAL_COPIES = 16 };

struct Prober {
    Names *names;
    double *cycles;
    size_t capacity;
    KernelSink *sink; /* NULL when reading */
    void *context;
    KernelText kernel;
    Text name;
};

Prober *prober_for_writing(KernelSink *sink, void *context)
{
    Prober *prober = allocate(1, sizeof *prober);
    *prober = (Prober){.names = names_new(), .sink = sink, .context = context};
    return prober;
}

Prober *prober_for_reading(void)
{
    return prober_for_writing(NULL, NULL);
}

void prober_set_time(Prober *prober, const char *name, double cycles)
{
    size_t number = names_add(prober->names, name);
    prober->cycles = grow(prober->cycles, &prober->capacity, number + 1, sizeof cycles);
    prober->cycles[number] = cycles;
}

void prober_free(Prober *prober)
{
    names_free(prober->names);
    free(prober->cycles);
    kernel_text_free(&prober->kernel);
    text_free(&prober->name);
    free(prober);
}

static void add_instructions(Text *text, const char *instructions)
{
    if (!instructions || !*instructions)
        return;
    next_instruction(text);
    text_add(text, instructions);
}

static void make_kernel(KernelText *kernel, Probe probe)
{
    if (probe.form) {
        kernel_begin(kernel, &probe.form, 1);
    } else {
        kernel_text_free(kernel);
        *kernel = (KernelText){0};
        text_add(&kernel->features, probe.features ? probe.features : "");
    }
    add_instructions(&kernel->setup, probe.setup);
    unsigned wanted = probe.copies ? probe.copies : USUAL_COPIES;
    for (kernel->copies = 0; kernel->copies < wanted;) {
        add_instructions(&kernel->body, probe.body);
        kernel->copies += probe.steps ? probe.steps : 1;
    }
    kernel->is_chain = !probe.is_throughput;
}

double probe_time(Prober *prober, Probe probe, const char *format, ...)
{
    text_clear(&prober->name);
    text_printf(&prober->name, "%s@", probe.form ? probe.form->name : "core");
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&prober->name, format, arguments);
    va_end(arguments);

    const char *name = text_string(&prober->name);
    uint32_t number = names_find(prober->names, name);
    if (number != NO_NAME)
        return prober->cycles[number];
    if (prober->sink) {
        prober_set_time(prober, name, NAN);
        make_kernel(&prober->kernel, probe);
        prober->sink(prober->context, name, &prober->kernel);
    }
    return NAN;
}

double round_latency(double cycles)
{
    const double noise = 0.15 + 0.01 * cycles, halves = round(2 * cycles) / 2;
    return cycles <= 0 ? 0 : fabs(cycles - halves) <= noise ? halves : round(10 * cycles) / 10;
}
