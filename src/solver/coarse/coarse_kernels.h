#pragma once

#include "elastic/solid/solid_kernels.h"
#include "exec/launch.h"
#include "solver/coarse/cholesky.h"
#include "solver/step_problem.h"

namespace sinew {

struct CoarseCell {
  static constexpr int kPairs = 64;  ///< The pair of corners a and b has the number 8 a + b.
  int body;
  int first, end;  ///< Its members: whole tiles.
  int nodes[8];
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
  const CoarseCell* cells = nullptr;
  BandedSystems systems;

  // The particles again, cell by cell.
  const int* members = nullptr;
  Field<float> is_member;  ///< Zero for padding.
  Field<Vec3f> place;      ///< In the cell, from 0 to 1.
  Records<Vec3f> correction;

  // For each node, the cells' corners that lie on it, each as 8 · cell + corner.
  const int* first_corner = nullptr;
  const int* corners = nullptr;
  Vec3f* corner_loads = nullptr;

  // For each pair of corners of each cell.
  Field<Mat3f> gradient_products;  ///< ∫ ∇Nₐ ∇N_bᵀ dV
  Field<float> value_products;     ///< ∫ Nₐ N_b dV
  Field<Mat3f> blocks;
  Field<Vec3f> corner_a, corner_b;  ///< The same for every cell.
};

/// A cell's matrix: linear elasticity turned with the cell, its inertia, and whatever holds its particles.
struct CellMatrices : CoarseFields {
  static constexpr const char* kName = "coarse cells";
  static constexpr StepStage kStage = StepStage::solver;
  SolidFields solids;
  Timing timing;
  Field<Sym3f> support;

  template <class Team>
  SINEW_FN void operator()(Team team, int c) const {
    using T = typename Team::Lane;
    const CoarseCell& cell = cells[c];
    const BodyConstants& body = solids.particles.bodies[cell.body];
    auto gradient = Mat3<T>::zero();
    auto sums = Sums<T, 3>::zero();
    team.each_lanes(cell.first, cell.end, [&](Lanes<T> m) {
      const Picks<T> i{members + m.first};
      gradient += solids.gradient[i] * is_member[m];
      sums += {solids.modulus[i] * is_member[m], solids.bonds.share[i] * solids.bonds.skew[i] * is_member[m],
               is_member[m]};
    });
    const auto [tangent, share, count] = team_total<Sums<float, 3>>(team, sums).values;
    const Mat3f rotation = signed_svd(team_total<Mat3f>(team, gradient) * (1 / count)).with(Vec3f::all(1));
    const Material material = mixture(team, cell, count);
    const float stiffening = max(tangent / (share + kTiny) - material.stiffness_of(material.at_rest), 0.0F);
    Lame<float> lame{material.at_rest.mu + 0.5F * stiffening, material.at_rest.lambda};
    auto unflow = Mat3f::identity();
    if (body.is_plastic) follow_flow(team, cell, count, lame, unflow);
    const float inertia = material.density * timing.inertia(body.damping);

    team.each_lanes(0, CoarseCell::kPairs, [&](Lanes<T> pair) {
      const Lanes<T> at{c * CoarseCell::kPairs + pair.first};
      Mat3<T> s = gradient_products[at];
      if (body.is_plastic) s = as<T>(transposed(unflow)) * s * as<T>(unflow);
      Mat3<T> block = (Mat3<T>::identity(trace(s)) + transposed(s)) * lame.mu + s * lame.lambda;
      for (int k = 0; k < 3; ++k) {
        const Vec3<T> axis = as<T>(material.axes[k]);
        if (material.fibres[k] > 0)
          block += outer(axis, axis * (2 * material.fibres[k] * dot(axis, s * axis)));
      }
      blocks.set(at, as<T>(rotation) * block * as<T>(transposed(rotation)) +
                         Mat3<T>::identity(value_products[at] * inertia));
    });
    for (int m = cell.first; m < cell.first + static_cast<int>(count); ++m) {
      const Sym3f held = support[members[m]];
      if (!(trace(held) > 0)) continue;
      team.each_lanes(0, CoarseCell::kPairs, [&](Lanes<T> pair) {
        const Lanes<T> at{c * CoarseCell::kPairs + pair.first};
        const T weight =
            shape_function(corner_a[pair], as<T>(place[m])) * shape_function(corner_b[pair], as<T>(place[m]));
        blocks.set(at, blocks[at] + as<T>(held).full() * weight);
      });
    }
  }

