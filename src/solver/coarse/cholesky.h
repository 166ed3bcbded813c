// Cholesky factorisation of banded matrices of 3 × 3 blocks, with a team to each matrix.
#pragma once

#include "exec/field.h"
#include "exec/launch.h"
#include "sinew/matrices.h"

namespace sinew {

/// The three columns of one node, from the tile that holds its diagonal to the end of the band.
struct Panel {
  int row;          ///< The row of its first diagonal entry.
  int end_row;      ///< A multiple of a tile, and never less than that of the panel before.
  int offset;       ///< Add a row to find its three entries.
  int first_panel;  ///< The earliest that reaches down to this node.

  SINEW_FN int begin_row() const { return row / kTile * kTile; }
};

/// The lower halves of several matrices, end to end. Each starts at a tile.
struct BandedSystems {
  const int* first_panel = nullptr;  ///< For each matrix, and one past the last.
  const Panel* panels = nullptr;
  Field<Vec3f> entries;
  Mat3f* inverse_diagonal = nullptr;  ///< The inverse of the factor's diagonal block, for each panel.
  Field<float> vector;                ///< The right-hand side, and then the solution.

  SINEW_FN Vec3f at_node(const Panel& panel) const {
    return {vector[panel.row], vector[panel.row + 1], vector[panel.row + 2]};
  }
  SINEW_FN void set_at_node(const Panel& panel, const Vec3f& value) const {
    for (int k = 0; k < 3; ++k) vector.set(panel.row + k, value[k]);
  }

  /// The transpose of the block in a panel's columns and three rows.
  SINEW_FN Mat3f rows_of(const Panel& panel, int row) const {
    return {entries[panel.offset + row], entries[panel.offset + row + 1], entries[panel.offset + row + 2]};
  }
};

/// Factorises each matrix in place, by the left-looking method. Afterwards a panel holds the factor below its
/// diagonal block, and zero elsewhere.
struct Factorise : BandedSystems {
  static constexpr const char* kName = "coarse factorise";
  static constexpr StepStage kStage = StepStage::solver;

  template <class Team>
  SINEW_FN void operator()(Team team, int system) const {
    using T = typename Team::Lane;
    for (int j = first_panel[system]; j < first_panel[system + 1]; ++j) {
      const Panel panel = panels[j];
      const Mat3f original = rows_of(panel, panel.row);
      team.sync();
      for (int k = panel.first_panel; k < j; ++k) {
        const Panel earlier = panels[k];
        const Mat3<T> block = as<T>(transposed(rows_of(earlier, panel.row)));
        team.each_lanes(panel.begin_row(), earlier.end_row, [&](Lanes<T> row) {
          const Lanes<T> at{panel.offset + row.first};
          const Vec3<T> left = entries[Lanes<T>{earlier.offset + row.first}];
          entries.set(at, entries[at] - block.x * left.x - block.y * left.y - block.z * left.z);
        });
      }
      team.sync();
      const Mat3f inverse = inverse_factor(rows_of(panel, panel.row), original);
      team.sync();
      team.each_lanes(panel.begin_row(), panel.end_row, [&](Lanes<T> row) {
        const Lanes<T> at{panel.offset + row.first};
        entries.set(at, as<T>(inverse) * entries[at]);
      });
      team.sync();
      team.each(panel.begin_row(), panel.row + 3,
                [&](int row) { entries.set(panel.offset + row, Vec3f::zero()); });
      if (team.leads()) inverse_diagonal[j] = inverse;
    }
  }

 private:
  /// L⁻¹ for a block that is L Lᵀ. A pivot that rounding has eaten is replaced, which leaves that one
  /// direction to the sweep.
  static SINEW_FN Mat3f inverse_factor(const Mat3f& a, const Mat3f& original) {
    const auto inverse_root = [](float pivot, float whole) {
      return inverse_sqrt(pivot > 3e-7F * whole ? pivot : whole + kTiny);
    };
    const float xx = inverse_root(a.x.x, original.x.x);
    const float yx = a.y.x * xx;
    const float zx = a.z.x * xx;
    const float yy = inverse_root(a.y.y - yx * yx, original.y.y);
    const float zy = (a.z.y - zx * yx) * yy;
    const float zz = inverse_root(a.z.z - zx * zx - zy * zy, original.z.z);
    return {{xx, -yx * xx * yy, (zy * yx * yy - zx) * xx * zz}, {0, yy, -zy * yy * zz}, {0, 0, zz}};
  }
};

/// Solves with the factor, by forward and then backward substitution.
struct Substitute : BandedSystems {
  static constexpr const char* kName = "coarse solve";
  static constexpr StepStage kStage = StepStage::solver;

  template <class Team>
  SINEW_FN void operator()(Team team, int system) const {
    using T = typename Team::Lane;
    const int first = first_panel[system];
    const int end = first_panel[system + 1];
    for (int j = first; j < end; ++j) {
      const Panel panel = panels[j];
      const Vec3<T> x = as<T>(inverse_diagonal[j] * at_node(panel));
      team.sync();
      team.each_lanes(panel.begin_row(), panel.end_row, [&](Lanes<T> row) {
        vector.set(row, vector[row] - dot(entries[Lanes<T>{panel.offset + row.first}], x));
      });
      team.sync();
    }
    for (int j = end - 1; j >= first; --j) {
      const Panel panel = panels[j];
      auto below = Vec3<T>::zero();
      team.each_lanes(panel.begin_row(), panel.end_row, [&](Lanes<T> row) {
        below += entries[Lanes<T>{panel.offset + row.first}] * vector[row];
      });
      const auto known = team_total<Vec3f>(team, below);
      const Mat3f inverse = inverse_diagonal[j];
      if (team.leads()) set_at_node(panel, transposed(inverse) * (inverse * at_node(panel) - known));
      team.sync();
    }
  }
};

}  // namespace sinew
