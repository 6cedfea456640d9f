// A run that leaves the window is cut where it crosses the lines of the window's sides. A line's pieces
// beyond are left out. A ring's are pressed onto the sides, which changes nothing within.
#include "ext/format/canvas.h"

#include "core/geometry/lonlat.h"
#include "ext/format/number.h"

#include <math.h>

#define PICTURE_SIDE (800 * UNITS_PER_PIXEL)
#define SVG_MARGIN (20 * UNITS_PER_PIXEL)
// A view's window is this much wider than its picture, so that no stroke shows where it is cut.
#define WINDOW_MARGIN (6 * UNITS_PER_PIXEL)
// Points further from the middle than this are drawn this far away, in the same direction. Cairo
// fills wrongly beyond some 32,000 pixels.
#define FAR_AWAY (40.0 * (PICTURE_SIDE - 2 * SVG_MARGIN))

#define WHOLE_WORLD ((Box){{-HALF_TURN_STEPS, -POLE_STEPS}, {HALF_TURN_STEPS, POLE_STEPS}})
#define EVERYWHERE ((Box){{INT64_MIN, INT64_MIN}, {INT64_MAX, INT64_MAX}})

// ---- The view

// The frame's corners, which deltoids reach, are left out.
static Box box_of_shape(const Shape *shape) {
  Box box = BOX_EMPTY;
  for (Index i = 0; i < shape->points.count; i++)
    if (point_in_range(shape->points.at[i]))
      box = box_union(box, box_at(shape->points.at[i]));
  return box;
}

static Box drawing_box(const Drawing *drawing) {
  Box box = box_union(box_of_shape(&drawing->walls), box_of_shape(&drawing->figures));
  if (!drawing->output.on_sphere)
    return box_is_empty(box) ? (Box){0} : box;
  box = box_union(box, box_of_shape(&drawing->ground));
  if (box_is_empty(box))
    return WHOLE_WORLD;
  if (box.min.x < -HALF_TURN_STEPS || box.max.x > HALF_TURN_STEPS) {
    box.min.x = -HALF_TURN_STEPS;
    box.max.x = HALF_TURN_STEPS;
  }
  return box;
}

Canvas canvas_for(const Host *host, const Drawing *drawing, sqlite3_str *svg) {
  bool on_sphere = drawing->output.on_sphere;
  Box box = drawing->has_view ? drawing->view : drawing_box(drawing);
  double width = (double)(box.max.x - box.min.x), height = (double)(box.max.y - box.min.y);
  double margins = drawing->has_view ? 0 : 2 * SVG_MARGIN,
         scale = (PICTURE_SIDE - margins) / fmax(1, fmax(width, height));
  return (Canvas){.host = host,
                  .svg = svg,
                  .width = (int)greater(1, lround((width * scale + margins) / UNITS_PER_PIXEL)),
                  .height = (int)greater(1, lround((height * scale + margins) / UNITS_PER_PIXEL)),
                  .doubled_middle = point_plus(box.min, box.max),
                  .scale = scale,
                  .window = drawing->has_view ? box_grown(box, (int64_t)ceil(WINDOW_MARGIN / scale))
                            : on_sphere       ? WHOLE_WORLD
                                              : EVERYWHERE,
                  .turns = on_sphere ? 2 : 0};
}

Point canvas_position(const Canvas *canvas, Point point, int turn) {
  double x = (double)(2 * (point.x + turn * FULL_TURN_STEPS) - canvas->doubled_middle.x) * canvas->scale / 2;
  double y = (double)(2 * point.y - canvas->doubled_middle.y) * canvas->scale / 2;
  double reach = fabs(x) > fabs(y) ? fabs(x) : fabs(y), shrink = reach > FAR_AWAY ? FAR_AWAY / reach : 1;
  return (Point){canvas->width * UNITS_PER_PIXEL / 2 + llround(x * shrink),
                 canvas->height * UNITS_PER_PIXEL / 2 - llround(y * shrink)};
}

static Point turned_point(const Shape *shape, Index i, int turn) {
  return (Point){shape->points.at[i].x + turn * FULL_TURN_STEPS, shape->points.at[i].y};
}

// A copy that only touches the window's side would show at both ends of the world.
bool canvas_shows_at(const Canvas *canvas, const Shape *shape, Index run, int turn) {
  Box box = BOX_EMPTY;
  for (Index i = 0; i < shape->runs.at[run].count; i++)
    box = box_union(box, box_at(turned_point(shape, shape->runs.at[run].first + i, turn)));
  return boxes_meet(box, canvas->window) &&
         (turn == 0 || (box.max.x != canvas->window.min.x && box.min.x != canvas->window.max.x));
}

