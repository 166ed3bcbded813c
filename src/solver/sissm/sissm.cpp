#include "solver/sissm/sissm.h"

namespace sinew {

Sissm::Sissm(const World& world, Elasticity& elasticity, PairContact& pairs, Accelerator accelerator)
    : Solver(world, elasticity, pairs), accelerator_(accelerator) {
  storage_.allocate(world.particles().count, search_.probe, search_.direction, search_.force,
                    search_.residual, search_.change, search_.correction, search_.support,
                    search_.known_support);
  // With no coarse grid, a smooth error looks no larger than rounding until the search has spread across it.
  if (accelerator == Accelerator::conjugate_gradients) fields_.limits.patience = 16;
  if (accelerator != Accelerator::two_level) return;
  fields_.coarse_end = world.particles().solid_end;
  if (fields_.coarse_end > 0) coarse_.emplace(world, elasticity.solids());
  search_.patch_stiffness = patches_.emplace(world, search_.residual).stiffness();
  search_.has_patches = true;
}

void Sissm::rebuild() {
  if (coarse_) coarse_->split_along_cracks();
  if (patches_) search_.patch_stiffness = patches_.emplace(world_, search_.residual).stiffness();
  reusable_inertia_ = -1;
}

Progress Sissm::run() {
  if (accelerator_ == Accelerator::none) {
    return repeat([&] {
      sweep(fields_.problem.move, while_running());
      reduce(device_, count(), Relax{fields_}, while_running());
    });
  }
  static_cast<SolveFields&>(search_) = fields_;
  for_each(device_, fields_.problem.particles.count, StartSolve{search_});

  // A factorisation costs several sweeps, and one that is a step old mostly serves as well.
  constexpr int kEasySweeps = 10;
  const float inertia = fields_.problem.timing.inertia();
  const bool reuses = inertia > 0 && abs(inertia - reusable_inertia_) < 0.01F * inertia;
  search_.refactoring_sweep = reuses ? kEasySweeps : 1;

  constexpr int kStiffnessPeriod = 8;  // It only preconditions, and changes little within a dynamic step.
  int done = 0;
  const Progress progress = repeat([&] {
    iterate_accelerated({.bending = done > 0 && elasticity_.bends_slowly(inertia),
                         .cloth_stiffness = inertia > 0 && done % kStiffnessPeriod > 0});
    ++done;
  });
  reusable_inertia_ = !reuses && progress.sweeps <= kEasySweeps && !progress.has_failed ? inertia : -1;
  return progress;
}

void Sissm::iterate_accelerated(Reuse reuse) {
  const Gate running = while_running();
  const Gate advancing{&search_.progress->is_advancing};
  const Gate refactoring{&search_.progress->is_refactoring};

  sweep(search_.probe, running, {}, reuse);
  reduce(device_, count(), Probe{search_}, running);
  reduce(device_, count(), Advance{search_}, advancing);
  Combine combine{search_, {}, nullptr};

  if (coarse_) {
    coarse_->factorise(search_.problem.timing, search_.support, refactoring);
    for_each(device_, search_.coarse_end, RememberSupport{search_}, refactoring);
    coarse_->correct(search_.residual, advancing);
    combine.coarse = coarse_->correction();
    combine.place_in_coarse = coarse_->place_of_particle();
  }
  if (patches_) {
    patches_->correct(advancing);
    combine.patches = patches_->correction();
    combine.patch_of_particle = patches_->patch_of_particle();
  }
  reduce(device_, count(), combine, advancing);
  for_each(device_, count(), Aim{search_}, running);
}

}  // namespace sinew
