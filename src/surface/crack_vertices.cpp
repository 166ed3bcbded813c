#include "surface/crack_vertices.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace sinew {
namespace {

Vec3i octant_offset(int octant) { return {octant & 1, octant >> 1 & 1, octant >> 2}; }

}  // namespace

CrackVertices::CrackVertices(const SolidShape& shape, CrackCells& cells, const std::vector<Vec3d>& places,
                             const std::vector<int>& roots, const std::vector<int>& slots, AnchorTable& table)
    : shape_(shape),
      body_(shape.body),
      cells_(cells),
      places_(places),
      table_(table),
      corners_of_vertex_(static_cast<int>(places.size()), 3 * shape.repaired.mesh.triangles.size(),
                         [&](int corner) { return shape.repaired.mesh.triangles[corner / 3][corner % 3]; }) {
  // Capacity that is never touched costs nothing, and growing would copy the arrays in the middle of a frame.
  const size_t room = places.size() + (1 << 15);
  vertices_.reserve(room);
  copy_for_use_.reserve(8 * room);
  add_new_vertices();
  for (int v = 0; v < std::ssize(vertices_); ++v) {
    const int original = shape.repaired.source_vertex[v];
    vertices_[v] = {.changes = vertices_[v].changes,
                    .cell = vertices_[v].cell,
                    .placed = 0,
                    .root = roots[original],
                    .used = 1,
                    .leaders = 1,
                    .point = shape.repaired.mesh.vertices[v]};
    copy_for_use_[8 * v] = v;
    copies_.push_back({slots[original], roots[original]});
  }
}

void CrackVertices::add_new_vertices() {
  while (vertices_.size() < places_.size()) {
    const Vec3i cell = cell_at(places_[vertices_.size()]);
    vertices_.push_back({&cells_.changes_at(cell), cell});
  }
  copy_for_use_.resize(8 * vertices_.size(), -1);
}

int CrackVertices::use(int v, const Vec3i& cell, int source) {
  if (v >= std::ssize(vertices_)) add_new_vertices();
  Vertex& vertex = vertices_[v];
  const int octant = dot(vertex.cell - cell, Vec3i{1, 2, 4}) & 7;
  if ((vertex.used >> octant & 1) == 0 || source < vertex.source) vertex.placed = -1;
  vertex.used |= 1 << octant;
  vertex.source = min(vertex.source, source);
  return 8 * v + octant;
}

void CrackVertices::update() {
  for (int v = 0; v < std::ssize(vertices_); ++v) {
    if (vertices_[v].placed != *vertices_[v].changes) place(v);
    anchor(v);
  }
}

void CrackVertices::place(int v) {
  Vertex& vertex = vertices_[v];
  vertex.placed = *vertex.changes;
  share_out_copies(v);
  const bool is_disturbed = vertex.placed > 0;
  const Mesh& mesh = shape_.repaired.mesh;
  const bool is_original = v < std::ssize(mesh.vertices);
  if (!is_disturbed && is_original) return;

  const Vec3d normal =
      vertex.source == INT_MAX ? Vec3d{} : normalized(mesh.area_vector(mesh.triangles[vertex.source]));
  const Vec3d point =
      is_disturbed ? warped(places_[v], normal, vertex.source) : cells_.from_lattice(places_[v]);
  if (!is_disturbed)
    vertex.root = shape_.root_beneath(point, normal, vertex.source == INT_MAX ? -1 : vertex.source);
  if (std::exchange(vertex.point, point) == point && !is_original) return;
  for (unsigned left = vertex.leaders; left != 0;)
    copies_[copy_for_use_[8 * v + take_lowest_bit(left)]].root = -1;
}

