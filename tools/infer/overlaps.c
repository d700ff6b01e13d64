#include "infer/overlaps.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "infer/rows.h"
#include "model/flow.h"

static const double least_margin = 0.05; /* relative, by which a prediction may be off */
static const double noise_deviations = 3;
static const double most_slots =
    3.5; /* of a form whose counts are heeded; microcode stalls floods */

static const double gross_shortfall = 0.3; /* beyond which a slower mix costs no more */

enum { BEAM_WIDTH = 24, MOST_PASSES = 3, MOST_TERMS = 3 };

/* A mix of two or three blockers. */
typedef struct {
    uint32_t members; /* a bit for each blocker */
    uint32_t term_count;
    Term terms[MOST_TERMS]; /* of blockers, not of forms */
    double cycles, issue_cycles;
    bool is_upper_bound;
} BlockerMix;

typedef struct {
    const Counts *counts;
    const Weights *weights;
    Ports *ports; /* by blocker; none while it is not placed */
    Ports allowed, pinned;
    Term *groups; /* the leaders, with the sizes of their groups */
    uint32_t group_count;
    double users[MAX_BLOCKERS]; /* how many forms have a count beside each blocker */
    BlockerMix *mixes;
    size_t mix_count;
    double margin;
    Flow *flow;
} Overlaps;

Ports overlaps_cluster(const Ports *ports, uint32_t count, uint32_t blocker)
{
    Ports cluster = ports[blocker];
    for (Ports before = 0; before != cluster;) {
        before = cluster;
        for (uint32_t b = 0; b < count; b++)
            cluster |= ports[b] & cluster ? ports[b] : 0;
    }
    return cluster;
}

static void list_groups(Overlaps *overlaps)
{
    const Counts *counts = overlaps->counts;
    uint32_t form_count = counts->floods.form_count;
    uint32_t *sizes = allocate(form_count, sizeof *sizes);
    overlaps->groups = allocate(form_count, sizeof *overlaps->groups);
    for (uint32_t form = 0; form < form_count; form++)
        sizes[counts->leader_of[form]] += counts->of[form].slots < most_slots;
    for (uint32_t form = 0; form < form_count; form++) {
        if (sizes[form])
            overlaps->groups[overlaps->group_count++] = (Term){form, sizes[form]};
        for (uint32_t b = 0; b < counts->blockers.count; b++)
            overlaps->users[b] += counts->of[form].beside[b] >= SOME_UOP ? sizes[form] : 0;
    }
    free(sizes);
}

/* Floods are left to the counts. */
static bool read_mix(const Counts *counts, const Measurement *row, BlockerMix *mix)
{
    *mix = (BlockerMix){.term_count = (uint32_t)row->mix.term_count, .cycles = row->cycles};
    Flood flood;
    if (row->disturbed || mix->term_count < 2 || mix->term_count > MOST_TERMS ||
        flood_recognise(&counts->floods, &row->mix, &flood))
        return false;
    for (uint32_t t = 0; t < mix->term_count; t++) {
        Term term = row->mix.terms[t];
        uint32_t b = 0;
        while (b < counts->blockers.count && counts->blockers.forms[b] != term.form)
            b++;
        if (b == counts->blockers.count)
            return false;
        mix->members |= 1U << b;
        mix->terms[t] = (Term){b, term.count};
        if (counts->width)
            mix->issue_cycles += term.count * rint(counts->of[term.form].slots) / counts->width;
    }
    mix->is_upper_bound = mix_may_lose_port(&counts->floods, &counts->all_blockers, &row->mix);
    return true;
}

static void list_mixes(Overlaps *overlaps, const Measurements *measurements)
{
    size_t capacity = 0;
    BlockerMix mix;
    for (size_t i = 0; i < measurements->count; i++) {
        if (!read_mix(overlaps->counts, &measurements->rows[i], &mix))
            continue;
        overlaps->mixes = grow(overlaps->mixes, &capacity, overlaps->mix_count + 1, sizeof mix);
        overlaps->mixes[overlaps->mix_count++] = mix;
    }
}

/* If the front end hides a set of as many ports as it is wide, the clusters of nearly that size
 * probably lie within it. This counts the ports by which they do not. Pairs are too common to tell.
 */
static unsigned ports_beyond_width(const Overlaps *overlaps)
{
    const Counts *counts = overlaps->counts;
    Ports large = 0;
    for (uint32_t b = 0; counts->width_hides_ports && b < counts->blockers.count; b++) {
        Ports cluster = overlaps_cluster(overlaps->ports, counts->blockers.count, b);
        large |= ports_size(cluster) > 2 && ports_size(cluster) + 1 >= counts->width ? cluster : 0;
    }
    return ports_size(large) > counts->width ? ports_size(large) - counts->width : 0;
}

