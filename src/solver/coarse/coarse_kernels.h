#pragma once

#include "elastic/solid/solid_kernels.h"
#include "exec/launch.h"
#include "model/mass_moments.h"
#include "solver/coarse/assembly_kernel.h"
#include "solver/step_problem.h"

namespace sinew {

struct CoarseCell {
  int body;
  int first, end;  ///< The range of the cell's particles ("members"), padded to a whole tile.
  int count;       ///< The number of members, without padding.
  Vec3f size;      ///< In spacings.
};

/// The trilinear shape function of a corner, given by its 0 or 1 on each axis.
template <class T>
SINEW_FN T shape_function(const Vec3<T>& corner, const Vec3<T>& place) {
  const auto along = [&](int k) { return 1.0F - place[k] + corner[k] * (2.0F * place[k] - 1.0F); };
  return along(0) * along(1) * along(2);
}

template <class T>
SINEW_FN T shape_function(int corner, const Vec3<T>& place) {
  const auto along = [&](int k) { return (corner >> k & 1) != 0 ? place[k] : 1.0F - place[k]; };
  return along(0) * along(1) * along(2);
}

struct CoarseFields {
  IdleBodies idle;
  const CoarseCell* cells = nullptr;
  Field<Vec3f> corners;  ///< Eight for each cell: its loads before a solve, and the moves of its nodes after.

  // These arrays have an item for each particle, sorted by cell.
  const int* members = nullptr;
  Field<float> is_member;  ///< Zero for padding.
  Field<Vec3f> place;      ///< In the cell, from 0 to 1.
  Field<Sym3f> held;       ///< The stiffness of the member's contacts, pin and tether.
  Records<Vec3f> correction;

  // For each pair of corners of each cell.
  Field<Mat3f> gradient_products;  ///< ∫ ∇Nₐ ∇N_bᵀ dV
  Field<float> value_products;     ///< ∫ Nₐ N_b dV
  Field<Mat3f> blocks;
  Field<Vec3f> corner_a, corner_b;  ///< The same for every cell.
};

/// Fills in a cell's members, and integrates over its matter. A product of two shape functions is at most
/// quadratic along each axis, so 27 moments give them all. They are taken against (1 − u)², u (1 − u) and u²,
/// which are never negative, so that rounding spares the small integrals of a cell that is nearly empty.
struct PrepareCells : CoarseFields {
  static constexpr const char* kName = "coarse cells";
  static constexpr StepStage kStage = StepStage::solver;
  Particles particles;
  Records<Vec3f> place_of_particle;
  int* member_of_particle;

  template <class Team>
  SINEW_FN void operator()(Team team, int c) const {
    using T = typename Team::Lane;
    const CoarseCell cell = cells[c];
    team.each(cell.first, cell.first + cell.count, [&](int m) { member_of_particle[members[m]] = m; });
    Mat3<T> sums[3] = {Mat3<T>::zero(), Mat3<T>::zero(), Mat3<T>::zero()};
    team.each_lanes(cell.first, cell.end, [&](Lanes<T> m) {
      const Picks<T> i{members + m.first};
      const T belongs =
          from_lanes<T>([&](int lane) { return m.first + lane < cell.first + cell.count ? 1.0F : 0.0F; });
      const Vec3<T> at = place_of_particle[i];
      is_member.set(m, belongs);
      place.set(m, at);
      Mat3<T> basis;
      for (int k = 0; k < 3; ++k) {
        const float spread = 1 / (12 * square(cell.size[k]));  // A particle is a cube, and not a point.
        basis[k] = {square(1.0F - at[k]) + spread, at[k] * (1.0F - at[k]) - spread, square(at[k]) + spread};
      }
      for (int k = 0; k < 3; ++k)
        sums[k] += outer(basis.x, basis.y) * (basis.z[k] * particles.volume[i] * belongs);
    });
    const Mat3f moments[3] = {team_total<Mat3f>(team, sums[0]), team_total<Mat3f>(team, sums[1]),
                              team_total<Mat3f>(team, sums[2])};
    const Vec3f size = cell.size * particles.bodies[cell.body].spacing;

    team.each_lanes(0, kCornerPairs, [&](Lanes<T> pair) {
      const Vec3<T> a = corner_a[pair];
      const Vec3<T> b = corner_b[pair];
      // ∫ Nₐ N_b dV, with each differentiated along an axis unless that is negative.
      const auto integral = [&](int axis_a, int axis_b) SINEW_INLINE_LAMBDA {
        Mat3<T> product;
        SINEW_UNROLL
        for (int k = 0; k < 3; ++k) {
          const auto [p0, p1] = ends_of(a[k], k == axis_a, size[k]);
          const auto [q0, q1] = ends_of(b[k], k == axis_b, size[k]);
          product[k] = {p0 * q0, p0 * q1 + p1 * q0, p1 * q1};
        }
        T sum = 0;
        SINEW_UNROLL
        for (int k = 0; k < 3; ++k) sum += dot(product.x, as<T>(moments[k]) * product.y) * product.z[k];
        return sum;
      };
      const Lanes<T> at{c * kCornerPairs + pair.first};
      Mat3<T> gradients;
      SINEW_UNROLL
      for (int k = 0; k < 9; ++k) gradients.component(k) = integral(k % 3, k / 3);
      gradient_products.set(at, gradients);
      value_products.set(at, integral(-1, -1));
    });
  }

