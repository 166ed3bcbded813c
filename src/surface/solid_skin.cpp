#include "surface/solid_skin.h"

#include <bit>
#include <optional>

#include "surface/crack_cells.h"

namespace sinew {

SolidSkin::SolidSkin(const LiveBody& body)
    : body_(body), shape_(repair(body.rest.surface)), tree_(shape_.mesh), finder_(body) {
  // Vertices that coincide get one normal, so that the skin does not open along a seam.
  std::vector<Vec3d> normals(shape_.mesh.vertices.size());
  for (const Triangle& triangle : shape_.mesh.triangles) {
    for (const int vertex : triangle) normals[vertex] += normalized(shape_.mesh.area_vector(triangle));
  }
  for (size_t v = 0; v < body.rest.surface.vertices.size(); ++v) {
    const Vec3d& vertex = body.rest.surface.vertices[v];
    const Vec3d normal = shape_.welded[v] < 0 ? Vec3d{} : normalized(normals[shape_.welded[v]]);
    roots_.push_back(root_beneath(vertex, normal));
    anchors_.push_back(anchors_around(body, roots_.back(), vertex));
  }
}

int SolidSkin::root_beneath(const Vec3d& point, const Vec3d& normal) const {
  return finder_.nearest(point - normal * (body_.has_shell() ? 0 : 0.5 * body_.spacing));
}

/// Each cell's part of the solid is closed. Gluing cells together along all faces but the cracks keeps the
/// whole closed.
class SolidSkin::Opener {
 public:
  explicit Opener(const SolidSkin& skin)
      : skin_(skin),
        body_(skin.body_),
        mesh_(skin.shape_.mesh),
        tree_(skin.tree_),
        cells_(body_, skin.finder_),
        slicer_(
            in_lattice(mesh_.vertices),
            [this](const Vec3d& at) {
              return static_cast<int>(std::lround(tree_.winding(cells_.from_lattice(at))));
            },
            skin.shape_.is_closed()) {}

  AnchoredSurface run() {
    const size_t room = mesh_.vertices.size() + 8 * cells_.faces().size();
    surface_.anchors.reserve(room);
    copies_.reserve(room);
    std::vector<bool> is_on_sliced(mesh_.vertices.size());
    std::vector<int> unsliced;
    for (int t = 0; t < std::ssize(mesh_.triangles); ++t) {
      Bounds<double> box;
      for (const int vertex : mesh_.triangles[t]) box.add(slicer_.vertices()[vertex]);
      if (!cells_.is_disturbed(box)) {
        unsliced.push_back(t);
        continue;
      }
      slicer_.slice(mesh_.triangles[t], t);
      for (const int vertex : mesh_.triangles[t]) is_on_sliced[vertex] = true;
    }
    for (const int t : unsliced) {
      const auto on_sliced =
          std::ranges::count_if(mesh_.triangles[t], [&](int vertex) { return is_on_sliced[vertex]; });
      on_sliced < 2 ? add_triangle(mesh_.triangles[t], std::nullopt) : add_bordering(t);
      note_source(t);
    }
    for (const auto& [cell, corners, source] : slicer_.fragments()) {
      normal_ = normalized(mesh_.area_vector(mesh_.triangles[source]));
      for (size_t k = 2; k < corners.size(); ++k)
        add_triangle({corners[0], corners[k - 1], corners[k]}, cell);
      note_source(source);
    }
    for (const auto& [cell, axis] : cells_.faces()) {
      const Vec3i above = cell + unit_step(axis);
      for (const auto& [a, b, c] : slicer_.section(cell, axis)) {
        add_triangle({a, b, c}, cell);
        add_triangle({a, c, b}, above);
      }
    }
    return std::move(surface_);
  }

 private:
  std::vector<Vec3d> in_lattice(std::vector<Vec3d> points) const {
    for (Vec3d& point : points) point = cells_.to_lattice(point);
    return points;
  }

  void note_source(int t) {
    surface_.source_triangles.resize(surface_.mesh.triangles.size(), skin_.shape_.source_triangle[t]);
  }

  void add_bordering(int t) {
    const CellSlicer::Polygon outline = slicer_.outline(mesh_.triangles[t]);
    if (outline.size() == 3) return add_triangle(mesh_.triangles[t], std::nullopt);
    normal_ = normalized(mesh_.area_vector(mesh_.triangles[t]));
    const auto [a, b, c] = mesh_.corners(mesh_.triangles[t]);
    const int middle = slicer_.add_vertex(cells_.to_lattice((a + b + c) / 3));
    for (size_t k = 0; k < outline.size(); ++k)
      add_triangle({middle, outline[k], outline[(k + 1) % outline.size()]}, std::nullopt);
  }

