/* The bytes of a file or stdin, with gzip (told by content, of one member or several) undone. */
#pragma once

#include <stddef.h>

typedef struct Stream Stream;

/* NULL is stdin. */
Stream *stream_open(const char *path);
void stream_close(Stream *stream);

/* Reads `size` bytes, or fewer at the end or where the stream breaks off. */
size_t stream_read(Stream *stream, char *bytes, size_t size);

/* Why the stream broke off, or NULL. The caller reports it, since it knows the line. */
const char *stream_problem(const Stream *stream);
