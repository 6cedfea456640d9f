// What the peers read: a map of "id<TAB>WKT" lines, and a file of queries with four numbers a line.
#pragma once
#include <array>
#include <cctype>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

struct Vec {
  double x, y;

  Vec operator+(Vec o) const { return {x + o.x, y + o.y}; }

  Vec operator-(Vec o) const { return {x - o.x, y - o.y}; }

  Vec operator*(double k) const { return {x * k, y * k}; }
};

inline double cross(Vec a, Vec b) { return a.x * b.y - a.y * b.x; }

inline double distance(Vec a, Vec b) {
  Vec d = a - b;
  return std::sqrt(d.x * d.x + d.y * d.y);
}

// A wall, the ends of a path, or a ray's origin and direction.
using Pair = std::array<Vec, 2>;

inline std::vector<Pair> read_walls(const char *file) {
  std::vector<Pair> walls;
  std::ifstream in(file);
  for (std::string line; getline(in, line);) {
    bool in_run = false;
    Vec last{};
    for (char *c = &line[line.find('(')]; *c;) {
      if (!isdigit(*c) && *c != '-') {
        in_run &= *c++ != ')';
        continue;
      }
      Vec point{strtod(c, &c), strtod(c, &c)};
      if (in_run)
        walls.push_back({last, point});
      last = point, in_run = true;
    }
  }
  return walls;
}

inline std::vector<Pair> read_queries(const char *file) {
  std::vector<Pair> queries;
  std::ifstream in(file);
  for (Pair q; in >> q[0].x >> q[0].y >> q[1].x >> q[1].y;)
    queries.push_back(q);
  return queries;
}

// The lower left and upper right corners.
inline Pair bounds(const std::vector<Pair> &walls) {
  Vec low = walls[0][0], high = low;
  for (const Pair &wall : walls)
    for (Vec p : wall) {
      low = {std::fmin(low.x, p.x), std::fmin(low.y, p.y)};
      high = {std::fmax(high.x, p.x), std::fmax(high.y, p.y)};
    }
  return {low, high};
}

inline double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}
