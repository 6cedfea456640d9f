// Unlike the scans of a single path, these look all around, and into every pocket.
#include "core/matrix/legs.h"

#include "core/reader/ends.h"

// So many legs are kept, or as many as the network has links. At sea a site has some hundreds.
#define LEAST_LEGS_KEPT (1 << 22)

// How many hinges the terminal has. Leaves its ends in `terminals`.
static Status find_hinges(Terminals *terminals, Reader *reader, const Terminal *terminal, Index hinges[2],
                          int *count) {
  const Triangulation *tri = &reader->tri;
  TRY(ends_of_place(reader, &terminal->place, &terminals->ends));
  *count = 0;
  for (const End *end = terminals->ends.at; end && end < terminals->ends.at + terminals->ends.count; end++)
    if (end->kind == END_FLAP && end->face == terminal->face) {
      hinges[0] = seams_first_corner(tri, end->at);
      hinges[1] = seams_first_corner(tri, map_wall_corner(tri->map, map_next(tri->map, end->at)));
      *count = 2;
    }
  return STATUS_OK;
}

Status legs_add_hinges(Network *network, Terminals *terminals, Reader *reader, Terminal *terminal) {
  Index hinges[2];
  int count;
  TRY(find_hinges(terminals, reader, terminal, hinges, &count));
  for (int i = 0; i < count; i++)
    terminal->suits_graph &= network->node_at.at[hinges[i]] != UNKNOWN_CORNER;
  for (int i = 0; i < count && terminal->suits_graph; i++)
    TRY(network_add_hinge(&reader->host, network, hinges[i]));
  return STATUS_OK;
}

// The end is that far from the terminal.
static Status add_legs_from(LinkArray *legs, const Network *network, Sight *sight, const End *end,
                            double so_far, bool *is_known) {
  const Triangulation *tri = sight->tri;
  sight_clear(sight);
  TRY(sight_from_end(sight, end));
  TRY(sight_follow(sight));
  for (Index i = 0; i < sight->seen.count; i++) {
    const Side *side = side_at(tri, sight->seen.at[i]);
    Index corner = map_wall_corner(tri->map, side->corner), node = network->node_at.at[corner];
    *is_known &= node != UNKNOWN_CORNER;
    if (node >= UNKNOWN_CORNER)
      continue;
    Turn turn = sight_turn_at(tri, corner, surface_arrival(tri->surface, end->point, side->from));
    if (turn != TURN_NONE || network->is_hinge.at[node])
      TRY(ARRAY_PUSH(
          tri->host, legs,
          (Link){so_far + surface_distance(tri->surface, end->point, side->from), 4 * node + turn, NONE}));
  }
  tri->counters->scanned += sight->seen.count;
  return STATUS_OK;
}

static Status add_legs(LinkArray *legs, const Network *network, Terminals *terminals, Reader *reader,
                       Terminal *terminal, Sight *sight) {
  Index hinges[2];
  int count;
  TRY(find_hinges(terminals, reader, terminal, hinges, &count));
  for (Index i = 0; i < terminals->ends.count; i++)
    if (terminals->ends.at[i].face == terminal->face)
      TRY(add_legs_from(legs, network, sight, &terminals->ends.at[i], 0, &terminal->suits_graph));
  for (int i = 0; i < count; i++) {
    End hinge = {map_from(reader->tri.map, hinges[i]), END_CORNER, hinges[i], terminal->face};
    double distance = surface_distance(reader->tri.surface, terminal->place.point, hinge.point);
    TRY(ARRAY_PUSH(&reader->host, legs,
                   (Link){distance, 4 * network->node_at.at[hinges[i]] + TURN_NONE, NONE}));
    TRY(add_legs_from(legs, network, sight, &hinge, distance, &terminal->suits_graph));
  }
  return STATUS_OK;
}

Status legs_of(Legs *legs, const Network *network, Terminals *terminals, Reader *reader, Terminal *terminal,
               LegRange *range) {
  Index first = terminal->first_leg;
  if (first == NONE) {
    Sight sight = {.tri = &reader->tri};
    first = legs->links.count = legs->kept;
    TRY(ARRAY_RESERVE(&reader->host, &legs->links, 1));
    Status status = add_legs(&legs->links, network, terminals, reader, terminal, &sight);
    sight_free(&sight);
    TRY(status);
    legs->links.count = terminal->suits_graph ? legs->links.count : first;
    terminal->leg_count = legs->links.count - first;
    if (legs->links.count <= greater(LEAST_LEGS_KEPT, network->links.count)) {
      terminal->first_leg = first;
      legs->kept = legs->links.count;
    }
  }
  *range = (LegRange){legs->links.at + first, terminal->leg_count};
  return STATUS_OK;
}
