#include "measure/source.h"

#include <stdlib.h>

void checkpoint_reach(Checkpoint checkpoint)
{
    if (checkpoint.call)
        checkpoint.call(checkpoint.context);
}

void source_free(Source *source)
{
    if (source->state)
        source->free_state(source->state);
    if (source->dictionary)
        dictionary_free(source->dictionary);
    free(source->device);
    free(source->label);
}
