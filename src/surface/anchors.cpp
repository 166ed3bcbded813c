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
  std::array<std::pair<double, int>, std::tuple_size_v<Anchors> + 1> nearest;  // By squared distance.
  size_t count = 0;
  double squared_reach = DBL_MAX;
  const auto consider = [&](int i) {
    const std::pair own{squared_length(arm(i)), i};
    if (own.first >= squared_reach) return;
    size_t at = count;
    for (; at > 0 && own < nearest[at - 1]; --at) nearest[at] = nearest[at - 1];
    nearest[at] = own;
    count = std::min(count + 1, nearest.size() - 1);
    if (at == 0) squared_reach = square(std::sqrt(own.first) + 0.9 * body.spacing);
  };
  consider(root);
  for (const int j : body.cloud().families[root]) consider(j);
  const bool is_particle = body.has_shell() && nearest[0].first < square(1e-6 * body.spacing);
  while (count > 1 && (is_particle || nearest[count - 1].first >= squared_reach)) --count;

  const auto weight = [&](size_t k) { return square(1 - nearest[k].first / squared_reach); };
  double total = 0;
  for (size_t k = 0; k < count; ++k) total += weight(k);
  Anchors anchors{};
  anchors.fill({nearest[0].second});
  for (size_t k = 0; k < count; ++k)
    anchors[k] = {nearest[k].second, static_cast<float>(weight(k) / total),
                  as<float>(arm(nearest[k].second))};
  return anchors;
}

}  // namespace sinew
