// No path is shorter than the straight line, so the tree of given points tells which sites a search can
// reach.
#include "core/nearest/displaced.h"

#include "core/geometry/proximity.h"

enum { QUEUED_GIVEN_BOX, QUEUED_GIVEN_SITE };

static Status queue_given_below(Sites *sites, const Reader *reader, Point point, Index node) {
  const BoxNode *nodes = sites->given_forest.nodes.at, *own = &nodes[node];
  for (Index i = 0; i < own->count; i++) {
    Index child = own->child[i];
    Box box = own->level > 0 ? nodes[child].box : box_at(sites->placed.at[child].given);
    TRY(heap_push(&sites->host, &sites->given_queue, surface_box_distance(reader->tri.surface, box, point),
                  child, own->level > 0 ? QUEUED_GIVEN_BOX : QUEUED_GIVEN_SITE));
  }
  reader->counters->scanned += own->count;
  return STATUS_OK;
}

// Leaves the rest in the queue.
static Status recall_nearest(Sites *sites, const Reader *reader, Point point, uint64_t count) {
  Heap *queue = &sites->given_queue;
  queue->count = 0;
  TRY(queue_given_below(sites, reader, point, sites->given_tree));
  while (count > 0 && queue->count > 0) {
    HeapEntry entry = heap_pop(queue);
    count -= entry.tag == QUEUED_GIVEN_SITE;
    TRY(entry.tag == QUEUED_GIVEN_SITE ? sites_recall(sites, entry.item)
                                       : queue_given_below(sites, reader, point, entry.item));
    TRY(host_poll_at(&sites->host, reader->counters->steps++));
  }
  return STATUS_OK;
}

// Until so many remain.
static Status place_all_but(Sites *sites, Reader *reader, double snap, Index remaining) {
  while (sites->displaced.count > remaining)
    TRY(sites_recall(sites, sites->displaced.at[sites->displaced.count - 1]));
  return sites_place(sites, reader, snap);
}

Status sites_place_near(Sites *sites, Reader *reader, double snap, Point point, uint64_t count,
                        double *radius) {
  Index remaining = sites->displaced.count > count ? (Index)(sites->displaced.count - count) : 0;
  *radius = INFINITY;
  if (sites->displaced.count == 0)
    return STATUS_OK;
  if (remaining > 0) {
    TRY(recall_nearest(sites, reader, point, count));
    *radius = heap_least(&sites->given_queue) / LENGTH_TIE - snap - SITE_MARGIN;
  }
  return place_all_but(sites, reader, snap, remaining);
}

Status sites_place_displaced(Sites *sites, Reader *reader, double snap) {
  return place_all_but(sites, reader, snap, 0);
}
