#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

namespace sinew {

inline void sort_without_repeats(std::vector<int>& numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

/// The numbers from zero up to some count, sorted into groups. Within a group they are in order.
struct Groups {
  std::vector<int> first;  ///< Where each group starts among the items, and where the last one ends.
  std::vector<int> items;

  /// `group_of(item)` is negative for an item that is in none.
  template <class GroupOf>
  Groups(int groups, size_t count, GroupOf group_of) : first(groups + 1) {
    for (int item = 0; item < static_cast<int>(count); ++item) {
      if (const int group = group_of(item); group >= 0) ++first[group];
    }
    std::partial_sum(first.begin(), first.end(), first.begin());
    items.resize(first.back());
    for (int item = static_cast<int>(count) - 1; item >= 0; --item) {
      if (const int group = group_of(item); group >= 0) items[--first[group]] = item;
    }
  }

  std::span<const int> operator[](int group) const {
    return std::span(items).subspan(first[group], first[group + 1] - first[group]);
  }
};

}  // namespace sinew
