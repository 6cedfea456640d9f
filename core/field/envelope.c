// Envelopes are merged in pairs. Along a line, the difference of two wavelets turns at most once: where the
// line through their roots meets it, with both roots mirrored to one side. So it is monotone on two
// stretches, and each holds at most one zero.
#include "core/field/envelope.h"

// Values within this share of each other are tied. It is wider than a search's own ties.
#define TIED_SHARE 1e-13
// In steps.
#define ZERO_PRECISION 1e-3
// An envelope of this many is long enough work to poll for.
#define MANY_WAVELETS 128

// Two wavelets on a stretch that both hold. The second may be NONE, and then stands for the limit.
typedef struct {
  const Envelope *envelope;
  Index wavelets[2];
} WaveletPair;

// Negative where the first wins.
static double pair_difference(const WaveletPair *pair, double at) {
  const Envelope *envelope = pair->envelope;
  const Wavelet *first = &envelope->wavelets[pair->wavelets[0]];
  Vector position = envelope_position(envelope, at);
  double own = wavelet_value(first, envelope->chart, position);
  if (pair->wavelets[1] == NONE)
    return own - envelope->limit;
  const Wavelet *second = &envelope->wavelets[pair->wavelets[1]];
  double tie = own * TIED_SHARE + ARC_ERROR;
  return own - wavelet_value(second, envelope->chart, position) +
         (first->owner <= second->owner ? -tie : tie);
}

// Where the difference turns; not a number if it does not.
static double pair_turning_point(const WaveletPair *pair) {
  const Envelope *envelope = pair->envelope;
  Vector along = envelope->along, origin = envelope->origin;
  bool on_sphere = is_sphere(envelope->chart->surface);
  // On a sphere, the line's nearest point to the centre.
  double nearest = on_sphere ? -vector_dot(origin, along) : 0;
  Vector3 foot = chart_lifted(envelope->chart, envelope_position(envelope, nearest));
  Vector3 roots[2] = {{0, 0, 0}, {0, 1, 0}}; // x along the line, y off it, and z by which to divide
  for (int i = 0; i < 2 && pair->wavelets[i] != NONE; i++) {
    Vector3 root = envelope->wavelets[pair->wavelets[i]].origin, ahead = {along.x, along.y, 0};
    Vector offset = vector_minus((Vector){root.x, root.y}, origin);
    roots[i] = on_sphere ? (Vector3){vector3_dot(root, ahead), vector3_dot(root, vector3_cross(foot, ahead)),
                                     vector3_dot(root, foot) / vector3_dot(foot, foot)}
                         : (Vector3){vector_dot(offset, along), along.x * offset.y - along.y * offset.x, 1};
  }
  Vector3 meeting = vector3_sum(fabs(roots[1].y), roots[0], -fabs(roots[0].y), roots[1]);
  return meeting.z == 0 ? NAN : nearest + meeting.x / meeting.z;
}

// By the Illinois method, with a halving now and then so that it always ends. Just one of the two values is
// negative.
static double pair_zero(const WaveletPair *pair, double ends[2], double values[2]) {
  for (int turn = 1, last = -1; ends[1] - ends[0] > ZERO_PRECISION; turn++) {
    double at = fabs(values[0]) < fabs(values[1])
                    ? ends[0] + (ends[1] - ends[0]) * (values[0] / (values[0] - values[1]))
                    : ends[1] - (ends[1] - ends[0]) * (values[1] / (values[1] - values[0]));
    at = fmin(fmax(at, ends[0] + ZERO_PRECISION / 2), ends[1] - ZERO_PRECISION / 2);
    if (turn % 4 == 0 || !(at > ends[0] && at < ends[1]))
      at = (ends[0] + ends[1]) / 2;
    if (at == ends[0] || at == ends[1])
      break;
    double value = pair_difference(pair, at);
    int moved = (value < 0) == (values[1] < 0);
    values[!moved] /= moved == last ? 2 : 1;
    ends[moved] = at;
    values[moved] = value;
    last = moved;
  }
  return (ends[0] + ends[1]) / 2;
}

static Index root_of_piece(const Envelope *envelope, Index wavelet) {
  return wavelet == NONE ? NONE : envelope->wavelets[wavelet].root;
}

// Extends the envelope whose pieces start at `first`.
static Status extend_envelope(Envelope *envelope, Index first, double end, Index wavelet) {
  EnvelopePiece *last =
      envelope->pieces.count > first ? &envelope->pieces.at[envelope->pieces.count - 1] : NULL;
  if (end <= (last ? last->end : envelope->start))
    return STATUS_OK;
  if (!last || root_of_piece(envelope, last->wavelet) != root_of_piece(envelope, wavelet))
    return ARRAY_PUSH(envelope->host, &envelope->pieces, (EnvelopePiece){end, wavelet});
  last->end = end;
  return STATUS_OK;
}

