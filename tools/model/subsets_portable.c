/* Without intrinsics: the compiler uses whatever every CPU of its target has. */
#define VECTOR_BYTES 16
#define TARGET
#include "model/subsets_body.h"

INLINE Bytes max_bytes(Bytes a, Bytes b)
{
    return a ^ ((a ^ b) & (Bytes)(b > a));
}

INLINE Bytes add_where_zero(Bytes sum, Bytes test, Bytes amount)
{
    return sum + ((Bytes)(test == 0) & amount);
}

INLINE Words max_words(Words a, Words b)
{
    return a ^ ((a ^ b) & (b > a));
}

INLINE int32_t largest_word(Words words)
{
    int32_t largest = words[0];
    for (int i = 1; i < WORDS; i++)
        largest = words[i] > largest ? words[i] : largest;
    return largest;
}

INLINE Words count_bits(Bits bits)
{
    bits -= bits >> 1 & 0x55555555;
    bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
    bits = (bits + (bits >> 4)) & 0x0f0f0f0f;
    bits += bits >> 8;
    return (Words)((bits + (bits >> 16)) & 63);
}

const SubsetRoutines portable_subsets = {"portable", VECTOR_BYTES, prepare, bound};
