/* Finds a port that some forms close to others, as 512-bit µops close Intel's port 1 to all vector
 * µops. */
#pragma once

#include "infer/counts.h"
#include "model/mapping.h"
#include "model/measurements.h"

/* The suspects are the forms that slow floods down as a closed port would. Sets `closes`
 * and `loses` in the rows that are not `final`, and corrects the suspects' µops, if that explains
 * their mixes better. The mapping's
 * first forms are the measurements'. */
void closed_ports_find(Mapping *mapping, const Measurements *measurements, const Counts *counts,
                       const bool *final);
