#pragma once

#include <optional>

#include "contact/flaps.h"
#include "contact/search_kernels.h"
#include "exec/readback.h"

namespace sinew {

class Archive;

/// Keeps a list of every pair that may come to touch. Each particle is given a swept sphere around its
/// expected path, and the list is brought up to date when one of them leaves its swept sphere.
///
/// The old list is nearly always still valid, and a new one nearly always fits its buffer. So the caller does
/// not wait for the device to confirm either: it launches its own work on each of the candidates(), and does
/// so again if mend() returns true.
class BroadPhase {
 public:
  BroadPhase(const World& world, const State& state, Records<Vec3f> move);

  /// A pair list that may turn out to be valid for the move, in which case its gate is open.
  struct Candidate {
    FoundPairs pairs;
    const int* count;  ///< If not null, this is the true count, and `pairs.count` is an upper bound.
    Gate gate;
  };

  /// Returns the lists that may be valid, the longest first.
  std::vector<Candidate> candidates() const;

  /// Returns the valid list. Call it once mend() has returned false.
  const FoundPairs& pairs() const { return pairs_; }
  Readout<PairCounts>& tally() { return tally_; }
  const ContactNode* nodes() const { return fields_.nodes; }
  Records<ContactSize<float>> contact_sizes() const { return fields_.contact_sizes; }
  /// Where the move that is being checked takes each particle.
  Records<Vec3f> ends() const { return fields_.ends; }

  /// The pair of a solid's particle and a triangle has its place in this table as its target.
  FlapTable flaps() const;

  /// See NearTiles.
  const int* listings() const { return listings_; }
  int listing() const { return listing_; }

  /// Starts to check that the list is valid for the whole of the present move, which lasts from `begin` to
  /// `end`. If a search is likely, it is queued on a GPU at once, behind a gate, which saves a wait. A step's
  /// first guess is never committed, so a list that is nearly valid will do for it.
  void check(double begin, double end, bool is_search_likely = false, bool is_guess = false);

  /// Returns false if a candidate is valid for the checked move. Otherwise it starts to build a new list and
  /// returns true. Request tally() before each call.
  bool mend();

  /// Counts the searches that were not queued in advance, each of which cost an extra wait for the device.
  long count_surprises() const { return unforeseen_searches_; }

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
    /// Lists each particle's corners, as 3 · primitive + corner. It is built when a bond first breaks.
    std::optional<Groups> corners_of_particle;
    bool has_flaps = false;  ///< These are the triangles of the FlapTable.
  };

  void catch_up();
  void plan_searches();
  void plan_flaps(const std::vector<Primitive>& triangles);
  void update_overhangs(const std::vector<int>& particles, Patch& patch);
  void search();
  double next_horizon() const;
  float cloth_leeway() const;
  void adopt_search(const PairCounts& tally);
  Gate if_searching() const { return {&fields_.tally->needs_search}; }
  void enlarge_pool(int spares);
  void find_pairs();
  void find_pairs_again(int spares);
  void list_pairs(int room);
  void forget_far_pairs();
  void persist_seats(Archive& archive);
  void read_pair_sizes(Archive& archive);

  const World& world_;
  TopologyWatch watch_;
  Device& device_;
  Storage storage_, search_storage_;
  SweptSphereFields fields_;
  std::optional<ContactNodes> nodes_;
  std::vector<PairSearch> searches_;
  std::vector<HostList> lists_;
  FlapTable flaps_;
  std::vector<size_t> known_breaks_;
  long broken_solids_ = 0;
  long unforeseen_searches_ = 0;
  int owners_ = 0;
  int* listings_ = nullptr;
  int listing_ = 1, last_listing_ = 1;
  FindPool pool_;
  Buffer<FindPool::Block> blocks_;
  Buffer<int> starts_, next_starts_;
  Readout<PairCounts> tally_;
  Stage stage_ = Stage::covered;
  bool may_be_covered_ = false;
  double begin_ = 0, end_ = 0;  ///< The times of the move that is being checked.
  Growing<FoundPairs> pairs_, next_pairs_;
  double laid_at_ = -1;  ///< When the swept spheres were made, or negative if there are none.
  double horizon_ = 0;   ///< The time that the swept spheres span.
};

}  // namespace sinew
