#pragma once

#include <unordered_map>

#include "contact/colliders.h"
#include "contact/lever_kernels.h"
#include "contact/pair_list.h"
#include "elastic/elasticity.h"

namespace sinew {

/// How far a solid's particle has to look for whatever its surfels may touch, in metres. Zero if it has none.
double surfel_reach(const World& world, int body, int i);

/// The surfels of all solids, in the device's memory, and the forces that they pass to the particles. Cuts
/// and cracks add faces to them.
class SolidSurfaces {
 public:
  SolidSurfaces(const World& world, Elasticity& elasticity, const Colliders& colliders, Records<Vec3f> move);

  const SurfelFields& fields() const { return fields_; }
  const ColliderContact& colliders() const { return colliders_.contact(); }

  /// A static step has no duration, and parts at once whatever overlaps.
  void begin_step(float duration);

  /// Carries the surfels to the end of the present move. See NearTiles for the listings.
  void place(const int* listings, int listing, Gate gate = {});

  /// Call place() first. `first_share` is null if no pair acts.
  void begin_solve(const int* first_share);
  bool are_acting() const { return are_acting_; }

  /// Call swing_levers() before the pairs' forces are added, and spread_couples() after.
  void swing_levers(Records<Vec3f> probe, Gate gate, bool has_moments = false);
  void spread_couples(Gate gate);
  WantedMoments wanted_moments() const {
    return {are_acting_ ? fields_.has_lever : Field<float>(), fields_.moments};
  }

  /// Pushes drawn vertices out of the other solids that `pairs` puts near them. `roots` has the particle
  /// beneath each vertex.
  void lift(const PairList& pairs, Field<Vec3f> vertices, const int* roots, int count);

 private:
  void follow_breaks();
  void upload_all();
  std::span<const Surfel<float>> surfels_of(int body, int i) const;

  const World& world_;
  Device& device_;
  Elasticity& elasticity_;
  const Colliders& colliders_;
  Records<Vec3f> move_;
  Storage storage_, pool_;
  LeverFields fields_{};
  Field<float> reach_;
  Buffer<int> neighbours_;  ///< See NeighbourFields.
  Buffer<SurfelRange> ranges_;
  /// These count surfels in the pool. A particle that loses bonds gets a new range at the pool's end.
  int used_ = 0, capacity_ = 0;
  bool are_acting_ = false;

  /// The surfels of particles that have lost bonds, by place in the device's arrays.
  std::unordered_map<int, std::vector<Surfel<float>>> cut_;
  std::vector<size_t> known_breaks_;
  TopologyWatch watch_;
};

}  // namespace sinew
