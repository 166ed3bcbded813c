#include "io/gltf/rig.h"

#include <fmt/core.h>
#include <utility>

#include "geometry/polygon.h"

namespace sinew {
namespace {

Pose composed(const Pose& outer, const Pose& inner) {
  return {outer.rotation * inner.rotation, outer(inner.position)};
}

/// The affine transform of a 4 × 4 matrix in column-major order.
Pose as_affine(const double* m) {
  return {{{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}}, {m[12], m[13], m[14]}};
}

std::vector<Pose> read_instances(GltfDocument& document, const JsonNode& attributes) {
  std::vector<NodePosture> postures;
  for (const auto& [name, property] : {std::pair("TRANSLATION", &NodePosture::translation),
                                       {"ROTATION", &NodePosture::rotation},
                                       {"SCALE", &NodePosture::scale}}) {
    const auto accessor = attributes.find(name);
    if (!accessor) continue;
    const size_t width = (NodePosture().*property).size();
    const std::vector<double> numbers = document.numbers(*accessor, static_cast<int>(width));
    constexpr size_t kMostInstances = 1'000'000;
    if (numbers.size() > kMostInstances * width)
      accessor->fail(fmt::format("a node may have up to {} instances", kMostInstances));
    if (postures.empty()) postures.resize(numbers.size() / width);
    if (numbers.size() != postures.size() * width)
      accessor->fail("it has another number of instances than the attribute before");
    for (size_t k = 0; k < numbers.size(); ++k) (postures[k / width].*property)[k % width] = numbers[k];
  }
  std::vector<Pose> instances(max(postures.size(), size_t{1}));
  std::ranges::transform(postures, instances.begin(), &NodePosture::transform);
  return instances;
}

std::vector<Vec3d> morphed(const GltfPrimitive& part, const std::vector<double>& weights) {
  std::vector<Vec3d> points = part.positions;
  for (size_t k = 0; k < min(weights.size(), part.targets.size()); ++k) {
    for (size_t v = 0; v < part.targets[k].size() && weights[k] != 0; ++v)
      points[v] += part.targets[k][v] * weights[k];
  }
  return points;
}

}  // namespace

GltfRig::GltfRig(GltfDocument& document) {
  read_nodes(document);
  place_meshes(document);
}

void GltfRig::read_nodes(GltfDocument& document) {
  const std::vector<JsonNode>& nodes = document.list("nodes");
  nodes_.resize(nodes.size());
  posture_.resize(nodes.size());
  for (int n = 0; n < std::ssize(nodes); ++n) {
    if (const auto matrix = nodes[n].find("matrix")) nodes_[n].matrix = as_affine(matrix->numbers(16).data());
    if (const auto given = nodes[n].find("translation")) posture_[n].translation = given->numbers(3);
    if (const auto given = nodes[n].find("rotation")) posture_[n].rotation = given->numbers(4);
    if (const auto given = nodes[n].find("scale")) posture_[n].scale = given->numbers(3);
    for (const JsonNode& child : nodes[n].items_of("children")) {
      if (std::exchange(nodes_[document.index_in("nodes", child)].parent, n) >= 0)
        child.fail("this node has a parent already");
    }
  }
  for (int n = 0; n < std::ssize(nodes); ++n) {
    if (nodes_[n].parent < 0) parents_first_.push_back(n);
  }
  for (size_t next = 0; next < parents_first_.size(); ++next) {
    for (const JsonNode& child : nodes[parents_first_[next]].items_of("children"))
      parents_first_.push_back(child.integer());
  }
  if (parents_first_.size() < nodes.size())
    document.root()["nodes"].fail("a node is among its own descendants");
}

/// Goes through the default scene depth first. A file with no scene shows all its nodes.
void GltfRig::place_meshes(GltfDocument& document) {
  std::vector<int> waiting;
  const auto wait_for = [&](const std::vector<JsonNode>& nodes) {
    for (auto node = nodes.rbegin(); node != nodes.rend(); ++node)
      waiting.push_back(document.index_in("nodes", *node));
  };
  if (const auto scene = document.root().find("scene")) {
    wait_for(document.item_of("scenes", *scene).items_of("nodes"));
  } else if (!document.list("scenes").empty()) {
    wait_for(document.list("scenes")[0].items_of("nodes"));
  } else {
    waiting.assign(parents_first_.rbegin(), parents_first_.rend());
    std::erase_if(waiting, [&](int node) { return nodes_[node].parent >= 0; });
  }
  std::vector<bool> is_placed(nodes_.size());
  for (size_t elements = 0; !waiting.empty();) {
    const int n = waiting.back();
    waiting.pop_back();
    if (is_placed[n]) continue;
    is_placed[n] = true;
    const JsonNode& node = document.list("nodes")[n];
    wait_for(node.items_of("children"));
    if (!node.find("mesh")) continue;
    const Placement& placement = placements_.emplace_back(read_placement(document, n));
    for (const GltfPrimitive& part : meshes_[placement.mesh])
      elements += placement.instances.size() * max(part.positions.size(), part.triangles.size());
    if (elements > kMostGltfElements)
      node.fail(fmt::format("the scene may have up to {} vertices or triangles", kMostGltfElements));
  }
}

GltfRig::Placement GltfRig::read_placement(GltfDocument& document, int node) {
  const JsonNode& own = document.list("nodes")[node];
  Placement placement{node, document.index_in("meshes", own["mesh"]), {}, {Pose{}}};
  const JsonNode& mesh = document.list("meshes")[placement.mesh];
  if (const auto [entry, is_new] = meshes_.try_emplace(placement.mesh); is_new) {
    for (const JsonNode& primitive : mesh["primitives"].items())
      entry->second.push_back(read_primitive(document, primitive));
  }
  for (const JsonNode& weight : (own.find("weights") ? own : mesh).items_of("weights"))
    posture_[node].weights.push_back(weight.number());
  if (const auto instancing = gltf_extension(own, "EXT_mesh_gpu_instancing"))
    placement.instances = read_instances(document, (*instancing)["attributes"]);
  if (!own.find("skin")) return placement;

  const JsonNode& skin = document.item_of("skins", own["skin"]);
  for (const JsonNode& joint : skin["joints"].items())
    placement.joints.push_back({document.index_in("nodes", joint), {}});
  if (const auto accessor = skin.find("inverseBindMatrices")) {
    const std::vector<double> numbers = document.numbers(*accessor, 16);
    if (numbers.size() < 16 * placement.joints.size())
      accessor->fail("it has fewer matrices than the skin has joints");
    for (size_t k = 0; k < placement.joints.size(); ++k)
      placement.joints[k].inverse_bind = as_affine(&numbers[16 * k]);
  }
  for (const GltfPrimitive& part : meshes_[placement.mesh]) {
    for (const auto& [vertex, joint, weight] : part.influences) {
      if (joint >= std::ssize(placement.joints))
        skin.fail(fmt::format("vertex {} of its mesh uses joint {}, but it has {}", vertex, joint,
                              placement.joints.size()));
    }
  }
  return placement;
}

std::vector<Pose> GltfRig::in_world(const std::vector<NodePosture>& posture) const {
  std::vector<Pose> poses(nodes_.size());
  for (const int n : parents_first_)
    poses[n] = composed(nodes_[n].parent < 0 ? Pose{} : poses[nodes_[n].parent],
                        nodes_[n].matrix.value_or(posture[n].transform()));
  return poses;
}

std::vector<Vec3d> GltfRig::vertices(const std::vector<NodePosture>& posture) const {
  const std::vector<Pose> poses = in_world(posture);
  std::vector<Vec3d> all;
  for (const auto& [node, mesh, joints, instances] : placements_) {
    std::vector<Pose> bones;
    bones.reserve(joints.size());
    for (const Joint& joint : joints) bones.push_back(composed(poses[joint.node], joint.inverse_bind));
    for (const GltfPrimitive& part : meshes_.at(mesh)) {
      const std::vector<Vec3d> points = morphed(part, posture[node].weights);
      // Joints alone place a skinned mesh. glTF ignores the transform of the mesh's own node.
      const bool is_skinned = !bones.empty() && !part.influences.empty();
      for (const Pose& instance : instances) {
        const size_t first = all.size();
        const Pose pose = is_skinned ? Pose{} : composed(poses[node], instance);
        for (const Vec3d& point : points) all.push_back(pose(point));
        if (!is_skinned) continue;
        for (const auto& [vertex, joint, weight] : part.influences)
          all[first + vertex] += (bones[joint](points[vertex]) - points[vertex]) * weight;
      }
    }
  }
  return all;
}

Mesh GltfRig::mesh() const {
  const std::vector<Pose> poses = in_world(posture_);
  Mesh whole{vertices(posture_)};
  int first = 0;
  for (const auto& [node, mesh, joints, instances] : placements_) {
    for (const GltfPrimitive& part : meshes_.at(mesh)) {
      for (const Pose& instance : instances) {
        const Pose pose = joints.empty() ? composed(poses[node], instance)
                                         : composed(poses[joints[0].node], joints[0].inverse_bind);
        for (Triangle t : part.triangles) {
          if (determinant(pose.rotation) < 0) std::ranges::reverse(t);
          add_polygon(whole, {first + t[0], first + t[1], first + t[2]},
                      part.uvs.empty() ? std::vector<Uv>()
                                       : std::vector{part.uvs[t[0]], part.uvs[t[1]], part.uvs[t[2]]});
        }
        whole.triangle_appearances.resize(whole.triangles.size(), part.material);
        if (!part.colors.empty()) {
          whole.colors.resize(whole.vertices.size(), Vec3f::all(1));
          std::ranges::copy(part.colors, whole.colors.begin() + first);
        }
        first += static_cast<int>(part.positions.size());
      }
    }
  }
  return whole;
}

}  // namespace sinew