  void add_triangle(Triangle triangle, const std::optional<Vec3i>& cell) {
    for (int& vertex : triangle) {
      const bool is_known = !cell && vertex < std::ssize(copies_) && copies_[vertex][0] >= 0;
      vertex =
          is_known ? copies_[vertex][0] : copy_of(vertex, cell ? *cell : cell_at(slicer_.vertices()[vertex]));
    }
    surface_.mesh.triangles.push_back(triangle);
  }

  /// A vertex on faces of the lattice has up to eight cells around it, numbered by which axes they are below
  /// it on. It gets one copy for each group of them that no crack parts.
  int copy_of(int vertex, const Vec3i& cell) {
    const Vec3d at = slicer_.vertices()[vertex];
    const Vec3i top = cell_at(at);
    const auto cell_of = [&](int number) { return top - Vec3i{number & 1, number >> 1 & 1, number >> 2}; };
    const int own = dot(top - cell, Vec3i{1, 2, 4}) & 7;
    if (vertex >= std::ssize(copies_))
      copies_.resize(slicer_.vertices().size(), {-1, -1, -1, -1, -1, -1, -1, -1});
    std::array<int, 8>& copies = copies_[vertex];
    if (copies[own] >= 0) return copies[own];

    copies[own] = static_cast<int>(surface_.anchors.size());
    for (unsigned waiting = 1U << own; waiting != 0;) {
      const int number = std::countr_zero(waiting);
      waiting &= waiting - 1;
      for (int axis = 0; axis < 3; ++axis) {
        const int next = number ^ 1 << axis;
        if (at[axis] != top[axis] || copies[next] >= 0 ||
            cells_.is_crack({cell_of(number | 1 << axis), axis}))
          continue;
        copies[next] = copies[own];
        waiting |= 1U << next;
      }
    }
    add_vertex(vertex, cell);
    return copies[own];
  }

  void add_vertex(int vertex, const Vec3i& cell) {
    const Vec3d at = slicer_.vertices()[vertex];
    const bool is_disturbed = cells_.is_disturbed({at, at});
    if (vertex < std::ssize(mesh_.vertices) && !is_disturbed) {
      const int original = skin_.shape_.source_vertex[vertex];
      const int root = skin_.roots_[original];
      surface_.mesh.vertices.push_back(mesh_.vertices[vertex]);
      surface_.anchors.push_back(body_.cloud().particles[root].lost == 0
                                     ? skin_.anchors_[original]
                                     : anchors_around(body_, root, mesh_.vertices[vertex]));
      return;
    }
    const Vec3d point = is_disturbed ? warped(at) : cells_.from_lattice(at);
    surface_.mesh.vertices.push_back(point);
    surface_.anchors.push_back(
        anchors_around(body_, is_disturbed ? cells_.owner(cell) : skin_.root_beneath(point, normal_), point));
  }

  /// What is on the mesh slides along it, and what is inside stays inside.
  Vec3d warped(const Vec3d& at) const {
    const Vec3d start = cells_.from_lattice(at);
    const Vec3d shift = cells_.warp(at) * body_.spacing;
    if (length(shift) < 1e-3 * body_.spacing) return start;
    const bool is_corner = at == as<double>(cell_at(at));
    if (is_corner && tree_.crossings(start, start + shift).size() % 2 == 0) return start + shift;
    const Vec3d along = is_corner ? shift : across(shift, normal_);
    const Vec3d slid = start + along * min(squared_length(shift) / (squared_length(along) + kTiny), 2.0);
    if (!is_corner && length(slid - start) < 0.05 * body_.spacing) return slid;
    for (const double reach : {0.03 * body_.spacing, 1.01 * length(slid - start)}) {
      if (const TriangleTree::Nearest nearest = tree_.nearest(slid, reach); nearest.triangle >= 0)
        return nearest.point;
    }
    return start;
  }

  const SolidSkin& skin_;
  const LiveBody& body_;
  const Mesh& mesh_;
  const TriangleTree& tree_;
  CrackCells cells_;
  CellSlicer slicer_;

  std::vector<std::array<int, 8>> copies_;
  AnchoredSurface surface_;
  Vec3d normal_{};  ///< Of the triangle whose parts are being added.
};

AnchoredSurface SolidSkin::opened() const { return Opener(*this).run(); }

}  // namespace sinew
