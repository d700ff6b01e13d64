#include "infer/counts.h"

#include <math.h>

#include "base/memory.h"

static const double eliminated_below = 0.75; /* cycles of latency */
static const double least_cover = 0.6;       /* of the forms */
static const double least_hidden = 0.01;     /* of the forms, that run at the width on ports */
static const double most_refuted = 0.3;      /* of the counts beside a blocker of ports */
static const double least_halves = 0.3;      /* of the users of a blocker with two µops */
static const double noise_deviations = 4;

/* By form: 1 if its latency says that it is eliminated, -1 if that it is not, 0 without one. */
static int *read_eliminations(const Names *forms, const Measurements *latencies)
{
    int *votes = allocate(names_count(forms), sizeof *votes);
    for (size_t i = 0; latencies && i < latencies->count; i++) {
        const Measurement *row = &latencies->rows[i];
        uint32_t form = names_find(forms, names_get(latencies->forms, row->mix.terms[0].form));
        if (form != NO_NAME && mix_length(&row->mix) == 1)
            votes[form] = row->cycles < eliminated_below ? 1 : -1;
    }
    return votes;
}

/* Whatever limits forms that are never executed is no port, however much it looks like one. A
 * blocker may have no latency of its own, so its group decides. */
static bool is_group_eliminated(const Counts *counts, const int *votes, uint32_t blocker)
{
    int sum = 0;
    for (uint32_t form = 0; form < counts->floods.form_count; form++)
        sum += counts->leader_of[form] == counts->leader_of[blocker] ? votes[form] : 0;
    return sum > 0;
}

/* If balanced mixes refute many of a blocker's counts, its limit is no port. It may be the room for
 * constants in a µop cache. */
static bool has_firm_counts(const Floods *floods, uint32_t blocker)
{
    uint32_t refuted = 0, users = 0;
    for (uint32_t form = 0; form < floods->form_count; form++) {
        if (flood_is_superadditive(floods, blocker, form))
            continue;
        users += flood_count(floods, blocker, form) >= SOME_UOP;
        refuted += count_is_refuted(floods, blocker, form);
    }
    return refuted < most_refuted * users;
}

static void read_front_end(Counts *counts, uint32_t blocker, const int *votes)
{
    const Floods *floods = &counts->floods;
    uint32_t executed = 0;
    counts->width = floods->series[blocker].ports;
    for (uint32_t form = 0; form < floods->form_count; form++) {
        counts->of[form].slots = fmin(blocker_count(floods, blocker, form),
                                      floods->alone[form] * counts->width + NO_UOP);
        executed += votes[form] < 0 && floods->alone[form] * counts->width * EXPLAINED < 1;
    }
    counts->width_hides_ports = executed > least_hidden * floods->form_count;
}

/* Where one of two forms closes a port that the other may lose, their flood counts nothing. */
static void read_ports(Counts *counts, uint32_t blocker)
{
    const Floods *floods = &counts->floods;
    uint32_t rank = counts->blockers.count++;
    counts->blockers.forms[rank] = blocker;
    counts->sizes[rank] = floods->series[blocker].ports;
    for (uint32_t form = 0; form < floods->form_count; form++) {
        bool is_spoiled = flood_is_superadditive(floods, blocker, form) ||
                          (counts->of[blocker].closes && !counts->of[form].closes);
        counts->of[form].beside[rank] = is_spoiled ? NAN : (float)flood_uops(floods, blocker, form);
    }
}

Counts counts_read(const Measurements *measurements, const Measurements *latencies)
{
    Counts counts = {floods_read(measurements)};
    const Floods *floods = &counts.floods;
    const Blockers *all = &counts.all_blockers;
    counts.all_blockers = blockers_find(floods);
    counts.leader_of = blockers_group(floods, all);
    counts.of = allocate(floods->form_count, sizeof *counts.of);
    int *votes = read_eliminations(measurements->forms, latencies);
    for (uint32_t form = 0; form < floods->form_count; form++)
        counts.of[form] = (FormCounts){floods->alone[form], 1, .is_eliminated = votes[form] > 0,
                                       .closes = closes_a_port(floods, all, form)};
    for (uint32_t i = 0; i < all->count; i++) {
        if (i == 0 && blocker_counts_slots(floods, all->forms[i]))
            read_front_end(&counts, all->forms[i], votes);
        else if (!is_group_eliminated(&counts, votes, all->forms[i]) &&
                 has_firm_counts(floods, all->forms[i]))
            read_ports(&counts, all->forms[i]);
    }
    free(votes);
    return counts;
}

void counts_free(Counts *counts)
{
    floods_free(&counts->floods);
    free(counts->leader_of);
    free(counts->of);
}

bool counts_cover_forms(const Counts *counts)
{
    uint32_t covered = 0;
    for (const FormCounts *form = counts->of; form < counts->of + counts->floods.form_count;
         form++) {
        double cycles = counts->width ? form->slots / counts->width : 0;
        for (uint32_t i = 0; i < counts->blockers.count; i++)
            cycles = fmax(cycles, form->beside[i] / (double)counts->sizes[i]);
        covered += cycles > EXPLAINED * form->alone;
    }
    return covered > least_cover * counts->floods.form_count;
}

static bool is_fractional(const Floods *floods, uint32_t blocker, uint32_t form)
{
    double count = flood_count(floods, blocker, form);
    double noise = floods->noise * flood_size(floods, blocker, form);
    return fabs(count - rint(count)) > fmax(noise_deviations * noise, 1 - SOME_UOP);
}

/* A blocker may have two µops on twice the ports. Many forms then count a half beside it. */
static bool counts_in_halves(const Floods *floods, uint32_t blocker)
{
    uint32_t users = 0, halves = 0;
    for (uint32_t form = 0; form < floods->form_count; form++) {
        double count = flood_count(floods, blocker, form);
        users += count > NO_UOP;
        halves += count > NO_UOP && count < SOME_UOP;
    }
    return halves > least_halves * users;
}

double counts_fractional_share(const Counts *counts)
{
    const Floods *floods = &counts->floods;
    uint32_t whole[MAX_BLOCKERS], whole_count = 0, fractional = 0;
    for (uint32_t i = 0; i < counts->blockers.count; i++)
        if (!counts_in_halves(floods, counts->blockers.forms[i]))
            whole[whole_count++] = counts->blockers.forms[i];
    for (uint32_t form = 0; form < floods->form_count; form++) {
        bool has_fraction = false;
        for (uint32_t i = 0; i < whole_count; i++)
            has_fraction |= is_fractional(floods, whole[i], form);
        fractional += has_fraction;
    }
    return (double)fractional / floods->form_count;
}
