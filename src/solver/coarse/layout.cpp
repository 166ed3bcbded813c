#include "solver/coarse/layout.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "geometry/disjoint_sets.h"

namespace sinew {
namespace {

Vec3i corner_offset(int corner) { return {corner & 1, corner >> 1 & 1, corner >> 2 & 1}; }

/// A position measured from the grid's origin, in cells.
Vec3d place_in_grid(const CoarseLayout& layout, const Vec3d& position) {
  const Vec3d at = (position - layout.origin) / layout.spacing;
  return {at.x / layout.cell_size.x, at.y / layout.cell_size.y, at.z / layout.cell_size.z};
}

/// Fills in the cells and their nodes. Returns where each node is.
std::vector<Vec3i> find_cells(const Cloud& cloud, CoarseLayout& layout) {
  const std::vector<Cloud::Particle>& particles = cloud.particles;
  std::vector<Vec3i> homes;
  homes.reserve(particles.size());
  for (const Cloud::Particle& particle : particles)
    homes.push_back(as<int>(place_in_grid(layout, particle.position)));
  const auto for_each_bond = [&](auto visit) {
    for (int i = 0; i < std::ssize(particles); ++i) {
      for (const int j : cloud.families[i]) {
        if (j > i) visit(i, j, homes[j] - homes[i]);
      }
    }
  };

  DisjointSets parts(particles.size());
  for_each_bond([&](int i, int j, const Vec3i& step) {
    if (step == Vec3i{}) parts.join(i, j);
  });
  const auto cells = parts.label();

  DisjointSets corners(8 * static_cast<size_t>(cells.count));
  for_each_bond([&](int i, int j, const Vec3i& step) {
    for (int corner = 0; corner < 8 && cells.of[i] != cells.of[j]; ++corner) {
      const Vec3i seen = corner_offset(corner) - step;
      if (smallest(seen) >= 0 && largest(seen) <= 1)
        corners.join(8 * cells.of[i] + corner, 8 * cells.of[j] + dot(seen, Vec3i{1, 2, 4}));
    }
  });
  const auto nodes = corners.label();

  layout.cells.resize(cells.count);
  std::vector<Vec3i> places(nodes.count);
  for (int i = 0; i < std::ssize(particles); ++i) {
    CoarseLayout::Cell& cell = layout.cells[cells.of[i]];
    for (int corner = 0; corner < 8 && cell.particles.empty(); ++corner) {
      cell.nodes[corner] = nodes.of[8 * cells.of[i] + corner];
      places[cell.nodes[corner]] = homes[i] + corner_offset(corner);
    }
    cell.particles.push_back(i);
  }
  return places;
}

/// Numbers the nodes piece by piece, and plane by plane along an axis.
void renumber(CoarseLayout& layout, std::vector<Vec3i>& places, int axis) {
  DisjointSets pieces(places.size());
  for (const auto& cell : layout.cells) {
    for (const int node : cell.nodes) pieces.join(node, cell.nodes[0]);
  }
  const auto labels = pieces.label();
  std::vector<int> order(places.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int node) {
    return std::array{labels.of[node], places[node][axis], places[node][(axis + 1) % 3],
                      places[node][(axis + 2) % 3], node};
  });
  std::vector<int> number(order.size());
  const std::vector<Vec3i> old_places = places;
  for (int k = 0; k < std::ssize(order); ++k) {
    number[order[k]] = k;
    places[k] = old_places[order[k]];
  }

  layout.band_end.assign(order.size(), 0);
  for (auto& cell : layout.cells) {
    for (int& node : cell.nodes) node = number[node];
    const auto [first, last] = std::ranges::minmax(cell.nodes);
    layout.band_end[first] = max(layout.band_end[first], last + 1);
  }
  for (size_t node = 1; node < order.size(); ++node)
    layout.band_end[node] = max(layout.band_end[node], layout.band_end[node - 1]);
}

/// The cost of a factorisation, in products of 3 × 3 blocks.
double factorisation_cost(const CoarseLayout& layout) {
  double cost = 0;
  for (int node = 0; node < std::ssize(layout.band_end); ++node)
    cost += square(layout.band_end[node] - node + kTile / 3.0) / 2;
  return cost;
}

}  // namespace

CoarseLayout CoarseLayout::choose(const LiveBody& body, double allowance) {
  const double budget = 40.0 * body.count() + allowance;
  Bounds<double> bounds;
  for (const Cloud::Particle& particle : body.cloud().particles) bounds.add(particle.position);
  const Vec3i extent = as<int>(bounds.size() / body.spacing + Vec3d::all(1.501));
  const auto divide_up = [](int a, int b) { return (a + b - 1) / b; };
  for (int size = max(3, static_cast<int>(std::cbrt(body.count() / 1000.0)));; size += 1 + size / 8) {
    CoarseLayout layout;
    layout.origin = bounds.low - Vec3d::all(body.spacing / 2);
    layout.spacing = body.spacing;
    for (int k = 0; k < 3; ++k) layout.cell_size[k] = divide_up(extent[k], divide_up(extent[k], size));
    std::vector<Vec3i> places = find_cells(body.cloud(), layout);
    Vec3d costs{};
    for (int axis = 0; axis < 3; ++axis) {
      renumber(layout, places, axis);
      costs[axis] = factorisation_cost(layout);
    }
    if (smallest(costs) > budget && size < largest(extent)) continue;
    layout.band_axis = costs.x == smallest(costs) ? 0 : costs.y == smallest(costs) ? 1 : 2;
    renumber(layout, places, layout.band_axis);
    return layout;
  }
}

void CoarseLayout::lay_over(const Cloud& cloud) {
  std::map<int, Cell> old;
  for (Cell& cell : std::exchange(cells, {})) {
    const int first = cell.particles[0];
    old[first] = std::move(cell);
  }
  std::vector<Vec3i> places = find_cells(cloud, *this);
  renumber(*this, places, band_axis);
  for (Cell& cell : cells) {
    Cell& before = old[cell.particles[0]];
    if (before.particles.size() != cell.particles.size()) continue;
    cell.value_products = std::move(before.value_products);
    cell.gradient_products = std::move(before.gradient_products);
  }
}

Vec3d CoarseLayout::place_in_cell(const Vec3d& position) const {
  const Vec3d place = place_in_grid(*this, position);
  return place - as<double>(as<int>(place));
}

}  // namespace sinew
