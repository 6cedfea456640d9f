// An update keeps the blocks before the first segment that differs, and after the last.
#include "core/projection/drawn_rows.h"

#include "core/projection/track.h"

#include <string.h>

#define LARGE_ROW_POINTS 256

static Box drawn_block_box(const void *context, Index block) {
  return ((const DrawnRows *)context)->blocks.at[block].box;
}

void drawn_rows_init(DrawnRows *drawn, const Host *host, Surface surface, bool has_arcs) {
  *drawn = (DrawnRows){.host = host,
                       .surface = surface,
                       .has_arcs = has_arcs,
                       .needs_junctions = !has_arcs,
                       .forest = {.item_box = drawn_block_box, .context = drawn},
                       .tree = NONE};
}

static void free_drawn_row(const Host *host, DrawnRow *row) {
  shape_free(host, &row->shape);
  ARRAY_FREE(host, &row->blocks);
  host_release(host, row->ends);
  row->ends = NULL;
}

static void copy_drawn_row(Copier *copier, DrawnRow *row) {
  row->ends = copy_block(copier, row->ends, row->shape.points.count * sizeof(KnownEnd));
  COPY_ARRAY(copier, &row->shape.points);
  COPY_ARRAY(copier, &row->shape.runs);
  COPY_ARRAY(copier, &row->blocks);
}

void drawn_rows_free(DrawnRows *drawn) {
  for (Index row = 0; row < drawn->rows.count; row++)
    free_drawn_row(drawn->host, &drawn->rows.at[row]);
  POOL_FREE(drawn->host, &drawn->rows);
  index_set_free(drawn->host, &drawn->row_set);
  POOL_FREE(drawn->host, &drawn->blocks);
  POOL_FREE(drawn->host, &drawn->forest.nodes);
  ARRAY_FREE(drawn->host, &drawn->due);
  ARRAY_FREE(drawn->host, &drawn->moved);
}

void drawn_rows_copy(DrawnRows *copy, const DrawnRows *drawn, Copier *copier) {
  const Host *host = copy->host;
  *copy = *drawn;
  copy->host = host;
  copy->forest.context = copy;
  COPY_ARRAY(copier, &copy->rows);
  for (Index row = 0; row < copy->rows.count; row++)
    copy_drawn_row(copier, &copy->rows.at[row]);
  copy_index_set(copier, &copy->row_set);
  COPY_ARRAY(copier, &copy->blocks);
  COPY_ARRAY(copier, &copy->forest.nodes);
  COPY_ARRAY(copier, &copy->due);
  COPY_ARRAY(copier, &copy->moved);
}

static size_t drawn_row_bytes(const DrawnRow *row) {
  return ARRAY_BYTES(&row->shape.points) + ARRAY_BYTES(&row->shape.runs) + ARRAY_BYTES(&row->blocks) +
         (row->ends ? row->shape.points.count * sizeof(KnownEnd) : 0);
}

size_t drawn_rows_bytes(const DrawnRows *drawn) {
  return drawn->row_bytes + ARRAY_BYTES(&drawn->rows) + drawn->row_set.capacity * sizeof(Index) +
         ARRAY_BYTES(&drawn->blocks) + ARRAY_BYTES(&drawn->forest.nodes) + ARRAY_BYTES(&drawn->due) +
         ARRAY_BYTES(&drawn->moved);
}

// ---- Rows

static uint32_t hash_drawn_row(const void *context, Index row) {
  return hash_pair((uint64_t)((const DrawnRows *)context)->rows.at[row].id, 0);
}

static Index find_drawn_row(const DrawnRows *drawn, int64_t id) {
  SetProbe probe = index_set_probe(&drawn->row_set, hash_pair((uint64_t)id, 0));
  Index row;
  do
    row = probe_next(&probe);
  while (row != NONE && drawn->rows.at[row].id != id);
  return row;
}

