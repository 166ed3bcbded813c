// The part of Stepper that takes one step: it predicts, solves, makes the move safe, commits it and breaks
// bonds.

#include <algorithm>

#include "loads/air.h"
#include "step/stepper.h"

namespace sinew {
namespace {

/// Whether a body moves as one piece whose rigid motion is not damped.
bool is_free_whole(const LiveBody& body, double time) {
  return !body.is_collider() && !body.is_idle && !body.is_settling && !body.has_pieces() &&
         std::ranges::none_of(body.pins, [&](const Pin& pin) { return time < pin.until; });
}

}  // namespace

Timing Stepper::timing_for(double duration) const {
  if (settings_.is_static()) return {.gravity = gravity_};
  // BDF2 needs a history, and is stable only while each step is less than 1 + √2 times the last.
  const bool is_second_order = settings_.integrator == Integrator::bdf2 && !settings_.is_explicit() &&
                               duration < 2.4 * paces_.last_duration();
  const double growth = is_second_order ? duration / paces_.last_duration() : 0;
  // Steps that keep changing their length, and contacts that pass from one surfel to the next, can gain a per
  // cent of an impact's energy. So during an impact, a little backward Euler is blended in to dissipate it.
  const double carry = growth * growth / (1 + 2 * growth) * (paces_.inertia_cap() > 0 ? 0.92 : 1);
  return {static_cast<float>(duration), static_cast<float>(duration - carry * paces_.last_duration()),
          static_cast<float>(carry), static_cast<float>(growth), gravity_};
}

void Stepper::predict(double end) {
  const Timing& timing = problem_.timing = timing_for(end - time_);
  problem_.has_hard_bodies = world_.has_hard_bodies(timing.duration);
  problem_.has_drifts = std::ranges::any_of(world_.bodies(), [&](const LiveBody& body) {
    return timing.damps_strongly(static_cast<float>(body.material.damping)) && is_free_whole(body, end);
  });
  for_each(device_, world_.orders().all.items(),
           Predict{problem_, state_, rigid_.motions, grab_, pieces_.motion()});
  if (air_) {
    const MembraneFields& cloth = elasticity_.membranes();
    for_each(device_, cloth.count, AirOnTriangles::at(time_, timing.duration, *air_, cloth, state_));
    for_each(device_, world_.orders().cloth.items(), AddAirLoad{{cloth}, problem_.load, problem_.disturbed});
  }
  forces_.add(time_, end, problem_.load, problem_.disturbed);
  rigging_.ties.begin_step(time_, end, gravity_, problem_.load);
  rigging_.gas.begin_step(end);
  pins_->hold(time_, end, problem_.move, problem_.is_free);
  trapped_.pull(end, problem_.move, problem_.load, problem_.tether, problem_.disturbed);
  // Surfaces that start too close separate at a rate per planned step, however often that step is halved.
  const float easing =
      settings_.is_static() ? 1 : static_cast<float>((end - time_) / (planned_[1] - planned_[0]));
  colliders_.begin_step(time_, end, contact_inertia(), easing);
  if (std::ranges::any_of(world_.bodies(), &LiveBody::has_shell))
    colliders_.project(problem_.move, problem_.is_free, problem_.disturbed);
  surfaces_.begin_step(timing.duration);
  pairs_.begin_step(time_, end, contact_inertia(), easing);
  solver_->prepare();  // This comes last, so that a GPU can search for pairs meanwhile.
}

/// Solves for the move, and again with stiffer contact for as long as the answer crosses something.
Attempt Stepper::solve(int iterations, bool can_be_shorter, bool may_give_up) {
  constexpr int kMostSolves = 3;
  // A hard body that is guessed to be deep inside something takes hundreds of sweeps to get out, in a step
  // that would be too long for its impact anyway.
  constexpr float kWorstGuess = 30;
  longest_solve_ = 0;
  for (int round = 1;; ++round) {
    pairs_.begin_solve();
    solver_->solve(problem_, colliders_.contact(), rigging_, iterations, tolerance(), solid_tolerance(),
                   may_give_up && round == 1 ? kWorstGuess : FLT_MAX);
    pairs_.end_solve(has_impacts() ? problem_.timing.duration : 0,
                     problem_.has_hard_bodies ? nullptr : solver_->has_given_up());
    // The move is examined before the solve's result is read, so that one wait serves both.
    examine_move(round < kMostSolves);
    if (has_impacts()) impacts_.measure(problem_, paces_.last_duration(), planned_[1] - planned_[0]);
    if (while_waiting) while_waiting();
    const Progress progress = solver_->result();
    report_.sweeps += progress.sweeps;
    longest_solve_ = max(longest_solve_, progress.sweeps);
    const auto ending = [&](Outcome outcome) {
      return Attempt{.outcome = outcome,
                     .residual = max(progress.residual, progress.solid_residual),
                     .is_converged = progress.is_converged(solver_->limits()),
                     .effort = static_cast<double>(longest_solve_) / iteration_limit(),
                     .is_at_floor = progress.is_at_floor,
                     .first_residual = Progress::relative_error(progress.first_excess, progress.scale)};
    };
    if (progress.has_failed) return ending(Outcome::not_finite);

    const Verdict verdict = pairs_.verdict();
    if (progress.has_given_up) return ending(Outcome::guess_rejected);
    if (round == kMostSolves)
      return ending(verdict.crossings == 0 ? Outcome::mended : cut_back(verdict, can_be_shorter));
    if (verdict.crossings + verdict.sunk == 0) return ending(Outcome::clean);
  }
}

/// Keeps the move out of colliders, and starts to look for crossings and overloaded bonds.
void Stepper::examine_move(bool may_solve_again) {
  colliders_.project(problem_.move, problem_.is_free, problem_.disturbed);
  pairs_.examine(may_solve_again);
  if (damage_) damage_->examine(problem_.move);
}

/// Shortens the moves of the pairs that still cross.
Outcome Stepper::cut_back(const Verdict& verdict, bool can_be_shorter) {
  constexpr int kMostRetreats = 8;
  // Taking back much of a move would cost a fast body its momentum.
  has_crossed_deeply_ = has_crossed_deeply_ || verdict.deep > 0;
  if (verdict.deep > 0 && can_be_shorter) return Outcome::crossing;
  for (int round = 0; round < kMostRetreats; ++round) {
    pairs_.retreat();
    examine_move(false);
    if (pairs_.verdict().crossings == 0) return Outcome::mended;
  }
  return Outcome::crossing;
}

/// Moves crossing particles together as impact zones. If that fails, it stops particles until nothing
/// crosses. The loop ends, because each round stops at least one more. Whatever still crosses then is being
/// run through by something pinned.
void Stepper::freeze() {
  constexpr int kMostRounds = 30;
  report_.is_jammed = true;
  if (pairs_.move_in_zones([&] { examine_move(false); })) return;
  trapped_.suspect_crossings();
  for (int round = 1; pairs_.freeze(problem_.held_back, round >= kMostRounds); ++round) {
    pairs_.examine(false);
    if (pairs_.verdict().crossings == 0) break;
  }
  if (damage_) damage_->examine(problem_.move);
}

/// A static frame has only the forces of its last step.
void Stepper::note_reactions(double end) {
  if (settings_.is_static()) reactions_.begin();
  reactions_.add_step(problem_, reactions_.has_pins() ? solver_->forces_on_pinned() : Field<Vec3f>(),
                      trapped_.traps(), settings_.is_static() ? 1 : (end - time_) / frame_duration_);
}

void Stepper::note_step(const Attempt& attempt) {
  ++report_.steps;
  report_.residual = max(report_.residual, attempt.residual);
  report_.converged = report_.converged && attempt.is_converged;
  report_.has_skimped_impact = report_.has_skimped_impact || (attempt.is_in_impact && attempt.coarseness > 2);
}

void Stepper::judge_load(double end, Attempt& attempt) {
  if (!damage_) return;
  attempt.load = damage_->judge(end, false);
  const double crossings = (planned_[1] - planned_[0]) / damage_->crossing_time();
  attempt.halvings_for_crack =
      crossings > 1 ? min(static_cast<int>(std::ceil(std::log2(crossings))), kMostHalvings) : 0;
  attempt.is_by_energy = damage_->crossing_time() < DBL_MAX;
}

/// Takes the move, breaks bonds, and returns whether any broke.
bool Stepper::commit_and_break(double end) {
  const double begin = time_;
  if (damage_) damage_->before_commit();
  commit(end);
  return damage_ && damage_->after_step(begin, end);
}

void Stepper::commit(double end) {
  const Particles& particles = problem_.particles;
  note_reactions(end);
  colliders_.end_step(problem_.move, problem_.disturbed);
  pairs_.end_step();
  solver_->before_commit();
  for_each(device_, world_.orders().all.items(), Commit{problem_, state_, rigid_.motions});
  rigid_.timing = problem_.timing;
  rigid_.idle = world_.idle();
  for_each_team(device_, rigid_.bodies.slice_count, rigid_);
  for_each(device_, world_.orders().simulated.items(),
           RestoreMomenta{particles.body_of_tile, state_, rigid_.kicks});
  if (has_impacts()) impacts_.after_commit();
  pieces_.track(problem_.timing.duration, gravity_);
  solver_->after_commit();
  paces_.set_last_duration(end - time_);
  time_ = end;
}

}  // namespace sinew
