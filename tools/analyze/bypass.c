#include "analyze/bypass.h"

#include "base/memory.h"

static bool is_integer(Arch arch, const char *mnemonic)
{
    if (arch == ARCH_X86_64)
        return mnemonic[*mnemonic == 'v'] == 'p' && !ends_with(mnemonic, "ps") &&
               !ends_with(mnemonic, "pd");
    return *mnemonic != 'f' && !starts_with(mnemonic, "ld") && !starts_with(mnemonic, "st") &&
           !starts_with(mnemonic, "mov");
}

static bool is_shuffle(const char *stem)
{
    static const char *const starts[] = {"shuf",      "unpck", "blendp", "perm", "insert",
                                         "broadcast", "align", "movhl",  "movlh"};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (starts_with(stem, starts[i]))
            return true;
    return false;
}

VectorUnit vector_unit_of(Arch arch, const char *mnemonic)
{
    if (is_integer(arch, mnemonic))
        return UNIT_INTEGER;
    const char *stem = mnemonic + (*mnemonic == 'v' || arch == ARCH_AARCH64);
    if (starts_with(stem, "add") || starts_with(stem, "sub"))
        return UNIT_ADD;
    if (is_shuffle(stem))
        return UNIT_SHUFFLE;
    /* Any other floating-point work has no kernel of its own, and counts with the multiplier. */
    bool moves = starts_with(stem, "mov") || starts_with(mnemonic, "mov") ||
                 starts_with(mnemonic, "ld") || starts_with(mnemonic, "st");
    return moves ? UNIT_OTHER : UNIT_MULTIPLY;
}

/* Only the way there and back is measured. An adder's loss counts on the way in, since a chain
 * through memory shows it there; any other counts half each way. */
double bypass_cycles(const Core *core, VectorUnit from, VectorUnit to)
{
    static const CoreParameter into_adder[] = {
        [UNIT_OTHER] = CORE_BYPASS_ADD_SHUFFLE,     [UNIT_SHUFFLE] = CORE_BYPASS_ADD_SHUFFLE,
        [UNIT_LOAD] = CORE_BYPASS_LOAD_ADD,         [UNIT_INTEGER] = CORE_BYPASS_INTEGER_ADD,
        [UNIT_MULTIPLY] = CORE_BYPASS_ADD_MULTIPLY,
    };
    if (to == UNIT_ADD && from != UNIT_ADD)
        return core_value(core, into_adder[from], 0);
    if (from != UNIT_MULTIPLY && to != UNIT_MULTIPLY)
        return 0;
    VectorUnit other = from == UNIT_MULTIPLY ? to : from;
    if (other == UNIT_SHUFFLE)
        return core_value(core, CORE_BYPASS_MULTIPLY_SHUFFLE, 0) / 2;
    return other == UNIT_INTEGER ? core_value(core, CORE_BYPASS_INTEGER_MULTIPLY, 0) / 2 : 0;
}
