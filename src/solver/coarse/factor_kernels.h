// The launches that factorise one level of fronts, in the order in which they run. See fronts.h.
#pragma once

#include "solver/coarse/dissection.h"
#include "solver/coarse/fronts.h"

namespace sinew {

/// sum += a b, as nothing but multiply-adds.
template <class T>
SINEW_FN void add_product(Mat3<T>& sum, const Mat3<T>& a, const Mat3f& b) {
  SINEW_UNROLL
  for (int k = 0; k < 3; ++k) {
    SINEW_UNROLL
    for (int column = 0; column < 3; ++column) sum[column] += a[k] * T(b[column][k]);
  }
}

/// Σ aₖ bₖᵀ over the first columns.
template <class T>
SINEW_FN Mat3<T> product_of_rows(PanelRow<T> a, PanelRow<float> b, int columns) {
  auto sum = Mat3<T>::zero();
  for (long k = 0; k < columns; ++k) add_product(sum, a[k], transposed(b[k]));
  return sum;
}

struct StripFields : FrontFields {
  const Strip* strips;

 protected:
  /// Calls `visit(front, rows, column)` for the blocks of a strip.
  template <class Team, class Visit>
  SINEW_FN void for_each_block(Team team, int s, Visit visit) const {
    using T = typename Team::Lane;
    const Strip strip = strips[s];
    const Front front = fronts[strip.front];
    if (idle.has(front.body)) return;
    team.each_lanes(strip.first_column * kTile, strip.end_column * kTile, [&](Lanes<T> at) {
      const Lanes<T> row{strip.first_row + at.within_tile()};
      if (front.has_row(row.first)) visit(front, row, at.tile());
    });
  }

  /// The sum of the children's updates to the blocks that lie between these rows and another of the front's.
  template <class T>
  SINEW_FN Mat3<T> children_updates(const Front& front, Lanes<T> row, int other_row) const {
    auto sum = Mat3<T>::zero();
    for (int c = front.first_child; c < front.end_child; ++c) {
      const Child child = children[c];
      const int* const own_rows = rows_in_child + child.first_row;
      const int column = own_rows[other_row];
      if (column < 0) continue;
      int places[kWidth<T>];
      for (int lane = 0; lane < kWidth<T>; ++lane) {
        const int own = own_rows[row.first + lane];
        places[lane] = own >= column ? child.update + in_triangle(own, column) : 0;
      }
      sum += updates[Picks<T>{places}];
    }
    return sum;
  }
};

struct AddUpdates : StripFields {
  static constexpr const char* kName = "coarse factorise";

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    using T = typename Team::Lane;
    for_each_block(team, s, [&](const Front& front, Lanes<T> row, int column) {
      const PanelRow<T> own = front.row_in(panels, row);
      own.set(column, own[column] + children_updates(front, row, column));
    });
  }
};

/// Turns A₁₁ into L₁₁⁻¹, by eliminating in [A₁₁ | I]. The two halves share one triangle: a column belongs to
/// the first until it is eliminated, and then to the second.
struct InvertPivots : FrontFields {
  static constexpr const char* kName = "coarse factorise";
  static constexpr int kMost = Dissection::kMostPivots;
  const Front* level;

