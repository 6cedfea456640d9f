// What the peers read, and how they answer. A map is "id<TAB>WKT" lines, and a query is four numbers a line.
#pragma once
#include <algorithm>
#include <array>
#include <cctype>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

constexpr double EARTH_RADIUS = 6371008.8;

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

// The lines and rings.
inline std::vector<std::vector<Vec>> read_runs(const char *file) {
  std::vector<std::vector<Vec>> runs;
  std::ifstream in(file);
  for (std::string line; getline(in, line);) {
    bool in_run = false;
    for (char *c = &line[line.find('(')]; *c;) {
      if (!isdigit(*c) && *c != '-') {
        in_run &= *c++ != ')';
        continue;
      }
      if (!in_run)
        runs.emplace_back();
      runs.back().push_back({strtod(c, &c), strtod(c, &c)});
      in_run = true;
    }
  }
  return runs;
}

inline std::vector<Pair> read_walls(const char *file) {
  std::vector<Pair> walls;
  for (const auto &run : read_runs(file))
    for (size_t i = 1; i < run.size(); i++)
      walls.push_back({run[i - 1], run[i]});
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

// Prints the seconds to build, the seconds a query (best of three runs), then each answer.
template <class Answer> void report_queries(double build, const std::vector<Pair> &queries, Answer answer) {
  std::vector<double> answers(queries.size());
  double best = INFINITY;
  for (int run = 0; run < 3; run++) {
    double start = now();
    std::transform(queries.begin(), queries.end(), answers.begin(), answer);
    best = std::min(best, now() - start);
  }
  printf("%g\n%g\n", build, best / double(queries.size()));
  for (double each : answers)
    printf("%.6f\n", each);
}
