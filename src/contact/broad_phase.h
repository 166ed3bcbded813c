#pragma once

#include "contact/search_kernels.h"

namespace sinew {

class Archive;

/// Keeps a list of every pair that may come to touch. Each particle is given a swept sphere around its
/// expected path, and the list is brought up to date when one of them leaves its swept sphere.
class BroadPhase {
 public:
  BroadPhase(const World& world, const State& state, Records<Vec3f> move);

  const PairList& pairs() const { return pairs_; }
  const ContactNode* nodes() const { return nodes_.data(); }

  /// Makes the list hold for the whole of the present move, which takes from `begin` to `end`.
  void cover(double begin, double end);

  /// Call when radii have changed. Pairs that are now too close part gently.
  void restart();

  void persist(Archive& archive);

 private:
  void catch_up();
  void plan_searches();
  void mark_absent();
  int count_strays(double begin, double end);
  void widen_slots(int width);
  void find_pairs(const Slots& slots);
  void list_pairs(const Slots& slots);
  void list_overflowing_pairs(int widest);

  const World& world_;
  TopologyWatch watch_;
  Device& device_;
  Storage storage_, search_storage_;
  SweptSphereFields fields_;
  Buffer<ContactNode> nodes_;
  std::vector<PairSearch> searches_;
  std::vector<std::pair<std::vector<Primitive>, Field<float>>>
      lists_;  ///< Of those searches, each with its `is_absent`.
  long broken_solids_ = 0;
  int owners_ = 0;
  Slots slots_;
  Buffer<int> slot_targets_, starts_, old_starts_, flag_;
  Growing<FoundPairs> pairs_, old_pairs_;
  double laid_at_ = -1;  ///< Negative if there are no swept spheres yet.
  double horizon_ = 0;   ///< The time that they span.
};

}  // namespace sinew
