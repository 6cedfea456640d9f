// Turns a row's shape into segments, and an update into the segments that differ.
#include "core/noding/rows.h"

#define STAGING_BATCH 16
#define STEPS_PER_CHANGE 4

static uint32_t hash_row_id(int64_t id) { return hash_pair((uint64_t)id, 0); }

static uint32_t hash_part(const void *context, Index part) {
  return hash_row_id(((const Rows *)context)->parts.at[part].id);
}

Index rows_first_part(const Rows *rows, int64_t id) {
  SetProbe probe = index_set_probe(&rows->first_parts, hash_row_id(id));
  Index part;
  do
    part = probe_next(&probe);
  while (part != NONE && rows->parts.at[part].id != id);
  return part;
}

static void forget_part_changes(Rows *rows) {
  for (int chart = 0; chart < CHARTS; chart++)
    rows->part_changed[chart] = BOX_EMPTY;
}

void rows_init(Rows *rows, Segments *segments) {
  *rows = (Rows){.segments = segments,
                 .changed = BOX_EMPTY,
                 .boundary = NONE,
                 .outlines = NONE,
                 .progress = {.host = segments->host}};
  forget_part_changes(rows);
}

void rows_destroy(Rows *rows) {
  const Host *host = rows->segments->host;
  for (Index i = 0; i < rows->parts.count; i++)
    host_release(host, rows->parts.at[i].segments);
  POOL_FREE(host, &rows->parts);
  index_set_free(host, &rows->first_parts);
  ARRAY_FREE(host, &rows->staging);
  ARRAY_FREE(host, &rows->touched);
  ARRAY_FREE(host, &rows->covered);
}

void rows_copy(Rows *copy, const Rows *rows, Segments *segments, Copier *copier) {
  *copy = *rows;
  copy->segments = segments;
  copy->progress.host = segments->host;
  COPY_ARRAY(copier, &copy->parts);
  for (Index i = 0; i < copy->parts.count; i++) {
    Part *part = &copy->parts.at[i];
    part->segments = copy_block(copier, part->segments, part->count * sizeof(Index));
  }
  copy_index_set(copier, &copy->first_parts);
  COPY_ARRAY(copier, &copy->staging);
  COPY_ARRAY(copier, &copy->touched);
  COPY_ARRAY(copier, &copy->covered);
}

size_t rows_bytes(const Rows *rows) {
  return ARRAY_BYTES(&rows->parts) + ARRAY_BYTES(&rows->staging) + ARRAY_BYTES(&rows->touched) +
         ARRAY_BYTES(&rows->covered) + (rows->first_parts.capacity + rows->listed) * sizeof(Index);
}

static bool segment_is(const Segments *segments, Index segment, Point a, Point b) {
  const Segment *s = &segments->segments.at[segment];
  Point p = segments->points.at[s->a], q = segments->points.at[s->b];
  return (point_equal(a, p) && point_equal(b, q)) || (point_equal(a, q) && point_equal(b, p));
}

static Status list_change(Rows *rows, Index part, Index segment) {
  if (rows->parts.at[part].kind.is_polygon) {
    Surface surface = rows->segments->surface;
    Box box = segment_box(rows->segments, segment);
    Box *changed = &rows->part_changed[is_sphere(surface) ? atlas_chart(surface, box.min) : 0];
    *changed = box_union(*changed, box);
  }
  return ARRAY_PUSH(rows->segments->host, &rows->touched, segment);
}

static inline Status note_change(Rows *rows, Index part, Index segment) {
  rows->polygon_changed |= rows->parts.at[part].kind.is_polygon;
  rows->changes++;
  rows->progress.steps += STEPS_PER_CHANGE;
  rows->changed = box_union(rows->changed, segment_box(rows->segments, segment));
  return rows->lists_changes ? list_change(rows, part, segment) : STATUS_OK;
}

Status rows_note_change(Rows *rows, Index part, Index segment) { return note_change(rows, part, segment); }

