// Cover lists, found on demand.
#include "core/location/cover.h"

#include "core/triangulation/walk.h"

void cover_init(Cover *cover, Triangulation *tri, const Rows *rows) {
  *cover = (Cover){.tri = tri, .rows = rows, .earlier = BOX_EMPTY};
}

void cover_free(Cover *cover) {
  const Host *host = cover->rows->segments->host;
  POOL_FREE(host, &cover->cells);
  ARRAY_FREE(host, &cover->lists);
  ARRAY_FREE(host, &cover->journal);
  ARRAY_FREE(host, &cover->trail);
  ARRAY_FREE(host, &cover->kept);
}

size_t cover_bytes(const Cover *cover) {
  return ARRAY_BYTES(&cover->cells) + ARRAY_BYTES(&cover->lists) + ARRAY_BYTES(&cover->journal) +
         ARRAY_BYTES(&cover->trail) + ARRAY_BYTES(&cover->kept);
}

static Index list_retain(Cover *cover, Index list) {
  if (list != NONE)
    cover->cells.at[list].references++;
  return list;
}

static void list_release(Cover *cover, Index list) {
  while (list != NONE && --cover->cells.at[list].references == 0) {
    Index rest = cover->cells.at[list].rest;
    POOL_RELEASE(&cover->cells, rest, list);
    list = rest;
  }
}

// Replaces the caller's reference with one to the list with the part added or removed.
static Status list_toggle(Cover *cover, Index *list, Index part) {
  const Host *host = cover->tri->host;
  Index found = *list;
  cover->kept.count = 0;
  for (; found != NONE && cover->cells.at[found].part != part; found = cover->cells.at[found].rest)
    TRY(ARRAY_PUSH(host, &cover->kept, cover->cells.at[found].part));
  if (found == NONE) {
    cover->kept.count = 0;
    TRY(ARRAY_PUSH(host, &cover->kept, part));
  }
  TRY(POOL_RESERVE(host, &cover->cells, cover->kept.count));
  Index toggled = list_retain(cover, found == NONE ? *list : cover->cells.at[found].rest);
  while (cover->kept.count > 0) {
    Index cell = POOL_TAKE(&cover->cells, rest);
    cover->cells.at[cell] = (CoverCell){cover->kept.at[--cover->kept.count], toggled, 1};
    toggled = cell;
  }
  list_release(cover, *list);
  *list = toggled;
  return host_poll_at(host, cover->tri->counters->steps++);
}

static Status list_cross_wall(Cover *cover, Index *list, Index wall) {
  const PlanarMap *map = cover->tri->map;
  const Segments *segments = map->segments;
  BAG_EACH (pieces, &map->bags, map->edges.at[wall / 2].segments) {
    const Segment *segment = &segments->segments.at[bag_first(&map->bags, pieces)];
    BAG_EACH (owners, &segments->bags, segment->flags & SEGMENT_WELD ? NONE : segment->owners)
      if (cover->rows->parts.at[bag_first(&segments->bags, owners)].is_polygon)
        TRY(list_toggle(cover, list, bag_first(&segments->bags, owners)));
  }
  return STATUS_OK;
}

static void set_cover(Cover *cover, Index face, Index list) {
  Index old = cover->lists.at[face];
  cover->lists.at[face] = list_retain(cover, list);
  list_release(cover, old);
  cover->tri->faces.at[face].stamp = cover->now;
}

Status cover_note_commit(Cover *cover, Box changed) {
  const Triangulation *tri = cover->tri;
  while (cover->lists.count < tri->faces.count)
    TRY(ARRAY_PUSH(tri->host, &cover->lists, NONE));
  Index slot = (Index)(++cover->now % COVER_JOURNAL);
  while (cover->journal.count <= slot)
    TRY(ARRAY_PUSH(tri->host, &cover->journal, BOX_EMPTY));
  cover->earlier = box_union(cover->earlier, cover->journal.at[slot]);
  cover->journal.at[slot] = changed;
  cover->outer = face_of(tri, 0);
  set_cover(cover, cover->outer, NONE);
  return STATUS_OK;
}

// A face whose cover changed lies wholly in a commit's box, so one of its vertices tells.
static bool still_holds(Cover *cover, Index face) {
  Face *f = &cover->tri->faces.at[face];
  Box at = box_at(map_from(cover->tri->map, f->edge));
  if (f->stamp == 0 || (cover->now - f->stamp > COVER_JOURNAL && boxes_meet(cover->earlier, at)))
    return false;
  for (uint64_t commit = cover->now; commit > f->stamp && cover->now - commit < COVER_JOURNAL; commit--)
    if (boxes_meet(cover->journal.at[commit % COVER_JOURNAL], at))
      return false;
  f->stamp = cover->now;
  return true;
}

// Walks straight out of the face, noting each wall, and gives the first face whose cover is known.
static Status walk_to_known(Cover *cover, Index face, Index *known) {
  const Triangulation *tri = cover->tri;
  Index side = side_of(tri, tri->faces.at[face].edge);
  Point along = side_direction(tri, side);
  Line line = line_through(side_to(tri, side), (Point){-along.y, along.x});
  cover->trail.count = 0;
  while (!still_holds(cover, face)) {
    Index exit;
    do {
      exit = deltoid_exit(tri, side, line).side;
      side = side_at(tri, exit)->twin;
      TRY(host_poll_at(tri->host, tri->counters->steps++));
    } while (!(side_at(tri, exit)->tag & SIDE_WALL));
    TRY(ARRAY_PUSH(tri->host, &cover->trail, (CoverStep){face, side_at(tri, exit)->corner}));
    face = face_of(tri, side_at(tri, side)->corner);
  }
  *known = face;
  return STATUS_OK;
}

Status cover_refresh(Cover *cover, Index face) {
  Index known;
  TRY(walk_to_known(cover, face, &known));
  Index list = list_retain(cover, cover->lists.at[known]);
  Status status = STATUS_OK;
  for (Index i = cover->trail.count; i-- > 0 && status == STATUS_OK;) {
    status = list_cross_wall(cover, &list, cover->trail.at[i].wall);
    if (status == STATUS_OK)
      set_cover(cover, cover->trail.at[i].face, list);
  }
  list_release(cover, list);
  return status;
}

static uint64_t list_print(const Cover *cover, Index list) {
  uint64_t sum = 0;
  for (; list != NONE; list = cover->cells.at[list].rest)
    sum += (uint64_t)hash_pair(cover->cells.at[list].part, 3) + 1;
  return sum;
}

Status cover_check(Cover *cover, Faults *faults) {
  const Triangulation *tri = cover->tri;
  expect(faults, cover->outer == face_of(tri, 0) && cover->lists.at[cover->outer] == NONE,
         "C1: the outer face, #, has a cover", cover->outer);
  for (Index h = 0; h < tri->leaves.count && faults->count == 0; h += 2) {
    if (!map_is_wall(tri->map, h))
      continue;
    Index left, right;
    TRY(cover_of(cover, face_of(tri, h ^ 1), &right));
    uint64_t expected = list_print(cover, right);
    TRY(cover_of(cover, face_of(tri, h), &left));
    left = list_retain(cover, left);
    Status status = list_cross_wall(cover, &left, h);
    if (status == STATUS_OK)
      expect(faults, list_print(cover, left) == expected, "C1: the covers beside wall # do not fit it",
             h / 2);
    list_release(cover, left);
    TRY(status);
    TRY(host_poll_at(tri->host, h / 2));
  }
  return STATUS_OK;
}
