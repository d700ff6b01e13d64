#include "analyze/bypass.h"

#include <string.h>

static bool is_integer(Arch arch, const char *mnemonic)
{
    if (arch == ARCH_X86_64)
        return mnemonic[*mnemonic == 'v'] == 'p' && !ends_with(mnemonic, "ps") &&
               !ends_with(mnemonic, "pd");
    return *mnemonic != 'f' && !starts_with(mnemonic, "ld") && !starts_with(mnemonic, "st") &&
           !starts_with(mnemonic, "mov");
}

VectorUnit vector_unit_of(Arch arch, const char *mnemonic)
{
    if (is_integer(arch, mnemonic))
        return UNIT_INTEGER;
    const char *stem = mnemonic + (*mnemonic == 'v' || arch == ARCH_AARCH64);
    if (starts_with(stem, "add") || starts_with(stem, "sub"))
        return UNIT_ADD;
    bool multiplies = strstr(stem, "mul") || strstr(stem, "madd") || strstr(stem, "msub") ||
                      starts_with(stem, "ml") || starts_with(stem, "div") ||
                      starts_with(stem, "sqrt");
    return multiplies ? UNIT_MULTIPLY : UNIT_OTHER;
}

/* Only the way there and back is measured. An adder's loss counts on the way in, since a chain
 * through memory shows it there; any other counts half each way. */
double bypass_cycles(const Core *core, VectorUnit from, VectorUnit to)
{
    static const CoreParameter into_adder[] = {
        [UNIT_OTHER] = CORE_BYPASS_ADD_SHUFFLE,
        [UNIT_LOAD] = CORE_BYPASS_LOAD_ADD,
        [UNIT_INTEGER] = CORE_BYPASS_INTEGER_ADD,
        [UNIT_MULTIPLY] = CORE_BYPASS_ADD_MULTIPLY,
    };
    if (to == UNIT_ADD && from != UNIT_ADD)
        return core_value(core, into_adder[from], 0);
    bool crosses = (from == UNIT_INTEGER && to == UNIT_MULTIPLY) ||
                   (from == UNIT_MULTIPLY && to == UNIT_INTEGER);
    return crosses ? core_value(core, CORE_BYPASS_INTEGER_MULTIPLY, 0) / 2 : 0;
}