Status rows_note_cover(Rows *rows) {
  for (int chart = 0; chart < CHARTS; chart++)
    if (!box_is_empty(rows->part_changed[chart]))
      TRY(ARRAY_PUSH(rows->segments->host, &rows->covered, rows->part_changed[chart]));
  forget_part_changes(rows);
  return STATUS_OK;
}

void rows_end_commit(Rows *rows, bool lists_changes) {
  rows->changes = 0;
  rows->changed = BOX_EMPTY;
  forget_part_changes(rows);
  rows->polygon_changed = false;
  rows->lists_changes = lists_changes;
  ARRAY_FREE(rows->segments->host, &rows->touched);
  ARRAY_FREE(rows->segments->host, &rows->covered);
}

static Status disown(Rows *rows, Index part, Index first, Index end) {
  for (Index i = first; i < end; i++) {
    TRY(note_change(rows, part, rows->parts.at[part].segments[i]));
    TRY(segments_disown(rows->segments, rows->parts.at[part].segments[i], part));
  }
  return STATUS_OK;
}

// Whether the part owns the segment more than once.
static bool owned_again(const Segments *segments, Index segment, Index part) {
  Index times = 0;
  BAG_EACH (rest, &segments->bags, segments->segments.at[segment].owners)
    times += bag_first(&segments->bags, rest) == part;
  return times > 1;
}

// Lists the part's new segments in `staging`, and owns them. Segments that come in the old list's order
// simply stay; the rest of the old list is disowned. If interrupted, it lists that rest after them instead.
static Status restage(Rows *rows, Index part, PartReader *reader) {
  Segments *segments = rows->segments;
  const Index *old = rows->parts.at[part].segments, old_count = rows->parts.at[part].count;
  Index kept = 0, start = NONE, end = NONE, segment;
  size_t searched = 0; // bounded, so that a shuffled list stays linear
  Point a, b;
  rows->staging.count = 0;
  while (part_reader_segment(reader, &a, &b)) {
    if (kept < old_count && segment_is(segments, old[kept], a, b)) {
      segment = old[kept++];
    } else {
      start = end;
      if (start == NONE || !point_equal(segments->points.at[start], a))
        TRY(segments_vertex(segments, a, 0, &start));
      TRY(segments_vertex(segments, b, 0, &end));
      TRY(segments_own(segments, start, end, 0, part, &segment));
      Index resumes = old_count;
      if (kept < old_count && searched < 4 * (size_t)old_count && owned_again(segments, segment, part))
        for (resumes = kept; resumes < old_count && old[resumes] != segment; resumes++)
          searched++;
      if (resumes < old_count) { // the lists are in step again
        TRY(segments_disown(segments, segment, part));
        TRY(disown(rows, part, kept, resumes));
        kept = resumes + 1;
      } else {
        TRY(note_change(rows, part, segment));
      }
    }
    TRY(ARRAY_PUSH(segments->host, &rows->staging, segment));
    if (progress_count(&rows->progress, 0) != STATUS_OK) {
      while (kept < old_count)
        TRY(ARRAY_PUSH(segments->host, &rows->staging, old[kept++]));
      return STATUS_INTERRUPTED;
    }
  }
  return disown(rows, part, kept, old_count);
}

// The vertices of a part's segments, one after another.
typedef struct {
  Index from, to;
  bool to_is_new; // so that no other segment has it
  bool is_new;    // for certain
} StagedLink;

static inline Status next_link(Segments *segments, Point a, Point b, StagedLink *link) {
  Index vertices = segments->vertex_set.count, before = link->from;
  bool follows = link->to != NONE && point_equal(segments->points.at[link->to], a),
       follows_new = follows && link->to_is_new;
  link->from = link->to;
  if (!follows)
    TRY(segments_vertex(segments, a, 0, &link->from));
  Index with_from = segments->vertex_set.count;
  TRY(segments_vertex(segments, b, 0, &link->to));
  link->to_is_new = segments->vertex_set.count > with_from;
  link->is_new = segments->vertex_set.count > vertices || (follows_new && link->to != before);
  return STATUS_OK;
}

