#pragma once

#include <span>

#include "exec/launch.h"
#include "model/world.h"

namespace sinew {

/// Puts a box around where each tile of particles may get to in some time, at its present speeds.
struct BoundTiles {
  static constexpr const char* kName = "islands";
  static constexpr StepStage kStage = StepStage::contact;
  Particles particles;
  State state;
  float time;
  Bounds<float>* boxes;

  SINEW_FN void operator()(int tile) const {
    Bounds<float> box;
    for (int i = tile * kTile; i < (tile + 1) * kTile; ++i) {
      const Vec3f way = Vec3f::all(length(state.velocity[i]) * time);
      if (particles.volume[i] > 0) box.add({state.position[i] - way, state.position[i] + way});
    }
    boxes[tile] = box;
  }
};

/// Finds islands: sets of bodies that cannot touch any other for some time.
class Islands {
 public:
  Islands(const World& world, const State& state);

  /// The islands, among `bodies`, that have any of `seeds` in them. In `time`, each body is taken to go as
  /// far as its present speeds would take it, in any direction, plus its entry in `margins`.
  std::vector<std::vector<int>> around(std::span<const int> seeds, std::span<const int> bodies, double time,
                                       std::span<const double> margins);

 private:
  const World& world_;
  State state_;
  Buffer<Bounds<float>> tiles_;
  std::vector<double> overhangs_;  ///< For each body, how far contact reaches beyond its particles.
};

}  // namespace sinew
