#include "io/input.h"

#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/encoding.h"
#include "io/stream.h"

enum { PIECE_BYTES = 1 << 15 };

static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";
static const char NO_BREAK_SPACE[] = "\xc2\xa0";

struct Input {
    Stream *stream;
    Decoder decoder;
    Text text;     /* decoded, and never without memory */
    size_t unread; /* where in the text reading goes on */
    Place place;
    bool started, ended, inside_line, utf8_only, allows_final_nul;
};

static void detect_encoding(Input *input, const char *start, size_t length)
{
    const char *format = encoding_foreign_format(start, length);
    if (format)
        fail_at(input->place, "this file is %s; expected text, plain or gzip", format);
    input->decoder.encoding = encoding_detect(start, length);
    input->started = true;
}

/* Drops what has been read and decodes one more piece. */
static void read_piece(Input *input)
{
    Text *text = &input->text;
    text_drop_front(text, input->unread);
    input->unread = 0;

    char piece[PIECE_BYTES];
    size_t length = stream_read(input->stream, piece, sizeof piece);
    if (!input->started)
        detect_encoding(input, piece, length);
    decoder_append(&input->decoder, piece, length, text);
    text->bytes[text->length] = '\0';
    input->ended = length < sizeof piece || input->decoder.malformed;
}

static size_t available(const Input *input)
{
    return input->text.length - input->unread;
}

static Place next_place(const Input *input)
{
    return (Place){input->place.path, input->place.line + !input->inside_line};
}

/* A broken stream is reported only once reading gets there, so that the line is right. */
static void check_clean_end(const Input *input)
{
    if (stream_problem(input->stream))
        fail_at(next_place(input), "cannot read: %s", stream_problem(input->stream));
    if (input->decoder.malformed || input->decoder.high_surrogate)
        fail_at(next_place(input), "the UTF-16 text is damaged (save the file as UTF-8)");
}

Input *input_open(const char *path)
{
    bool is_stdin = is_standard_stream(path);
    Stream *stream = stream_open(is_stdin ? NULL : path);
    Input *input = allocate(1, sizeof *input);
    input->stream = stream;
    input->place.path = is_stdin ? "stdin" : path;
    input->text.bytes = grow(NULL, &input->text.capacity, PIECE_BYTES, 1);
    if (starts_with(input_ahead(input), BYTE_ORDER_MARK))
        input->unread += strlen(BYTE_ORDER_MARK);
    return input;
}

void input_close(Input *input)
{
    stream_close(input->stream);
    text_free(&input->text);
    free(input);
}

void input_require_utf8(Input *input)
{
    input->utf8_only = true;
}

void input_allow_final_nul(Input *input)
{
    input->allows_final_nul = true;
}

static bool is_ascii(const char *bytes, size_t length)
{
    uint64_t all = 0, word;
    size_t i = 0;
    for (; i + sizeof word <= length; i += sizeof word) {
        memcpy(&word, bytes + i, sizeof word);
        all |= word;
    }
    for (; i < length; i++)
        all |= (unsigned char)bytes[i];
    return !(all & 0x8080808080808080U);
}

/* A byte-order mark can start any line, where files were concatenated. */
static void drop_invisible_characters(char *line)
{
    const char *from = line + (starts_with(line, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0);
    while (*from) {
        bool space = from[0] == NO_BREAK_SPACE[0] && from[1] == NO_BREAK_SPACE[1];
        *line++ = space ? ' ' : *from;
        from += 1 + space;
    }
    *line = '\0';
}

static char *take_line(Input *input, size_t length)
{
    char *line = input->text.bytes + input->unread;
    input->unread += length + (length < available(input));
    input->place = next_place(input);
    input->inside_line = false;
    line[length] = '\0';
    if (length > MAX_LINE_BYTES)
        fail_at(input->place, "the line is longer than the limit of %d bytes", MAX_LINE_BYTES);
    length -= input->allows_final_nul && length && !line[length - 1];
    if (memchr(line, '\0', length))
        fail_at(input->place, "the line holds a NUL byte, so this is not text");
    if (is_ascii(line, length))
        return line;
    if (input->utf8_only && !utf8_valid(line))
        fail_at(input->place, "the line is not UTF-8 (save the file with that encoding)");
    drop_invisible_characters(line);
    return line;
}

char *input_line(Input *input)
{
    for (size_t searched = 0;; read_piece(input)) {
        const char *line = input->text.bytes + input->unread;
        const char *end = memchr(line + searched, '\n', available(input) - searched);
        searched = available(input);
        if (end || searched > MAX_LINE_BYTES)
            return take_line(input, end ? (size_t)(end - line) : searched);
        if (input->ended) {
            check_clean_end(input);
            return searched ? take_line(input, searched) : NULL;
        }
    }
}

int input_byte(Input *input)
{
    while (!available(input)) {
        if (input->ended) {
            check_clean_end(input);
            return EOF;
        }
        read_piece(input);
    }
    unsigned char c = input->text.bytes[input->unread++];
    input->place.line += !input->inside_line;
    input->inside_line = c != '\n';
    return c;
}

const char *input_ahead(Input *input)
{
    while (available(input) < PIECE_BYTES && !input->ended)
        read_piece(input);
    return input->text.bytes + input->unread;
}

Place input_place(const Input *input)
{
    return input->place;
}
