#include "run/tally.h"

#include <strings.h>

#include "base/memory.h"
#include "tables/kernels.h"

static const char *const OWN_COLUMNS[] = {"mix",    "cycles",    "spread",
                                          "source", "disturbed", "samples"};

static bool is_passed(const char *column)
{
    for (size_t i = 0; i < COUNT_OF(OWN_COLUMNS); i++)
        if (!strcasecmp(column, OWN_COLUMNS[i]))
            return false;
    return !is_kernel_column(column);
}

Tally tally_start(const Table *kernels)
{
    Tally tally = {.mixes = names_new(),
                   .passed = allocate((size_t)table_width(kernels), sizeof(Column))};
    for (size_t i = 0; i < COUNT_OF(OWN_COLUMNS); i++)
        text_printf(&tally.header, "%s%s", i ? "\t" : "", OWN_COLUMNS[i]);
    for (Column column = 0; column < table_width(kernels); column++) {
        if (!is_passed(table_column_name(kernels, column)))
            continue;
        tally.passed[tally.passed_count++] = column;
        text_printf(&tally.header, "\t%s", table_column_name(kernels, column));
    }
    return tally;
}

void tally_free(Tally *tally)
{
    for (uint32_t mix = 0; mix < names_count(tally->mixes); mix++) {
        for (size_t i = 0; i < tally->passed_count; i++)
            free(tally->of[mix].cells[i]);
        free(tally->of[mix].cells);
        free(tally->of[mix].failure);
    }
    names_free(tally->mixes);
    free(tally->of);
    free(tally->readings);
    free(tally->passed);
    text_free(&tally->header);
}

void tally_expect(Tally *tally, const char *mix, const Table *kernels)
{
    uint32_t known = names_count(tally->mixes);
    if (names_add(tally->mixes, mix) < known)
        return;
    tally->of = grow(tally->of, &tally->capacity, known + 1, sizeof *tally->of);
    if (tally->passed_count)
        tally->of[known].cells = allocate(tally->passed_count, sizeof(char *));
    for (size_t i = 0; i < tally->passed_count; i++)
        tally->of[known].cells[i] = copy_string(table_cell(kernels, tally->passed[i]));
}

void tally_add(Tally *tally, const Kernel *kernel)
{
    uint32_t mix = names_find(tally->mixes, kernel->mix);
    MixOutcome *outcome = &tally->of[mix];
    outcome->skipped |= kernel->state == KERNEL_SKIPPED;
    if (kernel->state == KERNEL_FAILED && !outcome->failure)
        outcome->failure = copy_string(kernel->failure);
    if (kernel->state != KERNEL_READ)
        return;
    outcome->readings++;
    tally->readings = grow(tally->readings, &tally->reading_capacity, tally->reading_count + 1,
                           sizeof *tally->readings);
    tally->readings[tally->reading_count++] = (LayoutReading){mix, kernel->reading};
}

size_t tally_count_measured(const Tally *tally)
{
    size_t count = 0;
    for (uint32_t mix = 0; mix < names_count(tally->mixes); mix++)
        count += tally->of[mix].readings > 0;
    return count;
}

typedef struct {
    Reading best;
    uint32_t quiet_layouts, samples;
} Verdict;

static bool is_better(Reading reading, Reading best)
{
    return reading.disturbed != best.disturbed ? best.disturbed : reading.cycles < best.cycles;
}

/* By mix. Readings are judged only now, when the quiet level is known best. */
static Verdict *judge(const Tally *tally, double quiet_level)
{
    Verdict *verdicts = allocate(names_count(tally->mixes), sizeof *verdicts);
    for (size_t i = 0; i < tally->reading_count; i++) {
        Verdict *verdict = &verdicts[tally->readings[i].mix];
        Reading reading = tally->readings[i].reading;
        reading.disturbed = reading_is_disturbed(reading, quiet_level);
        if (!verdict->samples || is_better(reading, verdict->best))
            verdict->best = reading;
        verdict->quiet_layouts += !reading.disturbed;
        verdict->samples += reading.samples;
    }
    return verdicts;
}

size_t tally_write(const Tally *tally, const Source *source, Destination destination)
{
    Verdict *verdicts = judge(tally, source->quiet_level);
    Writer *writer = writer_open(destination, text_string(&tally->header));
    size_t disturbed_count = 0;
    for (uint32_t mix = 0; mix < names_count(tally->mixes); mix++) {
        if (!tally->of[mix].readings)
            continue;
        /* With few quiet layouts, the fastest one was probably among the others. */
        bool disturbed = 2 * verdicts[mix].quiet_layouts < tally->of[mix].readings;
        disturbed_count += disturbed;
        writer_cell(writer, names_get(tally->mixes, mix));
        writer_number(writer, verdicts[mix].best.cycles);
        writer_printf(writer, "%.3g", verdicts[mix].best.spread);
        writer_cell(writer, source->label);
        writer_printf(writer, "%d", disturbed);
        writer_printf(writer, "%u", verdicts[mix].samples);
        for (size_t i = 0; i < tally->passed_count; i++)
            writer_cell(writer, tally->of[mix].cells[i]);
        writer_end_row(writer);
    }
    writer_close(writer);
    free(verdicts);
    return disturbed_count;
}
