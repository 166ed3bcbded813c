#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "sinew/simulation.h"

namespace sinew {

/// Steps a simulation in real time, or as fast as it can. Other threads only send it commands and
/// read its snapshots, so none of these calls waits for a step.
class PhysicsThread {
 public:
  using Command = std::function<void(Simulation&)>;
  using Frame = std::shared_ptr<const Snapshot>;

  /// A frame that the simulation can go back to.
  struct Moment {
    Frame frame;
    std::shared_ptr<const Checkpoint> checkpoint;
  };

  struct Status {
    Frame latest;
    bool is_paused = false;
    std::string failure;           ///< Why it paused by itself.
    Device::StageProfile profile;  ///< The time of the last step by stage, if it was timed.
  };

  PhysicsThread(Simulation& simulation, Device& device, bool is_paused);
  ~PhysicsThread();

  Status status() const;

  /// Runs between steps, in the order sent.
  void send(Command command);
  /// Likewise, and shows the result even while paused.
  void change_state(Command command);
  void set_paused(bool is_paused);
  void step_once();
  void reset();

  /// The last few seconds, oldest first. Those after a rewind are kept until the next step.
  std::deque<Moment> past() const;
  void rewind(const Moment& moment);

  /// Timing each kernel slows a GPU down.
  void time_kernels(bool times);

  /// While it is on, every frame is kept, from the present one on. Time stands still if they pile up.
  void keep_frames(bool keeps);
  std::deque<Frame> take_kept_frames();

 private:
  void run();
  void perform(const std::vector<Command>& commands, bool steps);
  void publish();
  void remember();

  template <class Change>
  void change(Change change) {
    const std::lock_guard lock(mutex_);
    change();
    changed_.notify_one();
  }

  Simulation& simulation_;
  Device& device_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Status status_;
  std::vector<Command> commands_;
  std::deque<Frame> kept_;
  std::deque<Moment> past_;
  int single_steps_ = 0;
  bool keeps_frames_ = false;
  bool is_stopping_ = false;
  std::thread thread_;
};

}  // namespace sinew
