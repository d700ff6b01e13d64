#include "asm/markers.h"

#include <string.h>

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

static Marker *find_iaca_markers(const Listing *code, bool *is_marker, size_t *count)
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
        is_marker[i] = is_marker[i + length - 1] = true;
    }
    return markers;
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

Marked *markers_find(const Listing *code, bool *is_marker, size_t *count)
{
    size_t iaca_count = 0;
    Marker *iaca = find_iaca_markers(code, is_marker, &iaca_count);
    const Marker *markers = code->marker_count ? code->markers : iaca;
    size_t marker_count = code->marker_count ? code->marker_count : iaca_count;
    *count = 0;
    if (!markers)
        return NULL;
    size_t *ends = pair_markers(markers, marker_count, code->count);
    Marked *marked = allocate(marker_count, sizeof *marked);
    for (size_t i = 0; i < marker_count; i++) {
        if (markers[i].begins)
            marked[(*count)++] = (Marked){markers[i].name, {markers[i].position, ends[i]}};
        else if (i == 0)
            marked[(*count)++] = (Marked){markers[i].name, {0, markers[i].position}};
    }
    free(ends);
    free(iaca);
    return marked;
}
