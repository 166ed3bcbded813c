#pragma once

#include "exec/launch.h"
#include "loads/deforming_colliders.h"
#include "loads/triangle_point.h"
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

/// A particle whose pin follows a collider that changes shape.
struct Follower {
  int particle;
  int pin;
  TrianglePoint foot;  ///< The collider's nearest point, at the start.
  Vec3f offset;        ///< The particle's offset from the foot, in the triangle's axes.
};

/// Moves each Follower with its foot. It must run after the colliders' moves are set.
struct FollowColliders {
  static constexpr const char* kName = "pins";
  static constexpr StepStage kStage = StepStage::forces;
  const Follower* followers;
  const PinStep* steps;
  State state;
  Records<Vec3f> move;

  SINEW_FN void operator()(int k) const {
    const Follower& own = followers[k];
    if (!steps[own.pin].holds) return;
    move.set(own.particle, own.foot.mix(move) +
                               (own.foot.axes(state, move, 1) - own.foot.axes(state, move, 0)) * own.offset);
  }
};

/// The pins of all bodies. A particle inside several pins belongs to the last one listed.
class Pins {
 public:
  Pins(const World& world, const State& state, const DeformingColliders& deforming);

  /// Overwrites the move of each particle that is held from `begin` to `end`, and marks it as not free.
  void hold(double begin, double end, Records<Vec3f> move, Field<float> is_free);

  /// Call when only the motions of the world's pins have changed.
  void update_motions();

  /// For each body, the farthest that any of its pins goes.
  std::vector<double> travel(double begin, double end) const;

  /// For each particle, which of its body's pins it belongs to, or −1.
  Field<float> owners() const { return owners_; }

 private:
  struct Handle {
    Pin pin;
    double radius;
    int body;
    int guide;  ///< The body of the deforming collider that the pin follows or holds, or −1 if there is none.
  };

  std::vector<Follower> find_followers(const std::vector<HeldParticle>& held) const;

  const World& world_;
  Device& device_;
  State state_;
  const DeformingColliders& deforming_;
  Storage storage_;
  Field<float> owners_;
  std::vector<Handle> handles_;
  Buffer<Follower> followers_;
  Buffer<HeldParticle> held_;
  Buffer<PinStep> steps_;
};

}  // namespace sinew