/* Sets lie within each other if they may, and overlap in part only if they must. */
static double shape_cost(const Overlaps *overlaps)
{
    const Ports *ports = overlaps->ports;
    double cost = overlaps->weights->beyond_width * ports_beyond_width(overlaps);
    for (uint32_t a = 0; a < overlaps->counts->blockers.count; a++) {
        bool is_inside = !ports[a];
        for (uint32_t b = 0; b < overlaps->counts->blockers.count; b++) {
            Ports shared = ports[a] & ports[b];
            is_inside |= shared == ports[a] && (shared != ports[b] || b < a);
            if (b < a && shared && shared != ports[a] && shared != ports[b])
                cost += overlaps->weights->partial_overlap;
        }
        cost += is_inside ? 0 : overlaps->weights->outer_set;
    }
    return cost;
}

/* Whether the form has no µop beside some blocker whose ports hold those of this one. */
static bool is_spared_around(const Overlaps *overlaps, uint32_t form, uint32_t blocker)
{
    for (uint32_t b = 0; b < overlaps->counts->blockers.count; b++)
        if (!(overlaps->ports[blocker] & ~overlaps->ports[b]) &&
            overlaps->counts->of[form].beside[b] < NO_UOP)
            return true;
    return false;
}

/* The µops of the rows, and for each blocker the share of its users whose count no row can meet.
 * Stops beyond `limit`. */
static double rows_cost(const Overlaps *overlaps, double limit)
{
    double cost = 0;
    for (uint32_t g = 0; g < overlaps->group_count && cost < limit; g++) {
        Term group = overlaps->groups[g];
        CountedRow row = row_from_counts(overlaps->counts, group.form, overlaps->ports, SOME_UOP);
        cost += overlaps->weights->row_uop * group.count * usage_within(&row.usage, ~(Ports)0) /
                overlaps->counts->floods.form_count;
        for (uint32_t rest = row.unmet; rest; rest &= rest - 1) {
            uint32_t b = (uint32_t)__builtin_ctz(rest);
            double weight =
                is_spared_around(overlaps, group.form, b) ? 1 : overlaps->weights->short_count;
            cost += weight * group.count / fmax(overlaps->users[b], 1);
        }
    }
    return cost;
}

static double predict(const Overlaps *overlaps, const BlockerMix *mix, const Usage *usages)
{
    Load loads[MOST_TERMS * USAGE_KINDS];
    size_t count = 0;
    for (const Term *term = mix->terms; term < mix->terms + mix->term_count; term++)
        for (uint32_t u = 0; u < usages[term->form].size; u++)
            loads[count++] = (Load){usages[term->form].uops[u].ports,
                                    (double)term->count * usages[term->form].uops[u].count};
    return fmax(flow_bound(overlaps->flow, loads, count).cycles, mix->issue_cycles);
}

/* A mix that beats its prediction refutes it, but a slower one may meet a limit that is no port. */
static double mixes_cost(const Overlaps *overlaps, double limit)
{
    const Counts *counts = overlaps->counts;
    Usage usages[MAX_BLOCKERS];
    uint32_t placed = 0;
    for (uint32_t b = 0; b < counts->blockers.count; b++) {
        placed |= (uint32_t)(overlaps->ports[b] != 0) << b;
        usages[b] =
            row_from_counts(counts, counts->blockers.forms[b], overlaps->ports, SOME_UOP).usage;
    }
    double cost = 0;
    for (size_t i = 0; i < overlaps->mix_count && cost < limit; i++) {
        const BlockerMix *mix = &overlaps->mixes[i];
        if (mix->members & ~placed)
            continue;
        double error = predict(overlaps, mix, usages) / mix->cycles - 1;
        double weight = mix->term_count == 2 ? overlaps->weights->pair : 1;
        if (error > overlaps->margin)
            cost += weight * overlaps->weights->refuting_mix;
        else if (error < -overlaps->margin && !mix->is_upper_bound)
            cost += weight * overlaps->weights->slower_mix * fmin(-error / gross_shortfall, 1);
    }
    return cost;
}

/* Exact only if it is below `limit`. */
static double cost_of(const Overlaps *overlaps, double limit)
{
    double cost = shape_cost(overlaps);
    cost += rows_cost(overlaps, limit - cost);
    return cost < limit ? cost + mixes_cost(overlaps, limit - cost) : cost;
}

/* The cheapest arrangements so far, in order. */
typedef struct {
    struct {
        Ports ports[MAX_BLOCKERS];
        double cost;
    } of[BEAM_WIDTH];
    unsigned count, width;
} Beam;

/* Of equally cheap arrangements, the earlier one stays in front. */
static void beam_offer(Beam *beam, const Overlaps *overlaps)
{
    const double rounding = 1e-9;
    double limit = beam->count < beam->width ? INFINITY : beam->of[beam->count - 1].cost - rounding;
    double cost = cost_of(overlaps, limit);
    if (!(cost < limit))
        return;
    beam->count += beam->count < beam->width;
    unsigned at = beam->count - 1;
    for (; at > 0 && cost < beam->of[at - 1].cost - rounding; at--)
        beam->of[at] = beam->of[at - 1];
    memcpy(beam->of[at].ports, overlaps->ports, sizeof beam->of[at].ports);
    beam->of[at].cost = cost;
}

/* The choices for one blocker's ports. Ports that the same other sets hold are interchangeable, so
 * it only matters how many it takes from each such class. */
