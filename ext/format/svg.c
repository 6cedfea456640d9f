// Draws a map as SVG. From the bottom: the ground, polygons, walls, lines, dots.
//
// Positions are whole numbers of units, 100 to a pixel, with y downward. Renderers keep coordinates in floats
// or fixed point, so the map's own would not survive.
#include "ext/format/svg.h"

#include "core/geometry/box.h"
#include "ext/format/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define UNITS_PER_PIXEL 100
#define LONGER_SIDE (760 * UNITS_PER_PIXEL)
#define SVG_MARGIN (20 * UNITS_PER_PIXEL)
// Points further from the middle than this are drawn this far away, in the same direction. Cairo
// fills wrongly beyond some 32,000 pixels.
#define FAR_AWAY (40.0 * LONGER_SIDE)
// Beyond this many walls, or dots, the finer style is used.
#define SVG_CROWD 1000
// XML parsers refuse very long attributes.
#define WALLS_PER_PATH 4096

#define FREE_COLOUR "#eaf4fb"
#define BLOCKED_COLOUR "#d9cfb4"
#define WALL_COLOUR "#3b4148"

static const char *const svg_palette[] = {"#d7301f", "#1f6fb4", "#2a9d4b", "#ee8a12", "#8552b5",
                                          "#0fa3a8", "#d6479b", "#8c5a2b", "#9aa516"};

Text svg_palette_colour(int64_t number) {
  int64_t count = sizeof svg_palette / sizeof *svg_palette;
  const char *colour = svg_palette[(number % count + count) % count];
  return (Text){colour, colour + strlen(colour)};
}

// ---- Collecting figures

Status drawing_add(const Host *host, Drawing *drawing, const Shape *figure, Text colour) {
  if (figure->runs.count == 0)
    return STATUS_OK;
  ColourSpan span = {drawing->colours.count, (Index)text_length(colour)};
  TRY(ARRAY_RESERVE(host, &drawing->colours, span.length + 1));
  memcpy(drawing->colours.at + span.first, colour.at, span.length);
  drawing->colours.count += span.length;
  for (Index i = 0; i < figure->runs.count; i++) {
    Run run = figure->runs.at[i];
    TRY(ARRAY_PUSH(host, &drawing->run_colours, span));
    TRY(shape_begin_run(host, &drawing->figures, run.kind));
    for (Index j = 0; j < run.count; j++)
      TRY(shape_add_point(host, &drawing->figures, figure->points.at[run.first + j]));
  }
  return STATUS_OK;
}

void drawing_free(const Host *host, Drawing *drawing) {
  ARRAY_FREE(host, &drawing->walls);
  ARRAY_FREE(host, &drawing->faces);
  shape_free(host, &drawing->face_rings);
  shape_free(host, &drawing->figures);
  ARRAY_FREE(host, &drawing->run_colours);
  ARRAY_FREE(host, &drawing->colours);
}

// ---- The view

typedef struct {
  const Host *host;
  const Drawing *drawing;
  sqlite3_str *svg;
  uint64_t work;
  Point doubled_middle; // of the view, in grid steps
  double scale;
  int width, height; // in pixels
  Point pen;         // in units
} Canvas;

// The frame's corners, which deltoids reach, are left out of the view.
static Box drawing_box(const Drawing *drawing) {
  Box box = BOX_EMPTY;
  for (Index i = 0; i < drawing->walls.count; i++)
    box = box_union(box, box_of(drawing->walls.at[i].from, drawing->walls.at[i].to));
  for (Index i = 0; i < drawing->figures.points.count; i++) {
    Point point = drawing->figures.points.at[i];
    if (llabs(point.x) <= GRID_RANGE && llabs(point.y) <= GRID_RANGE)
      box = box_union(box, box_at(point));
  }
  return box_is_empty(box) ? (Box){0} : box;
}

static void svg_choose_view(Canvas *canvas) {
  Box box = drawing_box(canvas->drawing);
  double width = (double)(box.max.x - box.min.x), height = (double)(box.max.y - box.min.y);
  canvas->doubled_middle = (Point){box.min.x + box.max.x, box.min.y + box.max.y};
  canvas->scale = LONGER_SIDE / fmax(1, fmax(width, height));
  canvas->width = (int)lround((width * canvas->scale + 2 * SVG_MARGIN) / UNITS_PER_PIXEL);
  canvas->height = (int)lround((height * canvas->scale + 2 * SVG_MARGIN) / UNITS_PER_PIXEL);
}

