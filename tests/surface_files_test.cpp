#include "base/bytes.h"
#include "base/process.h"
#include "base/text.h"
#include "geometry/repair.h"
#include "io/files.h"
#include "io/scene_file.h"
#include "material/material.h"
#include "scene/parse_material.h"
#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

// A pyramid of height 3 on a square of side 2, so its volume is 4.
constexpr const char* kPyramidPoints = "0 0 0\n2 0 0\n2 0 2\n0 0 2\n1 3 1\n";
constexpr const char* kPyramidFaces = "4 0 1 2 3\n3 1 0 4\n3 2 1 4\n3 3 2 4\n3 0 3 4\n";

std::string pyramid_off() {
  return std::string("OFF\n# A comment\n5 5 0\n") + kPyramidPoints + kPyramidFaces;
}

std::string ply_header(const char* format) {
  return fmt::format(
      "ply\nformat {} 1.0\ncomment any words\nelement vertex 5\nproperty float x\nproperty float y\nproperty "
      "float z\n"
      "element face 5\nproperty list uchar int vertex_indices\nend_header\n",
      format);
}

std::string big_endian_pyramid() {
  std::string bytes = ply_header("binary_big_endian");
  const auto add = [&](auto number) { bytes.append(bytes_of(number).rbegin(), bytes_of(number).rend()); };
  for (const std::string_view word : split(kPyramidPoints, " \n")) add(static_cast<float>(word[0] - '0'));
  for (const std::string_view face : split(kPyramidFaces, "\n")) {
    add(static_cast<char>(face[0] - '0'));
    for (const std::string_view word : split(face.substr(1), " ")) add(word[0] - '0');
  }
  return bytes;
}

Mesh read_named(const std::string& name, const std::string& bytes) {
  const TemporaryFolder folder;
  write_file(folder / name, bytes);
  return load_mesh(folder / name);
}

std::string pyramid_stl(bool is_binary) {
  const Mesh mesh = read_named("a.off", pyramid_off());
  std::string bytes =
      is_binary ? fmt::format("{:80}{}", "solid, though binary", bytes_of(uint32_t{6})) : "solid a\n";
  for (const Triangle& t : mesh.triangles) {
    bytes += is_binary ? std::string(12, 0) : "facet normal 0 0 0\nouter loop\n";
    for (const Vec3d& v : mesh.corners(t))
      bytes += is_binary ? std::string(bytes_of(as<float>(v)))
                         : fmt::format("vertex {:E} {:+} {}\n", v.x, v.y, v.z);
    bytes += is_binary ? std::string(2, 0) : "endloop\nendfacet\n";
  }
  return bytes + (is_binary ? "" : "endsolid");
}

std::vector<std::pair<std::string, std::string>> pyramids(bool with_binary) {
  std::vector<std::pair<std::string, std::string>> files{
      {"a.off", pyramid_off()},
      {"é b.PLY", ply_header("ascii") + kPyramidPoints + kPyramidFaces},
      {"a.Stl", pyramid_stl(false)}};
  if (with_binary) files.insert(files.end(), {{"a.ply", big_endian_pyramid()}, {"a.stl", pyramid_stl(true)}});
  return files;
}

TEST(SurfaceFiles, EachFormatGivesTheSamePyramid) {
  auto files = pyramids(true);
  for (const auto& [name, text] : pyramids(false)) {
    std::string windows = "\xFF\xFE";
    for (const char letter : text)
      (windows += letter == '\n' ? std::string("\r\0\n", 3)
                                 : std::string(1, static_cast<char>(std::toupper(letter)))) += '\0';
    files.insert(files.end(), {{name, windows}, {name, "\xEF\xBB\xBF" + text}});
  }
  for (const auto& [name, bytes] : files) {
    const RepairedMesh shape = repair(read_named(name, bytes));
    EXPECT_TRUE(shape.is_closed()) << name;
    EXPECT_EQ(shape.flipped_triangles, 0) << name;
    EXPECT_NEAR(shape.mesh.volume(), 4, 1e-12) << name;
  }
}

TEST(SurfaceFiles, OneThatIsCutShortAnywhereIsRefused) {
  for (const auto& file : pyramids(true)) {
    for (size_t size = 0; size + 6 < file.second.size(); ++size)
      ASSERT_TRUE(refuses([&] { read_named(file.first, file.second.substr(0, size)); }, {file.first}))
          << size;
  }
}

TEST(SurfaceFiles, MistakesAreNamedWithTheirLine) {
  EXPECT_TRUE(refuses([] { read_named("a.off", "OFF\n3 1 0\n0 0 0\n1,5 0 0\n"); }, {"line 4", "1,5"}));
  EXPECT_TRUE(refuses([] { read_named("a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 1 2 3\n"); },
                      {"line 6", "vertex 3"}));
  EXPECT_TRUE(refuses([] { read_named("a.stl", "solid\nfacet\nouter loop\nvertex nan 0 0\n"); },
                      {"line 4", "finite"}));
  EXPECT_TRUE(refuses([] { read_named("a.glb", pyramid_off()); }, {"a.glb", "GLB"}));
  EXPECT_TRUE(refuses([] { read_named("a.gltf", "{\"asset\": "); }, {"a.gltf"}));
}

TEST(SurfaceFiles, MillimetresAndZUpBecomeMetresAndYUp) {
  const Mesh tower{{{0, 0, 0}, {100, 0, 0}, {0, 200, 0}, {0, 0, 300}},
                   {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}}};
  const char* text = R"({"bodies": [{"shape": {"mesh": ""}}]})";
  const Mesh mesh = scene_of(text, {"bodies.0.units=mm", "bodies.0.up=z"}, tower).bodies[0].shape.mesh;
  EXPECT_LT(length(mesh.bounds().size() - Vec3d{0.1, 0.3, 0.2}), 1e-12);
  EXPECT_NEAR(mesh.volume(), 0.001, 1e-12);
  EXPECT_NE(scene_of(text, {}, tower).warnings.at(0).find("millimetres"), std::string::npos);
}

TEST(SceneFiles, EverySavedSceneReadsBackAsItWas) {
  const TemporaryFolder folder;
  for (const auto& entry : std::filesystem::directory_iterator(SINEW_SOURCE_DIR "/scenes")) {
    SCOPED_TRACE(entry.path());
    SceneFile file = SceneFile::open(entry.path());
    const Scene before = file.parse();
    const BodyDescription& body = before.bodies[0];
    file.change({"bodies.0.material=" + format_material(body.material, body.is_cloth(), true)});
    file.save(folder / "saved.json");
    const Scene after = load_scene(folder / "saved.json");
    ASSERT_EQ(after.bodies.size(), before.bodies.size());
    EXPECT_EQ(after.colliders.size(), before.colliders.size());
    EXPECT_EQ(after.warnings.size(), 0);
    EXPECT_TRUE(after.bodies[0].shape.mesh.vertices == body.shape.mesh.vertices);
    const Mat3f f{{1.2F, 0.1F, 0}, {0, 0.9F, 0.2F}, {0.1F, 0, 1}};
    EXPECT_EQ(Material::from(after.bodies[0].material)(f).energy, Material::from(body.material)(f).energy);
    EXPECT_EQ(after.bodies[0].material.plastic_model, body.material.plastic_model);
    EXPECT_EQ(after.bodies[0].material.breaks, body.material.breaks);
  }
}

}  // namespace
}  // namespace sinew
