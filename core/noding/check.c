// Recomputes N1 to N4, R1 and R2 from nothing but the segments' ends.
#include "core/noding/noding.h"
#include "core/noding/rows.h"
#include "core/noding/segment_index.h"

typedef struct {
  const Segments *segments;
  Faults *faults;
  uint8_t *hot;    // for each vertex: 1 for a crossing, 2 for an end
  uint64_t *tally; // for each segment: a sum of hashes, which what it should hold must cancel
  WorkProgress progress;
  PairScan scan;
  IndexArray nearby;
} NodingChecker;

static uint64_t fingerprint(Index item) { return (uint64_t)hash_pair(item, 7) + 1; }

static uint64_t bag_print(const BagPool *bags, Bag bag) {
  uint64_t sum = 0;
  BAG_EACH (rest, bags, bag)
    sum += fingerprint(bag_first(bags, rest));
  return sum;
}

static void check_welds_of(NodingChecker *checker, Index from, Index to) {
  const Segments *segments = checker->segments;
  const Segment *f = &segments->segments.at[from], *t = &segments->segments.at[to];
  const Point *points = segments->points.at;
  for (int i = 0; i < 2; i++) {
    Index end = i ? f->b : f->a;
    Point target;
    if (!weld_target(points[t->a], points[t->b], points[end], &target))
      continue;
    Index weld = segments_find(segments, end, segments_find_vertex(segments, target), SEGMENT_WELD);
    if (expect(checker->faults, weld != NONE, "N4: vertex # lacks a weld", end))
      checker->tally[weld] += fingerprint(from) + fingerprint(to);
  }
}

static Status check_pair(void *context, Index first, Index second) {
  NodingChecker *checker = context;
  const Segments *segments = checker->segments;
  const Segment *s = &segments->segments.at[first], *t = &segments->segments.at[second];
  const Point *points = segments->points.at;
  Point cell;
  if (segments_cross(points[s->a], points[s->b], points[t->a], points[t->b], &cell)) {
    Index vertex = segments_find_vertex(segments, cell);
    if (expect(checker->faults, vertex != NONE, "N1: segment # has a crossing that is no vertex", first))
      checker->hot[vertex] |= 1;
  }
  if (segments_may_weld(segments, s, t)) {
    check_welds_of(checker, first, second);
    check_welds_of(checker, second, first);
  }
  return progress_count(&checker->progress, 1);
}

static Status check_segments(NodingChecker *checker) {
  const Segments *segments = checker->segments;
  Index live = 0, long_ones = 0;
  for (Index segment = 0; segment < segments->segments.count; segment++) {
    const Segment *s = &segments->segments.at[segment];
    TRY(host_poll_at(segments->host, segment));
    if (!s->flags)
      continue;
    live++;
    long_ones += (s->flags & SEGMENT_LONG) != 0;
    if (expect(checker->faults,
               s->a < s->b && s->b < segments->points.count && s->owners != NONE &&
                   segments_find(segments, s->a, s->b, s->flags & SEGMENT_WELD) == segment,
               "N2: segment # has no owner, or is not found by its ends", segment))
      checker->hot[s->a] = checker->hot[s->b] = 2;
  }
  if (checker->faults->count == 0)
    expect(checker->faults,
           live == segments->segments.live &&
               box_tree_check(&segments->forest, segments->tree) == live - long_ones &&
               bsp_tree_check(&segments->long_tree) == long_ones,
           "N2: the index does not hold the # segments", live);
  return STATUS_OK;
}

