// A script is a scene's options and a list of edits and queries. It is plain data, so it can be shrunk,
// printed and replayed. As text it is a list of words, with coordinates in steps:
//
//   scene all|outside|inside STEP AUTOPREPARE [dissolve] [roles] [sphere HALF_SIDE]
//   row ID [open|closed] {line|shell|hole {X Y}...}...     with no runs, the row's removal
//   commit                                   also implied by any query, and by the end
//   wall ID X Y DX DY MAX                    a permanent ray
//   prepare
//   site ID X Y VALUE
//   unsite ID
//   point X Y                                locate and snap
//   ray X Y DX DY MAX                        shoot, distance and trace
//   path X Y X Y                             path, distance and visible
//   view X Y RADIUS
//   partition SEED
//   nearest COUNT X Y MAX LOW HIGH           LOW is nan for any value
#ifndef GEODESIC_TEST_SCRIPT_H
#define GEODESIC_TEST_SCRIPT_H

#include "test/core/support/support.h"

typedef enum {
  STEP_ROW,
  STEP_COMMIT,
  STEP_WALL,
  STEP_PREPARE,
  STEP_SITE,
  STEP_UNSITE,
  STEP_POINT,
  STEP_RAY,
  STEP_PATH,
  STEP_VIEW,
  STEP_PARTITION,
  STEP_NEAREST
} StepKind;

typedef struct {
  StepKind kind;
  int64_t number; // an id, a seed or a count
  Point p, q;
  double amount; // a length in steps, or a site's value
  double low, high;
  Shape shape;
} Step;

typedef struct {
  SceneOptions options;
  ARRAY(Step) steps;
} Script;

SceneOptions scene_options(FreeMode mode, double step, bool autoprepare);
// Of the Earth's size, with arcs for edges.
SceneOptions sphere_options(FreeMode mode, int64_t half_side, bool autoprepare);
void script_free(Script *script);
// Each line starts with `prefix`.
void script_print(const Script *script, const char *prefix);
// The step as one line, but for a row's runs. Valid until the next call.
const char *step_text(const Step *step);
// Skips '#', so that a failure's output can be read as it stands. Free the script also after a failure.
bool script_parse(const char *text, Script *script);

#endif
