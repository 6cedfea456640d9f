// Most deltoids have one owner throughout. The others are cut into triangles for cells.h.
#include "core/field/borders.h"

#include "core/field/cells.h"

#define SEVERAL_OWNERS (NONE - 1)

typedef struct {
  const Field *field;
  const Triangulation *tri;
  Index *owners; // by node, for those that are reached
  Chart chart;
  ARRAY(Wavelet) wavelets;
  ARRAY(SpanEdge) edges; // a stack of rings
  Index diagonals;       // so far; they are numbered after the sides
  CellCutter cutter;
} BorderFinder;

// A deltoid, or a part of one that has the same shape: three chains that bend inwards. Its ring is the top of
// the stack, and starts at an apex.
typedef struct {
  Index first;
  Index counts[3]; // of its chains' edges
} DeltoidPart;

// ---- Deltoids with one owner

// No two of its points are farther apart than half its perimeter.
static bool deltoid_is_within(const Field *field, Index first, double limit) {
  const Triangulation *tri = field->search->sight.tri;
  double nearest = INFINITY, perimeter = 0;
  Index side = first;
  do {
    const Label *label = search_label(field->search, side_at(tri, side)->corner);
    nearest = label ? fmin(nearest, label->distance) : nearest;
    perimeter += vector_length(side_direction(tri, side));
  } while ((side = side_at(tri, side)->next) != first);
  return nearest + perimeter / 2 < limit;
}

static Index owner_of_deltoid(const Field *field, Index node, double limit) {
  const FieldWindow *window = &field->windows.at[field_latest_window(field, node)];
  Index owner = field->owners.at[window->root];
  while (window->earlier != NONE) {
    window = &field->windows.at[window->earlier];
    if (field->owners.at[window->root] != owner)
      return SEVERAL_OWNERS;
  }
  return isinf(limit) || deltoid_is_within(field, window->side, limit) ? owner : SEVERAL_OWNERS;
}

static SpanEdge edge_of_side(const Triangulation *tri, Index side) {
  Index twin = side_at(tri, side)->twin;
  return (SpanEdge){side < twin ? side : twin, side_from(tri, side), side_to(tri, side)};
}

static Index owner_beyond(const BorderFinder *finder, Index side) {
  const Triangulation *tri = finder->tri;
  Index node = side_is_frame(tri, side) ? NONE : side_node(tri, side_at(tri, side)->twin);
  return node == NONE || finder->field->lists.at[node].count == 0 ? NONE : finder->owners[node];
}

static Status add_whole_deltoid(BorderFinder *finder, Index node) {
  const Triangulation *tri = finder->tri;
  Index first = node_at(tri, node)->chain[0], side = first, owner = finder->owners[node];
  do {
    SpanEdge edge = edge_of_side(tri, side);
    if (owner_beyond(finder, side) != owner)
      TRY(spans_add(tri->host, &finder->cutter.spans, edge, edge.from, edge.to, owner));
  } while ((side = side_at(tri, side)->next) != first);
  return STATUS_OK;
}

// ---- The others

static Index part_edge_count(const DeltoidPart *part) {
  return part->counts[0] + part->counts[1] + part->counts[2];
}

static Point part_vertex(const BorderFinder *finder, const DeltoidPart *part, Index i) {
  return finder->edges.at[part->first + i % part_edge_count(part)].from;
}

// Pushes those of the wavelets from `first_chosen` on that may enter the part. Gives their one owner, if that
// has all of it.
static Status choose_for_part(BorderFinder *finder, const DeltoidPart *part, Index first_chosen,
                              Index *owner) {
  CellCutter *cutter = &finder->cutter;
  Point apexes[3] = {part_vertex(finder, part, 0), part_vertex(finder, part, part->counts[0]),
                     part_vertex(finder, part, part->counts[0] + part->counts[1])};
  *owner = NONE;
  cutter->counters->scanned += cutter->chosen.count - first_chosen;
  for (Index i = first_chosen, end = cutter->chosen.count; i < end; i++) {
    Index number = cutter->chosen.at[i];
    const Wavelet *wavelet = &finder->wavelets.at[number];
    if (!wavelet_may_enter(wavelet, apexes))
      continue;
    bool is_sole = isinf(cutter->envelope.limit) && (*owner == NONE || *owner == wavelet->owner);
    *owner = is_sole ? wavelet->owner : SEVERAL_OWNERS;
    TRY(ARRAY_PUSH(finder->tri->host, &cutter->chosen, number));
  }
  return host_poll_at(finder->tri->host, cutter->counters->steps++);
}

