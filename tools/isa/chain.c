/* Dependent chains, whose time is a form's latency from a register source to its result. */
#include "isa/kernel.h"
#include "isa/target.h"

enum { CHAIN_COPIES = 64 };

/* The slots by which one copy feeds the next. They are the same for an accumulator. */
typedef struct {
    const Slot *result, *source;
} Link;

static bool is_register(const Slot *slot, Access access)
{
    return slot->kind == SLOT_REGISTER && (slot->access & access);
}

static const Slot *first_register(const Form *form, Access access, const Slot *in_bank_of)
{
    for (const Slot *slot = form->slots; slot < form->slots + form->slot_count; slot++) {
        bool ignored = slot + 1 < form->slots + form->slot_count && slot[1].kind == SLOT_SAME;
        if (is_register(slot, access) && !ignored &&
            (!in_bank_of || (slot != in_bank_of && slot->reg.bank == in_bank_of->reg.bank)))
            return slot;
    }
    return NULL;
}

static const Slot *last_source(const Form *form, const Slot *result)
{
    const Slot *source = first_register(form, ACCESS_READ, result);
    for (const Slot *slot = source; slot && slot < form->slots + form->slot_count; slot++)
        if (is_register(slot, ACCESS_READ) && slot->reg.bank == result->reg.bank &&
            slot->operand <= 2)
            source = slot;
    return source;
}

static void add_before(const Form *form, Text *body)
{
    if (*form->cells[CELL_BEFORE]) {
        next_instruction(body);
        text_add(body, form->cells[CELL_BEFORE]);
    }
}

/* Two registers take turns, since a CPU may treat an instruction specially when its source and
 * result are one register. */
static void add_links(KernelText *kernel, const Form *form, Link link)
{
    const Target *target = target_of(form->arch);
    Bank bank = link.result->reg.bank;
    Choice choices[MAX_SLOTS];
    form_default_choices(form, choices);
    uint32_t vacant = target->pool[bank] & ~form->fixed.banks[bank];
    for (unsigned i = 0; i < form->slot_count; i++)
        if (is_register(&form->slots[i], ACCESS_WRITE) && form->slots[i].reg.bank == bank)
            vacant &= ~(1U << choices[i].number);
    unsigned *result = &choices[link.result - form->slots].number;
    unsigned *source = &choices[link.source - form->slots].number;
    if (vacant && source != result)
        *source = __builtin_ctz(vacant);
    for (unsigned copy = 0; copy < CHAIN_COPIES; copy++) {
        add_before(form, &kernel->body);
        next_instruction(&kernel->body);
        form_render(form, choices, false, &kernel->body);
        unsigned other = *result;
        *result = *source;
        *source = other;
    }
}

bool kernel_of_chain(KernelText *kernel, const Form *form)
{
    Link link = {first_register(form, ACCESS_WRITE, NULL)};
    if (!link.result)
        return false;
    link.source = last_source(form, link.result);
    if (!link.source && link.result->access == ACCESS_READ_WRITE)
        link.source = link.result;
    if (!link.source)
        return false;
    kernel_begin(kernel, &form, 1);
    kernel->copies = CHAIN_COPIES;
    kernel->is_chain = true;
    add_links(kernel, form, link);
    return true;
}
