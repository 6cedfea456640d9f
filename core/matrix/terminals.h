// Where the sites of a matrix stand. A free site has a terminal in each free face that it touches. Any other
// has one in each free face within snap, at its nearest point there.
#ifndef GEODESIC_TERMINALS_H
#define GEODESIC_TERMINALS_H

#include "core/reader/free_faces.h"

typedef struct {
  Index face;
  double move; // in steps
  Place place;
  // Its face has islands, and no path from it in another face has to be weighed against that in this one.
  bool suits_graph;
  Index first_leg, leg_count; // `first_leg` is NONE unless legs.h keeps them
} Terminal;

typedef struct {
  int64_t id;
  Point point;        // as given, in the subdivision
  Index first, count; // its terminals, by face; `first` is NONE until they are found
  bool is_free;
} MatrixSite;

typedef ARRAY(MatrixSite) MatrixSiteArray;

// Set `snap`, in steps, and zero the rest. It may not move, and holds for one version of a subdivision.
typedef struct {
  double snap;
  ARRAY(Terminal) all;
  uint64_t layout; // that their places hold for
  FreeFaces free_faces;
  EndArray ends;
} Terminals;

void terminals_free(const Host *host, Terminals *terminals);
// Comes before the rest, and again after others have used the subdivision.
Status terminals_open(Terminals *terminals, Reader *reader);
// Finds a site's terminals, unless it has them.
Status terminals_find(Terminals *terminals, Reader *reader, MatrixSite *site);

// Goes through the pairs of terminals that a path between two sites may join: one for each face that they
// share if both are free, and otherwise just that of snap_pair.h.
typedef struct {
  const Terminals *terminals;
  const MatrixSite *sites[2];
  Index passed[2]; // zero at first
  Index pair[2];   // set by terminal_pairs_next
} TerminalPairs;

bool terminal_pairs_next(TerminalPairs *pairs);

#endif
