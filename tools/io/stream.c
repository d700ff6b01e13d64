#include "io/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/fail.h"
#include "base/limits.h"
#include "base/memory.h"
#include "io/unfinished.h"

enum { CHUNK_BYTES = 1 << 16, GZIP_WINDOW_BITS = 16 + MAX_WBITS };

struct Stream {
    int descriptor;
    bool file_ended, gzip, inside_member;
    const char *problem;
    uint64_t bytes_in, bytes_out;
    z_stream zlib; /* next_in and avail_in are the unread part of the chunk, gzip or not */
    unsigned char chunk[CHUNK_BYTES];
};

/* Whether there are unread bytes, after reading more if need be. */
static bool refill(Stream *stream)
{
    if (stream->zlib.avail_in)
        return true;
    size_t length = 0;
    while (length < CHUNK_BYTES && !stream->file_ended) {
        ssize_t count = read(stream->descriptor, stream->chunk + length, CHUNK_BYTES - length);
        if (count < 0 && errno == EINTR)
            continue;
        if (count < 0)
            stream->problem = strerror(errno);
        if (count == 0 && unfinished_is_marked(stream->descriptor))
            stream->problem = "the tool that wrote this input failed or was killed before its end";
        if (count <= 0)
            stream->file_ended = true;
        else
            length += count;
    }
    stream->zlib.next_in = stream->chunk;
    stream->zlib.avail_in = length;
    stream->bytes_in += length;
    return length > 0;
}

Stream *stream_open(const char *path)
{
    int descriptor = path ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (descriptor < 0)
        fail_at((Place){path, 0}, "cannot open: %s", strerror(errno));
    Stream *stream = allocate(1, sizeof *stream);
    stream->descriptor = descriptor;
    stream->gzip = refill(stream) && stream->chunk[0] == 0x1f && stream->chunk[1] == 0x8b;
    if (stream->gzip && inflateInit2(&stream->zlib, GZIP_WINDOW_BITS) != Z_OK)
        fail("out of memory");
    return stream;
}

void stream_close(Stream *stream)
{
    if (stream->gzip)
        inflateEnd(&stream->zlib);
    if (stream->descriptor != STDIN_FILENO)
        close(stream->descriptor);
    free(stream);
}

static size_t copy_some(Stream *stream, char *bytes, size_t size)
{
    size_t count = size < stream->zlib.avail_in ? size : stream->zlib.avail_in;
    memcpy(bytes, stream->zlib.next_in, count);
    stream->zlib.next_in += count;
    stream->zlib.avail_in -= count;
    return count;
}

static const char *size_problem(const Stream *stream)
{
    if (stream->bytes_out > MAX_INPUT_BYTES)
        return "the gzip data expands past the limit of 16 GiB (pipe it through zcat)";
    if (stream->bytes_out > MAX_EXPANSION_FROM_BYTES &&
        stream->bytes_out > MAX_EXPANSION * stream->bytes_in)
        return "the gzip data expands past the limit of 200 times its size (if that is meant, "
               "pipe it through zcat)";
    return NULL;
}

static size_t inflate_some(Stream *stream, char *bytes, size_t size)
{
    z_stream *zlib = &stream->zlib;
    zlib->next_out = (unsigned char *)bytes;
    zlib->avail_out = size;
    int status = inflate(zlib, Z_NO_FLUSH);
    size_t count = size - zlib->avail_out;
    stream->bytes_out += count;
    stream->inside_member = status != Z_STREAM_END;
    if (status == Z_STREAM_END)
        inflateReset(zlib);
    if (stream->problem)
        return count;
    if (status == Z_BUF_ERROR)
        stream->problem = "the gzip data is truncated (copy or make the file again)";
    else if (status != Z_OK && status != Z_STREAM_END)
        stream->problem = "the gzip data is damaged, or followed by something that is not gzip";
    else
        stream->problem = size_problem(stream);
    return count;
}

size_t stream_read(Stream *stream, char *bytes, size_t size)
{
    size_t length = 0;
    while (length < size && !stream->problem && (refill(stream) || stream->inside_member))
        length += (stream->gzip ? inflate_some : copy_some)(stream, bytes + length, size - length);
    return length;
}

const char *stream_problem(const Stream *stream)
{
    return stream->problem;
}
