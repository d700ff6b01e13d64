#include "latency/ends.h"

#include "isa/effects.h"

static void add(FormEnds *ends, FormEnd end)
{
    for (unsigned i = 0; i < ends->count; i++)
        if (ends->items[i].end == end.end)
            return;
    ends->items[ends->count++] = end;
}

/* The second register within one operand is a mask, or the index of lea. */
static End end_of_slot(const Form *form, const Slot *slot)
{
    bool is_second = slot > form->slots && slot[-1].operand == slot->operand;
    if (slot->reg.bank == BANK_MASK && is_second)
        return END_MASK;
    if (slot->reg.bank == BANK_GENERAL &&
        (is_second || form->cells[CELL_INSTRUCTION][slot->end] == '*'))
        return END_INDEX;
    return END_OP1 + slot->operand;
}

static bool is_register(const Slot *slot)
{
    return slot->kind == SLOT_REGISTER || slot->kind == SLOT_FIXED;
}

static void add_implicit(FormEnds *ends, Arch arch, const RegisterSet *set)
{
    for (Bank bank = 0; bank < BANK_COUNT; bank++) {
        for (uint32_t bits = set->banks[bank]; bits; bits &= bits - 1) {
            Register reg = {bank, __builtin_ctz(bits), 64};
            if (implicit_end(arch, reg) != END_COUNT)
                add(ends, (FormEnd){implicit_end(arch, reg), NULL, reg});
        }
    }
    if (set->flags)
        add(ends, (FormEnd){END_FLAGS});
}

const Slot *form_memory(const Form *form)
{
    for (const Slot *slot = form->slots; slot < form->slots + form->slot_count; slot++)
        if (slot->kind == SLOT_MEMORY && slot->access != ACCESS_NONE)
            return slot;
    return NULL;
}

FormEnds form_sources(const Form *form)
{
    FormEnds ends = {0};
    const Slot *memory = form_memory(form), *last = form->slots + form->slot_count - 1;
    for (const Slot *slot = form->slots; slot <= last; slot++) {
        bool is_repeated = slot < last && slot[1].kind == SLOT_SAME;
        if (is_register(slot) && !is_repeated &&
            ((slot->access & ACCESS_READ) || slot_accumulates(form, slot)))
            add(&ends, (FormEnd){end_of_slot(form, slot), slot, slot->reg});
    }
    if (memory && (memory->access & ACCESS_READ)) {
        add(&ends, (FormEnd){END_ADDRESS, memory});
        add(&ends, (FormEnd){END_MEMORY, memory});
    }
    add_implicit(&ends, form->arch, &form->reads);
    return ends;
}

FormEnds form_results(const Form *form)
{
    FormEnds ends = {0};
    const Slot *memory = form_memory(form);
    for (const Slot *slot = form->slots; slot < form->slots + form->slot_count; slot++)
        if (is_register(slot) && (slot->access & ACCESS_WRITE))
            add(&ends, (FormEnd){end_of_slot(form, slot), slot, slot->reg});
    add_implicit(&ends, form->arch, &form->writes);
    if (memory && (memory->access & ACCESS_WRITE))
        add(&ends, (FormEnd){END_MEMORY, memory});
    return ends;
}

bool end_is_free(const FormEnd *end)
{
    return end->slot && end->slot->kind == SLOT_REGISTER;
}
