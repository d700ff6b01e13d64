#include "experiments/flooding.h"

#include <math.h>

#include "base/memory.h"
#include "base/random.h"
#include "model/blockers.h"

static const double candidate_tolerance = 0.035; /* of a time alone that suggests whole ports */
static const double uncertain_count = 0.25;      /* the distance from a whole number */

enum {
    WIDE = 3,             /* ports of the blockers that are looked for first */
    TRIED_PER_GROUP = 6,  /* candidates for a blocker */
    TRIED_PER_ROUND = 36, /* likewise */
    MOST_UNEXPLAINED = 48,
    FORMS_PER_EXCEPTION = 800, /* that may be put down to a wrong measurement */
};

typedef struct {
    Plan *plan;
    Floods floods;
    Blockers blockers;
    uint32_t *leader_of;
} Round;

static void add_terms(Round *round, const Term *terms, size_t count)
{
    Mix mix = {0};
    for (size_t i = 0; i < count; i++)
        mix_add(&mix, terms[i].form, terms[i].count);
    plan_add(round->plan, &mix);
    mix_free(&mix);
}

static void add_flood(Round *round, uint32_t flooding, uint32_t form, uint32_t copies)
{
    uint32_t size = flood_size(&round->floods, flooding, form);
    if (form != flooding)
        add_terms(round, (Term[]){{flooding, size}, {form, copies}}, 2);
}

static void add_mutual_floods(Round *round, uint32_t a, uint32_t b)
{
    add_flood(round, a, b, 1);
    add_flood(round, b, a, 1);
}

/* As many copies of each form as take equally long. Partly shared ports show best in these. */
static void add_balanced(Round *round, const uint32_t *forms, size_t count)
{
    const double *alone = round->floods.alone;
    Term terms[3];
    double cycles = 1;
    for (size_t i = 0; i < count; i++)
        cycles = fmax(cycles, rint(alone[forms[i]] - 0.1));
    for (size_t i = 0; i < count; i++)
        terms[i] = (Term){forms[i], (uint32_t)fmin(fmax(rint(cycles / alone[forms[i]]), 1), 1000)};
    add_terms(round, terms, count);
}

static bool is_leader(const Round *round, uint32_t form)
{
    return round->leader_of[form] == form;
}

/* Whether the forms that have a µop beside `narrow` also have one beside `wide`, though not all
 * forms do. Then a form without a µop beside `wide` needs no flood by `narrow`. */
static bool contains(const Floods *floods, uint32_t wide, uint32_t narrow)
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

/* A flood waits for those by wider blockers, which may make it needless. */
static void flood_all_forms(Round *round, uint32_t rank)
{
    const Floods *floods = &round->floods;
    uint32_t blocker = round->blockers.forms[rank], wider[MAX_BLOCKERS], wider_count = 0;
    for (uint32_t i = 0; i < rank; i++)
        if (contains(floods, round->blockers.forms[i], blocker))
            wider[wider_count++] = round->blockers.forms[i];
    for (uint32_t form = 0; form < floods->form_count; form++) {
        bool matters = true;
        for (uint32_t i = 0; i < wider_count; i++)
            matters &= flood_count(floods, wider[i], form) >= NO_UOP;
        if (matters)
            add_flood(round, blocker, form, 1);
    }
}

static void flood_with_blockers(Round *round)
{
    for (uint32_t rank = 0; rank < round->blockers.count; rank++)
        flood_all_forms(round, rank);
}

/* A leader meets every blocker, as the flooded and as the flooding form. */
static void test_leaders(Round *round)
{
    for (uint32_t form = 0; form < round->floods.form_count; form++)
        for (uint32_t i = 0; i < round->blockers.count && is_leader(round, form); i++)
            add_mutual_floods(round, round->blockers.forms[i], form);
}

/* Whether no blocker shares the form's bottleneck, or may yet turn out to. */
static bool is_unexplained(const Round *round, uint32_t form)
{
    const Floods *floods = &round->floods;
    for (uint32_t i = 0; i < round->blockers.count; i++) {
        uint32_t blocker = round->blockers.forms[i];
        if (flood_holds_bottleneck(floods, blocker, form) &&
            (isnan(flood_added(floods, form, blocker)) || same_bottleneck(floods, form, blocker)))
            return false;
    }
    return true;
}

typedef struct {
    uint32_t form;
    double rank; /* the lowest goes first */
} Ranked;

static int by_rank(const void *left, const void *right)
{
    const Ranked *a = left, *b = right;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    return a->form < b->form ? -1 : 1;
}

/* The leaders that are unexplained, those with the fewest known µops first. */
static uint32_t list_unexplained(const Round *round, Ranked *leaders)
{
    uint32_t count = 0;
    for (uint32_t form = 0; form < round->floods.form_count; form++) {
        if (!is_leader(round, form) || !is_unexplained(round, form))
            continue;
        double uops = 0;
        for (uint32_t i = 0; i < round->blockers.count; i++)
            uops += rint(blocker_count(&round->floods, round->blockers.forms[i], form));
        leaders[count++] = (Ranked){form, uops + round->floods.alone[form] / 100};
    }
    qsort(leaders, count, sizeof *leaders, by_rank);
    return count;
}

