// Judges what a scene lists: its rows, edges, faces, deltoids, corners and counts.
#include "test/core/judge/trial.h"

#define UNNUMBERED (-1)

static bool has_walls(ModelRow row) {
  Oracle scratch = {0};
  StrandArray segments = oracle_segments(&scratch, &(ModelRowArray){.at = &row, .count = 1});
  bool has_any = segments.count > 0;
  RELEASE(&segments);
  oracle_free(&scratch);
  return has_any;
}

static bool judge_rows(Trial *trial) {
  Index with_walls = 0;
  for (Index i = 0; i < trial->rows.count; i++) {
    const ModelRow *row = &trial->rows.at[i];
    with_walls += has_walls(*row);
    REQUIRE(scene_row_matches(trial->scene, row->id, &row->shape) &&
                scene_row_matches(trial->scene, row->id, NULL) != has_walls(*row),
            "scene_row_matches is wrong for row %lld", (long long)row->id);
  }
  REQUIRE_OK(scene_row_ids(trial->scene, &trial->ids));
  REQUIRE(trial->ids.count == with_walls, "%u row ids, not %u", trial->ids.count, with_walls);
  return true;
}

static int by_ends(const void *left, const void *right) {
  const EdgeRecord *a = left, *b = right;
  int order = order_of(a->from, b->from);
  return order ? order : order_of(a->to, b->to);
}

static bool number_face(Trial *trial, Index side, int64_t face) {
  int64_t *number = &trial->face_numbers.at[trial->oracle.sides.at[side].region];
  if (*number == UNNUMBERED)
    *number = face;
  return *number == face;
}

// Also learns the scene's face numbers.
static bool judge_edges(Trial *trial, Scene *scene) {
  const Oracle *oracle = &trial->oracle;
  REQUIRE_OK(scene_edges(scene, &trial->edges));
  SORT(&trial->edges, by_ends);
  trial->face_numbers.count = 0;
  for (Index r = 0; r < oracle->regions.count; r++)
    PUSH(&trial->face_numbers, r == 0 ? 0 : UNNUMBERED);
  REQUIRE(trial->edges.count == oracle->walls.count, "%u edges, not %u", trial->edges.count,
          oracle->walls.count);
  for (Index w = 0; w < oracle->walls.count; w++) {
    const Wall *wall = &oracle->walls.at[w];
    const EdgeRecord *edge = &trial->edges.at[w];
    REQUIRE(same(edge->from, wall->from) && same(edge->to, wall->to) && edge->id == wall->id,
            "edge " POINT POINT " of row %lld, not " POINT POINT " of row %lld", XY(edge->from), XY(edge->to),
            (long long)edge->id, XY(wall->from), XY(wall->to), (long long)wall->id);
    REQUIRE(number_face(trial, wall->side, edge->left_face) &&
                number_face(trial, oracle->sides.at[wall->side].twin, edge->right_face),
            "edge " POINT POINT " has the wrong faces", XY(edge->from), XY(edge->to));
  }
  return true;
}

// Twice the area on the left of a closed run.
static Int128 twice_area(const Shape *shape, Run run) {
  Int128 sum = 0;
  const Point *points = shape->points.at + run.first;
  for (Index i = 1; i < run.count; i++)
    sum += cross_of(minus(points[i - 1], points[0]), minus(points[i], points[0]));
  return sum;
}

static bool judge_rings(const Trial *trial, const FaceRecord *face, const Region *region) {
  Int128 sum = 0;
  REQUIRE(face->run_count == face->holes + 1, "%u rings with %lld holes", face->run_count,
          (long long)face->holes);
  for (Index r = 0; r < face->run_count; r++) {
    Run run = trial->shape.runs.at[face->first_run + r];
    const Point *points = trial->shape.points.at + run.first;
    Int128 area = twice_area(&trial->shape, run);
    REQUIRE(run.kind == (r == 0 ? RUN_SHELL : RUN_HOLE), "ring %u is of the wrong kind", r);
    REQUIRE(run.count >= 4 && same(points[0], points[run.count - 1]) && area != 0, "ring %u is no ring", r);
    for (Index i = 1; i < run.count; i++)
      REQUIRE(oracle_find_wall(&trial->oracle, points[i - 1], points[i]) != NONE,
              "ring %u leaves the walls at " POINT, r, XY(points[i]));
    sum += area * sign_of(area) * (r == 0 ? 1 : -1);
  }
  REQUIRE(sum == region->twice_area, "its rings hold %g, not %g", (double)sum / 2,
          (double)region->twice_area / 2);
  return true;
}

static const FaceRecord *find_face(const FaceRecordArray *faces, int64_t number) {
  Index low = 0, high = faces->count;
  while (high - low > 1) {
    Index middle = (low + high) / 2;
    *(faces->at[middle].face <= number ? &low : &high) = middle;
  }
  return faces->at[low].face == number ? &faces->at[low] : NULL;
}

