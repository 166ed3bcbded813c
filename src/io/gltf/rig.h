#pragma once

#include "io/gltf/posture.h"
#include "io/gltf/primitive.h"

namespace sinew {

/// The meshes of a glTF file's scene, with the nodes and skins that place them.
class GltfRig {
 public:
  explicit GltfRig(GltfDocument& document);

  /// The posture that the file's nodes have with no animation.
  const std::vector<NodePosture>& posture() const { return posture_; }

  /// All the meshes merged into one, in posture().
  Mesh mesh() const;
  /// The vertices of mesh() in another posture.
  std::vector<Vec3d> vertices(const std::vector<NodePosture>& posture) const;

 private:
  struct Node {
    int parent = -1;
    std::optional<Pose> matrix;
  };
  struct Joint {
    int node;
    Pose inverse_bind;
  };
  /// A node that shows a mesh.
  struct Placement {
    int node, mesh;
    std::vector<Joint> joints;
    std::vector<Pose> instances;
  };

  void read_nodes(GltfDocument& document);
  void place_meshes(GltfDocument& document);
  Placement read_placement(GltfDocument& document, int node);
  std::vector<Pose> in_world(const std::vector<NodePosture>& posture) const;

  std::vector<Node> nodes_;
  std::vector<int> parents_first_;
  std::vector<NodePosture> posture_;
  std::map<int, std::vector<GltfPrimitive>> meshes_;
  std::vector<Placement> placements_;
};

}  // namespace sinew