// Pushes the part's edges from one vertex round to another, and the diagonal back.
static Status push_part_ring(BorderFinder *finder, const DeltoidPart *part, Index from, Index to,
                             Index diagonal) {
  for (Index i = from; i < to; i++) {
    SpanEdge edge = finder->edges.at[part->first + i % part_edge_count(part)];
    TRY(ARRAY_PUSH(finder->tri->host, &finder->edges, edge));
  }
  SpanEdge back = {diagonal, part_vertex(finder, part, to), part_vertex(finder, part, from)};
  return ARRAY_PUSH(finder->tri->host, &finder->edges, back);
}

static Status share_part(BorderFinder *finder, DeltoidPart part, Index first_chosen);

// The first leg of the shortest path from the middle of the longest chain to the opposite apex leaves two
// parts of the same shape.
//
//                 opposite
//                  / \.
//                 /   tangent
//                /    :  `.
//           start -- middle -- end
static Status halve_part(BorderFinder *finder, const DeltoidPart *part, Index first_chosen) {
  int longest = part->counts[1] > part->counts[0];
  longest = part->counts[2] > part->counts[longest] ? 2 : longest;
  Index start = (longest > 0 ? part->counts[0] : 0) + (longest > 1 ? part->counts[1] : 0);
  Index middle = start + part->counts[longest] / 2, end = start + part->counts[longest];
  Index opposite = end + part->counts[(longest + 1) % 3], last = start + part_edge_count(part),
        tangent = opposite;
  Point eye = part_vertex(finder, part, middle);
  while (tangent > end + 1 &&
         orient(eye, part_vertex(finder, part, tangent), part_vertex(finder, part, tangent - 1)) >= 0)
    tangent--;
  while (tangent >= opposite && tangent + 1 < last &&
         orient(eye, part_vertex(finder, part, tangent), part_vertex(finder, part, tangent + 1)) <= 0)
    tangent++;
  Index diagonal = finder->tri->sides.count + finder->diagonals++, first = finder->edges.count;
  Index before = tangent < opposite ? tangent : opposite, after = tangent + opposite - before;
  Index around = middle + part_edge_count(part);
  TRY(push_part_ring(finder, part, middle, tangent, diagonal));
  TRY(share_part(finder, (DeltoidPart){first, {end - middle, before - end, tangent - before + 1}},
                 first_chosen));
  finder->edges.count = first;
  TRY(push_part_ring(finder, part, after, around, diagonal));
  finder->edges.at[finder->edges.count - 1].to = part_vertex(finder, part, tangent);
  for (Index i = tangent; i < after; i++) {
    SpanEdge edge = finder->edges.at[part->first + i % part_edge_count(part)];
    TRY(ARRAY_PUSH(finder->tri->host, &finder->edges, edge));
  }
  return share_part(finder, (DeltoidPart){first, {last - after, middle - start, after - tangent + 1}},
                    first_chosen);
}

static Status share_part(BorderFinder *finder, DeltoidPart part, Index first_chosen) {
  CellCutter *cutter = &finder->cutter;
  Index own_chosen = cutter->chosen.count, owner;
  TRY(choose_for_part(finder, &part, first_chosen, &owner));
  if (owner == SEVERAL_OWNERS)
    TRY(part_edge_count(&part) == 3 ? cells_share_triangle(cutter, finder->edges.at + part.first, own_chosen)
                                    : halve_part(finder, &part, own_chosen));
  for (Index i = 0; owner != SEVERAL_OWNERS && i < part_edge_count(&part); i++) {
    SpanEdge edge = finder->edges.at[part.first + i];
    TRY(spans_add(finder->tri->host, &cutter->spans, edge, edge.from, edge.to, owner));
  }
  cutter->chosen.count = own_chosen;
  return STATUS_OK;
}

