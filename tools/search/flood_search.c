#include "search/flood_search.h"

#include <math.h>

#include "base/memory.h"
#include "model/compare.h"
#include "model/simulator.h"
#include "search/usage.h"

/* The shares of the work at which the first two parts end. */
static const double blockers_done = 0.2, leaders_done = 0.9;

static const double counted_age = 0.5;       /* a run that starts from counts needs little heat */
static const double eliminated_below = 0.75; /* cycles of latency */
static const double round_up_from = 0.7;     /* other limits only add to a count */

typedef struct {
    const Measurements *rows;
    const FloodEvidence *evidence;
    const SearchSettings *settings;
    Annealing whole;
    bool *stopped;
} FloodSearch;

static SearchResult anneal_part(const FloodSearch *search, const Measurements *rows, Annealing part,
                                double from, double to)
{
    part.work *= to - from;
    part.seconds *= to - from;
    part.first_share = from;
    part.last_share = to;
    return anneal(rows, search->settings, &part, search->stopped);
}

/* A result that is ready in less than a cycle was never executed: the form was eliminated when its
 * registers were renamed. A group is eliminated if most of its members with a latency are. Whatever
 * limits such forms is no port, however much it looks like one. */
static Mapping *find_eliminated(const FloodSearch *search)
{
    const Measurements *latencies = search->settings->latencies;
    const Names *forms = search->rows->forms;
    const uint32_t *leader_of = search->evidence->leader_of;
    int *votes = allocate(names_count(forms), sizeof *votes);
    for (size_t i = 0; latencies && i < latencies->count; i++) {
        const Measurement *row = &latencies->rows[i];
        uint32_t form = names_find(forms, names_get(latencies->forms, row->mix.terms[0].form));
        if (form != NO_NAME && mix_length(&row->mix) == 1)
            votes[leader_of[form]] += row->cycles < eliminated_below ? 1 : -1;
    }
    Mapping *eliminated = mapping_new();
    for (uint32_t form = 0; form < names_count(forms); form++)
        if (votes[leader_of[form]] > 0)
            mapping_add_form(eliminated, names_get(forms, form));
    free(votes);
    return eliminated;
}

static const char *leader_name(const FloodSearch *search, uint32_t form)
{
    return names_get(search->rows->forms, search->evidence->leader_of[form]);
}

static uint32_t whole_count(const Floods *floods, uint32_t blocker, uint32_t form)
{
    double count = floor(blocker_count(floods, blocker, form) + 1 - round_up_from);
    return flood_is_superadditive(floods, blocker, form) ? 0 : (uint32_t)fmin(fmax(count, 0), 1e6);
}

/* A count includes the µops on all narrower sets inside the blocker's, so those go first. */
static void add_counted_row(const FloodSearch *search, const Bottleneck *saturated, uint32_t form,
                            Mapping *mapping)
{
    const FloodEvidence *evidence = search->evidence;
    Usage usage = {.quarters = SLOT};
    for (uint32_t i = evidence->blockers.count; i-- > 0;) {
        int64_t count = whole_count(&evidence->floods, evidence->blockers.forms[i], form);
        count -= usage_within(&usage, saturated[i].ports);
        if (saturated[i].ports && count > 0)
            usage_add(&usage, saturated[i].ports, count);
        if (saturated[i].issue_cycles > 0)
            usage.quarters =
                SLOT * whole_count(&evidence->floods, evidence->blockers.forms[i], form);
    }
    Decomposition *row = mapping_add_form(mapping, names_get(search->rows->forms, form));
    for (uint32_t i = 0; i < usage.size; i++)
        decomposition_add(row, usage.uops[i].ports, usage.uops[i].count);
    row->slots = fmax(usage.quarters, SLOT) / SLOT;
}

/* Adds the other leaders to a mapping of the blockers, with the rows that their counts spell. */
static void add_counted_rows(const FloodSearch *search, Mapping *mapping)
{
    const FloodEvidence *evidence = search->evidence;
    Bottleneck saturated[MAX_BLOCKERS];
    Simulator *simulator = simulator_new(mapping);
    for (uint32_t i = 0; i < evidence->blockers.count; i++) {
        uint32_t blocker = evidence->blockers.forms[i];
        Term term = {names_find(mapping->forms, leader_name(search, blocker)), 1};
        saturated[i] = simulator_bottleneck(simulator, &(Mix){&term, 1, 1});
        unsigned ports = evidence->floods.series[blocker].ports;
        if (ports_size(saturated[i].ports) != ports)
            saturated[i].ports = 0;
        if (mapping->width != ports)
            saturated[i].issue_cycles = 0;
    }
    simulator_free(simulator);
    for (uint32_t form = 0; form < evidence->floods.form_count; form++)
        if (!mapping_find(mapping, leader_name(search, form)))
            add_counted_row(search, saturated, evidence->leader_of[form], mapping);
}

static Mapping *start_from_counts(const FloodSearch *search)
{
    Measurements *rows = evidence_of_leaders(search->evidence, search->rows, true);
    SearchResult blockers = anneal_part(search, rows, search->whole, 0, blockers_done);
    add_counted_rows(search, blockers.mapping);
    free(blockers.agreement);
    measurements_free(rows);
    return blockers.mapping;
}

static SearchResult search_leaders(const FloodSearch *search)
{
    Annealing part = search->whole;
    Mapping *counted = part.start ? NULL : start_from_counts(search);
    part.start = part.start ? part.start : counted;
    part.age = fmax(part.age, counted_age);
    Measurements *rows = evidence_of_leaders(search->evidence, search->rows, false);
    SearchResult leaders = anneal_part(search, rows, part, blockers_done, leaders_done);
    measurements_free(rows);
    mapping_free(counted);
    return leaders;
}

/* Noise can put a form into the wrong group, and its own mixes then take it out again. */
static SearchResult search_members(const FloodSearch *search, SearchResult leaders)
{
    const Names *forms = search->rows->forms;
    for (uint32_t form = 0; form < names_count(forms); form++) {
        Decomposition *row = mapping_add_form(leaders.mapping, names_get(forms, form));
        if (search->evidence->leader_of[form] != form)
            decomposition_assign(row, mapping_find(leaders.mapping, leader_name(search, form)));
    }
    Annealing part = search->whole;
    part.start = leaders.mapping;
    part.keep_structure = true;
    part.runs = 1;
    part.age = 1;
    SearchResult members = anneal_part(search, search->rows, part, leaders_done, 1);
    for (uint32_t form = 0; form < names_count(forms); form++) {
        uint32_t leader = names_find(leaders.mapping->forms, leader_name(search, form));
        if (same_uops(&members.mapping->of[form], &leaders.mapping->of[leader]))
            members.agreement[form] = leaders.agreement[leader];
        else
            members.agreement[form] = 1 - leaders.agreement[leader];
    }
    return members;
}

SearchResult search_with_floods(const Measurements *rows, const FloodEvidence *evidence,
                                const SearchSettings *settings, Annealing whole, bool *stopped)
{
    FloodSearch search = {rows, evidence, settings, whole, stopped};
    Mapping *eliminated = find_eliminated(&search);
    search.whole.portless = eliminated;
    search.whole.flood_tolerance = evidence->tolerance;
    SearchResult leaders = search_leaders(&search);
    SearchResult members = search_members(&search, leaders);
    mapping_free(leaders.mapping);
    free(leaders.agreement);
    mapping_free(eliminated);
    return members;
}
