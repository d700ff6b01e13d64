#include "model/blockers.h"

#include <math.h>

#include "base/memory.h"

static const double same_count = 0.4; /* µops by which two counts may differ in a group */
static const double same_time = 0.05; /* likewise for the cycles alone, relative */

enum {
    FAR_MORE = 3,
    FEW_FORMS = 4,             /* that slow one blocker and not another; not worth flooding anew */
    MANY_FLOODS = 200,         /* more than a mere candidate has */
    FORMS_PER_EXCEPTION = 800, /* that may be put down to a wrong measurement */
    FORMS_PER_SPARED = 20,     /* that may take no issue slot */
};

bool flood_holds_bottleneck(const Floods *floods, uint32_t flooding, uint32_t form)
{
    return fabs(flood_added(floods, flooding, form) / floods->alone[form] - 1) < 0.45;
}

/* A form with m µops on n ports runs n / m times a cycle, so of two whole rates one divides the
 * other. */
bool same_bottleneck(const Floods *floods, uint32_t a, uint32_t b)
{
    unsigned rate_a = floods->series[a].ports, rate_b = floods->series[b].ports;
    if (rate_a && rate_b && rate_a % rate_b && rate_b % rate_a)
        return false;
    return flood_holds_bottleneck(floods, a, b) && flood_holds_bottleneck(floods, b, a);
}

double blocker_count(const Floods *floods, uint32_t blocker, uint32_t form)
{
    double count = flood_uops(floods, blocker, form);
    return isnan(count) ? 0 : count;
}

bool count_is_refuted(const Floods *floods, uint32_t blocker, uint32_t form)
{
    return flood_count(floods, blocker, form) - flood_uops(floods, blocker, form) >= SOME_UOP;
}

bool blocker_counts_slots(const Floods *floods, uint32_t blocker)
{
    uint32_t spared = 0;
    for (uint32_t form = 0; form < floods->form_count; form++)
        spared += !(flood_count(floods, blocker, form) > NO_UOP);
    return spared <= floods->form_count / FORMS_PER_SPARED;
}

bool closes_a_port(const Floods *floods, const Blockers *blockers, uint32_t form)
{
    for (uint32_t i = 0; i < blockers->count; i++)
        if (flood_is_superadditive(floods, blockers->forms[i], form))
            return true;
    return blockers->loser != NO_NAME && flood_is_superadditive(floods, blockers->loser, form);
}

/* Only of a blocker do the floods show that it keeps its ports. */
static bool keeps_ports(const Floods *floods, const Blockers *blockers, uint32_t form,
                        uint32_t closer)
{
    for (uint32_t i = 0; i < blockers->count; i++)
        if (blockers->forms[i] == form)
            return !flood_is_superadditive(floods, form, closer);
    return false;
}

bool mix_may_lose_port(const Floods *floods, const Blockers *blockers, const Mix *mix)
{
    const Term *end = mix->terms + mix->term_count;
    for (const Term *closer = mix->terms; closer < end; closer++) {
        if (!closes_a_port(floods, blockers, closer->form))
            continue;
        for (const Term *term = mix->terms; term < end; term++)
            if (!closes_a_port(floods, blockers, term->form) &&
                !keeps_ports(floods, blockers, term->form, closer->form))
                return true;
    }
    return false;
}

