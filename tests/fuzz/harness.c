#include "fuzz/harness.h"

#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/random.h"
#include "isa/match.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);
int __sanitizer_install_malloc_and_free_hooks(void (*on_malloc)(const volatile void *, size_t),
                                              void (*on_free)(const volatile void *));

/* In this build, base/fail.c calls this in place of _exit. */
_Noreturn void fuzz_exit(int status);

enum { MAX_BLOCKS = 1 << 22, BUCKETS = 1 << 16 };

/* The blocks that the running parser has allocated, from index 1, chained by hash. Addresses are
 * inverted, or LeakSanitizer would take them for references. */
static struct {
    uintptr_t inverted;
    uint32_t next;
} blocks[MAX_BLOCKS];
static uint32_t buckets[BUCKETS], block_count;
static _Thread_local bool tracking;
static jmp_buf refusal;

static uint32_t *bucket_of(uintptr_t inverted)
{
    return &buckets[hash_scramble(inverted) % BUCKETS];
}

static void on_malloc(const volatile void *block, size_t size)
{
    (void)size;
    if (!tracking || block_count + 1 == MAX_BLOCKS)
        return;
    uint32_t *bucket = bucket_of(~(uintptr_t)block);
    blocks[++block_count].inverted = ~(uintptr_t)block;
    blocks[block_count].next = *bucket;
    *bucket = block_count;
}

static void on_free(const volatile void *block)
{
    if (!tracking)
        return;
    uint32_t *link = bucket_of(~(uintptr_t)block);
    while (*link && blocks[*link].inverted != ~(uintptr_t)block)
        link = &blocks[*link].next;
    blocks[*link].inverted = 0;
    *link = blocks[*link].next;
}

static void stop_tracking(bool free_blocks)
{
    tracking = false;
    for (; block_count; block_count--) {
        uintptr_t inverted = blocks[block_count].inverted;
        if (inverted)
            *bucket_of(inverted) = 0;
        if (inverted && free_blocks)
            free((void *)~inverted); // NOLINT(performance-no-int-to-ptr)
    }
}

void fuzz_exit(int status)
{
    if (status != 1 || !tracking)
        abort();
    longjmp(refusal, 1);
}

bool fuzz_parse(void (*parser)(void))
{
    lseek(STDIN_FILENO, 0, SEEK_SET);
    if (setjmp(refusal)) {
        stop_tracking(true);
        return false;
    }
    tracking = true;
    parser();
    stop_tracking(false);
    return true;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc;
    (void)argv;
    if (dup2(memfd_create("input", 0), STDIN_FILENO) < 0 ||
        !__sanitizer_install_malloc_and_free_hooks(on_malloc, on_free))
        abort();
    /* What the first call sets up is used by later ones, so a refusal must not free it. */
    for (Arch arch = 0; arch < ARCH_COUNT; arch++)
        builtin_matcher(arch);
    fuzz_prepare();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    if (ftruncate(STDIN_FILENO, (off_t)length) != 0 ||
        pwrite(STDIN_FILENO, bytes, length, 0) != (ssize_t)length)
        abort();
    fuzz_one();
    return 0;
}
