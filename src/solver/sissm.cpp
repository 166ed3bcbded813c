#include "solver/sissm.h"

namespace sinew {

Sissm::Sissm(const Model& model, Elasticity& elasticity, PairContact& pairs, Accelerator accelerator)
    : device_(model.device()),
      elasticity_(elasticity),
      pairs_(pairs),
      accelerator_(accelerator),
      storage_(device_),
      progress_(device_, 1) {
  fields_.internal = elasticity.forces();
  fields_.progress = progress_.data();

  storage_.allocate(model.particles().count, fields_.probe, fields_.direction, fields_.force,
                    fields_.residual, fields_.change, fields_.correction, fields_.support,
                    fields_.known_support);
  if (accelerator == Accelerator::two_level && model.particles().solid_end > 0)
    coarse_.emplace(model, elasticity.solids());
  if (accelerator == Accelerator::two_level) {
    fields_.patch_stiffness = patches_.emplace(model, fields_.residual).stiffness();
    fields_.has_patches = true;
  }

  fields_.coarse_end = coarse_ ? model.particles().solid_end : 0;

  double squared_reach = 0;
  for (const Body& body : model.bodies())
    if (!body.is_collider())
      squared_reach += body.count() * squared_length(body.surface.bounds().size() * 0.2);
  fields_.limits.reach = static_cast<float>(std::sqrt(squared_reach));
}

Progress Sissm::solve(const StepProblem& problem, const ColliderContact& contact, int iterations,
                      double tolerance) {
  fields_.problem = problem;
  fields_.contact = contact;
  fields_.has_pairs = pairs_.is_acting();
  fields_.limits.iterations = iterations;
  fields_.limits.tolerance = static_cast<float>(tolerance);
  for_each(device_, problem.particles.count, StartSolve{fields_});

  // Iterations after the last are gated shut, so how often the host looks does not change the result.
  const int batch = device_.is_remote() ? 8 : 1;
  while (true) {
    for (int k = 0; k < batch; ++k)
      accelerator_ == Accelerator::none ? iterate_plainly() : iterate_accelerated();
    const Progress progress = progress_.read(0);

    if (!progress.is_running) return progress;
  }
}

void Sissm::sweep(Records<Vec3f> move, Gate gate) {
  elasticity_.sweep(move, gate);
  pairs_.add_forces(move, gate);
}

void Sissm::iterate_plainly() {
  const Gate running{&fields_.progress->is_running};
  sweep(fields_.problem.move, running);
  reduce(device_, fields_.problem.particles.cloth_end, Relax{fields_}, running);
}

void Sissm::iterate_accelerated() {
  const int count = fields_.problem.particles.cloth_end;
  const Gate running{&fields_.progress->is_running};
  const Gate advancing{&fields_.progress->is_advancing};
  const Gate refactoring{&fields_.progress->is_refactoring};

  sweep(fields_.probe, running);
  reduce(device_, count, Probe{fields_}, running);
  reduce(device_, count, Advance{fields_}, advancing);
  Combine combine{fields_, {}, nullptr};

  if (coarse_) {
    coarse_->factorise(fields_.problem.timing, fields_.support, refactoring);
    for_each(device_, fields_.coarse_end, RememberSupport{fields_}, refactoring);
    coarse_->correct(fields_.residual, advancing);
    combine.coarse = coarse_->correction();
    combine.place_in_coarse = coarse_->place_of_particle();
  }
  if (patches_) {
    patches_->correct(advancing);
    combine.patches = patches_->correction();
    combine.patch_of_particle = patches_->patch_of_particle();
  }
  reduce(device_, count, combine, advancing);
  for_each(device_, count, Aim{fields_}, running);
}

}  // namespace sinew
