#include "model/blockers.h"

#include <math.h>

#include "base/memory.h"

static const double same_count = 0.4; /* µops by which two counts may differ in a group */
static const double same_time = 0.05; /* likewise for the cycles alone, relative */

bool flood_holds_bottleneck(const Floods *floods, uint32_t flooding, uint32_t form)
{
    return fabs(flood_added(floods, flooding, form) / floods->alone[form] - 1) < 0.45;
}

bool same_bottleneck(const Floods *floods, uint32_t a, uint32_t b)
{
    return flood_holds_bottleneck(floods, a, b) && flood_holds_bottleneck(floods, b, a);
}

double blocker_count(const Floods *floods, uint32_t blocker, uint32_t form)
{
    double count = flood_count(floods, blocker, form);
    return isnan(count) ? 0 : count;
}

typedef struct {
    const Floods *floods;
    uint32_t *forms, count;
} Candidates;

/* The floods in which `a` has a µop and `b` has none, less those in which it is the other way. */
static int heavier_by(const Candidates *candidates, uint32_t a, uint32_t b)
{
    int balance = 0;
    for (uint32_t i = 0; i < candidates->count; i++) {
        double of_a = flood_count(candidates->floods, candidates->forms[i], a);
        double of_b = flood_count(candidates->floods, candidates->forms[i], b);
        balance += (of_a > SOME_UOP && of_b < NO_UOP) - (of_b > SOME_UOP && of_a < NO_UOP);
    }
    return balance;
}

/* Of two equals, the one that has flooded more forms stays, so that its floods remain of use. */
static bool is_better(const Candidates *candidates, uint32_t a, uint32_t b)
{
    const FloodSeries *of_a = &candidates->floods->series[a],
                      *of_b = &candidates->floods->series[b];
    if (of_a->ports != of_b->ports)
        return of_a->ports > of_b->ports;
    int balance = heavier_by(candidates, a, b);
    if (balance != 0)
        return balance < 0;
    return of_a->floods != of_b->floods ? of_a->floods > of_b->floods : a < b;
}

static bool is_redundant(const Candidates *candidates, uint32_t form)
{
    for (uint32_t i = 0; i < candidates->count; i++) {
        uint32_t other = candidates->forms[i];
        if (other != form && same_bottleneck(candidates->floods, form, other) &&
            is_better(candidates, other, form))
            return true;
    }
    return false;
}

Blockers blockers_find(const Floods *floods)
{
    Candidates candidates = {floods, allocate(floods->form_count, sizeof(uint32_t))};
    for (unsigned ports = MAX_BLOCKERS; ports > 0; ports--)
        for (uint32_t form = 0; form < floods->form_count; form++)
            if (floods->series[form].ports == ports)
                candidates.forms[candidates.count++] = form;
    Blockers blockers = {0};
    for (uint32_t i = 0; i < candidates.count && blockers.count < MAX_BLOCKERS; i++)
        if (!is_redundant(&candidates, candidates.forms[i]))
            blockers.forms[blockers.count++] = candidates.forms[i];
    free(candidates.forms);
    return blockers;
}

/* A slow form's floods are long, so their counts are less precise. */
static bool belongs(const Floods *floods, const Blockers *blockers, uint32_t form, uint32_t leader)
{
    if (!(fabs(floods->alone[form] / floods->alone[leader] - 1) < same_time))
        return false;
    double tolerance = same_count * fmax(1, sqrt(floods->alone[leader] / 2));
    for (uint32_t i = 0; i < blockers->count; i++)
        if (fabs(blocker_count(floods, blockers->forms[i], form) -
                 blocker_count(floods, blockers->forms[i], leader)) > tolerance)
            return false;
    return true;
}

uint32_t *blockers_group(const Floods *floods, const Blockers *blockers)
{
    uint32_t *leader_of = allocate(floods->form_count, sizeof *leader_of);
    uint32_t *leaders = allocate(floods->form_count, sizeof *leaders), count = 0;
    for (uint32_t form = 0; form < floods->form_count; form++) {
        uint32_t group = 0;
        while (group < count && !belongs(floods, blockers, form, leaders[group]))
            group++;
        if (group == count)
            leaders[count++] = form;
        leader_of[form] = leaders[group];
    }
    free(leaders);
    return leader_of;
}
