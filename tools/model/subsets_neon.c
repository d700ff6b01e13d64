#include "model/subsets.h"

#ifdef __aarch64__
#include <arm_neon.h>

#define VECTOR_BYTES 16
#define TARGET
#include "model/subsets_body.h"

INLINE Bytes max_bytes(Bytes a, Bytes b)
{
    return (Bytes)vmaxq_u8((uint8x16_t)a, (uint8x16_t)b);
}

INLINE Bytes add_where_zero(Bytes sum, Bytes test, Bytes amount)
{
    return sum + ((Bytes)(test == 0) & amount);
}

INLINE Words max_words(Words a, Words b)
{
    return (Words)vmaxq_s32((int32x4_t)a, (int32x4_t)b);
}

INLINE int32_t largest_word(Words words)
{
    return vmaxvq_s32((int32x4_t)words);
}

INLINE Words count_bits(Bits bits)
{
    return (Words)vpaddlq_u16(vpaddlq_u8(vcntq_u8((uint8x16_t)bits)));
}

/* Linux on AArch64 always has NEON. */
const SubsetRoutines neon_subsets = {"neon", VECTOR_BYTES, prepare, bound};
#endif
