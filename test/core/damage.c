// The checks can fail: each numbered invariant is broken in turn, and its own fault must be reported.
//
// A damage is given a slot of the array that it spoils, and declines if that slot does not suit it. It is
// tried on slots all over a fresh scene, so the check must also survive whatever lies around each.
#include "core/map/edge_index.h"
#include "core/nearest/check.h"
#include "core/nearest/nearest.h"
#include "core/path/path.h"
#include "core/path/roadmap/check.h"
#include "core/reader/reader.h"
#include "core/triangulation/dual.h"
#include "core/triangulation/update.h"
#include "test/core/support/maps.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WILD 0x3ffffff0U // an index far beyond every array, with no flag in it
#define ISLAND_CORNERS 240
#define ROOM_CORNERS 40

// ---- The scene

enum { ROW_ISLAND = 1, ROW_ROOM, ROW_SHORTER, ROW_LONGER, ROW_OTHERS };

static const Point SHORTER_END = {1000000, -900000}, LONGER_END = {1000010, -800000};

// Of the one scene at a time. The last two are made when a damage asks for them.
static Reader reader;
static SharedRoadmap shared_roadmap;
static PathCache paths = {.roadmap = &shared_roadmap};
static Sites *sites;

static void commit(Subdivision *scene) {
  must(subdivision_commit(scene));
  reader_open(&reader, scene);
}

static void destroy(Subdivision *scene) {
  sites_destroy(sites);
  sites = NULL;
  path_cache_free(&plain_host, &paths);
  shared_roadmap_clear(&shared_roadmap, &plain_host);
  reader_free(&reader);
  subdivision_free(scene);
  host_release(&plain_host, scene);
}

static void stage(Subdivision *scene, Step row) {
  must(rows_stage(&scene->rows, row.number, &row.shape));
  shape_free(&plain_host, &row.shape);
}

static Step polygon_row(int64_t id, Point centre, double radius, int corners) {
  Step row = {.number = id};
  begin_run(&row.shape, RUN_SHELL);
  for (int i = 0; i < corners; i++)
    add_point(&row.shape, (Point){centre.x + llround(radius * cos(FULL_TURN * i / corners)),
                                  centre.y + llround(radius * sin(FULL_TURN * i / corners))});
  return row;
}

// Long chains round an island, a convex room, crossings, a weld, and polygons in each other.
static Subdivision *make_scene(Counters *counters) {
  Subdivision *scene = host_allocate(&plain_host, 1, sizeof *scene);
  SceneOptions options = scene_options(FREE_OUTSIDE, 1, true);
  if (!scene)
    abort();
  must(subdivision_init(scene, &plain_host, &options, counters));
  reader_init(&reader, &plain_host, counters);
  stage(scene, polygon_row(ROW_ISLAND, (Point){0, 0}, 1e5, ISLAND_CORNERS));
  stage(scene, polygon_row(ROW_ROOM, (Point){9000000, 0}, 1e5, ROOM_CORNERS));
  stage(scene, wall_row(ROW_SHORTER, (Point){-1000000, SHORTER_END.y}, SHORTER_END));
  stage(scene, wall_row(ROW_LONGER, (Point){-1000000, LONGER_END.y}, LONGER_END));
  stage(scene, polygon_row(ROW_OTHERS, (Point){-9000, 0}, 2e4, 3));
  stage(scene, polygon_row(ROW_OTHERS + 1, (Point){0, 0}, 2e4, 4));
  stage(scene, wall_row(ROW_OTHERS + 2, (Point){0, SHORTER_END.y + 2}, (Point){5000, -850000}));
  commit(scene);
  return scene;
}

// ---- Noding and rows

static Segment *segment_at(Subdivision *scene, Index i) {
  return i < scene->segments.segments.count && scene->segments.segments.at[i].flags
             ? &scene->segments.segments.at[i]
             : NULL;
}

static bool is_vertex(const Subdivision *scene, Index i) {
  return i >= FRAME_CORNERS && i < scene->segments.points.count && scene->segments.vertex_flags.at[i];
}

static bool add_cold_vertex(Subdivision *scene, Index i) {
  Index vertex;
  return i == 0 && segments_vertex(&scene->segments, (Point){7, 5000000}, 0, &vertex) == STATUS_OK;
}

static bool lose_crossing(Subdivision *scene, Index i) {
  return is_vertex(scene, i) && (scene->segments.vertex_flags.at[i] & VERTEX_CROSSING) &&
         (scene->segments.vertex_flags.at[i] |= VERTEX_COLD) &&
         segments_release_vertex(&scene->segments, i) == STATUS_OK;
}

static bool miscount_crossings(Subdivision *scene, Index i) { return i == 0 && ++scene->segments.crossings; }

static bool disown_segment(Subdivision *scene, Index i) {
  return segment_at(scene, i) && (segment_at(scene, i)->owners = NONE);
}

static bool end_segment_nowhere(Subdivision *scene, Index i) {
  return segment_at(scene, i) && (segment_at(scene, i)->b = WILD);
}

