#include "solver/stepper.h"

#include <fmt/core.h>

namespace sinew {
namespace {

[[noreturn]] void fail_at(double time) {
  throw StepFailure(
      fmt::format("the forces stopped being finite at {:g} s, even in far shorter steps", time));
}

void note(const Progress& progress, double tolerance, StepReport& report) {
  ++report.steps;
  report.residual = max(report.residual, progress.residual);
  report.converged = report.converged && progress.residual <= static_cast<float>(tolerance);
}

}  // namespace

Stepper::Stepper(const Model& model, const State& state, Elasticity& elasticity, Colliders& colliders,
                 const SolverSettings& settings, const Vec3d& gravity)
    : model_(model),
      device_(model.device()),
      state_(state),
      elasticity_(elasticity),
      colliders_(colliders),
      settings_(settings),
      gravity_(as<float>(gravity)),
      storage_(device_),
      pins_(model),
      solver_(model, elasticity, settings.accelerator),
      motions_(storage_.array<RigidMotion>(model.bodies().size())) {
  problem_.particles = model.particles();
  const int count = problem_.particles.count;
  storage_.allocate(count, problem_.load, problem_.tether, problem_.move, grab_.stiffness, grab_.offset);
  problem_.is_free = storage_.field(std::vector<float>(count, 1));
  pins_.hold(0, 0, problem_.move, problem_.is_free);
  for_each_team(device_, problem_.particles.body_count,
                TrackRigidMotion{problem_.particles,
                                 state_,
                                 problem_.is_free,
                                 problem_.tether,
                                 colliders_.contact().pressure,
                                 {},
                                 motions_});
}

void Stepper::grab(const std::vector<float>& stiffness, const std::vector<Vec3f>& offsets,
                   const Vec3d& pointer) {
  upload(device_, grab_.stiffness, stiffness);
  upload(device_, grab_.offset, offsets);
  grab_.pointer = as<float>(pointer);
  grab_.is_active = true;
  pointer_goal_ = pointer;
}

int Stepper::count_substeps(double end) const {
  if (settings_.substeps) return *settings_.substeps;
  // A static step is as long as the pins allow without crushing the particles beside them.
  constexpr double kStepsPerSecond = 120;
  const double wanted =
      settings_.is_static() ? min(pins_.travel(time_, end), 200.0) : (end - time_) * kStepsPerSecond;
  return max(1, static_cast<int>(std::ceil(wanted - 1e-6)));
}

StepReport Stepper::advance_to(double end) {
  StepReport report;
  for (int left = count_substeps(end); left > 0; --left) {
    const double next = left == 1 ? end : time_ + (end - time_) / left;
    grab_.pointer += (as<float>(pointer_goal_) - grab_.pointer) / static_cast<float>(left);
    settings_.is_static() ? settle(next, report) : step_or_split(next, 0, report);
  }
  return report;
}

Timing Stepper::timing_for(double duration) const {
  if (settings_.is_static()) return {.gravity = gravity_};
  // BDF2 needs a history, and is stable only while each step is less than 1 + √2 times the last.
  const bool is_second_order = settings_.integrator == Integrator::bdf2 && duration < 2.4 * last_duration_;
  const double growth = is_second_order ? duration / last_duration_ : 0;
  return {static_cast<float>(duration), static_cast<float>(duration * (1 + growth) / (1 + 2 * growth)),
          static_cast<float>(growth * growth / (1 + 2 * growth)), static_cast<float>(growth), gravity_};
}

void Stepper::step_or_split(double end, int depth, StepReport& report) {
  const Progress progress = solve(end, settings_.iteration_limit());
  report.sweeps += progress.sweeps;
  if (!progress.has_failed) {
    note(progress, settings_.wanted_residual(), report);
    return commit(end);
  }
  constexpr int kMostHalvings = 8;
  if (depth == kMostHalvings) fail_at(time_);
  step_or_split((time_ + end) / 2, depth + 1, report);
  step_or_split(end, depth + 1, report);
}

/// Solves in rounds, because the coarse grid turns with the body only from one round to the next.
void Stepper::settle(double end, StepReport& report) {
  constexpr int kRound = 60;
  for (int left = settings_.iteration_limit();;) {
    const Progress progress = solve(end, min(left, kRound));
    if (progress.has_failed) fail_at(time_);
    commit(end);
    report.sweeps += progress.sweeps;
    left -= progress.sweeps;
    if (left <= 0 || progress.residual <= static_cast<float>(settings_.wanted_residual())) {
      return note(progress, settings_.wanted_residual(), report);
    }
  }
}

Progress Stepper::solve(double end, int iterations) {
  problem_.timing = timing_for(end - time_);
  for_each(device_, problem_.particles.count, Predict{problem_, state_, motions_, grab_});
  pins_.hold(time_, end, problem_.move, problem_.is_free);
  colliders_.begin_step(time_, end, problem_.timing.inertia());
  return solver_.solve(problem_, colliders_.contact(), iterations, settings_.wanted_residual());
}

void Stepper::commit(double end) {
  const Particles& particles = problem_.particles;
  colliders_.project(problem_.move, problem_.is_free);
  for_each(device_, particles.count, Commit{problem_, state_});
  for_each_team(device_, particles.body_count,
                TrackRigidMotion{particles, state_, problem_.is_free, problem_.tether,
                                 colliders_.contact().pressure, problem_.timing, motions_});
  elasticity_.rebase();
  last_duration_ = end - time_;
  time_ = end;
}

}  // namespace sinew
