// The scenes that `sinew bench` shares with the GPU cost model in tests/ptx.
#pragma once

#include <fmt/core.h>

#include "sinew/load.h"

namespace sinew {

/// A metre of cantilever, let go under gravity. Two more layers of particles are held in the wall.
inline Scene cantilever(int across, int frames) {
  const double spacing = 0.2 / across;
  return parse_scene(fmt::format(R"({{"frames": {}, "bodies": [{{
    "shape": {{"box": [{}, 0.2, 0.2]}}, "position": [{}, 0, 0], "spacing": {},
    "material": {{"young": 1e7, "poisson": 0.3, "density": 1000, "damping": 0}},
    "pins": [{{"min": [-1, -1, -1], "max": [0, 1, 1]}}]}}]}})",
                                 frames, 1 + 2 * spacing, 0.5 - spacing, spacing),
                     "beam");
}

inline Scene million() { return cantilever(59, 1); }

/// Two seconds of the bear, dropped on the floor.
inline Scene big_body() {
  return built_in_scene("gummy_bear",
                        {"frames=120", "bodies.0.particles=41000", "bodies.0.position=[0, 0.3, 0]",
                         "bodies.0.velocity=[0, 0, 0]", R"(bodies.0.material={"young": 1e5})",
                         R"(colliders=[{"shape": {"plane": [0, 1, 0]}}])"});
}

/// One second of a square of cloth falling on a ball, with self-contact.
inline Scene fine_drape() {
  return parse_scene(R"({"frames": 60,
    "bodies": [{"shape": {"sheet": [1, 1]}, "spacing": 0.010101, "position": [0, 0.55, 0], "material": {"s0": 7e5}}],
    "colliders": [{"shape": {"sphere": 0.25}, "position": [0, 0.25, 0]}]})",
                     "drape");
}

/// One second of a fine skirt settling on a figure, which then starts to move.
inline Scene garment() {
  return built_in_scene("skirt", {"frames=60", "bodies.0.spacing=null", "bodies.0.particles=16000"});
}

}  // namespace sinew
