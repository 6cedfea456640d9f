// Each face's boundary is halved again and again, and each diagonal is pulled taut through
// the mesh. A triangle of that is crossed by O(log n) diagonals, so the whole takes O(n log n).
//
// The diagonals of finished subtrees wait on a stack. Joining two, what they share cancels, what the new
// diagonal shares with them stays, and the rest is the node's deltoid.
#include "core/build/halve.h"

#include "core/triangulation/chain.h"

#include <string.h>

#define CORNERS_AHEAD 8    // whose memory is asked for
#define MOST_OPEN_NODES 32 // the bits of a position

// A corner of the face being built, by its position along the boundary.
typedef struct {
  Point point;
  Index position;
} FunnelVertex;

// An edge of a waiting diagonal, from the end of the edge before it.
typedef struct {
  Length length;
  Index to;     // a position
  Index inside; // what it has on the subtree's side: a side, or LEAF and a half-edge
} DiagonalEdge;

// The children's diagonals are on the stack from `first` on; they meet at `middle` and share nothing.
typedef struct {
  Index node;
  Index low, high; // positions
  Index first, middle;
  Length length;
} DiagonalPair;

struct FaceBuilder {
  Triangulation *tri;
  Mesh mesh;                  // borrowed; an edge's `start` becomes its corner's position
  IndexArray corners;         // by position; the last is the root edge
  PointArray points;          // by position
  ARRAY(FunnelVertex) funnel; // a deque, with the left arm growing down and the right arm up
  IndexArray taut;            // the positions of the path last pulled, without its start
  ARRAY(DiagonalEdge) stack;
  Index numbered, halved;             // corners
  DiagonalPair open[MOST_OPEN_NODES]; // the nodes above the next leaf, from the root
  Index depth;
};

// The funnel algorithm, from the corner at `low` to the one at `high`. Collinear vertices stay on the path.
static void pull_taut(FaceBuilder *builder, Index low, Index high) {
  const MeshEdge *edges = builder->mesh.edges.at;
  Index entry = builder->mesh.edge_of.at[builder->corners.at[low]], *taut = builder->taut.at;
  FunnelVertex *apex = builder->funnel.at + builder->corners.count, *left = apex, *right = apex + 1;
  *apex = (FunnelVertex){builder->points.at[low], low};
  *right = (FunnelVertex){builder->points.at[low + 1], low + 1};
  uint64_t steps = 1;
  for (;; steps++) {
    const MeshEdge *left_edge = &edges[mesh_prev(entry)];
    FunnelVertex vertex = {builder->points.at[left_edge->start], left_edge->start};
    if (vertex.position > low && vertex.position < high) {
      while (right > apex && orient(right[-1].point, right->point, vertex.point) > 0)
        right--;
      for (; right == apex && left < apex && orient(apex->point, apex[-1].point, vertex.point) >= 0; right--)
        *taut++ = (--apex)->position;
      *++right = vertex;
      entry = left_edge->across;
      continue;
    }
    while (left < apex && orient(left[1].point, left->point, vertex.point) < 0)
      left++;
    for (; left == apex && right > apex && orient(apex->point, apex[1].point, vertex.point) <= 0; left++)
      *taut++ = (++apex)->position;
    *--left = vertex;
    if (vertex.position == high)
      break;
    entry = edges[mesh_next(entry)].across;
  }
  while (apex > left)
    *taut++ = (--apex)->position;
  builder->mesh.progress->steps += steps;
  builder->taut.count = (Index)(taut - builder->taut.at);
}

// The two face each other across one edge. A side that faces a leaf is that half-edge's side.
static inline void face_each_other(FaceBuilder *builder, Index a, Index b) {
  Triangulation *tri = builder->tri;
  if (!((a | b) & LEAF)) {
    side_at(tri, a)->twin = b;
    side_at(tri, b)->twin = a;
    return;
  }
  Index h = (a & LEAF ? a : b) ^ LEAF, side = a & LEAF ? b : a;
  tri->leaves.at[h].side = side;
  side_at(tri, side)->tag |= h < builder->mesh.first_bridge ? wall_flags(tri, h) : SIDE_BRIDGE;
}

