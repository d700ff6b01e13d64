#include "model/fetch.h"

#include <math.h>

enum { FETCHED_BYTES = 64 };

static void visit_line(Fetch *fetch, uint64_t address)
{
    if (fetch->in_line && fetch->line == address / FETCHED_BYTES)
        return;
    fetch->in_line = true;
    fetch->line = address / FETCHED_BYTES;
    fetch->started = 0;
    fetch->visit_cycles++;
}

void fetch_instruction(Fetch *fetch, uint64_t address, unsigned length)
{
    visit_line(fetch, address);
    if (!fetch->room) {
        if (fetch->started && fetch->started % fetch->model.entries == 0)
            fetch->visit_cycles += fetch->model.extra;
        fetch->entry_cycles += fetch->model.entry_cycles;
        fetch->started++;
        fetch->room = fetch->model.entry;
    }
    fetch->room--;
    visit_line(fetch, address + length - 1);
}

void fetch_taken_branch(Fetch *fetch)
{
    fetch->in_line = false;
    fetch->room = 0;
}

double fetch_cycles(const Fetch *fetch)
{
    return fmax(fetch->visit_cycles, fetch->entry_cycles);
}
