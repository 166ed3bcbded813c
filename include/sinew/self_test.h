// Checks a back end against the scalar reference, on the machine that it is about to run on.
#pragma once

#include "sinew/device.h"
#include "sinew/scene.h"
#include "sinew/snapshot.h"

namespace sinew {

/// Small scenes, each named by its `source`. Between them they launch every kernel of every solver.
std::vector<Scene> sample_scenes();

/// The farthest that a particle in one is from itself in the other. Infinite if a position is not finite.
double largest_difference(const Snapshot& a, const Snapshot& b);

/// A scene, as the scalar back end runs it to its last frame.
class Reference {
 public:
  static constexpr double kTolerance = 1e-4;  ///< In metres. Each sample moves 200 times as far, or more.

  explicit Reference(Scene scene);

  const Scene& scene() const { return scene_; }

  /// The largest difference of a run on this target. Throws what that throws.
  double difference_on(Target target, int threads = 0) const;

 private:
  Scene scene_;
  Snapshot end_;
};

/// Why CUDA should not be used, if there is no device, or if a run of a fraction of a second goes wrong on
/// it.
std::optional<std::string> cuda_objection();

/// Like choose_target(), but `automatic` takes CUDA only if there is no objection.
Target choose_checked_target(Backend backend, std::string* objection = nullptr);

}  // namespace sinew
