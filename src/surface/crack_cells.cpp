#include "surface/crack_cells.h"

#include <utility>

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
      watched_by_(body.count()) {
  for (int i = 0; i < body.count() && body.cloud().is_lattice; ++i)
    cells_[cell_at(to_lattice(body.cloud().particles[i].position))].resident = i;
}

CrackCells::Changes CrackCells::follow_breaks() {
  for (const int i : body_.topology.particles_broken_since(known_breaks_)) watch_around(i);
  if (std::exchange(known_pieces_, body_.topology.count_pieces()) != body_.topology.count_pieces())
    std::erase_if(inner_faces_, [&](const Face& face) { return follow_border(face); });

  Changes news;
  while (!waiting_.empty()) {
    const Vec3i cell = waiting_.back();
    waiting_.pop_back();
    examine(cell, news);
  }
  return news;
}

void CrackCells::watch_around(int particle) {
  const Cloud& cloud = body_.cloud();
  double longest = 0;
  for (const int k : body_.topology.breaks_at(particle)) {
    const Break& broken = body_.topology.breaks()[k];
    longest = max(longest, squared_length(cloud.bond(broken.i, broken.j)));
  }
  const Vec3d reach = Vec3d::all(cloud.is_lattice ? 1 : 1 + 0.6 * std::sqrt(longest) / body_.spacing);
  const Vec3d at = to_lattice(cloud.particles[particle].position);
  for_each_cell(cell_at(at - reach), cell_at(at + reach), [&](const Vec3i& cell) { watch(cell); });
  for (const Vec3i& cell : watched_by_[particle]) look_again(cell);
}

void CrackCells::watch(const Vec3i& cell) {
  if (std::exchange(cells_[cell].is_watched, true) || near_owner(cell) == kNone) return;
  for (const Vec3i& side : {cell, cell + unit_step(0), cell + unit_step(1), cell + unit_step(2)}) {
    if (const int i = near_owner(side); i != kNone) watched_by_[i].push_back(cell);
  }
  look_again(cell);
}

void CrackCells::look_again(const Vec3i& cell) {
  if (!std::exchange(cells_[cell].is_waiting, true)) waiting_.push_back(cell);
}

void CrackCells::examine(const Vec3i& cell, Changes& news) {
  Cell& state = cells_[cell];
  state.is_waiting = false;
  for (int axis = 0; axis < 3; ++axis) {
    const Face face{cell, axis};
    const int other = near_owner(cell + unit_step(axis));
    const bool was_whole = state.breaks[axis] == kWhole;
    if (was_whole && (other == kNone || !are_apart(state.owner, other))) continue;
    const int broken = break_at(face, state.owner, other);
    if (std::exchange(state.breaks[axis], broken) != broken) note_change(face, news);
    if (!was_whole) continue;
    news.faces.push_back(face);
    if (!follow_border(face)) inner_faces_.push_back(face);
  }
}

/// Two pieces may lie side by side beyond the cut that parted them, so their border is followed as far as
/// there is matter. Returns whether the face is on such a border.
bool CrackCells::follow_border(const Face& face) {
  const Vec3i above = face.cell + unit_step(face.axis);
  const int own = near_owner(face.cell);
  if (body_.piece_of(own) == body_.piece_of(near_owner(above))) return false;
  if (length(body_.cloud().particles[own].position - centre_of(face.cell)) < kFarthestMatter * body_.spacing)
    for_each_cell(above - Vec3i::all(1), face.cell + Vec3i::all(1), [&](const Vec3i& cell) { watch(cell); });
  return true;
}

int CrackCells::near_owner(const Vec3i& cell) {
  int& owner = cells_[cell].owner;
  if (owner != kUnknown) return owner;
  if (!body_.cloud().is_lattice) return owner = finder_.nearest(centre_of(cell));
  static const std::vector<Vec3i> steps = steps_by_length();
  for (const Vec3i& step : steps) {
    if (const int resident = cells_[cell + step].resident; resident != kNone) return owner = resident;
  }
  return owner = kNone;
}