 private:
  template <class T>
  struct Ends {
    T low, high;
  };

  /// A shape function's factor along one axis, or the derivative of that, at the two sides of the cell.
  template <class T>
  static SINEW_FN Ends<T> ends_of(T corner, bool is_differentiated, float size) {
    const T slope = (2.0F * corner - 1.0F) / size;
    return is_differentiated ? Ends<T>{slope, slope} : Ends<T>{1.0F - corner, corner};
  }
};

/// A cell's matrix: corotated linear elasticity, plus inertia and the stiffness of contacts, pins and
/// tethers.
struct CellMatrices : CoarseFields {
  static constexpr const char* kName = "coarse cells";
  static constexpr StepStage kStage = StepStage::solver;
  SolidFields solids;
  Timing timing;
  Field<Sym3f> support;
  Records<Vec3f> position, move;
  const RigidStep* rigid_steps;

  template <class Team>
  SINEW_FN void operator()(Team team, int c) const {
    using T = typename Team::Lane;
    const CoarseCell& cell = cells[c];
    if (idle.has(cell.body)) return;
    const BodyConstants& body = solids.particles.bodies[cell.body];
    auto gradient = Mat3<T>::zero();
    auto sums = Sums<T, 3>::zero();
    team.each_lanes(cell.first, cell.end, [&](Lanes<T> m) {
      const Picks<T> i{members + m.first};
      const Sym3<T> own_support = support[i] * is_member[m];
      held.set(m, own_support);
      gradient += solids.gradient[i] * is_member[m];
      sums += {solids.modulus[i] * is_member[m], solids.bonds.share[i] * solids.bonds.skew[i] * is_member[m],
               select(trace(own_support) > T(0), T(1), T(0))};
    });
    const auto [tangent, share, supported] = team_total<Sums<float, 3>>(team, sums).values;
    const bool is_held = supported > 0;
    const auto count = static_cast<float>(cell.count);
    const Mat3f start = signed_svd(team_total<Mat3f>(team, gradient) * (1 / count)).with(Vec3f::all(1));
    const Mat3f rotation = turn_in_step(team, cell, body.spacing) * start;
    const float crumpling = body.has_pieces ? 2 * spread_of_turns(team, cell, start) : 0;
    const Material material = mixture(team, cell, count);
    const float stiffening = max(tangent / (share + kTiny) - material.stiffness_of(material.at_rest), 0.0F);
    Lame<float> lame{material.at_rest.mu + 0.5F * stiffening, material.at_rest.lambda};
    auto inverse_plastic_offset = Mat3f::identity();
    if (body.is_plastic) follow_flow(team, cell, count, lame, inverse_plastic_offset);
    const float inertia = material.density * timing.inertia(body.damping);

    team.each_lanes(0, kCornerPairs, [&](Lanes<T> pair) {
      const Lanes<T> at{c * kCornerPairs + pair.first};
      Mat3<T> s = gradient_products[at];
      if (body.is_plastic) s = as<T>(transposed(inverse_plastic_offset)) * s * as<T>(inverse_plastic_offset);
      Mat3<T> block =
          (Mat3<T>::identity(trace(s) * (1 + crumpling)) + transposed(s)) * lame.mu + s * lame.lambda;
      for (int k = 0; k < 3; ++k) {
        const Vec3<T> axis = as<T>(material.axes[k]);
        if (material.fibres[k] > 0)
          block += outer(axis, axis * (2 * material.fibres[k] * dot(axis, s * axis)));
      }
      block = as<T>(rotation) * block * as<T>(transposed(rotation)) +
              Mat3<T>::identity(value_products[at] * inertia);
      blocks.set(at, is_held ? block + holding(cell, pair).full() : block);
    });
  }

