#include "io/json.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/limits.h"
#include "base/memory.h"
#include "base/text.h"
#include "io/decimal.h"
#include "io/encoding.h"

struct Json {
    Input *input;
    int next; /* the first byte that is not used up */
    size_t bytes;
    int depth;
    bool after_value;
    Place place;
    Text token;
};

static void advance(Json *json)
{
    json->next = input_byte(json->input);
    if (++json->bytes > MAX_JSON_BYTES)
        fail_at(input_place(json->input), "the JSON is larger than the limit of %d MiB",
                MAX_JSON_BYTES >> 20);
}

static _Noreturn void fail_expecting(const Json *json, const char *expected)
{
    Place place = input_place(json->input);
    if (json->next == EOF)
        fail_at(place, "the JSON ends early (is the file cut short?); expected %s", expected);
    if (isprint(json->next))
        fail_at(place, "bad JSON: expected %s, not '%c'", expected, json->next);
    fail_at(place, "bad JSON: expected %s, not the byte 0x%02x", expected, (unsigned)json->next);
}

static void skip_comment(Json *json)
{
    advance(json);
    if (json->next != '/')
        fail_expecting(json, "a second / to start a comment");
    while (json->next != '\n' && json->next != EOF)
        advance(json);
}

static int next_mark(Json *json)
{
    while (isspace(json->next) || json->next == '/')
        (json->next == '/' ? skip_comment : advance)(json);
    return json->next;
}

Json *json_new(Input *input)
{
    Json *json = allocate(1, sizeof *json);
    json->input = input;
    advance(json);
    return json;
}

void json_free(Json *json)
{
    text_free(&json->token);
    free(json);
}

JsonKind json_peek(Json *json)
{
    int mark = next_mark(json);
    json->place = input_place(json->input);
    return mark == '{'   ? JSON_OBJECT
           : mark == '[' ? JSON_ARRAY
           : mark == '"' ? JSON_STRING
           : mark == 'n' ? JSON_NULL
           : mark == EOF ? JSON_END
                         : JSON_OTHER;
}

Place json_place(const Json *json)
{
    return json->place;
}

static void check_token_length(const Json *json)
{
    if (json->token.length > MAX_LINE_BYTES)
        fail_at(json->place, "a value is longer than the limit of %d bytes", MAX_LINE_BYTES);
}

/* The four digits that follow \u; it stops on the last. */
static uint32_t read_code_unit(Json *json)
{
    uint32_t unit = 0;
    for (int i = 0; i < 4; i++) {
        advance(json);
        if (!isxdigit(json->next))
            fail_expecting(json, "four hexadecimal digits after \\u");
        unit =
            unit << 4 | (isdigit(json->next) ? json->next - '0' : tolower(json->next) - 'a' + 10);
    }
    return unit;
}

static bool advance_to(Json *json, char c)
{
    advance(json);
    return json->next == c;
}

static uint32_t read_code_point(Json *json)
{
    uint32_t unit = read_code_unit(json);
    if (is_high_surrogate(unit) && advance_to(json, '\\') && advance_to(json, 'u')) {
        uint32_t low = read_code_unit(json);
        if (is_low_surrogate(low))
            return join_surrogates(unit, low);
    }
    if (!unit || is_high_surrogate(unit) || is_low_surrogate(unit))
        fail_at(json->place, "a string holds \\u%04x, which is not a character of text", unit);
    return unit;
}

static uint32_t read_escape(Json *json)
{
    static const char written[] = "\"\\/bfnrt", meant[] = "\"\\/\b\f\n\r\t";
    if (advance_to(json, 'u'))
        return read_code_point(json);
    const char *found = json->next > 0 ? strchr(written, json->next) : NULL;
    if (!found)
        fail_expecting(json, "one of \"\\/bfnrtu after a backslash");
    return (uint32_t)meant[found - written];
}

static void read_string(Json *json)
{
    while (!advance_to(json, '"')) {
        if (json->next == '\n')
            fail_at(json->place, "bad JSON: a string is not closed on its line");
        if (json->next < ' ' && json->next != '\t')
            fail_expecting(json, "the rest of a string");
        if (json->next == '\\')
            utf8_append(&json->token, read_escape(json));
        else
            text_add_char(&json->token, (char)json->next);
        check_token_length(json);
    }
    if (!utf8_valid(text_string(&json->token)))
        fail_at(json->place, "a string is not UTF-8 (save the file with that encoding)");
    advance(json);
}

