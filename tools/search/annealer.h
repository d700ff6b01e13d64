/* Simulated annealing over µops, slots and the issue width, in several independent runs. */
#pragma once

#include "search/search.h"

typedef struct {
    double work;    /* in about a processor cycle's worth, over all runs */
    double seconds; /* if positive, it anneals for that long instead */
    uint32_t runs;  /* that finish; twice as many begin */
    double age;     /* where in the schedule the runs begin, from 0 (hot) to 1 */

    /* The relative noise of floods, if the measurements are made of those; else 0. Then a mix that
     * is slower than predicted costs little, since limits other than ports may explain it, and one
     * that is faster contradicts the mapping. Slots and the width stay whole. */
    double flood_tolerance;

    bool keep_structure; /* only forms move, among the port sets of `start` */
    const Mapping *start;
    const Mapping *portless;        /* optional: its forms have no µops */
    double first_share, last_share; /* of the whole search, for its status */
} Annealing;

/* The mapping has the forms of the measurements, then those of `start` and the pins. Sets `stopped`
 * if the settings' go_on has ended the search. */
SearchResult anneal(const Measurements *measurements, const SearchSettings *settings,
                    const Annealing *annealing, bool *stopped);
