/* Tells the reader of a pipe that the writer did not finish, even if it was killed.
 *
 * Both ends of a pipe share one inode. The writer sets the sticky bit in its mode before the first
 * byte and clears it after the last, and the reader looks at the bit when the data ends. The data
 * itself is untouched, so other programs can stand at either end. */
#pragma once

#include <stdbool.h>

/* Returns whether this call set the mark. It does not on anything but an unnamed pipe, nor where
 * an earlier writer left its own mark, which must stay. */
bool unfinished_mark(int descriptor);
void unfinished_clear(int descriptor);
bool unfinished_is_marked(int descriptor);
