#include "analyze/addresses.h"

#include <string.h>

#include "analyze/arithmetic.h"
#include "asm/placement.h"
#include "base/memory.h"
#include "base/random.h"

const RegisterSet clobbered_by_calls[ARCH_COUNT] = {
    [ARCH_X86_64] = {{0x0fc7, UINT32_MAX, UINT32_MAX}, (1 << FLAG_COUNT) - 1},
    [ARCH_AARCH64] = {{0x4007ffff, 0xffff00ff, UINT32_MAX}, (1 << FLAG_COUNT) - 1},
};

/* Memory is a direct-mapped table, so a value may be forgotten, and is then made up anew. */
enum { MEMORY_WORDS = 512 };

typedef struct {
    uint64_t address, value;
} Word;

typedef struct {
    Arch arch;
    uint64_t registers[BANK_COUNT][BANK_SIZE], flags;
    Word memory[MEMORY_WORDS];
    Random random;
} Machine;

/* A value that nothing is known of is taken to point at the start of a cache line. */
static uint64_t made_up(uint64_t seed)
{
    return hash_scramble(seed) / CACHE_LINE_BYTES * CACHE_LINE_BYTES;
}

static Word *word_at(Machine *machine, uint64_t address)
{
    return &machine->memory[hash_scramble(address) % MEMORY_WORDS];
}

static uint64_t load(Machine *machine, uint64_t address)
{
    const Word *word = word_at(machine, address);
    return word->address == address ? word->value : made_up(~address);
}

static uint64_t locate(Machine *machine, const Line *line, const Address *address)
{
    const uint64_t *general = machine->registers[BANK_GENERAL];
    uint64_t value = 0;
    if (line->symbol || address->thread_local)
        value = made_up((uintptr_t)line->symbol + address->thread_local);
    value += line->symbol ? (uint64_t)line->symbol_offset : 0;
    bool is_post_indexed = machine->arch == ARCH_AARCH64 && strstr(line->decoded, "], ");
    if (!address->relative && !is_post_indexed)
        value += (uint64_t)address->offset;
    if (address->base.bits)
        value += general[address->base.number];
    if (address->index.bits && address->index.bank == BANK_GENERAL)
        value += general[address->index.number] * address->scale;
    else if (address->index.bits)
        value = random_next(&machine->random);
    return value;
}

static uint64_t hash_of_sources(Machine *machine, const Step *step, uint64_t address)
{
    const Match *match = &step->match;
    if (!match->form)
        return random_next(&machine->random);
    uint64_t hash = hash_string(match->loads ? load(machine, address) : 0, step->line->decoded);
    hash += match->reads.flags ? machine->flags : 0;
    for (Bank bank = 0; bank < BANK_COUNT; bank++)
        for (uint32_t bits = match->reads.banks[bank]; bits; bits &= bits - 1)
            hash = hash_scramble(hash + machine->registers[bank][__builtin_ctz(bits)]);
    return hash_scramble(hash + (uintptr_t)step->line->symbol);
}

static void scatter(Machine *machine, const RegisterSet *set, uint64_t hash)
{
    for (Bank bank = 0; bank < BANK_COUNT; bank++)
        for (uint32_t bits = set->banks[bank]; bits; bits &= bits - 1)
            machine->registers[bank][__builtin_ctz(bits)] = made_up(hash + bits);
    if (set->flags)
        machine->flags = hash;
}

static uint64_t evaluate(Machine *machine, const Step *step, const Arithmetic *arithmetic,
                         Term term, uint64_t address)
{
    if (term.kind == TERM_CONSTANT)
        return term.value;
    if (term.kind == TERM_REGISTER)
        return machine->registers[BANK_GENERAL][term.value];
    return term.kind == TERM_MEMORY ? load(machine, address)
                                    : locate(machine, step->line, &arithmetic->address);
}

/* Returns the address that the step accesses, or 0. */
static uint64_t run_step(Machine *machine, const Step *step, const Arithmetic *arithmetic)
{
    const Match *match = &step->match;
    uint64_t *general = machine->registers[BANK_GENERAL];
    uint64_t address = is_traced(step) ? locate(machine, step->line, &match->address) : 0;
    uint64_t moved = general[match->address.base.number] + arithmetic->stride;
    uint64_t value = arithmetic->is_known
                         ? evaluate(machine, step, arithmetic, arithmetic->first, address) +
                               evaluate(machine, step, arithmetic, arithmetic->second, address) *
                                   arithmetic->factor
                         : hash_of_sources(machine, step, address);
    scatter(machine, &match->updates, random_next(&machine->random));
    if (arithmetic->moves_base)
        general[__builtin_ctz(match->updates.banks[BANK_GENERAL])] = moved;
    scatter(machine, &match->writes, value);
    if (arithmetic->is_known && arithmetic->result.kind == TERM_REGISTER)
        general[arithmetic->result.value] = value;
    if (match->stores && is_traced(step))
        *word_at(machine, address) = (Word){address, value};
    if (step->line->role == ROLE_CALL)
        scatter(machine, &clobbered_by_calls[machine->arch], random_next(&machine->random));
    return address;
}

static bool accesses_memory(const Step *steps, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_traced(&steps[i]))
            return true;
    return false;
}

Trace trace_addresses(Arch arch, const Step *steps, size_t count)
{
    /* A value stored further back has long been ready, and so has any in a very long loop. */
    enum { MAX_DISTANCE = 16, LONG_LOOP = 1000 };
    Trace trace = {steps, count, 1 + (count < LONG_LOOP ? MAX_DISTANCE : 1)};
    uint64_t *address = trace.addresses = allocate(trace.iterations * count, sizeof *address);
    if (!accesses_memory(steps, count))
        return trace;
    Arithmetic *arithmetic = allocate(count, sizeof *arithmetic);
    uint32_t *firsts = first_alike(steps, count);
    for (size_t i = 0; i < count; i++)
        arithmetic[i] = firsts[i] < i ? arithmetic[firsts[i]] : arithmetic_of(arch, &steps[i]);
    free(firsts);
    Machine machine = {arch};
    for (Bank bank = 0; bank < BANK_COUNT; bank++)
        for (size_t i = 0; i < BANK_SIZE; i++)
            machine.registers[bank][i] = made_up(random_next(&machine.random));
    for (unsigned iteration = 0; iteration < trace.iterations; iteration++)
        for (size_t i = 0; i < count; i++)
            *address++ = run_step(&machine, &steps[i], &arithmetic[i]);
    free(arithmetic);
    return trace;
}
