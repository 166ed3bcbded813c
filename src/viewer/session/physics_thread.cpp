#include "viewer/physics_thread.h"

namespace sinew {

PhysicsThread::PhysicsThread(Simulation& simulation, Device& device, bool is_paused)
    : simulation_(simulation),
      device_(device),
      status_{std::make_shared<Snapshot>(simulation.snapshot()), is_paused},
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
  change([&] { status_.is_paused = is_paused; });
}

void PhysicsThread::step_once() {
  change([&] {
    status_.is_paused = true;
    ++single_steps_;
  });
}

void PhysicsThread::change_state(Command command) {
  send([this, command = std::move(command)](Simulation& simulation) {
    command(simulation);
    publish();
  });
}

void PhysicsThread::reset() {
  change_state([](Simulation& simulation) { simulation.reset(); });
}

std::deque<PhysicsThread::Frame> PhysicsThread::past() const {
  const std::lock_guard lock(mutex_);
  return past_;
}

void PhysicsThread::rewind(const Frame& frame) {
  set_paused(true);
  change_state(
      [this, number = frame->stats.frame](Simulation& simulation) { history_.go_back(simulation, number); });
}

void PhysicsThread::time_kernels(bool times) {
  send([this, times](Simulation&) {
    device_.profile = times ? std::optional(Device::Profile()) : std::nullopt;
  });
}

/// Call before each step.
void PhysicsThread::remember() {
  const int frame = simulation_.stats().frame;
  const bool is_kept = history_.remember(simulation_);
  change([&] {
    std::erase_if(past_, [&](const Frame& old) {
      return old->stats.frame >= frame || !history_.has(old->stats.frame);
    });
    if (is_kept) past_.push_back(status_.latest);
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

/// Has the present frame shown with what is now wanted of it. The caller holds the lock.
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
    const bool wants_step = (!status_.is_paused || single_steps_ > 0) && kept_.size() < kMostKept;
    const bool steps = wants_step && Clock::now() >= due;
    if (!steps && commands_.empty()) {
      changed_.wait_until(lock, wants_step ? due : Clock::now() + std::chrono::hours(1));
      continue;
    }
    if (steps) {
      single_steps_ = max(single_steps_ - 1, 0);
      // A slow step is made up for by the next few, but not by a rush.
      due = std::max(due, Clock::now() - 2 * period) + period;
    }
    const std::vector<Command> commands = std::exchange(commands_, {});
    lock.unlock();
    perform(commands, steps);
    lock.lock();
  }
}

void PhysicsThread::perform(const std::vector<Command>& commands, bool steps) {
  const auto attempt = [&](const Command& command) {
    try {
      command(simulation_);
    } catch (const std::exception& error) {
      change([&] { status_ = {status_.latest, true, error.what()}; });
    }
  };
  std::ranges::for_each(commands, attempt);
  if (!steps) return;
  attempt([&](Simulation& simulation) {
    remember();
    device_.stage_profile.clear();
    simulation.step();
    publish();
  });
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
    status_ = {frame, status_.is_paused, keeps_failure ? status_.failure : "", device_.stage_profile};
    if (is_kept && keeps_frames_ && (!std::exchange(has_kept_first_, true) || is_new)) kept_.push_back(frame);
  });
}

}  // namespace sinew
