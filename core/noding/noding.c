// One commit: retire what lost its owners, pair what is fresh with its neighbours, probe the cells in doubt,
// and reroute.
#include "core/noding/noding.h"

#include "core/base/sort.h"

#define KEPT_SCRATCH 4096

typedef struct {
  Segments *segments;
  const Host *host;
  bool in_bulk;
  uint64_t pairs, cells; // looked at so far
  IndexArray nearby, path;
  ARRAY(Keyed) passages; // the key is a segment that passes the item's cell; there may be repeats
} Commit;

static Segment *segment_at(const Commit *commit, Index segment) {
  return &commit->segments->segments.at[segment];
}

static uint8_t *vertex_flags(const Commit *commit, Index vertex) {
  return &commit->segments->vertex_flags.at[vertex];
}

static Status find_nearby(Commit *commit, Index from, Index to, int64_t margin) {
  const Segments *segments = commit->segments;
  return box_tree_find(commit->host, &segments->forest, segments->tree, segments->points.at[from],
                       segments->points.at[to], margin, &commit->nearby);
}

static Status find_neighbours(Commit *commit, Index segment) {
  return find_nearby(commit, segment_at(commit, segment)->a, segment_at(commit, segment)->b, REACH);
}

static Status count_pair(Commit *commit) {
  return ++commit->pairs > LIMIT_CLOSE_PAIRS ? STATUS_TOO_CROWDED : host_poll_at(commit->host, commit->pairs);
}

static Status queue_probe(Commit *commit, Index vertex) {
  if (*vertex_flags(commit, vertex) & VERTEX_QUEUED)
    return STATUS_OK;
  *vertex_flags(commit, vertex) |= VERTEX_QUEUED;
  return ARRAY_PUSH(commit->host, &commit->segments->probes, vertex);
}

static Status list_pieces(Commit *commit, Index segment, PieceArray *pieces) {
  if (commit->in_bulk)
    return STATUS_OK;
  TRY(segments_path(commit->host, commit->segments, segment, &commit->path));
  for (Index i = 1; i < commit->path.count; i++)
    TRY(ARRAY_PUSH(commit->host, pieces, (Piece){commit->path.at[i - 1], commit->path.at[i], segment}));
  return STATUS_OK;
}

// To be called before a segment's route changes.
static Status mark_rerouted(Commit *commit, Index segment) {
  if (segment_at(commit, segment)->flags & (SEGMENT_FRESH | SEGMENT_REROUTED))
    return STATUS_OK;
  segment_at(commit, segment)->flags |= SEGMENT_REROUTED;
  TRY(segments_mark_pending(commit->segments, segment));
  return list_pieces(commit, segment, &commit->segments->removed);
}

// Makes, or takes back, the weld of `end`, an end of segment `from`, to segment `to`.
static Status weld_end(Commit *commit, Index from, Index end, Index to, bool make) {
  Segments *segments = commit->segments;
  const Point *points = segments->points.at;
  const Segment *s = segment_at(commit, to);
  Point target;
  Index vertex, weld;
  if (((s->flags | segment_at(commit, from)->flags) & SEGMENT_WELD) ||
      !weld_target(points[s->a], points[s->b], points[end], &target))
    return STATUS_OK;
  if (make) {
    TRY(segments_vertex(segments, target, 0, &vertex));
    TRY(segments_own(segments, end, vertex, SEGMENT_WELD, from, &weld));
    return segments_own(segments, end, vertex, SEGMENT_WELD, to, &weld);
  }
  weld = segments_find(segments, end, segments_find_vertex(segments, target), SEGMENT_WELD);
  TRY(segments_disown(segments, weld, from));
  return segments_disown(segments, weld, to);
}

static Status unweld(Commit *commit, Index from, Index to) {
  TRY(weld_end(commit, from, segment_at(commit, from)->a, to, false));
  return weld_end(commit, from, segment_at(commit, from)->b, to, false);
}

