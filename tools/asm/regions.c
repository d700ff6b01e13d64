#include "asm/regions.h"

#include <string.h>

#include "asm/loops.h"
#include "base/fail.h"
#include "base/memory.h"

static bool decodes_as(const Listing *code, size_t index, const char *text)
{
    return index < code->count && code->lines[index].decoded &&
           !strcmp(code->lines[index].decoded, text);
}

/* IACA's markers are instructions, so they survive in a binary. OSACA uses the same bytes, and on
 * AArch64 a NOP in the wrong byte order. */
static size_t iaca_marker_length(const Listing *code, size_t index, bool *begins)
{
    static const struct {
        const char *begin, *end, *second;
    } markers[] = {
        {"mov ebx,0x6f", "mov ebx,0xde", "fs addr32 nop"},
        {"mov BYTE PTR gs:0x6f,0x6f", "mov BYTE PTR gs:0xde,0xde", NULL},
        {"mov x1, #0x6f", "mov x1, #0xde", "fnmadd s21, s30, s0, s0"},
        {"mov x1, #0x6f", "mov x1, #0xde", ".word 0x1f2003d5"},
    };
    for (size_t i = 0; i < COUNT_OF(markers); i++) {
        *begins = decodes_as(code, index, markers[i].begin);
        if (!*begins && !decodes_as(code, index, markers[i].end))
            continue;
        if (!markers[i].second)
            return 1;
        if (decodes_as(code, index + 1, markers[i].second))
            return 2;
    }
    return 0;
}

static Marker *find_iaca_markers(const Listing *code, bool *left_out, size_t *count)
{
    Marker *markers = NULL;
    size_t capacity = 0;
    for (size_t i = 0; i < code->count; i++) {
        bool begins;
        size_t length = iaca_marker_length(code, i, &begins);
        if (!length)
            continue;
        markers = grow(markers, &capacity, *count + 1, sizeof *markers);
        markers[(*count)++] = (Marker){begins, "", i};
        left_out[i] = left_out[i + length - 1] = true;
    }
    return markers;
}

static void add_region(Regions *regions, const Listing *code, Region region, Span span,
                       const bool *left_out)
{
    region.lines = allocate(span.end - span.first, sizeof *region.lines);
    for (size_t i = span.first; i < span.end; i++)
        if (!left_out[i])
            region.lines[region.count++] = &code->lines[i];
    if (!region.count) {
        warning("a marked region holds no instructions");
        free((void *)region.lines);
        return;
    }
    const char *function = region.lines[0]->function;
    if (!*region.name && function && function == region.lines[region.count - 1]->function)
        region.name = function;
    region.taken = allocate(region.count, sizeof *region.taken);
    for (size_t i = 0; i < region.count; i++)
        region.taken[i] = region.lines[i]->role == ROLE_JUMP ||
                          (region.lines[i]->role == ROLE_BRANCH && i + 1 == region.count);
    region.number = regions->count + 1;
    region.path = region.path_count = 1;
    regions->items = grow(regions->items, &regions->capacity, regions->count + 1, sizeof region);
    regions->items[regions->count++] = region;
}

/* For each marker that begins a region, where the region ends. An end with a name closes the region
 * of that name, any other the latest that is open. */
static size_t *pair_markers(const Marker *markers, size_t count, size_t code_end)
{
    size_t *ends = allocate(count, sizeof *ends), *open = allocate(count, sizeof *open);
    size_t depth = 0;
    for (size_t i = 0; i < count; i++) {
        if (markers[i].begins) {
            ends[i] = code_end;
            open[depth++] = i;
            continue;
        }
        size_t found = depth;
        while (found && *markers[i].name && markers[open[found - 1]].name != markers[i].name)
            found--;
        found = found ? found : depth;
        if (!found)
            continue;
        ends[open[found - 1]] = markers[i].position;
        memmove(&open[found - 1], &open[found], (depth-- - found) * sizeof *open);
    }
    if (depth)
        warning("a marked region has no end marker, so it runs to the end of the code");
    free(open);
    return ends;
}

static void add_marked(Regions *regions, const Listing *code, const Marker *markers, size_t count,
                       const bool *left_out)
{
    size_t *ends = pair_markers(markers, count, code->count);
    for (size_t i = 0; i < count; i++) {
        Region region = {REGION_MARKED, markers[i].name};
        if (markers[i].begins)
            add_region(regions, code, region, (Span){markers[i].position, ends[i]}, left_out);
        else if (i == 0)
            add_region(regions, code, region, (Span){0, markers[i].position}, left_out);
    }
    free(ends);
}

static void add_loops(Regions *regions, const Listing *code, bool *left_out)
{
    size_t count;
    Span *loops = innermost_loops(code, left_out, &count);
    for (size_t i = 0; i < count; i++)
        add_region(regions, code, (Region){REGION_LOOP, ""}, loops[i], left_out);
    free(loops);
}

Regions regions_find(const Listing *code, bool whole)
{
    Regions regions = {0};
    bool *left_out = allocate(code->count, sizeof *left_out);
    size_t iaca_count = 0;
    Marker *iaca = whole ? NULL : find_iaca_markers(code, left_out, &iaca_count);
    bool marked = !whole && (code->marker_count || iaca_count);
    if (marked && code->marker_count)
        add_marked(&regions, code, code->markers, code->marker_count, left_out);
    else if (marked)
        add_marked(&regions, code, iaca, iaca_count, left_out);
    else if (!whole)
        add_loops(&regions, code, left_out);
    if (!regions.count && !marked)
        add_region(&regions, code, (Region){REGION_WHOLE, ""}, (Span){0, code->count}, left_out);
    if (!regions.count)
        fail("there is nothing between the markers (use --whole to ignore them)");
    free(iaca);
    free(left_out);
    return regions;
}

void regions_free(Regions *regions)
{
    for (size_t i = 0; i < regions->count; i++) {
        free((void *)regions->items[i].lines);
        free(regions->items[i].taken);
        notes_free(&regions->items[i].notes);
    }
    free(regions->items);
}
