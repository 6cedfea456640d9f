// path/roadmap/ holds a cache for long runs of paths among islands: a graph of every segment that a taut path
// can take from one corner to another, and the distances from each corner to some landmarks, which bound what
// is left of a path from below. builder.h makes it and astar.h searches it, writing nothing in it.
//
//   while (builder.stage != ROADMAP_BUILT && builder.stage != ROADMAP_TOO_DENSE)
//     TRY(roadmap_build(&builder, &roadmap, reader, steps_in_a_slice));
//   TRY(roadmap_path(&roadmap, &search, &reader->tri, face, ends, &length, &points));
//
// P1. The vertices are the corners of half a turn or more, in the free faces that have islands. On a sphere,
//     so is every SeamCorner of a free face, and faces are whole.
// P2. A vertex has an arc to each vertex that it sees, if a taut path can turn at both. Those that leave by
//     one Turn are in order, the sharpest first. On a seam all count as turning right, in no order.
// P3. Along an arc, the distance to a landmark changes by no more than the arc's length.
#ifndef GEODESIC_ROADMAP_H
#define GEODESIC_ROADMAP_H

#include "core/visibility/sight.h"

// Landmarks come in groups of neighbours. A path consults two groups: one past each of its ends.
#define GROUP_SIZE 16
#define MOST_GROUPS 16
#define MOST_UNITS INT16_MAX
// An arc's `onward` when it is too large to hold, or not known.
#define UNCOUNTED UINT16_MAX

// A corner where a path can turn.
typedef struct {
  Point point;
  Index arcs[3]; // the first of those that leave turning right, the first turning left, and the end
} GraphVertex;

typedef struct {
  Index to;        // four times a vertex, plus the Turn there
  int16_t length;  // in the region's unit
  uint16_t onward; // how many of that vertex's arcs, by that Turn, keep the path taut
} Arc;

typedef ARRAY(Arc) ArcArray;

// From one vertex to a group. In the region's unit, rounded down, and cut off at MOST_UNITS.
typedef struct {
  int16_t to[GROUP_SIZE];
} LandmarkDistances;

// The roadmap's part in one face.
typedef struct {
  Index first, count; // its vertices
  Index groups;
  double unit; // in steps
  // By group and then by vertex; within `block`, and so that none spans two cache lines.
  LandmarkDistances *distances;
  void *block;
} Region;

// A zeroed roadmap is empty.
typedef struct {
  Surface surface;
  ARRAY(Region) regions;
  IndexArray region_at; // by face
  ARRAY(GraphVertex) vertices;
  ARRAY(Wedge) wedges;  // by vertex
  IndexArray vertex_at; // by half-edge, a bridge's too; NONE at other corners
  ArcArray arcs;
} Roadmap;

// Leaves it zeroed.
void roadmap_free(const Host *host, Roadmap *roadmap);
size_t roadmap_bytes(const Roadmap *roadmap);
// Looks from a vertex, which is at that corner, and appends the arcs that leave it by one turn: in order, not
// yet measured, and with those that end where they cannot turn.
Status roadmap_find_arcs(const Roadmap *roadmap, Sight *sight, Index vertex, Index corner, Turn turn,
                         ArcArray *arcs);

// For a wall's corner in a face that has a region.
static inline bool corner_is_graph_vertex(const Triangulation *tri, Index corner) {
  Wedge wedge = wedge_for_paths(tri, corner);
  return cross(wedge.out, wedge.in) <= 0 && seams_first_corner(tri, corner) == corner;
}

static inline int16_t units_of(double units) { return (int16_t)(units < MOST_UNITS ? units : MOST_UNITS); }

static inline LandmarkDistances *group_distances(const Region *region, Index group) {
  return region->distances + (size_t)group * region->count;
}

static inline const GraphVertex *arc_end(const Roadmap *roadmap, Arc arc) {
  return &roadmap->vertices.at[arc.to / 4];
}

// What an arc from the root to the start of a side in sight leads to, or NONE if no vertex is there.
static inline Index arc_to_seen(const Roadmap *roadmap, const Sight *sight, Index seen) {
  const Side *side = side_at(sight->tri, seen);
  Index vertex = roadmap->vertex_at.at[side->corner];
  return vertex == NONE ? NONE
                        : 4 * vertex + wedge_turn(&roadmap->wedges.at[vertex],
                                                  surface_arrival(roadmap->surface, sight->root, side->from));
}

// How many of the vertex's arcs to the right, or to the left, continue a path from that point tautly.
static inline Index count_onward(const Roadmap *roadmap, const GraphVertex *vertex, Point from, Turn turn) {
  Point arrival = surface_arrival(roadmap->surface, from, vertex->point);
  Index low = vertex->arcs[turn], high = vertex->arcs[turn + 1];
  while (low < high) {
    Index middle = low + (high - low) / 2;
    Wide left = cross(arrival, surface_direction(roadmap->surface, vertex->point,
                                                 arc_end(roadmap, roadmap->arcs.at[middle])->point));
    if (turn == TURN_LEFT ? left < 0 : left > 0)
      high = middle;
    else
      low = middle + 1;
  }
  return low - vertex->arcs[turn];
}

// An arc from that point, with its `length` and `onward`.
static inline Arc arc_measured(const Roadmap *roadmap, Point from, Index to, double unit) {
  const GraphVertex *end = &roadmap->vertices.at[to / 4];
  Turn turn = (Turn)(to % 4);
  Index onward = turn <= TURN_LEFT ? count_onward(roadmap, end, from, turn) : UNCOUNTED;
  return (Arc){to, units_of(surface_distance(roadmap->surface, from, end->point) / unit),
               (uint16_t)lesser(onward, UNCOUNTED)};
}

#endif
