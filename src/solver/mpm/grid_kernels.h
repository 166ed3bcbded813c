// MPM's grid. It has cells only where there are particles, or recently were, so it has no bounds.
#pragma once

#include "exec/atomic.h"
#include "exec/launch.h"
#include "exec/storage.h"
#include "sinew/matrices.h"

namespace sinew {

/// What a particle brings to the grid: each node at an offset d, in cells, gets w (load + lean · d) and w ·
/// weight.
template <class T>
struct Parcel {
  static constexpr int kComponents = 16;
  Vec3<T> load;
  T weight;
  Mat3<T> lean;
  Vec3<T> place;  ///< In its cell, from 0 to 1.

  SINEW_FN T& component(int k) {
    return k < 3 ? load[k] : k == 3 ? weight : k < 13 ? lean.component(k - 4) : place[k - 13];
  }
};

template <class T>
struct NodeShare {
  static constexpr int kComponents = 4;
  Vec3<T> load;
  T weight;

  SINEW_FN T& component(int k) { return k < 3 ? load[k] : weight; }
  SINEW_FN NodeShare operator+(const NodeShare& other) const {
    return {load + other.load, weight + other.weight};
  }
};

SINEW_FN Vec3f move_of(const NodeShare<float>& total) {
  return total.weight > 1e-30F ? total.load / total.weight : Vec3f::zero();
}

/// The cubic B-spline.
template <class T>
SINEW_FN T spline(T x) {
  const T outer = max(2.0F - abs(x), T(0));
  const T inner = max(1.0F - abs(x), T(0));
  return (outer * square(outer) - 4.0F * inner * square(inner)) * (1.0F / 6);
}

/// A hash table that numbers keys in order of insertion. The numbering depends on thread timing, but no
/// result does.
struct KeyTable {
  int count = 0;
  unsigned mask = 0;
  Key64* keys = nullptr;  ///< Zero where there is none.
  int* numbers = nullptr;
  int* slots = nullptr;  ///< For each number.

  void allocate(Storage& storage, int capacity) {
    for (mask = 1; mask < 1.3 * capacity;) mask = 2 * mask + 1;
    keys = storage.array<Key64>(mask + 1UL);
    numbers = storage.array<int>(mask + 1UL);
    slots = storage.array<int>(capacity);
  }

  /// The number of a key that an earlier kernel inserted, or −1.
  SINEW_FN int find(Key64 key) const {
    for (unsigned slot = first_slot(key); keys[slot] != 0; slot = (slot + 1) & mask) {
      if (keys[slot] == key) return numbers[slot];
    }
    return -1;
  }

  SINEW_FN unsigned first_slot(Key64 key) const {
    return static_cast<unsigned>(key * 0x9E3779B97F4A7C15ULL >> 32) & mask;
  }

  /// Returns the key's slot, where its number can be read by the next kernel.
  SINEW_FN int insert(Key64 key, int* total) const {
    for (unsigned slot = first_slot(key);; slot = (slot + 1) & mask) {
      const Key64 held = atomic_claim(keys + slot, key);
      if (held == 0) {
        numbers[slot] = atomic_add(total, 1);
        slots[numbers[slot]] = static_cast<int>(slot);
      }
      if (held == 0 || held == key) return static_cast<int>(slot);
    }
  }
};

/// A cell's particles reach the 4 × 4 × 4 nodes around it. These arrays have an item for each of those.
struct Stencils {
  static constexpr int kSize = 64;
  int count = 0;
  int* slots = nullptr;  ///< Each node's slot in GridFields::node_table.
  int* nodes = nullptr;
  Records<NodeShare<float>> shares;

  void allocate(Storage& storage, int capacity) {
    slots = storage.array<int>(capacity);
    nodes = storage.array<int>(capacity);
    storage.allocate(capacity, shares);
  }
};

struct Nodes {
  int count = 0;
  /// For each node and each place in a stencil: one plus the index in Stencils::shares of the contribution
  /// from there, or zero if there is none. The share at index −1 is padding that stays zero.
  int* share_indices = nullptr;
  Records<NodeShare<float>> totals;
  Records<Vec3f> moves;

  void allocate(Storage& storage, int capacity) {
    share_indices = storage.array<int>(static_cast<size_t>(capacity) * Stencils::kSize);
    storage.allocate(capacity, totals, moves);
  }
};

struct GridFields {
  /// Each piece of each body has this many grids: one for the most of it, and the rest for the sides of cuts.
  static constexpr int kSides = 8;
  static constexpr int kMostPieces = 0x10000 / kSides - 1;  ///< Further pieces reuse earlier grids.

