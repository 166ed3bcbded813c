#include <unistd.h>

#include "io/files.h"
#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

constexpr const char* kCube =
    R"({"bodies": [{"name": "b", "shape": {"box": [0.1, 0.1, 0.1]}, "spacing": 0.05}]})";

TEST(SceneFile, MistakesNameThePlaceAndTheCause) {
  const std::pair<const char*, std::vector<std::string>> mistakes[] = {
      {"bodies.b.material.poisson=0.5", {"test.json", "bodies[0].material.poisson", "0.499"}},
      {"bodies.0.material.yuong=1", {"yuong", "did you mean \"young\""}},
      {"bodies.0.material.basis=D2", {"basis", "D2"}},
      {"bodies.0.material.basis={\"A1\": -1}", {"basis", "stiffness"}},
      {"bodies.0.spacing=1e-5", {"bodies[0]", "spacing", "limit"}},
      {"bodies.0.position=[1,2]", {"position", "3 numbers"}},
      {"bodies.0.name=../x", {"name", "slash"}},
      {"bodies.0.shape=null", {"\"shape\" is missing"}},
      {"bodies.0.pins=[{\"keys\": [{\"time\": 2}, {\"time\": 1}]}]", {"pins[0].keys[1].time", "later"}},
      {"bodies.7.spacing=1", {"--set", "\"7\""}},
      {"solver.integrator=bdf", {"solver.integrator", "bdf2"}},
      {"frames=1.5", {"frames", "whole"}},
      {"version=99", {"newer"}},
  };
  for (const auto& mistake : mistakes)
    EXPECT_TRUE(refuses([&] { Trial(kCube, {mistake.first}).run(0); }, mistake.second)) << mistake.first;
  EXPECT_TRUE(refuses([] { scene_of("{\n\"fps\": 60,\n}"); }, {"test.json", "line 3"}));
  EXPECT_TRUE(refuses([] { scene_of(R"({"fps": 60, "fps": 30})"); }, {"fps", "twice"}));
  EXPECT_TRUE(refuses([] { scene_of(std::string(100000, '[')); }, {"nested"}));
}

TEST(SceneFile, WarnsOfWhatHasNoEffect) {
  const Trial trial(kCube, {R"(bodies.0.material={"model": "stretch", "young": 1})",
                            R"(bodies.0.pins=[{"min": [5, 5, 5]}])"});
  EXPECT_EQ(trial.simulation.warnings().size(), 2);
}

TEST(SceneFile, EveryShippedOneRunsWithoutWarnings) {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(SINEW_SOURCE_DIR "/scenes")) {
    Trial trial(load_scene(file.path()));
    EXPECT_TRUE(trial.simulation.warnings().empty()) << trial.simulation.warnings()[0];
    EXPECT_TRUE(std::isfinite(trial.run(1).now.stats.totals.kinetic)) << file;
    ++count;
  }
  EXPECT_GT(count, 0);
}

TEST(ObjFile, ReadsWhatExportersWrite) {
  const Mesh mesh = parse_obj(
      "mtllib gone.mtl\no a\nv 0 0 0 1 0 0\nv +2. 0 0 # note\nv 2e0 \\\n 1 0\nv 0 1 0\nvt 0 0\nf -4/1 2//1 "
      "3/1/1 -1",
      "a.obj");
  EXPECT_EQ(mesh.triangles.size(), 2);
  EXPECT_DOUBLE_EQ(mesh.area(), 2);
}

TEST(ObjFile, ReadsEverySpellingOfANumberAsStrtodDoes) {
  for (const char* word : {"7", "-7.", "+.5", "-.25e1", "1E+002", "1.e-3", "000012.5000", "0.000001234", "-0",
                           "3.14159265358979323846264338", "1e-400"}) {
    const double wanted = std::strtod(word, nullptr);
    const Mesh mesh = parse_obj(fmt::format("v 0 {} 0\nv 1 0 0\nv 0 0 1\nf 1 2 +003", word), "a.obj");
    EXPECT_NEAR(mesh.vertices[0].y, wanted, 1e-15 * abs(wanted)) << word;
  }
}

TEST(ObjFile, MistakesNameTheLine) {
  for (const char* line : {"v 1,5 0 0", "v nan 0 0", "v 1 2", "f 1 2 9", "f 0 1 2", "f 1 2 -4", "f 1 2",
                           "v1 2 3", "v . 0 0", "v 1e 0 0", "v 1.2.3 0 0", "v --1 0 0", "v 1e400 0 0",
                           "v 1e4294967296 0 0", "f 1 2 4294967299", "f 1 2 3x"}) {
    EXPECT_TRUE(
        refuses([&] { parse_obj(fmt::format("v 0 0 0\nv 1 0 0\nv 0 1 0\n{}\nf 1 2 3\n", line), "a.obj"); },
                {"a.obj", "line 4"}))
        << line;
  }
  EXPECT_TRUE(refuses([] { parse_obj("v 0 0 0\n", "a.obj"); }, {"no faces"}));
}

TEST(TextFile, ReadsAlikeInEveryEncoding) {
  using namespace std::string_view_literals;
  const auto path = std::filesystem::path(testing::TempDir()) / fmt::format("sinew-{}.txt", getpid());
  for (const auto bytes :
       {"a\né"sv, "\xEF\xBB\xBF\x61\r\né"sv, "a\ré"sv, "\xFF\xFE\x61\0\r\0\n\0\xE9\0"sv, "\0a\0\n\0\xE9"sv}) {
    write_file(path, bytes);
    EXPECT_EQ(read_text(path), "a\né");
  }
  std::filesystem::remove(path);
  EXPECT_TRUE(refuses([&] { read_text(path); }, {path.string(), "No such file"}));
}

}  // namespace
}  // namespace sinew