 private:
  /// Softens the cell by as much as it is flowing, and finds the inverse of its mean Fₚ.
  template <class Team>
  SINEW_FN void follow_flow(Team team, const CoarseCell& cell, float count, Lame<float>& lame,
                            Mat3f& unflow) const {
    using T = typename Team::Lane;
    auto inverse = Mat3<T>::zero();
    T flowing = 0;
    team.each_lanes(cell.first, cell.end, [&](Lanes<T> m) {
      const Picks<T> i{members + m.first};
      inverse += inverted(solids.plastic.flowed[i]) * is_member[m];
      flowing += solids.plastic.flowing[i] * is_member[m];
    });
    unflow = team_total<Mat3f>(team, inverse) * (1 / count);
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

/// Each node gathers its own panel, so nothing is added from two sides at once.
struct AssemblePanels : CoarseFields {
  static constexpr const char* kName = "coarse assemble";
  static constexpr StepStage kStage = StepStage::solver;

  template <class Team>
  SINEW_FN void operator()(Team team, int node) const {
    using T = typename Team::Lane;
    const Panel panel = systems.panels[node];
    const Field<Vec3f>& entries = systems.entries;
    team.each_lanes(panel.offset + panel.begin_row(), panel.offset + panel.end_row,
                    [&](Lanes<T> at) { entries.set(at, Vec3<T>::zero()); });
    for (int k = first_corner[node]; k < first_corner[node + 1]; ++k) {
      team.sync();
      team.each(0, 8, [&](int b) {
        const int other = cells[corners[k] / 8].nodes[b];
        if (other < node) return;
        Mat3f block = blocks[8 * corners[k] + b];
        // Without inertia, a body that nothing holds yet would be singular.
        if (other == node) block += Mat3f::identity(5e-7F * trace(block));
        const int at = panel.offset + systems.panels[other].row;
        for (int row = 0; row < 3; ++row) entries.set(at + row, entries[at + row] + block[row]);
      });
    }
  }
};

struct Restrict : CoarseFields {
  static constexpr const char* kName = "coarse restrict";
  static constexpr StepStage kStage = StepStage::solver;
  Records<Vec3f> residual;

  template <class Team>
  SINEW_FN void operator()(Team team, int c) const {
    using T = typename Team::Lane;
    Vec3<T> loads[8];
    for (Vec3<T>& load : loads) load = Vec3<T>::zero();
    team.each_lanes(cells[c].first, cells[c].end, [&](Lanes<T> m) {
      const Vec3<T> r = residual[Picks<T>{members + m.first}] * is_member[m];
      const Vec3<T> at = place[m];
      SINEW_UNROLL
      for (int corner = 0; corner < 8; ++corner) loads[corner] += r * shape_function(corner, at);
    });
    SINEW_UNROLL
    for (int corner = 0; corner < 8; ++corner) {
      const auto load = team_total<Vec3f>(team, loads[corner]);
      if (team.leads()) corner_loads[8 * c + corner] = load;
    }
  }
};

struct GatherLoads : CoarseFields {
  static constexpr const char* kName = "coarse gather";
  static constexpr StepStage kStage = StepStage::solver;

  SINEW_FN void operator()(int node) const {
    auto load = Vec3f::zero();
    for (int k = first_corner[node]; k < first_corner[node + 1]; ++k) load += corner_loads[corners[k]];
    systems.set_at_node(systems.panels[node], load);
  }
};

struct Prolong : CoarseFields {
  static constexpr const char* kName = "coarse prolong";
  static constexpr StepStage kStage = StepStage::solver;

  template <class Team>
  SINEW_FN void operator()(Team team, int c) const {
    using T = typename Team::Lane;
    Vec3f moves[8];
    for (int corner = 0; corner < 8; ++corner)
      moves[corner] = systems.at_node(systems.panels[cells[c].nodes[corner]]);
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
