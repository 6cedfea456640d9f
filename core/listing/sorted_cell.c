// Keeps a cell's ends in a list by x, and finds those that a cut can reach.
#include "core/listing/sorted_cell.h"

#include "core/base/sort.h"

// An end that belongs to no fragment, and lies between the greatest and the least.
#define CELL_SENTINEL 0

typedef struct {
  Fragment fragment;
  Index ends[2];
  Index last_cut; // the member along which it was last tested
  bool has_left;
} CellMember;

typedef struct {
  int64_t x; // rounded, so up to half a step out
  Index member;
  Index neighbour[2]; // towards lesser and greater x
  Index cut[2];       // members whose lines have the whole cell above them and below them, or NONE
} CellEnd;

struct SortedCell {
  CellMember *members;  // in the order of their cuts
  Index first, last;    // the members between these include all that have not left
  CellEnd *ends;        // a ring, closed by CELL_SENTINEL
  ARRAY(Keyed) reached; // the members that the cut being made takes something from
  ARRAY(Keyed) moved;   // and the ends that it makes
};

// Sorts the items, which are ends, by the two halves of x in turn.
static Status sort_cell_ends(Bsp *bsp, const CellEnd *ends, Keyed *items, Index count) {
  for (int shift = 0; shift <= 32; shift += 32) {
    for (Index i = 0; i < count; i++) {
      items[i].key = (uint32_t)((uint64_t)(ends[items[i].item].x + GRID_RANGE) >> shift);
      TRY(bsp_step(bsp));
    }
    TRY(sort_keyed(bsp->host, items, count));
  }
  return STATUS_OK;
}

static void link_cell_ends(SortedCell *cell, Index before, Index after) {
  cell->ends[before].neighbour[1] = after;
  cell->ends[after].neighbour[0] = before;
}

static void unlink_cell_end(SortedCell *cell, Index end) {
  link_cell_ends(cell, cell->ends[end].neighbour[0], cell->ends[end].neighbour[1]);
}

// ---- Making one

// The ends are stored in the order of the list, so that following it is quick.
static Status fill_sorted_cell(Bsp *bsp, SortedCell *cell, const Fragment *fragments, Keyed *order,
                               CellEnd *unsorted) {
  Index end_count = 2 * (cell->last + 1);
  for (Index i = 0; i < end_count; i++) {
    unsorted[i] =
        (CellEnd){fragment_end(bsp, &fragments[i / 2], i % 2 == 1).x, i / 2, {NONE, NONE}, {NONE, NONE}};
    cell->members[i / 2] = (CellMember){.fragment = fragments[i / 2], .last_cut = NONE};
    order[i].item = i;
    TRY(bsp_step(bsp));
  }
  TRY(sort_cell_ends(bsp, unsorted, order, end_count));
  for (Index i = 0; i < end_count; i++) {
    cell->ends[i + 1] = unsorted[order[i].item];
    cell->members[order[i].item / 2].ends[order[i].item % 2] = i + 1;
    link_cell_ends(cell, i, i + 1);
    TRY(bsp_step(bsp));
  }
  link_cell_ends(cell, end_count, CELL_SENTINEL);
  return STATUS_OK;
}

Status sorted_cell_create(Bsp *bsp, const Fragment *fragments, Index count, SortedCell **cell) {
  ASSERT(count > 0);
  const Host *host = bsp->host;
  SortedCell *made = *cell = host_allocate_zeroed(host, 1, sizeof *made);
  if (!made)
    return STATUS_NO_MEMORY;
  made->last = count - 1;
  made->members = host_allocate(host, count, sizeof *made->members);
  made->ends = host_allocate(host, 2 * (size_t)count + 1, sizeof *made->ends);
  CellEnd *unsorted = host_allocate(host, count, 2 * sizeof *unsorted);
  Keyed *order = host_allocate(host, count, 2 * sizeof *order);
  Status status = made->members && made->ends && unsorted && order
                      ? fill_sorted_cell(bsp, made, fragments, order, unsorted)
                      : STATUS_NO_MEMORY;
  host_release(host, unsorted);
  host_release(host, order);
  return status;
}

void sorted_cell_free(const Host *host, SortedCell *cell) {
  if (!cell)
    return;
  host_release(host, cell->members);
  host_release(host, cell->ends);
  ARRAY_FREE(host, &cell->reached);
  ARRAY_FREE(host, &cell->moved);
  host_release(host, cell);
}

const Fragment *sorted_cell_first(const SortedCell *cell) {
  return cell->first <= cell->last ? &cell->members[cell->first].fragment : NULL;
}

// ---- Cutting

// The sign of a's height less b's, at x. Neither is vertical.
static int compare_heights(const Fragment *a, const Fragment *b, int64_t x) {
  Point along_a = point_minus(a->to, a->from), along_b = point_minus(b->to, b->from);
  ASSERT(along_a.x > 0 && along_b.x > 0);
  return products_compare(cross(along_a, (Point){a->from.x - x, a->from.y}), along_b.x,
                          cross(along_b, (Point){b->from.x - x, b->from.y}), along_a.x);
}

