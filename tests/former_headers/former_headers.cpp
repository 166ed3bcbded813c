// A program as release 0.1 documented it. It must build against every later release without a change.
#include <cstdio>

#include "io/checkpoint_file.h"
#include "io/load.h"
#include "io/recording.h"
#include "scene/parse_scene.h"
#include "scene/self_test.h"
#include "scene/simulation.h"

int main() try {
  using namespace sinew;
  Device device(choose_checked_target(Backend::cpu));
  Simulation simulation(
      parse_scene(R"({"bodies": [{"shape": {"box": [0.1, 0.1, 0.1]}, "spacing": 0.025}]})", "cube"), device);
  const Body& body = simulation.bodies()[0];
  write_checkpoint("whole.sinew", simulation.checkpoint());

  MaterialSettings settings = body.material;
  settings.density = 2000;
  simulation.set_material(0, settings);
  simulation.cut({{{0, -1, -1}, {0, -1, 1}, {0, 2, 0}}, {{0, 1, 2}}});
  const DisjointSets::Labels pieces = body.pieces;
  const Material material = body.material_for(0);

  simulation.restore(read_checkpoint("whole.sinew"));
  Recording recording(RunFolder("recorded", simulation.bodies(), true), {.obj = true}, simulation.scene(),
                      simulation.bodies());
  recording.add(simulation.snapshot(), {});
  std::printf("%d pieces, then %d; %g kg at %g kg/m3\n", pieces.count, body.cloud.count_pieces(),
              body.mass(0) * body.count(), material.density);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
