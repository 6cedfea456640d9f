// The roadmap's memory, and the arcs of one vertex.
#include "core/path/roadmap/roadmap.h"

#include "core/base/sort.h"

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

// Among the arcs that leave a vertex by one Turn.
typedef struct {
  const Roadmap *roadmap;
  Index vertex;
  Turn turn;
} ArcOrder;

static bool turns_sharper(const void *a, const void *b, const void *context) {
  const ArcOrder *order = context;
  const Roadmap *roadmap = order->roadmap;
  Point from = roadmap->vertices.at[order->vertex].point;
  Point first = surface_direction(roadmap->surface, from, arc_end(roadmap, *(const Arc *)a)->point),
        second = surface_direction(roadmap->surface, from, arc_end(roadmap, *(const Arc *)b)->point);
  Wide left = cross(second, first);
  if (left != 0)
    return (left > 0) == (order->turn == TURN_LEFT);
  const Wedge *wedge = &roadmap->wedges.at[order->vertex]; // they are opposite, at the tip of a wall
  Point wall = order->turn == TURN_LEFT ? wedge->in : wedge->out;
  return dot(first, wall) > dot(second, wall);
}

// The widest turn is that of a path that arrives along one of the corner's walls, and may leave along the
// other.
Status roadmap_find_arcs(const Roadmap *roadmap, Sight *sight, Index vertex, Index corner, Turn turn,
                         ArcArray *arcs) {
  const Wedge *wedge = &roadmap->wedges.at[vertex];
  Index first = arcs->count;
  if (wedge_is_on_seam(wedge) && turn == TURN_LEFT)
    return STATUS_OK;
  sight->root = roadmap->vertices.at[vertex].point;
  sight_clear(sight);
  TRY(sight_from_corner(sight, corner, point_negated(turn == TURN_LEFT ? wedge->out : wedge->in), turn));
  TRY(sight_follow(sight));
  for (Index i = 0; i < sight->seen.count; i++) {
    Index to = arc_to_seen(roadmap, sight, sight->seen.at[i]);
    if (to != NONE)
      TRY(ARRAY_PUSH(sight->tri->host, arcs, (Arc){to, 0, UNCOUNTED}));
  }
  if (arcs->count > first && !wedge_is_on_seam(wedge))
    sort_items(arcs->at + first, arcs->count - first, sizeof(Arc), turns_sharper,
               &(ArcOrder){roadmap, vertex, turn});
  sight->tri->counters->steps += sight->seen.count;
  return STATUS_OK;
}