static bool unbox_segment(Subdivision *scene, Index i) {
  return segment_at(scene, i) && box_tree_remove(&scene->segments.forest, &scene->segments.tree, i);
}

static bool shrink_box(Subdivision *scene, Index i) {
  if (i >= scene->segments.forest.nodes.count)
    return false;
  scene->segments.forest.nodes.at[i].box.max.x--;
  return true;
}

static bool empty_box(Subdivision *scene, Index i) {
  return i < scene->segments.forest.nodes.count && !(scene->segments.forest.nodes.at[i].count = 0);
}

// Slats come beyond the rest, so that there is a tree of long segments.
static BspNode *bsp_node(Subdivision *scene, Index i) {
  if (i > 0)
    return NULL;
  for (int64_t k = 0; k < 80; k++)
    stage(scene, wall_row(-1 - k, (Point){9000000 + 100 * k, 0}, (Point){9900000 + 100 * k, 900000}));
  commit(scene);
  const BspTree *tree = &scene->segments.long_tree;
  return tree->root.node == NONE ? NULL : &tree->nodes.at[tree->root.node];
}

static bool move_bsp_line(Subdivision *scene, Index i) {
  BspNode *node = bsp_node(scene, i);
  return node && (node->line.anchor.x += 300);
}

static bool narrow_bsp_range(Subdivision *scene, Index i) {
  BspNode *node = bsp_node(scene, i);
  if (node)
    node->branch[BSP_LEFT].high /= 2;
  return node;
}

static bool shorten_route(Subdivision *scene, Index i) {
  Segment *segment = segment_at(scene, i);
  return segment && segment->route != NONE && bag_pop(&scene->segments.bags, &segment->route) != NONE;
}

static bool lengthen_route(Subdivision *scene, Index i) {
  Segment *segment = segment_at(scene, i);
  return segment && bag_add(&scene->host, &scene->segments.bags, &segment->route, FRAME_CORNERS) == STATUS_OK;
}

static bool is_weld(Subdivision *scene, Index i) {
  return segment_at(scene, i) && (segment_at(scene, i)->flags & SEGMENT_WELD);
}

static bool lose_weld(Subdivision *scene, Index i) {
  if (!is_weld(scene, i) || !unbox_segment(scene, i))
    return false;
  segment_at(scene, i)->flags &= ~(uint32_t)SEGMENT_INDEXED;
  segment_at(scene, i)->owners = NONE;
  segments_release(&scene->segments, i);
  return true;
}

static bool forget_weld_cause(Subdivision *scene, Index i) {
  return is_weld(scene, i) && bag_pop(&scene->segments.bags, &segment_at(scene, i)->owners) != NONE;
}

static Part *part_at(Subdivision *scene, Index i) {
  return i < scene->rows.parts.count ? &scene->rows.parts.at[i] : NULL;
}

static bool empty_part(Subdivision *scene, Index i) {
  return part_at(scene, i) && !(part_at(scene, i)->count = 0);
}

static bool join_rows(Subdivision *scene, Index i) {
  return part_at(scene, i + 1) && (part_at(scene, i)->next = i + 1);
}

static bool list_wild_segment(Subdivision *scene, Index i) {
  return part_at(scene, i) && (part_at(scene, i)->segments[0] = WILD);
}

static bool own_twice(Subdivision *scene, Index i) {
  Segment *segment = segment_at(scene, i);
  return segment && !is_weld(scene, i) &&
         bag_add(&scene->host, &scene->segments.bags, &segment->owners, 0) == STATUS_OK;
}

// ---- The planar map

static HalfEdge *half_at(Subdivision *scene, Index h) {
  return h / 2 < scene->map.edges.count && map_is_live(&scene->map, h) ? map_half(&scene->map, h) : NULL;
}

static bool is_wall(Subdivision *scene, Index h) { return half_at(scene, h) && map_is_wall(&scene->map, h); }

static bool start_nowhere(Subdivision *scene, Index h) {
  return half_at(scene, h) && (half_at(scene, h)->origin = WILD);
}

static bool miscount_edges(Subdivision *scene, Index i) { return i == 0 && ++scene->map.edges.live; }

static bool lead_nowhere(Subdivision *scene, Index h) {
  return half_at(scene, h) && (half_at(scene, h)->next = WILD);
}

static bool follow_itself(Subdivision *scene, Index h) {
  if (!half_at(scene, h))
    return false;
  half_at(scene, h)->prev = h;
  return true;
}

static bool leave_by_twin(Subdivision *scene, Index vertex) {
  return is_vertex(scene, vertex) && (scene->map.leaving.at[vertex] ^= 1);
}

// The links stay inverse, but go round the vertex clockwise.
static bool reverse_corners(Subdivision *scene, Index vertex) {
  PlanarMap *map = &scene->map;
  Index around[16], count = 0;
  MAP_AROUND (h, map, is_vertex(scene, vertex) ? map->leaving.at[vertex] : NONE)
    if (count < COUNT_OF(around))
      around[count++] = h;
  for (Index i = 0; i < count && count > 2; i++)
    map_link(map, around[i] ^ 1, around[(i + 1) % count]);
  return count > 2;
}

