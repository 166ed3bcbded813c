#include "surface/anchors.h"

namespace sinew {

ParticleFinder::ParticleFinder(const LiveBody& body)
    : body_(body), grid_(body.cloud().particles[0].position, 2 * body.spacing) {
  for (int i = 0; i < body.count(); ++i) grid_.add(i, body.cloud().particles[i].position);
}

int ParticleFinder::nearest(const Vec3d& point) const {
  std::pair nearest{DBL_MAX, 0};
  const auto consider = [&](int i) {
    nearest = std::min(nearest, {squared_length(body_.cloud().particles[i].position - point), i});
  };
  for (const double spacings : {1.1, 2.0, 4.0}) {
    grid_.near(point, spacings * body_.spacing, consider);
    if (nearest.first <= square(spacings * body_.spacing)) return nearest.second;
  }
  for (int i = 0; i < body_.count(); ++i) consider(i);
  return nearest.second;
}

Anchors anchors_around(const LiveBody& body, int root, const Vec3d& vertex) {
  const auto arm = [&](int i) { return vertex - body.cloud().particles[i].position; };
  std::vector<std::pair<double, int>> found;
  found.reserve(body.cloud().families[root].size() + 1);
  found.emplace_back(length(arm(root)), root);
  for (const int j : body.cloud().families[root]) found.emplace_back(length(arm(j)), j);
  std::ranges::sort(found);

  Anchors anchors{};
  anchors.fill({found[0].second});
  const bool is_particle = body.has_shell() && found[0].first < 1e-6 * body.spacing;
  found.resize(is_particle ? 1 : std::min(found.size(), anchors.size()));
  const double reach = found[0].first + 0.9 * body.spacing;
  const auto weight = [&](double distance) { return square(max(0.0, 1 - square(distance / reach))); };
  double total = 0;
  for (const auto& [distance, i] : found) total += weight(distance);
  for (size_t k = 0; k < found.size(); ++k)
    anchors[k] = {found[k].second, static_cast<float>(weight(found[k].first) / total),
                  as<float>(arm(found[k].second))};
  return anchors;
}

}  // namespace sinew
