// Compacting the subdivision, and indexing its edges.
#include "core/scene/upkeep.h"

#include "core/map/edge_index.h"

// What one query may do of the upkeep that nobody asked for. Either takes some milliseconds.
#define SIDES_COMPACTED_AT_ONCE (1 << 16)
#define EDGES_INDEXED_AT_ONCE (1 << 12)

static Status compact_some(Scene *scene) {
  Status status = subdivision_compact(scene->ground.last, SIDES_COMPACTED_AT_ONCE);
  reader_open(&scene->reader, scene->ground.last);
  if (subdivision_is_compact(scene->ground.last) || status == STATUS_NO_MEMORY)
    scene->compact_after = UINT64_MAX;
  return status;
}

static Status index_some(Scene *scene) {
  PlanarMap *map = &scene->ground.last->map;
  Status status = edge_index_extend(map, EDGES_INDEXED_AT_ONCE);
  if (edge_index_is_complete(map) || status == STATUS_NO_MEMORY)
    scene->index_after = UINT64_MAX;
  return status;
}

Status do_upkeep(Scene *scene) {
  return scene->reader.counters->steps > scene->compact_after ? compact_some(scene) : index_some(scene);
}

Status finish_compacting(Scene *scene) {
  while (!subdivision_is_compact(scene->ground.last))
    TRY(compact_some(scene));
  return STATUS_OK;
}
