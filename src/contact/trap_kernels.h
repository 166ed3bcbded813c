#pragma once

#include "exec/launch.h"
#include "loads/triangle_point.h"

namespace sinew {

/// A spring that takes a trapped particle along with a collider's surface, at some height above it. See
/// TrappedCloth.
struct Trap {
  int particle;
  int collider;  ///< The collider's index among all of the scene's colliders.
  TrianglePoint foot;
  float side;  ///< −1 if the cloth belongs behind the triangle, and otherwise 1.
  float first_height, last_height;

  // These are of the present step.
  float stiffness = 0;
  Vec3f wanted_move{};
};

struct Traps {
  Trap* list = nullptr;
  /// For each particle, one plus the index of its trap in `list`, or zero. The pointer is null while nothing
  /// is trapped.
  const int* of_particle = nullptr;
};

struct PullTrapped {
  static constexpr const char* kName = "trapped cloth";
  static constexpr StepStage kStage = StepStage::contact;
  Particles particles;
  State state;
  Trap* traps;
  float part;  ///< How far the step's end is from the time of the first heights to that of the last.
  Records<Vec3f> move;
  Field<Vec3f> load;
  Field<float> tether, disturbed;

  SINEW_FN void operator()(int k) const {
    // This frequency, in rad/s, sets a floor on the spring's stiffness, so that even the softest cloth
    // follows the surface.
    constexpr float kRate = 200;
    Trap& trap = traps[k];
    const int i = trap.particle;
    const float height = trap.side * dot(trap.foot.axes(state, move, 0).z,
                                         -state.offset(Lanes<float>{i}, trap.foot.corners[0]));
    const float rise = trap.first_height + (trap.last_height - trap.first_height) * part - height;
    trap.wanted_move = trap.foot.mix(move) + trap.foot.axes(state, move, 1).z * (trap.side * rise);
    trap.stiffness = 4 * particles.contact_stiffness(i, square(kRate));
    load.set(i, load[i] + trap.wanted_move * trap.stiffness);
    tether.set(i, tether[i] + trap.stiffness);
    disturbed.set(i, float{kHeld});
  }
};

}  // namespace sinew
