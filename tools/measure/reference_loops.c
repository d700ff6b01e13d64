#include "measure/reference_loops.h"

/* Additions take registers, since some cores fold chains of immediates when renaming. The x86 NOP
 * has four bytes, since one-byte ones overflow some µop caches' lines. */
#if defined(__x86_64__)
#define ADD "add %2, %1"
#define NOP ".byte 0x0f, 0x1f, 0x40, 0x00"
#define REPEAT(instruction) ".p2align 6; 1: .rept %c3; " instruction "; .endr; dec %0; jnz 1b"
#elif defined(__aarch64__)
#define ADD "add %1, %1, %2"
#define NOP "nop"
#define REPEAT(instruction) \
    ".p2align 6; 1: .rept %c3; " instruction "; .endr; subs %0, %0, 1; b.ne 1b"
#else
#error "pmkit times kernels on x86-64 and AArch64 only"
#endif

void reference_chain(uint64_t iterations, void *unused)
{
    uint64_t sum = 1;
    __asm__ volatile(REPEAT(ADD)
                     : "+&r"(iterations), "+&r"(sum)
                     : "r"(unused), "i"(CHAIN_LENGTH)
                     : "cc");
}

void reference_canary(uint64_t iterations, void *unused)
{
    uint64_t sum = 1;
    __asm__ volatile(REPEAT(NOP)
                     : "+&r"(iterations), "+&r"(sum)
                     : "r"(unused), "i"(CANARY_LENGTH)
                     : "cc");
}
