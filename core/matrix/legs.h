// A terminal's legs are its links to the network: to each corner in sight where a path from it can first
// turn. One that is a hair behind a wall also looks from the two hinges of its flap.
//
// A roadmap may not know a face that an edit has freed. A terminal that meets an unknown corner ceases to
// suit the graph, and gets no legs.
#ifndef GEODESIC_LEGS_H
#define GEODESIC_LEGS_H

#include "core/matrix/network.h"
#include "core/matrix/terminals.h"

// A zeroed one is empty.
typedef struct {
  LinkArray links; // those that are kept, and then those last found
  Index kept;
} Legs;

typedef struct {
  const Link *at;
  Index count;
} LegRange;

// Comes for every terminal that suits the graph, before any legs are found.
Status legs_add_hinges(Network *network, Terminals *terminals, Reader *reader, Terminal *terminal);
// They are valid until the next call. They are kept for the terminal while there is room, and otherwise found
// each time.
Status legs_of(Legs *legs, const Network *network, Terminals *terminals, Reader *reader, Terminal *terminal,
               LegRange *range);

#endif
