// It is a file of its own because the core's names and the oracle's do not mix.
#include "test/core/support/caches.h"

#include "core/scene/state.h"

void forget_ends(Scene *scene) { kept_searches_clear(scene->paths.kept); }
