// Judges a scene with a clearance by brute force: by distances to the walls of the same scene without one.
// The grid's step must be 1.
#ifndef GEODESIC_TEST_GROWN_H
#define GEODESIC_TEST_GROWN_H

#include "test/core/support/script.h"

// How many points and paths were found to be of each kind, so that a driver can see that its maps try them
// all.
typedef struct {
  int64_t clear, in_band, on_open_line, near_closed_row, paths;
} GrownTally;

// The script holds each of the scene's rows once. With `is_coarse`, no gap is under a step wide once the
// walls have grown, but for the tips of wedges. So every other grown wall must have one free side.
bool judge_grown(Scene *scene, const Script *rows, bool is_coarse, Random *random, GrownTally *tally);
// Whether both list the same walls, with the same ids.
bool scenes_have_same_walls(Scene *one, Scene *other);

#endif