// Two of the vertex's edges pass each other by, and no longer meet the rest.
static bool part_corners(Subdivision *scene, Index vertex) {
  PlanarMap *map = &scene->map;
  if (!is_vertex(scene, vertex) || !(scene->segments.vertex_flags.at[vertex] & VERTEX_CROSSING))
    return false;
  Index first = map->leaving.at[vertex], third = map_around(map, map_around(map, first));
  Index before_first = map_prev(map, first), before_third = map_prev(map, third);
  map_link(map, before_first, third);
  map_link(map, before_third, first);
  return true;
}

static bool strip_wall(Subdivision *scene, Index h) {
  return is_wall(scene, h) && (scene->map.edges.at[h / 2].segments = NONE);
}

static bool wall_up_bridge(Subdivision *scene, Index h) {
  return half_at(scene, h) && !is_wall(scene, h) && !(scene->map.edges.at[h / 2].segments = 0);
}

static Index room_corner(const Subdivision *scene) {
  const Segment *first = &scene->segments.segments.at[scene->rows.parts.at[ROW_ROOM - 1].segments[0]];
  return map_find(&scene->map, first->a, first->b);
}

static bool bridge_the_room(Subdivision *scene, Index i) {
  Index from = room_corner(scene), to = from, h;
  for (Index steps = 0; steps < i; steps++)
    to = map_next(&scene->map, to);
  UpdateBatch batch = {.tri = &scene->tri};
  return i >= 2 && i <= ROOM_CORNERS - 2 &&
         update_batch_end(&batch, update_insert_edge(&batch, from, to, &h)) == STATUS_OK;
}

// Builds the edge index while a wall's end is somewhere else.
static bool index_while_moved(Subdivision *scene, Point end, int64_t x) {
  Point *point = &scene->segments.points.at[segments_find_vertex(&scene->segments, end)];
  point->x = x;
  must(edge_index_extend(&scene->map, NONE));
  *point = end;
  return true;
}

static bool index_in_wrong_column(Subdivision *scene, Index i) {
  return i == 0 && index_while_moved(scene, SHORTER_END, 1 << 21);
}

static bool unindex_edge(Subdivision *scene, Index h) {
  if (!is_wall(scene, h) || map_direction(&scene->map, h).x == 0)
    return false;
  must(edge_index_extend(&scene->map, NONE));
  edge_index_remove(&scene->map, h / 2);
  return true;
}

static bool index_wrong_reach(Subdivision *scene, Index i) {
  if (i > 0)
    return false;
  // Alone in their column, so that one is above the other in its treap.
  stage(scene, wall_row(ROW_SHORTER, (Point){4100000, SHORTER_END.y}, (Point){4200000, SHORTER_END.y}));
  stage(scene, wall_row(ROW_LONGER, (Point){4100000, LONGER_END.y}, (Point){4200010, LONGER_END.y}));
  commit(scene);
  return index_while_moved(scene, (Point){4200000, SHORTER_END.y}, 4200020);
}

// ---- The triangulation

// Not the frame's outer sides, which are in no deltoid.
static Side *inner_side(Subdivision *scene, Index i) {
  Side *side = i < scene->tri.sides.count ? side_at(&scene->tri, i) : NULL;
  return side && side->twin != NONE && side->next != NONE ? side : NULL;
}

static Node *live_node(Subdivision *scene, Index i) {
  return i < scene->tri.nodes.count && node_at(&scene->tri, i)->rank > 0 ? node_at(&scene->tri, i) : NULL;
}

static Node *full_node(Subdivision *scene, Index i) {
  return live_node(scene, i) && !node_is_empty(live_node(scene, i)) ? live_node(scene, i) : NULL;
}

static Face *live_face(Subdivision *scene, Index i) {
  return i < scene->tri.faces.count && scene->tri.faces.at[i].root != NONE ? &scene->tri.faces.at[i] : NULL;
}

static ChainNode *chain_node_at(Subdivision *scene, Index i) {
  return i < scene->tri.chain_nodes.count ? &scene->tri.chain_nodes.at[i] : NULL;
}

static bool swap_children(Subdivision *scene, Index i) {
  Node *node = live_node(scene, i);
  if (!node)
    return false;
  Index left = node->child[0];
  node->child[0] = node->child[1];
  node->child[1] = left;
  return true;
}

static bool orphan_node(Subdivision *scene, Index i) {
  return live_node(scene, i) && (live_node(scene, i)->parent = WILD);
}

static bool adopt_wild_child(Subdivision *scene, Index i) {
  return live_node(scene, i) && (live_node(scene, i)->child[1] = WILD);
}

static bool adopt_itself(Subdivision *scene, Index i) {
  if (!live_node(scene, i))
    return false;
  live_node(scene, i)->child[0] = i;
  return true;
}

