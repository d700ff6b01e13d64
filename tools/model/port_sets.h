/* Every set of up to 12 ports, laid out for vectors of bytes. The sets fill one or two columns of
 * vectors so that each lane holds sets of one size only. The search for the busiest set is then a
 * plain maximum down the column, and the division by size waits until the end. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    MAX_TABLE_PORTS = 12,
    COMMON_MULTIPLE = 27720, /* of all sizes from 1 to 12 */
    MAX_FEW_PORTS = 4,
    FEW_PORTS_MULTIPLE = 12, /* of all sizes from 1 to 4 */
};

typedef struct {
    size_t columns, rows; /* a column's vectors lie one after another */
    size_t bytes;         /* in all the columns */

    /* A byte for each set: the ports 0 to 7, and 8 to 11, that it lacks. Padding lacks them all. */
    uint8_t *lacks_low, *lacks_high;

    /* COMMON_MULTIPLE / size. Four vectors of words for each column: the k-th is for the lanes that
     * lie in bits 8k to 8k + 7 of each word. */
    uint32_t *weights;
} PortSets;

PortSets port_sets_new(unsigned ports, size_t vector_bytes);
void port_sets_free(PortSets *sets);

/* For a few ports, whose sets fit a vector of floats: a vector for each µop, which has
 * FEW_PORTS_MULTIPLE / size for the sets that hold the µop. The caller frees it. */
float *port_sets_loads(unsigned ports, size_t vector_bytes);