/* A group may hide several port sets, so some of its members are drawn, by their names. Appends
 * those that have not been tried to `tried`, and returns its new length. */
static uint32_t draw_candidates(const Round *round, uint32_t leader, uint32_t *tried,
                                uint32_t count)
{
    Ranked *members = allocate(round->floods.form_count, sizeof *members);
    uint32_t size = 0;
    for (uint32_t form = leader; form < round->floods.form_count; form++) {
        uint64_t hash = hash_string(0, names_get(round->plan->forms, form));
        if (round->leader_of[form] == leader)
            members[size++] = (Ranked){form, form == leader ? 0 : (double)hash};
    }
    qsort(members, size, sizeof *members, by_rank);
    for (uint32_t i = 0; i < size && i < TRIED_PER_GROUP && count < TRIED_PER_ROUND; i++)
        if (!round->floods.series[members[i].form].has_controls)
            tried[count++] = members[i].form;
    free(members);
    return count;
}

/* Candidates with at least so many ports get controls, and flood each other and the blockers. */
static void try_candidates(Round *round, unsigned fewest_ports)
{
    Ranked *leaders = allocate(round->floods.form_count, sizeof *leaders);
    uint32_t tried[TRIED_PER_ROUND], count = 0;
    for (uint32_t i = 0, groups = list_unexplained(round, leaders); i < groups; i++)
        if (whole_rate(round->floods.alone[leaders[i].form], candidate_tolerance) >= fewest_ports)
            count = draw_candidates(round, leaders[i].form, tried, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t size = flood_size(&round->floods, tried[i], tried[i]);
        for (uint32_t more = 1; more <= FLOOD_CONTROLS; more++)
            add_terms(round, &(Term){tried[i], size + more}, 1);
        for (uint32_t j = 0; j < i; j++)
            add_mutual_floods(round, tried[i], tried[j]);
        for (uint32_t j = 0; j < round->blockers.count; j++)
            add_mutual_floods(round, tried[i], round->blockers.forms[j]);
    }
    free(leaders);
}

static void find_wide_blockers(Round *round)
{
    if (!round->blockers.count)
        try_candidates(round, WIDE);
}

static void find_further_blockers(Round *round)
{
    try_candidates(round, 1);
    if (round->blockers.count)
        test_leaders(round);
}

/* Two copies of the form double a count, but not its noise. */
static void repeat_uncertain_floods(Round *round)
{
    for (uint32_t i = 0; i < round->blockers.count; i++) {
        uint32_t blocker = round->blockers.forms[i];
        for (uint32_t form = 0; form < round->floods.form_count; form++) {
            double count = blocker_count(&round->floods, blocker, form);
            if (fabs(count - fmax(rint(count), 0)) > uncertain_count)
                add_flood(round, blocker, form, 2);
        }
    }
}

/* How port sets overlap, and which of the forms that no blocker explains share a limit. */
static void find_overlaps(Round *round)
{
    const Blockers *blockers = &round->blockers;
    const uint32_t *forms = blockers->forms;
    for (uint32_t i = 0; i < blockers->count; i++) {
        for (uint32_t form = 0; form < round->floods.form_count; form++)
            if (is_leader(round, form) && form != forms[i])
                add_balanced(round, (uint32_t[]){forms[i], form}, 2);
        for (uint32_t j = 0; j < i; j++) {
            add_balanced(round, (uint32_t[]){forms[i], forms[j]}, 2);
            for (uint32_t k = 0; k < j; k++)
                add_balanced(round, (uint32_t[]){forms[i], forms[j], forms[k]}, 3);
        }
    }
    Ranked *leaders = allocate(round->floods.form_count, sizeof *leaders);
    uint32_t count = list_unexplained(round, leaders);
    for (uint32_t i = 0; i < count && i < MOST_UNEXPLAINED; i++)
        for (uint32_t j = 0; j < i; j++)
            add_balanced(round, (uint32_t[]){leaders[i].form, leaders[j].form}, 2);
    free(leaders);
}

static void settle_details(Round *round)
{
    repeat_uncertain_floods(round);
    find_overlaps(round);
}

/* A round is the first of these steps that has a question. */
static void (*const steps[])(Round *) = {
    find_wide_blockers,
    flood_with_blockers,
    find_further_blockers,
    settle_details,
};

void plan_add_floods(Plan *plan, const Measurements *measurements)
{
    Round round = {plan, floods_read(measurements)};
    round.blockers = blockers_find(&round.floods);
    round.leader_of = blockers_group(&round.floods, &round.blockers);
    for (size_t i = 0; i < COUNT_OF(steps) && !plan_count(plan); i++)
        steps[i](&round);
    free(round.leader_of);
    floods_free(&round.floods);
}
