#include "isa/features.h"

#include <string.h>

#include "base/memory.h"
#include "isa/target.h"

static unsigned vector_bits(const Instruction *instruction)
{
    unsigned bits = 0;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        Register reg = operand->kind == OPERAND_MEMORY ? operand->address.index : operand->reg;
        if (reg.bank == BANK_VECTOR && reg.bits > bits)
            bits = reg.bits;
    }
    return bits;
}

static bool needs_avx512(const Instruction *instruction)
{
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        if (operand->mask.bits || operand->reg.bank == BANK_MASK ||
            (operand->kind == OPERAND_MEMORY && ends_with(operand->type, "b")))
            return true;
    }
    return vector_bits(instruction) == 512;
}

static char *avx512_features(const Instruction *instruction, const char *known)
{
    const char *mnemonic = instruction->mnemonic;
    bool has_small_lanes = (mnemonic[1] == 'p' && strchr("bw", mnemonic[strlen(mnemonic) - 1])) ||
                           word_among(mnemonic, "vmovdqu8 vmovdqu16");
    bool is_scalar = mnemonic[1] != 'p' && (ends_with(mnemonic, "ss") || ends_with(mnemonic, "sd"));
    if (!strstr(known, "avx512") || starts_with(known, "avx512f ") || !strcmp(known, "avx512f"))
        known = has_small_lanes ? "avx512bw" : "avx512f";
    const char *short_vectors = strstr(known, " avx512vl");
    int length = (int)(short_vectors ? (size_t)(short_vectors - known) : strlen(known));
    return format_string("%.*s%s", length, known,
                         vector_bits(instruction) < 512 && !is_scalar ? " avx512vl" : "");
}

char *features_assumed(Arch arch, const Instruction *instruction, const Form *model)
{
    const char *known = model ? model->cells[CELL_FEATURES] : "";
    if (arch != ARCH_X86_64 || *instruction->mnemonic != 'v')
        return copy_string(known);
    if (!model &&
        (ends_with(instruction->mnemonic, "ph") || ends_with(instruction->mnemonic, "sh")))
        known = "avx512fp16";
    if (needs_avx512(instruction) || strstr(known, "avx512"))
        return avx512_features(instruction, known);
    if (model && form_vector_bits(model) >= vector_bits(instruction) &&
        *model->cells[CELL_INSTRUCTION] == 'v')
        return copy_string(known);
    return copy_string(instruction->mnemonic[1] == 'p' ? "avx2" : "avx");
}
