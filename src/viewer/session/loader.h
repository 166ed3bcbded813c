#pragma once

#include <future>

#include "base/stopwatch.h"
#include "viewer/session/session.h"

namespace sinew {

/// Loads scenes in the background, so that the present one runs on until the next is known to be good.
class Loader {
 public:
  enum class Cause { opened, reloaded, edited };

  /// `choose` is called from one thread at a time.
  Loader(ChooseTarget choose, int threads) : choose_(std::move(choose)), threads_(threads) {}

  /// Why it is loading, if it is.
  std::optional<Cause> busy_with() const;

  /// Each of these three requests supersedes any earlier one.
  void open(const std::filesystem::path& path, const std::vector<std::string>& overrides,
            std::optional<MeshUse> use);
  void rebuild(const SceneFile& file);
  void reload();

  /// Reloads whenever one of the files of this scene changes.
  void watch(const SceneFile& file, const std::vector<std::string>& overrides);
  /// Ignores the changes made to the watched files so far.
  void catch_up() { times_ = times(); }
  const std::vector<std::string>& overrides() const { return overrides_; }

  struct Result {
    std::unique_ptr<Loaded> loaded;
    Cause cause = Cause::opened;
  };

  /// Call in every frame. Throws what the loading threw.
  Result poll();

 private:
  struct Request {
    std::function<SceneFile()> source;
    std::vector<std::string> overrides;
    Cause cause;
  };

  std::vector<std::filesystem::file_time_type> times() const;

  ChooseTarget choose_;
  int threads_;
  std::optional<Request> waiting_;
  Request present_{};
  std::future<std::unique_ptr<Loaded>> loading_;

  SceneFile watched_;
  std::vector<std::string> overrides_;
  std::vector<std::filesystem::file_time_type> times_;
  Stopwatch since_look_;
};

}  // namespace sinew
