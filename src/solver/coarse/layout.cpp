#include "solver/coarse/layout.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "geometry/disjoint_sets.h"
#include "geometry/point_grid.h"

namespace sinew {
namespace {

Vec3i corner_offset(int corner) { return {corner & 1, corner >> 1 & 1, corner >> 2 & 1}; }

}  // namespace

CoarseLayout CoarseLayout::choose(const LiveBody& body, double allowance) {
  constexpr double kProductsInASweep = 72;  // For each particle.
  const double budget = kProductsInASweep * body.count() + allowance;
  Bounds<double> bounds;
  for (const Cloud::Particle& particle : body.cloud().particles) bounds.add(particle.position);
  const Vec3i extent = as<int>(bounds.size() / body.spacing + Vec3d::all(1.501));
  const auto divide_up = [](int a, int b) { return (a + b - 1) / b; };
  for (int size = max(3, static_cast<int>(std::cbrt(body.count() / 2000.0)));; size += 1 + size / 8) {
    Vec3i cell_size;
    for (int k = 0; k < 3; ++k) cell_size[k] = divide_up(extent[k], divide_up(extent[k], size));
    CoarseLayout layout(body, bounds.low - Vec3d::all(body.spacing / 2), cell_size);
    if (layout.dissection_.cost() <= budget || size >= largest(extent)) return layout;
  }
}

CoarseLayout::CoarseLayout(const LiveBody& body, const Vec3d& origin, const Vec3i& cell_size)
    : body_(&body),
      origin_(origin),
      cell_size_(cell_size),
      known_breaks_(body.topology.breaks().size()),
      cell_of_(body.count()) {
  std::unordered_map<int64_t, int> box_at;
  for (int i = 0; i < body.count(); ++i) {
    const Vec3i place = as<int>(place_in_grid(i));
    const auto [entry, is_new] = box_at.try_emplace(cell_key(place), static_cast<int>(boxes_.size()));
    if (is_new) boxes_.push_back({place, {{}}});
    boxes_[entry->second].parts[0].push_back(i);
    cell_of_[i].box = entry->second;
  }
  std::vector<int> all(boxes_.size());
  std::iota(all.begin(), all.end(), 0);
  look_at(all);
  find_nodes();
}

bool CoarseLayout::follow_breaks() {
  const std::vector<int> particles = body_->topology.particles_broken_since(known_breaks_);
  if (particles.empty()) return false;
  std::vector<int> boxes;
  boxes.reserve(particles.size());
  for (const int i : particles) boxes.push_back(cell_of_[i].box);
  sort_without_repeats(boxes);
  look_at(boxes);
  return find_nodes();
}

/// Recomputes the parts and links of these boxes. Their neighbours may lack links to the new parts, which is
/// harmless because these boxes record the same links from their side.
void CoarseLayout::look_at(const std::vector<int>& boxes) {
  for (const int box : boxes) find_parts(boxes_[box]);
  for (const int box : boxes) find_links(boxes_[box]);
}

void CoarseLayout::find_parts(Box& box) {
  std::vector<int> particles;
  for (const std::vector<int>& part : std::exchange(box.parts, {}))
    particles.insert(particles.end(), part.begin(), part.end());
  std::ranges::sort(particles);
  for (const int i : particles) cell_of_[i].part = -1;
  std::vector<int> waiting;
  for (const int seed : particles) {
    if (cell_of_[seed].part < 0) {
      cell_of_[seed].part = static_cast<int>(box.parts.size());
      box.parts.emplace_back();
      waiting = {seed};
    }
    while (!waiting.empty()) {
      const int i = waiting.back();
      waiting.pop_back();
      for (const int j : body_->cloud().families[i]) {
        if (cell_of_[j].box != cell_of_[i].box || cell_of_[j].part >= 0) continue;
        cell_of_[j].part = cell_of_[i].part;
        waiting.push_back(j);
      }
    }
    box.parts[cell_of_[seed].part].push_back(seed);
  }
}

void CoarseLayout::find_links(Box& box) {
  box.links.clear();
  for (const std::vector<int>& part : box.parts) {
    std::vector<Cell> linked{cell_of_[part[0]]};
    for (const int i : part) {
      for (const int j : body_->cloud().families[i]) {
        if (std::ranges::find(linked, cell_of_[j]) != linked.end()) continue;
        linked.push_back(cell_of_[j]);
        box.links.emplace_back(i, j);
      }
    }
  }
}

/// Cells that are linked share the corners that they have in common. Returns whether there are now more cells
/// or nodes.
bool CoarseLayout::find_nodes() {
  const size_t cells_before = cells_.size();
  cells_.clear();
  std::vector<int> first_cell;
  for (int box = 0; box < std::ssize(boxes_); ++box) {
    first_cell.push_back(static_cast<int>(cells_.size()));
    for (int part = 0; part < std::ssize(boxes_[box].parts); ++part) cells_.push_back({box, part});
  }
  const auto first_corner = [&](int i) { return 8 * (first_cell[cell_of_[i].box] + cell_of_[i].part); };
  DisjointSets corners(8 * cells_.size());
  for (const Box& box : boxes_) {
    for (const auto& [i, j] : box.links) {
      const Vec3i step = boxes_[cell_of_[j].box].place - box.place;
      for (int corner = 0; corner < 8; ++corner) {
        const Vec3i seen = corner_offset(corner) - step;
        if (smallest(seen) >= 0 && largest(seen) <= 1)
          corners.join(first_corner(i) + corner, first_corner(j) + dot(seen, Vec3i{1, 2, 4}));
      }
    }
  }
  const auto nodes = corners.label();
  if (cells_.size() == cells_before && nodes.count == dissection_.node_count) return false;

  nodes_of_cells_.resize(cells_.size());
  std::vector<Vec3i> places(nodes.count);
  for (size_t cell = 0; cell < cells_.size(); ++cell) {
    for (int corner = 0; corner < 8; ++corner) {
      const int node = nodes_of_cells_[cell][corner] = nodes.of[8 * cell + corner];
      places[node] = boxes_[cells_[cell].box].place + corner_offset(corner);
    }
  }
  dissection_ = Dissection::of(nodes_of_cells_, places);
  return true;
}

/// Returns a particle's rest position relative to the grid's origin, in cells.
Vec3d CoarseLayout::place_in_grid(int particle) const {
  const Vec3d at = (body_->cloud().particles[particle].position - origin_) / body_->spacing;
  return {at.x / cell_size_.x, at.y / cell_size_.y, at.z / cell_size_.z};
}

Vec3d CoarseLayout::place_in_cell(int particle) const {
  const Vec3d place = place_in_grid(particle);
  return place - as<double>(as<int>(place));
}

}  // namespace sinew
