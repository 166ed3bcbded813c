#pragma once

#include "base/groups.h"
#include "contact/pinches.h"
#include "contact/trap_kernels.h"

namespace sinew {

class Archive;

/// Cloth that starts inside a mesh collider, or that one pinches, cannot be kept outside it. A barrier would
/// hold it on the wrong side, or throw it out. So such particles are *trapped*: their triangles pass through
/// mesh colliders, and a spring takes each along with the nearest surface, and gently to its outside, much as
/// in Baraff et al.'s flypapering (2003). Each is let go once it has room, and its triangles are clear.
///
/// The host decides which are trapped, about 60 times a second, and only in scenes where some may be.
class TrappedCloth {
 public:
  TrappedCloth(const World& world, const State& state, const Colliders& convex,
               const DeformingColliders& deforming);

  /// Call before each planned step, within a frame that ends at `frame_end`. A static step has all the time
  /// that easing needs.
  void look_ahead(double begin, double end, double frame_end, bool is_static);

  /// Call when a step may have left cloth inside a collider.
  void suspect_crossings() { has_suspicion_ = true; }

  int count() const { return static_cast<int>(caught_.size()); }
  Traps traps() const { return {traps_.data(), caught_.empty() ? nullptr : trap_of_.data()}; }

  /// Adds the springs to a step's loads, once the colliders' moves are set.
  void pull(double end, Records<Vec3f> move, Field<Vec3f> load, Field<float> tether, Field<float> disturbed);

  void persist(Archive& archive);

 private:
  struct Caught {
    int particle;
    int mesh;
    float side;
    float height;  ///< The height over the surface that its spring was last set to.
  };

  /// What is known of a body of cloth.
  struct Garment {
    const LiveBody& body;
    Groups corners;  ///< Lists each particle's corners, as 3 · triangle + corner.
    /// For each closed mesh, −1 if the cloth belongs inside it, and otherwise 1.
    std::vector<double> sides;
    std::vector<Pinches::Foot> hints;
  };

  std::array<Vec3d, 3> corners_of(const Garment& garment, int triangle) const;
  bool is_inside(const Garment& garment, int mesh, const Vec3d& point);
  bool has_crossing_at(const Garment& garment, int i);
  double side_of(const LiveBody& body, PosedCollider& mesh) const;
  void catch_crossings(const Garment& garment, std::map<int, Caught>& caught);
  void catch_pinched(Garment& garment, std::map<int, Caught>& caught);
  std::optional<Trap> set_trap(const Garment& garment, Caught& caught, double rise);
  void upload_traps(const std::vector<Trap>& traps);

  const World& world_;
  State state_;
  Pinches pinches_;
  std::map<const LiveBody*, Garment> garments_;
  std::vector<Vec3f> positions_;
  std::vector<Caught> caught_;
  bool has_suspicion_ = true;
  double begin_ = 0, end_ = -1;  ///< The span of time that the traps are set for.
  Buffer<Trap> traps_;
  Buffer<int> trap_of_;
};

}  // namespace sinew