 private:
  /// The rotation that best fits the members' move. Without it, the coarse matrix would treat as rigid a
  /// motion that strains the rotated body, and in a hard body that error dominates. Cayley's formula makes
  /// the fit linear.
  template <class Team>
  SINEW_FN Mat3f turn_in_step(Team team, const CoarseCell& cell, float spacing) const {
    using T = typename Team::Lane;
    const Vec3<T> origin = as<T>(position[members[cell.first]]);
    const Vec3<T> drift = as<T>(move[members[cell.first]]);
    // A cell with too few members for a fit keeps its body's expected rotation.
    const Vec3f expected = rigid_steps[cell.body].turn;
    auto moments = MassMoments<T>::zero();
    team.each_lanes(cell.first, cell.end, [&](Lanes<T> m) {
      const Picks<T> i{members + m.first};
      const Vec3<T> own = move[i] - drift;
      const Vec3<T> arm = position[i] - origin + own * 0.5F;
      moments.add(is_member[m], arm, own - cross(as<T>(expected), arm), 1, 0);
    });
    const WholeMotion whole = team_total<MassMoments<float>>(team, moments).whole(spacing);
    const Vec3f spin = expected + solve(whole.inertia, whole.momentum);
    Mat3f turn = Mat3f::identity();
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) turn[k] += move_by_turning(spin, turn[k]);
    return turn;
  }

  /// About the mean square of the angle by which the members are turned from their cell. A flake that has
  /// broken off can crumple within one cell. What the grid takes for a free turn of that cell then strains
  /// it, and unless the matrix resists that turn, the correction overshoots many times.
  template <class Team>
  SINEW_FN float spread_of_turns(Team team, const CoarseCell& cell, const Mat3f& rotation) const {
    using T = typename Team::Lane;
    constexpr float kRounding = 1e-6F;  // SolidFields::gradient has few digits.
    T squares = 0;
    team.each_lanes(cell.first, cell.end, [&](Lanes<T> m) {
      const Mat3<T> own = as<T>(transposed(rotation)) * solids.gradient[Picks<T>{members + m.first}];
      const Mat3<T> skew = own - transposed(own);
      squares += contract(skew, skew) * is_member[m];
    });
    return max(team.sum(squares) / static_cast<float>(8 * cell.count) - kRounding, 0.0F);
  }

  template <class T>
  SINEW_FN Sym3<T> holding(const CoarseCell& cell, Lanes<T> pair) const {
    const Vec3<T> a = corner_a[pair];
    const Vec3<T> b = corner_b[pair];
    auto sum = Sym3<T>::zero();
    for (int m = cell.first; m < cell.first + cell.count; ++m) {
      const Sym3f own = held[m];
      // A branch saves a CPU work, and would keep a GPU from loading several members at once.
      if (kWidth<T> != 1 && !(trace(own) > 0)) continue;
      sum += as<T>(own) * (shape_function(a, as<T>(place[m])) * shape_function(b, as<T>(place[m])));
    }
    return sum;
  }

