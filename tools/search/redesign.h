/* Random changes to the machine itself: which kinds of µop there are, on which ports, and the
 * issue width. They may touch any number of classes. */
#pragma once

#include "search/chain.h"

typedef struct {
    Chain *chain;
    bool fine;   /* whether the width may be a fraction */
    Ports focus; /* kinds on these ports are preferred */
    double width;
    Kinds kinds;     /* while the change is drawn, the chain's, with changed ports */
    Recipe *recipes; /* by class; valid where `changed` is set */
    bool changed[MAX_CLASSES];
} Redesign;

/* A port set to take over some of the work of that kind: often on ports not yet in use. */
Ports redesign_rival(Chain *chain, Ports kind);

/* Draws a change to a tidy chain, which stays as it is. Classes with pinned forms are spared. */
void redesign_draw(Redesign *redesign);

/* The same, but of a change that will pay only after the forms have adapted to it. */
void redesign_draw_bold(Redesign *redesign);
