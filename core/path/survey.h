// Finds the corners where a path from one place to another can first turn.
//
// At sea a point has hundreds in sight, and few of them lie towards the other place. So a survey goes only as
// far as a path of a given length could, and can then be widened.
#ifndef GEODESIC_SURVEY_H
#define GEODESIC_SURVEY_H

#include "core/path/pockets.h"
#include "core/path/sight.h"

// The place itself, and the two hinges of its flap, where a path may turn whatever their shape.
#define MOST_VIEWPOINTS 3

typedef struct {
  Point point;
  double distance; // from the place, in steps
  Index corner;    // of a hinge
} Viewpoint;

typedef struct {
  double distance; // from the place
  Index stop;
  uint16_t viewpoint, turn;
} Sighting;

typedef struct {
  Window window;
  double estimate; // of any path through it
  Index viewpoint;
} Vista;

// The corners where a path can turn, by number.
typedef struct {
  IndexArray stop_at; // by half-edge, a bridge's too; NONE at other corners
  ARRAY(Wedge) wedges;
} Corners;

typedef struct Survey Survey;

struct Survey {
  Sight sight;
  Pockets pockets;
  const Survey *other;
  const Corners *corners;
  Viewpoint viewpoints[MOST_VIEWPOINTS];
  Index viewpoint_count;
  ARRAY(Sighting) sightings; // a corner may come more than once
  ARRAY(Vista) put_off;
  double horizon;     // the least estimate of those, or INFINITY
  double direct;      // the shortest way found that turns only at hinges, or INFINITY,
  Index direct_by[2]; // and its viewpoints: this survey's and the other's
};

// Begins the surveys of two places, in a face where both have ends. Zeroed surveys may begin.
Status surveys_begin(Survey surveys[2], const Triangulation *tri, Index face, const Corners *corners,
                     const EndArray ends[2]);
// Afterwards the sightings have the first turn of every shortest path that is no longer than `limit`.
Status survey_widen(Survey *survey, double limit);
void survey_free(Survey *survey);
size_t survey_bytes(const Survey *survey);

#endif
