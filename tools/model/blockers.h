/* Blockers, and the groups into which their floods sort all forms. A blocker is a form that runs n
 * times a cycle because it has one µop on n ports. Of those for one port set, the blocker is the
 * one with the fewest other µops, and then the one that the fewest forms slow down. */
#pragma once

#include "model/floods.h"

enum { MAX_BLOCKERS = 32 };

typedef struct {
    uint32_t forms[MAX_BLOCKERS]; /* those with the most ports first */
    uint32_t count;

    /* A further form whose floods show which forms close a port, if no blocker's do; or NO_NAME. */
    uint32_t loser;
} Blockers;

/* Chooses among the forms whose floods have controls. */
Blockers blockers_find(const Floods *floods);

/* Whether `form`, added to a flood by `flooding`, costs about all the time that it takes alone. */
bool flood_holds_bottleneck(const Floods *floods, uint32_t flooding, uint32_t form);

/* Whether that holds both ways, so that the same ports limit both forms. */
bool same_bottleneck(const Floods *floods, uint32_t a, uint32_t b);

/* Whether the form is as fast as the blocker, uses its ports, and has no µop elsewhere. */
bool could_replace(const Floods *floods, const Blockers *blockers, uint32_t blocker, uint32_t form);

/* Whether the ports of `narrow` lie within those of `wide`: the forms that have a µop beside the
 * one have one beside the other too, though not all forms do. */
bool blocker_contains(const Floods *floods, uint32_t wide, uint32_t narrow);

/* Whether the blocker saturates the front end: the one limit that every form meets. */
bool blocker_counts_slots(const Floods *floods, uint32_t blocker);

/* Whether the form slows some blocker's flood as a closed port would. */
bool closes_a_port(const Floods *floods, const Blockers *blockers, uint32_t form);

/* Whether the mix holds such a form, and another that may lose the port. */
bool mix_may_lose_port(const Floods *floods, const Blockers *blockers, const Mix *mix);

/* Whether a balanced mix has taken away a µop that the flood had counted. */
bool count_is_refuted(const Floods *floods, uint32_t blocker, uint32_t form);

/* The form's µops on the blocker's ports. A flood that was not needed counts none. */
double blocker_count(const Floods *floods, uint32_t blocker, uint32_t form);

/* By form, the leader of its group: the first form that is as fast and has the same counts beside
 * every blocker. The caller frees the array. */
uint32_t *blockers_group(const Floods *floods, const Blockers *blockers);
