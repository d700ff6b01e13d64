#include "analyze/addresses.h"

#include <string.h>

#include "asm/words.h"
#include "base/memory.h"
#include "base/random.h"

typedef struct {
    uint64_t registers[BANK_SIZE];
    Random random;
} Machine;

/* to = from + offset */
typedef struct {
    Register to, from;
    uint64_t offset;
} Move;

static const char *read_register(Arch arch, const char *text, Register *reg)
{
    text += strspn(text, " ,[");
    size_t length = word_length(text);
    if (register_parse(arch, text, length, reg) && reg->bank == BANK_GENERAL && reg->bits >= 32)
        return text + length;
    *reg = (Register){0};
    return text;
}

/* Reads a constant, which may be absent, if nothing else follows. */
static bool read_constant(const char *text, uint64_t *value)
{
    char *end;
    *value = strtoull(text + strspn(text, " ,#"), &end, 0);
    return !end[strspn(end, "]!")];
}

static Move explicit_move(Arch arch, const char *text)
{
    Move move = {0};
    if (!first_word_in(text, "add sub adds subs inc dec lea mov movsxd sxtw") ||
        strstr(text, "PTR") || strstr(text, "zr"))
        return move;
    const char *rest = read_register(arch, text + word_length(text), &move.to);
    rest = read_register(arch, rest, &move.from);
    bool copies = first_word_in(text, "lea mov movsxd sxtw");
    if (!read_constant(rest, &move.offset) ||
        (arch == ARCH_X86_64 && copies != (move.from.bits != 0)) ||
        (arch == ARCH_AARCH64 && !move.from.bits))
        return (Move){0};
    if (!move.from.bits)
        move.from = move.to;
    if (move.to.bits == 32)
        move.offset = (uint64_t)(int32_t)move.offset;
    if (first_word_in(text, "inc dec"))
        move.offset = 1;
    if (first_word_in(text, "sub subs dec"))
        move.offset = -move.offset;
    return move;
}

static Move move_of(Arch arch, const Step *step)
{
    const char *text = step->line->decoded;
    if (!text || step->line->symbol)
        return (Move){0};
    Register base = step->match.address.base;
    if (arch != ARCH_AARCH64 || !base.bits || !register_set_has(&step->match.updates, base))
        return explicit_move(arch, text);
    Move move = {base, base};
    const char *constant = strrchr(text, '#');
    return constant && read_constant(constant, &move.offset) ? move : (Move){0};
}

static uint64_t locate(Machine *machine, const Step *step)
{
    const Address *address = &step->match.address;
    const Line *line = step->line;
    uint64_t value = hash_scramble((uintptr_t)line->symbol + address->thread_local);
    value += line->symbol ? (uint64_t)line->symbol_offset : 0;
    if (!address->relative && !strstr(line->decoded, "], "))
        value += (uint64_t)address->offset;
    if (address->base.bits)
        value += machine->registers[address->base.number];
    if (address->index.bits && address->index.bank == BANK_GENERAL)
        value += machine->registers[address->index.number] * address->scale;
    else if (address->index.bits)
        value = random_next(&machine->random);
    return value;
}

static void change_registers(Machine *machine, const Step *step, Move move)
{
    uint64_t moved = machine->registers[move.from.number] + move.offset;
    uint32_t changed =
        step->match.writes.banks[BANK_GENERAL] | step->match.updates.banks[BANK_GENERAL];
    for (; changed; changed &= changed - 1)
        machine->registers[__builtin_ctz(changed)] = random_next(&machine->random);
    if (move.to.bits)
        machine->registers[move.to.number] = moved;
}

Trace trace_addresses(Arch arch, const Step *steps, size_t count)
{
    /* A value stored further back has long been ready, and so has any in a very long loop. */
    enum { MAX_DISTANCE = 16, LONG_LOOP = 1000 };
    Trace trace = {steps, count, 1 + (count < LONG_LOOP ? MAX_DISTANCE : 1)};
    uint64_t *address = trace.addresses = allocate(trace.iterations * count, sizeof *address);
    Move *moves = allocate(count, sizeof *moves);
    Machine machine = {0};
    for (size_t i = 0; i < count; i++)
        moves[i] = move_of(arch, &steps[i]);
    for (size_t i = 0; i < BANK_SIZE; i++)
        machine.registers[i] = random_next(&machine.random);
    for (unsigned iteration = 0; iteration < trace.iterations; iteration++) {
        for (size_t i = 0; i < count; i++) {
            *address++ = is_traced(&steps[i]) ? locate(&machine, &steps[i]) : 0;
            change_registers(&machine, &steps[i], moves[i]);
        }
    }
    free(moves);
    return trace;
}