// Sides are made in runs, since none is ever released here.
static inline Index add_side(FaceBuilder *builder, Index position) {
  Triangulation *tri = builder->tri;
  Index side = tri->sides.count++;
  tri->sides.live++;
  *side_at(tri, side) =
      (Side){builder->points.at[position], side + 1, NONE, builder->corners.at[position], 0};
  return side;
}

// Makes the chain that lines `count` edges of a child's diagonal, which start at a position.
static ALWAYS_INLINE Status line_diagonal(FaceBuilder *builder, const DiagonalEdge *stack, Index count,
                                          Index from, Chain *chain, Length *length) {
  Index first = builder->tri->sides.count;
  for (Index i = 0; i < count; from = stack[i++].to) {
    face_each_other(builder, add_side(builder, from), stack[i].inside);
    *length -= stack[i].length;
  }
  return chain_of_run(builder->tri, first, count, builder->points.at[from], chain);
}

static Index stacked_start(const FaceBuilder *builder, const DiagonalPair *pair, Index position) {
  return position == pair->first ? pair->low : builder->stack.at[position - 1].to;
}

// Removes the tail that the two diagonals share at the middle corner. Says whether there was one.
static bool cancel_tail(FaceBuilder *builder, DiagonalPair *pair) {
  DiagonalEdge *stack = builder->stack.at;
  Index after = pair->middle;
  for (; pair->middle > pair->first && after < builder->stack.count &&
         stacked_start(builder, pair, pair->middle - 1) == stack[after].to;
       after++) {
    face_each_other(builder, stack[--pair->middle].inside, stack[after].inside);
    pair->length -= 2 * stack[after].length;
  }
  if (after == pair->middle)
    return false;
  memmove(stack + pair->middle, stack + after, (builder->stack.count - after) * sizeof *stack);
  builder->stack.count -= after - pair->middle;
  return true;
}

// Whether the segment between two corners crosses each edge of the mesh on its way, and touches no vertex.
// This has one branch, where the funnel has several that no processor can predict.
static bool is_clear_between(FaceBuilder *builder, Index low, Index high) {
  const MeshEdge *edges = builder->mesh.edges.at;
  const Point *points = builder->points.at, from = points[low], way = point_minus(points[high], from);
  Index entry = builder->mesh.edge_of.at[builder->corners.at[low]], steps = 1;
  bool is_clear = cross(way, point_minus(points[low + 1], from)) < 0;
  for (Index position; (position = edges[mesh_prev(entry)].start) != high; steps++) {
    bool is_right = position - low < high - low;
    Wide offset = cross(way, point_minus(points[position], from));
    is_clear &= (offset != 0) & ((offset < 0) == is_right);
    entry = edges[mesh_next(entry) ^ ((mesh_next(entry) ^ mesh_prev(entry)) & (0U - is_right))].across;
  }
  builder->mesh.progress->steps += steps;
  return is_clear;
}

// The new diagonal keeps the pair's edges before `start` and from `end` on, which are places on the stack.
// Between, it has the edges to these positions.
typedef struct {
  Index start, end;
  const Index *to;
  Index count;
} Shortcut;

// Nearly always the shortcut is one edge: the common tangent of the two diagonals.
static bool find_tangent_shortcut(FaceBuilder *builder, const DiagonalPair *pair, Shortcut *shortcut) {
  const DiagonalEdge *stack = builder->stack.at;
  const Point *points = builder->points.at;
  Index start = pair->middle - 1, end = pair->middle + 1;
  Index from = stacked_start(builder, pair, start), to = stack[end - 1].to;
  for (;;) {
    if (start > pair->first &&
        orient(points[stacked_start(builder, pair, start - 1)], points[from], points[to]) > 0)
      from = stacked_start(builder, pair, --start);
    else if (end < builder->stack.count && orient(points[from], points[to], points[stack[end].to]) > 0)
      to = stack[end++].to;
    else
      break;
  }
  Index middle = (pair->low + pair->high) / 2;
  builder->taut.at[0] = to;
  *shortcut = (Shortcut){start, end, builder->taut.at, 1};
  return pair->low <= from && from < middle && middle < to && to <= pair->high &&
         is_clear_between(builder, from, to);
}

