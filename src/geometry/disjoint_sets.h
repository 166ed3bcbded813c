#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "sinew/geometry.h"

namespace sinew {

/// Union–find over 0 … n − 1. A set is named by its lowest member.
class DisjointSets {
 public:
  explicit DisjointSets(size_t size) : parent_(size) { std::iota(parent_.begin(), parent_.end(), 0); }

  int find(int item) {
    while (parent_[item] != item) item = parent_[item] = parent_[parent_[item]];
    return item;
  }

  /// False if the two were in one set already.
  bool join(int a, int b) {
    a = find(a);
    b = find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    return a != b;
  }

  using Labels = sinew::Labels;

  /// Numbers the sets from zero, in order of their lowest members.
  Labels label() {
    Labels labels{std::vector<int>(parent_.size())};
    for (int item = 0; item < std::ssize(parent_); ++item) {
      labels.of[item] = find(item) == item ? labels.count++ : labels.of[find(item)];
    }
    return labels;
  }

 private:
  std::vector<int> parent_;
};

}  // namespace sinew