static Status check_hot_vertices(NodingChecker *checker) {
  const Segments *segments = checker->segments;
  Index crossings = 0;
  for (Index vertex = FRAME_CORNERS; vertex < segments->points.count; vertex++) {
    Point point = segments->points.at[vertex];
    bool live = segments->vertex_flags.at[vertex];
    TRY(host_poll_at(segments->host, vertex));
    expect(checker->faults,
           live == (checker->hot[vertex] != 0) && (!live || segments_find_vertex(segments, point) == vertex),
           "N1: vertex # is not hot, or is not found by its point", vertex);
    if (!live)
      continue;
    crossings += checker->hot[vertex] == 1;
    NearSearch search = near_search(checker->progress.host, point, point, CELL_MARGIN, &checker->nearby);
    TRY(segment_index_find(segments, &search));
    for (Index i = 0; i < checker->nearby.count; i++) {
      if (segment_passes(segments, checker->nearby.at[i], vertex))
        checker->tally[checker->nearby.at[i]] += fingerprint(vertex) << 32;
      TRY(progress_count(&checker->progress, 1));
    }
  }
  expect(checker->faults, crossings == segments->crossings, "N1: the # crossings are miscounted", crossings);
  return STATUS_OK;
}

static Status run_check(NodingChecker *checker) {
  const Segments *segments = checker->segments;
  TRY(check_segments(checker));
  if (checker->faults->count > 0)
    return STATUS_OK;
  checker->scan = (PairScan){.visit = check_pair, .context = checker};
  TRY(segment_index_pairs(segments, &checker->scan, &checker->progress));
  TRY(check_hot_vertices(checker));
  for (Index segment = 0; segment < segments->segments.count; segment++) {
    const Segment *s = &segments->segments.at[segment];
    if (!s->flags)
      continue;
    uint64_t causes = s->flags & SEGMENT_WELD ? bag_print(&segments->bags, s->owners) : 0;
    expect(checker->faults, checker->tally[segment] == causes + (bag_print(&segments->bags, s->route) << 32),
           "N3: segment # has the wrong route, or as a weld the wrong causes", segment);
  }
  return STATUS_OK;
}

Status noding_check(const Segments *segments, Faults *faults) {
  const Host *host = segments->host;
  NodingChecker checker = {.segments = segments,
                           .faults = faults,
                           .progress = {.host = host},
                           .hot = host_allocate_zeroed(host, segments->points.count, 1),
                           .tally = host_allocate_zeroed(host, segments->segments.count, sizeof(uint64_t))};
  Status status = checker.hot && checker.tally ? run_check(&checker) : STATUS_NO_MEMORY;
  host_release(host, checker.hot);
  host_release(host, checker.tally);
  ARRAY_FREE(host, &checker.nearby);
  ARRAY_FREE(host, &checker.scan.found);
  return status;
}

Status rows_check(const Rows *rows, Faults *faults) {
  const Segments *segments = rows->segments;
  uint64_t *tally = host_allocate_zeroed(segments->host, segments->segments.count, sizeof *tally);
  if (!tally)
    return STATUS_NO_MEMORY;
  uint64_t unlisted = 0; // the tally of derived rows, which only count their segments
  for (Index part = 0; part < rows->parts.count; part++) {
    const Part *p = &rows->parts.at[part];
    if (!p->segments) {
      unlisted += p->count * fingerprint(part);
      continue;
    }
    bool next_is_own =
        p->next == NONE || (p->next < rows->parts.count && rows->parts.at[p->next].id == p->id);
    expect(faults, p->count > 0 && next_is_own, "R1: part # is empty, or leads to another row", part);
    for (Index i = 0; i < p->count; i++)
      if (expect(faults, p->segments[i] < segments->segments.count, "R2: part # lists no segment", part))
        tally[p->segments[i]] += fingerprint(part);
  }
  for (Index segment = 0; segment < segments->segments.count; segment++) {
    const Segment *s = &segments->segments.at[segment];
    bool owned = s->flags && !(s->flags & SEGMENT_WELD);
    uint64_t owners = owned ? bag_print(&segments->bags, s->owners) : 0;
    if (rows->boundary != NONE)
      unlisted -= owners;
    else
      expect(faults, tally[segment] == owners, "R2: segment # is not owned by the parts that list it",
             segment);
  }
  expect(faults, unlisted == 0, "R2: the # parts miscount their segments", rows->parts.live);
  host_release(segments->host, tally);
  return STATUS_OK;
}
