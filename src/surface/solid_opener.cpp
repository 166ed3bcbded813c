#include "surface/solid_opener.h"

#include <algorithm>
#include <utility>

namespace sinew {
namespace {

Vec3i octant_offset(int octant) { return {octant & 1, octant >> 1 & 1, octant >> 2}; }

std::vector<Vec3d> in_lattice(const CrackCells& cells, std::vector<Vec3d> points) {
  for (Vec3d& point : points) point = cells.to_lattice(point);
  return points;
}

}  // namespace

SolidOpener::SolidOpener(const SolidShape& shape, const std::vector<int>& roots,
                         const std::vector<int>& slots, AnchorTable& table)
    : shape_(shape),
      body_(shape.body),
      mesh_(shape.repaired.mesh),
      table_(table),
      cells_(body_, shape.finder),
      slicer_(
          in_lattice(cells_, mesh_.vertices),
          [this](const Vec3d& at) {
            return static_cast<int>(std::lround(shape_.tree.winding(cells_.from_lattice(at))));
          },
          shape.repaired.is_closed()),
      sources_(mesh_.triangles.size()),
      is_on_sliced_(mesh_.vertices.size()) {
  add_new_vertices();
  for (int v = 0; v < std::ssize(vertices_); ++v) {
    const int original = shape.repaired.source_vertex[v];
    vertices_[v].root = roots[original];
    vertices_[v].point = mesh_.vertices[v];
    vertices_[v].copies[0] = v;
    copies_.push_back({.slot = slots[original], .root = roots[original]});
  }
}

void SolidOpener::follow_breaks() {
  const CrackCells::News news = cells_.follow_breaks();
  for (const Vec3i& cell : news.disturbed_cells) slice_through(cell);
  const auto known = std::ssize(sections_);
  for (const CrackCells::Face& face : news.faces)
    sections_.push_back({face, slicer_.section(face.cell, face.axis)});
  const auto order = [](const Section& section) {
    return std::pair(cell_key(section.face.cell), section.face.axis);
  };
  std::ranges::sort(sections_.begin() + known, sections_.end(), {}, order);
  std::ranges::inplace_merge(sections_, sections_.begin() + known, {}, order);
  add_new_vertices();
}

/// Slices the triangles whose boxes reach into a cell.
void SolidOpener::slice_through(const Vec3i& cell) {
  const Vec3d margin = Vec3d::all(1e-6);
  for (const int t :
       shape_.tree.overlapping({cells_.from_lattice(as<double>(cell) - margin),
                                cells_.from_lattice(as<double>(cell + Vec3i::all(1)) + margin)})) {
    Source& source = sources_[t];
    if (source.end_fragment > 0) continue;
    const auto [a, b, c] = mesh_.triangles[t];
    const Vec3i low = min(vertices_[a].cell, min(vertices_[b].cell, vertices_[c].cell));
    const Vec3i high = max(vertices_[a].cell, max(vertices_[b].cell, vertices_[c].cell));
    if (smallest(min(cell - low, high - cell)) < 0) continue;
    source.first_fragment = static_cast<int>(slicer_.fragments().size());
    slicer_.slice(mesh_.triangles[t], t);
    source.end_fragment = static_cast<int>(slicer_.fragments().size());
    for (const int v : {a, b, c}) is_on_sliced_[v] = 1;
  }
}

void SolidOpener::add_new_vertices() {
  while (vertices_.size() < slicer_.vertices().size()) {
    const Vec3i cell = cell_at(slicer_.vertices()[vertices_.size()]);
    vertices_.push_back({cell, &cells_.changes_at(cell)});
  }
}

AnchoredSurface SolidOpener::open() {
  follow_breaks();
  ++opening_;
  surface_ = {};
  std::vector<Triangle>& triangles = surface_.mesh.triangles;
  const size_t room = vertices_.size() + 2 * sections_.size();
  surface_.mesh.vertices.reserve(room);
  surface_.slots.reserve(room);
  triangles.reserve(2 * room);
  surface_.source_triangles.reserve(2 * room);

  std::vector<int> corners;
  for (int t = 0; t < std::ssize(sources_); ++t) {
    if (sources_[t].end_fragment == 0) list_unsliced(t);
    for (int k = sources_[t].first_fragment; k < sources_[t].end_fragment; ++k) {
      const CellSlicer::Fragment& fragment = slicer_.fragments()[k];
      corners.clear();
      for (const int v : fragment.corners) corners.push_back(copy_of(v, t, &fragment.cell));
      for (size_t last = 2; last < corners.size(); ++last)
        triangles.push_back({corners[0], corners[last - 1], corners[last]});
    }
    while (surface_.source_triangles.size() < triangles.size())
      surface_.source_triangles.push_back(shape_.repaired.source_triangle[t]);
  }
  for (const auto& [face, filling] : sections_) {
    const Vec3i above = face.cell + unit_step(face.axis);
    for (const auto& [a, b, c] : filling) {
      triangles.push_back({copy_of(a, 0, &face.cell), copy_of(b, 0, &face.cell), copy_of(c, 0, &face.cell)});
      triangles.push_back({copy_of(a, 0, &above), copy_of(c, 0, &above), copy_of(b, 0, &above)});
    }
  }
  return std::move(surface_);
}

/// A triangle whose neighbours have put vertices on its edges becomes a fan.
void SolidOpener::list_unsliced(int t) {
  const auto [a, b, c] = mesh_.triangles[t];
  const CellSlicer::Polygon outline = is_on_sliced_[a] + is_on_sliced_[b] + is_on_sliced_[c] < 2
                                          ? CellSlicer::Polygon()
                                          : slicer_.outline({a, b, c});
  std::vector<Triangle>& triangles = surface_.mesh.triangles;
  if (outline.size() <= 3) return triangles.push_back({copy_of(a, t), copy_of(b, t), copy_of(c, t)});
  int& middle = sources_[t].middle;
  if (middle < 0) {
    middle = slicer_.add_vertex(
        cells_.to_lattice((mesh_.vertices[a] + mesh_.vertices[b] + mesh_.vertices[c]) / 3));
    add_new_vertices();
  }
  for (size_t k = 0; k < outline.size(); ++k)
    triangles.push_back(
        {copy_of(middle, t), copy_of(outline[k], t), copy_of(outline[(k + 1) % outline.size()], t)});
}

/// The number in the surface of a vertex as a cell has it. `facing` is the triangle that is being listed.
int SolidOpener::copy_of(int v, int facing, const Vec3i* cell) {
  Vertex& vertex = vertices_[v];
  if (std::exchange(vertex.listed_in, opening_) != opening_) place(v, facing);
  int& index = vertex.copies[vertex.group[cell ? dot(vertex.cell - *cell, Vec3i{1, 2, 4}) & 7 : 0]];
  if (index < 0) {
    index = static_cast<int>(copies_.size());
    copies_.push_back({table_.add_slot()});
  }
  Copy& copy = copies_[index];
  if (std::exchange(copy.listed_in, opening_) == opening_) return copy.number;

  const int root = vertex.known_changes > 0 ? cells_.owner(cell ? *cell : vertex.cell) : vertex.root;
  const int losses = body_.cloud().particles[root].lost;
  if (copy.root != root || copy.root_losses != losses)
    table_.set(copy.slot, body_, anchors_around(body_, root, vertex.point));
  copy = {copy.slot, opening_, static_cast<int>(surface_.slots.size()), root, losses};
  surface_.slots.push_back(copy.slot);
  surface_.mesh.vertices.push_back(vertex.point);
  return copy.number;
}

/// Brings a vertex up to date, if the cracks around it have changed, or the first triangle to use it has.
void SolidOpener::place(int v, int facing) {
  Vertex& vertex = vertices_[v];
  const bool has_changed = std::exchange(vertex.known_changes, *vertex.changes) != *vertex.changes;
  const bool is_disturbed = *vertex.changes > 0;
  if (!is_disturbed && v < std::ssize(mesh_.vertices)) return;
  if (std::exchange(vertex.facing, facing) == facing && !has_changed) return;

  if (has_changed) find_groups(v);
  const Vec3d at = slicer_.vertices()[v];
  const Vec3d normal = normalized(mesh_.area_vector(mesh_.triangles[facing]));
  const Vec3d point = is_disturbed ? warped(at, normal) : cells_.from_lattice(at);
  if (!is_disturbed) vertex.root = shape_.root_beneath(point, normal);
  if (std::exchange(vertex.point, point) == point && v >= std::ssize(mesh_.vertices)) return;
  for (const int copy : vertex.copies) {
    if (copy >= 0) copies_[copy].root = -1;
  }
}

void SolidOpener::find_groups(int v) {
  Vertex& vertex = vertices_[v];
  const Vec3d offset = slicer_.vertices()[v] - as<double>(vertex.cell);
  const int planes = (offset.x == 0 ? 1 : 0) | (offset.y == 0 ? 2 : 0) | (offset.z == 0 ? 4 : 0);
  for (int octant = 1; octant < 8; ++octant) {
    vertex.group[octant] = octant;
    for (int axis = 0; axis < 3 && (octant & ~planes) == 0; ++axis) {
      if ((octant >> axis & 1) == 0 || cells_.is_crack({vertex.cell - octant_offset(octant), axis})) continue;
      const auto [kept, joined] = std::minmax({vertex.group[octant], vertex.group[octant ^ 1 << axis]});
      std::replace(vertex.group.begin(), vertex.group.begin() + octant + 1, joined, kept);
    }
  }
}

/// What is on the mesh slides along it, and what is inside stays inside.
Vec3d SolidOpener::warped(const Vec3d& at, const Vec3d& normal) {
  const Vec3d start = cells_.from_lattice(at);
  const Vec3d shift = cells_.warp(at) * body_.spacing;
  if (length(shift) < 1e-3 * body_.spacing) return start;
  const bool is_corner = at == as<double>(cell_at(at));
  if (is_corner && shape_.tree.crossings(start, start + shift).size() % 2 == 0) return start + shift;
  const Vec3d along = is_corner ? shift : across(shift, normal);
  const Vec3d slid = start + along * min(squared_length(shift) / (squared_length(along) + kTiny), 2.0);
  if (!is_corner && length(slid - start) < 0.05 * body_.spacing) return slid;
  for (const double reach : {0.03 * body_.spacing, 1.01 * length(slid - start)}) {
    if (const TriangleTree::Nearest nearest = shape_.tree.nearest(slid, reach); nearest.triangle >= 0)
      return nearest.point;
  }
  return start;
}

}  // namespace sinew