static Status retire(Commit *commit, Index segment) {
  Segments *segments = commit->segments;
  TRY(queue_probe(commit, segment_at(commit, segment)->a));
  TRY(queue_probe(commit, segment_at(commit, segment)->b));
  if (!(segment_at(commit, segment)->flags & SEGMENT_INDEXED))
    return STATUS_OK;
  BAG_EACH (rest, &segments->bags, segment_at(commit, segment)->route)
    TRY(queue_probe(commit, bag_first(&segments->bags, rest)));
  TRY(mark_rerouted(commit, segment));
  segment_at(commit, segment)->flags &= ~(uint32_t)SEGMENT_INDEXED;
  if (!box_tree_remove(&segments->forest, &segments->tree, segment))
    return STATUS_BROKEN;
  TRY(find_neighbours(commit, segment));
  for (Index i = 0; i < commit->nearby.count; i++) {
    TRY(count_pair(commit));
    TRY(unweld(commit, segment, commit->nearby.at[i]));
    TRY(unweld(commit, commit->nearby.at[i], segment));
  }
  return STATUS_OK;
}

static Status retire_ownerless(Commit *commit, uint32_t weld) {
  for (Index i = 0; i < commit->segments->pending.count; i++) {
    Index segment = commit->segments->pending.at[i];
    if (segment_at(commit, segment)->owners == NONE &&
        (segment_at(commit, segment)->flags & SEGMENT_WELD) == weld)
      TRY(retire(commit, segment));
    TRY(host_poll_at(commit->host, i));
  }
  return STATUS_OK;
}

// An old segment already has the old cells that it passes.
static Status note_passage(Commit *commit, Index segment, Index vertex) {
  bool news =
      (segment_at(commit, segment)->flags & SEGMENT_FRESH) || (*vertex_flags(commit, vertex) & VERTEX_FRESH);
  TRY(host_poll_at(commit->host, commit->cells++));
  if (!news || !segment_passes(commit->segments, segment, vertex))
    return STATUS_OK;
  if (commit->passages.count >= LIMIT_PASSAGES)
    return STATUS_TOO_MUCH_OVERLAP;
  return ARRAY_PUSH(commit->host, &commit->passages, (Keyed){segment, vertex});
}

// Welds and routes segment `to` for what `from` brings near it. Sets `apart` if `from` keeps well to one
// side.
static Status approach(Commit *commit, Index from, Index to, bool *apart) {
  const Segments *segments = commit->segments;
  const Segment f = *segment_at(commit, from), t = *segment_at(commit, to);
  Point origin = segments->points.at[t.a], along = point_minus(segments->points.at[t.b], origin);
  int sides = 0;
  for (int i = 0; i < 2; i++) {
    Index end = i ? f.b : f.a;
    if (end == t.a || end == t.b)
      continue;
    Wide offset = cross(along, point_minus(segments->points.at[end], origin));
    if (clearly_off_line(offset, along)) {
      sides += wide_sign(offset);
    } else {
      TRY(note_passage(commit, to, end));
      TRY(weld_end(commit, from, end, to, true));
    }
  }
  *apart = sides == 2 || sides == -2;
  if (!*apart && (t.flags & SEGMENT_FRESH))
    BAG_EACH (rest, &segments->bags, f.route)
      TRY(note_passage(commit, to, bag_first(&segments->bags, rest)));
  return STATUS_OK;
}

static Status pair(void *context, Index first, Index second) {
  Commit *commit = context;
  Segments *segments = commit->segments;
  const Segment s = *segment_at(commit, first), t = *segment_at(commit, second);
  bool apart;
  TRY(count_pair(commit));
  if (!((s.flags | t.flags) & SEGMENT_FRESH))
    return STATUS_OK;
  TRY(approach(commit, first, second, &apart));
  if (!apart)
    TRY(approach(commit, second, first, &apart));
  const Point *points = segments->points.at;
  Point cell;
  Index vertex;
  if (apart || s.a == t.a || s.a == t.b || s.b == t.a || s.b == t.b ||
      !segments_cross(points[s.a], points[s.b], points[t.a], points[t.b], &cell))
    return STATUS_OK;
  Index crossings = segments->crossings;
  TRY(segments_vertex(segments, cell, VERTEX_CROSSING, &vertex));
  if (segments->crossings == crossings)
    return STATUS_OK;
  // Those queued before may yet go cold, and will be counted again.
  if (segments->crossings > 2 * LIMIT_CROSSINGS ||
      (segments->crossings > LIMIT_CROSSINGS && segments->crossings == segments->probes.count + 1))
    return STATUS_TOO_MANY_CROSSINGS;
  return queue_probe(commit, vertex);
}

