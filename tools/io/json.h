/* Reads JSON value by value, so memory does not grow with the file. Besides RFC 8259 it takes what
 * editing by hand leaves: // comments, a comma after the last item, and numbers in quotes. Wherever
 * a value is not of the expected kind, the error calls it `what`. */
#pragma once

#include <stdbool.h>

#include "io/input.h"

typedef struct Json Json;

typedef enum { JSON_OBJECT, JSON_ARRAY, JSON_STRING, JSON_NULL, JSON_OTHER, JSON_END } JsonKind;

/* Borrows the input. */
Json *json_new(Input *input);
void json_free(Json *json);

/* The kind of the next value. */
JsonKind json_peek(Json *json);

/*     json_object(json, "the result");
 *     for (const char *key; (key = json_next_key(json));)
 *         read or skip one value; */
void json_object(Json *json, const char *what);
const char *json_next_key(Json *json);

void json_array(Json *json, const char *what);
bool json_next_item(Json *json);

/* UTF-8. Like a key, it is valid until the next string or number is read. */
const char *json_string(Json *json, const char *what);

/* The same, but a bare number serves too. */
const char *json_name(Json *json, const char *what);

/* A finite number. */
double json_number(Json *json, const char *what);
void json_skip(Json *json);

/* Where the value that was looked at last starts. */
Place json_place(const Json *json);
