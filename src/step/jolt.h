#pragma once

#include "sinew/vectors.h"

namespace sinew {

/// A step may change a body's velocity by this part of the speed of an impact.
inline constexpr float kImpactResolution = 0.12F;

/// A step's change of velocity may differ from the last step's by this part of the impact's speed.
inline constexpr float kImpactSmoothness = 0.025F;

/// The most steps in a row whose jumps are forgotten. A force that lasts longer is a load, and no impact. To
/// go on forgetting it would make it look new in every step, for good.
inline constexpr int kLongestStreak = 2;

/// What one step does to the rigid motion of a body, or of a piece of a broken one. `kick`, `push` and `jump`
/// are mass-weighted root-mean-square speeds, so rotation counts too.
struct Jolt {
  int body;
  float mass;
  float kick;     ///< The change of velocity, with or without gravity's part, whichever is smaller.
  float push;     ///< The change of velocity that is not from gravity.
  float jump;     ///< How far the change of velocity is from the last step's, scaled to this step.
  float closing;  ///< The speed at which the body was approaching what now presses on it.
  float jitter;   ///< A closing speed below this is invisible rattling, and starts no impact.

  float spin_coarseness;  ///< How many times too long the step is for the body's rate of spin.

  float rim;       ///< The root-mean-square speed of the body's spin.
  bool is_easing;  ///< The jump is against the push, as when a contact opens.
  int streak;      ///< How many steps in a row, up to the last, have had their jumps forgotten.

  // The jump as a rigid motion.
  Vec3f centre, velocity, spin, momentum;

  /// Whether contact has just struck the body, and a step `times_longer` times as long would stop much of its
  /// motion at once.
  SINEW_FN bool is_sudden(float times_longer = 1) const {
    return 2 * jump > push && jump * times_longer > kImpactResolution * closing && closing > 0;
  }

  /// How many times too long the step is for an impact at some speed, which is zero if there is none.
  float coarseness(float speed) const {
    return speed > 0 ? max(kick / (kImpactResolution * speed), std::sqrt(jump / (kImpactSmoothness * speed)))
                     : 0;
  }

  /// Whether a whole impact falls within this one step. An impact at most reverses a velocity, so a far
  /// larger jump does not count. Nor does a slow contact on a spinning body, or a force that eases: to forget
  /// that jump would keep the force up for as long as anything brushed the body.
  SINEW_FN bool is_unresolved() const {
    return is_sudden() && !is_easing && streak < kLongestStreak && jump > 0.3F * closing &&
           jump < 4 * closing && (closing > jitter || rim < jitter);
  }
};

}  // namespace sinew
