// Each answer is compared with what the target holds. Only the courses of moved walls are remembered.
#include "core/ground/extraction.h"

#include "core/noding/segment_index.h"

#define KEPT_QUEUE 4096
#define STEPS_PER_WALL 8

// The second is shifted by h & 1, and says that the walls around the half-edge's origin are queued.
enum { MARK_QUEUED = 1, MARK_AROUND = 2 };

static const PlanarMap *source_map(const Extraction *extraction) { return extraction->source->tri.map; }

static const Host *host_of(const Extraction *extraction) { return &extraction->target->host; }

static void free_scratch(Extraction *extraction) {
  ARRAY_FREE(host_of(extraction), &extraction->queue);
  ARRAY_FREE(host_of(extraction), &extraction->nearby);
  ARRAY_FREE(host_of(extraction), &extraction->path);
}

void extraction_free(Extraction *extraction) {
  if (!extraction->target)
    return;
  free_scratch(extraction);
  ARRAY_FREE(host_of(extraction), &extraction->marks);
  ARRAY_FREE(host_of(extraction), &extraction->moved);
}

size_t extraction_bytes(const Extraction *extraction) {
  return ARRAY_BYTES(&extraction->queue) + ARRAY_BYTES(&extraction->nearby) + ARRAY_BYTES(&extraction->path) +
         ARRAY_BYTES(&extraction->marks) + ARRAY_BYTES(&extraction->moved);
}

// ---- The walls in doubt

Status extraction_queue(Extraction *extraction, Index h) {
  ASSERT(map_is_wall(source_map(extraction), h));
  if (extraction->is_whole)
    return STATUS_OK;
  while (extraction->marks.count <= h / 2)
    TRY(ARRAY_PUSH(host_of(extraction), &extraction->marks, 0));
  if (extraction->marks.at[h / 2])
    return STATUS_OK;
  extraction->marks.at[h / 2] = MARK_QUEUED;
  return ARRAY_PUSH(host_of(extraction), &extraction->queue, h / 2);
}

static Status queue_around(Extraction *extraction, Index vertex) {
  const PlanarMap *map = source_map(extraction);
  MAP_AROUND (h, map, vertex == NONE || extraction->is_whole ? NONE : map->leaving.at[vertex]) {
    extraction->progress.steps++;
    if (!map_is_wall(map, h))
      continue;
    TRY(extraction_queue(extraction, h));
    uint8_t *marks = &extraction->marks.at[h / 2], around = (uint8_t)(MARK_AROUND << (h & 1));
    if (*marks & around)
      break;
    *marks |= around;
  }
  return STATUS_OK;
}

static Status queue_pieces(Extraction *extraction, Index segment, Box box) {
  const PlanarMap *map = source_map(extraction);
  TRY(segments_path(&extraction->source->host, map->segments, segment, &extraction->path));
  const Index *path = extraction->path.at;
  extraction->progress.steps += extraction->path.count;
  for (Index i = 1; i < extraction->path.count; i++)
    if (box_meets_segment(box, map_point(map, path[i - 1]), map_point(map, path[i])))
      TRY(extraction_queue(extraction, map_find(map, path[i - 1], path[i])));
  return STATUS_OK;
}

Status extraction_queue_box(Extraction *extraction, Box box) {
  const PlanarMap *map = source_map(extraction);
  // Boxes may overlap, and finding the same walls again and again would cost more than taking them all.
  extraction->is_whole |=
      extraction->progress.stage == 0 && extraction->found > 2 * (uint64_t)map->edges.live;
  if (extraction->is_whole)
    return STATUS_OK;
  NearSearch search = box_search(host_of(extraction), box, &extraction->nearby);
  TRY(segment_index_find_in_box(map->segments, &search));
  extraction->progress.steps += search.steps;
  extraction->found += extraction->nearby.count;
  for (Index i = 0; i < extraction->nearby.count; i++)
    TRY(queue_pieces(extraction, extraction->nearby.at[i], box));
  return STATUS_OK;
}

static Status queue_covered(Extraction *extraction) {
  const BoxArray *boxes = &extraction->changes->covered;
  while (extraction->progress.turn < boxes->count) {
    TRY(extraction_queue_box(extraction, box_grown(boxes->at[extraction->progress.turn], 1)));
    TRY(progress_next_turn(&extraction->progress));
  }
  return STATUS_OK;
}

static Status queue_ends(Extraction *extraction, const SegmentEndsArray *walls) {
  const Segments *segments = source_map(extraction)->segments;
  for (Index i = 0; i < walls->count; i++) {
    TRY(queue_around(extraction, segments_find_vertex(segments, walls->at[i].a)));
    TRY(queue_around(extraction, segments_find_vertex(segments, walls->at[i].b)));
  }
  return STATUS_OK;
}

