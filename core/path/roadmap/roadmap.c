// The roadmap's memory.
#include "core/path/roadmap/roadmap.h"

void roadmap_free(const Host *host, Roadmap *roadmap) {
  for (Index i = 0; i < roadmap->regions.count; i++)
    host_release(host, roadmap->regions.at[i].block);
  ARRAY_FREE(host, &roadmap->regions);
  ARRAY_FREE(host, &roadmap->region_at);
  ARRAY_FREE(host, &roadmap->vertices);
  ARRAY_FREE(host, &roadmap->wedges);
  ARRAY_FREE(host, &roadmap->vertex_at);
  ARRAY_FREE(host, &roadmap->arcs);
}

size_t roadmap_bytes(const Roadmap *roadmap) {
  size_t bytes = ARRAY_BYTES(&roadmap->regions) + ARRAY_BYTES(&roadmap->region_at) +
                 ARRAY_BYTES(&roadmap->vertices) + ARRAY_BYTES(&roadmap->wedges) +
                 ARRAY_BYTES(&roadmap->vertex_at) + ARRAY_BYTES(&roadmap->arcs);
  for (Index i = 0; i < roadmap->regions.count; i++)
    bytes += sizeof(LandmarkDistances) * roadmap->regions.at[i].groups * roadmap->regions.at[i].count;
  return bytes;
}
