/* Pairs of instructions that share an issue slot. */
#pragma once

#include "analyze/step.h"

/* Whether the first copies a register, and the second does simple arithmetic on that copy. */
bool is_fusable_move(const Step *move, const Step *next);

/* For a step that is not its region's last. */
static inline bool shares_slot_with_next(const Step *step)
{
    return step[1].status == STATUS_FUSED || (!step->cost.slots && step->part_count);
}
