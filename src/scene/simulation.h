#pragma once

#include <memory>
#include <span>

#include "exec/archive.h"
#include "model/world.h"
#include "scene/body_copies.h"
#include "scene/description.h"
#include "scene/snapshot.h"

namespace sinew {

/// A scene in motion. The device must outlive it. After an error of the machine's, such as a lack of memory,
/// only reset() and restore() are sure to work.
class Simulation {
 public:
  /// Throws InputError.
  Simulation(Scene scene, Device& device);
  ~Simulation();

  const Scene& scene() const { return scene_; }
  std::span<const Body> bodies() const { return copies_.get(); }
  std::vector<Body> copy_bodies() const { return sinew::copy_bodies(world_); }
  const std::vector<std::string>& warnings() const { return warnings_; }
  const FrameStats& stats() const { return stats_; }
  Snapshot snapshot();

  /// Advances one frame. Throws StepFailure, and is then at the last good step.
  void step();

  /// Stepping on from restore() gives the same bits as stepping on from here. A grab is not part of it.
  Checkpoint checkpoint();
  /// Throws InputError if it is from another scene, and is then at frame 0.
  void restore(const Checkpoint& checkpoint);

  /// Back to frame 0, keeping the present materials and method.
  void reset();

  /// Throws InputError if the material does not suit the method, and then changes nothing.
  void set_material(int body, const MaterialSettings& material, int region = 0);

  /// A new pin holds its particles where they are now.
  void set_pins(int body, std::vector<Pin> pins);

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
  std::span<const LiveBody> live_bodies() const {
    return std::span(world_.bodies()).first(scene_.bodies.size());
  }
  void measure();
  void persist(Archive archive);

  Scene scene_;
  Device& device_;
  World world_;
  mutable BodyCopies copies_;
  std::vector<std::string> warnings_;
  SolverSettings solver_;
  std::unique_ptr<Motion> motion_;
  FrameStats stats_;
};

}  // namespace sinew
