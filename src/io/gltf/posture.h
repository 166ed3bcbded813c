#pragma once

#include "io/gltf/document.h"
#include "sinew/matrices.h"

namespace sinew {

/// What an animation can change of a glTF node.
struct NodePosture {
  using Numbers = std::vector<double>;
  Numbers translation{0, 0, 0};
  Numbers rotation{0, 0, 0, 1};  ///< A quaternion, with its real part last.
  Numbers scale{1, 1, 1};
  Numbers weights;  ///< The weights of its mesh's morph targets.

  /// From the node's frame to its parent's. The matrix may stretch and mirror, too.
  Pose transform() const;
};

/// One of a file's animations.
class GltfAnimation {
 public:
  GltfAnimation(GltfDocument& document, const JsonNode& animation);

  double duration() const { return duration_; }

  /// Overwrites the animated properties of the file's nodes with their values at `time`.
  void apply(double time, std::vector<NodePosture>& nodes) const;

 private:
  enum class Interpolation { linear, step, cubic_spline };

  struct Channel {
    int node;
    NodePosture::Numbers NodePosture::*property;
    Interpolation interpolation;
    std::vector<double> times;
    /// For a cubic spline, each key has an in-tangent, a value and an out-tangent.
    std::vector<double> values;

    NodePosture::Numbers at(double time) const;
  };

  std::vector<Channel> channels_;
  double duration_ = 0;
};

}  // namespace sinew