  // For each particle.
  Records<Parcel<float>> parcels;
  Field<Vec3f> cell;          ///< Whole numbers.
  const int* grid = nullptr;  ///< kSides · piece + side, with pieces counted from 1. Padding has zero.
  int* slot = nullptr;        ///< The slot of the particle's cell.
  int* next = nullptr;        ///< One more than the next particle in its cell, or zero.

  int* first = nullptr;  ///< For each slot of `cells`, one more than its first particle, or zero.
  KeyTable cells, node_table;
  Stencils stencils;
  Nodes nodes;
  Field<Vec3f> offsets;   ///< Of a stencil's nodes, from the cell's lowest corner.
  int* counts = nullptr;  ///< How many cells there are, and how many nodes.

  /// Packs a grid number and cell coordinates into a key. Coordinates wrap after 65,536 cells, which is far
  /// more than any piece spans.
  SINEW_FN Key64 key_of(int i, const Vec3f& offset) const {
    const Vec3f at = cell[i] + offset;
    auto key = static_cast<Key64>(grid[i]);
    for (int k = 0; k < 3; ++k)
      key = key << 16 | (static_cast<Key64>(static_cast<long long>(at[k])) & 0xFFFF);
    return key;
  }
};

struct FindCells : GridFields {
  static constexpr const char* kName = "mpm: cells";
  static constexpr StepStage kStage = StepStage::solver;

  SINEW_FN void operator()(int i) const {
    if (grid[i] == 0) return;
    slot[i] = cells.insert(key_of(i, Vec3f::zero()), counts);
    next[i] = atomic_exchange(first + slot[i], i + 1);
  }
};

struct EmptyCells : GridFields {
  static constexpr const char* kName = "mpm: cells";
  static constexpr StepStage kStage = StepStage::solver;

  SINEW_FN void operator()(int c) const { first[cells.slots[c]] = 0; }
};

/// Sorts each cell's particles, so that sums over them do not depend on the threads.
struct SortCells : GridFields {
  static constexpr const char* kName = "mpm: cells";
  static constexpr StepStage kStage = StepStage::solver;

  SINEW_FN void operator()(int c) const {
    int sorted = 0;
    for (int left = first[cells.slots[c]]; left != 0;) {
      const int taken = left;
      left = next[taken - 1];
      int* link = &sorted;
      while (*link != 0 && *link < taken) link = next + *link - 1;
      next[taken - 1] = *link;
      *link = taken;
    }
    first[cells.slots[c]] = sorted;
  }
};

/// Finds the nodes around each new cell. LinkNodes runs over the same cells.
struct FindNodes : GridFields {
  static constexpr const char* kName = "mpm: nodes";
  static constexpr StepStage kStage = StepStage::solver;

  SINEW_FN void operator()(int added) const {
    const int c = stencils.count / Stencils::kSize + added;
    const int i = first[cells.slots[c]] - 1;
    for (int k = 0; k < Stencils::kSize; ++k)
      stencils.slots[c * Stencils::kSize + k] = node_table.insert(key_of(i, offsets[k]), counts + 1);
  }
};

struct LinkNodes : GridFields {
  static constexpr const char* kName = "mpm: nodes";
  static constexpr StepStage kStage = StepStage::solver;

  SINEW_FN void operator()(int added) const {
    const int c = stencils.count / Stencils::kSize + added;
    for (int k = 0; k < Stencils::kSize; ++k) {
      const int node = node_table.numbers[stencils.slots[c * Stencils::kSize + k]];
      stencils.nodes[c * Stencils::kSize + k] = node;
      nodes.share_indices[static_cast<long>(node) * Stencils::kSize + k] = c * Stencils::kSize + k + 1;
    }
  }
};

/// Transfers from particles to the grid, with a team for each cell and a lane for each of its nodes.
struct SpreadParcels : GridFields {
  static constexpr const char* kName = "mpm: to grid";
  static constexpr StepStage kStage = StepStage::solver;

  template <class Team>
  SINEW_FN void operator()(Team team, int c) const {
    using T = typename Team::Lane;
    team.each_lanes(0, Stencils::kSize, [&](Lanes<T> k) {
      NodeShare<T> sum{Vec3<T>::zero(), 0};
      for (int i = first[cells.slots[c]] - 1; i >= 0; i = next[i] - 1) {
        const Parcel<float> parcel = parcels[i];
        const Vec3<T> d = offsets[k] - as<T>(parcel.place);
        const T w = spline(d.x) * spline(d.y) * spline(d.z);
        sum.load += (as<T>(parcel.load) + as<T>(parcel.lean) * d) * w;
        sum.weight += w * parcel.weight;
      }
      stencils.shares.set(Lanes<T>{c * Stencils::kSize + k.first}, sum);
    });
  }
};

struct MoveNodes : GridFields {
  static constexpr const char* kName = "mpm: grid";
  static constexpr StepStage kStage = StepStage::solver;