static Status extend_by_lesser(Envelope *envelope, Index first, WaveletPair pair, double start, double end) {
  double turning = pair_turning_point(&pair), value = pair_difference(&pair, start);
  while (start < end) {
    double stop = turning > start && turning < end ? turning : end, next = pair_difference(&pair, stop);
    if ((value < 0) != (next < 0))
      TRY(extend_envelope(envelope, first, pair_zero(&pair, (double[]){start, stop}, (double[]){value, next}),
                          pair.wavelets[value >= 0]));
    TRY(extend_envelope(envelope, first, stop, pair.wavelets[next >= 0]));
    start = stop;
    value = next;
  }
  return STATUS_OK;
}

static Status push_one_wavelet(Envelope *envelope, Index wavelet) {
  Index first = envelope->pieces.count;
  double start = envelope->start, end = envelope->end;
  Vector3 origin = chart_lifted(envelope->chart, envelope->origin);
  for (int i = 0; i < WAVELET_BOUNDS && start < end; i++) {
    Vector3 bound = envelope->wavelets[wavelet].bounds[i];
    double height = vector3_dot(bound, origin),
           slope = vector_dot((Vector){bound.x, bound.y}, envelope->along);
    if (slope > 0)
      start = fmax(start, -height / slope);
    else if (slope < 0)
      end = fmin(end, -height / slope);
    else if (height < 0)
      end = start;
  }
  if (start < end) {
    TRY(extend_envelope(envelope, first, start, NONE));
    TRY(isinf(envelope->limit)
            ? extend_envelope(envelope, first, end, wavelet)
            : extend_by_lesser(envelope, first, (WaveletPair){envelope, {wavelet, NONE}}, start, end));
  }
  return extend_envelope(envelope, first, envelope->end, NONE);
}

// Puts the lesser of the last two envelopes in their place.
static Status merge_envelopes(Envelope *envelope, Index first, Index second) {
  Index merged = envelope->pieces.count;
  double start = envelope->start;
  for (Index i = first, j = second; start < envelope->end;) {
    EnvelopePiece a = envelope->pieces.at[i], b = envelope->pieces.at[j];
    double end = fmin(a.end, b.end);
    if (a.wavelet == NONE || b.wavelet == NONE ||
        root_of_piece(envelope, a.wavelet) == root_of_piece(envelope, b.wavelet))
      TRY(extend_envelope(envelope, merged, end, a.wavelet == NONE ? b.wavelet : a.wavelet));
    else
      TRY(extend_by_lesser(envelope, merged, (WaveletPair){envelope, {a.wavelet, b.wavelet}}, start, end));
    i += a.end == end;
    j += b.end == end;
    start = end;
  }
  while (merged < envelope->pieces.count)
    envelope->pieces.at[first++] = envelope->pieces.at[merged++];
  envelope->pieces.count = first;
  return STATUS_OK;
}

static Status push_envelope(Envelope *envelope, const Index *chosen, Index count) {
  if (count == 1)
    return push_one_wavelet(envelope, chosen[0]);
  Index first = envelope->pieces.count;
  TRY(count >= MANY_WAVELETS ? host_poll(envelope->host) : STATUS_OK);
  TRY(push_envelope(envelope, chosen, count / 2));
  Index second = envelope->pieces.count;
  TRY(push_envelope(envelope, chosen + count / 2, count - count / 2));
  return merge_envelopes(envelope, first, second);
}

// A segment may reach the frame, where a double is coarser than a step. So it is measured from whichever of
// its ends and its middle has the smallest coordinates.
Status envelope_find(Envelope *envelope, Vector from, Vector to, const Index *chosen, Index count) {
  Vector middle = {(from.x + to.x) / 2, (from.y + to.y) / 2};
  Vector nearer = vector_norm(from) < vector_norm(to) ? from : to;
  envelope->origin = vector_norm(middle) < vector_norm(nearer) ? middle : nearer;
  envelope->start = -vector_distance(envelope->origin, from);
  envelope->end = vector_distance(envelope->origin, to);
  if (envelope->end == envelope->start) // a point, which any direction passes through
    to.x += envelope->end = fmax(ZERO_PRECISION, fabs(to.x) * 0x1p-51);
  envelope->along = vector_unit(vector_minus(to, from));
  envelope->pieces.count = 0;
  return count > 0 ? push_envelope(envelope, chosen, count)
                   : extend_envelope(envelope, 0, envelope->end, NONE);
}
