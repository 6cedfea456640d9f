// Saved roadmaps in memory, and the judge of forged ones.
#ifndef GEODESIC_TEST_SAVED_H
#define GEODESIC_TEST_SAVED_H

#include "test/core/support/script.h"

// Chunks end to end. All but the last are of one size.
typedef struct {
  ChunkBytes bytes;
  size_t chunk_size;
  int64_t reads;
} SavedChunks;

// Replaces them. Release their bytes afterwards.
Status save_in_memory(Scene *scene, size_t chunk_size, SavedChunks *saved);
ChunkSource source_in_memory(SavedChunks *saved);

// Whether both scenes give one distance.
bool distances_agree(Scene *scene, Scene *plain, Point from, Point to);
// Across a small islands_map, or anywhere on a sphere.
Point point_among_islands(Random *random, const SceneOptions *options, int edges);

// Alters a few bytes of a small map's roadmap, puts the checksum right, and has a new scene load it, search
// it and mend it. Nothing may crash, and unless its check finds a fault, the answers must be right.
bool judge_forgery(Random *random, SavedState *state);

#endif