static Status add_drawn_row(DrawnRows *drawn, int64_t id, Index *row) {
  TRY(POOL_RESERVE(drawn->host, &drawn->rows, 1));
  TRY(index_set_reserve(drawn->host, &drawn->row_set, 1, hash_drawn_row, drawn));
  *row = POOL_TAKE(&drawn->rows, next_spare);
  drawn->rows.at[*row] = (DrawnRow){.id = id};
  index_set_add(&drawn->row_set, *row, hash_drawn_row(drawn, *row));
  return STATUS_OK;
}

Status drawn_rows_make_due(DrawnRows *drawn, Index row) {
  if (drawn->rows.at[row].is_due)
    return STATUS_OK;
  drawn->rows.at[row].is_due = true;
  return ARRAY_PUSH(drawn->host, &drawn->due, row);
}

void drawn_rows_settle(DrawnRows *drawn, Index row) {
  drawn->rows.at[row].is_due = false;
  if (drawn->rows.at[row].shape.points.count > 0)
    return;
  index_set_remove(&drawn->row_set, row, hash_drawn_row, drawn);
  POOL_RELEASE(&drawn->rows, next_spare, row);
}

bool drawn_rows_match(const DrawnRows *drawn, int64_t id, const Shape *shape) {
  Index row = find_drawn_row(drawn, id), count = shape ? shape->points.count : 0;
  if (row == NONE || count == 0)
    return count == (row == NONE ? 0 : drawn->rows.at[row].shape.points.count);
  const Shape *held = &drawn->rows.at[row].shape;
  return held->role == shape->role && held->points.count == count && held->runs.count == shape->runs.count &&
         memcmp(held->points.at, shape->points.at, count * sizeof(Point)) == 0 &&
         memcmp(held->runs.at, shape->runs.at, shape->runs.count * sizeof(Run)) == 0;
}

Status drawn_rows_ids(const DrawnRows *drawn, IdArray *ids) {
  for (Index row = 0; row < drawn->rows.count; row++)
    if (drawn->rows.at[row].shape.points.count > 0)
      TRY(ARRAY_PUSH(drawn->host, ids, drawn->rows.at[row].id));
  return STATUS_OK;
}

// ---- Segments

// The segment that leaves a point. `run` is a guess at its run, and is put right.
static ALWAYS_INLINE DrawnSegment segment_leaving(const DrawnRows *drawn, const Shape *shape, Index point,
                                                  const Run **run) {
  if (!*run || point < (*run)->first || point >= (*run)->first + (*run)->count) {
    const Run *low = shape->runs.at, *high = low + shape->runs.count;
    while (high - low > 1) {
      const Run *middle = low + (high - low) / 2;
      *(middle->first <= point ? &low : &high) = middle;
    }
    *run = low;
  }
  Index step = point - (*run)->first;
  return step < run_segment_count(*run) ? drawn_segment(shape, *run, step, drawn->has_arcs)
                                        : (DrawnSegment){shape->points.at[point], shape->points.at[point]};
}

void drawn_block_read(const DrawnRows *drawn, const DrawnBlock *block,
                      DrawnSegment segments[BLOCK_SEGMENTS]) {
  const Run *run = NULL;
  for (Index i = 0; i < block->count; i++)
    segments[i] = segment_leaving(drawn, &drawn->rows.at[block->row].shape, block->first + i, &run);
}

// An arc over s of longitude passes its ends' latitudes by at most s * s / 360 degrees. At a pole it has
// every longitude.
Box drawn_segment_box(const DrawnRows *drawn, DrawnSegment segment) {
  DrawnSegment placed = segment_within_turn(segment);
  Box box = box_of(placed.from, placed.to);
  if (!drawn->has_arcs)
    return box;
  double span = (double)(box.max.x - box.min.x);
  int64_t bulge = (int64_t)ceil(span * span / (double)FULL_TURN_STEPS);
  box.min.y = greater(box.min.y - bulge, -POLE_STEPS);
  box.max.y = lesser(box.max.y + bulge, POLE_STEPS);
  if (greater(-box.min.y, box.max.y) >= POLE_STEPS - NEAR_STEPS)
    box.max.x = box.min.x + FULL_TURN_STEPS - 1;
  return box;
}

