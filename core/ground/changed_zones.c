// Boxes are merged where that saves searching. The changed walls enclose all whose cover changed.
#include "core/ground/changed_zones.h"

#include "core/ground/sphere_capsule.h"

// Changes are listed along their rows, so a box is compared with only the last few.
#define ZONES_COMPARED 16
// A wall that is longer than so many reaches keeps a zone of its own shape.
#define REACHES_IN_A_BOX 4

static Index changed_count(const Changes *changes) { return changes->removed.count + changes->added.count; }

static SegmentEnds changed_wall(const Changes *changes, Index number) {
  return number < changes->removed.count ? changes->removed.at[number]
                                         : changes->added.at[number - changes->removed.count];
}

// The ground that is searched for a zone's sources.
static double searched_area(Box box, int64_t reach) {
  Vector size = vector_of(point_minus(box.max, box.min));
  return (size.x + 2 * (double)reach) * (size.y + 2 * (double)reach);
}

static Status add_box(ChangedZones *zones, Box box, int64_t reach) {
  for (Index age = 1; age <= zones->list.count && age <= ZONES_COMPARED; age++) {
    Zone *zone = &zones->list.at[zones->list.count - age];
    Box held = zone_box(*zone), both = box_union(held, box);
    if (point_equal(zone->from, zone->to) && surface_in_one_chart(zones->surface, both.min, both.max) &&
        searched_area(both, reach) <= searched_area(held, reach) + searched_area(box, reach)) {
      *zone = zone_of_box(both);
      return STATUS_OK;
    }
  }
  return ARRAY_PUSH(zones->host, &zones->list, zone_of_box(box));
}

static Status add_walls_on_sphere(ChangedZones *zones, const Changes *changes, int64_t reach) {
  SphereDisc disc;
  Convex capsule;
  sphere_disc_init(&disc, zones->surface, (double)reach + 1);
  for (Index i = 0; i < changed_count(changes); i++)
    for (SphereCapsules capsules = {.disc = &disc, .wall = changed_wall(changes, i)};
         sphere_capsules_next(&capsules, &capsule);) {
      Box box = BOX_EMPTY;
      for (Index corner = 0; corner < capsule.count; corner++)
        box = box_union(box, box_at(capsule.corners[corner]));
      TRY(add_box(zones, box, reach));
    }
  return STATUS_OK;
}

Status zones_add_walls(ChangedZones *zones, const Changes *changes, int64_t reach) {
  if (is_sphere(zones->surface))
    return add_walls_on_sphere(zones, changes, reach);
  for (Index i = 0; i < changed_count(changes); i++) {
    SegmentEnds wall = changed_wall(changes, i);
    Box box = box_of(wall.a, wall.b);
    TRY(box_extent(box) > REACHES_IN_A_BOX * reach
            ? ARRAY_PUSH(zones->host, &zones->list, zone_along(wall, reach))
            : add_box(zones, box_grown(box, reach), reach));
  }
  return STATUS_OK;
}

// The changed walls that are joined by their ends, as a union-find forest.
typedef struct {
  Index parent;
  Box box; // of a root's group
} WallGroup;

typedef struct {
  Point point;
  Index wall;
} WallEnd;

static Index group_of(WallGroup *groups, Index wall) {
  while (groups[wall].parent != wall)
    wall = groups[wall].parent = groups[groups[wall].parent].parent;
  return wall;
}

static bool end_precedes(const void *a, const void *b, const void *context) {
  (void)context;
  return point_less(((const WallEnd *)a)->point, ((const WallEnd *)b)->point);
}

static void group_walls(const Changes *changes, WallGroup *groups, WallEnd *ends) {
  size_t count = changed_count(changes);
  for (Index i = 0; i < count; i++) {
    SegmentEnds wall = changed_wall(changes, i);
    groups[i] = (WallGroup){i, box_of(wall.a, wall.b)};
    ends[i] = (WallEnd){wall.a, i};
    ends[count + i] = (WallEnd){wall.b, i};
  }
  sort_items(ends, 2 * count, sizeof *ends, end_precedes, NULL);
  for (size_t i = 1; i < 2 * count; i++) {
    if (!point_equal(ends[i - 1].point, ends[i].point))
      continue;
    Index one = group_of(groups, ends[i - 1].wall), other = group_of(groups, ends[i].wall);
    groups[one].box = box_union(groups[one].box, groups[other].box);
    groups[other].parent = one;
  }
}

static Box box_common(Box a, Box b) {
  return (Box){{greater(a.min.x, b.min.x), greater(a.min.y, b.min.y)},
               {lesser(a.max.x, b.max.x), lesser(a.max.y, b.max.y)}};
}

// A polygon's old and new rings differ by closed curves, and each of those lies in one group.
Status zones_add_cover(ChangedZones *zones, const Changes *changes, int64_t reach) {
  Index count = changed_count(changes);
  Box covered = BOX_EMPTY;
  for (Index i = 0; i < changes->covered.count; i++)
    covered = box_union(covered, box_grown(changes->covered.at[i], 1));
  if (box_is_empty(covered) || count == 0)
    return STATUS_OK;
  WallGroup *groups = host_allocate(zones->host, count, sizeof *groups);
  WallEnd *ends = host_allocate(zones->host, 2 * (size_t)count, sizeof *ends);
  Status status = groups && ends ? STATUS_OK : STATUS_NO_MEMORY;
  if (status == STATUS_OK)
    group_walls(changes, groups, ends);
  for (Index i = 0; i < count && status == STATUS_OK; i++)
    if (groups[i].parent == i && boxes_meet(groups[i].box, covered))
      status = add_box(zones, box_common(groups[i].box, covered), reach);
  host_release(zones->host, groups);
  host_release(zones->host, ends);
  return status;
}
