/* Further resources: limits that are no ports, such as dividers, read ports and result buses. */
#pragma once

#include "infer/counts.h"
#include "search/search.h"

/* A port set that overlaps no other behaves just like a resource. This makes it one unless it looks
 * like an execution port, which many forms use once and which predicts its mixes well. */
void resources_from_ports(Mapping *mapping, const Measurements *measurements,
                          const SearchSettings *settings);

/* Fits what the rows that are not `final` spend on the mapping's resources, and adds resources
 * while they remove enough of the error. The mapping's first forms are the measurements'. */
void resources_fit(Mapping *mapping, const Measurements *measurements, const Counts *counts,
                   const bool *final, const SearchSettings *settings);
