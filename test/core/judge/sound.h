// For drivers that need the core's own headers, which clash with the plane's oracle. It is defined in
// trial.c.
#ifndef GEODESIC_TEST_SOUND_H
#define GEODESIC_TEST_SOUND_H

#include "core/scene.h"

// Whether scene_check finds no fault.
bool scene_is_sound(Scene *scene);

#endif
