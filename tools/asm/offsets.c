#include "asm/offsets.h"

#include <string.h>

#include "asm/words.h"
#include "base/memory.h"

enum { SHORT_BRANCH = 2, NEAR_JUMP = 5, NEAR_BRANCH = 6, LABEL_ALIGNMENT = 8 };
enum { MAX_LENGTHS = 4, BEAM = 24 };
enum { COST_UNUSUAL = 1, COST_UNALIGNED = 4, COST_IMPOSSIBLE = 100 };

/* One way to reach the start of an instruction. */
typedef struct {
    uint32_t offset, cost;
    uint8_t previous;
} State;

typedef struct {
    State states[BEAM];
    uint8_t count;
} Stage;

typedef struct {
    unsigned bytes[MAX_LENGTHS], count; /* the likeliest first */
} Lengths;

static bool is_direct_branch(const Line *line)
{
    return (line->role == ROLE_JUMP || line->role == ROLE_BRANCH) && !line_is_indirect(line);
}

static Lengths lengths_of(const Line *line)
{
    unsigned length = line->length;
    if (!line->decoded)
        return (Lengths){{4, 5, 6, 7}, MAX_LENGTHS};
    if (is_direct_branch(line) && length >= SHORT_BRANCH && !line->symbol)
        return (Lengths){
            {length, length - SHORT_BRANCH + (line->role == ROLE_JUMP ? NEAR_JUMP : NEAR_BRANCH)},
            2};
    /* A displacement or an immediate of zero may take none, one or four bytes. */
    const char *text = line->written;
    if (line_is_padding(line) || strstr(text, "0x0(") || strstr(text, "+0x0]"))
        return (Lengths){{length + 1, length, length + 4, length + 3}, MAX_LENGTHS};
    if (strstr(text, "$0x0,") || ends_with(text, "0x0"))
        return (Lengths){{length, length + 3, length + 2}, 3};
    return (Lengths){{length}, 1};
}

static unsigned cost_of_branch(const Line *line, bool is_short, uint64_t offset, uint64_t end)
{
    if (line->target == NO_ADDRESS)
        return is_short ? COST_UNUSUAL : 0;
    int64_t distance = (int64_t)(line->target - (offset + line->length));
    bool fits = distance >= INT8_MIN && distance <= INT8_MAX;
    if (is_short)
        return fits ? 0 : COST_IMPOSSIBLE;
    /* A branch that the linker has yet to fill in seems to lead to the next instruction. */
    return line->target == end ? 0 : fits ? COST_UNALIGNED : 0;
}

static void offer(Stage *stage, State state)
{
    size_t worst = 0;
    for (size_t i = 0; i < stage->count; i++) {
        if (stage->states[i].offset == state.offset) {
            stage->states[i] = state.cost < stage->states[i].cost ? state : stage->states[i];
            return;
        }
        worst = stage->states[i].cost > stage->states[worst].cost ? i : worst;
    }
    if (stage->count < BEAM)
        stage->states[stage->count++] = state;
    else if (state.cost < stage->states[worst].cost)
        stage->states[worst] = state;
}

static void advance(Stage *stage, const Line *line, bool ends_padding, const bool *is_target)
{
    Lengths lengths = lengths_of(line);
    for (uint8_t i = 0; i < stage->count; i++) {
        State from = stage->states[i];
        for (unsigned choice = 0; choice < lengths.count; choice++) {
            State to = {from.offset + lengths.bytes[choice], from.cost, i};
            if (is_direct_branch(line))
                to.cost += cost_of_branch(line, !choice, from.offset, to.offset);
            else
                to.cost += choice ? COST_UNUSUAL : 0;
            to.cost += ends_padding && to.offset % LABEL_ALIGNMENT ? COST_UNALIGNED : 0;
            for (uint32_t within = from.offset + 1; within < to.offset; within++)
                to.cost += is_target[within] ? COST_IMPOSSIBLE : 0;
            offer(stage + 1, to);
        }
    }
}

static void infer_x86_64(const Line *lines, size_t count, uint64_t *offsets)
{
    size_t most_bytes = (count + 1) * 2 * MAX_INSTRUCTION_BYTES;
    bool *is_target = allocate(most_bytes, sizeof *is_target);
    for (size_t i = 0; i < count; i++)
        if (lines[i].target < most_bytes)
            is_target[lines[i].target] = true;
    Stage *stages = allocate(count + 1, sizeof *stages);
    stages[0].count = 1;
    for (size_t i = 0; i < count; i++)
        advance(&stages[i], &lines[i],
                line_is_padding(&lines[i]) && i + 1 < count && !line_is_padding(&lines[i + 1]),
                is_target);
    uint8_t best = 0;
    for (uint8_t i = 1; i < stages[count].count; i++)
        best = stages[count].states[i].cost < stages[count].states[best].cost ? i : best;
    for (size_t i = count; i > 0; i--) {
        best = stages[i].states[best].previous;
        offsets[i - 1] = stages[i - 1].states[best].offset;
    }
    free(stages);
    free(is_target);
}

void offsets_infer(Arch arch, const Line *lines, size_t count, uint64_t *offsets)
{
    if (arch == ARCH_X86_64)
        infer_x86_64(lines, count, offsets);
    for (size_t i = 0; arch != ARCH_X86_64 && i < count; i++)
        offsets[i] = i * sizeof(uint32_t);
}
