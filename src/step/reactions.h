#pragma once

#include "contact/pair_contact.h"
#include "exec/readback.h"
#include "sinew/snapshot.h"
#include "step/reaction_kernel.h"

namespace sinew {

class Archive;

/// The mean forces that the bodies exert on colliders and pins in a frame. They are added up on the device,
/// and read once.
class Reactions {
 public:
  /// `names` are those of all the scene's colliders.
  Reactions(const World& world, const Colliders& convex, PairContact& pairs, std::vector<std::string> names);

  /// Call when the world's pins have changed, with Pins::owners().
  void set_pins(Field<float> owners);
  bool has_pins() const { return kernel_.pin_count > 0; }

  /// Forgets the steps so far.
  void begin();
  /// Call before a solved step is taken. `part` is the step's duration as a fraction of the frame's.
  void add_step(const StepProblem& problem, Field<Vec3f> internal_force, const Traps& traps, double part);
  /// Starts to read the sums, which list() then waits for.
  void end();

  /// Returns the last frame's mean forces. A sleeping body keeps the forces that it last exerted.
  std::vector<Reaction> list();

  void persist(Archive& archive);

 private:
  int account_count() const { return kernel_.collider_count + kernel_.pin_count; }
  void collect();

  const World& world_;
  const Colliders& convex_;
  PairContact& pairs_;
  std::vector<std::string> names_;
  Storage storage_;
  int slice_count_;
  std::vector<int> body_of_slice_;
  AddUpReactions kernel_{};
  Buffer<Vec3f> accounts_;
  Readback readback_;
  bool is_pending_ = false;
  std::vector<double> stepped_;  ///< For each body, the part of the frame that it has been awake for.
  std::vector<Vec3d> means_;     ///< Each body's accounts, in the last frame.
};

}  // namespace sinew