static bool move_root_edge(Subdivision *scene, Index i) {
  Face *face = live_face(scene, i);
  if (face)
    face->edge = map_next(&scene->map, face->edge);
  return face;
}

static bool cut_off_last_leaves(Subdivision *scene, Index i) {
  Face *face = live_face(scene, i);
  if (!face || (node_at(&scene->tri, face->root)->child[0] & LEAF))
    return false;
  dual_attach(&scene->tri, ROOT | i, 0, node_at(&scene->tri, face->root)->child[0]);
  return true;
}

static bool raise_rank(Subdivision *scene, Index i) {
  return live_node(scene, i) && (live_node(scene, i)->rank += 2);
}

// Rotations keep every other invariant, and ranks are then given by height, or all alike. Neither can hide
// that the room's tree has become one long path.
static bool grow_too_high(Subdivision *scene, Index i) {
  Triangulation *tri = &scene->tri;
  const Face *room = &tri->faces.at[face_of(tri, room_corner(scene))];
  if (i > 1)
    return false;
  for (Index node = room->root; !(node & LEAF);) {
    Index left = node_at(tri, node)->child[0];
    if (!(left & LEAF))
      dual_rotate(tri, left);
    node = left & LEAF ? node_at(tri, node)->child[1] : left;
  }
  must(tri->failure);
  uint32_t height = ROOM_CORNERS - 2;
  for (Index node = room->root; !(node & LEAF); node = node_at(tri, node)->child[1])
    node_at(tri, node)->rank = i ? height-- : 1;
  SceneStats stats;
  subdivision_stats(scene, &stats);
  return (double)stats.height > 2 * log2((double)stats.edges) + 2;
}

// Swaps the diagonal of two triangles that do not make a convex figure, so every link holds and one of them
// is inside out.
static bool fold_triangles(Subdivision *scene, Index i) {
  Triangulation *tri = &scene->tri;
  Side *ab = inner_side(scene, i);
  if (!ab || (ab->tag & SIDE_BOUNDARY) || !(ab->tag & side_at(tri, ab->twin)->tag & SIDE_TRIANGLE))
    return false;
  Side *ba = side_at(tri, ab->twin), *bc = side_at(tri, ab->next), *ca = side_at(tri, bc->next);
  Side *ad = side_at(tri, ba->next), *db = side_at(tri, ad->next);
  if (orient(ca->from, ad->from, db->from) > 0 && orient(db->from, bc->from, ca->from) > 0)
    return false;
  Index sides[2][3] = {{i, bc->next, ba->next}, {ab->twin, ad->next, ab->next}};
  Index nodes[2] = {side_node(tri, i), side_node(tri, ab->twin)};
  *ab = (Side){db->from, NONE, ab->twin, db->corner, 0};
  *ba = (Side){ca->from, NONE, ba->twin, ca->corner, 0};
  for (int j = 0; j < 2; j++) {
    Deltoid deltoid = {.meeting = NONE};
    for (int k = 0; k < 3; k++)
      deltoid.chain[k] = chain_single(sides[j][k], side_from(tri, sides[j][(k + 1) % 3]));
    deltoid_store(tri, nodes[j], &deltoid, 0);
  }
  return true;
}

static bool lose_chain(Subdivision *scene, Index i) {
  return full_node(scene, i) && (full_node(scene, i)->chain[1] = WILD);
}

// Each chain is sound, but lies on another of the node's paths.
static bool turn_chains(Subdivision *scene, Index i) {
  if (!full_node(scene, i))
    return false;
  Deltoid deltoid = deltoid_load(&scene->tri, i, 1);
  deltoid_store(&scene->tri, i, &deltoid, 0);
  return true;
}

static bool move_meeting(Subdivision *scene, Index i) {
  return live_node(scene, i) && !full_node(scene, i) && (live_node(scene, i)->chain[1] ^= 1);
}

// By 2^-44 of a step.
static bool stretch_path(Subdivision *scene, Index i) {
  return live_node(scene, i) && ++live_node(scene, i)->length;
}

static bool twin_itself(Subdivision *scene, Index i) {
  if (!inner_side(scene, i))
    return false;
  inner_side(scene, i)->twin = inner_side(scene, i)->next;
  return true;
}

static bool move_side(Subdivision *scene, Index i) {
  return inner_side(scene, i) && (inner_side(scene, i)->from.y ^= 1, true);
}

static bool toggle_wall(Subdivision *scene, Index i) {
  return inner_side(scene, i) && (inner_side(scene, i)->tag ^= SIDE_WALL, true);
}

static bool skip_side(Subdivision *scene, Index i) {
  Side *side = inner_side(scene, i);
  if (side)
    side->next = side_at(&scene->tri, side->next)->next;
  return side;
}

static bool toggle_pocket(Subdivision *scene, Index i) {
  Side *side = inner_side(scene, i);
  return side && !(side->tag & SIDE_LONG) && (side->tag ^= SIDE_POCKET, true);
}

static bool leak_node(Subdivision *scene, Index i) { return i == 0 && ++scene->tri.nodes.live; }

