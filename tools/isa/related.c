#include "isa/related.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

/* Each row holds shell patterns for mnemonics that CPUs tend to run alike. */
static const char *const x86_64_groups[] = {
    "add sub and or xor",
    "adc sbb",
    "inc dec",
    "mov movabs",
    "shl sal shr sar",
    "rol ror",
    "shld shrd",
    "shlx shrx sarx",
    "bts btr btc",
    "bsf bsr",
    "movzx movsx movsxd",
    "cmov*",
    "set*",
    "prefetch*",
    "mov[au]p[sd] movdq[au]* lddqu",
    "movs[sd]",
    "mov[dq]",
    "andp[sd] andnp[sd] orp[sd] xorp[sd] pand* por* pxor*",
    "addp[sd] subp[sd] addsubp[sd]",
    "adds[sd] subs[sd]",
    "mulp[sd]",
    "muls[sd]",
    "minp[sd] maxp[sd]",
    "mins[sd] maxs[sd]",
    "cmp*p[sd]",
    "cmp*s[sd]",
    "*comis[sd]",
    "f*m[as][du][db]*p[sd]",
    "f*m[as][du][db]*s[sd]",
    "unpck[lh]p[sd] punpck*",
    "padd[bwdq] psub[bwdq]",
    "padd*s[bw] psub*s[bw] pavg[bw]",
    "pmin[su][bwd] pmax[su][bwd]",
    "pcmp[eglnu]*[bwdq] pcmp[bwdq]",
    "ptest*m[bwdq]",
    "pmull[w] pmulh*w pmadd*w*",
    "ps[lr][la][wdq] pro[lr][dq]",
    "ps[lr][la]v[wdq]",
    "ps[lr]ldq",
    "pshufd pshuf[lh]w",
    "movddup movs[hl]dup",
    "pack*",
    "pmov[sz]x*",
    "pbroadcast[bwdq] broadcasts[sd]",
    "insert[fi]*",
    "extract[fi]*",
    "broadcast[fi]*",
    "shuf[fi]*x[24]",
    "perm[it]2[dq] perm[it]2p[sd]",
    "pgather* gather*",
    "pscatter* scatter*",
    "pcompress[dq] compressp[sd]",
    "pexpand[dq] expandp[sd]",
    "pternlog[dq]",
    "pdp[bw]*",
    "aesenc* aesdec aesdeclast",
    "pclmul*",
    "kand* kor[bwdq] kx*or[bwdq]",
    NULL,
};

static const char *const aarch64_groups[] = {
    "add sub",
    "adds subs",
    "cmp cmn",
    "ccmp ccmn",
    "and orr eor bic orn eon",
    "ands bics",
    "lsl lsr asr ror",
    "[su]bfx [su]bfiz",
    "[su]xt[bhw]",
    "bfi bfxil",
    "cs[ein][nel][clvg]",
    "cset csetm",
    "cinc cinv cneg",
    "madd msub",
    "[su]m[as][du][db]l",
    "ldr ldur",
    "ldr[bh] ldur[bh] ldrs[bhw] ldurs[bhw]",
    "str stur",
    "str[bh] stur[bh]",
    "ldp ldnp ldpsw",
    "stp stnp",
    "fadd fsub fabd",
    "fmul fnmul",
    "f*madd f*msub",
    "fmla fmls",
    "fm[ai][xn] fm[ai][xn]nm",
    "fcmp fcmpe",
    "fcm[egl][qet]",
    "fcvt[amnpz][su]",
    "frint?",
    "[su]cvtf",
    "cm[eghl][qetis] cmtst",
    "[su]m[ai][xn]",
    "[su]m[ai][xn]v",
    "[su]add[lw] [su]add[lw]2 [su]sub[lw] [su]sub[lw]2",
    "[su]mull [su]mull2",
    "[su]ml[as]l [su]ml[as]l2",
    "[su]shll [su]shll2 [su]xtl [su]xtl2",
    "shl [su]shr",
    "zip[12] uzp[12] trn[12]",
    "bsl bit bif",
    "mov ins umov",
    "mvn not",
    "adr adrp",
    NULL,
};