  /// Softens the cell according to its mean plastic flow, and finds the inverse of its mean Fₚ.
  template <class Team>
  SINEW_FN void follow_flow(Team team, const CoarseCell& cell, float count, Lame<float>& lame,
                            Mat3f& inverse_plastic_offset) const {
    using T = typename Team::Lane;
    auto inverse = Mat3<T>::zero();
    T flowing = 0;
    team.each_lanes(cell.first, cell.end, [&](Lanes<T> m) {
      const Picks<T> i{members + m.first};
      inverse += inverted(solids.plastic.flowed[i]) * is_member[m];
      flowing += solids.plastic.flowing[i] * is_member[m];
    });
    inverse_plastic_offset = team_total<Mat3f>(team, inverse) * (1 / count);
    lame = while_flowing(lame, team.sum(flowing) / count);
  }

  /// The mean of the members' materials, in as far as the cell's matrix needs it.
  template <class Team>
  SINEW_FN Material mixture(Team team, const CoarseCell& cell, float count) const {
    using T = typename Team::Lane;
    const BodyConstants& body = solids.particles.bodies[cell.body];
    Material mean = body.materials[0];
    for (int region = 1; region < body.region_count; ++region) {
      T inside = 0;
      team.each_lanes(cell.first, cell.end, [&](Lanes<T> m) {
        inside +=
            select(BodyConstants::is_region(solids.particles.region[Picks<T>{members + m.first}], region),
                   is_member[m], T(0));
      });
      const float part = team.sum(inside) / count;
      const Material& own = body.materials[region];
      const Material& main = body.materials[0];
      mean.at_rest = {mean.at_rest.mu + part * (own.at_rest.mu - main.at_rest.mu),
                      mean.at_rest.lambda + part * (own.at_rest.lambda - main.at_rest.lambda)};
      mean.stabiliser += part * (own.stabiliser - main.stabiliser);
      mean.density += part * (own.density - main.density);
      mean.fibres += (own.fibres - main.fibres) * part;
      if (part > 0.5F) mean.axes = own.axes;
    }
    return mean;
  }
};

struct Restrict : CoarseFields {
  static constexpr const char* kName = "coarse restrict";
  static constexpr StepStage kStage = StepStage::solver;
  Records<Vec3f> residual;

  template <class Team>
  SINEW_FN void operator()(Team team, int c) const {
    using T = typename Team::Lane;
    if (idle.has(cells[c].body)) return;
    auto loads = Sums<T, 24>::zero();
    team.each_lanes(cells[c].first, cells[c].end, [&](Lanes<T> m) {
      const Vec3<T> r = residual[Picks<T>{members + m.first}] * is_member[m];
      const Vec3<T> at = place[m];
      SINEW_UNROLL
      for (int k = 0; k < 24; ++k) loads.component(k) += r[k % 3] * shape_function(k / 3, at);
    });
    const auto total = team_total<Sums<float, 24>>(team, loads);
    if (!team.leads()) return;
    SINEW_UNROLL
    for (int corner = 0; corner < 8; ++corner)
      corners.set(8 * c + corner, {total[3 * corner], total[3 * corner + 1], total[3 * corner + 2]});
  }
};

struct Prolong : CoarseFields {
  static constexpr const char* kName = "coarse prolong";
  static constexpr StepStage kStage = StepStage::solver;

  template <class Team>
  SINEW_FN void operator()(Team team, int c) const {
    using T = typename Team::Lane;
    if (idle.has(cells[c].body)) return;
    Vec3f moves[8];
    for (int corner = 0; corner < 8; ++corner) moves[corner] = corners[8 * c + corner];
    team.each_lanes(cells[c].first, cells[c].end, [&](Lanes<T> m) {
      const Vec3<T> at = place[m];
      auto move = Vec3<T>::zero();
      SINEW_UNROLL
      for (int corner = 0; corner < 8; ++corner) move += as<T>(moves[corner]) * shape_function(corner, at);
      correction.set(m, move);
    });
  }
};

}  // namespace sinew
