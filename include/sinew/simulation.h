// Stepping a scene, and changing it as it runs.
#pragma once

#include <memory>
#include <span>

#include "sinew/checkpoint.h"
#include "sinew/device.h"
#include "sinew/errors.h"
#include "sinew/scene.h"
#include "sinew/snapshot.h"

namespace sinew {

class Archive;
class BodyCopies;
class Bookmark;
class Steering;
class World;

/// A scene in motion. The device must outlive it. After a system error, such as a lack of memory, only
/// reset() and restore() are sure to work.
class Simulation {
 public:
  /// Throws InputError.
  Simulation(Scene scene, Device& device);
  ~Simulation();

  const Scene& scene() const { return scene_; }

  /// The bodies as they are now. They stay at one address, and change as bonds break or materials are set, so
  /// only the thread that steps may read them.
  std::span<const Body> bodies() const;
  /// A copy of the bodies that does not change, and that another thread may therefore read.
  std::vector<Body> copy_bodies() const;

  /// What is odd about the scene, such as bodies that start inside each other. Show these to the user.
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// The indices of the solids that started crushed or mirrored, and still pass through themselves.
  std::vector<int> tangled_bodies();
  const FrameStats& stats() const { return stats_; }
  /// A snapshot of the present frame, with every array.
  Snapshot snapshot();
  /// A snapshot with only these arrays, as in `snapshot({.positions = true})`, which is much quicker for a
  /// large scene.
  Snapshot snapshot(const SnapshotContents& contents);

  /// Advances one frame. Throws StepFailure, and is then at the last good step.
  void step();

  /// Stepping on from restore() gives the same bits as stepping on from here. A grab is not part of it.
  Checkpoint checkpoint();
  /// Throws InputError if the checkpoint is from another scene, and the simulation is then at frame 0.
  void restore(const Checkpoint& checkpoint);

  /// A bookmark is a checkpoint that stays in the device's memory, and so takes next to no time. It serves
  /// only this simulation. Only the thread that steps may destroy it, and before the device. Running out of
  /// memory for it leaves the simulation usable.
  std::shared_ptr<const Bookmark> bookmark();
  /// Restoring a bookmark is as quick as making one, unless bonds have broken since, or materials, pins or
  /// the method have been set.
  void go_back_to(const Bookmark& bookmark);

  /// Back to frame 0, keeping the present materials and method.
  void reset();

  /// Throws InputError if the material does not suit the method, and then changes nothing.
  void set_material(int body, const MaterialSettings& material, int region = 0);

  /// These four last through reset() and restore(), and scene() shows them.
  void set_gravity(const Vec3d& gravity);
  void set_air(const std::optional<Air>& air);
  void set_friction(int body, double friction);
  void set_collider_friction(int collider, double friction);

  /// A new pin holds its particles where they are now.
  void set_pins(int body, std::vector<Pin> pins);

  /// Moves a collider or a pin at a constant rate from where it is to `goal`, an offset from its initial
  /// pose, by the goal's time. That motion replaces its keys until reset(), and is saved in checkpoints.
  /// These throw InputError, and then change nothing.
  void move_collider(int collider, const Key& goal);
  void move_pin(int body, int pin, const Key& goal);
  /// The present offset of a collider or a pin from its initial pose.
  Key collider_offset(int collider) const;
  Key pin_offset(int body, int pin) const;

  /// These take a value for each of a body's particles, and throw InputError unless all are finite. Particles
  /// jump to their new positions, so contact does not keep them from being put through something.
  void set_positions(int body, std::span<const Vec3d> positions);
  void set_velocities(int body, std::span<const Vec3d> velocities);

  /// Throws InputError if the method does not suit the scene, and then changes nothing.
  void set_method(Method method);

  /// Severs every bond that crosses these triangles, which are in world space.
  void cut(const Mesh& surface);

  /// Takes hold of the matter around a particle. It follows the pointer, which starts at that particle.
  void grab(int body, int particle);
  void move_pointer(const Vec3d& pointer);
  void release();

 private:
  struct Motion;
  Motion& motion();
  template <class Change>
  void attempt(Change change);

  void update_surroundings();
  void follow_steering();
  void after_jump(bool has_moved);
  void measure();
  void look_for_tangles();
  void weld_as_saved(const Checkpoint& checkpoint);
  void persist(Archive archive);
  void persist_motion(Archive archive);

  Scene scene_;
  Device& device_;
  std::unique_ptr<World> world_;
  std::unique_ptr<BodyCopies> copies_;
  std::unique_ptr<Steering> steering_;
  std::vector<std::string> warnings_;
  SolverSettings solver_;
  std::unique_ptr<Motion> motion_;
  FrameStats stats_;
  long settings_revision_ = 0;  ///< Counts the resets, failures and changes of settings.
};

}  // namespace sinew
