#include "fracture/pending_breaks.h"

#include "fracture/vicinity.h"

namespace sinew {
namespace {

/// Two planes are of one crack at a particle if their normals have at least this cosine, and they pass within
/// kSameCrackDistance spacings of each other there.
constexpr double kSameCrackCosine = 0.6;
constexpr double kSameCrackDistance = 0.8;

/// A piece of fewer particles than this is a crumb.
constexpr int kSmallestPiece = 12;

bool joins(const Break& broken, int i, int j) { return std::minmax(broken.i, broken.j) == std::minmax(i, j); }

}  // namespace

bool PendingBreaks::is_whole(int i, int j) const {
  if (!cloud_.are_bonded(i, j)) return false;
  const auto own = breaks_at_.find(i);
  return own == breaks_at_.end() ||
         std::ranges::none_of(own->second, [&](int k) { return joins(breaks_[k], i, j); });
}

void PendingBreaks::add(const Break& broken) {
  if (!is_whole(broken.i, broken.j)) return;
  for (const int i : {broken.i, broken.j}) breaks_at_[i].push_back(static_cast<int>(breaks_.size()));
  breaks_.push_back(broken);
}

bool PendingBreaks::is_gripped(int i, int j) const {
  return std::ranges::any_of(body_.pins, [&](const Pin& pin) {
    return time_ < pin.until && pin.stencil.holds(pin.box, body_.rest.rest_position(i)) &&
           pin.stencil.holds(pin.box, body_.rest.rest_position(j));
  });
}

bool PendingBreaks::is_edge(int i, int j) const {
  return std::ranges::any_of(body_.topology.shell_corners_at(i), [&](int corner) {
    return std::ranges::count(body_.rest.shell.triangles[corner / 3], j) > 0;
  });
}

std::vector<int> PendingBreaks::links_of(int i) const {
  std::vector<int> links = cloud_.families[i];
  if (body_.is_cloth()) std::erase_if(links, [&](int j) { return !is_edge(i, j); });
  if (const auto own = breaks_at_.find(i); own != breaks_at_.end()) {
    for (const int k : own->second) std::erase(links, breaks_[k].i + breaks_[k].j - i);
  }
  return links;
}

std::optional<double> PendingBreaks::known_height(int i, const Plane& plane) const {
  if (!breaks_at_.contains(i) && cloud_.particles[i].lost == 0) return std::nullopt;
  const double spacing = local_spacing(body_, i);
  const double plain = plane.height(cloud_.particles[i].position);
  double sum = 0;
  int count = 0;
  const auto consider = [&](const Break& broken) {
    const double cosine = dot(broken.normal, plane.normal);
    const double distance = abs(dot(cloud_.particles[i].position - broken.point, broken.normal));
    const double height = copysign(max(distance, kLeastHeight * spacing), broken.j == i ? cosine : -cosine);
    if (abs(cosine) < kSameCrackCosine || abs(height - plain) > kSameCrackDistance * spacing) return;
    sum += height;
    ++count;
  };
  for_each_break(i, consider);
  if (sum == 0) return std::nullopt;
  return sum / count;
}

/// The piece that a particle would be in after some more breaks, or an empty list if that piece is larger
/// than a crumb.
std::vector<int> PendingBreaks::crumb_at(int start, const std::vector<Break>& cuts) const {
  const auto holds = [&](int i, int j) {
    return is_whole(i, j) && std::ranges::none_of(cuts, [&](const Break& cut) { return joins(cut, i, j); });
  };
  std::vector<int> piece{start};
  const auto add = [&](int j) {
    if (std::ranges::count(piece, j) == 0) piece.push_back(j);
  };
  for (size_t next = 0; next < piece.size() && piece.size() < kSmallestPiece; ++next) {
    const int i = piece[next];
    if (body_.is_solid()) {
      for (const int j : cloud_.families[i]) {
        if (piece.size() < kSmallestPiece && holds(i, j)) add(j);
      }
      continue;
    }
    for (const int corner : body_.topology.shell_corners_at(i)) {
      const Triangle& t = body_.rest.shell.triangles[corner / 3];
      if (holds(t[0], t[1]) && holds(t[1], t[2]) && holds(t[2], t[0])) std::ranges::for_each(t, add);
    }
  }
  return piece.size() < kSmallestPiece ? piece : std::vector<int>();
}

std::vector<Break> PendingBreaks::without_crumbs(std::vector<Break> cuts) const {
  std::vector<int> ends;
  for (const Break& cut : cuts) ends.insert(ends.end(), {cut.i, cut.j});
  sort_without_repeats(ends);
  std::vector<int> crumbs;
  bool has_larger_piece = false;
  for (const int i : ends) {
    const std::vector<int> crumb = crumb_at(i, cuts);
    crumbs.insert(crumbs.end(), crumb.begin(), crumb.end());
    has_larger_piece = has_larger_piece || crumb.empty();
  }
  if (!has_larger_piece && body_.topology.count_pieces() <= 1) return cuts;
  std::erase_if(cuts, [&](const Break& cut) {
    return std::ranges::count(crumbs, cut.i) + std::ranges::count(crumbs, cut.j) > 0;
  });
  return cuts;
}

}  // namespace sinew