static Point svg_to_units(const Canvas *canvas, Point point) {
  double x = (double)(2 * point.x - canvas->doubled_middle.x) * canvas->scale / 2;
  double y = (double)(2 * point.y - canvas->doubled_middle.y) * canvas->scale / 2;
  double reach = fabs(x) > fabs(y) ? fabs(x) : fabs(y), shrink = reach > FAR_AWAY ? FAR_AWAY / reach : 1;
  return (Point){canvas->width * UNITS_PER_PIXEL / 2 + llround(x * shrink),
                 canvas->height * UNITS_PER_PIXEL / 2 - llround(y * shrink)};
}

// ---- Text

static void svg_put(Canvas *canvas, const char *text) { sqlite3_str_appendall(canvas->svg, text); }

static void svg_put_command(Canvas *canvas, char command, int64_t x, int64_t y) {
  char text[2 * NUMBER_TEXT_SIZE + 2] = {command};
  size_t length = 1 + number_format((double)x, text + 1);
  text[length++] = ' ';
  length += number_format((double)y, text + length);
  sqlite3_str_append(canvas->svg, text, (int)length);
}

static void svg_move_to(Canvas *canvas, Point point) {
  canvas->pen = svg_to_units(canvas, point);
  svg_put_command(canvas, 'M', canvas->pen.x, canvas->pen.y);
}

// A step of no length is kept only if `always`: round ends turn it into a speck.
static Status svg_line_to(Canvas *canvas, Point point, bool always) {
  Point next = svg_to_units(canvas, point);
  if (always || next.x != canvas->pen.x || next.y != canvas->pen.y)
    svg_put_command(canvas, 'l', next.x - canvas->pen.x, next.y - canvas->pen.y);
  canvas->pen = next;
  return host_poll_at(canvas->host, canvas->work++);
}

static Status svg_put_run(Canvas *canvas, const Shape *shape, Run run) {
  svg_move_to(canvas, shape->points.at[run.first]);
  for (Index i = 1; i < run.count; i++)
    TRY(svg_line_to(canvas, shape->points.at[run.first + i], i == 1));
  if (run.kind != RUN_LINE)
    svg_put(canvas, "z");
  return STATUS_OK;
}

// XML has no way to write a control character, U+FFFE or U+FFFF.
static void svg_put_escaped(Canvas *canvas, Text text) {
  while (text.at < text.end) {
    size_t length = text_character_length(text);
    if (length == 0 || (unsigned char)*text.at < ' ' || text_starts_with(text, "\xEF\xBF\xBE") ||
        text_starts_with(text, "\xEF\xBF\xBF"))
      svg_put(canvas, "?");
    else if (strchr("<>&\"'", *text.at))
      sqlite3_str_appendf(canvas->svg, "&#%d;", *text.at);
    else
      sqlite3_str_append(canvas->svg, text.at, (int)length);
    text.at += length > 0 ? length : 1;
  }
}

// The user's text goes in `color`, which unlike `fill` and `stroke` cannot hold a url().
static void svg_open_figure(Canvas *canvas, const char *element, Index run) {
  ColourSpan span = canvas->drawing->run_colours.at[run];
  const char *colour = canvas->drawing->colours.at + span.first;
  sqlite3_str_appendf(canvas->svg, "<%s color=\"", element);
  svg_put_escaped(canvas, (Text){colour, colour + span.length});
  svg_put(canvas, "\" ");
}

// ---- Layers

static const char *svg_ground_colour(bool free) { return free ? FREE_COLOUR : BLOCKED_COLOUR; }

// Face 0 is the background, and the faces that differ from it are painted over that.
static Status svg_put_ground(Canvas *canvas) {
  const Drawing *drawing = canvas->drawing;
  ASSERT(drawing->faces.count > 0);
  bool outside_is_free = drawing->faces.at[0].free;
  sqlite3_str_appendf(canvas->svg, "<rect width=\"100%%\" height=\"100%%\" fill=\"%s\"/>\n",
                      svg_ground_colour(outside_is_free));
  sqlite3_str_appendf(canvas->svg, "<g class=\"%s\" fill=\"%s\">\n", outside_is_free ? "blocked" : "free",
                      svg_ground_colour(!outside_is_free));
  for (Index i = 0; i < drawing->faces.count; i++) {
    const FaceRecord *face = &drawing->faces.at[i];
    if (face->free == outside_is_free)
      continue;
    svg_put(canvas, "<path d=\"");
    for (Index run = face->first_run; run < face->first_run + face->run_count; run++)
      TRY(svg_put_run(canvas, &drawing->face_rings, drawing->face_rings.runs.at[run]));
    svg_put(canvas, "\"/>\n");
  }
  svg_put(canvas, "</g>\n");
  return STATUS_OK;
}

