// How meshes look: their files' materials, their normals, what a bare one opens as, and the default camera.
#include "base/process.h"
#include "geometry/openness.h"
#include "geometry/primitives.h"
#include "io/files.h"
#include "io/texture.h"
#include "scene/camera.h"
#include "sinew/load.h"
#include "support.h"
#include "surface/display.h"

namespace sinew {
namespace {

constexpr const char* kPaintedSquare =
    "mtllib my looks.mtl\nv 0 0 0 255 0 0\nv 1 0 0 0 255 0\nv 1 0 1 0 0 255\nv 0 0 1 0 0 0\nvt 0 0\n"
    "usemtl old paint\nf 1/1 2/1 3/1\nusemtl absent\nf 1/1 3/1 4/1\n";

TEST(Mtl, GivesColoursAndTextures) {
  const TemporaryFolder folder;
  write_file(folder / "a.obj", kPaintedSquare);
  write_png(folder / "a b.png", {2, 1, {1, 2, 3, 4, 5, 6}});
  write_file(folder / "my looks.mtl", "newmtl other\nKd 1 1 1\nnewmtl old paint\r\nKd 0.2140 0 1\nNs 250\n");
  const Mesh mesh = load_mesh(folder / "a.obj");
  EXPECT_EQ(mesh.triangle_appearances, (std::vector{0, -1}));
  EXPECT_LT(length(mesh.appearances.at(0).color - Vec3d{0.5, 0, 1}), 1e-3);
  EXPECT_NEAR(mesh.appearances[0].roughness, 0.5, 1e-9);
  EXPECT_EQ(mesh.colors.at(1), (Vec3f{0, 1, 0}));

  write_file(folder / "my looks.mtl", "newmtl old paint\nmap_Kd -s 1 1 1 C:\\elsewhere\\a b.png\n");
  EXPECT_EQ(decode(*load_mesh(folder / "a.obj").appearances.at(0).texture).rgb,
            (std::vector<uint8_t>{1, 2, 3, 4, 5, 6}));
}

TEST(Mtl, ThatIsAmissOnlyWarns) {
  const TemporaryFolder folder;
  write_file(folder / "a.obj", kPaintedSquare);
  write_file(folder / "text.png", "no picture");
  for (const auto& [text, words] : {std::pair("", "my looks.mtl"),
                                    {"newmtl old paint\nKd red", "line 2: Kd needs a number"},
                                    {"newmtl old paint\n\nmap_Kd gone.png", "line 3: there is no picture"},
                                    {"newmtl old paint\nmap_Kd text.png", "not a picture"}}) {
    if (*text != 0) write_file(folder / "my looks.mtl", text);
    EXPECT_NE(load_scene(folder / "a.obj").warnings.at(0).find(words), std::string::npos) << text;
    EXPECT_TRUE(load_scene(folder / "a.obj", {"bodies.0.color=[1, 0, 0]"}).warnings.empty());
  }
}

TEST(ShadingNormals, AreFlatOnABoxAndRoundOnABall) {
  constexpr double kHalfFacet = std::numbers::pi / 48;  // A flat normal would be farther off.
  Random random(1);
  const Mat3d turn = random.rotation();
  for (const bool is_box : {true, false}) {
    Mesh mesh = is_box ? box_mesh({1, 2, 3}, {2, 2, 2}) : sphere_mesh(1e-3, 12);
    std::ranges::reverse(mesh.triangles[5]);
    const ShadingNormals shading(mesh, false);
    std::vector<Vec3f> turned;
    for (const Vec3d& vertex : mesh.vertices) turned.push_back(as<float>(turn * vertex));
    const std::vector<Vec3f> normals = shading.at(turned);
    for (size_t t = 0; t < mesh.triangles.size(); ++t) {
      for (int k = 0; k < 3; ++k) {
        const Vec3d expected = is_box ? mesh.area_vector(mesh.triangles[t])
                                      : mesh.vertices[mesh.triangles[t][k]] * (t == 5 ? -1.0 : 1.0);
        EXPECT_LT(length(as<double>(normals[shading.corners()[t][k]]) - turn * normalized(expected)),
                  is_box ? 1e-5 : kHalfFacet);
      }
    }
  }
}

TEST(Openness, IsTheShareOfTheOpening) {
  for (const double height : {1.1, 0.95, 0.8, 0.0}) {
    Mesh bowl = sphere_mesh(1, 40);
    std::erase_if(bowl.triangles, [&](const Triangle& t) { return bowl.vertices[t[0]].y > height; });
    // A disc of radius √(1 − h²), over a zone of height 1 + h.
    const double expected = max(1 - height, 0.0) / 2;
    EXPECT_NEAR(openness_of(bowl), expected, 0.1 * expected);
  }
  EXPECT_NEAR(openness_of(sheet_mesh(1, 2, 3, 3)), 1, 1e-9);
}

TEST(BareMesh, OpensAsWhatItIs) {
  const std::filesystem::path assets = SINEW_SOURCE_DIR "/assets";
  for (const char* name : {"skirt.obj", "nicked_sheet.obj"})
    EXPECT_TRUE(load_scene(assets / name).bodies[0].is_cloth()) << name;
  for (const char* name : {"bear.obj", "ring.obj"})
    EXPECT_TRUE(load_scene(assets / name).bodies[0].is_solid()) << name;
  EXPECT_TRUE(load_scene(assets / "skirt.obj", {"bodies.0.type=solid"}).bodies[0].is_solid());
}

TEST(DefaultCamera, SeesWhereKeysGo) {
  Trial trial(R"({"frames": 30, "gravity": [0, 0, 0],
      "bodies": [{"shape": {"sphere": 0.1}, "spacing": 0.05, "pins": [{"keys": [{"time": 0.5, "translate": [1, 0.5, 0]}]}]}],
      "colliders": [{"shape": {"sphere": 0.1}, "position": [-0.5, 0, 0], "keys": [{"time": 0.5, "translate": [0, -2, 0]}]}]})");
  const Camera camera = Camera::for_scene(trial.simulation.scene(), trial.simulation.bodies());
  trial.run(30);
  for (const Vec3d& point : {trial.centre(), trial.now.colliders[0].position}) {
    const Vec3d seen = transposed(camera.axes()) * (point - camera.eye());
    EXPECT_LT(max(abs(seen.x), abs(seen.y)), Camera::kSlope * -seen.z);
  }
}

}  // namespace
}  // namespace sinew
