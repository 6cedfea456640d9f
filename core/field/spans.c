// The spans' ends are sorted along each edge, and swept.
#include "core/field/spans.h"

#include "core/base/sort.h"

Status spans_add(const Host *host, SpanEndArray *ends, SpanEdge edge, Point from, Point to, Index owner) {
  if (owner == NONE || point_equal(from, to))
    return STATUS_OK;
  bool is_right = point_less(edge.to, edge.from),
       descends = is_right ? edge.from.y < edge.to.y : edge.to.y < edge.from.y;
  TRY(ARRAY_PUSH(host, ends, (SpanEnd){is_right ? to : from, edge.number, owner, is_right, descends}));
  return ARRAY_PUSH(host, ends, (SpanEnd){is_right ? from : to, edge.number, NONE, is_right, descends});
}

// At one point, spans end before others start.
static bool span_end_precedes(const void *first, const void *second, const void *context) {
  const SpanEnd *a = first, *b = second;
  (void)context;
  if (a->edge != b->edge)
    return a->edge < b->edge;
  if (a->point.x != b->point.x)
    return a->point.x < b->point.x;
  return a->point.y != b->point.y ? (a->point.y < b->point.y) != a->descends : a->owner > b->owner;
}

// Across seams the charts are closed already, and only a border between two owners is wanted.
static Status sweep_spans(const Host *host, Surface surface, SpanEndArray *ends, bool is_across_seams,
                          BorderArray *borders) {
  TRY(sort_items_polling(host, ends->at, ends->count, sizeof(SpanEnd), span_end_precedes, NULL));
  Index owners[2] = {NONE, NONE};
  for (Index i = 0; i + 1 < ends->count; i++) {
    Point from = ends->at[i].point, to = ends->at[i + 1].point;
    owners[ends->at[i].is_right] = ends->at[i].owner;
    TRY(host_poll_at(host, i));
    if (owners[0] == owners[1] || point_equal(from, to) ||
        (is_across_seams && (owners[0] == NONE || owners[1] == NONE)))
      continue;
    bool is_chart_edge = !is_across_seams && surface_is_seam(surface, from, to);
    TRY(ARRAY_PUSH(host, borders, (Border){from, to, owners[0], owners[1], is_chart_edge}));
    if (is_across_seams) // there and back, so that each owner's border still closes
      TRY(ARRAY_PUSH(host, borders, (Border){to, from, owners[0], owners[1], false}));
  }
  ends->count = 0;
  return STATUS_OK;
}

// Both sides of a seam are compared in the lower of its two charts.
static Status add_seam_span(const Host *host, Surface surface, SpanEndArray *ends, Border border) {
  if (border.left == NONE)
    border = (Border){border.to, border.from, border.right, NONE, true};
  int own = atlas_chart(surface, border.from), other = atlas_chart_beyond(surface, border.from, border.to);
  int lower = own < other ? own : other;
  SpanEdge edge = {(Index)(lower * CHARTS + own + other - lower),
                   atlas_lower(surface, lower, atlas_lift(surface, border.from)),
                   atlas_lower(surface, lower, atlas_lift(surface, border.to))};
  return spans_add(host, ends, edge, edge.from, edge.to, border.left);
}

Status spans_compare(const Host *host, Surface surface, SpanEndArray *ends, BorderArray *borders) {
  TRY(sweep_spans(host, surface, ends, false, borders));
  for (Index i = 0; i < borders->count; i++)
    if (borders->at[i].is_chart_edge && (borders->at[i].left == NONE || borders->at[i].right == NONE))
      TRY(add_seam_span(host, surface, ends, borders->at[i]));
  return sweep_spans(host, surface, ends, true, borders);
}
