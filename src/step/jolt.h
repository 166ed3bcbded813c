#pragma once

#include "sinew/vectors.h"

namespace sinew {

/// A step may change a body's velocity by this part of the speed of an impact.
inline constexpr float kImpactResolution = 0.12F;

/// That change may differ from the last step's by this part.
inline constexpr float kImpactSmoothness = 0.025F;

/// What one step does to the rigid motion of a body, or of a piece of a broken one. Each size is a speed: the
/// root of a mean square over the mass, so that turning counts too.
struct Jolt {
  int body;
  float mass;
  float kick;     ///< The change of velocity, in as far as neither rest nor free fall explains it.
  float push;     ///< The change of velocity that is not from gravity.
  float jump;     ///< How far that is from what the last step would have led one to expect.
  float closing;  ///< How fast it was nearing whatever presses on it now.
  float jitter;   ///< The closing speed that it would have from rattling, too slowly to see.

  float whirl;  ///< How many times too long the step is for how fast it spins.

  float rim;  ///< The speed that it has from its spin.

  // The jump as a rigid motion.
  Vec3f centre, velocity, spin, momentum;

  /// Whether contact has just struck it, and a step this many times longer would stop much of its motion at
  /// once.
  SINEW_FN bool is_sudden(float times_longer = 1) const {
    return 2 * jump > push && jump * times_longer > kImpactResolution * closing && closing > 0;
  }

  /// How many times too long the step is for an impact at some speed, which is zero if there is none.
  float coarseness(float speed) const {
    return speed > 0 ? max(kick / (kImpactResolution * speed), std::sqrt(jump / (kImpactSmoothness * speed)))
                     : 0;
  }

  /// Whether the step takes an impact whole. No impact does more than turn a velocity round, so a far larger
  /// jump has another cause. So has a slow knock on a body that spins.
  SINEW_FN bool is_unresolved() const {
    return is_sudden() && jump > 0.3F * closing && jump < 4 * closing && (closing > jitter || rim < jitter);
  }
};

}  // namespace sinew
