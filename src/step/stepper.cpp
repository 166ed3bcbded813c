// The part of Stepper that sets it up, and plans the steps of a frame.

#include "step/stepper.h"

#include <algorithm>

#include <fmt/core.h>

namespace sinew {
namespace {

/// Returns the stretch at which any bond breaks. Under MPM, matter stretched beyond the grid's reach has
/// separated, and its bonds must break for the skin to show that.
double utmost_stretch(Method method) {
  return method == Method::mpm ? 5 : std::numeric_limits<double>::infinity();
}

StepProblem allocate_problem(const Particles& particles, Storage& storage) {
  StepProblem problem{particles};
  storage.allocate(particles.count, problem.load, problem.inertia, problem.tether, problem.move,
                   problem.held_back, problem.undamped_move, problem.disturbed);
  problem.is_free = storage.field(std::vector<float>(particles.count, 1));
  problem.rigid_steps = storage.array<RigidStep>(particles.body_count);
  return problem;
}

TrackRigidMotion plan_tracking(const World& world, const State& state, const StepProblem& problem,
                               Storage& storage) {
  return {world.particles(),
          state,
          problem.is_free,
          problem.disturbed,
          world.slice_bodies(storage),
          storage.array<RigidMotion>(world.bodies().size()),
          storage.array<RigidKick>(world.bodies().size()),
          {}};
}

/// Cloth's patches carry a force only so far, and fast folding is hard to follow in a long step. So in one
/// step, sound crosses only a few triangles.
double steps_per_second(const World& world, int b) {
  const LiveBody& body = world.bodies()[b];
  constexpr double kFewest = 120;
  constexpr double kMost = 960;
  constexpr double kTrianglesInAStep = 6;
  constexpr double kTrianglesIfItTears = 4;  // A tear follows the waves of stress.
  if (!body.is_cloth()) return kFewest;
  double rate = 0;
  for (int region = 0; region < body.region_count(); ++region) {
    const Material& material = world.material(b, region);
    const double modulus =
        2 * (material.at_rest.mu + largest(material.fibres)) * (material.strain_limit > 0 ? 10 : 1);
    const double triangles = body.material_in(region).can_crack() ? kTrianglesIfItTears : kTrianglesInAStep;
    rate = max(rate, std::sqrt(modulus / material.density) / (triangles * body.spacing));
  }
  return clamp(rate, 2 * kFewest, kMost);
}

}  // namespace

void Stepper::throw_overflow(const char* tried) const {
  throw StepFailure(fmt::format("the forces stopped being finite at {:g} s{}", time_, tried));
}

Stepper::Stepper(World& world, const State& state, Elasticity& elasticity, Colliders& colliders,
                 const SolverSettings& settings, const Vec3d& gravity, const std::optional<Air>& air,
                 Damage* damage, std::vector<std::string> collider_names)
    : world_(world),
      device_(world.device()),
      state_(state),
      elasticity_(elasticity),
      colliders_(colliders),
      settings_(settings),
      gravity_(as<float>(gravity)),
      air_(air),
      damage_(damage),
      storage_(device_),
      problem_(allocate_problem(world.particles(), storage_)),
      deforming_(world, state),
      rigging_(world, state, elasticity.forces(), problem_.disturbed),
      trapped_(world, state, colliders, deforming_),
      forces_(world),
      surfaces_(world, elasticity, colliders, problem_.move),
      pairs_(world, state, problem_.move, problem_.is_free, problem_.disturbed, elasticity.forces(),
             surfaces_),
      solver_(Solver::make(settings, world, elasticity, pairs_)),
      pieces_(world, state, problem_.is_free, problem_.disturbed),
      rigid_(plan_tracking(world, state, problem_, storage_)),
      paces_(world, rigid_),
      impacts_(world, rigid_, pieces_, colliders.contact(), pairs_),
      islands_(world, state),
      rest_(world, state, elasticity.measurements().energy, gravity != Vec3d{}),
      reactions_(world, colliders, pairs_, std::move(collider_names)) {
  update_pins();
  storage_.allocate(problem_.particles.count, grab_.stiffness, grab_.offset);
  if (damage_) damage_->set_utmost_stretch(utmost_stretch(settings.method));
  pins_->hold(0, 0, problem_.move, problem_.is_free);
  for_each_team(device_, rigid_.bodies.slice_count, rigid_);
}

void Stepper::update_pins() {
  pins_.emplace(world_, state_, deforming_);
  reactions_.set_pins(pins_->owners());
}

void Stepper::set_method(Method method) {
  SolverSettings settings = settings_;
  settings.method = method;
  solver_ = Solver::make(settings, world_, elasticity_, pairs_);
  settings_ = settings;
  if (damage_) damage_->set_utmost_stretch(utmost_stretch(method));
}

void Stepper::grab(const std::vector<float>& stiffness, const std::vector<Vec3f>& offsets,
                   const Vec3d& pointer) {
  upload(device_, grab_.stiffness, stiffness);
  upload(device_, grab_.offset, offsets);
  grab_.pointer = as<float>(pointer);
  grab_.is_active = true;
  pointer_goal_ = pointer;
}

/// The tolerance that the solids would have without the cloth, or zero if that is no tighter than the
/// scene's.
float Stepper::solid_tolerance() const {
  const auto alone = static_cast<float>(settings_.wanted_residual(false));
  return problem_.particles.solid_end > 0 && alone < tolerance() ? alone : 0;
}

int Stepper::count_substeps(double end) const {
  if (settings_.substeps) return *settings_.substeps;
  double wanted = 0;
  if (settings_.is_static()) {
    // A static step moves the pins by at most a spacing, or they would crush the particles beside them.
    const std::vector<double> travel = pins_->travel(time_, end);
    for (size_t b = 0; b < travel.size(); ++b)
      wanted = max(wanted, min(travel[b] / world_.bodies()[b].spacing, 200.0));
  } else {
    for (int b = 0; b < std::ssize(world_.bodies()); ++b)
      wanted = max(wanted, (end - time_) * steps_per_second(world_, b));
  }
  return max(1, static_cast<int>(std::ceil(wanted - 1e-6)));
}

/// How many steps the solver needs to be stable. A scene's `substeps` may overrule that for XPBD, which then
/// goes soft, but not for explicit methods, which would blow up.
int Stepper::count_stable_steps(double end) {
  constexpr double kMostSteps = 1e6;
  if (settings_.substeps && !settings_.is_explicit()) return 0;
  const double steps = std::ceil((end - time_) / solver_->longest_step());
  if (!(steps <= kMostSteps)) {
    throw StepFailure(
        fmt::format("at {:g} s the bodies are too stiff for \"{}\", which would need over a million steps in "
                    "a frame; use \"sissm\"",
                    time_, kMethodNames[static_cast<int>(settings_.method)]));
  }
  return static_cast<int>(steps);
}

StepReport Stepper::advance_to(double end) {
  report_ = {};
  jams_ = 0;
  solver_->begin_frame();
  deforming_.begin_frame(time_, end);
  reactions_.begin();
  frame_duration_ = end - time_;
  wake_what_is_driven(end);
  if (rest_.are_all(SleepTracker::SleepState::asleep)) {
    time_ = end;
    return report_;
  }
  set_sleepers_idle(true);
  for (int left = count_substeps(end); left > 0; --left) {
    left = max(left, count_stable_steps(end));
    const double next = left == 1 ? end : time_ + (end - time_) / left;
    grab_.pointer += (as<float>(pointer_goal_) - grab_.pointer) / static_cast<float>(left);
    trapped_.look_ahead(time_, next, end, settings_.is_static());
    pairs_.let_pass(trapped_.traps().of_particle);
    settings_.is_static() ? settle(next) : take_planned_step(next);
  }
  set_sleepers_idle(false);
  solver_->end_frame();
  reactions_.end();
  rigging_.gas.end_frame();
  report_.trapped = trapped_.count();
  if (may_sleep()) rest_.after_frame(end);
  return report_;
}

/// Finds the static equilibrium at `end`. It solves in rounds, because the coarse grid turns with the body,
/// and contact finds its planes, only from one round to the next. Cloth needs long rounds, or conjugate
/// gradients would never get far.
void Stepper::settle(double end) {
  constexpr float kSettled = 0.005F;
  constexpr int kPatience = 8;        // In rounds.
  constexpr int kMostAtFloor = 2000;  // The most sweeps spent on an error that is only rounding.
  const int round = has_cloth() ? 2000 : 60;
  int budget = report_.sweeps + iteration_limit();
  Attempt attempt;
  int rounds = 0;           // The rounds since a bond last broke.
  int sweeps_at_floor = 0;  // The consecutive sweeps whose error was only rounding.
  for (bool is_settled = false; !is_settled && report_.sweeps < budget;) {
    predict(end);
    attempt = solve(min(budget - report_.sweeps, round), false);
    if (attempt.outcome == Outcome::not_finite) throw_overflow("; more substeps may help");
    if (attempt.outcome == Outcome::crossing) freeze();
    // Contact's planes were laid for a guess of no move, so they are trusted only once the answer is close to
    // that too.
    const bool is_confirmed =
        longest_solve_ < 10 ||
        (pairs_.count_pressing() == 0 && (!surfaces_.are_acting() || attempt.first_residual < kSettled));
    sweeps_at_floor = attempt.is_at_floor ? sweeps_at_floor + longest_solve_ : 0;
    is_settled = attempt.outcome == Outcome::clean && is_confirmed &&
                 (attempt.is_converged || sweeps_at_floor > kMostAtFloor);
    // Only a body in equilibrium shows what is overloaded. Contact may keep a body from ever quite reaching
    // equilibrium.
    const bool is_near_enough = ++rounds > kPatience && attempt.residual < kSettled;
    if (damage_ && (is_settled || is_near_enough)) damage_->judge(end, true);
    if (!commit_and_break(end)) continue;
    is_settled = false;
    rounds = sweeps_at_floor = 0;
    budget = report_.sweeps + iteration_limit();
  }
  note_step(attempt);
}

}  // namespace sinew
