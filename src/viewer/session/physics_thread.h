#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "viewer/rewind_history.h"

namespace sinew {

/// What the viewer needs of every frame: a surface to draw, and particles for the mouse to take hold of.
inline constexpr SnapshotContents kAlwaysShown{.positions = true, .surface = true};

/// Steps a simulation in real time, or as fast as it can. Other threads only send it commands and
/// read its snapshots, so none of these calls waits for a step.
class PhysicsThread {
 public:
  using Command = std::function<void(Simulation&)>;
  using Frame = std::shared_ptr<const Snapshot>;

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

  /// The frames that it can go back to, oldest first. Those after a rewind are kept until the next step.
  std::deque<Frame> past() const;
  void rewind(const Frame& frame);

  /// Frames have these arrays, besides kAlwaysShown. Until this is called they have all.
  void want(const SnapshotContents& contents);

  /// Timing each kernel slows a GPU down.
  void time_kernels(bool times);

  /// While it is on, every frame is kept whole, from the present one on. Time stands still if they pile up.
  void keep_frames(bool keeps);
  std::deque<Frame> take_kept_frames();

 private:
  void run();
  void perform(const std::vector<Command>& commands, bool steps);
  void publish(bool keeps_failure = false);
  void publish_again();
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
  std::deque<Frame> past_;
  RewindHistory history_;
  SnapshotContents wanted_ = SnapshotContents::all();
  int single_steps_ = 0;
  bool keeps_frames_ = false;
  bool has_kept_first_ = false;
  bool is_stopping_ = false;
  std::thread thread_;
};

}  // namespace sinew
