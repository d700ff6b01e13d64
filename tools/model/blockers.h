/* Blockers, and the groups into which their floods sort all forms. A blocker is a form that runs n
 * times a cycle because it has one µop on n ports. Of those for one port set, the blocker is the
 * one with the fewest other µops. */
#pragma once

#include "model/floods.h"

enum { MAX_BLOCKERS = 32 };

/* Counts below the first and above the second are clear, whatever the noise. */
#define NO_UOP 0.3
#define SOME_UOP 0.75

typedef struct {
    uint32_t forms[MAX_BLOCKERS]; /* those with the most ports first */
    uint32_t count;
} Blockers;

/* Chooses among the forms whose floods have controls. */
Blockers blockers_find(const Floods *floods);

/* Whether `form`, added to a flood by `flooding`, costs about all the time that it takes alone. */
bool flood_holds_bottleneck(const Floods *floods, uint32_t flooding, uint32_t form);

/* Whether that holds both ways, so that the same ports limit both forms. */
bool same_bottleneck(const Floods *floods, uint32_t a, uint32_t b);

/* The form's µops on the blocker's ports. A flood that was not needed counts none. */
double blocker_count(const Floods *floods, uint32_t blocker, uint32_t form);

/* By form, the leader of its group: the first form that is as fast and has the same counts beside
 * every blocker. The caller frees the array. */
uint32_t *blockers_group(const Floods *floods, const Blockers *blockers);