bool blocker_contains(const Floods *floods, uint32_t wide, uint32_t narrow)
{
    if (floods->series[wide].ports <= floods->series[narrow].ports ||
        !(flood_count(floods, wide, narrow) > SOME_UOP))
        return false;
    uint32_t spared = 0, exceptions = 0;
    for (uint32_t form = 0; form < floods->form_count; form++) {
        bool is_spared = flood_count(floods, wide, form) < NO_UOP;
        spared += is_spared;
        exceptions += is_spared && flood_count(floods, narrow, form) > SOME_UOP;
    }
    return spared > 0 && exceptions <= floods->form_count / FORMS_PER_EXCEPTION;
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

/* Whether `a` slows some candidate's flood as a closed port would, and `b` is known not to. */
static bool closes_unlike(const Candidates *candidates, uint32_t a, uint32_t b)
{
    for (uint32_t i = 0; i < candidates->count; i++) {
        uint32_t loser = candidates->forms[i];
        if (flood_is_superadditive(candidates->floods, loser, a) &&
            !isnan(flood_added(candidates->floods, loser, b)) &&
            !flood_is_superadditive(candidates->floods, loser, b))
            return true;
    }
    return false;
}

/* The forms that clearly count a µop beside `a` but none beside `b`, less those for which it is the
 * other way. They share something else with that blocker than its ports, such as a read port. */
static int more_sensitive_by(const Floods *floods, uint32_t a, uint32_t b)
{
    int balance = 0;
    for (uint32_t form = 0; form < floods->form_count; form++) {
        double of_a = flood_count(floods, a, form), of_b = flood_count(floods, b, form);
        if (flood_clearly_differs(floods, a, form, of_b))
            balance += (of_a > SOME_UOP && of_b < NO_UOP) - (of_b > SOME_UOP && of_a < NO_UOP);
    }
    return balance;
}

/* Of two equals, one that has flooded far more forms stays, so that its floods remain of use.
 * Otherwise the earlier one does, so that every run chooses the same. */
static bool is_better(const Candidates *candidates, uint32_t a, uint32_t b)
{
    const FloodSeries *of_a = &candidates->floods->series[a],
                      *of_b = &candidates->floods->series[b];
    if (of_a->ports != of_b->ports)
        return of_a->ports > of_b->ports;
    if (closes_unlike(candidates, a, b) != closes_unlike(candidates, b, a))
        return closes_unlike(candidates, b, a);
    int sensitivity = more_sensitive_by(candidates->floods, a, b);
    int balance = heavier_by(candidates, a, b) + (abs(sensitivity) > FEW_FORMS ? sensitivity : 0);
    if (balance != 0)
        return balance < 0;
    if (of_a->floods > FAR_MORE * of_b->floods || of_b->floods > FAR_MORE * of_a->floods)
        return of_a->floods > of_b->floods;
    return a < b;
}

static bool lacks_bottleneck(const Floods *floods, uint32_t flooding, uint32_t form)
{
    return !isnan(flood_added(floods, flooding, form)) &&
           !flood_holds_bottleneck(floods, flooding, form);
}

/* Whether `best` has flooded many forms but not this one. Some pairs cannot be timed together. */
static bool cannot_flood(const Floods *floods, uint32_t best, uint32_t form)
{
    size_t flooded = floods->series[best].floods;
    return flooded > MANY_FLOODS && flooded > floods->form_count / 4 &&
           isnan(flood_added(floods, best, form));
}

/* Whether the floods show that `best` cannot stand for the form. */
static bool are_unlike(const Floods *floods, uint32_t best, uint32_t form)
{
    return lacks_bottleneck(floods, best, form) || lacks_bottleneck(floods, form, best) ||
           cannot_flood(floods, best, form);
}

/* The best of the candidates that equal bottlenecks link to the first. Marks them as seen, but for
 * those that are unlike it: a form with two bottlenecks links two kinds. */
static uint32_t best_of_kind(const Candidates *candidates, uint32_t first, bool *seen)
{
    uint32_t *linked = allocate(candidates->count, sizeof *linked), count = 0;
    uint32_t best = linked[count++] = candidates->forms[first];
    seen[first] = true;
    for (uint32_t next = 0; next < count; next++) {
        for (uint32_t i = 0; i < candidates->count; i++) {
            uint32_t form = candidates->forms[i];
            if (seen[i] || !same_bottleneck(candidates->floods, linked[next], form))
                continue;
            seen[i] = true;
            linked[count++] = form;
            if (!are_unlike(candidates->floods, best, form) && is_better(candidates, form, best))
                best = form;
        }
    }
    for (uint32_t i = 0; i < candidates->count; i++)
        for (uint32_t j = 0; j < count; j++)
            if (linked[j] == candidates->forms[i])
                seen[i] = !are_unlike(candidates->floods, best, linked[j]);
    free(linked);
    return best;
}

/* Whether several candidates slow the form's floods as a closed port would. */
static bool loses_port(const Candidates *candidates, uint32_t form)
{
    uint32_t closers = 0;
    for (uint32_t i = 0; i < candidates->count; i++)
        closers += flood_is_superadditive(candidates->floods, form, candidates->forms[i]);
    return closers > 1;
}

static uint32_t find_loser(const Candidates *candidates, const Blockers *blockers)
{
    for (uint32_t i = 0; i < blockers->count; i++)
        if (loses_port(candidates, blockers->forms[i]))
            return NO_NAME;
    for (uint32_t i = candidates->count; i-- > 0;)
        if (loses_port(candidates, candidates->forms[i]))
            return candidates->forms[i];
    return NO_NAME;
}

Blockers blockers_find(const Floods *floods)
{
    Candidates candidates = {floods, allocate(floods->form_count, sizeof(uint32_t))};
    for (unsigned ports = MAX_BLOCKERS; ports > 0; ports--)
        for (uint32_t form = 0; form < floods->form_count; form++)
            if (floods->series[form].ports == ports)
                candidates.forms[candidates.count++] = form;
    Blockers blockers = {0};
    bool *seen = allocate(candidates.count, sizeof *seen);
    for (uint32_t i = 0; i < candidates.count; i++)
        while (!seen[i] && blockers.count < MAX_BLOCKERS)
            blockers.forms[blockers.count++] = best_of_kind(&candidates, i, seen);
    blockers.loser = find_loser(&candidates, &blockers);
    free(seen);
    free(candidates.forms);
    return blockers;
}

static bool equally_fast(const Floods *floods, uint32_t form, uint32_t other)
{
    return fabs(floods->alone[form] / floods->alone[other] - 1) < same_time;
}

bool could_replace(const Floods *floods, const Blockers *blockers, uint32_t blocker, uint32_t form)
{
    if (!equally_fast(floods, form, blocker) || !flood_holds_bottleneck(floods, blocker, form))
        return false;
    for (uint32_t i = 0; i < blockers->count; i++)
        if (blocker_count(floods, blockers->forms[i], form) > SOME_UOP &&
            blocker_count(floods, blockers->forms[i], blocker) < NO_UOP)
            return false;
    return true;
}

/* A slow form's floods are long, so their counts are less precise. */
static bool belongs(const Floods *floods, const Blockers *blockers, uint32_t form, uint32_t leader)
{
    if (!equally_fast(floods, form, leader))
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
