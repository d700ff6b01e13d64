#include "lookup/work.h"

#include <string.h>

#include "base/memory.h"

const char *const work_names[WORK_COUNT] = {
    "ALU",     "shift",  "multiply",    "divide",       "bit count",
    "load",    "store",  "vector ALU",  "vector shift", "vector multiply",
    "shuffle", "FP add", "FP multiply", "FP divide",    "convert",
    "crypto",  "mask",   "transfer",    "x87",
};

/* Besides the kinds of work: moving data unchanged, and doing nothing. */
enum { MOVE = WORK_COUNT, NOTHING };

/* The first rule with a word that the mnemonic starts with applies. The last has no words, and
 * applies to the rest. These are facts of an architecture, and hold for all of its CPUs. */
typedef struct {
    unsigned work;
    const char *prefixes;
} Rule;

static const Rule x86_integer[] = {
    {NOTHING, "nop endbr vzero"},
    {MOVE, "mov prefetch"},
    {WORK_SHIFT, "shl shr sal sar rol ror rcl rcr bt"},
    {WORK_MULTIPLY, "mul imul crc32"},
    {WORK_DIVIDE, "div idiv"},
    {WORK_BIT_COUNT, "popcnt lzcnt tzcnt bsf bsr pdep pext"},
    {WORK_X87, "f"},
    {WORK_ALU, NULL},
};

/* Without the v of AVX. */
static const Rule x86_vector[] = {
    {WORK_TRANSFER, "pmovmsk movmsk pmovm2 pmovb2m pmovw2m pmovd2m pmovq2m pextr extractps comi "
                    "ucomi ptest testp kortest ktest"},
    {WORK_CRYPTO, "aes sha pclmul gf2p8 sm3 sm4"},
    {WORK_SHUFFLE, "pshuf shuf perm punpck unpck pack palign align pmov pslldq psrldq insert "
                   "extract pinsr movhl movlh movhp movlp compress expand pcompress pexpand "
                   "pmultishift kunpck"},
    {MOVE, "mov lddqu broadcast pbroadcast gather pgather scatter pscatter maskmov pmaskmov kmov"},
    {WORK_MASK, "k"},
    {WORK_CONVERT, "cvt round rndscale reduce"},
    {WORK_FP_DIVIDE, "div sqrt"},
    {WORK_FP_MULTIPLY, "mul fm fnm fcm dp rcp rsqrt scalef"},
    {WORK_FP_ADD, "add sub hadd hsub min max cmp range"},
    {WORK_VECTOR_MULTIPLY, "pmul pmadd pdp"},
    {WORK_VECTOR_SHIFT, "psll psrl psra prol pror pshld pshrd"},
    {WORK_VECTOR_ALU, NULL},
};

static const Rule aarch64_integer[] = {
    {NOTHING, "nop"},
    {MOVE, "ld st prfm mov"},
    {WORK_SHIFT, "lsl lsr asr ror ubf sbf bf extr"},
    {WORK_MULTIPLY, "mul mneg madd msub smul umul smadd umadd smsub umsub smneg umneg crc32"},
    {WORK_DIVIDE, "sdiv udiv"},
    {WORK_BIT_COUNT, "clz cls"},
    {WORK_ALU, NULL},
};

static const Rule aarch64_vector[] = {
    {MOVE, "ld st mov fmov umov smov dup ins"},
    {WORK_CRYPTO, "aes sha1 sha2 sha5 pmul sm3 sm4"},
    {WORK_SHUFFLE, "zip uzp trn ext tbl tbx rev xtn"},
    {WORK_CONVERT, "fcvt scvtf ucvtf frint"},
    {WORK_FP_DIVIDE, "fdiv fsqrt"},
    {WORK_FP_MULTIPLY, "fmul fnm fml fmadd fmsub frecp frsqrt"},
    {WORK_FP_ADD, "fadd fsub fabd fmax fmin fcm fccm fac"},
    {WORK_VECTOR_MULTIPLY, "mul ml smul umul sml uml sqdm sqrdm sdot udot"},
    {WORK_VECTOR_SHIFT, "shl shr ssh ush srsh ursh sqsh uqsh sqrsh uqrsh sli sri ssra usra sxtl "
                        "uxtl"},
    {WORK_VECTOR_ALU, NULL},
};

static bool starts_with_any(const char *mnemonic, const char *prefixes)
{
    for (size_t length; *prefixes; prefixes += length + (prefixes[length] == ' ')) {
        length = strcspn(prefixes, " ");
        if (!strncmp(mnemonic, prefixes, length))
            return true;
    }
    return false;
}

static unsigned operation_of(const Form *form, bool is_vector)
{
    Instruction example;
    form_parse_example(form, &example);
    const char *prefixed = strchr(example.mnemonic, '_');
    const char *mnemonic = prefixed ? prefixed + 1 : example.mnemonic;
    const Rule *rule = is_vector ? aarch64_vector : aarch64_integer;
    if (form->arch == ARCH_X86_64) {
        rule = is_vector ? x86_vector : x86_integer;
        mnemonic += is_vector && *mnemonic == 'v';
    }
    while (rule->prefixes && !starts_with_any(mnemonic, rule->prefixes))
        rule++;
    return rule->work;
}

/* A move between registers. `banks` has a bit for each bank that it names. */
static Work work_of_move(const Form *form, unsigned banks)
{
    const char *text = form->cells[CELL_INSTRUCTION];
    if (banks & (banks - 1))
        return WORK_TRANSFER;
    if (banks == 1U << BANK_VECTOR)
        return strstr(text, "dup") || strstr(text, "broadcast") || strchr(text, '[')
                   ? WORK_SHUFFLE
                   : WORK_VECTOR_ALU;
    return banks == 1U << BANK_MASK ? WORK_MASK : WORK_ALU;
}

FormWork work_of(const Form *form)
{
    FormWork work = {0};
    if (!form)
        return work;
    unsigned banks = 0;
    for (const Placeholder *placeholder = form->placeholders;
         placeholder < form->placeholders + form->placeholder_count; placeholder++) {
        if (placeholder->kind == PLACEHOLDER_MEMORY) {
            work.kinds |= (placeholder->access & ACCESS_READ ? 1U << WORK_LOAD : 0) |
                          (placeholder->access & ACCESS_WRITE ? 1U << WORK_STORE : 0);
        } else if (placeholder->kind != PLACEHOLDER_IMMEDIATE) {
            bool is_write_mask = placeholder->reg.bank == BANK_MASK && banks;
            banks |= is_write_mask && banks != 1U << BANK_GENERAL ? 0 : 1U << placeholder->reg.bank;
            unsigned bits = placeholder->reg.bits == LANED_BITS ? 128 : placeholder->reg.bits;
            if (placeholder->reg.bank == BANK_VECTOR && bits > work.vector_bits)
                work.vector_bits = bits;
        }
    }
    unsigned operation = operation_of(form, banks > 1U << BANK_GENERAL);
    if (operation == MOVE && !work.kinds)
        operation = work_of_move(form, banks);
    if (operation < WORK_COUNT)
        work.kinds |= 1U << operation;
    return work;
}

Work work_of_role(const char *role)
{
    for (Work kind = 0; kind < WORK_COUNT; kind++)
        if (!strcmp(role, work_names[kind]))
            return kind;
    return ends_with(role, "load") ? WORK_LOAD : ends_with(role, "store") ? WORK_STORE : WORK_COUNT;
}
