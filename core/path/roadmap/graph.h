// The graph of every segment that a taut path can take from one corner to another.
//
// It knows some of the walls' corners, and needs no notion of faces: what a known corner can reach is known.
//
// P1. A known corner is a vertex if it is half a turn or more, or stands for a SeamCorner.
// P2. Every corner that a vertex sees where a taut path can leave is known. It has an arc to each vertex
//     among those at which the path can turn again. Those that leave by one Turn are in order, the sharpest
//     first. On a seam all count as turning right.
// P4. Nothing that a vertex sees there is beyond its horizon.
#ifndef GEODESIC_GRAPH_H
#define GEODESIC_GRAPH_H

#include "core/base/copier.h"
#include "core/path/roadmap/heading.h"
#include "core/visibility/sight.h"

// In place of a vertex: the corner has not been looked at, or is no wall's.
#define UNKNOWN_CORNER (NONE - 1)
#define HORIZON_SECTORS 32

typedef struct {
  Point point;
  Index arcs[3];       // the first of those that leave turning right, the first turning left, and the end
  uint8_t sharpest[2]; // sharpest_of, by Turn
  uint8_t farthest;    // the most of its horizon
} GraphVertex;

// How far a vertex sees in each sector of headings, as a horizon_level. It is 0 where no taut path leaves.
typedef struct {
  uint8_t levels[HORIZON_SECTORS];
} Horizon;

typedef struct {
  Index to;     // four times a vertex, plus the Turn there; with TURN_NONE it is a *dead end*
  float length; // in steps, and no more than the true length
  Heading leaves, arrives;
} Arc;

typedef ARRAY(Arc) ArcArray;

// A zeroed graph is empty. A vertex that is gone has no corner and no arcs.
typedef struct {
  Surface surface;
  ARRAY(GraphVertex) vertices;
  ARRAY(Wedge) wedges; // these three are by vertex
  ARRAY(Horizon) horizons;
  IndexArray corners;
  IndexArray vertex_at; // by half-edge; NONE at a known corner that is no vertex

  // A vertex's arcs follow a slot that leads to the vertex itself. An unused slot leads to NONE.
  ArcArray arcs;
  Index unused_arcs;
  Index packed, unpacked; // while arcs are packed, the slots between these are unused

  IndexArray unviewed; // vertices that have no arcs yet
  IndexArray gone;     // vertices that arcs may still lead to
  IndexArray spare;    // and those that none does
} Graph;

// Leaves it zeroed.
void graph_free(const Host *host, Graph *graph);
void copy_graph(Copier *copier, Graph *graph);
size_t graph_bytes(const Graph *graph);

// Makes room for the half-edges that the map now has.
Status graph_cover_map(Graph *graph, const Triangulation *tri);
// Makes a wall's corner known, unless another stands for it.
Status graph_admit(Graph *graph, const Triangulation *tri, Index corner);
// Makes any half-edge's corner unknown.
Status graph_forget(const Host *host, Graph *graph, Index corner);
// Replaces a vertex's arcs by these, of which so many turn right.
Status graph_set_arcs(const Host *host, Graph *graph, Index vertex, const ArcArray *arcs, Index to_right);
// Comes after a vertex's arcs are written in any other way.
void graph_note_sharpest(Graph *graph, Index vertex);
// Moves the next few vertices' arcs over the unused slots, and drops their dead ends. Returns whether that
// was the last. Arcs may be set between calls, but those keep any dead ends.
bool graph_pack_some(const Host *host, Graph *graph, Counters *counters);

static inline bool graph_has_vertex(const Graph *graph, Index vertex) {
  return graph->corners.at[vertex] != NONE;
}

static inline bool vertex_is_on_seam(const Graph *graph, Index vertex) {
  return wedge_is_on_seam(&graph->wedges.at[vertex]);
}

static inline bool corner_can_turn(const Wedge *wedge) { return cross(wedge->out, wedge->in) <= 0; }

