/* What a model's format has no field for, as comments. */
#pragma once

#include "lookup/instructions.h"

/* The CPU, the source, the roles of further resources, and any ports that forms close. Each line
 * begins with `comment`, and users' text is quoted as in JSON. */
void add_model_comments(const InstructionTable *table, const char *comment, Text *text);

/* Appends the role that a resource has in the first row that uses it, if any. */
void add_resource_role(const InstructionTable *table, uint32_t resource, Text *text);