static Status svg_put_walls(Canvas *canvas) {
  const EdgeRecordArray *walls = &canvas->drawing->walls;
  sqlite3_str_appendf(canvas->svg,
                      "<g class=\"walls\" fill=\"none\" stroke=\"" WALL_COLOUR "\" stroke-width=\"%d\">\n",
                      walls->count > SVG_CROWD ? 50 : 250);
  for (Index first = 0; first < walls->count; first += WALLS_PER_PATH) {
    svg_put(canvas, "<path d=\"");
    for (Index i = first; i < walls->count && i - first < WALLS_PER_PATH; i++) {
      svg_move_to(canvas, walls->at[i].from);
      TRY(svg_line_to(canvas, walls->at[i].to, true));
    }
    svg_put(canvas, "\"/>\n");
  }
  svg_put(canvas, "</g>\n");
  return STATUS_OK;
}

// The polygons, or else the lines.
static Status svg_put_paths(Canvas *canvas, RunKind kind) {
  const Shape *figures = &canvas->drawing->figures;
  svg_put(canvas, kind == RUN_SHELL ? "<g class=\"polygons\" fill-opacity=\"0.3\" stroke-width=\"100\">\n"
                                    : "<g class=\"lines\" fill=\"none\" stroke-width=\"220\">\n");
  for (Index i = 0; i < figures->runs.count; i++) {
    if (figures->runs.at[i].kind != kind || figures->runs.at[i].count == 1)
      continue;
    svg_open_figure(canvas, "path", i);
    if (kind == RUN_SHELL)
      svg_put(canvas, "fill=\"currentColor\" ");
    svg_put(canvas, "stroke=\"currentColor\" d=\"");
    TRY(svg_put_run(canvas, figures, figures->runs.at[i]));
    while (i + 1 < figures->runs.count && figures->runs.at[i + 1].kind == RUN_HOLE)
      TRY(svg_put_run(canvas, figures, figures->runs.at[++i]));
    svg_put(canvas, "\"/>\n");
  }
  svg_put(canvas, "</g>\n");
  return STATUS_OK;
}

static Status svg_put_dots(Canvas *canvas) {
  const Shape *figures = &canvas->drawing->figures;
  Index count = 0;
  for (Index i = 0; i < figures->runs.count; i++)
    count += figures->runs.at[i].count == 1;
  int radius = count > SVG_CROWD ? 150 : 550;
  sqlite3_str_appendf(canvas->svg, "<g class=\"points\" stroke=\"#ffffff\" stroke-width=\"%d\">\n",
                      radius / 4);
  for (Index i = 0; i < figures->runs.count; i++) {
    if (figures->runs.at[i].count != 1)
      continue;
    Point centre = svg_to_units(canvas, figures->points.at[figures->runs.at[i].first]);
    svg_open_figure(canvas, "circle", i);
    sqlite3_str_appendf(canvas->svg, "fill=\"currentColor\" cx=\"%d\" cy=\"%d\" r=\"%d\"/>\n", (int)centre.x,
                        (int)centre.y, radius);
    TRY(host_poll_at(canvas->host, canvas->work++));
  }
  svg_put(canvas, "</g>\n");
  return STATUS_OK;
}

Status svg_write(const Host *host, const Drawing *drawing, sqlite3_str *svg) {
  Canvas canvas = {.host = host, .drawing = drawing, .svg = svg};
  svg_choose_view(&canvas);
  sqlite3_str_appendf(
      svg,
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
      "fill-rule=\"evenodd\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
      canvas.width, canvas.height, canvas.width * UNITS_PER_PIXEL, canvas.height * UNITS_PER_PIXEL);
  TRY(svg_put_ground(&canvas));
  TRY(svg_put_paths(&canvas, RUN_SHELL));
  TRY(svg_put_walls(&canvas));
  TRY(svg_put_paths(&canvas, RUN_LINE));
  TRY(svg_put_dots(&canvas));
  svg_put(&canvas, "</svg>");
  return STATUS_OK;
}
