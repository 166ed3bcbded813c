#include "surface/solid_opener.h"

#include <algorithm>
#include <utility>

namespace sinew {
namespace {

std::vector<Vec3d> in_lattice(const CrackCells& cells, std::vector<Vec3d> points) {
  for (Vec3d& point : points) point = cells.to_lattice(point);
  return points;
}

}  // namespace

SolidOpener::SolidOpener(const SolidShape& shape, const std::vector<int>& roots,
                         const std::vector<int>& slots, AnchorTable& table)
    : shape_(shape),
      mesh_(shape.repaired.mesh),
      cells_(shape.body, shape.finder),
      slicer_(
          in_lattice(cells_, mesh_.vertices),
          [this](const Vec3d& at) {
            return static_cast<int>(std::lround(shape_.tree.winding(cells_.from_lattice(at))));
          },
          shape.repaired.is_closed()),
      vertices_(shape, cells_, slicer_.vertices(), roots, slots, table),
      sources_(mesh_.triangles.size()),
      is_on_sliced_(mesh_.vertices.size()) {}

void SolidOpener::follow_breaks() {
  const CrackCells::Changes news = cells_.follow_breaks();
  for (const Vec3i& cell : news.disturbed_cells) slice_through(cell);
  const auto known = std::ssize(sections_);
  for (const CrackCells::Face& face : news.faces)
    sections_.push_back({{cell_key(face.cell), face.axis}, fill(face)});
  std::ranges::sort(sections_.begin() + known, sections_.end(), {}, &Section::face);
  std::ranges::inplace_merge(sections_, sections_.begin() + known, {}, &Section::face);
}

/// Slices the triangles whose boxes reach into a cell.
void SolidOpener::slice_through(const Vec3i& cell) {
  const Vec3d margin = Vec3d::all(1e-6);
  for (const int t :
       shape_.tree.overlapping({cells_.from_lattice(as<double>(cell) - margin),
                                cells_.from_lattice(as<double>(cell + Vec3i::all(1)) + margin)})) {
    if (sources_[t].fragments.end > 0) continue;
    const auto [a, b, c] = mesh_.triangles[t];
    const Vec3i low = min(vertices_.cell_of(a), min(vertices_.cell_of(b), vertices_.cell_of(c)));
    const Vec3i high = max(vertices_.cell_of(a), max(vertices_.cell_of(b), vertices_.cell_of(c)));
    if (smallest(min(cell - low, high - cell)) >= 0) sources_[t].fragments = slice(t);
  }
}

SolidOpener::Range SolidOpener::slice(int t) {
  const int first = static_cast<int>(parts_.size());
  const size_t known = slicer_.fragments().size();
  slicer_.slice(mesh_.triangles[t], t);
  for (const int v : mesh_.triangles[t]) is_on_sliced_[v] = 1;
  for (const CellSlicer::Fragment& fragment : std::span(slicer_.fragments()).subspan(known)) {
    const std::span<const int> corners = slicer_.corners_of(fragment);
    const auto use = [&](size_t k) { return vertices_.use(corners[k], fragment.cell, t); };
    for (size_t last = 2; last < corners.size(); ++last) parts_.push_back({use(0), use(last - 1), use(last)});
  }
  return {first, static_cast<int>(parts_.size())};
}

SolidOpener::Range SolidOpener::fill(const CrackCells::Face& face) {
  const int first = static_cast<int>(parts_.size());
  const auto below = [&](int v) { return vertices_.use(v, face.cell); };
  const auto above = [&](int v) { return vertices_.use(v, face.cell + unit_step(face.axis)); };
  for (const auto& [a, b, c] : slicer_.section(face.cell, face.axis)) {
    parts_.push_back({below(a), below(b), below(c)});
    parts_.push_back({above(a), above(c), above(b)});
  }
  return {first, static_cast<int>(parts_.size())};
}

AnchoredSurface SolidOpener::open() {
  follow_breaks();
  AnchoredSurface surface;
  std::vector<Triangle>& triangles = surface.mesh.triangles;
  triangles.reserve(2 * sources_.size() + parts_.size());
  surface.source_triangles.reserve(triangles.capacity());
  const auto list = [&](const Range& range) {
    triangles.insert(triangles.end(), parts_.begin() + range.first, parts_.begin() + range.end);
  };
  for (int t = 0; t < std::ssize(sources_); ++t) {
    sources_[t].fragments.end > 0 ? list(sources_[t].fragments) : list_unsliced(t, triangles);
    while (surface.source_triangles.size() < triangles.size())
      surface.source_triangles.push_back(shape_.repaired.source_triangle[t]);
  }
  for (const Section& section : sections_) list(section.sides);
  vertices_.update();
  number_vertices(surface);
  return surface;
}

/// A triangle whose neighbours have put vertices on its edges becomes a fan.
void SolidOpener::list_unsliced(int t, std::vector<Triangle>& triangles) {
  const auto [a, b, c] = mesh_.triangles[t];
  const CellSlicer::Polygon outline = is_on_sliced_[a] + is_on_sliced_[b] + is_on_sliced_[c] < 2
                                          ? CellSlicer::Polygon()
                                          : slicer_.outline({a, b, c});
  if (outline.size() <= 3) return triangles.push_back({8 * a, 8 * b, 8 * c});
  int& middle = sources_[t].middle;
  if (middle < 0)
    middle = slicer_.add_vertex(
        cells_.to_lattice((mesh_.vertices[a] + mesh_.vertices[b] + mesh_.vertices[c]) / 3));
  const int hub = vertices_.use(middle, cell_at(slicer_.vertices()[middle]), t);
  const auto use = [&](size_t k) { return vertices_.use(outline[k], vertices_.cell_of(outline[k])); };
  for (size_t k = 0; k < outline.size(); ++k)
    triangles.push_back({hub, use(k), use((k + 1) % outline.size())});
}

/// Turns the corners of the triangles from uses into numbers, which the copies get as they first come up.
void SolidOpener::number_vertices(AnchoredSurface& surface) const {
  std::vector<int> numbers(vertices_.copy_count(), -1);
  surface.mesh.vertices.reserve(numbers.size());
  surface.slots.reserve(numbers.size());
  for (Triangle& triangle : surface.mesh.triangles) {
    for (int& corner : triangle) {
      const int copy = vertices_.copy_for(corner);
      if (numbers[copy] < 0) {
        numbers[copy] = static_cast<int>(surface.slots.size());
        surface.slots.push_back(vertices_.slot_of(copy));
        surface.mesh.vertices.push_back(vertices_.point_of(corner));
      }
      corner = numbers[copy];
    }
  }
}

}  // namespace sinew
