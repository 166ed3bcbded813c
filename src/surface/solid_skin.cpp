#include <optional>

#include "surface/solid_opener.h"

namespace sinew {
namespace {

class SolidSkin final : public BodySkin {
 public:
  SolidSkin(const LiveBody& body, AnchorTable& table) : shape_(body), table_(table) {
    const RepairedMesh& repaired = shape_.repaired;
    // Vertices that coincide get one normal, so that the skin does not open along a seam.
    std::vector<Vec3d> normals(repaired.mesh.vertices.size());
    std::vector<int> triangle_at(normals.size(), -1);
    for (int t = 0; const Triangle& triangle : repaired.mesh.triangles) {
      for (const int vertex : triangle) {
        normals[vertex] += normalized(repaired.mesh.area_vector(triangle));
        triangle_at[vertex] = t;
      }
      ++t;
    }
    for (size_t v = 0; v < body.rest.surface.vertices.size(); ++v) {
      const Vec3d& vertex = body.rest.surface.vertices[v];
      const int welded = repaired.welded[v];
      roots_.push_back(welded < 0
                           ? shape_.root_beneath(vertex, {}, -1)
                           : shape_.root_beneath(vertex, normalized(normals[welded]), triangle_at[welded]));
      own_slots_.push_back(table.add_slot());
      table.anchor_around(own_slots_.back(), body, roots_.back(), vertex);
    }
  }

  void prepare() override { opener().follow_breaks(); }
  AnchoredSurface open() override { return opener().open(); }

 private:
  SolidOpener& opener() { return opener_ ? *opener_ : opener_.emplace(shape_, roots_, own_slots_, table_); }

  SolidShape shape_;
  AnchorTable& table_;
  std::vector<int> roots_;  ///< The particle beneath each vertex.
  std::optional<SolidOpener> opener_;
};

}  // namespace

std::unique_ptr<BodySkin> make_solid_skin(const LiveBody& body, AnchorTable& table) {
  return std::make_unique<SolidSkin>(body, table);
}

}  // namespace sinew
