/* The shared reader, and the tables of measurements, mappings and classes on top of it. */
#include "fuzz/harness.h"
#include "tables/classes.h"
#include "tables/mappings.h"
#include "tables/measurements.h"

static void parse_measurements(void)
{
    measurements_free(measurements_read((Strings){0}));
}

static void parse_mapping(void)
{
    Mapping *mapping = mapping_read(NULL);
    mapping_write(mapping, (Destination){0});
    mapping_free(mapping);
}

static void parse_classes(void)
{
    classes_free(classes_read(NULL));
}

void fuzz_prepare(void)
{
}

void fuzz_one(void)
{
    fuzz_parse(parse_measurements);
    fuzz_parse(parse_mapping);
    fuzz_parse(parse_classes);
}
