#include "analyze/forwarding.h"

#include <string.h>

#include "analyze/words.h"
#include "base/memory.h"
#include "base/random.h"

/* The loop is run on made-up numbers. A register that gets a value we cannot follow gets a fresh
 * random one, so two addresses come out equal only if they always are. */
typedef struct {
    uint64_t registers[BANK_SIZE];
    Random random;
    Names *addresses;
    Producer *last_store; /* by address; `distance` holds the iteration */
    size_t capacity;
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

static uint32_t locate(Machine *machine, const Step *step)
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
    char key[17] = {0};
    for (unsigned digit = 0; digit < 16; digit++)
        key[digit] = (char)('a' + (value >> 4 * digit & 15));
    return step->match.stores ? names_add(machine->addresses, key)
                              : names_find(machine->addresses, key);
}

/* Returns the store that the step loads from. */
static Producer access_memory(Machine *machine, const Step *step, Producer self)
{
    Producer producer = {NO_STEP};
    uint32_t known = names_count(machine->addresses);
    bool accesses = (step->match.loads || step->match.stores) && step->status != STATUS_UNKNOWN &&
                    step->match.role == ROLE_ORDINARY;
    uint32_t address = accesses ? locate(machine, step) : NO_NAME;
    if (address < known && step->match.loads) {
        producer = machine->last_store[address];
        producer.distance = self.distance - producer.distance;
    }
    if (accesses && step->match.stores) {
        machine->last_store = grow(machine->last_store, &machine->capacity, (size_t)address + 1,
                                   sizeof *machine->last_store);
        machine->last_store[address] = self;
    }
    return producer;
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

Producer *forwarding_find(Arch arch, const Step *steps, size_t count)
{
    /* A value from further back has long been ready, and so has any in a very long loop. */
    enum { MAX_DISTANCE = 16, LONG_LOOP = 1000 };
    Producer *producers = allocate(count, sizeof *producers);
    Move *moves = allocate(count, sizeof *moves);
    Machine machine = {.addresses = names_new()};
    for (size_t i = 0; i < count; i++)
        moves[i] = move_of(arch, &steps[i]);
    for (size_t i = 0; i < BANK_SIZE; i++)
        machine.registers[i] = random_next(&machine.random);
    for (uint32_t iteration = 0; iteration <= (count < LONG_LOOP ? MAX_DISTANCE : 1); iteration++) {
        for (uint32_t i = 0; i < count; i++) {
            producers[i] = access_memory(&machine, &steps[i], (Producer){i, iteration});
            change_registers(&machine, &steps[i], moves[i]);
        }
    }
    names_free(machine.addresses);
    free(machine.last_store);
    free(moves);
    return producers;
}
