#pragma once

#include "io/gltf/document.h"
#include "sinew/geometry.h"

namespace sinew {

/// A part of one of a glTF file's meshes, in that mesh's own frame.
struct GltfPrimitive {
  /// The skinning weight of one joint on one vertex.
  struct Influence {
    int vertex, joint;
    double weight;
  };

  std::vector<Vec3d> positions;
  std::vector<Triangle> triangles;
  std::vector<Uv> uvs;  ///< For each vertex, or empty.
  std::vector<std::vector<Vec3d>>
      targets;  ///< How far each morph target moves each vertex. Empty if it moves none.
  std::vector<Influence> influences;  ///< A vertex's weights add up to 1, unless it has none.
  std::vector<Vec3f> colors;          ///< sRGB, for each vertex, or empty.
  int material = -1;
};

/// Points and lines come out empty.
GltfPrimitive read_primitive(GltfDocument& document, const JsonNode& primitive);

inline std::vector<Vec3d> as_vectors(const std::vector<double>& numbers) {
  std::vector<Vec3d> vectors(numbers.size() / 3);
  for (size_t k = 0; k < vectors.size(); ++k)
    vectors[k] = {numbers[3 * k], numbers[3 * k + 1], numbers[3 * k + 2]};
  return vectors;
}

}  // namespace sinew
