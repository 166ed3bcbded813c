#pragma once

#include <optional>

#include "contact/search_kernels.h"
#include "exec/readback.h"

namespace sinew {

class Archive;

/// Keeps a list of every pair that may come to touch. Each particle is given a swept sphere around its
/// expected path, and the list is brought up to date when one of them leaves its swept sphere.
///
/// The list nearly always holds, and a new one nearly always fits. So the caller need not wait to hear that:
/// it launches its own work on each of the candidates(), and again if mend() returns true.
class BroadPhase {
 public:
  BroadPhase(const World& world, const State& state, Records<Vec3f> move);

  /// A list that may turn out to be the one that holds, in which case its gate is open.
  struct Candidate {
    FoundPairs pairs;
    const int* count;  ///< If set, the count of `pairs` is only a bound on this.
    Gate gate;
  };

  /// The longest comes first.
  std::vector<Candidate> candidates() const;

  /// The list that holds, once mend() has returned false.
  const FoundPairs& pairs() const { return pairs_; }
  Readout<PairCounts>& tally() { return tally_; }
  const ContactNode* nodes() const { return fields_.nodes; }
  Records<Bulk<float>> bulks() const { return fields_.bulks; }
  /// Where the move that is being checked takes each particle.
  Records<Vec3f> ends() const { return fields_.ends; }

  /// See NearTiles.
  const int* listings() const { return listings_; }
  int listing() const { return listing_; }

  /// Starts to find out whether the list holds for the whole of the present move, which takes from `begin` to
  /// `end`.
  /// If a search is likely, a GPU is sent it at once, behind a gate, which saves a wait.
  /// A guess is never taken, and so can do with a list that nearly holds.
  void check(double begin, double end, bool is_search_likely = false, bool is_guess = false);

  /// Returns false if it does. Otherwise it starts on a better list. Request tally() before each call.
  bool mend();

  /// How often a wait has ended in the news that a search is needed.
  long count_surprises() const { return surprises_; }

  /// Call when the particles will not go on as their swept spheres expect, or time goes back.
  void forget_paths() { laid_at_ = -1; }

  /// Call when radii have changed. Pairs that are now too close part gently.
  void restart();

  void persist(Archive& archive);

 private:
  enum class Stage { covered, checked, searched, listed_again };

  /// A search's owners or targets, as the host has them.
  struct HostList {
    std::vector<Primitive> primitives;
    Field<float> overhang;
    std::optional<Groups>
        corners_of_particle;  ///< Each as 3 · primitive + corner. It is made when a bond first breaks.
  };

  void catch_up();
  void plan_searches();
  void update_overhangs(const std::vector<int>& particles, Patch& patch);
  void search();
  double next_horizon() const;
  float cloth_leeway() const;
  void adopt_search(const PairCounts& tally);
  Gate if_searching() const { return {&fields_.tally->needs_search}; }
  void widen_slots(int width);
  void find_pairs(const Slots& slots);
  void list_pairs(const Slots& slots, int room);
  void list_overflowing_pairs(int widest);
  void forget_far_pairs();
  void read_pair_sizes(Archive& archive);

  const World& world_;
  TopologyWatch watch_;
  Device& device_;
  Storage storage_, search_storage_;
  SweptSphereFields fields_;
  std::optional<ContactNodes> nodes_;
  std::vector<PairSearch> searches_;
  std::vector<HostList> lists_;
  std::vector<size_t> known_breaks_;
  long broken_solids_ = 0;
  long surprises_ = 0;
  int owners_ = 0;
  int* listings_ = nullptr;
  int listing_ = 1, last_listing_ = 1;
  Slots slots_;
  Buffer<int> slot_targets_, starts_, next_starts_;
  Readout<PairCounts> tally_;
  Stage stage_ = Stage::covered;
  bool may_be_covered_ = false;
  double begin_ = 0, end_ = 0;  ///< Of the move that is being checked.
  Growing<FoundPairs> pairs_, next_pairs_;
  double laid_at_ = -1;  ///< Negative if there are no swept spheres yet.
  double horizon_ = 0;   ///< The time that they span.
};

}  // namespace sinew
