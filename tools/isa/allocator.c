#include "isa/allocator.h"

#include <string.h>

/* An instruction may write two registers of a kind. */
enum { LEAST_POOL = 2 };

static bool is_result(const Slot *slot)
{
    return slot->kind == SLOT_REGISTER && (slot->access & ACCESS_WRITE);
}

static Use slot_use(const Form *form, const Slot *slot)
{
    if (!slot_accumulates(form, slot) && !(form->traits & TRAIT_FALSE_DEPENDENCY))
        return USE_OVERWRITE;
    /* A reader of flags that shared registers with their writers would close a cycle. */
    return form->reads.flags || (form->traits & TRAIT_DATA_DEPENDENT) ? USE_APART : USE_ACCUMULATE;
}

/* Gives each register to the use with the most demand for each one that it has. */
static void divide_pool(uint32_t vacant, const uint64_t demand[USE_COUNT], uint32_t *pools)
{
    uint64_t sizes[USE_COUNT] = {0};
    for (uint32_t rest = vacant; rest; rest &= rest - 1) {
        Use best = USE_OVERWRITE;
        for (Use use = 0; use < USE_COUNT; use++) {
            if (demand[use] && sizes[use] < LEAST_POOL) {
                best = use;
                break;
            }
            if (demand[use] &&
                (!demand[best] || demand[use] * sizes[best] > demand[best] * sizes[use]))
                best = use;
        }
        pools[best] |= rest & -rest;
        sizes[best]++;
    }
}

Allocator allocator_start(Member *members, size_t count)
{
    static const unsigned weights[USE_COUNT] = {1, 6, 6};
    Allocator allocator = {target_of(members->form->arch)};
    uint64_t demand[BANK_COUNT][USE_COUNT] = {0};
    RegisterSet fixed = {0};
    for (Member *member = members; member < members + count; member++) {
        const Form *form = member->form;
        memset(member->visited, 0, sizeof member->visited);
        form_default_choices(form, member->choices);
        register_set_join(&fixed, &form->fixed);
        for (const Slot *slot = form->slots; slot < form->slots + form->slot_count; slot++) {
            Use use = slot_use(form, slot);
            if (is_result(slot))
                demand[slot->reg.bank][use] += (uint64_t)member->count * weights[use];
        }
    }
    for (Bank bank = 0; bank < BANK_COUNT; bank++)
        divide_pool(allocator.target->pool[bank] & ~fixed.banks[bank], demand[bank],
                    allocator.pools[bank]);
    return allocator;
}

/* Each form visits the whole pool before it repeats a register, so every chain gets its share of
 * the slow forms, whatever their latencies. Within that, the register idle for longest is next. */
static unsigned next_register(Allocator *allocator, Member *member, Bank bank, Use use)
{
    uint32_t pool = allocator->pools[bank][use], *visited = &member->visited[bank][use];
    uint32_t *last_use = allocator->last_use[bank];
    if (!pool)
        fail("the fixed operands of a mix leave no register for '%s'", member->form->name);
    if (*visited == pool)
        *visited = 0;
    uint32_t candidates = pool & ~*visited;
    unsigned best = __builtin_ctz(candidates);
    while (candidates &= candidates - 1)
        if (last_use[__builtin_ctz(candidates)] < last_use[best])
            best = __builtin_ctz(candidates);
    *visited |= 1U << best;
    last_use[best] = ++allocator->clock;
    return best;
}

static void next_address(Allocator *allocator, const Slot *slot, Choice *choice)
{
    Stream stream = slot_stream(slot);
    if (slot->addressing >= ADDRESS_PRE) {
        choice->number =
            allocator->target->first_walker[stream] + allocator->walks[stream]++ % WALKER_COUNT;
        return;
    }
    const Window *window = &allocator->target->windows[stream];
    unsigned stride = slot->bits / 8 > window->least_stride ? slot->bits / 8 : window->least_stride;
    unsigned offset = (allocator->offsets[stream] + stride - 1) / stride * stride % window->bytes;
    allocator->offsets[stream] = offset + stride;
    choice->offset = window->first + (int)offset;
}

void allocator_choose(Allocator *allocator, Member *member)
{
    const Form *form = member->form;
    for (unsigned i = 0; i < form->slot_count; i++) {
        const Slot *slot = &form->slots[i];
        if (slot->kind == SLOT_MEMORY)
            next_address(allocator, slot, &member->choices[i]);
        else if (is_result(slot))
            member->choices[i].number =
                next_register(allocator, member, slot->reg.bank, slot_use(form, slot));
    }
}