static bool miscount_links(Subdivision *scene, Index i) {
  return chain_node_at(scene, i) && ++chain_node_at(scene, i)->count;
}

static bool stretch_link(Subdivision *scene, Index i) {
  return chain_node_at(scene, i) && ++chain_node_at(scene, i)->total;
}

static bool raise_link(Subdivision *scene, Index i) {
  return chain_node_at(scene, i) && ++chain_node_at(scene, i)->height;
}

static bool loop_link(Subdivision *scene, Index i) {
  return chain_node_at(scene, i) && (chain_node_at(scene, i)->parent = i, true);
}

static bool miscount_bridges(Subdivision *scene, Index i) {
  return live_node(scene, i) && ++live_node(scene, i)->bridges;
}

// ---- Cover

static Index cover_list(Subdivision *scene, Index face) {
  Index list = NONE;
  for (Index other = 0; other < scene->tri.faces.count; other++)
    if (live_face(scene, other))
      must(cover_of(&reader.cover, other, &list));
  return live_face(scene, face) ? reader.cover.faces.at[face].list : NONE;
}

static bool cover_outer_face(Subdivision *scene, Index i) {
  Index list = cover_list(scene, i);
  if (list != NONE)
    reader.cover.faces.at[scene->outer_face].list = list;
  return list != NONE;
}

static bool uncover_face(Subdivision *scene, Index i) {
  return cover_list(scene, i) != NONE && (reader.cover.faces.at[i].list = NONE);
}

// A polygon comes round the room, and the journal has no box for it.
static bool forget_commit(Subdivision *scene, Index i) {
  if (i > 0 || cover_list(scene, face_of(&scene->tri, room_corner(scene))) == NONE)
    return false;
  stage(scene, polygon_row(ROW_OTHERS + 9, (Point){9000000, 0}, 3e5, 4));
  commit(scene);
  scene->journal.entries.at[(scene->journal.recorded - 1) % JOURNAL_LENGTH].box = BOX_EMPTY;
  return true;
}

// ---- The roadmap

static Graph *roadmap(void) {
  must(path_prepare(&reader, &paths));
  return &shared_roadmap.slots[0].roadmap.graph;
}

static GraphVertex *graph_vertex(Index i) {
  return i < roadmap()->vertices.count ? &roadmap()->vertices.at[i] : NULL;
}

// The first of a vertex.
static Arc *arc_at(Index i) {
  return graph_vertex(i) && graph_vertex(i)->arcs[0] < graph_vertex(i)->arcs[2]
             ? &roadmap()->arcs.at[graph_vertex(i)->arcs[0]]
             : NULL;
}

static bool move_graph_vertex(Subdivision *scene, Index i) {
  (void)scene;
  return graph_vertex(i) && (graph_vertex(i)->point.x ^= 1, true);
}

static bool toggle_graph_vertex(Subdivision *scene, Index h) {
  if (!is_wall(scene, h))
    return false;
  Index *vertex = &roadmap()->vertex_at.at[h];
  *vertex = *vertex >= UNKNOWN_CORNER ? 0 : NONE;
  return true;
}

static bool overrun_arcs(Subdivision *scene, Index i) {
  (void)scene;
  return graph_vertex(i) && (graph_vertex(i)->arcs[2] = WILD);
}

static bool lose_arc(Subdivision *scene, Index i) {
  (void)scene;
  return graph_vertex(i) && graph_vertex(i)->arcs[1] < graph_vertex(i)->arcs[2] && graph_vertex(i)->arcs[2]--;
}

static bool lead_arc_nowhere(Subdivision *scene, Index i) {
  (void)scene;
  return arc_at(i) && (arc_at(i)->to = WILD);
}

static bool stretch_arc(Subdivision *scene, Index i) {
  (void)scene;
  return arc_at(i) && (arc_at(i)->length *= 1.001F, true);
}

static bool turn_sharpest(Subdivision *scene, Index i) {
  (void)scene;
  return graph_vertex(i) && (graph_vertex(i)->sharpest[i % 2] ^= 0x80, true);
}

static bool lower_horizon(Subdivision *scene, Index i) {
  (void)scene;
  return graph_vertex(i) && graph_vertex(i)->farthest--;
}

// A corner of the island, whose neighbours are close.
static bool move_landmark(Subdivision *scene, Index h) {
  if (!is_wall(scene, h) || fabs(vector_length(map_from(&scene->map, h)) - 1e5) > 2 ||
      roadmap()->vertex_at.at[h] >= UNKNOWN_CORNER)
    return false;
  shared_roadmap.slots[0].roadmap.landmarks.groups[0].distances[roadmap()->vertex_at.at[h]].to[h %
                                                                                               GROUP_SIZE] ^=
      1 << 28;
  return true;
}

// ---- Sites

