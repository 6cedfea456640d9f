// Funnels, and the tangents that pull a path taut over them.
//
// A funnel is two arms that leave an apex and bend away from each other, as two chains of a deltoid do. Its
// base is whatever joins their ends. A shortest path from the apex follows one arm for a while and then
// leaves it at a tangent. Where it could leave at several collinear vertices it stays as long as it can (T3).
#ifndef GEODESIC_FUNNEL_H
#define GEODESIC_FUNNEL_H

#include "core/triangulation/chain.h"

enum { ARM_RIGHT, ARM_LEFT }; // as seen from the apex

// One edge, or a stretch of a long chain, directed away from the apex. It reads the chain in place.
typedef struct {
  Point from, to;    // of its last edge
  Index count;       // of edges
  Index root, begin; // in a long chain: its tree, and the first position of the stretch
  bool reversed;     // against the chain's own direction
} Span;

typedef struct {
  Span *spans;
  Index count;
} Arm;

typedef struct {
  Point apex;
  Arm arm[2];
} Funnel;

// A deltoid's funnel, with the room for its spans.
typedef struct {
  Funnel funnel;
  Span room[2][SHORT_CHAIN];
} DeltoidFunnel;

// Where a path leaves a funnel.
typedef struct {
  Point vertex;
  Point before; // the vertex before that, if the path has followed an edge
  int arm;
  Index edges;       // followed in all:
  Index spans, more; // whole spans, and then edges of the next
} Tangent;

// Appends positions begin to end - 1 of the chain. That takes up to SHORT_CHAIN spans.
void arm_append_chain(const Triangulation *tri, Arm *arm, const Chain *chain, Index begin, Index end,
                      bool reversed);

static inline void arm_append_edge(Arm *arm, Point from, Point to) {
  arm->spans[arm->count++] = (Span){from, to, 1, NONE, 0, false};
}

// The part of a span from edge `begin` to edge end - 1.
Span span_part(const Triangulation *tri, const Span *span, Index begin, Index end);
// In steps.
double span_length(const Triangulation *tri, const Span *span);
// The side in the chain that is a long span's edge of that number.
Index span_side(const Triangulation *tri, const Span *span, Index edge);

// The funnel whose apex starts chain `apex`: that chain is its right arm, and the one before its left.
void funnel_of_deltoid(const Triangulation *tri, const Deltoid *deltoid, int apex, DeltoidFunnel *out);
// The tangent to a point on the base.
Tangent funnel_tangent(const Triangulation *tri, const Funnel *funnel, Point point);
// The tangent to a point anywhere in the closed deltoid.
Tangent funnel_tangent_inside(const Triangulation *tri, const Funnel *funnel, Point point);
// The shortest path between the apexes of two funnels whose bases share one edge, the portal. `left` and
// `right` are its ends as the first funnel sees them. The path leaves each funnel at a tangent, and the two
// tangent vertices are joined by one edge, or are both an end of the portal. O(log n).
void funnel_bitangent(const Triangulation *tri, const Funnel *first, const Funnel *second, Point left,
                      Point right, Tangent tangents[2]);

#endif
