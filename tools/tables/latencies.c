#include "tables/latencies.h"

#include <math.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"

/* Moves past a word that ends at one of `stops`. Returns its number in `names`, or `count`. */
static size_t read_name(const char **at, const char *stops, const char *const *names, size_t count)
{
    size_t length = strcspn(*at, stops), i = 0;
    while (i < count &&
           (*names[i] != **at || strncmp(names[i], *at, length) != 0 || names[i][length]))
        i++;
    *at += length;
    return i;
}

static bool skip(const char **at, const char *text)
{
    bool found = starts_with(*at, text);
    *at += found ? strlen(text) : 0;
    return found;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* strtod would take the first dot of "12..18". */
static bool read_cycles(const char **at, double *cycles)
{
    if (!is_digit(**at))
        return false;
    double digits = 0, scale = 1;
    for (; is_digit(**at); ++*at)
        digits = 10 * digits + (**at - '0');
    if (**at == '.' && is_digit((*at)[1])) {
        for (++*at; is_digit(**at); ++*at) {
            digits = 10 * digits + (**at - '0');
            scale *= 10;
        }
    }
    *cycles = digits / scale;
    return *cycles <= MAX_COUNT;
}

static bool read_latency(const char **at, Latency *latency)
{
    *latency = (Latency){.from = read_name(at, "> ", end_names, END_COUNT)};
    if (latency->from == END_COUNT || !skip(at, ">"))
        return false;
    latency->to = read_name(at, "=~ ", end_names, END_COUNT);
    if (latency->to == END_COUNT)
        return false;
    if (skip(at, "=none")) {
        latency->kind = LATENCY_NONE;
        return true;
    }
    latency->kind = **at == '~' ? LATENCY_ROUND_TRIP : LATENCY_EXACT;
    if (!(skip(at, "~") || skip(at, "=")) || !read_cycles(at, &latency->cycles))
        return false;
    latency->most = latency->cycles;
    return !skip(at, "..") || (read_cycles(at, &latency->most) && latency->most >= latency->cycles);
}

static int word_width(const char *word)
{
    enum { MOST_SHOWN = 60 };
    size_t length = strcspn(word, " ");
    return length < MOST_SHOWN ? (int)length : MOST_SHOWN;
}

static void parse_latencies(Latencies *latencies, uint32_t form, const char *at, Place place)
{
    while (*(at += strspn(at, " "))) {
        const char *word = at;
        Latency latency;
        if (!read_latency(&at, &latency) || (*at && *at != ' '))
            fail_at(place,
                    "bad latency '%.*s' (write it as in op2>op1=3; pm-latency(1) has the rules)",
                    word_width(word), word);
        latencies_add(latencies, form, latency);
    }
}

static void parse_core(Core *core, const char *at, Place place)
{
    while (*(at += strspn(at, " "))) {
        const char *word = at;
        size_t parameter = read_name(&at, "= ", core_parameter_names, CORE_PARAMETER_COUNT);
        double value;
        if (parameter == CORE_PARAMETER_COUNT || !skip(&at, "=") || !read_cycles(&at, &value) ||
            (*at && *at != ' '))
            fail_at(place,
                    "bad core parameter '%.*s' (write it as in atomic=20; pm-latency(1) has the "
                    "names)",
                    word_width(word), word);
        if (core_value(core, parameter, value) != value)
            fail_at(place, "%s is %g here but %g before (a core has one value for it)",
                    core_parameter_names[parameter], value, core->of[parameter]);
        core->of[parameter] = value;
    }
}

void latencies_read_row(Latencies *latencies, const Table *table, uint32_t form)
{
    Column own = table_find(table, LATENCIES_COLUMN), core = table_find(table, CORE_COLUMN);
    if (table_has(table, own))
        parse_latencies(latencies, form, table_cell(table, own), table_place(table));
    if (!table_has(table, core))
        return;
    const char *cell = table_cell(table, core);
    if (latencies->core_cell && !strcmp(cell, latencies->core_cell))
        return;
    parse_core(&latencies->core, cell, table_place(table));
    free(latencies->core_cell);
    latencies->core_cell = copy_string(cell);
}

/* Never with an exponent, which read_cycles would refuse. */
static void add_cycles(Text *text, double cycles)
{
    text_printf(text, "%.10g", round(cycles * 100) / 100);
}

void latencies_format(FormLatencies latencies, Text *text)
{
    if (!latencies.count)
        text_add(text, "-");
    for (size_t i = 0; i < latencies.count; i++) {
        const Latency *latency = &latencies.items[i];
        text_printf(text, "%s%s>%s%c", i ? " " : "", end_names[latency->from],
                    end_names[latency->to], latency->kind == LATENCY_ROUND_TRIP ? '~' : '=');
        if (latency->kind == LATENCY_NONE)
            text_add(text, "none");
        else
            add_cycles(text, latency->cycles);
        if (latency->most > latency->cycles) {
            text_add(text, "..");
            add_cycles(text, latency->most);
        }
    }
}

void core_format(const Core *core, Text *text)
{
    const char *separator = "";
    for (CoreParameter parameter = 0; parameter < CORE_PARAMETER_COUNT; parameter++) {
        if (isnan(core->of[parameter]))
            continue;
        text_printf(text, "%s%s=", separator, core_parameter_names[parameter]);
        add_cycles(text, core->of[parameter]);
        separator = " ";
    }
    if (!*separator)
        text_add(text, "-");
}
