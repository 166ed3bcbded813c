#pragma once

#include <memory>

#include "elastic/solid/solid_kernels.h"
#include "exec/launch.h"
#include "model/world.h"
#include "surface/solid_skin.h"

namespace sinew {

/// Each vertex is a blend of where nearby particles would put it, yⱼ + Fⱼ (X − Xⱼ), which is exact for
/// any affine motion.
struct SkinVertices {
  static constexpr const char* kName = "skin";
  static constexpr StepStage kStage = StepStage::other;
  static constexpr int kAnchors = std::tuple_size_v<Anchors>;
  const int* anchors;  ///< kAnchors rows for each tile of vertices, like the weights and arms.
  Field<float> weights;
  Field<Vec3f> arms;
  Records<Vec3f> position;
  Records<Mat3f> frame;
  Field<Vec3f> vertices;

  static SINEW_FN int slot(int vertex, int anchor) {
    return (vertex / kTile * kAnchors + anchor) * kTile + vertex % kTile;
  }

  template <class T>
  SINEW_FN void operator()(Lanes<T> v) const {
    const Vec3<T> nearest = position[Picks<T>{anchors + slot(v.first, 0)}];
    auto offset = Vec3<T>::zero();
    for (int k = 0; k < kAnchors; ++k) {
      const Lanes<T> at{slot(v.first, k)};
      const Picks<T> j{anchors + at.first};
      offset += (position[j] - nearest + frame[j] * arms[at]) * weights[at];
    }
    vertices.set(v, nearest + offset);
  }
};

/// Carries each body's own mesh along with its particles.
class Skin {
 public:
  Skin(const World& world, const State& state, const Measurements& measurements);

  /// Opens the surfaces where more bonds have broken. It does not use the device, so it can run beside other
  /// work.
  void open();

  /// Opens them too, and moves vertices() to follow the last measurements.
  void update();

  /// The vertices of all bodies, one body after another, and padded to a whole tile.
  Field<Vec3f> vertices() const { return kernel_.vertices; }
  int count() const { return count_; }

  /// Null while the body is whole.
  std::shared_ptr<const BrokenSurface> broken_surface(int body) const { return parts_[body].broken; }

  std::shared_ptr<const std::vector<int>> nearest_particles(int body) const { return parts_[body].nearest; }

 private:
  struct Part {
    std::unique_ptr<SolidSkin> solid;
    std::vector<Anchors> anchors;
    std::shared_ptr<const BrokenSurface> broken;
    std::shared_ptr<const std::vector<int>> nearest;
    size_t breaks = 0;
  };

  void upload_anchors();

  const World& world_;
  std::vector<Part> parts_;  ///< For each body.
  Device& device_;
  Storage storage_;
  SkinVertices kernel_{};
  int count_ = 0;
  bool has_opened_ = false;  ///< Since the anchors were uploaded.
};

}  // namespace sinew
