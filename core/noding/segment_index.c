// Which segments are long, and searches over both trees.
#include "core/noding/segment_index.h"

#include "core/geometry/proximity.h"

// What a search of the box tree may take, for each segment of the map and for each long one, before it is
// cheaper to search the other way round.
#define MATCHING_STEPS_PER_SEGMENT 4
#define MATCHING_STEPS_PER_LONG 32

Status segment_index_find(const Segments *segments, NearSearch *search) {
  TRY(box_tree_find(&segments->forest, segments->tree, search));
  return bsp_tree_find(&segments->long_tree, search);
}

Status segment_index_find_in_box(const Segments *segments, NearSearch *search) {
  TRY(box_tree_find(&segments->forest, segments->tree, search));
  return bsp_tree_find_in_box(&segments->long_tree, search);
}

// Here a segment is long if a crowd of short ones meet the square around it.
Status segment_index_insert(Segments *segments, Index segment, WorkProgress *progress) {
  uint32_t *flags = &segments->segments.at[segment].flags;
  ASSERT(!(*flags & SEGMENT_INDEXED));
  Box box = segment_box(segments, segment), square = box_grown(box_at(box_centre(box)), box_extent(box) / 2);
  bool is_long = !(*flags & SEGMENT_WELD) && box_tree_count(&segments->forest, segments->tree, square,
                                                            BOX_CROWD, &progress->steps) >= BOX_CROWD;
  *flags |= SEGMENT_INDEXED | (is_long ? SEGMENT_LONG : 0);
  return is_long ? bsp_tree_insert(&segments->long_tree, segment, progress)
                 : box_tree_insert(segments->host, &segments->forest, &segments->tree, segment);
}

bool segment_index_remove(Segments *segments, Index segment, WorkProgress *progress) {
  uint32_t *flags = &segments->segments.at[segment].flags;
  ASSERT(*flags & SEGMENT_INDEXED);
  bool is_long = *flags & SEGMENT_LONG;
  *flags &= ~(uint32_t)(SEGMENT_INDEXED | SEGMENT_LONG);
  return is_long ? bsp_tree_remove(&segments->long_tree, segment, &progress->steps)
                 : box_tree_remove(&segments->forest, &segments->tree, segment);
}

// ---- The bulk build

static Status list_indexed(Segments *segments, IndexBuild *build) {
  POOL_FREE(segments->host, &segments->forest.nodes);
  bsp_tree_clear(segments->host, &segments->long_tree);
  TRY(ARRAY_RESERVE(segments->host, &build->listed, segments->segments.live));
  for (Index segment = 0; segment < segments->segments.count; segment++) {
    segments->segments.at[segment].flags &= ~(uint32_t)SEGMENT_LONG;
    if (segments->segments.at[segment].flags & SEGMENT_INDEXED)
      build->listed.at[build->listed.count++] = (Keyed){0, segment};
  }
  build->bounds = BOX_EMPTY;
  for (Index vertex = FRAME_CORNERS; vertex < segments->points.count; vertex++)
    build->bounds = box_union(build->bounds, box_at(segments->points.at[vertex]));
  return build->listed.count > LIMIT_EDGES ? STATUS_TOO_MANY_EDGES : STATUS_OK;
}

// Packs the short segments into their tree, and stages the long ones for theirs.
static Status divide_listed(Segments *segments, IndexBuild *build) {
  IndexArray crowded = {0};
  Status status = box_tree_pack(segments->host, &segments->forest, build->listed.at, build->listed.count,
                                &crowded, &segments->tree);
  for (Index i = 0; i < crowded.count && status == STATUS_OK; i++) {
    segments->segments.at[crowded.at[i]].flags |= SEGMENT_LONG;
    status = bsp_tree_stage(segments->host, &segments->long_tree, crowded.at[i]);
  }
  ARRAY_FREE(segments->host, &crowded);
  ARRAY_SHRINK(segments->host, &segments->forest.nodes, 8);
  return status;
}

