/* Class tables: `form` and `representative`. */
#pragma once

#include "io/output.h"
#include "model/classes.h"

Classes *classes_read(const char *path);
void classes_write(const Classes *classes, Destination destination);
