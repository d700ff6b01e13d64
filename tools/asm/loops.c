#include "asm/loops.h"

#include <string.h>

#include "base/memory.h"

#define NOWHERE SIZE_MAX

/* The first line at the branch's target. Addresses never fall within a section. */
static size_t find_target(const Listing *code, const Line *branch)
{
    size_t low = 0, high = code->count;
    if (branch->target == NO_ADDRESS)
        return NOWHERE;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const Line *line = &code->lines[middle];
        if (line->section < branch->section ||
            (line->section == branch->section && line->address < branch->target))
            low = middle + 1;
        else
            high = middle;
    }
    bool found = low < code->count && code->lines[low].section == branch->section &&
                 code->lines[low].address == branch->target;
    return found ? low : NOWHERE;
}

static bool falls_through(const Line *line)
{
    return line->role != ROLE_JUMP && line->role != ROLE_RETURN;
}

/* Marks the lines that lie on a forward path from the span's first line to its last. */
static bool mark_paths(const Listing *code, const size_t *targets, Span span, bool *on_path)
{
    size_t last = span.end - 1;
    memset(on_path + span.first, 0, (span.end - span.first) * sizeof *on_path);
    on_path[span.first] = true;
    for (size_t i = span.first; i < last; i++) {
        if (on_path[i] && falls_through(&code->lines[i]))
            on_path[i + 1] = true;
        if (on_path[i] && targets[i] > i && targets[i] <= last)
            on_path[targets[i]] = true;
    }
    for (size_t i = last; i-- > span.first;) {
        bool by_jump = targets[i] > i && targets[i] <= last && on_path[targets[i]];
        on_path[i] &= by_jump || (falls_through(&code->lines[i]) && on_path[i + 1]);
    }
    return on_path[last];
}

Span *innermost_loops(const Listing *code, bool *off_path, size_t *count)
{
    size_t *targets = allocate(code->count, sizeof *targets);
    bool *on_path = allocate(code->count, sizeof *on_path);
    for (size_t i = 0; i < code->count; i++)
        targets[i] = find_target(code, &code->lines[i]);

    /* An inner loop closes before the loops around it, so each one found rules those out. */
    Span *loops = NULL;
    size_t capacity = 0, covered = 0;
    *count = 0;
    for (size_t i = 0; i < code->count; i++) {
        Span span = {targets[i], i + 1};
        if (span.first > i || span.first < covered || !mark_paths(code, targets, span, on_path))
            continue;
        for (size_t j = span.first; j < span.end; j++)
            off_path[j] = !on_path[j];
        loops = grow(loops, &capacity, *count + 1, sizeof *loops);
        loops[(*count)++] = span;
        covered = span.end;
    }
    free(on_path);
    free(targets);
    return loops;
}
