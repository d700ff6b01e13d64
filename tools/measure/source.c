#include "measure/source.h"

#include <stdlib.h>

void source_free(Source *source)
{
    if (source->state)
        source->free_state(source->state);
    free(source->device);
    free(source->label);
}