// False if the paths to the middle and to high do not part.
static bool find_any_shortcut(FaceBuilder *builder, const DiagonalPair *pair, Shortcut *shortcut) {
  pull_taut(builder, pair->low, pair->high);
  const DiagonalEdge *stack = builder->stack.at;
  Shortcut s = {pair->first, builder->stack.count, builder->taut.at, builder->taut.count};
  for (; s.start < pair->middle && stack[s.start].to == *s.to; s.start++, s.count--)
    s.to++;
  if (s.start == pair->middle)
    return false;
  for (; s.count > 1 && stack[s.end - 2].to == s.to[s.count - 2]; s.count--)
    s.end--;
  *shortcut = s;
  return true;
}

// Puts the shortcut in place of the edges that it cuts off, and stores the deltoid between the two.
static Status enclose(FaceBuilder *builder, DiagonalPair *pair, Shortcut shortcut) {
  Deltoid deltoid;
  Triangulation *tri = builder->tri;
  Index from = stacked_start(builder, pair, shortcut.start);
  TRY(POOL_RESERVE(tri->host, &tri->sides, shortcut.end - shortcut.start + shortcut.count));
  TRY(ARRAY_RESERVE(tri->host, &builder->stack, shortcut.count));
  DiagonalEdge *stack = builder->stack.at;
  TRY(line_diagonal(builder, stack + shortcut.start, pair->middle - shortcut.start, from, &deltoid.chain[0],
                    &pair->length));
  TRY(line_diagonal(builder, stack + pair->middle, shortcut.end - pair->middle, stack[pair->middle - 1].to,
                    &deltoid.chain[1], &pair->length));
  Index kept = builder->stack.count - shortcut.end, first = tri->sides.count;
  if (kept > 0)
    memmove(stack + shortcut.start + shortcut.count, stack + shortcut.end, kept * sizeof *stack);
  builder->stack.count = shortcut.start + shortcut.count + kept;
  for (Index i = shortcut.count; i-- > 0;) {
    Index to = shortcut.to[i];
    Length length =
        length_between(builder->points.at[i > 0 ? shortcut.to[i - 1] : from], builder->points.at[to]);
    stack[shortcut.start + i] = (DiagonalEdge){length, to, add_side(builder, to)};
    pair->length += length;
  }
  TRY(chain_of_run(tri, first, shortcut.count, builder->points.at[from], &deltoid.chain[2]));
  deltoid_store(tri, pair->node, &deltoid, 0);
  return STATUS_OK;
}

// Leaves the node's diagonal on the stack in place of its children's.
static Status close_node(FaceBuilder *builder, DiagonalPair *pair) {
  bool had_tail = cancel_tail(builder, pair);
  const Point *points = builder->points.at;
  Index meeting = stacked_start(builder, pair, pair->middle);
  bool is_taut = pair->middle == pair->first || pair->middle == builder->stack.count ||
                 (!had_tail && orient(points[stacked_start(builder, pair, pair->middle - 1)], points[meeting],
                                      points[builder->stack.at[pair->middle].to]) <= 0);
  Shortcut shortcut;
  if (!is_taut &&
      (find_tangent_shortcut(builder, pair, &shortcut) || find_any_shortcut(builder, pair, &shortcut)))
    return enclose(builder, pair, shortcut);
  Node *node = node_at(builder->tri, pair->node); // as T4 has it
  node->chain[0] = node->chain[2] = NONE;
  node->chain[1] = map_origin(builder->tri->map, builder->corners.at[meeting]);
  return STATUS_OK;
}

