#include "model/port_sets.h"

#include <string.h>

#include "base/memory.h"
#include "model/mapping.h"

/* With fewer lanes, the rare sizes would leave most of theirs empty. */
enum { LEAST_LANES = 32, MOST_LANES = 64 };

/* Gives each size the lanes that its sets need in so many rows, and returns how many that makes. */
static size_t share_lanes(unsigned ports, size_t rows, size_t *first_lane)
{
    size_t lanes = 0, sets = 1;
    for (unsigned size = 1; size <= ports; size++) {
        sets = sets * (ports + 1 - size) / size;
        first_lane[size] = lanes;
        lanes += (sets + rows - 1) / rows;
    }
    return lanes;
}

static uint32_t *weigh_lanes(const uint8_t *sizes, size_t lanes, size_t vector_bytes)
{
    uint32_t *weights = allocate_aligned(lanes, sizeof *weights), *weight = weights;
    for (size_t column = 0; column < lanes; column += vector_bytes) {
        for (unsigned shift = 0; shift < 32; shift += 8) {
            for (size_t lane = column; lane < column + vector_bytes; lane += sizeof(uint32_t)) {
                uint32_t word;
                memcpy(&word, sizes + lane, sizeof word);
                uint32_t size = word >> shift & UINT8_MAX;
                *weight++ = size ? COMMON_MULTIPLE / size : 0;
            }
        }
    }
    return weights;
}

PortSets port_sets_new(unsigned ports, size_t vector_bytes)
{
    size_t lanes = vector_bytes < LEAST_LANES ? LEAST_LANES : vector_bytes;
    size_t first_lane[MAX_TABLE_PORTS + 1], placed[MAX_TABLE_PORTS + 1] = {0}, rows = 1;
    while (share_lanes(ports, rows, first_lane) > lanes)
        rows++;

    PortSets sets = {lanes / vector_bytes, rows, lanes * rows};
    sets.lacks_low = memset(allocate_aligned(sets.bytes, 1), UINT8_MAX, sets.bytes);
    sets.lacks_high = memset(allocate_aligned(sets.bytes, 1), UINT8_MAX, sets.bytes);
    uint8_t sizes[MOST_LANES] = {0};
    for (Ports set = 1; set < (Ports)1 << ports; set++) {
        unsigned size = ports_size(set);
        size_t position = placed[size]++;
        size_t lane = first_lane[size] + position / rows, row = position % rows;
        size_t at = (lane / vector_bytes * rows + row) * vector_bytes + lane % vector_bytes;
        sets.lacks_low[at] = (uint8_t)~set;
        sets.lacks_high[at] = (uint8_t)(~set >> 8);
        sizes[lane] = (uint8_t)size;
    }
    sets.weights = weigh_lanes(sizes, lanes, vector_bytes);
    return sets;
}

void port_sets_free(PortSets *sets)
{
    free(sets->lacks_low);
    free(sets->lacks_high);
    free(sets->weights);
    *sets = (PortSets){0};
}

float *port_sets_loads(unsigned ports, size_t vector_bytes)
{
    Ports sets = (Ports)1 << ports;
    float *loads = allocate_aligned(sets, vector_bytes);
    for (Ports uop = 1; uop < sets; uop++)
        for (Ports set = uop; set < sets; set = (set + 1) | uop)
            loads[uop * vector_bytes / sizeof *loads + set] =
                (float)FEW_PORTS_MULTIPLE / (float)ports_size(set);
    return loads;
}