/// Groups only ever split, so each copy stays with the group that has its leader.
void CrackVertices::share_out_copies(int v) {
  Vertex& vertex = vertices_[v];
  const Vec3d offset = places_[v] - as<double>(vertex.cell);
  const int planes = (offset.x == 0 ? 1 : 0) | (offset.y == 0 ? 2 : 0) | (offset.z == 0 ? 4 : 0);
  const auto group_of = [&](int first) {
    unsigned group = 1U << first;
    for (unsigned waiting = group; waiting != 0;) {
      const int octant = take_lowest_bit(waiting);
      for (unsigned axes = planes; axes != 0;) {
        const int axis = take_lowest_bit(axes);
        const unsigned next = 1U << (octant ^ 1 << axis);
        if ((group & next) != 0 ||
            (*vertex.changes > 0 && cells_.is_crack({vertex.cell - octant_offset(octant | 1 << axis), axis})))
          continue;
        group |= next;
        waiting |= next;
      }
    }
    return group & vertex.used;
  };

  const unsigned old_leaders = std::exchange(vertex.leaders, 0);
  for (unsigned left = vertex.used; left != 0;) {
    const int leader = std::countr_zero(left);
    unsigned group = group_of(leader);
    left &= ~group;
    vertex.leaders |= 1 << leader;
    const bool is_new = (group & old_leaders) == 0;
    const int copy = is_new ? copy_count() : copy_for_use_[8 * v + std::countr_zero(group & old_leaders)];
    if (is_new) copies_.push_back({table_.add_slot()});
    while (group != 0) copy_for_use_[8 * v + take_lowest_bit(group)] = copy;
  }
}

void CrackVertices::anchor(int v) {
  const Vertex& vertex = vertices_[v];
  for (unsigned left = vertex.leaders; left != 0;) {
    const int octant = take_lowest_bit(left);
    Copy& copy = copies_[copy_for_use_[8 * v + octant]];
    const int root = vertex.placed > 0 ? cells_.owner(vertex.cell - octant_offset(octant)) : vertex.root;
    const int losses = body_.cloud().particles[root].lost;
    if (copy.root == root && copy.root_losses == losses) continue;
    copy = {copy.slot, root, losses};
    table_.anchor_around(copy.slot, body_, root, vertex.point);
  }
}

/// Whether a point lies on a coplanar triangle within a few steps of this one. Where the mesh is flat, that
/// walk is much quicker than a search of the tree.
bool CrackVertices::lies_on_mesh(const Vec3d& point, int triangle) const {
  constexpr int kMostSteps = 5;
  const Mesh& mesh = shape_.repaired.mesh;
  for (int step = 0; step < kMostSteps; ++step) {
    const Triangle& t = mesh.triangles[triangle];
    const auto [a, b, c] = mesh.corners(t);
    const Vec3d normal = cross(b - a, c - a);
    if (!(square(dot(point - a, normal)) < square(1e-9 * body_.spacing) * squared_length(normal)))
      return false;
    const Vec3d areas{dot(cross(c - b, point - b), normal), dot(cross(a - c, point - c), normal),
                      dot(cross(b - a, point - a), normal)};
    if (smallest(areas) >= 0) return true;
    const int away = areas.x == smallest(areas) ? 0 : areas.y == smallest(areas) ? 1 : 2;
    const std::span<const int> around = corners_of_vertex_[t[(away + 2) % 3]];
    const auto beyond = std::ranges::find(
        around, t[(away + 1) % 3], [&](int corner) { return mesh.triangles[corner / 3][(corner + 1) % 3]; });
    if (beyond == around.end()) return false;
    triangle = *beyond / 3;
  }
  return false;
}

/// Applies the lattice's warp so that a vertex on the mesh slides along it, and a vertex inside stays inside.
Vec3d CrackVertices::warped(const Vec3d& at, const Vec3d& normal, int source) {
  const Vec3d start = cells_.from_lattice(at);
  const Vec3d shift = cells_.warp(at) * body_.spacing;
  if (length(shift) < 1e-3 * body_.spacing) return start;
  const bool is_corner = at == as<double>(cell_at(at));
  if (is_corner && shape_.tree.crossings(start, start + shift).size() % 2 == 0) return start + shift;
  const Vec3d along = is_corner ? shift : across(shift, normal);
  const Vec3d slid = start + along * min(squared_length(shift) / (squared_length(along) + kTiny), 2.0);
  if (!is_corner && length(slid - start) < 0.05 * body_.spacing) return slid;
  if (!is_corner && source != INT_MAX && lies_on_mesh(slid, source)) return slid;
  for (const double reach : {0.03 * body_.spacing, 1.01 * length(slid - start)}) {
    if (const TriangleTree::Nearest nearest = shape_.tree.nearest(slid, reach); nearest.triangle >= 0)
      return nearest.point;
  }
  return start;
}

}  // namespace sinew
