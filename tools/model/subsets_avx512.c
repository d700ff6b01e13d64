#include "model/subsets.h"

#ifdef __x86_64__
#include <immintrin.h>

#define VECTOR_BYTES 64
#define TARGET __attribute__((target("avx512f,avx512bw")))
#include "model/subsets_body.h"

INLINE Bytes max_bytes(Bytes a, Bytes b)
{
    return (Bytes)_mm512_max_epu8((__m512i)a, (__m512i)b);
}

INLINE Bytes add_where_zero(Bytes sum, Bytes test, Bytes amount)
{
    __mmask64 zero = _mm512_testn_epi8_mask((__m512i)test, (__m512i)test);
    return (Bytes)_mm512_mask_add_epi8((__m512i)sum, zero, (__m512i)sum, (__m512i)amount);
}

INLINE Words max_words(Words a, Words b)
{
    return (Words)_mm512_max_epi32((__m512i)a, (__m512i)b);
}

INLINE int32_t largest_word(Words words)
{
    __m256i eight = _mm256_max_epi32(_mm512_castsi512_si256((__m512i)words),
                                     _mm512_extracti64x4_epi64((__m512i)words, 1));
    __m128i four = _mm_max_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256(eight, 1));
    __m128i two = _mm_max_epi32(four, _mm_unpackhi_epi64(four, four));
    return _mm_cvtsi128_si32(_mm_max_epi32(two, _mm_srli_epi64(two, 32)));
}

/* By table, since the first CPUs with AVX-512 lack vpopcntd. */
INLINE Words count_bits(Bits bits)
{
    __m512i in_nibble = _mm512_set4_epi32(0x04030302, 0x03020201, 0x03020201, 0x02010100);
    __m512i low = _mm512_shuffle_epi8(in_nibble, (__m512i)(bits & 0x0f0f0f0f));
    __m512i high = _mm512_shuffle_epi8(in_nibble, (__m512i)(bits >> 4 & 0x0f0f0f0f));
    return (Words)((Bits)_mm512_add_epi8(low, high) * 0x01010101 >> 24);
}

const SubsetRoutines avx512_subsets = {"avx512", VECTOR_BYTES, prepare, bound};
#endif