  SINEW_FN void operator()(int node) const {
    NodeShare<float> sum{};
    for (int k = 0; k < Stencils::kSize; ++k) {
      sum = sum + stencils.shares[nodes.share_indices[static_cast<long>(node) * Stencils::kSize + k] - 1];
    }
    nodes.totals.set(node, sum);
    nodes.moves.set(node, move_of(sum));
  }
};

/// Beside a cut that ends within a piece, each side has nodes of its own. This kernel merges coincident nodes
/// where enough of their weight is uncut matter. Elsewhere the uncut matter moves with the heaviest side.
struct JoinSides : GridFields {
  static constexpr const char* kName = "mpm: grid";
  static constexpr StepStage kStage = StepStage::solver;
  /// Nodes merge above this fraction of uncut weight. The value makes a notched beam bend as theory predicts.
  static constexpr float kUncutPart = 0.2F;

  SINEW_FN void operator()(int node) const {
    constexpr int kShift = 48;
    const Key64 key = node_table.keys[node_table.slots[node]];
    const auto own = static_cast<int>((key >> kShift) % kSides);
    NodeShare<float> all{}, uncut{}, heaviest{};
    int heaviest_side = 0;
    for (int side = 0; side < kSides; ++side) {
      const int other = node_table.find(key ^ static_cast<Key64>(own ^ side) << kShift);
      if (other < 0) continue;
      const NodeShare<float> total = nodes.totals[other];
      all = all + total;
      if (side == 0) uncut = total;
      if (side == 0 || total.weight <= heaviest.weight) continue;
      heaviest = total;
      heaviest_side = side;
    }
    if (uncut.weight > kUncutPart * all.weight) return nodes.moves.set(node, move_of(all));
    if (own == 0 || own == heaviest_side) nodes.moves.set(node, move_of(uncut + heaviest));
  }
};

/// Transfers from the grid to particles: it interpolates the nodes' moves, and their gradient per cell width.
struct ReadGrid : GridFields {
  static constexpr const char* kName = "mpm: from grid";
  static constexpr StepStage kStage = StepStage::solver;
  Field<Vec3f> mean;
  Field<Mat3f> slope;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const int* stencil[kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane)
      stencil[lane] =
          stencils.nodes + (grid[i[lane]] == 0 ? 0 : cells.numbers[slot[i[lane]]] * Stencils::kSize);
    const Vec3<T> place = parcels[i].place;
    Vec3<T> d[4], w[4];
    for (int k = 0; k < 4; ++k) {
      d[k] = Vec3<T>::all(static_cast<float>(k - 1)) - place;
      w[k] = {spline(d[k].x), spline(d[k].y), spline(d[k].z)};
    }
    const auto move_at = [&](int k) SINEW_INLINE_LAMBDA {
      int picked[kWidth<T>];
      for (int lane = 0; lane < kWidth<T>; ++lane) picked[lane] = stencil[lane][k];
      return nodes.moves[Picks<T>{picked}];
    };
    // Moves are summed relative to a nearby node's, so that rounding does not strain what moves fast.
    const Vec3<T> near = move_at(21);
    auto sum = Vec3<T>::zero();
    auto moment = Mat3<T>::zero();
    for (int k = 0; k < Stencils::kSize; ++k) {
      const Vec3<T> part = (move_at(k) - near) * (w[k % 4].x * w[k / 4 % 4].y * w[k / 16].z);
      sum += part;
      moment += outer(part, Vec3<T>{d[k % 4].x, d[k / 4 % 4].y, d[k / 16].z});
    }
    // Padding has read whichever cell came first, and that depends on the threads.
    const Mask<T> is_real = from_lanes<T>([&](int lane) { return static_cast<float>(grid[i[lane]]); }) > T(0);
    mean.set(i, select(is_real, near + sum, Vec3<T>::zero()));
    slope.set(i, select(is_real, moment * T(3), Mat3<T>::zero()));  // The spline's variance is a third.
  }
};

struct ClearGrid : GridFields {
  static constexpr const char* kName = "mpm: clear";
  static constexpr StepStage kStage = StepStage::solver;

  SINEW_FN void operator()(int n) const {
    if (n < cells.count) cells.keys[cells.slots[n]] = first[cells.slots[n]] = 0;
    if (n >= nodes.count) return;
    node_table.keys[node_table.slots[n]] = 0;
    for (int k = 0; k < Stencils::kSize; ++k)
      nodes.share_indices[static_cast<long>(n) * Stencils::kSize + k] = 0;
  }
};

}  // namespace sinew