// Asks memory for the triangles on the edges to come, and for their neighbours.
static ALWAYS_INLINE void prefetch_ahead(const FaceBuilder *builder, Index position) {
  if (position + 2 * CORNERS_AHEAD >= builder->corners.count)
    return;
  const MeshEdge *edges = builder->mesh.edges.at;
  Index edge = builder->mesh.edge_of.at[builder->corners.at[position + CORNERS_AHEAD]];
  const Index beyond[2] = {edges[mesh_next(edge)].across, edges[mesh_prev(edge)].across};
  for (int i = 0; i < 2; i++)
    prefetch(&edges[beyond[i] & ON_EDGE ? edge : beyond[i]]);
  prefetch(&edges[builder->mesh.edge_of.at[builder->corners.at[position + 2 * CORNERS_AHEAD]]]);
}

// Opens the nodes down to the next leaf. That starts the face, or the second half of the last open node.
static void open_nodes(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
  Index low = builder->halved, high = builder->corners.count - 1, parent = ROOT | tri->faces.count;
  if (builder->depth > 0) {
    DiagonalPair *last = &builder->open[builder->depth - 1];
    last->middle = builder->stack.count;
    high = last->high;
    parent = last->node;
  }
  for (; high > low + 1; high = (low + high) / 2) {
    Index node = POOL_TAKE(&tri->nodes, parent);
    // Halving makes a complete tree, where the distance to the nearest leaf is a red-black rank.
    *node_at(tri, node) = (Node){.parent = parent, .rank = highest_bit(high - low)};
    builder->open[builder->depth++] =
        (DiagonalPair){.node = node, .low = low, .high = high, .first = builder->stack.count};
    parent = node;
  }
  tri->leaves.at[builder->corners.at[low]].parent = parent;
}

// Adds the next leaf, and closes the nodes that end with it. Each leaves its diagonal on the stack.
static Status add_leaf(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
  prefetch_ahead(builder, builder->halved);
  if (builder->halved + CORNERS_AHEAD < builder->corners.count) {
    Index coming = builder->corners.at[builder->halved + CORNERS_AHEAD];
    prefetch(map_half(tri->map, coming));
    prefetch(&tri->leaves.at[coming]);
  }
  open_nodes(builder);
  Index h = builder->corners.at[builder->halved], end = ++builder->halved;
  Index child = LEAF | h, bridges = h >= builder->mesh.first_bridge || wall_flags(tri, h) == SIDE_SEAM;
  Length length = length_between(builder->points.at[end - 1], builder->points.at[end]);
  TRY(ARRAY_PUSH(tri->host, &builder->stack, (DiagonalEdge){length, end, child}));
  for (; builder->depth > 0; builder->depth--) {
    DiagonalPair *pair = &builder->open[builder->depth - 1];
    Node *node = node_at(tri, pair->node);
    node->child[end == pair->high] = child;
    node->bridges += bridges;
    pair->length += length;
    if (end < pair->high)
      break;
    TRY(close_node(builder, pair));
    length = node->length = pair->length;
    child = pair->node;
    bridges = node->bridges;
  }
  return STATUS_OK;
}

static Status list_face_corners(FaceBuilder *builder, Index root_edge) {
  const PlanarMap *map = builder->tri->map;
  IndexArray *corners = &builder->corners;
  for (Index h = corners->count ? corners->at[corners->count - 1] : root_edge;
       corners->count == 0 || h != root_edge;) {
    h = map_next(map, h);
    TRY(ARRAY_PUSH(map->host, corners, h));
    TRY(ARRAY_PUSH(map->host, &builder->points, map_from(map, h)));
    TRY(progress_count(builder->mesh.progress, 1));
  }
  builder->taut.count = 0;
  TRY(ARRAY_RESERVE(map->host, &builder->taut, corners->count));
  return ARRAY_RESERVE(map->host, &builder->funnel, 2 * (size_t)corners->count + 1);
}

static Status number_corners(FaceBuilder *builder) {
  MeshEdge *edges = builder->mesh.edges.at;
  while (builder->numbered < builder->corners.count) {
    Index position = builder->numbered++;
    Index before = builder->corners.at[(position ? position : builder->corners.count) - 1];
    prefetch_ahead(builder, position);
    for (Index edge = mesh_next(builder->mesh.edge_of.at[before]);; edge = mesh_next(edges[edge].across)) {
      edges[edge].start = position;
      if (edges[edge].across & ON_EDGE)
        break;
    }
    TRY(progress_count(builder->mesh.progress, 1));
  }
  return STATUS_OK;
}

