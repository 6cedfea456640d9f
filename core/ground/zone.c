// A descent of the box tree, nearest child first, and then of the tree of long segments.
#include "core/ground/zone.h"

#include "core/geometry/proximity.h"

// In steps. It allows for a piece's distance from its segment, and for the rounding of what is searched near.
#define SLACK 2
// More than the relative error of any sum of products here.
#define RELATIVE_SLACK 1e-12
// An arc within a square is at most this many times as long in the chart.
#define MOST_STRETCH 3

// Whether the two segments' shadows, cast along `direction`, overlap once one is widened by the margin.
static bool shadows_overlap(Point direction, SegmentEnds one, SegmentEnds other, Point margin) {
  Wide width = wide_abs((Wide)direction.x * margin.y) + wide_abs((Wide)direction.y * margin.x);
  Wide at_a = cross(direction, point_minus(other.a, one.a)),
       at_b = cross(direction, point_minus(other.b, one.a));
  return !(at_a > width && at_b > width) && !(at_a < -width && at_b < -width);
}

bool zone_meets_box(Zone zone, Box box) {
  Point direction = point_minus(zone.to, zone.from);
  box = (Box){point_minus(box.min, zone.margin), point_plus(box.max, zone.margin)};
  return boxes_meet(box, box_of(zone.from, zone.to)) && box_reaches_left(box, zone.from, direction) &&
         box_reaches_left(box, zone.from, point_negated(direction));
}

bool zone_meets_segment(Zone zone, SegmentEnds segment) {
  SegmentEnds spine = {zone.from, zone.to};
  return boxes_meet(zone_box(zone), box_of(segment.a, segment.b)) &&
         shadows_overlap(point_minus(zone.to, zone.from), spine, segment, zone.margin) &&
         shadows_overlap(point_minus(segment.b, segment.a), segment, spine, zone.margin);
}

void zone_search_aim(ZoneSearch *search, Zone zone) {
  search->zone = zone_grown(zone, SLACK);
  search->box = zone_box(search->zone);
  search->axes = 0;
  search->is_ended = search->is_by_arc = false;
}

// A box as a narrower one that is swept along its middle.
static Zone zone_narrowed(Zone zone) {
  if (!point_equal(zone.from, zone.to))
    return zone;
  int64_t least = lesser(zone.margin.x, zone.margin.y);
  Point half = {zone.margin.x - least, zone.margin.y - least};
  return (Zone){point_minus(zone.from, half), point_plus(zone.from, half), {least, least}};
}

void zone_search_aim_around(ZoneSearch *search, Zone zone, int64_t reach) {
  static const Zone ATLAS = {{0, 0}, {0, 0}, {4 * MOST_HALF_SIDE, 4 * MOST_HALF_SIDE}};
  Surface surface = search->segments->surface;
  if (!is_sphere(surface)) {
    zone_search_aim(search, zone_grown(zone, reach));
    return;
  }
  Zone in_chart = zone_grown(zone, MOST_STRETCH * (reach + SLACK));
  zone_search_aim(search, atlas_keeps_off_seams(surface, zone_box(in_chart)) ? in_chart : ATLAS);
  zone = zone_narrowed(zone);
  search->is_by_arc = true;
  search->arc = (SegmentEnds){zone.from, zone.to};
  search->middle = box_centre(box_of(zone.from, zone.to));
  search->half_length =
      fmax(arc_length(surface, search->middle, zone.from), arc_length(surface, search->middle, zone.to));
  search->reach = (double)(reach + SLACK) + vector_length(zone.margin);
}

// How far beyond the reach something in the box is, given its distance from the arc's middle. That says
// little of a long arc, which is then measured from the box's middle too.
static double beyond_arc(const ZoneSearch *search, Box box, double from_middle) {
  Surface surface = search->segments->surface;
  double distance = from_middle - search->half_length;
  if (distance <= search->reach && search->half_length > search->reach &&
      surface_in_one_chart(surface, box.min, box.max))
    distance = fmax(distance, arc_distance(surface, search->arc.a, search->arc.b, box_centre(box)) -
                                  point_distance(box.min, box.max) / 2 - 1);
  return distance - search->reach;
}

