#include "io/table/loading.h"

#include <fmt/core.h>

#include <algorithm>

namespace sinew {
namespace {

using Point = TensileTest::Point;
using Points = std::vector<Point>;

double strain_of(const Point& point) { return abs(point.stretch - 1); }
double load_of(const Point& point) { return abs(point.stress); }

/// The points at which the strain turns round, and then goes back by over a tenth of its range.
std::vector<size_t> turns_in(const Points& points) {
  const double slack = 0.1 * strain_of(std::ranges::max(points, {}, strain_of));
  std::vector<size_t> turns;
  size_t farthest = 0;
  double way = 0;  // It is 1 while the strain grows, and −1 while it shrinks.
  for (size_t k = 1; k < points.size(); ++k) {
    const double change = strain_of(points[k]) - strain_of(points[farthest]);
    if (abs(change) > slack && way * change <= 0) {
      if (way != 0) turns.push_back(farthest);
      way = std::copysign(1.0, change);
    }
    if (way * change > 0) farthest = k;
  }
  return turns;
}

/// The points are all in tension, or all in compression. Rows in no order turn too often to be cycles, and
/// are sorted.
void drop_cycles(Points& points, TensileTest& test) {
  constexpr size_t kFewestInCycle = 4;
  const std::vector<size_t> turns = turns_in(points);
  if (turns.empty()) return;
  if (points.size() < kFewestInCycle * (turns.size() + 1)) {
    std::ranges::sort(points, {}, strain_of);
    return;
  }
  test.warnings.push_back(
      fmt::format("{}: the bar goes back from a stretch of {:.4g}, so the {} rows after that are left out; "
                  "to fit another cycle or test, give it a file of its own",
                  test.source, points[turns[0]].stretch, points.size() - turns[0] - 1));
  points.resize(turns[0] + 1);
}

void drop_fall(Points& points, TensileTest& test) {
  if (strain_of(points.front()) > strain_of(points.back())) std::ranges::reverse(points);
  const auto peak = std::ranges::max_element(points, {}, load_of);
  const auto is_below = [&](double part) {
    return [&, part](const Point& point) { return load_of(point) < part * load_of(*peak); };
  };
  const auto fall = std::find_if(peak, points.end(), is_below(0.9));
  if (fall == points.end() || !std::all_of(fall, points.end(), is_below(0.95))) return;
  const auto count = points.end() - peak - 1;
  if (count > 1 && 5 * count > std::ssize(points))
    test.warnings.push_back(
        fmt::format("{}: the stress is highest at a stretch of {:.4g}, so the {} rows past that are left "
                    "out; if that is only a spike, remove its row",
                    test.source, peak->stretch, count));
  else
    test.notes.push_back(fmt::format("Rows that are left out, after the highest stress: {}.", count));
  points.erase(peak + 1, points.end());
}

}  // namespace

void keep_first_loading(TensileTest& test) {
  Points pressed, pulled, at_rest;
  for (const Point& point : test.points)
    (point.stretch < 1 ? pressed : point.stretch > 1 ? pulled : at_rest).push_back(point);
  test.points = at_rest;
  for (Points* points : {&pressed, &pulled}) {
    if (points->empty()) continue;
    // A few rows on the other side of the first length are only the noise of the gauge.
    if (10 * points->size() > pressed.size() + pulled.size()) {
      drop_cycles(*points, test);
      drop_fall(*points, test);
    }
    test.points.insert(test.points.end(), points->begin(), points->end());
  }
}

void doubt_preload(TensileTest& test) {
  const Point first = std::ranges::min(test.points, {}, strain_of);
  const double part = load_of(first) / load_of(std::ranges::max(test.points, {}, load_of));
  if (strain_of(first) <= 0.001 * strain_of(std::ranges::max(test.points, {}, strain_of)) && part > 0.01)
    test.warnings.push_back(
        fmt::format("{}: at the first length the stress is already {:.2g} % of its highest, which makes the "
                    "fit too stiff at first; take the preload off every stress",
                    test.source, 100 * part));
}

}  // namespace sinew