// How many segments, up to `most`, the two shapes start with in common; or end with.
static Index count_common(const DrawnRows *drawn, const Shape *a, const Shape *b, Index most, bool from_end) {
  const Run *a_run = NULL, *b_run = NULL;
  Index count = 0;
  for (; count < most; count++) {
    DrawnSegment p = segment_leaving(drawn, a, from_end ? a->points.count - 1 - count : count, &a_run);
    DrawnSegment q = segment_leaving(drawn, b, from_end ? b->points.count - 1 - count : count, &b_run);
    if (!point_equal(p.from, q.from) || !point_equal(p.to, q.to))
      break;
  }
  return count;
}

// ---- Blocks

static Status add_drawn_block(DrawnRows *drawn, Index row, Index first, Index count) {
  DrawnBlock made = {BOX_EMPTY, row, first, count, true};
  DrawnSegment segments[BLOCK_SEGMENTS];
  drawn_block_read(drawn, &made, segments);
  for (Index i = 0; i < count; i++)
    made.box = box_union(made.box, drawn_segment_box(drawn, segments[i]));
  TRY(POOL_RESERVE(drawn->host, &drawn->blocks, 1));
  Index block = POOL_TAKE(&drawn->blocks, first);
  drawn->blocks.at[block] = made;
  TRY(ARRAY_PUSH(drawn->host, &drawn->rows.at[row].blocks, block));
  return drawn->has_tree ? box_tree_insert(drawn->host, &drawn->forest, &drawn->tree, block) : STATUS_OK;
}

// A block keeps to one run, since the next may be far away.
static Status add_drawn_blocks(DrawnRows *drawn, Index row, Index first, Index end) {
  const Run *run = NULL;
  for (Index count; first < end; first += count) {
    (void)segment_leaving(drawn, &drawn->rows.at[row].shape, first, &run);
    Index left = (Index)lesser(end, run->first + run->count) - first;
    count =
        left > BLOCK_SEGMENTS && left < 2 * BLOCK_SEGMENTS ? left / 2 : (Index)lesser(left, BLOCK_SEGMENTS);
    TRY(add_drawn_block(drawn, row, first, count));
  }
  return STATUS_OK;
}

static Status note_moved(DrawnRows *drawn, const Shape *shape, Index first, Index end) {
  for (Index i = first; drawn->has_tree && drawn->needs_junctions && i < end; i++)
    TRY(ARRAY_PUSH(drawn->host, &drawn->moved, shape->points.at[i]));
  return STATUS_OK;
}

// The row has its new shape, and no blocks yet. It shares so many segments with the old at either end.
static Status replace_blocks(DrawnRows *drawn, Index row, const DrawnRow *old, Index head, Index tail) {
  const Shape *shape = &drawn->rows.at[row].shape;
  IndexArray *blocks = &drawn->rows.at[row].blocks;
  Index old_count = old->shape.points.count, count = shape->points.count;
  TRY(note_moved(drawn, &old->shape, head, old_count - tail));
  TRY(note_moved(drawn, shape, head, count - tail));
  Index covered = 0;
  for (Index i = 0; i < old->blocks.count; i++) {
    Index block = old->blocks.at[i], first = drawn->blocks.at[block].first;
    Index size = drawn->blocks.at[block].count;
    if (first + size > head && first < old_count - tail) {
      (void)box_tree_remove(&drawn->forest, &drawn->tree, block);
      drawn->blocks.at[block].count = 0;
      POOL_RELEASE(&drawn->blocks, first, block);
      continue;
    }
    if (first + size > head)
      drawn->blocks.at[block].first = first = first + count - old_count;
    TRY(add_drawn_blocks(drawn, row, covered, first));
    TRY(ARRAY_PUSH(drawn->host, blocks, block));
    covered = first + size;
  }
  return add_drawn_blocks(drawn, row, covered, count);
}

