// glTF 2.0, against values worked out by hand from its specification.
#include <draco/compression/encode.h>

#include <numbers>

#include "base/bytes.h"
#include "base/process.h"
#include "io/files.h"
#include "scene/json_node.h"
#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

/// A file with the unit tetrahedron, which a test changes as `--set` would.
class GltfFile {
 public:
  GltfFile() {
    add<float>({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}, "VEC3", 4);
    add<uint8_t>({0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3}, "SCALAR", 12);
  }

  /// Adds a buffer view, and an accessor with the same number.
  template <class Number>
  int add(const std::vector<Number>& numbers, const char* type, int count) {
    const int component =
        std::is_floating_point_v<Number> ? 5126 : 5118 + 2 * sizeof(Number) + std::is_unsigned_v<Number>;
    set(fmt::format("bufferViews.{}", count_),
        fmt::format(R"({{"buffer": 0, "byteOffset": {}, "byteLength": {}}})", bytes_.size(),
                    numbers.size() * sizeof(Number)));
    set(fmt::format("accessors.{}", count_),
        fmt::format(R"({{"bufferView": {}, "componentType": {}, "type": "{}", "count": {}}})", count_,
                    component, type, count));
    bytes_ += bytes_in(numbers);
    return count_++;
  }

  GltfFile& set(const std::string& key, const auto& value) {
    changes_.push_back(fmt::format("{}={}", key, value));
    return *this;
  }
  GltfFile& set_in_primitive(const std::string& key, const auto& value) {
    return set("meshes.0.primitives.0." + key, value);
  }

  void animate(int node, const char* path, const char* interpolation, int values) {
    set("animations",
        fmt::format(
            R"([{{"name": "go", "channels": [{{"sampler": 0, "target": {{"node": {}, "path": "{}"}}}}], "samplers": [{{"input": {}, "output": {}, "interpolation": "{}"}}]}}])",
            node, path, add<float>({1, 3}, "SCALAR", 2), values, interpolation));
  }

  Mesh load() const {
    const TemporaryFolder folder;
    write_file(folder / "é 1.bin", bytes_);
    const char* text =
        R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "buffers": [{"uri": "%C3%A9%201.bin"}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}]})";
    write_file(folder / "a.gltf", JsonNode::parse(text, "", changes_).dump());
    return load_mesh(folder / "a.gltf");
  }

 private:
  std::string bytes_;
  std::vector<std::string> changes_;
  int count_ = 0;
};

testing::AssertionResult is_at(const Vec3d& got, const Vec3d& wanted) {
  return length(got - wanted) < 1e-6 ? testing::AssertionSuccess()
                                     : testing::AssertionFailure() << got.x << " " << got.y << " " << got.z;
}

TEST(Gltf, ReadsQuantisedInterleavedAndSparseNumbers) {
  GltfFile file;
  const int positions =
      file.add<int16_t>({0, 0, 0, 7, 32767, 0, 0, 7, 0, 32767, 0, 7, 0, 0, -32768, 7}, "VEC3", 4);
  const int uvs = file.add<uint16_t>({0, 0, 65535, 0, 0, 65535, 0, 0}, "VEC2", 4);
  file.set_in_primitive("attributes.POSITION", positions).set_in_primitive("attributes.TEXCOORD_0", uvs);
  file.set("bufferViews.2.byteStride", 8)
      .set("accessors.2.normalized", true)
      .set("accessors.3.normalized", true);
  EXPECT_NEAR(file.load().volume(), -1.0 / 6, 1e-12);
  EXPECT_EQ(file.load().uvs[0], (std::array{Uv{0, 1}, Uv{0, 0}, Uv{1, 1}}));
  file.add<uint8_t>({3}, "SCALAR", 1);
  file.add<int16_t>({0, 0, 32767}, "VEC3", 1);
  file.set(
      "accessors.2.sparse",
      R"({"count": 1, "indices": {"bufferView": 4, "componentType": 5121}, "values": {"bufferView": 5}})");
  EXPECT_NEAR(file.load().volume(), 1.0 / 6, 1e-12);
}

TEST(Gltf, ReadsStripsAndMirroredInstances) {
  GltfFile file;
  file.set_in_primitive("indices", file.add<uint16_t>({0, 2, 1, 3, 0, 2}, "SCALAR", 6))
      .set_in_primitive("mode", 5);
  EXPECT_NEAR(file.load().volume(), 1.0 / 6, 1e-12);
  file.set("nodes.0.extensions.EXT_mesh_gpu_instancing.attributes.SCALE",
           file.add<float>({1, 1, 1, -2, -2, -2}, "VEC3", 2));
  EXPECT_NEAR(file.load().volume(), 9.0 / 6, 1e-12);
}

