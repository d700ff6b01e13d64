/* Code from NASM's source, by way of nasm itself. */
#pragma once

#include "asm/listing.h"
#include "asm/plain_text.h"

/* Symbols that a snippet lacks are taken to be external. Any other error ends the program. */
Listing *nasm_read(const PlainText *text, const char *symbol);
