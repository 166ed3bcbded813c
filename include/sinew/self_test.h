// Checks a back end against the scalar reference, and times it, on the machine that it is about to run on.
#pragma once

#include <functional>

#include "sinew/device.h"
#include "sinew/scene.h"
#include "sinew/snapshot.h"

namespace sinew {

/// Small scenes, each named by its `source`. Between them they launch every kernel that a simulation has.
std::vector<Scene> sample_scenes();

/// The largest distance between a particle's positions in two snapshots. It is infinite if a position is not
/// finite.
double largest_difference(const Snapshot& a, const Snapshot& b);

/// A scene, as the scalar back end runs it to its last frame.
class Reference {
 public:
  static constexpr double kTolerance = 1e-4;  ///< In metres. Each sample moves 200 times as far, or more.

  explicit Reference(Scene scene);

  const Scene& scene() const { return scene_; }

  /// Runs the scene on a target, and returns the largest distance of a particle or a surface vertex from the
  /// reference. Errors of the run are passed on.
  double difference_on(Target target, int threads = 0) const;

 private:
  Scene scene_;
  Snapshot end_;
};

/// The reason not to use CUDA, if there is no device or a short test run fails on it. If the run fails only
/// with CUDA graphs, they are turned off and there is no objection.
std::optional<std::string> cuda_objection();

/// Like choose_target(), but `automatic` takes CUDA only if there is no objection.
Target choose_checked_target(Backend backend, std::string* objection = nullptr);

/// How long a back end takes, with the snapshot that a viewer needs.
struct Pace {
  double particles = 0;
  double frame_seconds = 0;  ///< The mean time of a frame.
  double sweep_seconds = 0;  ///< The time per sweep, in the frame where that is least.
};

/// Runs a scene's frames, of which the first is not timed.
Pace measure_pace(const Scene& scene, Target target, int threads = 0);

/// A few frames of a cube of particles, this many along an edge, that lands on a floor.
Scene timing_scene(int across, Method method = Method::sissm);

/// Chooses a target for each scene. With `automatic` it takes CUDA only if there is no objection, and if that
/// is the faster at the scene's size: a small scene cannot make up for what each launch costs.
class TargetChooser {
 public:
  using Timer = std::function<Pace(const Scene&, Target, int threads)>;

  struct Choice {
    Target target;
    std::string reason;  ///< It is empty if the back end was given.
  };

  /// Throws InputError if the back end cannot be had.
  explicit TargetChooser(Backend backend, int threads = 0, Timer timer = measure_pace);

  /// The first call for each method times two cubes on the GPU and the CPU. Throws InputError if the scene is
  /// too large.
  Choice choose(const Scene& scene);

 private:
  /// The paces of a small cube and of a larger one.
  using Paces = std::array<Pace, 2>;

  Choice fallback_;  ///< What is chosen unless timing says otherwise.
  bool has_choice_;
  int threads_;
  Timer timer_;
  std::map<std::pair<Method, Target>, Paces> paces_;
};

}  // namespace sinew
