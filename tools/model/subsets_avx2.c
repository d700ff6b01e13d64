#include "model/subsets.h"

#ifdef __x86_64__
#include <immintrin.h>

#define VECTOR_BYTES 32
#define TARGET __attribute__((target("avx2")))
#include "model/subsets_body.h"

INLINE Bytes max_bytes(Bytes a, Bytes b)
{
    return (Bytes)_mm256_max_epu8((__m256i)a, (__m256i)b);
}

INLINE Bytes add_where_zero(Bytes sum, Bytes test, Bytes amount)
{
    return sum + ((Bytes)(test == 0) & amount);
}

INLINE Words max_words(Words a, Words b)
{
    return (Words)_mm256_max_epi32((__m256i)a, (__m256i)b);
}

INLINE int32_t largest_word(Words words)
{
    __m128i four = _mm_max_epi32(_mm256_castsi256_si128((__m256i)words),
                                 _mm256_extracti128_si256((__m256i)words, 1));
    __m128i two = _mm_max_epi32(four, _mm_srli_si128(four, 8));
    return _mm_cvtsi128_si32(_mm_max_epi32(two, _mm_srli_si128(two, 4)));
}

INLINE Words count_bits(Bits bits)
{
    __m256i in_nibble =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    __m256i low = _mm256_shuffle_epi8(in_nibble, (__m256i)(bits & 0x0f0f0f0f));
    __m256i high = _mm256_shuffle_epi8(in_nibble, (__m256i)(bits >> 4 & 0x0f0f0f0f));
    return (Words)((Bits)_mm256_add_epi8(low, high) * 0x01010101 >> 24);
}

const SubsetRoutines avx2_subsets = {"avx2", VECTOR_BYTES, prepare, bound};
#endif
