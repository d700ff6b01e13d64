/* Congruence classes: forms that measurements cannot tell apart share a representative. */
#pragma once

#include "model/mapping.h"
#include "model/measurements.h"

typedef struct {
    Names *forms;
    uint32_t *representative; /* by form; a representative is its own */
    size_t capacity;
} Classes;

Classes *classes_new(void);
void classes_free(Classes *classes);

/* The form's number. A new form is a class of its own. */
uint32_t classes_add_form(Classes *classes, const char *form);

/* The name of the form's representative; a form that is not listed stands for itself. */
const char *classes_representative(const Classes *classes, const char *form);

/* The paper's filter: a new set with only the mixes that consist of representatives. */
Measurements *classes_filter(const Classes *classes, const Measurements *measurements);

/* Gives every listed form the decomposition of its representative, if the mapping has that. */
void classes_extend(const Classes *classes, Mapping *mapping);
