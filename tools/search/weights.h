/* Every weight of the search's cost and schedule, with its default and its range. Costs are in
 * nats. share/doc/search.md gives the formulas, `pm-evolve --weight NAME=VALUE` overrides a weight,
 * and `make bench BENCH=weights` cross-validates them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* clang-format off */
#define SEARCH_WEIGHTS(WEIGHT) \
    /* The loss of a mix. */ \
    WEIGHT(first_trust,       6,     0.1, 100)  /* nats per unit of loss, when a run begins */ \
    WEIGHT(trust,             3.5,   0.1, 100)  /* and when it ends */ \
    WEIGHT(overshoot,         1.3,   0.1, 100)  /* the slope for too slow a prediction, over that for too fast */ \
    WEIGHT(disturbed,         0.25,  0,   1)    /* the weight of a disturbed mix that cannot be spared */ \
    /* What the structure pays. The parts per mix keep the data from outweighing the prior. */ \
    WEIGHT(kind,              4,     0,   1e4)  /* for each distinct port set */ \
    WEIGHT(kind_per_mix,      0.001, 0,   1) \
    WEIGHT(port,              3,     0,   1e4)  /* for each port, unless their number is given */ \
    WEIGHT(port_per_mix,      3e-4,  0,   1) \
    WEIGHT(lane_per_mix,      0.001, 0,   1)    /* for each possible bottleneck */ \
    WEIGHT(width,             3,     0,   1e4)  /* for having an issue width */ \
    WEIGHT(excess_per_mix,    0.1,   0,   1)    /* for each slot of it that no mix was seen to fill */ \
    WEIGHT(odd_width,         4,     0,   1e4)  /* for a width that is not whole */ \
    WEIGHT(odd_width_per_mix, 0.03,  0,   1) \
    /* What a class of forms pays once. */ \
    WEIGHT(concentration,     1,     -10, 10)   /* taken off for each class */ \
    WEIGHT(count,             0.7,   0,   100)  /* for doubling the count of a µop */ \
    WEIGHT(half_slots,        3,     0,   1e4)  /* for slots that end in a half */ \
    WEIGHT(quarter_slots,     3.9,   0,   1e4)  /* or in a quarter */ \
    WEIGHT(unlike_slots,      0.5,   0,   100)  /* for twice or half as many slots as kinds of µop */ \
    WEIGHT(popularity,        0.6,   0,   1)    /* how much a large class attracts further forms */ \
    /* What each form pays. Those marked * grow with the root of the mixes per form. */ \
    WEIGHT(uops,              0.4,   0,   100)  /* * for twice as many µops */ \
    WEIGHT(most_uops,         2.4,   0,   100)  /* up to this much */ \
    WEIGHT(misfit_uops,       9,     0,   100)  /* and up to this much more where the model fits badly */ \
    WEIGHT(reducible,         0.6,   0,   100)  /* * for two µops on six ports, where one on three would do */ \
    WEIGHT(further_slots,     0.3,   0,   100)  /* * for other than one slot */ \
    WEIGHT(no_uops,           0.3,   0,   100)  /* * for having no µop */ \
    WEIGHT(too_slow_alone,    1.5,   0,   100)  /* * for being predicted slower alone than measured */ \
    WEIGHT(too_fast_alone,    30,    0,   1e4)  /* for being predicted four times as fast */ \
    WEIGHT(form_port,         0.05,  0,   100)  /* for each port of each of its µops */ \
    WEIGHT(slots,             0.2,   0,   100)  /* for twice as many slots */ \
    WEIGHT(similar,           1.2,   0,   100)  /* taken off for sharing a class with a similar form */ \
    WEIGHT(congruent,         2,     0,   100)  /* or with its representative from --classes */ \
    /* The overlaps of the blockers' ports. The unit is a blocker none of whose counts a row can meet. */ \
    WEIGHT(short_count,       0.2,   0,   1)    /* the weight of such a count, unless a wider blocker counts none */ \
    WEIGHT(row_uop,           0.2,   0,   10)   /* for one more µop in every row */ \
    WEIGHT(outer_set,         0.1,   0,   10)   /* for a port set that lies within no other */ \
    WEIGHT(partial_overlap,   0.002, 0,   10)   /* for two sets that overlap in part */ \
    WEIGHT(beyond_width,      0.02,  0,   10)   /* for each port that such sets have beyond a width that hides ports */ \
    WEIGHT(refuting_mix,      0.01,  0,   10)   /* for a mix of blockers that is faster than predicted */ \
    WEIGHT(slower_mix,        0.002, 0,   10)   /* or slower */ \
    WEIGHT(pair,              5,     0,   100)  /* the weight of a mix of two, beside one of three */ \
    /* Annealing from counted rows. */ \
    WEIGHT(fractional_forms,  0.05,  0,   1)    /* the share of forms with fractional counts that rules it out */ \
    WEIGHT(flood,             3,     0.1, 100)  /* the weight of a blocker's flood */ \
    WEIGHT(flood_tolerance,   0.005, 1e-4, 1)   /* the least tolerance, however precise floods are */ \
    WEIGHT(flood_cap,         4,     1,   1e4)  /* tolerances beyond which a shortfall costs no more */ \
    WEIGHT(flood_margin,      4,     1,   1e4)  /* tolerances beyond which an excess is a contradiction */ \
    WEIGHT(contradiction,     100,   1,   1e6)  /* by which the slope then grows */ \
    WEIGHT(flood_kind,        60,    0,   1e4)  /* replaces `kind` */ \
    WEIGHT(flood_port,        10,    0,   1e4)  /* replaces `port` */ \
    /* The schedule. */ \
    WEIGHT(group_heat,        0.4,   0,   10)   /* further temperature for a move of many mixes, at first */ \
    WEIGHT(forced_share,      0.3,   0,   0.9)  /* of the work, for forced moves */ \
    WEIGHT(stuck_per_mix,     0.06,  0,   10)   /* by which a run trails the best before it restarts */ \
    WEIGHT(ample_mixes,       80,    0,   1e4)  /* per form, up to which pseudo-labelled mixes are added */ \
    /* Further resources. */ \
    WEIGHT(resource_gain,     0.005, 0,   1)    /* the share of the error that a resource must remove */ \
    WEIGHT(resource_use,      2,     0,   1e4)  /* the mean errors of one mix that a group's use of it must remove */ \
    WEIGHT(resource_family,   1,     0,   1e4)  /* the L1 penalty for like forms that differ from their group */ \
    WEIGHT(resource_form,     4,     0,   1e4)  /* and for one form that does */
/* clang-format on */

typedef struct {
#define DECLARE_WEIGHT(name, standard, least, most) double name;
    SEARCH_WEIGHTS(DECLARE_WEIGHT)
#undef DECLARE_WEIGHT
} Weights;

extern const Weights default_weights;

typedef struct {
    const char *name;
    size_t offset; /* in Weights */
    double least, most;
} WeightInfo;

/* Ends with an entry without a name. */
extern const WeightInfo weight_infos[];

static inline double *weight_in(Weights *weights, const WeightInfo *info)
{
    return (double *)((char *)weights + info->offset);
}