// Each loop has a count of its own, so after an interrupt those that are done do nothing.
static Status build_face(FaceBuilder *builder, Index root_edge) {
  Triangulation *tri = builder->tri;
  TRY(list_face_corners(builder, root_edge));
  TRY(number_corners(builder));
  while (builder->halved < builder->corners.count - 1) {
    TRY(add_leaf(builder));
    TRY(progress_count(builder->mesh.progress, 1));
  }
  TRY(POOL_RESERVE(tri->host, &tri->faces, 1));
  Index face = POOL_TAKE(&tri->faces, edge);
  tri->faces.at[face] = (Face){.edge = root_edge, .root = builder->open[0].node};
  tri->leaves.at[root_edge].parent = ROOT | face;
  face_each_other(builder, builder->stack.at[0].inside, LEAF | root_edge);
  builder->corners.count = builder->points.count = builder->stack.count = builder->numbered =
      builder->halved = 0;
  return STATUS_OK;
}

static Status reserve_deltoids(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
  Index half_edges = 2 * tri->map->edges.count;
  TRY(ARRAY_RESERVE(tri->host, &tri->leaves, half_edges));
  tri->leaves.count = half_edges;
  tri->bridges = (half_edges - builder->mesh.first_bridge) / 2;
  memset(tri->leaves.at, 0xFF, half_edges * sizeof(Leaf));
  TRY(POOL_RESERVE(tri->host, &tri->nodes, half_edges + half_edges / 256));
  TRY(POOL_RESERVE(tri->host, &tri->sides,
                   (size_t)half_edges * 19 / 8 + FRAME_CORNERS)); // about what coasts take
  for (Index h = 1; map_is_frame(h); h += 2) {
    tri->leaves.at[h].side = POOL_TAKE(&tri->sides, next);
    *side_at(tri, side_of(tri, h)) = (Side){map_from(tri->map, h), NONE, NONE, h, SIDE_WALL};
  }
  return STATUS_OK;
}

static Status build_faces(FaceBuilder *builder) {
  WorkProgress *progress = builder->mesh.progress;
  for (; progress->turn < builder->tri->leaves.count; progress->turn++)
    if (!map_is_outside(progress->turn) && builder->tri->leaves.at[progress->turn].parent == NONE)
      TRY(build_face(builder, progress->turn));
  return STATUS_OK;
}

static Status join_faces(FaceBuilder *builder) {
  Triangulation *tri = builder->tri;
  WorkProgress *progress = builder->mesh.progress;
  while (progress->turn < tri->map->edges.count) {
    Index side = side_of(tri, 2 * progress->turn), twin = side_of(tri, 2 * progress->turn + 1);
    side_at(tri, side)->twin = twin;
    side_at(tri, twin)->twin = side;
    TRY(progress_next_turn(progress));
  }
  return STATUS_OK;
}

Status halve_faces(Triangulation *tri, const Mesh *mesh, FaceBuilder **state) {
  static Status (*const stages[])(FaceBuilder *) = {reserve_deltoids, build_faces, join_faces};
  if (!*state) {
    *state = host_allocate(tri->host, 1, sizeof **state);
    if (!*state)
      return STATUS_NO_MEMORY;
    **state = (FaceBuilder){.tri = tri, .mesh = *mesh};
  }
  RUN_STAGES(mesh->progress, stages, *state);
  return STATUS_OK;
}

void face_builder_destroy(FaceBuilder *builder) {
  if (!builder)
    return;
  const Host *host = builder->tri->host;
  ARRAY_FREE(host, &builder->corners);
  ARRAY_FREE(host, &builder->points);
  ARRAY_FREE(host, &builder->funnel);
  ARRAY_FREE(host, &builder->taut);
  ARRAY_FREE(host, &builder->stack);
  host_release(host, builder);
}