// A weld is of the rows that it joins, so all of it changes with a wall at either end.
static Status queue_whole_welds(Extraction *extraction) {
  const PlanarMap *map = source_map(extraction);
  for (Index i = 0, count = extraction->queue.count; i < count; i++)
    BAG_EACH (rest, &map->bags, map->edges.at[extraction->queue.at[i]].segments) {
      Index segment = bag_first(&map->bags, rest);
      if (map->segments->segments.at[segment].flags & SEGMENT_WELD)
        TRY(queue_pieces(extraction, segment, segment_box(map->segments, segment)));
    }
  return STATUS_OK;
}

static Status queue_changed(Extraction *extraction) {
  TRY(queue_ends(extraction, &extraction->changes->removed));
  TRY(queue_ends(extraction, &extraction->changes->added));
  TRY(queue_whole_welds(extraction));
  const ExtractionRule *rule = &extraction->rule;
  return rule->widen && !extraction->is_whole ? rule->widen(rule->context, extraction) : STATUS_OK;
}

// ---- Staging

static Status drop_if_gone(Extraction *extraction, SegmentEnds ends) {
  bool changed;
  if (map_find_wall(source_map(extraction), ends.a, ends.b) != NONE)
    return STATUS_OK;
  return derived_rows_set(&extraction->target->rows, ends.a, ends.b, (DerivedWall){.kind = WALL_ABSENT},
                          &changed);
}

static SegmentEnds course_segment(const WallCourse *course, Index end) {
  return (SegmentEnds){course->points[end - 1], course->points[end]};
}

static bool courses_equal(const WallCourse *a, const WallCourse *b) {
  for (Index i = 0; i < a->count && i < b->count; i++)
    if (!point_equal(a->points[i], b->points[i]))
      return false;
  return a->count == b->count;
}

// Forgets where a wall had moved to, and drops it there unless that is still its course.
static Status drop_moved(Extraction *extraction, SegmentEnds ends, const WallCourse *course) {
  for (Index i = 0; i < extraction->moved.count && !extraction->is_whole; i++) {
    if (!ends_equal(extraction->moved.at[i].ends, ends_in_order(ends)))
      continue;
    WallCourse old = extraction->moved.at[i].course;
    extraction->moved.at[i] = extraction->moved.at[--extraction->moved.count];
    for (Index end = 1; end < old.count && !courses_equal(&old, course); end++)
      TRY(drop_if_gone(extraction, course_segment(&old, end)));
  }
  return STATUS_OK;
}

static Status drop_removed(Extraction *extraction, SegmentEnds ends) {
  if (map_find_wall(source_map(extraction), ends.a, ends.b) != NONE)
    return STATUS_OK;
  TRY(drop_moved(extraction, ends, &(WallCourse){.count = 0}));
  return drop_if_gone(extraction, ends);
}

static bool is_of_row(const Segment *segment) {
  return (segment->flags & (SEGMENT_LIVE | SEGMENT_WELD)) == SEGMENT_LIVE;
}

static Status drop_gone(Extraction *extraction) {
  const Segments *segments = &extraction->target->segments;
  const SegmentEndsArray *removed = &extraction->changes->removed;
  WorkProgress *progress = &extraction->progress;
  extraction->moved.count = extraction->is_whole ? 0 : extraction->moved.count;
  while (progress->turn < (extraction->is_whole ? segments->segments.count : removed->count)) {
    if (!extraction->is_whole)
      TRY(drop_removed(extraction, removed->at[progress->turn]));
    else if (is_of_row(&segments->segments.at[progress->turn]))
      TRY(drop_if_gone(extraction, segment_ends(segments, progress->turn)));
    TRY(progress_next_turn(progress));
  }
  return STATUS_OK;
}

static WallCourse own_course(const Extraction *extraction, Index h) {
  return (WallCourse){{map_from(source_map(extraction), h), map_to(source_map(extraction), h)}, 2};
}

// What the target should hold for a wall, and where.
static Status ask_rule(Extraction *extraction, Index h, DerivedWall *wall, WallCourse *course) {
  const ExtractionRule *rule = &extraction->rule;
  *wall = (DerivedWall){.kind = WALL_ABSENT};
  *course = own_course(extraction, h);
  TRY(rule->decide(rule->context, extraction, h, wall));
  return rule->move && wall->kind == WALL_BOUNDARY ? rule->move(rule->context, h, course) : STATUS_OK;
}

