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

std::deque<PhysicsThread::Moment> PhysicsThread::past() const {
  const std::lock_guard lock(mutex_);
  return past_;
}

void PhysicsThread::rewind(const Moment& moment) {
  set_paused(true);
  change_state([checkpoint = moment.checkpoint](Simulation& simulation) { simulation.restore(*checkpoint); });
}

void PhysicsThread::time_kernels(bool times) {
  send([this, times](Simulation&) {
    device_.profile = times ? std::optional(Device::Profile()) : std::nullopt;
  });
}

/// Call before each step.
void PhysicsThread::remember() {
  constexpr int kFramesApart = 6;
  constexpr size_t kMostMoments = 50;
  constexpr size_t kMostBytes = 500'000'000;
  const int frame = simulation_.stats().frame;
  change([&] {
    std::erase_if(past_, [&](const Moment& moment) { return moment.frame->stats.frame >= frame; });
  });
  if (frame % kFramesApart != 0) return;
  const auto checkpoint = std::make_shared<Checkpoint>(simulation_.checkpoint());
  size_t bytes = 0;
  for (const auto& [name, record] : *checkpoint) bytes += record.size();
  change([&] {
    past_.push_back({status_.latest, checkpoint});
    while (past_.size() > std::min(kMostMoments, kMostBytes / bytes)) past_.pop_front();
  });
}

void PhysicsThread::keep_frames(bool keeps) {
  change([&] {
    keeps_frames_ = keeps;
    if (keeps) kept_ = {status_.latest};
  });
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

void PhysicsThread::publish() {
  const Frame frame = std::make_shared<Snapshot>(simulation_.snapshot());
  change([&] {
    const bool is_new = frame->stats.frame != status_.latest->stats.frame;
    status_ = {frame, status_.is_paused, {}, device_.stage_profile};
    if (keeps_frames_ && is_new) kept_.push_back(frame);
  });
}

}  // namespace sinew