static bool judge_faces(Trial *trial) {
  const Oracle *oracle = &trial->oracle;
  REQUIRE_OK(scene_faces(trial->scene, &trial->faces, &trial->shape));
  REQUIRE(trial->faces.count == oracle->regions.count, "%u faces, not %u", trial->faces.count,
          oracle->regions.count);
  int64_t listed = 0, numbered = 0;
  for (Index r = 0; r < oracle->regions.count; r++) {
    const Region *region = &oracle->regions.at[r];
    long long number = trial->face_numbers.at[r];
    const FaceRecord *face = find_face(&trial->faces, number);
    listed += trial->faces.at[r].face * trial->faces.at[r].face;
    numbered += number * number;
    REQUIRE(face, "face %lld is not listed in order", number);
    REQUIRE(face->free == region->free, "face %lld has free = %d", number, face->free);
    if (r == 0) {
      REQUIRE(face->run_count == 0, "face 0 has rings");
      continue;
    }
    double area = in_steps(trial, in_steps(trial, face->area)), expected = (double)region->twice_area / 2;
    REQUIRE(lengths_agree(area, expected, 0), "face %lld has area %.17g, not %.17g", number, area, expected);
    REQUIRE(judge_rings(trial, face, region), "face %lld", number);
  }
  REQUIRE(listed == numbered, "two faces share a number");
  return true;
}

// The deltoids of the bounded faces tile them.
static bool judge_deltoids(Trial *trial) {
  REQUIRE_OK(scene_deltoids(trial->scene, &trial->deltoids, &trial->shape));
  REQUIRE(trial->shape.runs.count == trial->deltoids.count, "deltoids and their rings differ in number");
  Int128 left_over = 0;
  for (Index r = 1; r < trial->oracle.regions.count; r++)
    left_over += trial->oracle.regions.at[r].twice_area;
  for (Index i = 0; i < trial->deltoids.count; i++) {
    Int128 area = twice_area(&trial->shape, trial->shape.runs.at[i]);
    if (trial->deltoids.at[i].face != 0)
      left_over -= area * sign_of(area);
  }
  REQUIRE(left_over == 0, "the deltoids leave an area of %g", (double)left_over / 2);
  return true;
}

static bool is_reflex(const Oracle *oracle, Index s) {
  const Side *side = &oracle->sides.at[s], *next = &oracle->sides.at[oracle_rotate(oracle, s, 1)];
  return oracle_side_is_free(oracle, s) &&
         (side == next || (turn_of(side->from, side->to, next->to) < 0 &&
                           !within_steps(side->from, side->to, next->to, CLOSE_STEPS)));
}

static bool bisects(const Oracle *oracle, Index s, const ReflexCorner *corner) {
  const Side *side = &oracle->sides.at[s], *next = &oracle->sides.at[oracle_rotate(oracle, s, 1)];
  Point a = minus(side->to, side->from), b = minus(next->to, next->from);
  double rest = atan2((double)cross_of(b, a), (double)dot_of(b, a)); // the angle that the corner leaves out
  double middle = atan2((double)a.y, (double)a.x) - rest / 2;
  return hypot(corner->dx + cos(middle), corner->dy + sin(middle)) < 1e-9;
}

static int by_point(const void *a, const void *b) {
  return order_of(((const ReflexCorner *)a)->point, ((const ReflexCorner *)b)->point);
}

static bool judge_corners(Trial *trial) {
  const Oracle *oracle = &trial->oracle;
  REQUIRE_OK(scene_corners(trial->scene, &trial->corners));
  SORT(&trial->corners, by_point);
  Index count = 0;
  for (Index s = 0; s < oracle->sides.count; s++) {
    if (!is_reflex(oracle, s))
      continue;
    Point point = oracle->sides.at[s].from;
    REQUIRE(count < trial->corners.count && same(trial->corners.at[count].point, point),
            "the reflex corners differ at or before " POINT, XY(point));
    REQUIRE(bisects(oracle, s, &trial->corners.at[count++]), "wrong bisector at " POINT, XY(point));
  }
  REQUIRE(trial->corners.count == count, "%u reflex corners, not %u", trial->corners.count, count);
  return true;
}

static bool judge_stats(const Trial *trial) {
  const Oracle *oracle = &trial->oracle;
  SceneStats stats;
  scene_stats(trial->scene, &stats);
  REQUIRE(stats.vertices == oracle->nodes.count && stats.edges == oracle->walls.count &&
              stats.faces == oracle->regions.count,
          "the statistics count %d vertices, %d edges and %d faces", (int)stats.vertices, (int)stats.edges,
          (int)stats.faces);
  double leaves = 2 * (double)(stats.edges + stats.bridges) + 4;
  REQUIRE((double)stats.height <= 2 * log2(leaves) + 2, "height %d with %g leaves", (int)stats.height,
          leaves);
  return true;
}

bool judge_subdivision(Trial *trial) {
  REQUIRE(judge_edges(trial, trial->fresh), "freshly built");
  return judge_edges(trial, trial->scene) && judge_rows(trial) && judge_faces(trial) &&
         judge_deltoids(trial) && judge_corners(trial) && judge_stats(trial);
}
