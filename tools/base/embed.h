/* Files carried inside a program, so that it works from anywhere. */
#pragma once

/* Declares the contents as a string. The path is from the top of the source tree, and the object
 * file needs a rule that makes it depend on the file. */
#define EMBED(symbol, path)                                                                   \
    __asm__(".pushsection .rodata\n" #symbol ": .incbin \"" path "\"\n.byte 0\n.popsection"); \
    extern const char(symbol)[] __attribute__((visibility("hidden")))
