/* Machine code as hexadecimal digits: "480fafc3", "48 0f af c3", "0x48, 0x0f" or "\x48\x0f". On
 * AArch64, groups of eight digits are instruction words. */
#pragma once

#include "asm/listing.h"
#include "asm/plain_text.h"

/* NULL if the text is something else. */
Listing *hex_read(const PlainText *text, Arch arch);
