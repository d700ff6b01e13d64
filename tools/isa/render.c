/* From a form and a choice for each slot to an instruction. */
#include <string.h>

#include "isa/target.h"

const Target *target_of(Arch arch)
{
    return arch == ARCH_X86_64 ? &x86_64_target : &aarch64_target;
}

Stream slot_stream(const Slot *slot)
{
    if (slot->access == ACCESS_READ_WRITE)
        return STREAM_UPDATE;
    return slot->access == ACCESS_WRITE ? STREAM_STORE : STREAM_LOAD;
}

void next_instruction(Text *text)
{
    if (text->length)
        text_add_bytes(text, "; ", 2);
}

/* printf would take most of the emitter's time. */
void add_integer(Text *text, int value)
{
    char digits[12], *start = digits + sizeof digits;
    unsigned rest = value < 0 ? -(unsigned)value : (unsigned)value;
    do
        *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0)
        *--start = '-';
    text_add_bytes(text, start, digits + sizeof digits - start);
}

/* A value that needs its size, and that is valid as a shift count or a selector if it is small. */
static const char *immediate(unsigned bits)
{
    return bits == 8 ? "3" : bits == 16 ? "0x1234" : bits == 32 ? "0x12345" : "0x123456789abc";
}

static void add_slot(const Form *form, unsigned index, const Choice *choices, Text *text)
{
    const Slot *slot = &form->slots[index];
    if (slot->kind == SLOT_MEMORY) {
        target_of(form->arch)->add_memory(text, slot, choices[index]);
    } else if (slot->kind == SLOT_IMMEDIATE) {
        text_add(text, immediate(slot->bits));
    } else {
        Register reg = slot->reg;
        while (form->slots[index].kind == SLOT_SAME)
            index--;
        reg.number = choices[index].number;
        text_add(text, register_name(form->arch, reg));
    }
}

/* SSE's destination is also its first source, for which AVX has an operand of its own. */
static bool vex_repeats_destination(const Form *form)
{
    const Slot *first = form->slots;
    return first->kind == SLOT_REGISTER && first->reg.bank == BANK_VECTOR &&
           (first->access == ACCESS_READ_WRITE || first[1].kind == SLOT_SAME);
}

void form_render(const Form *form, const Choice *choices, bool as_vex, Text *text)
{
    const char *instruction = form->cells[CELL_INSTRUCTION];
    unsigned done = 0;
    if (as_vex)
        text_add_char(text, 'v');
    for (unsigned i = 0; i < form->slot_count; i++) {
        text_add_bytes(text, instruction + done, form->slots[i].start - done);
        add_slot(form, i, choices, text);
        if (as_vex && i == 0 && vex_repeats_destination(form)) {
            text_add(text, ", ");
            add_slot(form, i, choices, text);
        }
        done = form->slots[i].end;
    }
    text_add(text, instruction + done);
}

void form_default_choices(const Form *form, Choice *choices)
{
    const Target *target = target_of(form->arch);
    unsigned sources[BANK_COUNT] = {0};
    RegisterSet taken = form->fixed;
    for (unsigned i = form->slot_count; i-- > 0;) {
        const Slot *slot = &form->slots[i];
        Bank bank = slot->reg.bank;
        choices[i] = (Choice){slot->reg.number, 0};
        if (slot->kind == SLOT_MEMORY) {
            Stream stream = slot_stream(slot);
            choices[i] = (Choice){target->bases[stream], target->windows[stream].first};
            if (slot->addressing >= ADDRESS_PRE)
                choices[i].number = target->first_walker[stream];
        } else if (slot->kind == SLOT_REGISTER && !(slot->access & ACCESS_WRITE)) {
            choices[i].number = target->sources[bank][sources[bank]++ % SOURCE_COUNT];
        } else if (slot->kind == SLOT_REGISTER) {
            uint32_t vacant = target->pool[bank] & ~taken.banks[bank];
            choices[i].number = __builtin_ctz(vacant ? vacant : target->pool[bank]);
            taken.banks[bank] |= 1U << choices[i].number;
        }
    }
}

void form_example(const Form *form, Text *text)
{
    Choice choices[MAX_SLOTS];
    form_default_choices(form, choices);
    form_render(form, choices, false, text);
}

void form_parse_example(const Form *form, Instruction *instruction)
{
    Text example = {0};
    form_example(form, &example);
    instruction_parse(form->arch, text_string(&example), instruction);
    text_free(&example);
}

unsigned form_vector_bits(const Form *form)
{
    unsigned bits = 0;
    for (const Slot *slot = form->slots; slot < form->slots + form->slot_count; slot++) {
        Register reg = slot->kind == SLOT_MEMORY ? slot->indices : slot->reg;
        if (reg.bank == BANK_VECTOR && reg.bits > bits)
            bits = reg.bits;
    }
    return bits;
}

bool form_is_sse(const Form *form)
{
    return form->arch == ARCH_X86_64 && form_vector_bits(form) == 128 &&
           !strchr("vV{", form->cells[CELL_INSTRUCTION][0]) &&
           !starts_with(form->cells[CELL_INSTRUCTION], "sha");
}
