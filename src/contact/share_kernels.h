// The kernels that list each particle's shares of the acting pairs, so that it can gather their loads.
#pragma once

#include "contact/pair_force_kernels.h"
#include "exec/atomic.h"

namespace sinew {

/// Runs twice: to count each particle's shares, and then to hand out their tickets, in no particular order.
struct DealShares : PairForceFields {
  static constexpr const char* kName = "pairs: shares";
  static constexpr StepStage kStage = StepStage::contact;
  bool is_counting;

  SINEW_FN void operator()(int a) const {
    int is_held = 0;
    for (const int* list : acting.vertices) is_held |= is_free[list[a]] == 0 ? 1 : 0;
    for (int k = 0; k < 4; ++k) {
      if (!has_share(a, k)) continue;
      const int i = acting.vertices[k][a];
      const int before = atomic_add(share_count + i, is_counting ? 1 : -1);
      if (!is_counting)
        acting.tickets[first_share[i + 1] - before] = {2 * (4 * a + k) + is_held, weight_of(a, k)};
    }
  }

 private:
  SINEW_FN bool has_share(int a, int k) const {
    const int i = acting.vertices[k][a];
    // What presses on a pinned particle counts towards its pin's force, and its surfels still bear on its
    // family.
    return i < particles.cloth_end && !particles.body(Lanes<float>{i}).is_idle && weight_of(a, k) != 0;
  }

  SINEW_FN float weight_of(int a, int k) const { return acting.planes[a].weight(k); }
};

/// Sorts the shares of a tile's particles, so that sums over them do not depend on the threads. It also marks
/// the particles that press on something pinned, and clears the stiffness of the last solve's pairs.
struct SortShares : PairForceFields {
  static constexpr const char* kName = "pairs: shares";
  static constexpr StepStage kStage = StepStage::contact;
  Field<Sym3f> stiffness;

  template <class Team>
  SINEW_FN void operator()(Team team, int tile) const {
    constexpr int kSorters = (Team::kSize + kTile - 1) / kTile;  // The members that work on one particle.
    team.each(0, kTile * kSorters, [&](int k) { sort(tile * kTile + k / kSorters, k % kSorters, kSorters); });
  }

 private:
  /// A share's place is the number of tickets that come before it, so no sorter waits for another. Tickets
  /// that one thread has handed out are in order already.
  SINEW_FN void sort(int i, int sorter, int sorters) const {
    const int begin = first_share[i];
    const int end = first_share[i + 1];
    int descents = 0;
    int is_held = 0;
    SINEW_UNROLL_ON_GPU
    for (int s = begin; s < end; ++s) {
      descents += acting.tickets[s].end < acting.tickets[max(s - 1, begin)].end ? 1 : 0;
      is_held |= acting.tickets[s].end & 1;
    }
    for (int s = begin + sorter; s < end; s += sorters) {
      const PairShare ticket = acting.tickets[s];
      const int place = descents == 0 ? s : begin + count_before(ticket, begin, end);
      acting.shares[place] = {ticket.end >> 1, ticket.weight};
    }
    if (sorter > 0) return;
    stiffness.set(i, Sym3f::zero());
    if (is_held != 0) disturbed.set(i, float{kHeld});
  }

  SINEW_FN int count_before(PairShare ticket, int begin, int end) const {
    int count = 0;
    SINEW_UNROLL_ON_GPU
    for (int s = begin; s < end; ++s) count += acting.tickets[s].end < ticket.end ? 1 : 0;
    return count;
  }
};

}  // namespace sinew
