// A brute-force reading of the rules in docs/rules.md, to compare the core with. All lengths are in steps.
//
// It shares the core's types and none of its geometry. Every query looks at every wall.
#ifndef GEODESIC_ORACLE_H
#define GEODESIC_ORACLE_H

#include "test/core/oracle/exact.h"

// How far a vertex or a query point may be from a wall and still be joined to it.
#define CLOSE_STEPS 2
// To either side of an open line.
#define STRIP_STEPS 8

typedef struct {
  int64_t id;
  Shape shape;
} ModelRow;

typedef ARRAY(ModelRow) ModelRowArray;

// An input segment, a weld, or the part of one that runs over one wall.
typedef struct {
  Point from, to;
  int64_t id;
  Index polygon; // NONE for a line or a weld
  Role role;
  bool is_weld;
} Strand;

typedef struct {
  int64_t id;
  Role role;
  // Where it is a part of an open line's strip: the line's segment, or for a bend its vertex twice.
  bool is_strip, starts_line, ends_line;
  Point from, to;
} ModelPolygon;

typedef ARRAY(Strand) StrandArray;

// An edge of the subdivision. `from` is the lesser end, and `side` runs from it.
typedef struct {
  Point from, to;
  int64_t id;
  Index first_strand, strand_count, side;
} Wall;

// A wall seen from one end. It also stands for the corner from there counter-clockwise to the next wall.
typedef struct {
  Point from, to;
  Index wall, node, twin;
  Index region; // on its left
} Side;

// A vertex. Its sides are consecutive, counter-clockwise.
typedef struct {
  Point point;
  int64_t id;
  Index first_side, degree;
} Node;

// A face. Region 0 is the unbounded one.
typedef struct {
  Index first_side; // on its outer cycle
  Point low, high;
  Int128 twice_outer_area, twice_area;
  Index islands;
  IndexArray polygons; // those that cover it
  bool free;
} Region;

// One straight move between two corners, past no vertex.
typedef struct {
  Index from_side, to_side;
} Move;

typedef struct {
  bool known;
  ARRAY(Move) moves;
} Outlook;

typedef struct Oracle {
  struct Oracle *of_rows; // where the walls are only some of the rows' edges, the oracle of all those
  ARRAY(ModelPolygon) polygons;
  StrandArray strands;
  ARRAY(Wall) walls; // ordered by their ends
  ARRAY(Side) sides;
  ARRAY(Node) nodes; // ordered by their points
  ARRAY(Region) regions;
  ARRAY(Outlook) outlooks; // for each node, filled as paths need them
} Oracle;

// ---- The subdivision (rules 1 and 2)

void oracle_build(Oracle *oracle, const ModelRowArray *rows, FreeMode mode);
void oracle_free(Oracle *oracle);
// The same under `dissolve` and roles, if the options have them.
void oracle_build_ground(Oracle *oracle, const ModelRowArray *rows, const SceneOptions *options);
// The two halves of oracle_build. The first fills `polygons`; the second releases the segments.
StrandArray oracle_segments(Oracle *oracle, const ModelRowArray *rows);
void oracle_build_from(Oracle *oracle, StrandArray *segments, FreeMode mode);
// Fills strands and walls. A part of that.
void oracle_snap_round(Oracle *oracle, StrandArray *segments);
Index oracle_next_on_cycle(const Oracle *oracle, Index side);
// The next side about the same vertex: counter-clockwise for 1, clockwise for -1.
Index oracle_rotate(const Oracle *oracle, Index side, int way);
// The region that holds a point just above and left of this one.
Index oracle_region_at(const Oracle *oracle, Point point);
// NONE if there is no such wall or vertex.
Index oracle_find_wall(const Oracle *oracle, Point a, Point b);
Index oracle_find_node(const Oracle *oracle, Point point);
bool oracle_side_is_free(const Oracle *oracle, Index side);
bool oracle_wall_is_free(const Oracle *oracle, Index wall);

// ---- Places (rule 3)

typedef struct {
  Spot spot;   // where it is, exactly
  Point point; // what lengths are measured from: the vertex, or else the query point itself
  PlaceKind kind;
  Index index; // of the region, wall or node
  bool moved;  // the query point is only near the wall or vertex
} Position;

// A point is equally near to at most eight vertices. Further ties among walls are dropped.
#define MOST_READINGS 12

// Where a point may be taken to be: one position, or several that are equally near.
typedef struct {
  Position at[MOST_READINGS];
  Index count;
} Readings;

Readings oracle_place(const Oracle *oracle, Point point);
Position oracle_at_node(const Oracle *oracle, Index node);
// The sides that meet at a position: none within a face.
Index oracle_side_count(const Oracle *oracle, const Position *position);
Index oracle_side_of(const Oracle *oracle, const Position *position, Index which);
bool oracle_is_free(const Oracle *oracle, const Position *position);
// The lowest id of the walls at a position that is not within a face.
int64_t oracle_wall_id(const Oracle *oracle, const Position *position);
// The rows that cover a position, walls included, ascending and distinct.
void oracle_cover(const Oracle *oracle, const Position *position, IdArray *ids);
// The lowest of the closed polygons around a position, or else of the ordinary ones, if there are any.
bool oracle_blocking_row(const Oracle *oracle, const Position *position, int64_t *id);

// The ground on each hand of a line that leaves a position. The two differ only along a wall.
typedef struct {
  Index left, right; // sides, or NONE within a face
  Index left_region, right_region;
  bool along_wall;
} Departure;

Departure oracle_depart(const Oracle *oracle, const Position *from, const Spot *toward);
Departure oracle_depart_along(const Oracle *oracle, const Position *from, Point direction);

// ---- Rays (rule 5)

typedef struct {
  Position position; // on a wall or at a vertex; its point is rounded
  double distance;
} Touch;

typedef ARRAY(Touch) TouchArray;

// Every contact in order, but for those with the walls that the origin is on.
void oracle_trace(const Oracle *oracle, const Position *origin, Point direction, TouchArray *touches);
// The ends at which a ray may stop by running along a wall that its origin is on.
void oracle_run_along(const Oracle *oracle, const Position *origin, Point direction, bool free_only,
                      TouchArray *ends);

// ---- Paths (rule 4)

typedef ARRAY(double) LengthArray;

// Whether the line through these positions is a legal path.
bool oracle_is_legal(const Oracle *oracle, const Position *stops, Index count);
// The distance from a position to every corner at which a path can turn or pass.
void oracle_spread(Oracle *oracle, const Position *from, LengthArray *reach);
// INFINITY if there is no path. `reach` is the spread of `from`.
double oracle_distance(const Oracle *oracle, const Position *from, const LengthArray *reach,
                       const Position *to);

// ---- Views

// The area seen from a position that is not moved; INFINITY if nothing bounds it.
double oracle_view_area(const Oracle *oracle, const Position *from);

#endif
