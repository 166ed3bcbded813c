// Immediate post-dominators, by the iteration of Cooper, Harvey and Kennedy on the reversed graph.
#include "program.h"

namespace ptx {
namespace {

using Edges = std::vector<std::vector<int>>;

/// The place after the last instruction stands for the exit.
Edges successors_in(const std::vector<Instruction>& code) {
  Edges next(code.size() + 1);
  for (int at = 0; at < std::ssize(code); ++at) {
    const bool exits = code[at].kind == Instruction::Kind::exit;
    const bool jumps = code[at].kind == Instruction::Kind::branch;
    if (exits || jumps) next[at].push_back(exits ? static_cast<int>(code.size()) : code[at].target);
    if (!(exits || jumps) || code[at].guard >= 0) next[at].push_back(at + 1);
  }
  return next;
}

/// The post-order of a search that goes backwards from the exit, which so comes last.
std::vector<int> order_from_exit(const Edges& next) {
  Edges previous(next.size());
  for (int at = 0; at < std::ssize(next); ++at) {
    for (const int to : next[at]) previous[to].push_back(at);
  }
  std::vector<int> order;
  std::vector<bool> is_seen(next.size());
  for (std::vector path{static_cast<int>(next.size()) - 1}; !path.empty();) {
    std::vector<int>& left = previous[path.back()];
    if (left.empty()) {
      order.push_back(path.back());
      path.pop_back();
      continue;
    }
    if (!is_seen[left.back()]) path.push_back(left.back());
    is_seen[left.back()] = true;
    left.pop_back();
  }
  return order;
}

}  // namespace

void find_joins(std::vector<Instruction>& code) {
  const Edges next = successors_in(code);
  const std::vector<int> order = order_from_exit(next);
  std::vector<int> rank(next.size(), -1), join(next.size(), -1);
  for (int k = 0; k < std::ssize(order); ++k) rank[order[k]] = k;
  join.back() = order.back();

  const auto common_join = [&](int a, int b) {
    while (a != b) {
      int& earlier = rank[a] < rank[b] ? a : b;
      earlier = join[earlier];
    }
    return a;
  };
  for (bool has_changed = true; has_changed;) {
    has_changed = false;
    for (auto at = order.rbegin() + 1; at != order.rend(); ++at) {
      int found = -1;
      for (const int to : next[*at]) {
        if (join[to] >= 0) found = found < 0 ? to : common_join(found, to);
      }
      has_changed = has_changed || join[*at] != found;
      join[*at] = found;
    }
  }
  for (size_t at = 0; at < code.size(); ++at) code[at].join = join[at];
}

}  // namespace ptx
