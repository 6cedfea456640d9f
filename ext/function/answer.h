// The answer of a table-valued function. The map may be edited or dropped while a cursor reads it: it refers
// to nothing there, except through a stream, which sees to that itself.
#ifndef GEODESIC_ANSWER_H
#define GEODESIC_ANSWER_H

#include "ext/cache/matrix_stream.h"
#include "ext/cache/nearest_stream.h"
#include "ext/format/write.h"

#define MOST_COLUMNS 8

// Each function uses the fields of its own query. A zeroed one is empty, and the arrays are reused.
typedef struct {
  Index count;
  RayHit hit;
  Snap snap;
  Location location;
  IdArray ids;
  ContactArray contacts;
  RayEndArray fan;
  WaypointArray path;
  Route route;
  NearestStream nearest;
  MatrixStream matrix;
  EdgeRecordArray edges;
  FaceRecordArray faces;
  DeltoidRecordArray deltoids;
  ReflexCornerArray corners;
  GapRecordArray gaps;
  CutArray cuts;
  RegionRecordArray regions;
  Shape rings;
} Answer;

// Lets go of the map, and keeps the arrays for the next answer.
static inline void answer_close(Answer *answer) {
  nearest_stream_close(&answer->nearest);
  matrix_stream_close(&answer->matrix);
}

void answer_free(const Host *host, Answer *answer);

// One value of a row. Coordinates and geometry are converted only if their column is read.
typedef struct {
  enum { CELL_NULL, CELL_INTEGER, CELL_REAL, CELL_WORD, CELL_COORDINATE, CELL_POLYGON } kind;

  union {
    int64_t integer; // or grid steps
    double real;
    const char *word; // static

    struct {
      Index first, count; // of the answer's rings
    } runs;
  };
} AnswerCell;

static inline AnswerCell cell_integer(int64_t value) { return (AnswerCell){CELL_INTEGER, .integer = value}; }

static inline AnswerCell cell_real(double value) { return (AnswerCell){CELL_REAL, .real = value}; }

static inline AnswerCell cell_word(const char *word) { return (AnswerCell){CELL_WORD, .word = word}; }

static inline AnswerCell cell_polygon(Index first, Index count) {
  return (AnswerCell){CELL_POLYGON, .runs = {first, count}};
}

static inline AnswerCell cell_if(bool present, AnswerCell cell) {
  return present ? cell : (AnswerCell){.kind = CELL_NULL};
}

// Fills two cells, x and then y.
static inline void cells_set_point(AnswerCell *cells, Point point) {
  cells[0] = (AnswerCell){CELL_COORDINATE, .integer = point.x};
  cells[1] = (AnswerCell){CELL_COORDINATE, .integer = point.y};
}

Status cell_to_result(sqlite3_context *context, const Host *host, const Output *output, const Answer *answer,
                      const AnswerCell *cell);

#endif
