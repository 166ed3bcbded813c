#pragma once

#include "solver/solver.h"

namespace sinew {

/// Explicit, symplectic Euler (Khadke): elastic forces are those at the start of the step. Contact, damping
/// and dragging are still implicit, so they do not limit the step's length.
class Symplectic : public Solver {
 public:
  Symplectic(const World& world, Elasticity& elasticity, PairContact& pairs)
      : Solver(world, elasticity, pairs) {
    fields_.slack = 1e18F;
  }

  /// Stable while the step is under 2 / ω, and ω² is at most twice the ratio of stiffness to mass.
  double longest_step() override {
    constexpr double kSafety = 0.9;
    has_forces_ = true;
    return kSafety * std::numbers::sqrt2 * shortest_period();
  }

  Progress result() override {
    Progress progress = Solver::result();
    if (!fields_.has_contact_forces) progress.sweeps = 1;
    return progress;
  }

 private:
  void run() override {
    iterate(std::exchange(has_forces_, false));
    // Contact's forces are added in place, which spoils the elastic ones.
    repeat([&] { iterate(!fields_.has_contact_forces); });
  }

  void iterate(bool has_forces) {
    if (!has_forces) elasticity_.sweep(no_move_, while_running());
    add_contact_forces(fields_.problem.move, while_running());
    reduce(device_, items(), Relax{fields_}, while_running());
  }

  bool has_forces_ = false;
};

}  // namespace sinew
