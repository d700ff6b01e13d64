#include "experiments/flooding.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "model/blockers.h"

static const double candidate_tolerance = 0.035; /* of a time alone that suggests whole ports */
static const double uncertain_count = 0.25;      /* the distance from a whole number */
static const double balance_tolerance = 1.06;

enum {
    WIDE = 3,             /* ports of the blockers that are looked for first */
    TRIED_PER_GROUP = 6,  /* candidates for a blocker */
    TRIED_PER_ROUND = 36, /* likewise */
    MOST_RIVALS = 6,      /* for one port set, its blocker included */
    MOST_UNEXPLAINED = 48,
    MOST_BALANCED_COPIES = 1000,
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

/* As many copies of each form as take about the same whole number of cycles, `times` over. */
static void add_balanced(Round *round, const uint32_t *forms, size_t count, uint32_t times)
{
    const double *alone = round->floods.alone;
    Term terms[3];
    double cycles = 1;
    for (size_t i = 0; i < count; i++)
        cycles = fmax(cycles, ceil(alone[forms[i]] / balance_tolerance));
    for (size_t i = 0; i < count; i++) {
        double copies = floor(balance_tolerance * cycles / alone[forms[i]]);
        terms[i] = (Term){forms[i], times * (uint32_t)fmin(fmax(copies, 1), MOST_BALANCED_COPIES)};
    }
    add_terms(round, terms, count);
}

static bool is_leader(const Round *round, uint32_t form)
{
    return round->leader_of[form] == form;
}

/* A flood waits for those by wider blockers, which may make it needless. */
static void flood_all_forms(Round *round, uint32_t rank)
{
    const Floods *floods = &round->floods;
    uint32_t blocker = round->blockers.forms[rank], wider[MAX_BLOCKERS], wider_count = 0;
    for (uint32_t i = 0; i < rank; i++)
        if (blocker_contains(floods, round->blockers.forms[i], blocker))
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

/* A leader meets every blocker, and floods in turn those that may share its bottleneck. */
static void test_leaders(Round *round)
{
    for (uint32_t form = 0; form < round->floods.form_count; form++) {
        for (uint32_t i = 0; i < round->blockers.count && is_leader(round, form); i++) {
            uint32_t blocker = round->blockers.forms[i];
            add_flood(round, blocker, form, 1);
            if (isnan(flood_added(&round->floods, blocker, form)) ||
                flood_holds_bottleneck(&round->floods, blocker, form))
                add_flood(round, form, blocker, 1);
        }
    }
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

/* A candidate gets controls, and it and each blocker flood each other. */
static void try_candidate(Round *round, uint32_t form)
{
    uint32_t size = flood_size(&round->floods, form, form);
    for (uint32_t more = 1; more <= FLOOD_CONTROLS; more++)
        add_terms(round, &(Term){form, size + more}, 1);
    for (uint32_t i = 0; i < round->blockers.count; i++)
        add_mutual_floods(round, form, round->blockers.forms[i]);
}

/* Tries candidates with at least so many ports, which also flood each other. */
static void try_candidates(Round *round, unsigned fewest_ports)
{
    Ranked *leaders = allocate(round->floods.form_count, sizeof *leaders);
    uint32_t tried[TRIED_PER_ROUND], count = 0;
    for (uint32_t i = 0, groups = list_unexplained(round, leaders); i < groups; i++)
        if (whole_rate(round->floods.alone[leaders[i].form], candidate_tolerance) >= fewest_ports)
            count = draw_candidates(round, leaders[i].form, tried, count);
    for (uint32_t i = 0; i < count; i++) {
        try_candidate(round, tried[i]);
        for (uint32_t j = 0; j < i; j++)
            add_mutual_floods(round, tried[i], tried[j]);
    }
    free(leaders);
}

static void find_wide_blockers(Round *round)
{
    if (!round->blockers.count)
        try_candidates(round, WIDE);
}

/* Balanced mixes change counts and so groups, which would keep this step going. */
static void find_further_blockers(Round *round)
{
    if (round->floods.has_balanced)
        return;
    try_candidates(round, 1);
    if (round->blockers.count)
        test_leaders(round);
}

static bool same_operands(const Round *round, uint32_t a, uint32_t b)
{
    const char *name_a = names_get(round->plan->forms, a),
               *name_b = names_get(round->plan->forms, b);
    return !strcmp(name_a + strcspn(name_a, "_"), name_b + strcspn(name_b, "_"));
}

/* The blocker, then the first forms that could replace it and each have other operands. */
static uint32_t list_rivals(const Round *round, uint32_t blocker, uint32_t *rivals)
{
    uint32_t count = 0;
    rivals[count++] = blocker;
    for (uint32_t form = 0; form < round->floods.form_count && count < MOST_RIVALS; form++) {
        bool is_new = could_replace(&round->floods, &round->blockers, blocker, form);
        for (uint32_t i = 0; i < count && is_new; i++)
            is_new = !same_operands(round, form, rivals[i]);
        if (is_new)
            rivals[count++] = form;
    }
    return count;
}

/* A form may slow a blocker without using its ports, as by taking a read port. It then spares a
 * rival whose operands come from elsewhere. */
static void test_rival(Round *round, uint32_t blocker, uint32_t rival)
{
    const Floods *floods = &round->floods;
    if (!floods->series[rival].has_controls)
        try_candidate(round, rival);
    if (floods->series[rival].ports != floods->series[blocker].ports ||
        !same_bottleneck(floods, blocker, rival))
        return;
    for (uint32_t form = 0; form < floods->form_count; form++)
        if (is_leader(round, form) && floods->alone[form] < balance_tolerance &&
            flood_count(floods, blocker, form) > SOME_UOP)
            add_flood(round, rival, form, 1);
}

static void test_rivals(Round *round)
{
    uint32_t rivals[MOST_RIVALS];
    for (uint32_t i = 0; i < round->blockers.count && !round->floods.has_balanced; i++)
        for (uint32_t v = list_rivals(round, round->blockers.forms[i], rivals); v-- > 1;)
            test_rival(round, rivals[0], rivals[v]);
}

/* Two copies of the form double a count, but not its noise. A balanced mix tests each µop, and a
 * second one tests the first if that has refuted the µop. A closed port is no count at all. */
static void confirm_count(Round *round, uint32_t blocker, uint32_t form, bool counts_slots)
{
    double count = flood_count(&round->floods, blocker, form);
    if (flood_is_superadditive(&round->floods, blocker, form))
        return;
    if (fabs(count - fmax(rint(count), 0)) > uncertain_count || (counts_slots && count < NO_UOP))
        add_flood(round, blocker, form, 2);
    if (form == blocker || !(count > (counts_slots ? 1 + NO_UOP : NO_UOP)))
        return;
    add_balanced(round, (uint32_t[]){blocker, form}, 2, 1);
    if (count_is_refuted(&round->floods, blocker, form))
        add_balanced(round, (uint32_t[]){blocker, form}, 2, 2);
}

static void confirm_counts(Round *round)
{
    for (uint32_t i = 0; i < round->blockers.count; i++) {
        bool counts_slots = blocker_counts_slots(&round->floods, round->blockers.forms[i]);
        for (uint32_t form = 0; form < round->floods.form_count; form++)
            confirm_count(round, round->blockers.forms[i], form, counts_slots);
    }
}

/* How port sets overlap, and which of the forms that no blocker explains share a limit. */
static void find_overlaps(Round *round)
{
    const uint32_t *forms = round->blockers.forms;
    for (uint32_t i = 0; i < round->blockers.count; i++) {
        for (uint32_t j = 0; j < i; j++) {
            add_balanced(round, (uint32_t[]){forms[i], forms[j]}, 2, 1);
            for (uint32_t k = 0; k < j; k++)
                add_balanced(round, (uint32_t[]){forms[i], forms[j], forms[k]}, 3, 1);
        }
    }
    Ranked *leaders = allocate(round->floods.form_count, sizeof *leaders);
    uint32_t count = list_unexplained(round, leaders);
    for (uint32_t i = 0; i < count && i < MOST_UNEXPLAINED; i++)
        for (uint32_t j = 0; j < i; j++)
            add_balanced(round, (uint32_t[]){leaders[i].form, leaders[j].form}, 2, 1);
    free(leaders);
}

static void settle_details(Round *round)
{
    confirm_counts(round);
    if (round->floods.has_balanced)
        return;
    find_overlaps(round);
    for (uint32_t form = 0; round->blockers.loser != NO_NAME && form < round->floods.form_count;
         form++)
        add_flood(round, round->blockers.loser, form, 1);
}

/* A round is the first of these steps that has a question. */
static void (*const steps[])(Round *) = {
    find_wide_blockers, flood_with_blockers, find_further_blockers, test_rivals, settle_details,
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
