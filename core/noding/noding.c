// One commit: retire what lost its owners, pair what is fresh with its neighbours, probe the cells in doubt,
// and reroute.
#include "core/noding/noding.h"

#define KEPT_SCRATCH 4096

static Segment *segment_at(const Commit *commit, Index segment) {
  return &commit->segments->segments.at[segment];
}

static uint8_t *vertex_flags(const Commit *commit, Index vertex) {
  return &commit->segments->vertex_flags.at[vertex];
}

static Status find_nearby(Commit *commit, Index from, Index to, int64_t margin) {
  const Point *points = commit->segments->points.at;
  NearSearch search = near_search(commit->host, points[from], points[to], margin, &commit->nearby);
  TRY(segment_index_find(commit->segments, &search));
  commit->progress->steps += search.steps;
  return STATUS_OK;
}

static Status find_neighbours(Commit *commit, Index segment) {
  return find_nearby(commit, segment_at(commit, segment)->a, segment_at(commit, segment)->b, REACH);
}

// For a step within a turn. An edit can be stopped there, since it need not go on afterwards.
static Status count_inner_step(Commit *commit) {
  commit->progress->steps++;
  return commit->in_bulk ? STATUS_OK : progress_count(commit->progress, 0);
}

static Status count_pair(Commit *commit) {
  return ++commit->pairs > LIMIT_CLOSE_PAIRS ? STATUS_TOO_CROWDED : count_inner_step(commit);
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
  if (!segments_may_weld(segments, s, segment_at(commit, from)) ||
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
  if (!segment_index_remove(segments, segment, commit->progress))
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
  while (commit->progress->turn < commit->segments->pending.count) {
    Index segment = commit->segments->pending.at[commit->progress->turn];
    if (segment_at(commit, segment)->owners == NONE &&
        (segment_at(commit, segment)->flags & SEGMENT_WELD) == weld)
      TRY(retire(commit, segment));
    TRY(progress_next_turn(commit->progress));
  }
  return STATUS_OK;
}

static Status retire_segments(Commit *commit) {
  TRY(segments_hash_added(commit->segments));
  return retire_ownerless(commit, 0);
}

// A weld that has lost its causes goes before anything can cross it. If it is caused again, it is fresh.
static Status retire_welds(Commit *commit) {
  Segments *segments = commit->segments;
  TRY(retire_ownerless(commit, SEGMENT_WELD));
  for (Index i = 0; i < segments->pending.count; i++) {
    Segment *s = segment_at(commit, segments->pending.at[i]);
    if (s->owners == NONE) {
      while (s->route != NONE)
        (void)bag_pop(&segments->bags, &s->route);
      s->flags |= SEGMENT_FRESH;
    }
  }
  return STATUS_OK;
}

// An old segment already has the old cells that it passes.
static Status note_passage(Commit *commit, Index segment, Index vertex) {
  bool news =
      (segment_at(commit, segment)->flags & SEGMENT_FRESH) || (*vertex_flags(commit, vertex) & VERTEX_FRESH);
  TRY(count_inner_step(commit));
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

// Whether two segments share an end, and each one's other end is well off the line of the other. That is the
// commonest pair by far.
static inline bool form_open_corner(const Point *points, const Segment *s, const Segment *t) {
  Index shared = s->a == t->a || s->a == t->b ? s->a : s->b;
  if (shared != t->a && shared != t->b)
    return false;
  Point one = point_minus(points[s->a ^ s->b ^ shared], points[shared]),
        other = point_minus(points[t->a ^ t->b ^ shared], points[shared]);
  Wide offset = cross(one, other);
  return clearly_off_line(offset, one) && clearly_off_line(offset, other);
}

static Status pair(void *context, Index first, Index second) {
  Commit *commit = context;
  Segments *segments = commit->segments;
  const Segment s = *segment_at(commit, first), t = *segment_at(commit, second);
  bool apart;
  TRY(count_pair(commit));
  if (!((s.flags | t.flags) & SEGMENT_FRESH) ||
      ((s.route & t.route) == NONE && form_open_corner(segments->points.at, &s, &t)))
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

static bool awaits_admission(const Segment *s, uint32_t weld) {
  return s->owners != NONE && (s->flags & (SEGMENT_INDEXED | SEGMENT_WELD)) == weld;
}

static Status admit_one_by_one(Commit *commit, uint32_t weld) {
  Segments *segments = commit->segments;
  while (commit->progress->turn < segments->pending.count) {
    Index segment = segments->pending.at[commit->progress->turn];
    if (awaits_admission(segment_at(commit, segment), weld)) {
      TRY(find_neighbours(commit, segment));
      for (Index i = 0; i < commit->nearby.count; i++)
        TRY(pair(commit, segment, commit->nearby.at[i]));
      TRY(segment_index_insert(segments, segment, commit->progress));
    }
    TRY(progress_next_turn(commit->progress));
  }
  return STATUS_OK;
}

static Status admit_segments(Commit *commit) { return admit_one_by_one(commit, 0); }

static Status admit_welds(Commit *commit) { return admit_one_by_one(commit, SEGMENT_WELD); }

static Status admit_all_at_once(Commit *commit) {
  for (Index i = 0; i < commit->segments->pending.count; i++) {
    Segment *s = segment_at(commit, commit->segments->pending.at[i]);
    s->flags |= awaits_admission(s, 0) ? SEGMENT_INDEXED : 0;
  }
  return STATUS_OK;
}

// Segments that no line parts will all be paired, so too many are refused before that is begun.
static Status index_afresh(Commit *commit) {
  TRY(segment_index_build(commit->segments, &commit->index_build, commit->progress));
  return commit->segments->long_tree.leaf_pairs > LIMIT_CLOSE_PAIRS ? STATUS_TOO_CROWDED : STATUS_OK;
}

static Status pair_all(Commit *commit) {
  commit->scan.visit = pair;
  commit->scan.context = commit;
  return segment_index_pairs(commit->segments, &commit->scan, commit->progress);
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
  TRY(find_nearby(commit, vertex, vertex, CELL_MARGIN));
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

static Status probe_all(Commit *commit) {
  while (commit->progress->turn < commit->segments->probes.count) {
    TRY(probe(commit, commit->segments->probes.at[commit->progress->turn]));
    TRY(progress_next_turn(commit->progress));
  }
  return commit->segments->crossings > LIMIT_CROSSINGS ? STATUS_TOO_MANY_CROSSINGS : STATUS_OK;
}

static bool item_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return ((const Keyed *)a)->item < ((const Keyed *)b)->item;
}

static Status sort_passages(Commit *commit) {
  commit->progress->steps += commit->passages.count;
  return sort_keyed(commit->host, commit->passages.at, commit->passages.count);
}

// Adds the cells of its passages to a segment's route.
static Status reroute(Commit *commit, Index segment, Keyed *passages, Index count) {
  sort_items(passages, count, sizeof *passages, item_precedes, NULL);
  TRY(mark_rerouted(commit, segment));
  for (Index i = 0; i < count; i++) {
    Index vertex = passages[i].item;
    if ((i == 0 || vertex != passages[i - 1].item) && !(*vertex_flags(commit, vertex) & VERTEX_COLD))
      TRY(bag_add(commit->host, &commit->segments->bags, &segment_at(commit, segment)->route, vertex));
  }
  return STATUS_OK;
}

static Status reroute_all(Commit *commit) {
  Keyed *passages = commit->passages.at;
  while (commit->progress->turn < commit->passages.count) {
    Index first = commit->progress->turn, end = first, segment = passages[first].key;
    while (end < commit->passages.count && passages[end].key == segment)
      end++;
    if (segment_at(commit, segment)->owners != NONE)
      TRY(reroute(commit, segment, passages + first, end - first));
    commit->progress->turn = end;
    TRY(progress_count(commit->progress, end - first));
  }
  return STATUS_OK;
}

static Status list_added_pieces(Commit *commit) {
  Segments *segments = commit->segments;
  for (Index i = 0; i < segments->pending.count; i++) {
    const Segment *s = segment_at(commit, segments->pending.at[i]);
    if (s->owners != NONE && (s->flags & (SEGMENT_FRESH | SEGMENT_REROUTED)))
      TRY(list_pieces(commit, segments->pending.at[i], &segments->added));
  }
  return STATUS_OK;
}

Commit commit_begin(Segments *segments, WorkProgress *progress) {
  return (Commit){.segments = segments, .host = segments->host, .progress = progress};
}

Status noding_edit(Commit *commit) {
  static Status (*const stages[])(Commit *) = {retire_segments, retire_welds,     admit_segments,
                                               admit_welds,     probe_all,        sort_passages,
                                               reroute_all,     list_added_pieces};
  RUN_STAGES(commit->progress, stages, commit);
  return STATUS_OK;
}

Status noding_build(Commit *commit) {
  static Status (*const stages[])(Commit *) = {retire_segments, retire_welds,  admit_all_at_once,
                                               index_afresh,    pair_all,      admit_welds,
                                               probe_all,       sort_passages, reroute_all};
  commit->in_bulk = true;
  RUN_STAGES(commit->progress, stages, commit);
  return STATUS_OK;
}

void commit_free(Commit *commit) {
  ARRAY_FREE(commit->host, &commit->nearby);
  ARRAY_FREE(commit->host, &commit->path);
  ARRAY_FREE(commit->host, &commit->passages);
  ARRAY_FREE(commit->host, &commit->index_build.listed);
  ARRAY_FREE(commit->host, &commit->scan.found);
}

#define CLEAR_SCRATCH(host, array)                                                                           \
  ((array)->capacity > KEPT_SCRATCH ? ARRAY_FREE(host, array) : ((array)->count = 0))

Status noding_end(Segments *segments) {
  uint8_t *flags = segments->vertex_flags.at;
  for (Index i = 0; i < segments->pending.count; i++) {
    Segment *s = &segments->segments.at[segments->pending.at[i]];
    flags[s->a] &= (uint8_t)~VERTEX_FRESH;
    flags[s->b] &= (uint8_t)~VERTEX_FRESH;
    s->flags &= SEGMENT_LIVE | SEGMENT_WELD | SEGMENT_INDEXED | SEGMENT_LONG;
    if (s->owners == NONE)
      segments_release(segments, segments->pending.at[i]);
  }
  for (Index i = 0; i < segments->probes.count; i++) {
    Index vertex = segments->probes.at[i];
    flags[vertex] &= (uint8_t) ~(VERTEX_FRESH | VERTEX_QUEUED);
    if (flags[vertex] & VERTEX_COLD)
      TRY(segments_release_vertex(segments, vertex));
  }
  CLEAR_SCRATCH(segments->host, &segments->pending);
  CLEAR_SCRATCH(segments->host, &segments->probes);
  CLEAR_SCRATCH(segments->host, &segments->removed);
  CLEAR_SCRATCH(segments->host, &segments->added);
  return STATUS_OK;
}
