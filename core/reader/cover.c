// Cover lists, found on demand.
#include "core/reader/cover.h"

#include "core/triangulation/walk.h"

void cover_clear(const Host *host, Cover *cover) {
  POOL_FREE(host, &cover->cells);
  ARRAY_FREE(host, &cover->faces);
  ARRAY_FREE(host, &cover->trail);
  ARRAY_FREE(host, &cover->kept);
  ARRAY_FREE(host, &cover->crossed);
  ARRAY_FREE(host, &cover->marks);
}

size_t cover_bytes(const Cover *cover) {
  return ARRAY_BYTES(&cover->cells) + ARRAY_BYTES(&cover->faces) + ARRAY_BYTES(&cover->trail) +
         ARRAY_BYTES(&cover->kept) + ARRAY_BYTES(&cover->crossed) + ARRAY_BYTES(&cover->marks);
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

// Lists the polygons that run over the wall, and marks those that do so an odd number of times.
static Status mark_polygons(Cover *cover, Index wall, Index *marked) {
  const PlanarMap *map = cover->tri->map;
  const Segments *segments = map->segments;
  BAG_EACH (pieces, &map->bags, map->edges.at[wall / 2].segments) {
    const Segment *segment = &segments->segments.at[bag_first(&map->bags, pieces)];
    BAG_EACH (owners, &segments->bags, segment->flags & SEGMENT_WELD ? NONE : segment->owners) {
      Index part = bag_first(&segments->bags, owners);
      if (!cover->subdivision->rows.parts.at[part].kind.is_polygon)
        continue;
      TRY(host_poll_at(cover->tri->host, cover->tri->counters->steps++));
      TRY(ARRAY_PUSH(cover->tri->host, &cover->crossed, part));
      cover->marks.at[part] ^= 1;
      *marked = cover->marks.at[part] ? *marked + 1 : *marked - 1;
    }
  }
  return STATUS_OK;
}

static bool take_mark(Cover *cover, Index part) {
  bool was_marked = part < cover->marks.count && cover->marks.at[part];
  if (was_marked)
    cover->marks.at[part] = 0;
  return was_marked;
}

// Replaces the caller's reference with one to the list with each marked part added or removed. What follows
// the last one removed is shared.
static Status list_toggle(Cover *cover, Index *list, Index marked) {
  const Host *host = cover->tri->host;
  IndexArray *kept = &cover->kept;
  Index shared = *list, copied = 0;
  kept->count = 0;
  for (Index cell = *list; cell != NONE && marked > 0; cell = cover->cells.at[cell].rest) {
    TRY(host_poll_at(host, cover->cells_read++));
    if (!take_mark(cover, cover->cells.at[cell].part)) {
      TRY(ARRAY_PUSH(host, kept, cover->cells.at[cell].part));
      continue;
    }
    marked--;
    shared = cover->cells.at[cell].rest;
    copied = kept->count;
  }
  kept->count = copied;
  for (Index i = 0; i < cover->crossed.count; i++)
    if (take_mark(cover, cover->crossed.at[i]))
      TRY(ARRAY_PUSH(host, kept, cover->crossed.at[i]));
  TRY(POOL_RESERVE(host, &cover->cells, kept->count));
  Index toggled = list_retain(cover, shared);
  while (kept->count > 0) {
    Index cell = POOL_TAKE(&cover->cells, rest);
    Index part = kept->at[--kept->count];
    unsigned kinds = cover_kind(cover->subdivision->rows.parts.at[part].kind) | cover_kinds(cover, toggled);
    cover->cells.at[cell] = (CoverCell){part, toggled, 1, kinds};
    toggled = cell;
  }
  list_release(cover, *list);
  *list = toggled;
  return STATUS_OK;
}

// Linear in the list and in what runs over the wall.
static Status list_cross_wall(Cover *cover, Index *list, Index wall) {
  while (cover->marks.count < cover->subdivision->rows.parts.count)
    TRY(ARRAY_PUSH(cover->tri->host, &cover->marks, 0));
  Index marked = 0;
  Status status = mark_polygons(cover, wall, &marked);
  if (status == STATUS_OK)
    status = list_toggle(cover, list, marked);
  while (cover->crossed.count > 0)
    cover->marks.at[cover->crossed.at[--cover->crossed.count]] = 0;
  return status;
}

static void set_cover(Cover *cover, Index face, Index list) {
  Index old = cover->faces.at[face].list;
  cover->faces.at[face] = (FaceCover){list_retain(cover, list), cover->tri->commit};
  list_release(cover, old);
}

// A face whose cover changed lies wholly in a commit's box, so one of its vertices tells.
static bool still_holds(Cover *cover, Index face) {
  const Triangulation *tri = cover->tri;
  const Face *f = &tri->faces.at[face];
  uint64_t *known_from = &cover->faces.at[face].known_from;
  if (*known_from == 0 || *known_from < f->changed_in ||
      journal_meets(&cover->subdivision->journal, *known_from, box_at(map_from(tri->map, f->edge))))
    return false;
  *known_from = tri->commit;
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
  const Triangulation *tri = cover->tri;
  Index known;
  while (cover->faces.count < tri->faces.count)
    TRY(ARRAY_PUSH(tri->host, &cover->faces, (FaceCover){NONE, 0}));
  set_cover(cover, cover->subdivision->outer_face, NONE);
  TRY(walk_to_known(cover, face, &known));
  Index list = list_retain(cover, cover->faces.at[known].list);
  Status status = STATUS_OK;
  for (Index i = cover->trail.count; i-- > 0 && status == STATUS_OK;) {
    status = list_cross_wall(cover, &list, cover->trail.at[i].wall);
    if (status == STATUS_OK)
      set_cover(cover, cover->trail.at[i].face, list);
  }
  list_release(cover, list);
  return status;
}

static Status list_print(Cover *cover, Index list, uint64_t *sum) {
  for (*sum = 0; list != NONE; list = cover->cells.at[list].rest) {
    *sum += (uint64_t)hash_pair(cover->cells.at[list].part, 3) + 1;
    TRY(host_poll_at(cover->tri->host, cover->cells_read++));
  }
  return STATUS_OK;
}

Status cover_check(Cover *cover, Faults *faults) {
  const Triangulation *tri = cover->tri;
  Index outer = cover->subdivision->outer_face, list;
  TRY(cover_of(cover, outer, &list));
  expect(faults, outer == face_of(tri, 0) && list == NONE, "C1: the outer face, #, has a cover", outer);
  for (Index h = 0; h < tri->leaves.count && faults->count == 0; h += 2) {
    if (!map_is_wall(tri->map, h))
      continue;
    Index left, right;
    TRY(cover_of(cover, face_of(tri, h ^ 1), &right));
    uint64_t expected, found = 0;
    TRY(list_print(cover, right, &expected));
    TRY(cover_of(cover, face_of(tri, h), &left));
    left = list_retain(cover, left);
    Status status = list_cross_wall(cover, &left, h);
    if (status == STATUS_OK)
      status = list_print(cover, left, &found);
    list_release(cover, left);
    TRY(status);
    expect(faults, found == expected, "C1: the covers beside wall # do not fit it", h / 2);
    TRY(host_poll_at(tri->host, h / 2));
  }
  return STATUS_OK;
}