static Status admit_one_by_one(Commit *commit, uint32_t weld) {
  Segments *segments = commit->segments;
  for (Index i = 0; i < segments->pending.count; i++) {
    Index segment = segments->pending.at[i];
    const Segment *s = segment_at(commit, segment);
    if (s->owners == NONE || (s->flags & (SEGMENT_INDEXED | SEGMENT_WELD)) != weld)
      continue;
    TRY(find_neighbours(commit, segment));
    for (Index j = 0; j < commit->nearby.count; j++)
      TRY(pair(commit, segment, commit->nearby.at[j]));
    TRY(box_tree_insert(commit->host, &segments->forest, &segments->tree, segment));
    segment_at(commit, segment)->flags |= SEGMENT_INDEXED;
    TRY(host_poll_at(commit->host, i));
  }
  return STATUS_OK;
}

static Status admit_in_bulk(Commit *commit) {
  Segments *segments = commit->segments;
  IndexArray *all = &commit->nearby;
  all->count = 0;
  TRY(ARRAY_RESERVE(commit->host, all, segments->segments.live));
  for (Index i = 0; i < segments->segments.count; i++) {
    Segment *s = segment_at(commit, i);
    if ((s->flags & SEGMENT_INDEXED) || (s->flags && s->owners != NONE && !(s->flags & SEGMENT_WELD))) {
      s->flags |= SEGMENT_INDEXED;
      all->at[all->count++] = i;
    }
  }
  if (all->count > LIMIT_EDGES)
    return STATUS_TOO_MANY_EDGES;
  POOL_FREE(commit->host, &segments->forest.nodes);
  TRY(box_tree_build(commit->host, &segments->forest, all->at, all->count, &segments->tree));
  return box_tree_pairs(&segments->forest, segments->tree, REACH, pair, commit);
}

// Whether two of the segments in `nearby` cross in the cell.
static Status find_crossing(Commit *commit, Point centre, bool *found) {
  const Point *points = commit->segments->points.at;
  for (Index i = 0; i < commit->nearby.count && !*found; i++)
    for (Index j = 0; j < i && !*found; j++) {
      const Segment *s = segment_at(commit, commit->nearby.at[i]),
                    *t = segment_at(commit, commit->nearby.at[j]);
      Point cell;
      TRY(count_pair(commit));
      *found = segments_cross(points[s->a], points[s->b], points[t->a], points[t->b], &cell) &&
               point_equal(cell, centre);
    }
  return STATUS_OK;
}

// Decides whether the vertex is hot, and puts it into or takes it out of the routes that pass it.
static Status probe(Commit *commit, Index vertex) {
  Segments *segments = commit->segments;
  IndexArray *nearby = &commit->nearby;
  uint8_t *flags = vertex_flags(commit, vertex);
  TRY(find_nearby(commit, vertex, vertex, 0));
  bool is_end = false;
  Index passing = 0;
  for (Index i = 0; i < nearby->count; i++) {
    TRY(count_pair(commit));
    is_end |=
        segment_at(commit, nearby->at[i])->a == vertex || segment_at(commit, nearby->at[i])->b == vertex;
    if (segment_passes(segments, nearby->at[i], vertex))
      nearby->at[passing++] = nearby->at[i];
  }
  nearby->count = passing;
  bool hot = is_end || ((*flags & VERTEX_FRESH) && (*flags & VERTEX_CROSSING));
  TRY(find_crossing(commit, segments->points.at[vertex], &hot));
  segments->crossings -= (*flags & VERTEX_CROSSING) != 0;
  segments->crossings += hot && !is_end;
  *flags = (uint8_t)((*flags & ~VERTEX_CROSSING) | (!hot ? VERTEX_COLD : is_end ? 0 : VERTEX_CROSSING));
  for (Index i = 0; i < passing; i++) {
    Index segment = nearby->at[i];
    if (hot) {
      TRY(note_passage(commit, segment, vertex));
    } else if (!(*flags & VERTEX_FRESH)) {
      TRY(mark_rerouted(commit, segment));
      (void)bag_remove(&segments->bags, &segment_at(commit, segment)->route, vertex);
    }
  }
  return STATUS_OK;
}

static bool item_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return ((const Keyed *)a)->item < ((const Keyed *)b)->item;
}