Status segment_index_build(Segments *segments, IndexBuild *build, WorkProgress *progress) {
  while (build->state != INDEX_PACKED) {
    TRY(build->state == INDEX_UNLISTED ? list_indexed(segments, build)
        : build->state == INDEX_LISTED ? box_tree_sort(segments->host, &segments->forest, build->listed.at,
                                                       build->listed.count, build->bounds)
                                       : divide_listed(segments, build));
    build->state++;
    TRY(progress_count(progress, build->listed.count));
  }
  ARRAY_FREE(segments->host, &build->listed);
  return bsp_tree_build(&segments->long_tree, progress);
}

// ---- All close pairs

static NearSearch search_around(const Segments *segments, Index segment, PairScan *scan, const Host *host) {
  const Segment *s = &segments->segments.at[segment];
  return near_search(host, segments->points.at[s->a], segments->points.at[s->b], REACH, &scan->found);
}

// Visits the segment with each that the search found, of those from `first` on.
static Status visit_found(PairScan *scan, Index segment, Index first) {
  for (Index i = 0; i < scan->found.count; i++)
    if (scan->found.at[i] >= first)
      TRY(scan->visit(scan->context, segment, scan->found.at[i]));
  return STATUS_OK;
}

// Among many short segments, the search for a long one takes about the square root of their number.
static Status pair_long_segment(const Segments *segments, Index segment, PairScan *scan,
                                WorkProgress *progress) {
  NearSearch search = search_around(segments, segment, scan, progress->host);
  if (scan->first_unmatched == NONE) {
    TRY(box_tree_find(&segments->forest, segments->tree, &search));
    scan->matching_funds += MATCHING_STEPS_PER_LONG - (int64_t)search.steps;
    scan->first_unmatched = scan->matching_funds < 0 ? segment + 1 : NONE;
  }
  TRY(bsp_tree_find_later(&segments->long_tree, segment, &search));
  progress->steps += search.steps;
  return visit_found(scan, segment, 0);
}

static Status pair_short_segment(const Segments *segments, Index segment, PairScan *scan,
                                 WorkProgress *progress) {
  NearSearch search = search_around(segments, segment, scan, progress->host);
  TRY(bsp_tree_find(&segments->long_tree, &search));
  progress->steps += search.steps;
  return visit_found(scan, segment, scan->first_unmatched);
}

static uint32_t index_flags(const Segments *segments, Index segment) {
  return segments->segments.at[segment].flags & (SEGMENT_INDEXED | SEGMENT_LONG);
}

Status segment_index_pairs(const Segments *segments, PairScan *scan, WorkProgress *progress) {
  while (scan->next_node < segments->forest.nodes.count) {
    BoxJoin join = {&segments->forest, REACH, scan->visit, scan->context, 0};
    TRY(box_tree_join(&join, segments->tree, scan->next_node++));
    TRY(progress_count(progress, join.steps));
  }
  if (scan->end == 0) {
    scan->end = segments->segments.count;
    scan->first_unmatched = NONE;
    scan->matching_funds = MATCHING_STEPS_PER_SEGMENT * (int64_t)segments->segments.live;
  }
  while (scan->next_long < scan->end) {
    Index segment = scan->next_long++;
    if (index_flags(segments, segment) & SEGMENT_LONG)
      TRY(pair_long_segment(segments, segment, scan, progress));
    TRY(progress_count(progress, 1));
  }
  while (scan->first_unmatched != NONE && scan->next_short < scan->end) {
    Index segment = scan->next_short++;
    if (index_flags(segments, segment) == SEGMENT_INDEXED)
      TRY(pair_short_segment(segments, segment, scan, progress));
    TRY(progress_count(progress, 1));
  }
  return STATUS_OK;
}

// ---- In order of distance. A key is no more than the distance to any piece of what it stands for.

