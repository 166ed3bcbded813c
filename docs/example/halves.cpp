// Sets a soft ball on a floor, cuts it in two once it has settled, and reports on it.
#include <cstdio>

#include "sinew/sinew.h"

constexpr const char* kScene = R"({
  "bodies": [{"shape": {"sphere": 0.1}, "position": [0, 0.1, 0], "particles": 1000,
              "material": {"young": 5e4, "damping": 20}}],
  "colliders": [{"shape": {"plane": [0, 1, 0]}}]})";

int main() try {
  sinew::Device device(sinew::choose_checked_target(sinew::Backend::automatic));
  sinew::Simulation simulation(sinew::parse_scene(kScene, "the example"), device);

  for (int frame = 0; frame < 60; ++frame) simulation.step();
  simulation.cut({{{0.003, -1, -1}, {0.003, -1, 1}, {0.003, 2, 0}}, {{0, 1, 2}}});

  const sinew::Snapshot snapshot = simulation.snapshot();
  double height = 0;
  for (const sinew::Vec3d& position : snapshot.bodies[0].positions) height += position.y;
  std::printf("%d pieces, %.1f m above the floor\n", snapshot.stats.pieces,
              height / snapshot.stats.particles);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