void zone_search_aim_disc(ZoneSearch *search, SegmentEnds near, const Disc *disc) {
  Vector along = vector_of(point_minus(near.b, near.a));
  double slack = SLACK + RELATIVE_SLACK * ((double)disc->reach + fabs(along.x) + fabs(along.y));
  zone_search_aim(search, zone_along(near, disc->reach));
  search->axes = disc->polygon.count / 2;
  for (Index i = 0; i < search->axes; i++) {
    search->normals[i] = disc->normals[i];
    search->limits[i] = disc->distances[i] + fabs(vector_dot(disc->normals[i], along)) / 2 + slack;
  }
  if (point_equal(near.a, near.b))
    return;
  Vector normal = vector_unit((Vector){along.y, -along.x});
  double farthest = 0;
  for (Index i = 0; i < search->axes; i++) {
    double distance = fabs(vector_dot(normal, vector_of(disc->polygon.corners[i])));
    farthest = distance > farthest ? distance : farthest;
  }
  search->normals[search->axes] = normal;
  search->limits[search->axes++] = farthest + slack;
}

// How far the segment from a to b, or with `is_box` its box, is outside the slabs. Negative if it is not.
static ALWAYS_INLINE double distance_outside(const ZoneSearch *search, Point a, Point b, bool is_box) {
  Vector between = vector_of(point_minus(point_plus(a, b), point_plus(search->zone.from, search->zone.to))),
         size = vector_of(point_minus(b, a));
  double farthest = -INFINITY;
  for (Index i = 0; i < search->axes; i++) {
    Vector normal = search->normals[i];
    double width =
        is_box ? fabs(normal.x) * size.x + fabs(normal.y) * size.y : fabs(vector_dot(normal, size));
    double distance = (fabs(vector_dot(normal, between)) - width) / 2 - search->limits[i];
    farthest = distance > farthest ? distance : farthest;
  }
  return farthest - RELATIVE_SLACK * (fabs(size.x) + fabs(size.y));
}

// No arc is longer than it is in the atlas, where it is quicker to measure. So that may settle it.
static bool is_near_middle(const ZoneSearch *search, double distance) {
  return distance <= search->half_length + search->reach;
}

static double box_outside(const ZoneSearch *search, Box box) {
  if (!boxes_meet(search->box, box))
    return INFINITY;
  if (search->axes > 0)
    return distance_outside(search, box.min, box.max, true);
  if (!zone_meets_box(search->zone, box))
    return INFINITY;
  if (!search->is_by_arc)
    return 0;
  double distance = box_distance(box, search->middle);
  if (!is_near_middle(search, distance))
    distance = atlas_box_distance(search->segments->surface, box, search->middle);
  return beyond_arc(search, box, distance);
}

static double segment_outside(const ZoneSearch *search, Index segment, bool is_long) {
  SegmentEnds ends = segment_ends(search->segments, segment);
  if (!boxes_meet(search->box, box_of(ends.a, ends.b)) ||
      ((search->axes == 0 || is_long) && !zone_meets_segment(search->zone, ends)))
    return INFINITY;
  if (!search->is_by_arc)
    return distance_outside(search, ends.a, ends.b, false);
  double distance = segment_distance(ends.a, ends.b, search->middle);
  if (!is_near_middle(search, distance))
    distance = arc_distance(search->segments->surface, ends.a, ends.b, search->middle);
  return beyond_arc(search, box_of(ends.a, ends.b), distance);
}

static Status search_box_node(ZoneSearch *search, const BoxNode *node) {
  const BoxNode *nodes = search->segments->forest.nodes.at;
  Index children[BOX_FANOUT], count = 0;
  double distances[BOX_FANOUT];
  search->steps += node->count;
  for (Index i = 0; i < node->count; i++) {
    Index child = node->child[i], at = count;
    double distance =
        node->level ? box_outside(search, nodes[child].box) : segment_outside(search, child, false);
    if (distance > 0)
      continue;
    for (count++; at > 0 && distances[at - 1] > distance; at--) {
      distances[at] = distances[at - 1];
      children[at] = children[at - 1];
    }
    distances[at] = distance;
    children[at] = child;
  }
  for (Index i = 0; i < count && !search->is_ended; i++)
    TRY(node->level ? search_box_node(search, &nodes[children[i]])
                    : search->visit(search->context, children[i]));
  return STATUS_OK;
}

