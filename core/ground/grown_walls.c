// A pool, with a hash set and a box tree over it.
#include "core/ground/grown_walls.h"

static const Zone WHOLE_RANGE = {{0, 0}, {0, 0}, {GRID_RANGE, GRID_RANGE}};

static bool ends_in_range(SegmentEnds ends) { return point_in_range(ends.a) && point_in_range(ends.b); }

static uint32_t hash_of_ends(SegmentEnds ends) { return hash_pair(hash_point(ends.a), hash_point(ends.b)); }

static uint32_t hash_of_slot(const void *context, Index slot) {
  return hash_of_ends(((const GrownWalls *)context)->slots.at[slot].wall.ends);
}

static Box box_of_slot(const void *context, Index slot) {
  SegmentEnds offset = ((const GrownWalls *)context)->slots.at[slot].wall.offset;
  return box_of(offset.a, offset.b);
}

void grown_walls_init(GrownWalls *set, const Host *host, Surface surface) {
  *set = (GrownWalls){
      .host = host, .surface = surface, .forest = {.item_box = box_of_slot, .context = set}, .tree = NONE};
}

void grown_walls_clear(GrownWalls *set) {
  POOL_FREE(set->host, &set->slots);
  index_set_free(set->host, &set->by_ends);
  POOL_FREE(set->host, &set->forest.nodes);
  grown_walls_init(set, set->host, set->surface);
}

void grown_walls_copy(GrownWalls *copy, const GrownWalls *set, Copier *copier) {
  const Host *host = copy->host;
  *copy = *set;
  copy->host = host;
  copy->forest.context = copy;
  COPY_ARRAY(copier, &copy->slots);
  copy_index_set(copier, &copy->by_ends);
  COPY_ARRAY(copier, &copy->forest.nodes);
}

size_t grown_walls_bytes(const GrownWalls *set) {
  return ARRAY_BYTES(&set->slots) + set->by_ends.capacity * sizeof(Index) + ARRAY_BYTES(&set->forest.nodes);
}

static bool meets_range(SegmentEnds ends) {
  return ends_in_range(ends) || zone_meets_segment(WHOLE_RANGE, ends);
}

Status grown_walls_add(GrownWalls *set, const GrownWall *wall) {
  if (set->slots.live >= LIMIT_EDGES)
    return STATUS_TOO_MANY_EDGES;
  TRY(POOL_RESERVE(set->host, &set->slots, 1));
  TRY(index_set_reserve(set->host, &set->by_ends, 1, hash_of_slot, set));
  Index slot = POOL_TAKE(&set->slots, next_spare);
  set->slots.at[slot] = (GrownSlot){*wall, NONE, true};
  index_set_add(&set->by_ends, slot, hash_of_ends(wall->ends));
  set->leaving_range += !ends_in_range(wall->ends);
  set->meeting_range += meets_range(wall->ends);
  return set->has_tree ? box_tree_insert(set->host, &set->forest, &set->tree, slot) : STATUS_OK;
}

Status grown_walls_build_tree(GrownWalls *set) {
  ASSERT(!set->has_tree && set->slots.live == set->slots.count);
  Index count = set->slots.count;
  set->has_tree = true;
  if (count == 0)
    return STATUS_OK;
  ARRAY_SHRINK(set->host, &set->slots, count / 16);
  Index *slots = host_allocate(set->host, count, sizeof *slots);
  if (!slots)
    return STATUS_NO_MEMORY;
  for (Index slot = 0; slot < count; slot++)
    slots[slot] = slot;
  Status status = box_tree_build(set->host, &set->forest, slots, count, &set->tree);
  host_release(set->host, slots);
  return status;
}

Status grown_walls_find(const GrownWalls *set, Zone zone, IndexArray *slots, uint64_t *steps) {
  ASSERT(set->has_tree);
  NearSearch search =
      point_equal(zone.from, zone.to)
          ? box_search(set->host, zone_box(zone), slots)
          : near_search(set->host, zone.from, zone.to, greater(zone.margin.x, zone.margin.y), slots);
  TRY(box_tree_find(&set->forest, set->tree, &search));
  *steps += search.steps;
  Index kept = 0;
  for (Index i = 0; i < slots->count; i++)
    if (zone_meets_segment(zone, set->slots.at[slots->at[i]].wall.offset))
      slots->at[kept++] = slots->at[i];
  slots->count = kept;
  return STATUS_OK;
}

Status grown_walls_remove(GrownWalls *set, Index slot) {
  SegmentEnds ends = set->slots.at[slot].wall.ends;
  if (!box_tree_remove(&set->forest, &set->tree, slot))
    return STATUS_BROKEN;
  index_set_remove(&set->by_ends, slot, hash_of_slot, set);
  set->leaving_range -= !ends_in_range(ends);
  set->meeting_range -= meets_range(ends);
  set->slots.at[slot].is_live = false;
  POOL_RELEASE(&set->slots, next_spare, slot);
  return STATUS_OK;
}

// The next wall of the probe that has these ends, or NULL.
static const GrownWall *next_between(const GrownWalls *set, SetProbe *probe, SegmentEnds ends) {
  for (Index slot; (slot = probe_next(probe)) != NONE;)
    if (ends_equal(set->slots.at[slot].wall.ends, ends))
      return &set->slots.at[slot].wall;
  return NULL;
}

Index grown_walls_count(const GrownWalls *set, const GrownWall *wall) {
  SetProbe probe = index_set_probe(&set->by_ends, hash_of_ends(wall->ends));
  Index count = 0;
  for (const GrownWall *held; (held = next_between(set, &probe, wall->ends));)
    count += held->id == wall->id && ends_equal(held->offset, wall->offset);
  return count;
}

DerivedWall grown_walls_between(const GrownWalls *set, SegmentEnds ends) {
  SetProbe probe = index_set_probe(&set->by_ends, hash_of_ends(ends));
  bool is_on_seam = surface_is_seam(set->surface, ends.a, ends.b), is_boundary = false, has_row = false;
  int64_t id = INT64_MAX;
  for (const GrownWall *held; ends_in_range(ends) && (held = next_between(set, &probe, ends));) {
    is_boundary = !is_boundary;
    has_row |= !surface_is_seam(set->surface, held->offset.a, held->offset.b);
    id = lesser(id, held->id);
  }
  // A wall that is rounded onto a seam stays, to block it from the other side.
  bool is_line = is_on_seam && (has_row || box_extent(box_of(ends.a, ends.b)) == 2 * set->surface.half_side);
  return (DerivedWall){is_boundary ? WALL_BOUNDARY
                       : is_line   ? WALL_LINE
                                   : WALL_ABSENT,
                       id, is_on_seam && !has_row};
}