typedef struct {
    Overlaps *overlaps;
    Beam *beam;
    uint32_t blocker;
    Ports classes[MAX_PORTS];
    unsigned class_count;
} Choices;

static void split_classes(Choices *choices, Ports by)
{
    for (unsigned c = 0, count = choices->class_count; c < count; c++) {
        Ports inside = choices->classes[c] & by;
        if (inside && inside != choices->classes[c]) {
            choices->classes[c] &= ~by;
            choices->classes[choices->class_count++] = inside;
        }
    }
}

/* `rest` is what remains of the class. */
static void enumerate(Choices *choices, unsigned class, Ports rest, Ports chosen, unsigned missing)
{
    if (!missing) {
        choices->overlaps->ports[choices->blocker] = chosen;
        beam_offer(choices->beam, choices->overlaps);
        return;
    }
    if (rest)
        enumerate(choices, class, rest & (rest - 1), chosen | (rest & -rest), missing - 1);
    if (class + 1 < choices->class_count)
        enumerate(choices, class + 1, choices->classes[class + 1], chosen, missing);
}

/* Offers the beam each way to place the blocker beside the others. */
static void offer_choices(Overlaps *overlaps, uint32_t blocker, Beam *beam)
{
    Choices choices = {overlaps, beam, blocker, {overlaps->allowed}, 1};
    for (uint32_t other = 0; other < overlaps->counts->blockers.count; other++)
        split_classes(&choices, other == blocker ? 0 : overlaps->ports[other]);
    for (Ports rest = overlaps->pinned; rest; rest &= rest - 1)
        split_classes(&choices, rest & -rest);
    enumerate(&choices, 0, choices.classes[0], 0, overlaps->counts->sizes[blocker]);
}

static void place_all(Overlaps *overlaps, uint32_t movable)
{
    Beam beam = {.width = BEAM_WIDTH};
    beam_offer(&beam, overlaps);
    for (uint32_t rest = movable; rest; rest &= rest - 1) {
        Beam next = {.width = BEAM_WIDTH};
        for (unsigned i = 0; i < beam.count; i++) {
            memcpy(overlaps->ports, beam.of[i].ports, sizeof beam.of[i].ports);
            offer_choices(overlaps, (uint32_t)__builtin_ctz(rest), &next);
        }
        beam = next.count ? next : beam; /* the blocker may be wider than --ports allows */
    }
    memcpy(overlaps->ports, beam.of[0].ports, sizeof beam.of[0].ports);
}

/* Returns whether the blocker has moved. */
static bool place_again(Overlaps *overlaps, uint32_t blocker)
{
    Ports before = overlaps->ports[blocker];
    Beam best = {.width = 1};
    beam_offer(&best, overlaps);
    offer_choices(overlaps, blocker, &best);
    overlaps->ports[blocker] = best.of[0].ports[blocker];
    return overlaps->ports[blocker] != before;
}

static Ports ports_of_pin(Flow *flow, const Decomposition *row, unsigned size)
{
    Load loads[USAGE_KINDS];
    for (size_t u = 0; u < row->uop_count; u++)
        loads[u] = (Load){row->uops[u].ports, row->uops[u].count};
    PortBound bound = flow_bound(flow, loads, row->uop_count);
    for (size_t u = 0; u < row->uop_count; u++)
        if (ports_size(row->uops[u].ports) == size && bound.cycles * size == 1)
            return row->uops[u].ports;
    return 0;
}

/* Returns a bit for each blocker that is free to move. */
static uint32_t apply_pins(Overlaps *overlaps, const Names *forms, const Mapping *pins)
{
    const Counts *counts = overlaps->counts;
    uint32_t movable = 0;
    for (uint32_t b = 0; b < counts->blockers.count; b++) {
        const Decomposition *row = mapping_find(pins, names_get(forms, counts->blockers.forms[b]));
        overlaps->ports[b] = row ? ports_of_pin(overlaps->flow, row, counts->sizes[b]) : 0;
        movable |= (uint32_t)!row << b;
    }
    overlaps->pinned = pins ? ports_below(mapping_port_count(pins)) : 0;
    return movable;
}

void overlaps_find(const Counts *counts, const Measurements *measurements,
                   const SearchSettings *settings, Ports ports[MAX_BLOCKERS])
{
    Overlaps overlaps = {counts,
                         &settings->weights,
                         ports,
                         ports_below(settings->ports ? settings->ports : MAX_PORTS),
                         .margin = least_margin + noise_deviations * counts->floods.noise,
                         .flow = flow_new()};
    list_groups(&overlaps);
    list_mixes(&overlaps, measurements);
    uint32_t movable = apply_pins(&overlaps, measurements->forms, settings->pins);
    place_all(&overlaps, movable);
    bool has_moved = true;
    for (int pass = 0; pass < MOST_PASSES && has_moved; pass++) {
        has_moved = false;
        for (uint32_t rest = movable; rest; rest &= rest - 1)
            has_moved |= place_again(&overlaps, (uint32_t)__builtin_ctz(rest));
    }
    flow_free(overlaps.flow);
    free(overlaps.mixes);
    free(overlaps.groups);
}
