#include "asm/program.h"

#include "asm/load.h"

Program program_read(const char *path, const ProgramOptions *options, Arch fallback)
{
    Listing *listing = listing_load(path, options->symbol, fallback);
    return (Program){listing, regions_find(listing, &options->regions)};
}

void program_free(Program *program)
{
    regions_free(&program->regions);
    listing_free(program->listing);
}