static bool reaches_branch(const ZoneSearch *search, BspLine line, const BspBranch *branch) {
  Zone zone = search->zone;
  double from = wide_to_double(cross(line.direction, point_minus(zone.from, line.anchor))),
         to = wide_to_double(cross(line.direction, point_minus(zone.to, line.anchor)));
  double width = fabs((double)line.direction.x) * (double)zone.margin.y +
                 fabs((double)line.direction.y) * (double)zone.margin.x;
  width += RELATIVE_SLACK * (width + fabs(from) + fabs(to));
  return fmin(from, to) - width <= branch->high && fmax(from, to) + width >= branch->low;
}

static Status search_bsp_branch(ZoneSearch *search, const BspBranch *branch) {
  const BspTree *tree = &search->segments->long_tree;
  for (Bag rest = branch->items; rest != NONE && !search->is_ended; rest = bag_rest(&tree->bags, rest)) {
    search->steps++;
    if (segment_outside(search, bag_first(&tree->bags, rest), true) <= 0)
      TRY(search->visit(search->context, bag_first(&tree->bags, rest)));
  }
  if (branch->node == NONE || box_outside(search, tree->nodes.at[branch->node].box) > 0)
    return STATUS_OK;
  const BspNode *node = &tree->nodes.at[branch->node];
  search->steps += BSP_BRANCHES;
  for (int side = 0; side < BSP_BRANCHES && !search->is_ended; side++)
    if (reaches_branch(search, node->line, &node->branch[side]))
      TRY(search_bsp_branch(search, &node->branch[side]));
  return STATUS_OK;
}

Status zone_search_run(ZoneSearch *search) {
  const Segments *segments = search->segments;
  if (segments->tree != NONE && !search->is_ended)
    TRY(search_box_node(search, &segments->forest.nodes.at[segments->tree]));
  return search->is_ended ? STATUS_OK : search_bsp_branch(search, &segments->long_tree.root);
}

typedef struct {
  const Point *points;
  Point direction;
} PathOrder;

static Wide progress_along(const PathOrder *order, Index vertex) {
  return dot(order->direction, order->points[vertex]);
}

static bool is_sooner(const void *a, const void *b, const void *context) {
  return progress_along(context, *(const Index *)a) < progress_along(context, *(const Index *)b);
}

// Only the vertices beside the zone are sorted, with the last before it and the first after.
Status zone_search_path(ZoneSearch *search, const Host *host, Index segment, IndexArray *path) {
  const Segments *segments = search->segments;
  Zone zone = search->zone;
  const Segment *s = &segments->segments.at[segment];
  Index before = s->a, after = s->b;
  path->count = 0;
  TRY(ARRAY_PUSH(host, path, before));
  if (s->route == NONE)
    return ARRAY_PUSH(host, path, after);
  PathOrder order = {segments->points.at,
                     point_minus(segments->points.at[after], segments->points.at[before])};
  Wide from = dot(order.direction, zone.from), to = dot(order.direction, zone.to),
       width = wide_abs((Wide)order.direction.x * zone.margin.x) +
               wide_abs((Wide)order.direction.y * zone.margin.y),
       low = (from < to ? from : to) - width, high = (from < to ? to : from) + width;
  BAG_EACH (rest, &segments->bags, s->route) {
    Index vertex = bag_first(&segments->bags, rest);
    Wide along = progress_along(&order, vertex);
    search->steps++;
    if (along < low)
      before = along > progress_along(&order, before) ? vertex : before;
    else if (along > high)
      after = along < progress_along(&order, after) ? vertex : after;
    else
      TRY(ARRAY_PUSH(host, path, vertex));
  }
  path->at[0] = before;
  sort_items(path->at + 1, path->count - 1, sizeof *path->at, is_sooner, &order);
  return ARRAY_PUSH(host, path, after);
}
