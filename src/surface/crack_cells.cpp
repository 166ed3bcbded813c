#include "surface/crack_cells.h"

namespace sinew {
namespace {

/// The greatest distance, in spacings, from a particle to the centre of any cell that may hold some of its
/// matter.
constexpr double kFarthestMatter = 2.3;

std::vector<Vec3i> steps_by_length() {
  std::vector<Vec3i> steps;
  for_each_cell(Vec3i::all(-2), Vec3i::all(2), [&](const Vec3i& step) {
    if (dot(step, step) < square(kFarthestMatter)) steps.push_back(step);
  });
  std::ranges::stable_sort(steps, {}, [](const Vec3i& step) { return dot(step, step); });
  return steps;
}

}  // namespace

CrackCells::CrackCells(const LiveBody& body, const ParticleFinder& finder)
    : body_(body),
      finder_(finder),
      // The lattice is laid around the particles, but off by a little, so that no face of a box lies in one
      // of the planes.
      origin_(body.cloud().particles[0].position - Vec3d{0.5213, 0.5171, 0.5137} * body.spacing),
      breaks_of_(body.count()) {
  for (const Break& broken : body.topology.breaks()) {
    for (const int i : {broken.i, broken.j}) breaks_of_[i].push_back(&broken);
  }
  residents_.reserve(breaks_of_.size());
  for (int i = 0; i < body.count() && body.cloud().is_lattice; ++i)
    residents_[cell_key(cell_at(to_lattice(body.cloud().particles[i].position)))] = i;
  std::unordered_set<int64_t> seen;
  std::vector<Vec3i> waiting;
  const auto look_at = [&](const Vec3i& cell) {
    if (seen.insert(cell_key(cell)).second) waiting.push_back(cell);
  };
  for (int i = 0; i < body.count(); ++i) {
    if (breaks_of_[i].empty()) continue;
    double reach = 0;
    for (const Break* broken : breaks_of_[i])
      reach = max(reach, length(body.cloud().bond(broken->i, broken->j)) / body.spacing);
    const Vec3d at = to_lattice(body.cloud().particles[i].position);
    reach = body.cloud().is_lattice ? 1 : 1 + 0.6 * reach;
    for_each_cell(cell_at(at - Vec3d::all(reach)), cell_at(at + Vec3d::all(reach)), look_at);
  }

  // Two pieces may lie side by side beyond the cut that parted them, so their border is followed as far as
  // there is matter.

  while (!waiting.empty()) {
    const Vec3i cell = waiting.back();
    waiting.pop_back();
    const int own = near_owner(cell);
    for (int axis = 0; axis < 3 && own >= 0; ++axis) {
      const int other = near_owner(cell + unit_step(axis));
      if (other < 0 || !are_apart(own, other)) continue;
      add_face({cell, axis}, own, other);
      const bool is_near =
          length(body.cloud().particles[own].position - centre_of(cell)) < kFarthestMatter * body.spacing;
      if (is_near && body.piece_of(own) != body.piece_of(other))
        for_each_cell(cell + unit_step(axis) - Vec3i::all(1), cell + Vec3i::all(1), look_at);
    }
  }
}

int CrackCells::near_owner(const Vec3i& cell) {
  const auto [entry, is_new] = owners_.try_emplace(cell_key(cell), -1);
  if (!is_new) return entry->second;
  if (!body_.cloud().is_lattice) return entry->second = finder_.nearest(centre_of(cell));
  static const std::vector<Vec3i> steps = steps_by_length();
  for (const Vec3i& step : steps) {
    if (const auto found = residents_.find(cell_key(cell + step)); found != residents_.end())
      return entry->second = found->second;
  }
  return -1;
}

int CrackCells::owner(const Vec3i& cell) {
  const int near = near_owner(cell);
  return near >= 0 ? near : finder_.nearest(centre_of(cell));
}

bool CrackCells::are_apart(int i, int j) const {
  const Cloud& cloud = body_.cloud();
  if (i == j || cloud.are_bonded(i, j)) return false;
  if (body_.piece_of(i) != body_.piece_of(j)) return true;
  if (std::ranges::any_of(breaks_of_[i],
                          [&](const Break* broken) { return broken->i == j || broken->j == j; }))
    return true;
  return std::ranges::none_of(cloud.families[i], [&](int k) { return cloud.are_bonded(j, k); });
}

void CrackCells::add_face(const Face& face, int i, int j) {
  faces_.push_back(face);
  cracks_[face.axis].insert(cell_key(face.cell));
  const Vec3i low = face.cell + unit_step(face.axis);
  const Vec3i high = face.cell + Vec3i::all(1);
  for_each_cell(low - Vec3i::all(1), high, [&](const Vec3i& cell) { disturbed_.insert(cell_key(cell)); });
  bounds_.add({as<double>(low) - Vec3d::all(1), as<double>(high) + Vec3d::all(1)});

  // The break of this very bond, or else the nearest.
  const Vec3d middle = from_lattice(as<double>(low + high) / 2);
  const auto distance = [&](const Break* broken) {
    return std::minmax(broken->i, broken->j) == std::minmax(i, j) ? 0
                                                                  : squared_length(broken->point - middle);
  };
  const std::vector<const Break*>& breaks = breaks_of_[breaks_of_[i].empty() ? j : i];
  if (breaks.empty()) return;
  const Break& broken = **std::ranges::min_element(breaks, {}, distance);
  for_each_cell(low, high, [&](const Vec3i& place) {
    Corner& corner = corners_[cell_key(place)];
    corner.planes += outer(broken.normal);
    corner.pull += broken.normal * dot(broken.normal, to_lattice(broken.point) - as<double>(place));
  });
}

bool CrackCells::is_disturbed(const Bounds<double>& box) const {
  bool is_disturbed = false;
  if (!box.overlaps(bounds_)) return false;
  for_each_cell(
      cell_at(max(box.low, bounds_.low)), cell_at(min(box.high, bounds_.high)),
      [&](const Vec3i& cell) { is_disturbed = is_disturbed || disturbed_.contains(cell_key(cell)); });
  return is_disturbed;
}

Vec3d CrackCells::warp(const Vec3d& at) const {
  constexpr Vec3d kMost{0.49, 0.49, 0.49};  // So that no cell turns inside out.
  const Vec3i cell = cell_at(at);
  Vec3d shift{};
  for_each_cell(cell, cell + Vec3i::all(1), [&](const Vec3i& place) {
    const Vec3d offset = at - as<double>(place);
    const double weight = (1 - abs(offset.x)) * (1 - abs(offset.y)) * (1 - abs(offset.z));
    const auto corner = weight > 0 ? corners_.find(cell_key(place)) : corners_.end();
    if (corner != corners_.end())
      shift += max(min(solve(corner->second.planes, corner->second.pull), kMost), -kMost) * weight;
  });
  return shift;
}

}  // namespace sinew
