#include "search/weights.h"

#define DEFAULT_OF(name, standard, least, most) .name = (standard),
const Weights default_weights = {SEARCH_WEIGHTS(DEFAULT_OF)};

#define INFO_OF(name, standard, least, most) {#name, offsetof(Weights, name), (least), (most)},
const WeightInfo weight_infos[] = {SEARCH_WEIGHTS(INFO_OF){0}};
