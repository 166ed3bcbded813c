#include "geometry/playback.h"

#include <limits>
#include <map>
#include <memory>

namespace sinew {
namespace {

Clip looped(const Clip& clip) {
  const std::vector<Vec3d> first = clip.vertices_at(0);
  auto misfits = std::make_shared<std::vector<Vec3d>>(clip.vertices_at(clip.duration));
  Vec3d stride{};
  for (size_t v = 0; v < first.size(); ++v)
    stride += ((*misfits)[v] -= first[v]) / static_cast<double>(first.size());
  if (std::ranges::any_of(*misfits,
                          [&](const Vec3d& way) { return length(way - stride) > 0.3 * length(stride); }))
    stride = {};
  for (Vec3d& misfit : *misfits) misfit -= stride;

  return {clip.name, std::numeric_limits<double>::infinity(), [clip, stride, misfits](double time) {
            constexpr double kFading = 0.25;  // Of the clip's duration.
            const double repeats = std::floor(time / clip.duration);
            const double within = time - repeats * clip.duration;
            const double left = repeats > 0 ? max(1 - within / (kFading * clip.duration), 0.0) : 0;
            std::vector<Vec3d> vertices = clip.vertices_at(within);
            for (size_t v = 0; v < vertices.size(); ++v)
              vertices[v] += stride * repeats + (*misfits)[v] * left;
            return vertices;
          }};
}

}  // namespace

Clip clip_through(std::vector<std::vector<Vec3d>> poses, double fps) {
  const auto last = static_cast<double>(poses.size() - 1);
  return {"", last / fps,
          [all = std::make_shared<const decltype(poses)>(std::move(poses)), last, fps](double time) {
            const double place = clamp(time * fps, 0, last);
            std::vector<Vec3d> vertices = (*all)[static_cast<size_t>(place)];
            const std::vector<Vec3d>& next = (*all)[static_cast<size_t>(std::ceil(place))];
            for (size_t v = 0; v < vertices.size(); ++v)
              vertices[v] += (next[v] - vertices[v]) * (place - std::floor(place));
            return vertices;
          }};
}

Clip Playback::of(const Clip& clip) const {
  const Clip whole = loops && clip.duration > 0 ? looped(clip) : clip;
  return {clip.name, speed > 0 ? start + whole.duration / speed : 0, [whole, *this](double time) {
            return whole.vertices_at(clamp((time - start) * speed, 0, whole.duration));
          }};
}

/// The triangles of a polygon come one after another, and their unshared edges are its outline, however it
/// was triangulated.
bool have_same_faces(const Mesh& a, const Mesh& b) {
  if (a.triangles.size() != b.triangles.size()) return false;
  const auto in_order = [](std::vector<Triangle> triangles) {
    for (Triangle& t : triangles) std::ranges::sort(t);
    std::ranges::sort(triangles);
    return triangles;
  };
  if (a.triangles == b.triangles || in_order(a.triangles) == in_order(b.triangles)) return true;

  constexpr int kMostInPolygon = 256;
  std::map<std::pair<int, int>, int> unmatched;
  const auto add_outline = [&](const Triangle& t, int sign) {
    for (int k = 0; k < 3; ++k) {
      const std::pair<int, int> edge = std::minmax(t[k], t[(k + 1) % 3]);
      if ((unmatched[edge] += edge.first == t[k] ? sign : -sign) == 0) unmatched.erase(edge);
    }
  };
  int run = 0;
  for (size_t t = 0; t < a.triangles.size() && run <= kMostInPolygon; ++t) {
    add_outline(a.triangles[t], 1);
    add_outline(b.triangles[t], -1);
    run = unmatched.empty() ? 0 : run + 1;
  }
  return run == 0;
}

}  // namespace sinew