  template <class Team>
  SINEW_FN void operator()(Team team, int f) const {
    using T = typename Team::Lane;
    SINEW_SHARED float triangle_floats[in_triangle(kMost, 0) * Mat3f::kComponents];
    SINEW_SHARED float row_floats[kMost * Mat3f::kComponents];
    SINEW_SHARED Vec3f originals[kMost];
    const Field<Mat3f> triangle(triangle_floats);
    const Field<Mat3f> scaled(row_floats);  // The pivot's row, after it has been divided by the pivot's root.
    const Front front = level[f];
    if (idle.has(front.body)) return;

    // Visits the blocks in the tiles of rows from `first_row` on, as far as they are below the diagonal or
    // share a register with it.
    const auto for_each_block = [&](int first_row, auto visit) SINEW_INLINE_LAMBDA {
      for (int tile = first_row / kTile * kTile; tile < front.pivots; tile += kTile) {
        team.each_lanes(0, min(tile + kTile, front.pivots) * kTile, [&](Lanes<T> at) {
          const Lanes<T> row{tile + at.within_tile()};
          if (row.first < front.pivots && max(at.tile(), first_row) < row.first + kWidth<T>)
            visit(row, at.tile(), Lanes<T>{in_triangle(row.first, at.tile())});
        });
      }
    };
    team.each(0, front.pivots, [&](int k) { originals[k] = diagonals[front.first_node + k]; });
    team.each_lanes(0, front.boundary_row(), [&](Lanes<T> row) { scaled.set(row, Mat3<T>::zero()); });
    for_each_block(0, [&](Lanes<T> row, int column, Lanes<T> at) {
      triangle.set(at, front.row_in(panels, row)[column]);
    });

    for (int k = 0; k < front.pivots; ++k) {
      team.sync();
      const Mat3f inverse = inverse_factor(triangle[in_triangle(k, k)], originals[k]);
      team.each(0, front.pivots, [&](int j) {
        const Mat3f kept = triangle[in_triangle(max(j, k), min(j, k))];
        const Mat3f block = inverse * select(j < k, kept, select(j > k, transposed(kept), Mat3f::identity()));
        scaled.set(j, block);
        if (j <= k) front.row_in(panels, k).set(j, block);
      });
      team.sync();
      // A register may also hold rows that are done, or blocks above the diagonal. Nothing reads those again.
      for_each_block(k + 1, [&](Lanes<T> row, int column, Lanes<T> at) {
        Mat3<T> block = triangle[at] * T(column == k ? 0.0F : 1.0F);
        add_product(block, transposed(scaled[row]), scaled[column] * -1.0F);
        triangle.set(at, block);
      });
    }
  }

 private:
  /// L⁻¹ for a block that is L Lᵀ. A pivot lost to cancellation is replaced by the original diagonal entry,
  /// which leaves that direction to the Jacobi sweep.
  static SINEW_FN Mat3f inverse_factor(const Mat3f& a, const Vec3f& original) {
    const auto inverse_root = [](float pivot, float whole) {
      return inverse_sqrt(pivot > 3e-7F * whole ? pivot : whole + kTiny);
    };
    const float xx = inverse_root(a.x.x, original.x);
    const float yx = a.y.x * xx;
    const float zx = a.z.x * xx;
    const float yy = inverse_root(a.y.y - yx * yx, original.y);
    const float zy = (a.z.y - zx * yx) * yy;
    const float zz = inverse_root(a.z.z - zx * zx - zy * zy, original.z);
    return {{xx, -yx * xx * yy, (zy * yx * yy - zx) * xx * zz}, {0, yy, -zy * yy * zz}, {0, 0, zz}};
  }
};

/// L₂₁ = A₂₁ L₁₁⁻ᵀ
struct FindLower : StripFields {
  static constexpr const char* kName = "coarse factorise";

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    using T = typename Team::Lane;
    for_each_block(team, s, [&](const Front& front, Lanes<T> row, int column) {
      front.row_in(lower, row)
          .set(column, product_of_rows(front.row_in(panels, row), front.row_in(panels, column), column + 1));
    });
  }
};

/// Computes the panel's lower part, −L₂₁ L₁₁⁻¹. Strips whose columns lie beyond the pivots compute the
/// front's update instead.
struct FinishFronts : StripFields {
  static constexpr const char* kName = "coarse factorise";

  template <class Team>
  SINEW_FN void operator()(Team team, int s) const {
    using T = typename Team::Lane;
    for_each_block(team, s, [&](const Front& front, Lanes<T> row, int column) {
      const PanelRow<T> own = front.row_in(lower, row);
      if (column < front.pivots) {
        auto sum = Mat3<T>::zero();
        for (int k = column; k < front.pivots; ++k) add_product(sum, own[k], front.row_in(panels, k)[column]);
        return front.row_in(panels, row).set(column, sum * T(-1));
      }
      const int other_row = column - front.pivots + front.boundary_row();
      if (row.first + kWidth<T> <= other_row) return;
      const Mat3<T> sum = product_of_rows(own, front.row_in(lower, other_row), front.pivots);
      updates.set(
          Lanes<T>{front.update + in_triangle(row.first - front.boundary_row(), column - front.pivots)},
          children_updates(front, row, other_row) - sum);
    });
  }
};

}  // namespace sinew