static Status share_deltoid(BorderFinder *finder, Index node) {
  const Triangulation *tri = finder->tri;
  const Field *field = finder->field;
  CellCutter *cutter = &finder->cutter;
  DeltoidPart part = {0, {0, 0, 0}};
  Index side = node_at(tri, node)->chain[0];
  double extent = 0;
  finder->edges.count = finder->wavelets.count = cutter->chosen.count = 0;
  finder->chart = chart_around(tri->surface, side_from(tri, side));
  for (int chain = 0; chain < 3; chain++)
    do {
      TRY(ARRAY_PUSH(tri->host, &finder->edges, edge_of_side(tri, side)));
      extent = fmax(extent, vector_length(side_from(tri, side)));
      part.counts[chain]++;
      side = side_at(tri, side)->next;
    } while (!(side_at(tri, side)->tag & SIDE_APEX));
  extent = fmin(extent, cutter->envelope.limit);
  for (Index i = field_latest_window(field, node); i != NONE; i = field->windows.at[i].earlier) {
    Index number = finder->wavelets.count;
    TRY(ARRAY_PUSH(tri->host, &finder->wavelets,
                   wavelet_of(field, &finder->chart, &field->windows.at[i], extent)));
    TRY(ARRAY_PUSH(tri->host, &cutter->chosen, number));
  }
  cutter->envelope.wavelets = finder->wavelets.at;
  return share_part(finder, part, 0);
}

// ---- All together

// Without a limit, a field fills every face that it enters.
static bool fills_outer_face(const Field *field, double limit) {
  return isinf(limit) &&
         field->lists.at[side_node(field->search->sight.tri, side_of(field->search->sight.tri, 0))].count > 0;
}

static Status find_borders(BorderFinder *finder, double limit) {
  const Field *field = finder->field;
  const Triangulation *tri = finder->tri;
  BorderArray *borders = &finder->cutter.borders;
  for (Index i = 0; i < field->reached.count; i++) {
    finder->owners[field->reached.at[i]] = owner_of_deltoid(field, field->reached.at[i], limit);
    TRY(host_poll_at(tri->host, i));
  }
  for (Index i = 0; i < field->reached.count; i++) {
    Index node = field->reached.at[i];
    TRY(finder->owners[node] == SEVERAL_OWNERS ? share_deltoid(finder, node)
                                               : add_whole_deltoid(finder, node));
    TRY(host_poll_at(tri->host, tri->counters->steps++));
  }
  TRY(spans_compare(tri->host, tri->surface, &finder->cutter.spans, borders));
  TRY(curves_draw(field, limit, &finder->cutter.curves, borders));
  for (Index i = 0; i < borders->count; i++)
    if (!point_in_range(borders->at[i].from) || !point_in_range(borders->at[i].to))
      return STATUS_UNBOUNDED_REACH;
  return STATUS_OK;
}

Status field_borders(const Field *field, double limit, BorderArray *borders) {
  const Triangulation *tri = field->search->sight.tri;
  if (fills_outer_face(field, limit))
    return STATUS_UNBOUNDED_REACH;
  BorderFinder finder = {field, tri, host_allocate(tri->host, tri->nodes.count, sizeof(Index)),
                         .cutter = {.envelope = {.host = tri->host, .chart = &finder.chart, .limit = limit},
                                    .counters = tri->counters}};
  finder.cutter.last_cells = host_allocate_zeroed(tri->host, field->search->roots.count, sizeof(uint64_t));
  Status status = finder.owners && finder.cutter.last_cells ? find_borders(&finder, limit) : STATUS_NO_MEMORY;
  *borders = finder.cutter.borders;
  finder.cutter.borders = (BorderArray){0};
  cells_free(&finder.cutter);
  ARRAY_FREE(tri->host, &finder.wavelets);
  ARRAY_FREE(tri->host, &finder.edges);
  host_release(tri->host, finder.cutter.last_cells);
  host_release(tri->host, finder.owners);
  return status;
}