// The vertex at the start of a side in sight; or NONE, or UNKNOWN_CORNER.
static inline Index vertex_in_sight(const Graph *graph, const Triangulation *tri, const Side *side) {
  Index vertex = graph->vertex_at.at[side->corner];
  return vertex == UNKNOWN_CORNER ? graph->vertex_at.at[map_wall_corner(tri->map, side->corner)] : vertex;
}

// Asks for the wedges of all the vertices in sight.
static ALWAYS_INLINE void prefetch_in_sight(const Graph *graph, const Sight *sight) {
  for (Index i = 0; i < sight->seen.count; i++) {
    Index corner = side_at(sight->tri, sight->seen.at[i])->corner, vertex = graph->vertex_at.at[corner];
    if (vertex < UNKNOWN_CORNER)
      prefetch(&graph->wedges.at[vertex].out.y);
    else if (vertex == UNKNOWN_CORNER)
      prefetch(map_half(sight->tri->map, corner));
  }
}

static inline Index arc_end(Arc arc) { return arc.to / 4; }

static inline Turn arc_turn(Arc arc) { return (Turn)(arc.to % 4); }

// The arc from any point to a vertex that it sees, but for the heading by which it leaves.
static inline Arc arc_arriving(const Graph *graph, Point from, Index vertex, Point at) {
  Point direction = surface_arrival(graph->surface, from, at);
  return (Arc){4 * vertex + wedge_turn(&graph->wedges.at[vertex], direction),
               (float)(surface_distance(graph->surface, from, at) * (1 - 0x1p-23)), 0, heading_of(direction)};
}

// Some of one vertex's arcs.
typedef struct {
  const Arc *first, *end;
} ArcRange;

// Those that leave by a Turn other than TURN_NONE.
static inline ArcRange arcs_by_turn(const Graph *graph, Index vertex, Turn turn) {
  const Index *bounds = graph->vertices.at[vertex].arcs;
  return (ArcRange){graph->arcs.at + bounds[turn == TURN_LEFT],
                    graph->arcs.at + bounds[2 - (turn == TURN_RIGHT)]};
}

// The headings that keep a path taut which arrives with that one and turns so, and a few that very nearly do.
// The arcs that leave by them come first among those of the Turn.
static inline HeadingRange headings_onward(Turn turn, Heading arrives) {
  Heading right = (Heading)(turn == TURN_LEFT ? arrives : arrives + HALF_HEADING);
  return turn == TURN_ANY ? ALL_HEADINGS : headings_between(right, (Heading)(right + HALF_HEADING));
}

// The high byte of the heading by which the first of those that turn right, or left, leaves; or 0.
static inline uint8_t sharpest_of(const Graph *graph, Index vertex, Turn turn) {
  const Index *bounds = graph->vertices.at[vertex].arcs;
  return bounds[turn] < bounds[turn + 1] ? (uint8_t)(graph->arcs.at[bounds[turn]].leaves >> 8) : 0;
}

// False only if no arc leaves by headings_onward. It reads no arc.
static inline bool may_have_arcs_onward(const Graph *graph, Index vertex, Turn turn, Heading arrives) {
  const GraphVertex *at = &graph->vertices.at[vertex];
  return turn == TURN_ANY ||
         (at->arcs[turn] < at->arcs[turn + 1] &&
          headings_overlap(headings_onward(turn, arrives),
                           (HeadingRange){(Heading)(at->sharpest[turn] << 8), UINT8_MAX}));
}

// It grows by four as the distance doubles, and is at least 1.
static inline uint8_t horizon_level(double distance_squared) {
  union {
    double value;
    uint64_t bits;
  } square = {distance_squared < 1 ? 1 : distance_squared < 0x1p120 ? distance_squared : 0x1p120}, one = {1};

  return (uint8_t)(((square.bits - one.bits) >> 51) + 1); // the exponent, and one bit more
}

static inline int horizon_sector(Heading heading) { return heading / ((UINT16_MAX + 1) / HORIZON_SECTORS); }

// How many sectors a range meets, from that of its first heading on.
static inline int horizon_sectors(HeadingRange range) {
  int width = (UINT16_MAX + 1) / HORIZON_SECTORS;
  return (range.first % width + range.width) / width + 1;
}

#endif
