// How kernels see a multifrontal Cholesky factorisation (Duff and Reid 1983) of a matrix of 3 × 3 blocks.
//
// A front has a column for each pivot, and a row for each pivot and each node of its boundary. With its
// matrix [A₁₁; A₂₁] = [L₁₁; L₂₁] L₁₁ᵀ, what it keeps is the panel
//
//   G = [L₁₁⁻¹; −L₂₁ L₁₁⁻¹],
//
// and what it hands to its parent is the update −L₂₁ L₂₁ᵀ. So each half of a solve is one product with G for
// each front, with no chain of substitutions in it.
#pragma once

#include "exec/field.h"
#include "exec/launch.h"
#include "model/particles.h"
#include "sinew/matrices.h"

namespace sinew {

/// Where a block of a lower triangle is. Each tile of rows has as many columns as its last row needs.
SINEW_FN constexpr int in_triangle(int row, int column) {
  const unsigned tile = static_cast<unsigned>(row) / kTile;
  return static_cast<int>((tile * (tile + 1) / 2 * kTile + column) * kTile +
                          static_cast<unsigned>(row) % kTile);
}

/// The blocks of one row of a panel, or of as many rows as T has lanes.
template <class T>
struct PanelRow {
  float* first;

  SINEW_FN Mat3<T> operator[](long column) const { return field(column)[Lanes<T>{0}]; }
  SINEW_FN void set(long column, const Mat3<T>& block) const { field(column).set(Lanes<T>{0}, block); }
  SINEW_FN Field<Mat3f> field(long column) const {
    return Field<Mat3f>(first + column * kTile * Mat3f::kComponents);
  }
};

struct Front {
  int first_node, pivots;
  int rows;  ///< The boundary's rows start on a new tile, and this count includes the padding before them.
  int panel, update, first_slot;
  int first_child, end_child;
  int body;

  SINEW_FN int boundary_row() const { return round_up_to_tile(pivots); }
  SINEW_FN bool has_row(int row) const { return row < pivots || (row >= boundary_row() && row < rows); }

  /// A tile of rows has its columns one after another.
  template <class T>
  SINEW_FN PanelRow<T> row_in(Field<Mat3f> panels, Lanes<T> row) const {
    return {panels.data() + static_cast<long>(panel + row.tile() * pivots * kTile) * Mat3f::kComponents +
            row.within_tile()};
  }
  SINEW_FN PanelRow<float> row_in(Field<Mat3f> panels, int row) const {
    return row_in(panels, Lanes<float>{row});
  }
};

struct Child {
  int update;
  int first_row;  ///< Where its list in FrontFields::rows_in_child starts.
};

/// One team's work on a front: a tile of rows in a few columns.
struct Strip {
  static constexpr int kColumns = detail::kChunk / kTile;
  int front;
  int first_row;
  int first_column, end_column;
};

/// One team's work in a solve. It has a copy of its front, which saves a GPU the wait for one more load.
struct FrontPart {
  Front front;
  int place;  ///< The first of its rows, or its column.
};

struct FrontFields {
  static constexpr StepStage kStage = StepStage::solver;
  IdleBodies idle;
  const Front* fronts = nullptr;
  const Child* children = nullptr;
  const int* rows_in_child =
      nullptr;  ///< For each row of the parent: where the child's boundary has it, or −1.

  Field<Mat3f> panels;         ///< The assembled matrix, which factorising replaces by G.
  Field<Mat3f> lower;          ///< L₂₁, laid out like the panels.
  Records<Mat3f> updates;      ///< A lower triangle for each front, after a block of zeros.
  Vec3f* diagonals = nullptr;  ///< Each node's diagonal entries before elimination.

  // A slot is a node's place at a corner of a cell or in a row of a front. On the way up a solve the slots
  // hold parts of the nodes' loads, and on the way down their moves.
  Field<Vec3f> slots;
  const int* first_slot_of_node = nullptr;
  const int* slots_of_node = nullptr;  ///< A node's cell corners come first, then its boundary rows.
};

}  // namespace sinew