static Status stage_moved(Extraction *extraction, const MovedWall *moved, DerivedWall wall) {
  bool changed;
  extraction->is_first = false;
  TRY(segments_hash_added(&extraction->target->segments));
  for (Index end = 1; end < moved->course.count; end++) {
    SegmentEnds ends = course_segment(&moved->course, end);
    TRY(derived_rows_set(&extraction->target->rows, ends.a, ends.b, wall, &changed));
  }
  return ARRAY_PUSH(host_of(extraction), &extraction->moved, *moved);
}

static Status decide_wall(Extraction *extraction, Index h) {
  const PlanarMap *map = source_map(extraction);
  WallCourse own = own_course(extraction, h), course;
  SegmentEnds ends = course_segment(&own, 1);
  DerivedWall wall;
  bool changed;
  extraction->progress.steps += STEPS_PER_WALL;
  TRY(ask_rule(extraction, h, &wall, &course));
  TRY(drop_moved(extraction, ends, &course));
  if (!courses_equal(&own, &course)) {
    TRY(stage_moved(extraction, &(MovedWall){ends_in_order(ends), course}, wall));
    wall.kind = WALL_ABSENT;
  }
  if (extraction->is_first)
    return derived_rows_add(&extraction->target->rows, ends.a, ends.b, wall);
  TRY(derived_rows_set(&extraction->target->rows, ends.a, ends.b, wall, &changed));
  if (!changed)
    return STATUS_OK;
  TRY(queue_around(extraction, map_origin(map, h)));
  return queue_around(extraction, map_origin(map, h ^ 1));
}

static Status decide_walls(Extraction *extraction) {
  const PlanarMap *map = source_map(extraction);
  WorkProgress *progress = &extraction->progress;
  while (progress->turn < (extraction->is_whole ? map->edges.count : extraction->queue.count)) {
    Index h = 2 * (extraction->is_whole ? progress->turn : extraction->queue.at[progress->turn]);
    if (map_is_wall(map, h))
      TRY(decide_wall(extraction, h));
    TRY(progress_next_turn(progress));
  }
  return segments_hash_added(&extraction->target->segments);
}

static void end_staging(Extraction *extraction) {
  for (Index i = 0; i < extraction->queue.count; i++)
    extraction->marks.at[extraction->queue.at[i]] = 0;
  if (extraction->queue.capacity > KEPT_QUEUE || extraction->nearby.capacity > KEPT_QUEUE)
    free_scratch(extraction);
  extraction->source->counters->steps += extraction->progress.steps;
  extraction->progress = (WorkProgress){0};
  extraction->queue.count = 0;
  extraction->found = 0;
  extraction->is_whole = extraction->is_first = false;
}

Status extraction_stage(Extraction *extraction, const Changes *changes, bool whole) {
  static Status (*const stages[])(Extraction *) = {queue_covered, queue_changed, drop_gone, decide_walls};
  extraction->changes = changes;
  extraction->is_whole |= whole || changes->is_whole;
  extraction->is_first |= extraction->is_whole && extraction->target->segments.segments.count == 0;
  extraction->progress.host = host_of(extraction);
  RUN_STAGES(&extraction->progress, stages, extraction);
  end_staging(extraction);
  return STATUS_OK;
}

// ---- The check

static Status check_walls(Extraction *extraction, Faults *faults, Index *kept) {
  const PlanarMap *map = source_map(extraction);
  for (Index h = 0; h < 2 * map->edges.count; h += 2) {
    DerivedWall wall;
    WallCourse course;
    TRY(host_poll_at(host_of(extraction), h / 2));
    if (!map_is_wall(map, h))
      continue;
    TRY(ask_rule(extraction, h, &wall, &course));
    for (Index end = 1; end < course.count; end++) {
      DerivedWall held =
          derived_rows_get(&extraction->target->rows, course.points[end - 1], course.points[end]);
      *kept += wall.kind != WALL_ABSENT;
      expect(faults, derived_walls_equal(wall, held), "Y1: wall # is not held as its rule says", h / 2);
    }
  }
  return STATUS_OK;
}

// Y2 then follows, since the target's cover is checked for itself.
Status extraction_check(Extraction *extraction, Faults *faults) {
  const Segments *segments = &extraction->target->segments;
  Index kept = 0, held = 0;
  extraction->is_whole = true; // so that the rule queues nothing
  Status status = check_walls(extraction, faults, &kept);
  extraction->is_whole = false;
  TRY(status);
  for (Index segment = 0; segment < segments->segments.count; segment++)
    held += is_of_row(&segments->segments.at[segment]);
  expect(faults, held == kept, "Y1: # segments are held, and not as many are kept", held);
  return STATUS_OK;
}
