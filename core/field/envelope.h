// The lower envelope of wavelets along a segment: which of them is least, where.
#ifndef GEODESIC_ENVELOPE_H
#define GEODESIC_ENVELOPE_H

#include "core/field/wavelet.h"

// It starts where the one before ends.
typedef struct {
  double end;    // along the segment, from the envelope's `origin`
  Index wavelet; // NONE where none is within the limit
} EnvelopePiece;

// Set the first four, and zero the rest.
typedef struct {
  const Host *host;
  const Chart *chart;
  const Wavelet *wavelets;
  double limit;

  ARRAY(EnvelopePiece) pieces; // at least one; neighbours have different roots
  Vector origin, along;
  double start, end;
} Envelope;

// Replaces the pieces. `chosen` numbers the wavelets that count. Of two that tie, the lower owner wins.
// O(m log m) for m wavelets.
Status envelope_find(Envelope *envelope, Vector from, Vector to, const Index *chosen, Index count);

static inline Vector envelope_position(const Envelope *envelope, double at) {
  return (Vector){envelope->origin.x + at * envelope->along.x, envelope->origin.y + at * envelope->along.y};
}

#endif