// Notes the member unless all of it stays.
static Status test_member(Bsp *bsp, SortedCell *cell, Index member, int leaving_side) {
  CellMember *tested = &cell->members[member];
  if (tested->last_cut == cell->first)
    return STATUS_OK;
  tested->last_cut = cell->first;
  int sides[2];
  fragment_sides(bsp, &tested->fragment, &cell->members[cell->first].fragment, sides);
  return (sides[0] + sides[1]) * leaving_side < 0
             ? STATUS_OK
             : ARRAY_PUSH(bsp->host, &cell->reached, (Keyed){member, member});
}

// Follows the cut along the list one way, and gives the first end that it cannot reach, or the sentinel. The
// comparison is made a step short of that end, to allow for rounding. A vertical cut reads the whole list,
// but parallel cuts halve each other's number too.
static Status follow_cut(Bsp *bsp, SortedCell *cell, int leaving_side, int way, Index *stop) {
  const CellMember *own = &cell->members[cell->first];
  const Fragment *line = &own->fragment;
  const bool is_vertical = line->from.x == line->to.x;
  const int64_t forward = way ? 1 : -1, start = cell->ends[own->ends[0]].x;
  for (*stop = own->ends[0]; *stop != CELL_SENTINEL; *stop = cell->ends[*stop].neighbour[way]) {
    CellEnd *end = &cell->ends[*stop];
    Index *last_cut = &end->cut[leaving_side > 0];
    if (!is_vertical) {
      if (*last_cut != NONE && (end->x - start) * forward > 1 &&
          compare_heights(line, &cell->members[*last_cut].fragment, end->x - forward) == leaving_side)
        break;
      *last_cut = cell->first;
    }
    TRY(test_member(bsp, cell, end->member, leaving_side));
    TRY(bsp_step(bsp));
  }
  return STATUS_OK;
}

// A member that the cut crosses leaves a piece, and its end on that side moves to the crossing.
static Status divide_member(Bsp *bsp, SortedCell *cell, Index member, int64_t cut, int leaving_side,
                            FragmentArray *leaving) {
  const Fragment *line = &cell->members[cell->first].fragment;
  CellMember *divided = &cell->members[member];
  Fragment piece = divided->fragment;
  int sides[2];
  fragment_sides(bsp, &piece, line, sides);
  if (sides[0] * sides[1] < 0) {
    int lost = sides[1] == leaving_side;
    divided->fragment.bound[lost] = piece.bound[!lost] = line->wall;
    unlink_cell_end(cell, divided->ends[lost]);
    cell->ends[divided->ends[lost]].x = fragment_end(bsp, &divided->fragment, lost).x;
    TRY(ARRAY_PUSH(bsp->host, &cell->moved, (Keyed){0, divided->ends[lost]}));
    return ARRAY_PUSH(bsp->host, leaving, piece);
  }
  divided->has_left = true;
  for (int end = 0; end < 2; end++)
    unlink_cell_end(cell, divided->ends[end]);
  if ((sides[0] | sides[1]) != 0)
    return ARRAY_PUSH(bsp->host, leaving, piece);
  return member == cell->first ? STATUS_OK : fragment_record_cut(bsp, &piece, cut, 0);
}

// Merges the moved ends into the list. They lie on the cut, so they come after the end at which it stopped.
static Status insert_moved_ends(Bsp *bsp, SortedCell *cell, Index before) {
  Index after = cell->ends[before].neighbour[1];
  TRY(sort_cell_ends(bsp, cell->ends, cell->moved.at, cell->moved.count));
  for (Index i = 0; i < cell->moved.count; i++) {
    Index end = cell->moved.at[i].item;
    for (; after != CELL_SENTINEL && cell->ends[after].x < cell->ends[end].x;
         after = cell->ends[after].neighbour[1]) {
      before = after;
      TRY(bsp_step(bsp));
    }
    link_cell_ends(cell, before, end);
    link_cell_ends(cell, end, after);
    before = end;
  }
  return STATUS_OK;
}

Status sorted_cell_divide(Bsp *bsp, SortedCell *cell, FragmentArray *leaving, int *leaving_side) {
  ASSERT(sorted_cell_first(cell));
  const int64_t cut = (int64_t)bsp->cuts->count - 1;
  int sides[2];
  fragment_sides(bsp, &cell->members[cell->last].fragment, sorted_cell_first(cell), sides);
  *leaving_side = (sides[0] != 0 ? sides[0] : sides[1]) > 0 ? -1 : 1;
  cell->reached.count = cell->moved.count = 0;
  Index before, after;
  TRY(follow_cut(bsp, cell, *leaving_side, 0, &before));
  TRY(follow_cut(bsp, cell, *leaving_side, 1, &after));
  TRY(sort_keyed(bsp->host, cell->reached.at, cell->reached.count));
  for (Index i = 0; i < cell->reached.count; i++) {
    TRY(divide_member(bsp, cell, cell->reached.at[i].item, cut, *leaving_side, leaving));
    TRY(bsp_step(bsp));
  }
  TRY(insert_moved_ends(bsp, cell, before));
  for (; cell->first <= cell->last && cell->members[cell->first].has_left; cell->first++)
    TRY(bsp_step(bsp));
  for (; cell->first < cell->last && cell->members[cell->last].has_left; cell->last--)
    TRY(bsp_step(bsp));
  return STATUS_OK;
}
