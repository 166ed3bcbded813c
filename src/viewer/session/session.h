#pragma once

#include "io/scene_file.h"
#include "viewer/physics_thread.h"

namespace sinew {

using ChooseTarget = std::function<Target(const Scene&)>;

/// A scene that is ready to run. Making one can take seconds, and needs no window, so any thread may do it.
struct Loaded {
  Loaded(SceneFile source, const ChooseTarget& choose, int threads)
      : Loaded(source, source.parse(), choose, threads) {}

  SceneFile file;
  Device device;
  Simulation simulation;

 private:
  Loaded(SceneFile& source, Scene scene, const ChooseTarget& choose, int threads)
      : file(std::move(source)), device(choose(scene), threads), simulation(std::move(scene), device) {}
};

/// An open scene. Each change goes both to the running simulation and to the text that would be saved.
class Session {
  std::unique_ptr<Loaded> loaded_;

 public:
  Session(std::unique_ptr<Loaded> loaded, bool is_paused);

  const Scene& scene() const { return loaded_->simulation.scene(); }
  const Device& device() const { return loaded_->device; }
  SceneFile& file() { return loaded_->file; }
  Method method() const { return solver_.method; }

  // These throw InputError, and then change nothing. Copies of a body change together.
  void set_material(int body, int region, const MaterialSettings& material);
  void set_method(Method method);

  /// Pins the matter around a particle where it is, or takes away the pins that hold it.
  void toggle_pin(int body, int particle);

  std::vector<Body> bodies;  ///< A copy, because the simulation's belong to the physics thread.
  PhysicsThread physics;

 private:
  SolverSettings solver_;
};

std::string json_vector(const Vec3d& vector);

}  // namespace sinew
