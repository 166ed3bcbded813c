#include "photographer.h"

#include <unistd.h>

#include "base/work_queue.h"
#include "render/legend.h"
#include "render/offscreen.h"
#include "render/renderer.h"

namespace sinew {
namespace {

class DrawingThread {
 public:
  struct Tools {
    OffscreenContext context;
    Renderer renderer;
    Canvas canvas;
  };

  /// It is never destroyed, because a simulation may die after all that is static has.
  static DrawingThread& get() {
    static auto* const thread = new DrawingThread;
    return *thread;
  }

  /// A forked process has none of its parent's threads.
  bool is_alive() const { return process_ == getpid(); }

  void run(const std::function<void(Tools&)>& job) {
    if (!is_alive())
      throw std::runtime_error(
          "a process that was forked after drawing cannot draw; start it with multiprocessing's \"spawn\"");
    const std::lock_guard lock(mutex_);
    queue_.post([&] { job(tools_ ? *tools_ : tools_.emplace()); });
    queue_.wait();
    std::call_once(guarded_, [] { on_exit(skip_driver_in_fork, nullptr); });
  }

 private:
  /// At exit the OpenGL driver joins its threads, and crashes in a forked process that has none. Handlers run
  /// in reverse order, so this one comes before the driver's.
  static void skip_driver_in_fork(int status, void* /*unused*/) {
    if (get().is_alive()) return;
    std::fflush(nullptr);
    _exit(status);
  }

  std::once_flag guarded_;
  const pid_t process_ = getpid();
  std::mutex mutex_;
  std::optional<Tools> tools_;
  WorkQueue queue_{1};
};

}  // namespace

Photographer::~Photographer() {
  if (meshes_ && DrawingThread::get().is_alive())
    DrawingThread::get().run([&](DrawingThread::Tools&) { meshes_.reset(); });
  std::ignore = meshes_.release();  // In a forked process, they are the parent's to delete.
}

Image Photographer::take(const Snapshot& snapshot, const Shot& shot) {
  Image picture;
  DrawingThread::get().run([&](DrawingThread::Tools& tools) {
    if (!meshes_) meshes_ = std::make_unique<SceneMeshes>(scene_, bodies_);
    meshes_->show(snapshot, shot.settings);
    tools.renderer.draw(*meshes_, shot.camera, shot.quality, shot.size, tools.canvas);
    picture = with_legend(tools.canvas.read(), meshes_->scale);
  });
  return picture;
}

}  // namespace sinew
