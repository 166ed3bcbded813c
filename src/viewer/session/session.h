#pragma once

#include "io/scene_file.h"
#include "viewer/session/physics_thread.h"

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

/// A running scene, as the window's thread sees it. The scene and the bodies are copies, because the
/// simulation's belong to the physics thread.
class Session {
  std::unique_ptr<Loaded> loaded_;
  Scene scene_;
  std::vector<Body> bodies_;

 public:
  Session(std::unique_ptr<Loaded> loaded, bool is_paused);

  const SceneFile& file() const { return loaded_->file; }
  const Scene& scene() const { return scene_; }
  std::span<const Body> bodies() const { return bodies_; }
  const Device& device() const { return loaded_->device; }
  const std::vector<std::string>& warnings() const { return loaded_->simulation.warnings(); }

  /// Applies an edited scene to the running simulation. Returns false if the edit needs a restart, and throws
  /// InputError if it does not suit the solver. In both cases nothing changes.
  bool adopt(const SceneFile& file, const Scene& scene);

  /// These count the changes to how things look, and to the pins.
  int looks_revision() const { return looks_revision_; }
  int pins_revision() const { return pins_revision_; }

  PhysicsThread physics;

 private:
  void adopt_body(int b, const BodySettings& wanted, const JsonNode& before, const JsonNode& after);

  int looks_revision_ = 0;
  int pins_revision_ = 0;
};

}  // namespace sinew
