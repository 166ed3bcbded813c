#include "viewer/session/physics_thread.h"

namespace sinew {

PhysicsThread::PhysicsThread(Simulation& simulation, Device& device, bool is_paused)
    : simulation_(simulation),
      device_(device),
      start_(std::make_shared<Snapshot>(simulation.snapshot())),
      status_{start_, is_paused},
      thread_([this] { run(); }) {}

PhysicsThread::~PhysicsThread() {
  change([&] { is_stopping_ = true; });
  thread_.join();
}

PhysicsThread::Status PhysicsThread::status() const {
  const std::lock_guard lock(mutex_);
  return status_;
}

void PhysicsThread::send(Command command) {
  change([&] { commands_.push_back(std::move(command)); });
}

void PhysicsThread::set_paused(bool is_paused) {
  change([&] {
    status_.is_paused = is_paused;
    single_steps_ = 0;
    if (std::exchange(status_.goal, std::nullopt)) publish_again();
  });
}

void PhysicsThread::step_once() {
  change([&] {
    status_.is_paused = true;
    single_steps_ = min(single_steps_ + 1, 2);  // A key that is held must not run ahead of the solver.
  });
}

void PhysicsThread::change_state(Command command) {
  send([this, command = std::move(command)](Simulation& simulation) {
    command(simulation);
    publish();
  });
}

void PhysicsThread::reset() {
  change([&] {
    status_.goal.reset();
    single_steps_ = 0;
  });
  change_state([](Simulation& simulation) { simulation.reset(); });
}

std::deque<PhysicsThread::Frame> PhysicsThread::past() const {
  const std::lock_guard lock(mutex_);
  return past_;
}

void PhysicsThread::seek(int frame) {
  change([&] {
    status_.is_paused = true;
    status_.goal = frame;
    single_steps_ = 0;
    commands_.emplace_back([this, frame](Simulation&) { go_towards(frame); });
  });
}

void PhysicsThread::go_towards(int frame) {
  const int now = simulation_.stats().frame;
  if (now > history_.last_until() && status().failure.empty()) note_past(history_.keep(simulation_));
  const int known = history_.last_until(frame);
  if (known < 0 && frame < now) {
    simulation_.reset();
  } else if (frame < now || known > now) {
    history_.go_back(simulation_, known);
  }
  publish();
}

void PhysicsThread::step_to_goal() {
  const int now = simulation_.stats().frame;
  bool steps = false;
  change([&] {
    if (!status_.goal || !commands_.empty()) return;
    steps = now < *status_.goal;
    if (!steps) status_.goal.reset();
  });
  if (!steps) return;
  if (now >= history_.last_until()) remember();
  step();
}

void PhysicsThread::time_kernels(bool times) {
  send([this, times](Simulation&) {
    device_.profile = times ? std::optional(Device::Profile()) : std::nullopt;
  });
}

/// Call before each step.
void PhysicsThread::remember() { note_past(history_.remember(simulation_)); }

void PhysicsThread::note_past(bool adds_latest) {
  const int frame = simulation_.stats().frame;
  change([&] {
    std::erase_if(past_, [&](const Frame& old) {
      return old->stats.frame >= frame || !history_.has(old->stats.frame);
    });
    if (adds_latest) past_.push_back(status_.latest);
  });
}

void PhysicsThread::want(const SnapshotContents& contents) {
  change([&] {
    if (std::exchange(wanted_, contents) != contents) publish_again();
  });
}

void PhysicsThread::keep_frames(bool keeps) {
  change([&] {
    keeps_frames_ = keeps;
    if (!keeps) return;
    kept_.clear();
    has_kept_first_ = false;
    publish_again();
  });
}

/// Queues a new snapshot of the present frame, with the arrays that are now wanted. The caller holds the
/// lock.
void PhysicsThread::publish_again() {
  commands_.emplace_back([this](Simulation&) { publish(true); });
}

std::deque<PhysicsThread::Frame> PhysicsThread::take_kept_frames() {
  std::deque<Frame> frames;
  change([&] { frames.swap(kept_); });
  return frames;
}

void PhysicsThread::run() {
  using Clock = std::chrono::steady_clock;
  constexpr size_t kMostKept = 2;
  const auto period =
      std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(1 / simulation_.scene().fps));
  auto due = Clock::now();
  std::unique_lock lock(mutex_);
  while (!is_stopping_) {
    const bool seeks = status_.goal && kept_.size() < kMostKept;
    const bool wants_step =
        !status_.goal && (!status_.is_paused || single_steps_ > 0) && kept_.size() < kMostKept;
    const bool steps = wants_step && Clock::now() >= due;
    if (!steps && !seeks && commands_.empty()) {
      changed_.wait_until(lock, wants_step ? due : Clock::now() + std::chrono::hours(1));
      continue;
    }
    if (steps) {
      single_steps_ = max(single_steps_ - 1, 0);
      // The next few steps catch up after a slow one, but the backlog is limited to two periods.
      due = std::max(due, Clock::now() - 2 * period) + period;
    }
    const std::vector<Command> commands = std::exchange(commands_, {});
    lock.unlock();
    for (const Command& command : commands) attempt(command);
    if (seeks) attempt([&](Simulation&) { step_to_goal(); });
    if (steps) {
      attempt([&](Simulation&) {
        remember();
        step();
      });
    }
    lock.lock();
  }
}

void PhysicsThread::attempt(const Command& command) {
  try {
    command(simulation_);
  } catch (const std::exception& error) {
    change([&] { status_ = {status_.latest, true, error.what()}; });
  }
}

void PhysicsThread::step() {
  device_.stage_profile.clear();
  simulation_.step();
  publish();
}

void PhysicsThread::publish(bool keeps_failure) {
  bool is_kept = false;
  SnapshotContents contents;
  change([&] {
    is_kept = keeps_frames_;
    contents = is_kept ? SnapshotContents::all() : wanted_ | kAlwaysShown;
  });
  const Frame frame = std::make_shared<Snapshot>(simulation_.snapshot(contents));
  change([&] {
    const bool is_new = frame->stats.frame != status_.latest->stats.frame;
    status_ = {frame, status_.is_paused, keeps_failure ? status_.failure : "", device_.stage_profile,
               status_.goal};
    if (is_kept && keeps_frames_ && (!std::exchange(has_kept_first_, true) || is_new)) kept_.push_back(frame);
  });
}

}  // namespace sinew
