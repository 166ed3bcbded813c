#pragma once

#include "loads/tie_kernels.h"
#include "model/world.h"

namespace sinew {

/// Takes the weight off the particles of one body.
struct LiftWeight {
  static constexpr const char* kName = "forces";
  static constexpr StepStage kStage = StepStage::forces;
  Particles particles;
  int first;
  Vec3f gravity;
  Field<Vec3f> load;
  Field<float> disturbed;

  template <class T>
  SINEW_FN void operator()(Lanes<T> own) const {
    const Lanes<T> i{first + own.first};
    load.set(i, load[i] - as<T>(gravity) * particles.mass(i));
    disturbed.set(i, T(kHeld));
  }
};

/// A world's seams and attachments. They have no state of their own.
class Ties {
 public:
  Ties(const World& world, const State& state, const InternalForces& forces, Field<float> disturbed);

  bool exist() const { return tie_count_ > 0; }

  /// Rebuilds the ties. Call it when materials have changed.
  void lay();

  /// Also takes the weight out of `load`, for cloth that is still being sewn.
  void begin_step(double begin, double end, const Vec3f& gravity, Field<Vec3f> load);
  void add_forces(Records<Vec3f> move, Gate gate);

 private:
  const World& world_;
  Storage storage_;
  PullTies pull_{};
  GatherTieLoads gather_{};
  int tie_count_ = 0, tied_count_ = 0;
  size_t known_breaks_ = 0;  ///< The count of breaks in the bodies that others are attached to.
};

}  // namespace sinew