enum { HEAPED_SEGMENT, HEAPED_BOX_NODE, HEAPED_BSP_NODE };

// A segment's pieces stay within its box, and within a step of it.
static double less_a_step(double distance) { return distance * (1 - 1e-14) - 1; }

static Status heap_box_children(NearestSegments *nearest, const BoxNode *node) {
  const Segments *segments = nearest->segments;
  for (Index i = 0; i < node->count; i++, nearest->steps++) {
    Index child = node->child[i];
    Box box = node->level ? segments->forest.nodes.at[child].box : segment_box(segments, child);
    TRY(heap_push(nearest->host, &nearest->heap, surface_box_distance(segments->surface, box, nearest->point),
                  child, node->level ? HEAPED_BOX_NODE : HEAPED_SEGMENT));
  }
  return STATUS_OK;
}

static Status heap_bsp_branch(NearestSegments *nearest, const BspBranch *branch, double key) {
  const BspTree *tree = &nearest->segments->long_tree;
  Surface surface = nearest->segments->surface;
  BAG_EACH (rest, &tree->bags, branch->items) {
    Index segment = bag_first(&tree->bags, rest);
    SegmentEnds ends = segment_ends(nearest->segments, segment);
    nearest->steps++;
    TRY(heap_push(nearest->host, &nearest->heap,
                  less_a_step(surface_segment_distance(surface, ends.a, ends.b, nearest->point)), segment,
                  HEAPED_SEGMENT));
  }
  if (branch->node == NONE)
    return STATUS_OK;
  nearest->steps++;
  key = fmax(key, surface_box_distance(surface, tree->nodes.at[branch->node].box, nearest->point));
  return heap_push(nearest->host, &nearest->heap, key, branch->node, HEAPED_BSP_NODE);
}

// To the strip along the node's line that holds the branch.
static double strip_distance(Surface surface, const BspNode *node, const BspBranch *branch, Point point) {
  const BspLine *line = &node->line;
  if (is_sphere(surface))
    return atlas_strip_distance(surface, node->box, line->anchor, line->direction, branch->low, branch->high,
                                point);
  double offset = wide_to_double(cross(line->direction, point_minus(point, line->anchor)));
  double gap = fmax(branch->low - offset, offset - branch->high) - fabs(offset) * 1e-14;
  return gap / vector_length(line->direction);
}

static Status heap_bsp_children(NearestSegments *nearest, const BspNode *node, double key) {
  for (const BspBranch *branch = node->branch; branch < node->branch + BSP_BRANCHES; branch++) {
    if (branch->node == NONE && branch->items == NONE)
      continue;
    double gap = strip_distance(nearest->segments->surface, node, branch, nearest->point);
    TRY(heap_bsp_branch(nearest, branch, fmax(key, less_a_step(gap))));
  }
  return STATUS_OK;
}

Status nearest_segments_begin(NearestSegments *nearest) {
  ASSERT(nearest->heap.count == 0);
  if (nearest->segments->tree != NONE)
    TRY(heap_push(nearest->host, &nearest->heap, 0, nearest->segments->tree, HEAPED_BOX_NODE));
  return heap_bsp_branch(nearest, &nearest->segments->long_tree.root, 0);
}

Status nearest_segments_next(NearestSegments *nearest, double distance, Index *segment) {
  const Segments *segments = nearest->segments;
  *segment = NONE;
  while (*segment == NONE && nearest->heap.count > 0 && nearest->heap.at[0].key <= distance * (1 + 1e-15)) {
    HeapEntry entry = heap_pop(&nearest->heap);
    if (entry.tag == HEAPED_BOX_NODE)
      TRY(heap_box_children(nearest, &segments->forest.nodes.at[entry.item]));
    else if (entry.tag == HEAPED_BSP_NODE)
      TRY(heap_bsp_children(nearest, &segments->long_tree.nodes.at[entry.item], entry.key));
    else
      *segment = entry.item;
  }
  return STATUS_OK;
}