static bool is_number(const char *text)
{
    Decimal number = decimal_scan(text);
    return number.valid && !*number.end && number.mark != ',';
}

/* NaN and Infinity are not JSON, but Python writes them. */
static void read_bare_word(Json *json)
{
    static const char *const words[] = {"true", "false", "null", "NaN", "Infinity", "-Infinity"};
    for (; isalnum(json->next) || (json->next > 0 && strchr("+-.", json->next)); advance(json)) {
        text_add_char(&json->token, (char)json->next);
        check_token_length(json);
    }
    const char *word = text_string(&json->token);
    if (!*word)
        fail_expecting(json, "a value");
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (!strcmp(word, words[i]))
            return;
    if (!is_number(word))
        fail_at(json->place, "bad JSON: '%.80s' is not a value (put text in double quotes)", word);
}

/* Reads a value that holds no others. For the two that do, it says what they are. */
static const char *read_scalar(Json *json, JsonKind kind)
{
    if (kind == JSON_OBJECT || kind == JSON_ARRAY)
        return kind == JSON_OBJECT ? "an object" : "a list";
    text_clear(&json->token);
    (kind == JSON_STRING ? read_string : read_bare_word)(json);
    json->after_value = true;
    return text_string(&json->token);
}

static _Noreturn void fail_kind(const Json *json, const char *what, const char *expected,
                                const char *found)
{
    fail_at(json->place, "%s must be %s, not %.80s", what, expected, *found ? found : "empty");
}

const char *json_string(Json *json, const char *what)
{
    JsonKind kind = json_peek(json);
    const char *value = read_scalar(json, kind);
    if (kind != JSON_STRING)
        fail_kind(json, what, "a string", value);
    return value;
}

const char *json_name(Json *json, const char *what)
{
    JsonKind kind = json_peek(json);
    const char *value = read_scalar(json, kind);
    if (kind != JSON_STRING && !is_number(value))
        fail_kind(json, what, "a string or a number", value);
    return value;
}

double json_number(Json *json, const char *what)
{
    const char *text = read_scalar(json, json_peek(json));
    double value = is_number(text) ? strtod(text, NULL) : NAN;
    if (!isfinite(value))
        fail_kind(json, what, "a finite number", text);
    return value;
}

static void enter(Json *json, JsonKind expected, const char *what)
{
    JsonKind kind = json_peek(json);
    if (kind != expected)
        fail_kind(json, what, read_scalar(json, expected), read_scalar(json, kind));
    if (++json->depth > MAX_JSON_DEPTH)
        fail_at(json->place, "the JSON nests deeper than the limit of %d levels", MAX_JSON_DEPTH);
    json->after_value = false;
    advance(json);
}

void json_object(Json *json, const char *what)
{
    enter(json, JSON_OBJECT, what);
}

void json_array(Json *json, const char *what)
{
    enter(json, JSON_ARRAY, what);
}

/* Steps over the comma to the next member, or out of the object or list. */
static bool next_member(Json *json, char closing)
{
    if (json->after_value && next_mark(json) != closing) {
        if (json->next != ',')
            fail_expecting(json, closing == '}' ? "',' or '}'" : "',' or ']'");
        advance(json);
    }
    if (next_mark(json) != closing)
        return true;
    advance(json);
    json->depth--;
    json->after_value = true;
    return false;
}

const char *json_next_key(Json *json)
{
    if (!next_member(json, '}'))
        return NULL;
    if (json_peek(json) != JSON_STRING)
        fail_expecting(json, "a key in double quotes");
    const char *key = read_scalar(json, JSON_STRING);
    if (next_mark(json) != ':')
        fail_expecting(json, "':'");
    advance(json);
    return key;
}

bool json_next_item(Json *json)
{
    return next_member(json, ']');
}

void json_skip(Json *json)
{
    JsonKind kind = json_peek(json);
    if (kind != JSON_OBJECT && kind != JSON_ARRAY) {
        read_scalar(json, kind);
        return;
    }
    enter(json, kind, "a value");
    while (kind == JSON_OBJECT ? json_next_key(json) != NULL : json_next_item(json))
        json_skip(json);
}