int CrackCells::owner(const Vec3i& cell) {
  const int near = near_owner(cell);
  return near >= 0 ? near : finder_.nearest(centre_of(cell));
}

bool CrackCells::are_apart(int i, int j) const {
  const Cloud& cloud = body_.cloud();
  if (i == j || cloud.are_bonded(i, j)) return false;
  if (body_.piece_of(i) != body_.piece_of(j)) return true;
  if (cloud.particles[i].lost + cloud.particles[j].lost == 0) return false;
  const std::vector<Break>& breaks = body_.topology.breaks();
  if (std::ranges::any_of(body_.topology.breaks_at(i),
                          [&](int k) { return breaks[k].i == j || breaks[k].j == j; }))
    return true;
  return std::ranges::none_of(cloud.families[i], [&](int k) { return cloud.are_bonded(j, k); });
}

/// Returns the break of the bond between i and j, or else the break at one of them that is nearest to the
/// face.
int CrackCells::break_at(const Face& face, int i, int j) const {
  const Vec3d middle = from_lattice(as<double>(face.cell * 2 + unit_step(face.axis) + Vec3i::all(1)) / 2);
  const auto distance = [&](int k) {
    const Break& broken = body_.topology.breaks()[k];
    return std::minmax(broken.i, broken.j) == std::minmax(i, j) ? 0 : squared_length(broken.point - middle);
  };
  const std::span<const int> breaks = body_.topology.breaks_at(body_.topology.breaks_at(i).empty() ? j : i);
  return breaks.empty() ? kNone : std::ranges::min(breaks, {}, distance);
}

void CrackCells::note_change(const Face& face, Changes& news) {
  const Vec3i low = face.cell + unit_step(face.axis);
  const Vec3i high = face.cell + Vec3i::all(1);
  for_each_cell(low, high, [&](const Vec3i& corner) { cells_[corner].is_shift_stale = true; });
  for_each_cell(low - Vec3i::all(1), high, [&](const Vec3i& cell) {
    if (cells_[cell].changes++ == 0) news.disturbed_cells.push_back(cell);
  });
}

/// The shift that best lays a corner on the planes of the faces around it.
const Vec3d& CrackCells::shift_of(const Vec3i& corner) {
  // Where cracks meet, the limit kMost keeps cells from turning inside out. A single plane may press cells
  // flat, as it must where a cell at the rim belongs to a particle on the plane's other side.
  constexpr double kMost = 0.49, kMostOnOnePlane = 1.5;
  Cell& state = cells_[corner];
  if (!std::exchange(state.is_shift_stale, false)) return state.shift;
  auto planes = Sym3<double>::zero();
  Vec3d pull{};
  for (int axis = 0; axis < 3; ++axis) {
    for_each_cell(corner - Vec3i::all(1), corner - unit_step(axis), [&](const Vec3i& cell) {
      const int k = cells_[cell].breaks[axis];
      if (k < 0) return;
      const Break& broken = body_.topology.breaks()[k];
      planes += outer(broken.normal);
      pull += broken.normal * dot(broken.normal, to_lattice(broken.point) - as<double>(corner));
    });
  }
  const Vec3d shift = solve(planes + Sym3<double>::identity(0.02), pull);
  const bool is_one_plane = contract(planes.full(), planes.full()) > 0.999 * square(trace(planes));
  if (!is_one_plane) return state.shift = max(min(shift, Vec3d::all(kMost)), Vec3d::all(-kMost));
  return state.shift = shift * min(kMostOnOnePlane / (length(shift) + kTiny), 1.0);
}

Vec3d CrackCells::warp(const Vec3d& at) {
  const Vec3i cell = cell_at(at);
  Vec3d shift{};
  for_each_cell(cell, cell + Vec3i::all(1), [&](const Vec3i& corner) {
    const Vec3d offset = at - as<double>(corner);
    const double weight = (1 - abs(offset.x)) * (1 - abs(offset.y)) * (1 - abs(offset.z));
    if (weight > 0) shift += shift_of(corner) * weight;
  });
  return shift;
}

}  // namespace sinew
