#pragma once

#include <span>

#include "model/world.h"
#include "step/rigid_motion.h"

namespace sinew {

/// Rewrites bodies' history as if their last step had been shorter.
struct ShortenHistory {
  static constexpr const char* kName = "history";
  static constexpr StepStage kStage = StepStage::solver;
  const int* body_of_tile;
  const BodyConstants* bodies;
  State state;
  RigidMotion* motions;
  const float* ratios;  ///< For each body: the new duration over the old.
  float duration;

  SINEW_FN void operator()(int i) const {
    const int body = body_of_tile[i / kTile];
    const float ratio = ratios[body];
    if (ratio == 1) return;
    state.last_move.set(i, state.last_move[i] * square(ratio) + state.velocity[i] * ((1 - ratio) * duration));
    state.last_kick.set(i, state.last_kick[i] * ratio);
    if (i != bodies[body].first) return;
    RigidMotion& whole = motions[body];
    for (Vec3f* change : {&whole.velocity_change, &whole.steady_change, &whole.expected_change,
                          &whole.spin_change, &whole.expected_spin_change, &whole.momentum_change})
      *change = *change * ratio;
  }
};

/// Keeps each body's current step length, which is called its pace. Bodies that step together have one pace,
/// and colliders have none.
class Paces {
 public:
  Paces(const World& world, const TrackRigidMotion& rigid);

  /// Returns the bodies whose contact is still capped for an impact, or whose steps are shorter than
  /// another's among `bodies`.
  std::vector<int> needing_short_steps(std::span<const int> bodies) const;

  /// Gives these bodies the shortest steps that any of them has. Until the next call, the accessors below
  /// refer to these bodies.
  void join(std::span<const int> bodies);

  double last_duration() const { return paces_[joined_.front()].last_duration; }
  void set_last_duration(double duration);
  /// Clears every body's last duration, so that its next step is backward Euler.
  void forget_last_steps() {
    for (Pace& pace : paces_) pace.last_duration = 0;
  }

  /// How many times the planned step is halved for the next step.
  int halvings() const { return paces_[joined_.front()].halvings; }
  void set_halvings(int halvings);

  /// Contact stiffness scales with Timing::inertia(), so it grows as steps get shorter. That would add energy
  /// to contacts that are already compressed, above all in an impact. So from an impact's start until the
  /// steps are long again, contact scales with this value instead. It is zero at other times.
  float inertia_cap() const;
  /// The first value that the cap took in this impact. Cloth's contacts keep to that, because they are so
  /// soft that they come to hold much of a blow's energy, and a higher cap would multiply it.
  float first_inertia_cap() const;
  void set_inertia_cap(std::span<const int> bodies, float inertia);

  void persist(Archive& archive);

 private:
  struct Pace {
    double last_duration = 0;
    int halvings = 0;
    float inertia_cap = 0, first_inertia_cap = 0;
  };

  std::vector<int> without_colliders(std::span<const int> bodies) const;

  const World& world_;
  Buffer<float> ratios_;
  ShortenHistory kernel_;
  std::vector<Pace> paces_;
  std::vector<int> joined_;
};

}  // namespace sinew