static bool matches_any(const char *patterns, const char *mnemonic)
{
    for (size_t length; *(patterns += strspn(patterns, " ")); patterns += length) {
        char pattern[MAX_WORD_BYTES] = "";
        length = strcspn(patterns, " ");
        memcpy(pattern, patterns, length);
        if (fnmatch(pattern, mnemonic, 0) == 0)
            return true;
    }
    return false;
}

static bool is_vex(Arch arch, const char *mnemonic)
{
    return arch == ARCH_X86_64 && *mnemonic == 'v';
}

const char *mnemonic_group(Arch arch, const char *mnemonic)
{
    mnemonic += is_vex(arch, mnemonic);
    for (const char *const *group = arch == ARCH_X86_64 ? x86_64_groups : aarch64_groups; *group;
         group++)
        if (matches_any(*group, mnemonic))
            return *group;
    return mnemonic;
}

/* What each difference costs, in the order of how much it tends to change the µops. */
enum {
    DETAIL = 2,
    MNEMONIC = 3,
    ENCODING = 5,
    WIDTH = 6,
    PARTIAL = 20,
    NO_REGISTER = 50,
    NO_LOAD = 100
};

static int width_distance(unsigned a, unsigned b)
{
    if (!a || !b)
        return 0;
    return WIDTH * abs(__builtin_clz(a) - __builtin_clz(b));
}

static unsigned vector_index_bits(const Operand *operand)
{
    return operand->address.index.bank == BANK_VECTOR ? operand->address.index.bits : 0;
}

static int operand_distance(const Operand *wanted, const Operand *offered, bool is_first)
{
    if (!strcmp(wanted->type, offered->type))
        return 0;
    if (wanted->kind == OPERAND_MEMORY && offered->kind == OPERAND_REGISTER && !is_first)
        return NO_LOAD;
    if (wanted->kind == OPERAND_REGISTER && offered->kind == OPERAND_IMMEDIATE && !is_first &&
        wanted->reg.bank == BANK_GENERAL && strcmp(wanted->type, "cl") != 0)
        return NO_REGISTER;
    if (wanted->kind != offered->kind || wanted->reg.bank != offered->reg.bank ||
        !strcmp(offered->type, "same") || !strcmp(offered->type, "cl") ||
        !strcmp(wanted->type, "cl"))
        return TOO_FAR;
    if (!strcmp(wanted->type, "same"))
        return PARTIAL;
    return DETAIL + width_distance(wanted->reg.bits, offered->reg.bits) +
           width_distance(wanted->address.bits, offered->address.bits) +
           width_distance(vector_index_bits(wanted), vector_index_bits(offered)) +
           DETAIL * (wanted->updates_base != offered->updates_base) +
           DETAIL * (!wanted->address.index.bits != !offered->address.index.bits) +
           PARTIAL * (is_first && (wanted->reg.bits < 32) != (offered->reg.bits < 32));
}

int related_distance(Arch arch, const Instruction *wanted, const Instruction *offered)
{
    bool wants_vex = is_vex(arch, wanted->mnemonic), offers_vex = is_vex(arch, offered->mnemonic);
    int distance = ENCODING * (wants_vex != offers_vex);
    if (strcmp(wanted->mnemonic + wants_vex, offered->mnemonic + offers_vex) != 0)
        distance += MNEMONIC;
    /* AVX's second operand has no counterpart in SSE. */
    unsigned skip_wanted = wants_vex > offers_vex && wanted->operand_count > offered->operand_count;
    unsigned skip_offered =
        offers_vex > wants_vex && offered->operand_count > wanted->operand_count;
    unsigned count = wanted->operand_count - skip_wanted;
    if (count != offered->operand_count - skip_offered)
        return TOO_FAR;
    for (unsigned i = 0; i < count; i++) {
        int step = operand_distance(&wanted->operands[i ? i + skip_wanted : 0],
                                    &offered->operands[i ? i + skip_offered : 0], i == 0);
        if (step == TOO_FAR)
            return TOO_FAR;
        distance += step;
    }
    return distance;
}