static Status reroute(Commit *commit) {
  Keyed *passages = commit->passages.at;
  TRY(sort_keyed(commit->host, passages, commit->passages.count));
  for (Index first = 0, end = 0; first < commit->passages.count; first = end) {
    Index segment = passages[first].key;
    while (end < commit->passages.count && passages[end].key == segment)
      end++;
    if (segment_at(commit, segment)->owners == NONE)
      continue;
    sort_items(passages + first, end - first, sizeof *passages, item_precedes, NULL);
    TRY(mark_rerouted(commit, segment));
    for (Index i = first; i < end; i++) {
      Index vertex = passages[i].item;
      if ((i == first || vertex != passages[i - 1].item) && !(*vertex_flags(commit, vertex) & VERTEX_COLD))
        TRY(bag_add(commit->host, &commit->segments->bags, &segment_at(commit, segment)->route, vertex));
      TRY(host_poll_at(commit->host, i));
    }
  }
  return STATUS_OK;
}

static Status run_commit(Commit *commit) {
  Segments *segments = commit->segments;
  TRY(retire_ownerless(commit, 0));
  // A weld that has lost its causes goes before anything can cross it. If it is caused again, it is fresh.
  TRY(retire_ownerless(commit, SEGMENT_WELD));
  for (Index i = 0; i < segments->pending.count; i++) {
    Segment *s = segment_at(commit, segments->pending.at[i]);
    if (s->owners == NONE) {
      while (s->route != NONE)
        (void)bag_pop(&segments->bags, &s->route);
      s->flags |= SEGMENT_FRESH;
    }
  }
  TRY(commit->in_bulk ? admit_in_bulk(commit) : admit_one_by_one(commit, 0));
  TRY(admit_one_by_one(commit, SEGMENT_WELD));
  for (Index i = 0; i < segments->probes.count; i++) {
    TRY(probe(commit, segments->probes.at[i]));
    TRY(host_poll_at(commit->host, i));
  }
  if (segments->crossings > LIMIT_CROSSINGS)
    return STATUS_TOO_MANY_CROSSINGS;
  TRY(reroute(commit));
  for (Index i = 0; i < segments->pending.count; i++) {
    const Segment *s = segment_at(commit, segments->pending.at[i]);
    if (s->owners != NONE && (s->flags & (SEGMENT_FRESH | SEGMENT_REROUTED)))
      TRY(list_pieces(commit, segments->pending.at[i], &segments->added));
  }
  return STATUS_OK;
}

Status noding_commit(Segments *segments, bool in_bulk) {
  Commit commit = {.segments = segments, .host = segments->host, .in_bulk = in_bulk};
  Status status = run_commit(&commit);
  ARRAY_FREE(commit.host, &commit.nearby);
  ARRAY_FREE(commit.host, &commit.path);
  ARRAY_FREE(commit.host, &commit.passages);
  return status;
}

#define CLEAR_SCRATCH(host, array)                                                                           \
  ((array)->capacity > KEPT_SCRATCH ? ARRAY_FREE(host, array) : ((array)->count = 0))

Status noding_end(Segments *segments) {
  uint8_t *flags = segments->vertex_flags.at;
  for (Index i = 0; i < segments->pending.count; i++) {
    Segment *s = &segments->segments.at[segments->pending.at[i]];
    flags[s->a] &= (uint8_t)~VERTEX_FRESH;
    flags[s->b] &= (uint8_t)~VERTEX_FRESH;
    s->flags &= SEGMENT_LIVE | SEGMENT_WELD | SEGMENT_INDEXED;
    if (s->owners == NONE)
      segments_release(segments, segments->pending.at[i]);
    TRY(host_poll_at(segments->host, i));
  }
  for (Index i = 0; i < segments->probes.count; i++) {
    Index vertex = segments->probes.at[i];
    flags[vertex] &= (uint8_t) ~(VERTEX_FRESH | VERTEX_QUEUED);
    if (flags[vertex] & VERTEX_COLD)
      TRY(segments_release_vertex(segments, vertex));
    TRY(host_poll_at(segments->host, i));
  }
  CLEAR_SCRATCH(segments->host, &segments->pending);
  CLEAR_SCRATCH(segments->host, &segments->probes);
  CLEAR_SCRATCH(segments->host, &segments->removed);
  CLEAR_SCRATCH(segments->host, &segments->added);
  return STATUS_OK;
}