TEST(Gltf, ReadsWhatDracoHasPacked) {
  const Mesh plain = GltfFile().load();
  draco::Mesh mesh;
  mesh.set_num_points(4);
  draco::GeometryAttribute position;
  position.Init(draco::GeometryAttribute::POSITION, nullptr, 3, draco::DT_FLOAT32, false, sizeof(Vec3f), 0);
  draco::PointAttribute& stored = *mesh.attribute(mesh.AddAttribute(position, true, 4));
  for (uint32_t v = 0; v < 4; ++v) {
    const Vec3f point = as<float>(plain.vertices[v] * 3);
    stored.SetAttributeValue(draco::AttributeValueIndex(v), &point);
    const Triangle& t = plain.triangles[v];
    mesh.AddFace({draco::PointIndex(t[0]), draco::PointIndex(t[1]), draco::PointIndex(t[2])});
  }
  draco::EncoderBuffer packed;
  ASSERT_TRUE(draco::Encoder().EncodeMeshToBuffer(mesh, &packed).ok());
  GltfFile file;
  file.add<uint8_t>({packed.data(), packed.data() + packed.size()}, "SCALAR", 1);
  file.set_in_primitive("extensions.KHR_draco_mesh_compression",
                        R"({"bufferView": 2, "attributes": {"POSITION": 0}})");
  file.set("accessors.0.bufferView", "null")
      .set("accessors.1.bufferView", "null")
      .set("extensionsRequired", R"(["KHR_draco_mesh_compression"])");
  EXPECT_NEAR(file.load().volume(), 27.0 / 6, 1e-6);
  EXPECT_TRUE(refuses([&] { file.set("bufferViews.2.byteLength", 20).load(); },
                      {"KHR_draco_mesh_compression", "unpack"}));
}

TEST(Gltf, JointsAlonePlaceASkinAndTurnByTheShortWay) {
  GltfFile file;
  file.set(
      "nodes",
      R"([{"mesh": 0, "skin": 0, "translation": [50, 0, 0]}, {"translation": [0, 0, 2], "children": [2]}, {"translation": [0, 1, 0]}])");
  file.set_in_primitive("attributes.JOINTS_0",
                        file.add<uint8_t>({0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}, "VEC4", 4));
  file.set_in_primitive("attributes.WEIGHTS_0",
                        file.add<float>({1, 0, 0, 0, 0.25, 0.75, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0}, "VEC4", 4));
  const int binds = file.add<float>(
      {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -1, 0, 1},
      "MAT4", 2);
  file.set("skins", fmt::format(R"([{{"joints": [1, 2], "inverseBindMatrices": {}}}])", binds));
  // A third of a turn about z, with the quaternion's sign changed.
  file.animate(2, "rotation", "LINEAR",
               file.add<float>({0, 0, 0, 1, 0, 0, -std::numbers::sqrt3_v<float> / 2, -0.5}, "VEC4", 2));
  const Mesh mesh = file.load();
  EXPECT_TRUE(is_at(mesh.vertices[1], {1, 0, 2}));
  EXPECT_EQ(mesh.clips.at(0).duration, 3);
  EXPECT_TRUE(is_at(mesh.clips[0].vertices_at(0)[1], {1, 0, 2}));
  EXPECT_TRUE(is_at(mesh.clips[0].vertices_at(2.5)[1], Vec3d{1, 2, 2} * 0.25 + Vec3d{1, 0, 2} * 0.75));
}

TEST(Gltf, MorphsFollowStepsAndSplines) {
  GltfFile file;
  file.set_in_primitive("targets", R"([{}, {"POSITION": 0}])").set("meshes.0.weights", "[0, 1]");
  EXPECT_NEAR(file.load().volume(), 8.0 / 6, 1e-12);
  EXPECT_NEAR(file.set("nodes.0.weights", "[0, 2]").load().volume(), 27.0 / 6, 1e-12);
  file.animate(0, "weights", "STEP", file.add<float>({0, 1, 0, 5}, "SCALAR", 4));
  EXPECT_TRUE(is_at(file.load().clips.at(0).vertices_at(2.9)[1], {2, 0, 0}));
  // The values and slopes of t³.
  file.animate(0, "weights", "CUBICSPLINE",
               file.add<float>({0, 0, 0, 1, 0, 3, 0, 27, 0, 27, 0, 0}, "SCALAR", 12));
  EXPECT_TRUE(is_at(file.load().clips.at(0).vertices_at(1.5)[1], {1 + std::pow(1.5, 3), 0, 0}));
}

TEST(Gltf, MistakesAreNamed) {
  const auto refused = [](const char* key, const char* value, const std::vector<std::string>& words) {
    return refuses([&] { GltfFile().set(key, value).load(); }, words);
  };
  EXPECT_TRUE(refused("extensionsRequired", R"(["KHR_materials_unlit", "EXT_meshopt_compression"])",
                      {"a.gltf", "EXT_meshopt_compression"}));
  EXPECT_TRUE(refused("accessors.0.count", "5", {"accessors[0]", "byte 60"}));
  EXPECT_TRUE(refused("accessors.0.count", "3", {"primitives[0]", "vertex 3"}));
  EXPECT_TRUE(refused("bufferViews.1.byteLength", "99", {"bufferViews[1]"}));
  EXPECT_TRUE(refused("buffers.0.uri", "gone.bin", {"buffers[0].uri", "gone.bin"}));
  EXPECT_TRUE(refused("nodes.0.children", "[0]", {"descendants"}));
  EXPECT_TRUE(refused("nodes.0.mesh", "1", {"nodes[0].mesh"}));

  GltfFile file;
  file.animate(0, "scale", "LINEAR", 0);
  const auto play = [&](const char* animation) {
    scene_of(R"({"bodies": [{"shape": {"sphere": 1}}], "colliders": [{"shape": {"mesh": "a"}}]})",
             {fmt::format("colliders.0.animation={}", animation)}, file.load());
  };
  EXPECT_NO_THROW(play("false"));
  EXPECT_TRUE(refuses([&] { play("true"); }, {"animations[0].samplers[0]", "2 times"}));
  EXPECT_TRUE(refuses([&] { play(R"({"clip": "og"})"); }, {"animation.clip", "og", "go"}));
  EXPECT_TRUE(refuses([&] { play(R"({"clip": 1})"); }, {"animation.clip", "has 1"}));
}

}  // namespace
}  // namespace sinew