// In a pen, which is a free face without islands, and at some of its corners. The searches form every
// cluster.
static void place_sites(Subdivision *scene) {
  enum { CORNERS = 12, SITES = 60 };

  if (sites)
    return;
  const Point centre = {0, 9000000};
  Step pen = polygon_row(ROW_OTHERS + 9, centre, 1e5, CORNERS);
  Random random = {.state = 1};
  must(sites_create(&plain_host, &sites));
  for (int64_t id = 0; id < SITES; id++) {
    Point point = {random_between(&random, -60000, 60000), centre.y};
    point.y += random_between(&random, -60000, 60000);
    must(sites_put(sites, &(Site){id, id % 10 ? point : pen.shape.points.at[id / 10], (double)id}));
  }
  pen.shape.runs.at[0].kind = RUN_LINE;
  add_point(&pen.shape, pen.shape.points.at[0]);
  stage(scene, pen);
  commit(scene);
  NeighbourArray found = {0};
  sites->spread_credit = INT64_MIN / 2;
  must(nearest_sites(&reader, &paths, sites, 0, &(NearestQuery){centre, -1, INFINITY, true, 0, SITES},
                     &found));
  RELEASE(&found);
}

static PlacedSite *site_at(Subdivision *scene, Index i) {
  place_sites(scene);
  return i < sites->placed.count ? &sites->placed.at[i] : NULL;
}

static Member *member_of(Subdivision *scene, Index i) {
  return site_at(scene, i) ? &sites->clusters.members.at[site_at(scene, i)->member] : NULL;
}

static Cluster *cluster_at(Subdivision *scene, Index i) {
  place_sites(scene);
  return i < sites->clusters.clusters.count ? &sites->clusters.clusters.at[i] : NULL;
}

static bool move_site(Subdivision *scene, Index i) {
  return site_at(scene, i) && ++site_at(scene, i)->point.y;
}

static bool misplace_site(Subdivision *scene, Index i) {
  return site_at(scene, i) && (site_at(scene, i)->node ^= 1, true);
}

static bool unbox_site(Subdivision *scene, Index i) {
  const PlacedSite *site = site_at(scene, i);
  return site && site->node != NONE && box_tree_remove(&sites->forest, &sites->trees.at[site->node], i);
}

static bool shrink_site_box(Subdivision *scene, Index i) {
  place_sites(scene);
  return i < sites->forest.nodes.count && sites->forest.nodes.at[i].box.max.y--;
}

static bool bag_stray_site(Subdivision *scene, Index i) {
  return site_at(scene, i) &&
         bag_add(&plain_host, &sites->bags, &sites->at_vertex.at[FRAME_CORNERS], i) == STATUS_OK;
}

static bool rename_site(Subdivision *scene, Index i) {
  return site_at(scene, i) && (site_at(scene, i)->site.id += 1000);
}

static bool leave_site_out(Subdivision *scene, Index i) {
  return site_at(scene, i) && !(site_at(scene, i)->is_clustered = false);
}

static bool lose_members(Subdivision *scene, Index i) {
  return site_at(scene, i) && (site_at(scene, i)->member = NONE);
}

static bool shift_member(Subdivision *scene, Index i) {
  return member_of(scene, i) && ++member_of(scene, i)->position;
}

static bool miscount_cluster(Subdivision *scene, Index i) {
  return cluster_at(scene, i) && ++cluster_at(scene, i)->count;
}

static bool unfold_wrongly(Subdivision *scene, Index i) {
  return member_of(scene, i) && (member_of(scene, i)->unfolded.x += 1, true);
}

static bool shrink_cluster_box(Subdivision *scene, Index i) {
  return cluster_at(scene, i) && cluster_at(scene, i)->box.max.y--;
}

static bool shrink_enclosure(Subdivision *scene, Index i) {
  Cluster *cluster = cluster_at(scene, i);
  return cluster && cluster->parent != NONE && (cluster->enclosure.high[0] -= 1, true);
}

static bool add_stray_value(Subdivision *scene, Index i) {
  return cluster_at(scene, i) && ARRAY_PUSH(&plain_host, &cluster_at(scene, i)->values, 1000) == STATUS_OK;
}

// ---- The run

typedef struct {
  const char *name;
  bool (*apply)(Subdivision *scene, Index slot);
  const char *fault; // with # for its number
} Damage;

