// Long and rough runs. The suite has a few small scenes, and scripts/soak has all that are shipped, to their
// ends.
#include <malloc.h>

#include <numeric>

#include "material/laws.h"
#include "sinew/load.h"
#include "support.h"

namespace sinew {
namespace {

/// Someone who tries to break a scene: yanks bodies about, and throws sliders from one end to the other.
class Vandal {
 public:
  Vandal(Simulation& simulation, unsigned seed) : simulation_(simulation), random_(seed) {}

  /// Call before each frame.
  void act() {
    const int frame = simulation_.stats().frame;
    if (frame % 20 == 2) grab();
    if (frame % 20 >= 2 && frame % 20 < 6) simulation_.move_pointer(grabbed_ + random_.vector(reach_));
    if (frame % 20 == 6) simulation_.release();
    if (frame % 20 == 10) throw_slider();
    if (frame % 20 == 12) simulation_.set_material(changed_, simulation_.scene().bodies[changed_].material);
  }

 private:
  int pick(size_t count) { return static_cast<int>(random_.number(0, static_cast<double>(count))); }

  void grab() {
    const int b = pick(simulation_.bodies().size());
    const int particle = pick(simulation_.bodies()[b].count());
    grabbed_ = simulation_.snapshot().bodies[b].positions[particle];
    reach_ = largest(simulation_.bodies()[b].surface.bounds().size()) / 2;
    simulation_.grab(b, particle);
  }

  void throw_slider() {
    changed_ = pick(simulation_.bodies().size());
    const Body& body = simulation_.bodies()[changed_];
    MaterialSettings material = body.material;
    const std::span<const Parameter> of_law = law_named(material.model).parameters;
    std::vector<Parameter> sliders(of_law.begin(), of_law.end());
    sliders.insert(sliders.end(), {kDensity, kDamping});
    if (body.is_cloth()) sliders.insert(sliders.end(), {kRigidity, kStrainLimit, kThickness});
    if (material.plastic_model != PlasticModel::none)
      sliders.insert(sliders.end(), {kYieldStress, kHardening});
    const Parameter& slider = sliders[pick(sliders.size())];
    material.*slider.value = pick(2) == 0 ? slider.slider_low : slider.slider_high;

    simulation_.set_material(changed_, material);
  }

  Simulation& simulation_;
  Random random_;
  Vec3d grabbed_{};
  double reach_ = 0;
  int changed_ = 0;
};

bool are_scenes_full() { return std::getenv("SINEW_FULL_SCENES") != nullptr; }

std::vector<std::string> soaked_scenes() {
  if (!are_scenes_full()) return {"gummy_bear", "drape", "beams"};
  std::vector<std::string> names;
  for (const auto& file : std::filesystem::directory_iterator(SINEW_SOURCE_DIR "/scenes"))
    names.push_back(file.path().stem());
  std::ranges::sort(names);
  return names;
}

class Soak : public testing::TestWithParam<std::string> {
 protected:
  static void run_to_end(bool is_abused) {
    const std::vector<std::string> coarse{"frames=40", "bodies.0.spacing=null", "bodies.0.particles=400"};
    Trial trial(load_scene(SINEW_SOURCE_DIR "/scenes/" + GetParam() + ".json",
                           are_scenes_full() ? std::vector<std::string>() : coarse));
    Vandal vandal(trial.simulation, std::accumulate(GetParam().begin(), GetParam().end(), 0));
    while (trial.now.stats.frame < trial.simulation.scene().frames) {
      if (is_abused) vandal.act();
      const FrameStats& stats = trial.run(1).now.stats;

      ASSERT_TRUE(std::isfinite(stats.totals.kinetic + stats.totals.elastic)) << "frame " << stats.frame;
      for (const BodySnapshot& body : trial.now.bodies) {
        ASSERT_TRUE(
            std::ranges::all_of(body.surface, [](const Vec3f& vertex) { return length(vertex) < 1e4; }))
            << "frame " << stats.frame;
      }
    }
  }
};

TEST_P(Soak, StaysFinite) { run_to_end(false); }

TEST_P(Soak, StaysFiniteUnderAbuse) { run_to_end(true); }

INSTANTIATE_TEST_SUITE_P(Shipped, Soak, testing::ValuesIn(soaked_scenes()),
                         [](const auto& test) { return test.param; });

TEST(Memory, IsFlatOverTenThousandFrames) {
  const auto bytes_in_use = [] { return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd); };
  const double before = bytes_in_use();
  Trial trial(R"({"colliders": [{"shape": {"plane": [0, 1, 0]}}], "solver": {"substeps": 2}, "bodies": [
      {"shape": {"box": [0.06, 0.04, 0.04]}, "spacing": 0.02, "position": [0, 0.03, 0]},
      {"shape": {"sheet": [0.12, 0.12]}, "spacing": 0.04, "position": [0, 0.06, 0], "material": {"s0": 1e4}}]})");
  if (bytes_in_use() == before) GTEST_SKIP() << "a sanitizer keeps the heap";
  Random random(4);
  const auto play = [&](int frames) {
    for (int frame = 0; frame < frames; ++frame) {
      if (frame % 100 == 0) trial.simulation.grab(frame / 100 % 2, 0);
      if (frame % 100 == 50) trial.simulation.release();
      if (frame % 10 == 0) trial.simulation.move_pointer(Vec3d{0, 0.05, 0} + random.vector(0.04));
      trial.run(1);
    }
    return bytes_in_use();
  };
  // The lists of pairs grow whenever more is in contact than ever before, which chance could put at any
  // frame. A moment of very thick cloth brings everything into contact, and so gets that over with.
  const MaterialSettings thin = trial.simulation.scene().bodies[1].material;
  MaterialSettings thick = thin;
  thick.thickness = 0.2;
  trial.simulation.set_material(1, thick);
  trial.run(2);
  trial.simulation.set_material(1, thin);

  const double settled = play(2000);
  EXPECT_LT(play(8000) - settled, 8 * 8000);  // Less than the smallest allocation in each frame.
}

}  // namespace
}  // namespace sinew
