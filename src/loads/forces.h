#pragma once

#include "exec/launch.h"
#include "model/world.h"

namespace sinew {

struct PushedParticle {
  int particle;
  float share;
};

struct Push {
  static constexpr const char* kName = "forces";
  static constexpr StepStage kStage = StepStage::forces;
  const PushedParticle* pushed;
  Vec3f force;
  Field<Vec3f> load;
  Field<float> disturbed;

  SINEW_FN void operator()(int k) const {
    const int i = pushed[k].particle;
    load.set(i, load[i] + force * pushed[k].share);
    disturbed.set(i, float{kHeld});
  }
};

/// The forces that a scene puts on its bodies.
class Forces {
 public:
  explicit Forces(const World& world);

  /// Adds each force as it is at `end`, scaled by the fraction of the step in which it is on.
  void add(double begin, double end, Field<Vec3f> load, Field<float> disturbed);

 private:
  Device& device_;
  std::vector<std::pair<Force, Buffer<PushedParticle>>> forces_;
};

}  // namespace sinew