#define DAMAGE(invariant, function, fault)                                                                   \
  { invariant " " #function, function, fault }

static const Damage damages[] = {
    DAMAGE("N1", add_cold_vertex, "N1: vertex # is not hot, or is not found by its point"),
    DAMAGE("N1", lose_crossing, "N1: segment # has a crossing that is no vertex"),
    DAMAGE("N1", miscount_crossings, "N1: the # crossings are miscounted"),
    DAMAGE("N2", disown_segment, "N2: segment # has no owner, or is not found by its ends"),
    DAMAGE("N2", end_segment_nowhere, "N2: segment # has no owner, or is not found by its ends"),
    DAMAGE("N2", unbox_segment, "N2: the index does not hold the # segments"),
    DAMAGE("B1", shrink_box, "N2: the index does not hold the # segments"),
    DAMAGE("B2", empty_box, "N2: the index does not hold the # segments"),
    DAMAGE("B3", move_bsp_line, "N2: the index does not hold the # segments"),
    DAMAGE("B4", narrow_bsp_range, "N2: the index does not hold the # segments"),
    DAMAGE("N3", shorten_route, "N3: segment # has the wrong route, or as a weld the wrong causes"),
    DAMAGE("N3", lengthen_route, "N3: segment # has the wrong route, or as a weld the wrong causes"),
    DAMAGE("N4", lose_weld, "N4: vertex # lacks a weld"),
    DAMAGE("N4", forget_weld_cause, "N3: segment # has the wrong route, or as a weld the wrong causes"),
    DAMAGE("R1", empty_part, "R1: part # is empty, or leads to another row"),
    DAMAGE("R1", join_rows, "R1: part # is empty, or leads to another row"),
    DAMAGE("R2", list_wild_segment, "R2: part # lists no segment"),
    DAMAGE("R2", own_twice, "R2: segment # is not owned by the parts that list it"),
    DAMAGE("M1", start_nowhere, "M1: half-edge # starts at no vertex"),
    DAMAGE("M1", miscount_edges, "M1: # half-edges are live, which is not their count"),
    DAMAGE("M2", lead_nowhere, "M2: half-edge # is not the one before its next"),
    DAMAGE("M2", follow_itself, "M2: half-edge # is not the one before its next"),
    DAMAGE("M3", leave_by_twin, "M3: vertex # has the wrong half-edge"),
    DAMAGE("M3", reverse_corners, "M3: the corners at vertex # do not make one turn"),
    DAMAGE("M3", part_corners, "M3: the vertices have only # of the corners"),
    DAMAGE("M4", strip_wall, "M4: a piece of segment # is no wall"),
    DAMAGE("M4", wall_up_bridge, "M4: the walls hold # pieces, which the segments do not have"),
    DAMAGE("M5", bridge_the_room, "M5: bridge # parts two faces"),
    DAMAGE("X1", index_in_wrong_column, "X2: edge # is not at its place in its column"),
    DAMAGE("X2", unindex_edge, "X2: edge # is not at its place in its column"),
    DAMAGE("X3", index_wrong_reach, "X3: edge # has the wrong reach"),
    DAMAGE("T1", swap_children, "T1: node # has a leaf out of order"),
    DAMAGE("T1", orphan_node, "T1: node # is not its parent's child"),
    DAMAGE("T1", adopt_wild_child, "T1: node # is not its parent's child"),
    DAMAGE("T1", adopt_itself, "T1: node # is not its parent's child"),
    DAMAGE("T1", move_root_edge, "T1: face # has the wrong root edge"),
    DAMAGE("T1", cut_off_last_leaves, "T1: face # has half-edges outside its tree"),
    DAMAGE("T2", raise_rank, "T2: node # has the wrong rank"),
    DAMAGE("T2", grow_too_high, "T2: node # has the wrong rank"),
    DAMAGE("T3", fold_triangles, "T3: node # has a chain that turns the wrong way"),
    DAMAGE("T4", lose_chain, "T4: node # has a chain that is missing"),
    DAMAGE("T4", turn_chains, "T5: node # has a length that does not fit its paths"),
    DAMAGE("T4", move_meeting, "T5: node # has a length that does not fit its paths"),
    DAMAGE("T5", stretch_path, "T5: node # has a length that does not fit its paths"),
    DAMAGE("T6", twin_itself, "T6: side # is not its twin's twin"),
    DAMAGE("T6", move_side, "T6: side # does not start at its corner"),
    DAMAGE("T6", toggle_wall, "T6: side # and its half-edge disagree"),
    DAMAGE("T6", skip_side, "T6: the side after side # starts at another corner"),
    DAMAGE("T6", toggle_pocket, "T6: node # has a side with the wrong label"),
    DAMAGE("T6", leak_node, "T6: the trees of # faces do not account for every slot"),
    DAMAGE("T7", miscount_links, "T7: node # has a chain with a faulty tree"),
    DAMAGE("T7", stretch_link, "T7: node # has a chain with a faulty tree"),
    DAMAGE("T7", raise_link, "T7: node # has a chain with a faulty tree"),
    DAMAGE("T7", loop_link, "T7: node # has a chain with a faulty tree"),
    DAMAGE("T8", miscount_bridges, "T8: node # has the wrong count of bridges"),
    DAMAGE("C1", cover_outer_face, "C1: the outer face, #, has a cover"),
    DAMAGE("C1", uncover_face, "C1: the covers beside wall # do not fit it"),
    DAMAGE("C2", forget_commit, "C1: the covers beside wall # do not fit it"),
    DAMAGE("P1", move_graph_vertex, "P1: corner # has the wrong vertex in the roadmap"),
    DAMAGE("P1", toggle_graph_vertex, "P1: corner # has the wrong vertex in the roadmap"),
    DAMAGE("P2", overrun_arcs, "P2: vertex # of the roadmap has the wrong arcs"),
    DAMAGE("P2", lose_arc, "P2: vertex # of the roadmap has the wrong arcs"),
    DAMAGE("P2", stretch_arc, "P2: vertex # of the roadmap has the wrong arcs"),
    DAMAGE("P2", turn_sharpest, "P2: vertex # of the roadmap has the wrong arcs"),
    DAMAGE("P2", lead_arc_nowhere, "P2: arc # of the roadmap leads nowhere"),
    DAMAGE("P3", move_landmark, "P3: vertex # of the roadmap has the wrong distance to a landmark"),
    DAMAGE("P4", lower_horizon, "P4: vertex # of the roadmap sees beyond its horizon"),
    DAMAGE("S1", move_site, "S1: the site in slot # is in the wrong place"),
    DAMAGE("S1", misplace_site, "S1: the site in slot # is in the wrong place"),
    DAMAGE("S2", unbox_site, "S2: the trees and bags do not hold the # sites"),
    DAMAGE("S2", shrink_site_box, "S2: node # has a faulty tree of sites"),
    DAMAGE("S2", bag_stray_site, "S2: vertex # has a site that is not there"),
    DAMAGE("S3", rename_site, "S3: the site in slot # is not found by its id"),
    DAMAGE("S4", leave_site_out, "S4: the site in slot # is left out of the clusters"),
    DAMAGE("S4", lose_members, "S4: the site in slot # has the wrong number of ends in clusters"),
    DAMAGE("K1", shift_member, "K1: the site in slot # is not in its cluster"),
    DAMAGE("K1", miscount_cluster, "K1: cluster # has the wrong count"),
    DAMAGE("K2", unfold_wrongly, "K2: the site in slot # is not within its clusters"),
    DAMAGE("K2", shrink_cluster_box, "K2: the site in slot # is not within its clusters"),
    DAMAGE("K2", shrink_enclosure, "K2: the site in slot # is not within its clusters"),
    DAMAGE("K2", add_stray_value, "K2: cluster # has the wrong values")};

typedef struct {
  const char *wanted;
  bool found;
  int count;
  char first[160];
} Findings;

static void note_fault(void *context, const char *fault) {
  Findings *findings = context;
  size_t before = strcspn(findings->wanted, "#");
  if (findings->count++ == 0)
    (void)snprintf(findings->first, sizeof findings->first, "%s", fault);
  if (strncmp(fault, findings->wanted, before) != 0)
    return;
  size_t digits = strspn(fault + before, "0123456789");
  findings->found |= digits > 0 && strcmp(fault + before + digits, findings->wanted + before + 1) == 0;
}

static Findings check(Subdivision *scene, const char *wanted) {
  Findings findings = {.wanted = wanted, .first = "no fault"};
  Faults faults = {note_fault, &findings, 0};
  must(subdivision_check(scene, &faults));
  if (faults.count == 0)
    must(cover_check(&reader.cover, &faults));
  if (faults.count == 0)
    must(roadmap_check(&shared_roadmap.slots[0].roadmap, &reader, &faults));
  if (faults.count == 0 && sites)
    must(site_index_check(sites, &reader, 0, &faults));
  return findings;
}

// Sides outnumber every other kind of slot. Unless the run is long, ever more are passed over.
static bool is_noticed(const Damage *damage) {
  Counters counters = {0};
  Subdivision *scene = make_scene(&counters);
  Index slots = scene->tri.sides.count, tried = 0;
  bool passed = true;
  for (Index slot = 0; slot < slots && passed; slot++) {
    if (!damage->apply(scene, slot))
      continue;
    Findings findings = check(scene, damage->fault);
    passed = findings.found || fail("in slot %u it gave \"%s\"", slot, findings.first);
    tried++;
    slot += rounds() > 1 ? 0 : slot / (is_brief() ? 1 : 8);
    destroy(scene);
    scene = make_scene(&counters);
  }
  destroy(scene);
  return passed && (tried > 0 || fail("no slot suits it"));
}

static bool sound_scene_passes(void) {
  Counters counters = {0};
  Subdivision *scene = make_scene(&counters);
  place_sites(scene);
  (void)roadmap();
  must(edge_index_extend(&scene->map, NONE));
  Findings findings = check(scene, "#");
  destroy(scene);
  REQUIRE(findings.count == 0, "%s", findings.first);
  return true;
}

static bool report_is_capped(void) {
  Counters counters = {0};
  Subdivision *scene = make_scene(&counters);
  for (Index side = 0; side < scene->tri.sides.count; side++)
    (void)move_side(scene, side);
  Findings findings = check(scene, "#");
  destroy(scene);
  REQUIRE(findings.count == MOST_FAULTS, "%d faults", findings.count);
  return true;
}

int main(void) {
  report_case("no damage", sound_scene_passes());
  report_case("damage everywhere", report_is_capped());
  for (Index i = 0; i < COUNT_OF(damages); i++)
    if (case_wanted(damages[i].name))
      report_case(damages[i].name, is_noticed(&damages[i]));
  return exit_status();
}
