#include "measure/piecing.h"

#include <string.h>

enum { LOOP_ALIGNMENT = 64, MOST_FRAME_BYTES = 64 /* of a kernel's start and end */ };

static char *put(char *at, const void *bytes, size_t length)
{
    memcpy(at, bytes, length);
    return at + length;
}

static char *put_word(char *at, uint32_t word)
{
    return put(at, &word, sizeof word);
}

/* These are the targets' `call_entry` and `end_loop`. A test compares them with the assembler's. */
#if defined(__x86_64__)

#define PUT(at, literal) put(at, literal, sizeof(literal) - 1)

enum { START_BYTES = 17 };

static char *put_start(char *at, const char *entry_routine)
{
    at = PUT(at, "\x48\x8d\x05\x05\x00\x00\x00\xe9"); /* lea rax, [rip+5]; jmp */
    at = put_word(at, (uint32_t)(entry_routine - (at + sizeof(uint32_t))));
    return PUT(at, "\xb8\x01\x00\x00\x00"); /* mov eax, 1 */
}

static char *put_end(char *at, const char *loop, bool is_wide)
{
    at = PUT(at, "\x49\x83\xef\x01"); /* sub r15, 1 */
    if (loop - (at + 2) >= INT8_MIN) {
        at = put(at, (char[]){0x75, (char)(loop - (at + 2))}, 2); /* jnz */
    } else {
        at = PUT(at, "\x0f\x85"); /* jnz */
        at = put_word(at, (uint32_t)(loop - (at + sizeof(uint32_t))));
    }
    return is_wide ? PUT(at, "\xc5\xf8\x77\xc3") : PUT(at, "\xc3"); /* vzeroupper; ret */
}

#else

enum { START_BYTES = 8 };

static char *put_start(char *at, const char *entry_routine)
{
    at = put_word(at, 0x10000050); /* adr x16, .+8 */
    return put_word(at, 0x14000000 | ((uint32_t)((entry_routine - at) / 4) & 0x3ffffff)); /* b */
}

static char *put_end(char *at, const char *loop, bool is_wide)
{
    (void)is_wide;
    at = put_word(at, 0xd10006f7); /* sub x23, x23, #1 */
    at = put_word(at, 0xb5000017 | ((uint32_t)((loop - at) / 4) & 0x7ffff) << 5); /* cbnz x23 */
    return put_word(at, 0xd65f03c0);                                              /* ret */
}

#endif

/* What is found out about a kernel while its instructions are copied. */
typedef struct {
    bool lacks_code, is_wide;
} Findings;

static char *put_instructions(char *at, const Encodings *encodings, const uint32_t *numbers,
                              size_t count, Findings *findings)
{
    Findings found = *findings;
    for (size_t i = 0; i < count; i++) {
        const Encoding *encoding = &encodings->of[numbers[i]];
        memcpy(at, encoding->code, sizeof encoding->code);
        at += encoding->length;
        found.lacks_code |= encoding->state != ENCODING_KNOWN;
        found.is_wide |= encoding->is_wide;
    }
    *findings = found;
    return at;
}

/* The function starts so far on that its loop is aligned without padding. */
static char *put_kernel(char *at, const Encodings *encodings, const char *entry_routine,
                        Pieces kernel, KernelFunction **entry)
{
    size_t before_loop = START_BYTES;
    for (size_t i = 0; i < kernel.setup_length; i++)
        before_loop += encodings->of[kernel.setup[i]].length;
    char *start = at + (-((uintptr_t)at + before_loop) & (LOOP_ALIGNMENT - 1));
    Findings findings = {0};
    char *loop = put_instructions(put_start(start, entry_routine), encodings, kernel.setup,
                                  kernel.setup_length, &findings);
    char *end = put_instructions(loop, encodings, kernel.body, kernel.body_length, &findings);
    if (findings.lacks_code)
        return at;
    *entry = function_at(start);
    return put_end(end, loop, findings.is_wide);
}

Object piece_kernels(const Encodings *encodings, const Object *entry_routine, const Pieces *kernels,
                     size_t count, KernelFunction **entries)
{
    size_t most_bytes = entry_routine->size; /* pages that stay untouched cost nothing */
    for (size_t i = 0; i < count; i++)
        most_bytes += LOOP_ALIGNMENT + MOST_FRAME_BYTES +
                      MAX_ENCODING_BYTES * (kernels[i].setup_length + kernels[i].body_length);
    Object object = object_reserve(most_bytes);
    char *at = put(object.text, entry_routine->text, entry_routine->size);
    for (size_t i = 0; i < count; i++)
        if (kernels[i].body_length)
            at = put_kernel(at, encodings, object.text, kernels[i], &entries[i]);
    object_seal(&object, (size_t)(at - (char *)object.text));
    return object;
}
