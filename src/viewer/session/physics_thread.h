#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "viewer/session/rewind_history.h"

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
    std::optional<int> goal;       ///< The frame that it is seeking.
  };

  PhysicsThread(Simulation& simulation, Device& device, bool is_paused);
  ~PhysicsThread();

  Status status() const;
  /// Frame 0, with all its arrays.
  const Frame& start() const { return start_; }

  /// Runs between steps, in the order sent.
  void send(Command command);
  /// Likewise, and shows the result even while paused.
  void change_state(Command command);
  void set_paused(bool is_paused);
  void step_once();
  void reset();

  /// The bookmarked frames, which seek() reaches at once, oldest first. After a rewind, the later ones are
  /// kept until the simulation plays on.
  std::deque<Frame> past() const;
  /// Goes to any frame and pauses there, by simulating from the nearest bookmark before it. set_paused()
  /// cancels the seek.
  void seek(int frame);

  /// Frames have these arrays, besides kAlwaysShown. Until this is called they have all.
  void want(const SnapshotContents& contents);

  /// Timing each kernel slows a GPU down.
  void time_kernels(bool times);

  /// While this is on, every frame from the present one on is queued with all its arrays. Stepping waits if
  /// take_kept_frames() falls behind.
  void keep_frames(bool keeps);
  std::deque<Frame> take_kept_frames();

 private:
  void run();
  void step();
  void publish(bool keeps_failure = false);
  void publish_again();
  void remember();
  void note_past(bool adds_latest);
  void attempt(const Command& command);
  void go_towards(int frame);
  void step_to_goal();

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
  const Frame start_;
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
