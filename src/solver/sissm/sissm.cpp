#include "solver/sissm/sissm.h"

namespace sinew {
namespace {

/// A factorisation costs several sweeps, so the next solves of a frame reuse it. They still factorise
/// whenever contact has changed much.
struct Reuse {
  int most_solves;
  /// It is reused only after a solve that took no more sweeps than this. A solve that reuses it factorises at
  /// this sweep.
  int easy_sweeps;

  /// A factorisation does not turn with its body, which matters most to a hard one.
  static Reuse in(const StepProblem& problem) {
    return problem.has_hard_bodies ? Reuse{1, 10} : Reuse{3, 20};
  }
};

}  // namespace

Sissm::Sissm(const World& world, Elasticity& elasticity, PairContact& pairs, Accelerator accelerator)
    : Solver(world, elasticity, pairs), accelerator_(accelerator) {
  storage_.allocate(world.particles().count, search_.probe, search_.direction, search_.force,
                    search_.residual, search_.change, search_.correction, search_.support,
                    search_.known_support);
  // With no coarse grid, a smooth error looks no larger than rounding until the search has spread across it.
  if (accelerator == Accelerator::conjugate_gradients) fields_.limits.patience = 16;
  fields_.searches = accelerator != Accelerator::none;
  if (accelerator != Accelerator::two_level) return;
  fields_.coarse_end = world.particles().solid_end;
  if (fields_.coarse_end > 0) coarse_.emplace(world, elasticity.solids());
  search_.has_patches = world.particles().cloth_end > fields_.coarse_end;
  if (search_.has_patches) search_.resistance = patches_.emplace(world, search_.residual).resistance();
  const SlicedSets bodies = world.slice_bodies(storage_);
  rigid_ = {{},
            elasticity.state().position,
            search_.residual,
            search_.support,
            bodies,
            storage_.array<RigidSystem>(bodies.slice_count),
            storage_.array<RigidCorrection>(bodies.set_count)};
}

void Sissm::rebuild() {
  if (coarse_) coarse_->split_along_cracks();
  if (patches_) search_.resistance = patches_.emplace(world_, search_.residual).resistance();
  reusable_inertia_ = -1;
}

void Sissm::run() {
  if (accelerator_ == Accelerator::none) {
    return repeat([&] {
      sweep(fields_.problem.move, while_running());
      reduce(device_, items(), Relax{fields_}, while_running());
    });
  }
  static_cast<SolveFields&>(search_) = fields_;
  search_.limits.checks_opened_contacts = fields_.has_pairs && fields_.problem.has_hard_bodies;
  search_.rigid = coarse_ && fields_.problem.has_hard_bodies ? rigid_.corrections : nullptr;
  if (coarse_) coarse_->leave_out(world_.idle());
  if (patches_) patches_->leave_out(world_.idle());
  for_each(device_, world_.orders().all.items(), StartSolve{search_});

  const float inertia = fields_.problem.timing.inertia();
  reuses_ = inertia > 0 && abs(inertia - reusable_inertia_) < 0.01F * inertia ? reuses_ + 1 : 0;
  search_.refactoring_sweep = reuses_ > 0 ? Reuse::in(fields_.problem).easy_sweeps : 1;

  RecomputeGates recompute;
  if (inertia > 0)
    recompute = {{&search_.progress->is_first_sweep}, {&search_.progress->renews_stiffness}, inertia};
  repeat([&] { iterate_accelerated(recompute); });
}

Progress Sissm::result() {
  const Progress progress = Solver::result();
  const Reuse reuse = Reuse::in(fields_.problem);
  const bool was_easy = progress.sweeps <= reuse.easy_sweeps && !progress.has_failed;
  reusable_inertia_ = reuses_ < reuse.most_solves && was_easy ? fields_.problem.timing.inertia() : -1;
  return progress;
}

void Sissm::iterate_accelerated(RecomputeGates recompute) {
  const Gate running = while_running();
  const Gate advancing{&search_.progress->is_advancing};
  const Gate refactoring{&search_.progress->is_refactoring};

  sweep(search_.probe, running, {}, recompute);
  reduce(device_, items(), Probe{search_}, running);
  reduce(device_, items(), Advance{search_}, advancing);
  Combine combine{search_, {}, nullptr};

  if (coarse_) {
    only_if(device_, refactoring, [&] {
      coarse_->factorise(search_.problem, elasticity_.state().position, search_.support, refactoring);
      for_each(device_, search_.coarse_end, RememberSupport{search_}, refactoring);
    });
    coarse_->correct(search_.residual, advancing);
    combine.coarse = coarse_->correction();
    combine.place_in_coarse = coarse_->place_of_particle();
    if (search_.rigid) {
      rigid_.problem = search_.problem;
      rigid_.contact = search_.contact;
      for_each_team(device_, rigid_.bodies.slice_count, rigid_, advancing);
      combine.position = rigid_.position;
    }
  }
  if (patches_) combine.patches = patches_->correct(advancing, {&search_.progress->renews_patches});
  reduce(device_, items(), combine, advancing);
  for_each(device_, items(), Aim{search_}, running);
}

}  // namespace sinew