bool canvas_shows(const Canvas *canvas, const Shape *shape, Index run) {
  for (int turn = -canvas->turns; turn <= canvas->turns; turn++)
    if (canvas_shows_at(canvas, shape, run, turn))
      return true;
  return false;
}

// ---- Paths

typedef struct {
  Canvas *canvas;
  bool is_down, has_moved; // since it came down
  Point at;                // in units
  // Of a ring: the last two points, in grid steps. The last is not yet written.
  Index held_count;
  Point before, held;
} PathPen;

static void put_path_command(Canvas *canvas, char command, int64_t x, int64_t y) {
  char text[2 * NUMBER_TEXT_SIZE + 2] = {command};
  size_t length = 1 + number_format((double)x, text + 1);
  text[length++] = ' ';
  length += number_format((double)y, text + length);
  sqlite3_str_append(canvas->svg, text, (int)length);
}

// A first step of no length is kept: round ends turn it into a speck.
static void pen_go_to(PathPen *pen, Point point) {
  Point next = canvas_position(pen->canvas, point, 0);
  if (!pen->is_down)
    put_path_command(pen->canvas, 'M', next.x, next.y);
  else if (!pen->has_moved || !point_equal(next, pen->at))
    put_path_command(pen->canvas, 'l', next.x - pen->at.x, next.y - pen->at.y);
  pen->has_moved = pen->is_down;
  pen->is_down = true;
  pen->at = next;
}

static Point pressed_into(Box box, Point point) {
  return (Point){greater(box.min.x, lesser(box.max.x, point.x)),
                 greater(box.min.y, lesser(box.max.y, point.y))};
}

static unsigned sides_touched(Box box, Point p) {
  return (unsigned)((p.x <= box.min.x) | (p.x >= box.max.x) << 1 | (p.y <= box.min.y) << 2 |
                    (p.y >= box.max.y) << 3);
}

// Of points in a row along one side, only the first and last are written.
static void add_ring_corner(PathPen *pen, Point point) {
  Box window = pen->canvas->window;
  point = pressed_into(window, point);
  if (pen->held_count < 2 || !(sides_touched(window, pen->before) & sides_touched(window, pen->held) &
                               sides_touched(window, point))) {
    if (pen->held_count++ > 0)
      pen_go_to(pen, pen->held);
    pen->before = pen->held;
  }
  pen->held = point;
}

static void add_line_piece(PathPen *pen, Point from, Point to) {
  Box window = pen->canvas->window;
  if (!boxes_meet(window, box_at(box_centre(box_of(from, to))))) {
    pen->is_down = false;
    return;
  }
  if (!pen->is_down)
    pen_go_to(pen, from);
  pen_go_to(pen, to);
}

// Where the segment first crosses the line of one of the window's sides, or else its end.
static Point next_cut(Box window, Point from, Point to) {
  const int64_t xs[2] = {window.min.x, window.max.x}, ys[2] = {window.min.y, window.max.y};
  for (int i = 0; i < 2; i++) {
    Box span = box_of(from, to);
    if (span.min.x < xs[i] && xs[i] < span.max.x)
      to = point_along(from, point_minus(to, from), xs[i] - from.x, to.x - from.x);
    span = box_of(from, to);
    if (span.min.y < ys[i] && ys[i] < span.max.y)
      to = point_along(from, point_minus(to, from), ys[i] - from.y, to.y - from.y);
  }
  return to;
}

static Status put_run_at(Canvas *canvas, const Shape *shape, Run run, int turn) {
  PathPen pen = {.canvas = canvas};
  bool is_ring = run.kind != RUN_LINE;
  Point start = turned_point(shape, run.first, turn), at = start;
  if (is_ring)
    add_ring_corner(&pen, start);
  for (Index i = 1; i < run.count + is_ring; i++) {
    Point end = turned_point(shape, run.first + i % run.count, turn);
    do {
      Point next = next_cut(canvas->window, at, end);
      if (!is_ring)
        add_line_piece(&pen, at, next);
      else if (i < run.count || !point_equal(next, end))
        add_ring_corner(&pen, next);
      at = next;
    } while (!point_equal(at, end));
    TRY(host_poll_at(canvas->host, canvas->work++));
  }
  if (is_ring) {
    pen_go_to(&pen, pen.held);
    sqlite3_str_appendall(canvas->svg, "z");
  }
  return STATUS_OK;
}

Status canvas_put_run(Canvas *canvas, const Shape *shape, Index run) {
  for (int turn = -canvas->turns; turn <= canvas->turns; turn++)
    if (canvas_shows_at(canvas, shape, run, turn))
      TRY(put_run_at(canvas, shape, shape->runs.at[run], turn));
  return STATUS_OK;
}