// ---- Setting a row

static Status carry_over_ends(const Host *host, DrawnRow *row, const DrawnRow *old, Index head, Index tail) {
  Index count = row->shape.points.count;
  if (count < LARGE_ROW_POINTS)
    return STATUS_OK;
  row->ends = host_allocate_zeroed(host, count, sizeof(KnownEnd));
  if (row->ends && old->ends) {
    memcpy(row->ends, old->ends, head * sizeof(KnownEnd));
    memcpy(row->ends + count - tail, old->ends + old->shape.points.count - tail, tail * sizeof(KnownEnd));
  }
  return row->ends ? STATUS_OK : STATUS_NO_MEMORY;
}

// With no room to spare.
static Status copy_drawn_shape(const Host *host, const Shape *shape, Shape *copy) {
  *copy = (Shape){.role = shape->role};
  copy->points.at = host_allocate(host, shape->points.count, sizeof(Point));
  copy->runs.at = host_allocate(host, shape->runs.count, sizeof(Run));
  if (!copy->points.at || !copy->runs.at)
    return STATUS_NO_MEMORY;
  copy->points.count = copy->points.capacity = shape->points.count;
  copy->runs.count = copy->runs.capacity = shape->runs.count;
  memcpy(copy->points.at, shape->points.at, shape->points.count * sizeof(Point));
  memcpy(copy->runs.at, shape->runs.at, shape->runs.count * sizeof(Run));
  return STATUS_OK;
}

static Status fill_drawn_row(DrawnRows *drawn, Index row, const Shape *shape, const DrawnRow *old) {
  DrawnRow *held = &drawn->rows.at[row];
  if (shape && shape->points.count > 0)
    TRY(copy_drawn_shape(drawn->host, shape, &held->shape));
  Index most = (Index)lesser(old->shape.points.count, held->shape.points.count);
  Index head = count_common(drawn, &old->shape, &held->shape, most, false);
  Index tail = count_common(drawn, &old->shape, &held->shape, most - head, true);
  TRY(carry_over_ends(drawn->host, held, old, head, tail));
  for (Index i = head; i < held->shape.points.count - tail && !drawn->needs_junctions; i++)
    drawn->needs_junctions = is_moved_off_seam(drawn->surface, vector_at_degrees(held->shape.points.at[i]));
  return replace_blocks(drawn, row, old, head, tail);
}

Status drawn_rows_set(DrawnRows *drawn, int64_t id, const Shape *shape) {
  if (drawn_rows_match(drawn, id, shape))
    return STATUS_OK;
  Index row = find_drawn_row(drawn, id);
  if (row == NONE)
    TRY(add_drawn_row(drawn, id, &row));
  TRY(drawn_rows_make_due(drawn, row));
  DrawnRow *held = &drawn->rows.at[row], old = *held;
  *held = (DrawnRow){.id = id, .is_due = true};
  Status status = fill_drawn_row(drawn, row, shape, &old);
  drawn->row_bytes = drawn->row_bytes + drawn_row_bytes(held) - drawn_row_bytes(&old);
  free_drawn_row(drawn->host, &old);
  return status;
}

Status drawn_rows_index(DrawnRows *drawn) {
  IndexArray live = {0};
  Status status = STATUS_OK;
  for (Index block = 0; block < drawn->blocks.count && !drawn->has_tree && status == STATUS_OK; block++)
    if (drawn->blocks.at[block].count > 0)
      status = ARRAY_PUSH(drawn->host, &live, block);
  if (status == STATUS_OK && live.count > 0)
    status = box_tree_build(drawn->host, &drawn->forest, live.at, live.count, &drawn->tree);
  drawn->has_tree = status == STATUS_OK;
  ARRAY_FREE(drawn->host, &live);
  return status;
}