// The same for a part that had none. Each step is asked of memory for a batch before any is waited for.
static Status stage_afresh(Rows *rows, Index part, PartReader *reader) {
  Segments *segments = rows->segments;
  StagedLink last = {NONE, NONE, false, false};
  rows->staging.count = 0;
  for (Index count = STAGING_BATCH; count == STAGING_BATCH;) {
    Point a[STAGING_BATCH], b[STAGING_BATCH];
    StagedLink links[STAGING_BATCH];
    for (count = 0; count < STAGING_BATCH && part_reader_segment(reader, &a[count], &b[count]); count++)
      index_set_prefetch(&segments->vertex_set, hash_point(b[count]));
    for (Index i = 0; i < count; i++) {
      TRY(next_link(segments, a[i], b[i], &last));
      links[i] = last;
      if (!last.is_new)
        index_set_prefetch(&segments->segment_set, hash_ends(last.from, last.to));
    }
    TRY(ARRAY_RESERVE(segments->host, &rows->staging, count));
    for (const StagedLink *link = links; link < links + count; link++) {
      Index *segment = &rows->staging.at[rows->staging.count++];
      TRY(link->is_new ? segments_add(segments, link->from, link->to, part, segment)
                       : segments_own(segments, link->from, link->to, 0, part, segment));
      TRY(note_change(rows, part, *segment));
    }
    TRY(progress_count(&rows->progress, 0));
  }
  return STATUS_OK;
}

static Status stage_part(Rows *rows, Index part, PartReader *reader) {
  const Host *host = rows->segments->host;
  Part *p = &rows->parts.at[part];
  if (!part_kinds_equal(p->kind, reader->kind)) {
    TRY(disown(rows, part, 0, p->count));
    rows->listed -= p->count;
    p->count = 0;
    p->kind = reader->kind;
  }
  Status status = p->count == 0 ? stage_afresh(rows, part, reader) : restage(rows, part, reader);
  if (status != STATUS_OK && status != STATUS_INTERRUPTED)
    return status;
  if (p->count != rows->staging.count) {
    Index *list = host->resize(host->context, p->segments, rows->staging.count * sizeof *list);
    if (!list)
      return STATUS_NO_MEMORY;
    rows->listed = rows->listed - p->count + rows->staging.count;
    p->segments = list;
    p->count = rows->staging.count;
  }
  for (Index i = 0; i < p->count; i++)
    p->segments[i] = rows->staging.at[i];
  rows->lists_changes &= status == STATUS_OK;
  return status == STATUS_OK ? rows_note_cover(rows) : status;
}

Status rows_append_part(Rows *rows, int64_t id, Index last, Index *part) {
  const Host *host = rows->segments->host;
  TRY(POOL_RESERVE(host, &rows->parts, 1));
  TRY(index_set_reserve(host, &rows->first_parts, 1, hash_part, rows));
  *part = POOL_TAKE(&rows->parts, next);
  rows->parts.at[*part] = (Part){.id = id, .next = NONE, .is_first = last == NONE};
  if (last == NONE)
    index_set_add(&rows->first_parts, *part, hash_row_id(id));
  else
    rows->parts.at[last].next = *part;
  return STATUS_OK;
}

void rows_release_part(Rows *rows, Index part) {
  Part *p = &rows->parts.at[part];
  if (p->is_first)
    index_set_remove(&rows->first_parts, part, hash_part, rows);
  rows->listed -= p->count;
  host_release(rows->segments->host, p->segments);
  *p = (Part){0};
  POOL_RELEASE(&rows->parts, next, part);
}

static Status drop_parts(Rows *rows, Index part) {
  while (part != NONE) {
    Index next = rows->parts.at[part].next;
    TRY(disown(rows, part, 0, rows->parts.at[part].count));
    TRY(rows_note_cover(rows));
    rows_release_part(rows, part);
    part = next;
  }
  return STATUS_OK;
}

