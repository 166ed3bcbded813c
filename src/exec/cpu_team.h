#pragma once

#include "exec/launch.h"

namespace sinew::detail {

/// A team of one thread. Kernels must also be right when the members run at once, as in cuda_team.h.
template <class T>
struct CpuTeam {
  using Lane = T;
  static constexpr int kSize = 1;

  /// Shares out a range of whole tiles.
  template <class Work>
  SINEW_FN void each_lanes(int begin, int end, const Work& work) const {
    for (int i = begin; i < end; i += kWidth<T>) work(Lanes<T>{i});
  }

  /// Shares out a range one item at a time.
  template <class Work>
  SINEW_FN void each(int begin, int end, const Work& work) const {
    for (int i = begin; i < end; ++i) work(i);
  }

  /// The total over all members and lanes. Every member must call it, and it acts as a sync().
  template <class Value>
  SINEW_FN float sum(Value value) const {
    return lane_sum(value);
  }

  /// Sums each component of a one-lane value over all members. Every member must call it. See team_total().
  template <class Total>
  SINEW_FN Total total(const Total& own) const {
    return own;
  }

  /// Calls `write(i, sum)` with the sum of `read(k)` over all k before i, from `start` on, and returns the
  /// sum of all. Every member must call it.
  template <class Read, class Write>
  SINEW_FN int scan(int begin, int end, int start, const Read& read, const Write& write) const {
    for (int i = begin; i < end; ++i) {
      const int own = read(i);
      write(i, start);
      start += own;
    }
    return start;
  }

  /// Lists, in order, those items of a range of whole tiles that pass `test(lanes)`, and returns how many do.
  /// Every member must call it.
  template <class Test>
  SINEW_FN int sift(int begin, int end, int* chosen, const Test& test) const {
    int count = 0;
    for (int i = begin; i < end; i += kWidth<T>) count += pack(chosen + count, test(Lanes<T>{i}), i);
    return count;
  }

  /// True for exactly one member.
  SINEW_FN bool leads() const { return true; }

  /// Waits until every member has got here and its writes can be seen.
  SINEW_FN void sync() const {}
};

template <class T, class Kernel>
__attribute__((flatten)) void run_teams(const void* context, int begin, int end) {
  // SIMD stores may alias anything, so only a local copy of the kernel stays in registers.
  const Kernel kernel = *static_cast<const Kernel*>(context);
  for (int team = begin; team < end; ++team) kernel(CpuTeam<T>{}, team);
}

template <class T, class Kernel>
__attribute__((flatten)) void run_conclusion(const void* context, int /*begin*/, int /*end*/) {
  static_cast<const Kernel*>(context)->conclude(CpuTeam<T>{});
}

}  // namespace sinew::detail
