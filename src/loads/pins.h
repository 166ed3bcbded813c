#pragma once

#include "exec/launch.h"
#include "model/world.h"

namespace sinew {

struct HeldParticle {
  int particle;
  int pin;
  Vec3f arm;  ///< From the pin's pivot, at the start.
};

/// How one pin moves during a step.
struct PinStep {
  Mat3f turn;  ///< The change in its rotation matrix.
  Vec3f shift;
  bool holds;
};

struct HoldPins {
  static constexpr const char* kName = "pins";
  static constexpr StepStage kStage = StepStage::forces;
  const HeldParticle* held;
  const PinStep* steps;
  Records<Vec3f> move;
  Field<float> is_free;

  SINEW_FN void operator()(int k) const {
    const HeldParticle& item = held[k];
    const PinStep& step = steps[item.pin];
    if (!step.holds) return;
    move.set(item.particle, step.turn * item.arm + step.shift);
    is_free.set(item.particle, 0);
  }
};

/// The pins of all bodies. A particle inside several pins belongs to the last one listed.
class Pins {
 public:
  explicit Pins(const World& world);

  /// Overwrites the move of each particle that is held from `begin` to `end`, and marks it as not free.
  void hold(double begin, double end, Records<Vec3f> move, Field<float> is_free);

  /// For each body, the farthest that any of its pins goes.
  std::vector<double> travel(double begin, double end) const;

 private:
  struct Handle {
    Pin pin;
    double radius;
    int body;
  };

  const World& world_;
  Device& device_;
  std::vector<Handle> handles_;
  Buffer<HeldParticle> held_;
  Buffer<PinStep> steps_;
};

}  // namespace sinew