Status rows_stage(Rows *rows, int64_t id, const Shape *shape) {
  if (shape_is_too_large(shape))
    return STATUS_TOO_MANY_EDGES;
  PartReader reader = {.shape = shape};
  Index part = rows_first_part(rows, id), last = NONE;
  for (; part_reader_advance(&reader); last = part, part = rows->parts.at[part].next) {
    if (part == NONE)
      TRY(rows_append_part(rows, id, last, &part));
    TRY(stage_part(rows, part, &reader));
  }
  if (last != NONE)
    rows->parts.at[last].next = NONE;
  TRY(drop_parts(rows, part));
  return progress_count(&rows->progress, 0);
}

Status rows_add_bare_part(Rows *rows, PartKind kind, Index *part) {
  TRY(POOL_RESERVE(rows->segments->host, &rows->parts, 1));
  *part = POOL_TAKE(&rows->parts, next);
  rows->parts.at[*part] = (Part){.id = INT64_MAX, .next = NONE, .kind = kind};
  return STATUS_OK;
}

// They are read as the rings of one polygon, but cover nothing.
Status rows_stage_outlines(Rows *rows) {
  Point points[CHARTS * SQUARE_SIDES];
  Run runs[CHARTS];
  for (int i = 0; i < CHARTS * SQUARE_SIDES; i++)
    points[i] = square_corner(rows->segments->surface, i / SQUARE_SIDES, i);
  for (Index i = 0; i < CHARTS; i++)
    runs[i] = (Run){i * SQUARE_SIDES, SQUARE_SIDES, i == 0 ? RUN_SHELL : RUN_HOLE};
  Shape shape = {.points = {.at = points, .count = CHARTS * SQUARE_SIDES},
                 .runs = {.at = runs, .count = CHARTS}};
  PartReader reader = {.shape = &shape};
  (void)part_reader_advance(&reader);
  TRY(rows_add_bare_part(rows, reader.kind, &rows->outlines));
  TRY(stage_part(rows, rows->outlines, &reader));
  rows->parts.at[rows->outlines].kind = (PartKind){.role = ROLE_OPEN};
  return STATUS_OK;
}

bool rows_match(const Rows *rows, int64_t id, const Shape *shape) {
  PartReader reader = {.shape = shape};
  Index part = rows_first_part(rows, id);
  for (; part_reader_advance(&reader); part = rows->parts.at[part].next) {
    if (part == NONE || !part_kinds_equal(rows->parts.at[part].kind, reader.kind))
      return false;
    const Part *p = &rows->parts.at[part];
    Index count = 0;
    for (Point a, b; part_reader_segment(&reader, &a, &b); count++)
      if (count == p->count || !segment_is(rows->segments, p->segments[count], a, b))
        return false;
    if (count != p->count)
      return false;
  }
  return part == NONE;
}

int64_t rows_lowest_id(const Rows *rows, Index segment) {
  const Segments *segments = rows->segments;
  const Segment *s = &segments->segments.at[segment];
  int64_t lowest = INT64_MAX;
  BAG_EACH (rest, &segments->bags, s->owners) {
    Index owner = bag_first(&segments->bags, rest);
    lowest = lesser(lowest, s->flags & SEGMENT_WELD ? rows_lowest_id(rows, owner) : rows->parts.at[owner].id);
  }
  return lowest;
}

// A vertex of a part that is one ring.
static Point strip_vertex(const Rows *rows, const Part *part, Index number) {
  SegmentEnds before = segment_ends(rows->segments, part->segments[(number + part->count - 1) % part->count]),
              after = segment_ends(rows->segments, part->segments[number]);
  return point_equal(after.a, before.a) || point_equal(after.a, before.b) ? after.a : after.b;
}

SegmentEnds rows_strip_centre(const Rows *rows, Index part) {
  const Part *p = &rows->parts.at[part];
  ASSERT(p->kind.strip);
  return (SegmentEnds){strip_vertex(rows, p, 0), strip_vertex(rows, p, STRIP_VERTICES / 2 % p->count)};
}
