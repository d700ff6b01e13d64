/* A set of strings, numbered from 0 in the order of first appearance. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define NO_NAME UINT32_MAX

typedef struct Names Names;

Names *names_new(void);
void names_free(Names *names);

/* The number of the name, which is added if it is new. */
uint32_t names_add(Names *names, const char *name);
uint32_t names_add_bytes(Names *names, const char *name, size_t length);

/* The number of the name, or NO_NAME. */
uint32_t names_find(const Names *names, const char *name);
uint32_t names_find_bytes(const Names *names, const char *name, size_t length);

/* The string stays valid as long as the set. */
const char *names_get(const Names *names, uint32_t number);
uint32_t names_count(const Names *names);
