// Draws a map as SVG. From the bottom: the ground, polygons, walls, lines, dots.
#include "ext/format/svg.h"

#include "ext/format/canvas.h"

#include <string.h>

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

// ---- Text

static void svg_put(Canvas *canvas, const char *text) { sqlite3_str_appendall(canvas->svg, text); }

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
static void svg_open_figure(Canvas *canvas, const Drawing *drawing, const char *element, Index run) {
  ColourSpan span = drawing->run_colours.at[run];
  const char *colour = drawing->colours.at + span.first;
  sqlite3_str_appendf(canvas->svg, "<%s color=\"", element);
  svg_put_escaped(canvas, (Text){colour, colour + span.length});
  svg_put(canvas, "\" ");
}

// ---- Layers

static const char *svg_ground_colour(bool free) { return free ? FREE_COLOUR : BLOCKED_COLOUR; }

static Index runs_shown(const Canvas *canvas, const Shape *shape, bool only_dots) {
  Index count = 0;
  for (Index i = 0; i < shape->runs.count; i++)
    count += (!only_dots || shape->runs.at[i].count == 1) && canvas_shows(canvas, shape, i);
  return count;
}

// A line, or a shell with its holes. Ends the element.
static Status svg_put_path_data(Canvas *canvas, const Shape *shape, Index run) {
  svg_put(canvas, "d=\"");
  do
    TRY(canvas_put_run(canvas, shape, run));
  while (++run < shape->runs.count && shape->runs.at[run].kind == RUN_HOLE);
  svg_put(canvas, "\"/>\n");
  return STATUS_OK;
}

static Status svg_put_ground(Canvas *canvas, const Drawing *drawing) {
  bool is_free = drawing->background_is_free;
  sqlite3_str_appendf(canvas->svg, "<rect width=\"100%%\" height=\"100%%\" fill=\"%s\"/>\n",
                      svg_ground_colour(is_free));
  sqlite3_str_appendf(canvas->svg, "<g class=\"%s\" fill=\"%s\">\n", is_free ? "blocked" : "free",
                      svg_ground_colour(!is_free));
  for (Index i = 0; i < drawing->ground.runs.count; i++) {
    if (drawing->ground.runs.at[i].kind != RUN_SHELL || !canvas_shows(canvas, &drawing->ground, i))
      continue;
    svg_put(canvas, "<path ");
    TRY(svg_put_path_data(canvas, &drawing->ground, i));
  }
  svg_put(canvas, "</g>\n");
  return STATUS_OK;
}

static Status svg_put_walls(Canvas *canvas, const Shape *walls) {
  Index count = runs_shown(canvas, walls, false);
  sqlite3_str_appendf(canvas->svg,
                      "<g class=\"walls\" fill=\"none\" stroke=\"" WALL_COLOUR "\" stroke-width=\"%d\">\n",
                      count > SVG_CROWD ? 50 : 250);
  for (Index i = 0, done = 0; done < count; i++) {
    if (!canvas_shows(canvas, walls, i))
      continue;
    if (done++ % WALLS_PER_PATH == 0)
      svg_put(canvas, "<path d=\"");
    TRY(canvas_put_run(canvas, walls, i));
    if (done % WALLS_PER_PATH == 0 || done == count)
      svg_put(canvas, "\"/>\n");
  }
  svg_put(canvas, "</g>\n");
  return STATUS_OK;
}

// The polygons, or else the lines.
static Status svg_put_paths(Canvas *canvas, const Drawing *drawing, RunKind kind) {
  const Shape *figures = &drawing->figures;
  svg_put(canvas, kind == RUN_SHELL ? "<g class=\"polygons\" fill-opacity=\"0.3\" stroke-width=\"100\">\n"
                                    : "<g class=\"lines\" fill=\"none\" stroke-width=\"220\">\n");
  for (Index i = 0; i < figures->runs.count; i++) {
    if (figures->runs.at[i].kind != kind || figures->runs.at[i].count == 1 ||
        !canvas_shows(canvas, figures, i))
      continue;
    svg_open_figure(canvas, drawing, "path", i);
    if (kind == RUN_SHELL)
      svg_put(canvas, "fill=\"currentColor\" ");
    svg_put(canvas, "stroke=\"currentColor\" ");
    TRY(svg_put_path_data(canvas, figures, i));
  }
  svg_put(canvas, "</g>\n");
  return STATUS_OK;
}

static Status svg_put_dots(Canvas *canvas, const Drawing *drawing) {
  const Shape *figures = &drawing->figures;
  int radius = runs_shown(canvas, figures, true) > SVG_CROWD ? 150 : 550;
  sqlite3_str_appendf(canvas->svg, "<g class=\"points\" stroke=\"#ffffff\" stroke-width=\"%d\">\n",
                      radius / 4);
  for (Index i = 0; i < figures->runs.count; i++)
    for (int turn = -canvas->turns; turn <= canvas->turns && figures->runs.at[i].count == 1; turn++) {
      TRY(host_poll_at(canvas->host, canvas->work++));
      if (!canvas_shows_at(canvas, figures, i, turn))
        continue;
      Point centre = canvas_position(canvas, figures->points.at[figures->runs.at[i].first], turn);
      svg_open_figure(canvas, drawing, "circle", i);
      sqlite3_str_appendf(canvas->svg, "fill=\"currentColor\" cx=\"%d\" cy=\"%d\" r=\"%d\"/>\n",
                          (int)centre.x, (int)centre.y, radius);
    }
  svg_put(canvas, "</g>\n");
  return STATUS_OK;
}

Status svg_write(const Host *host, const Drawing *drawing, sqlite3_str *svg) {
  Canvas canvas = canvas_for(host, drawing, svg);
  sqlite3_str_appendf(
      svg,
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\" "
      "fill-rule=\"evenodd\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n",
      canvas.width, canvas.height, canvas.width * UNITS_PER_PIXEL, canvas.height * UNITS_PER_PIXEL);
  TRY(svg_put_ground(&canvas, drawing));
  TRY(svg_put_paths(&canvas, drawing, RUN_SHELL));
  TRY(svg_put_walls(&canvas, &drawing->walls));
  TRY(svg_put_paths(&canvas, drawing, RUN_LINE));
  TRY(svg_put_dots(&canvas, drawing));
  svg_put(&canvas, "</svg>");
  return STATUS_OK;
}
