#pragma once

#include <future>

#include "base/stopwatch.h"
#include "viewer/session.h"

namespace sinew {

/// Loads scenes in the background, so that the present one runs on until the next is known to be good.
class Loader {
 public:
  /// `choose` is called from one thread at a time.
  Loader(ChooseTarget choose, int threads) : choose_(std::move(choose)), threads_(threads) {}

  bool is_busy() const { return loading_.valid(); }

  /// A request waits for the one under way, and replaces any other that is waiting.
  void open(const std::filesystem::path& path, const std::vector<std::string>& overrides);
  void rebuild(const SceneFile& file);
  void reload();

  /// Reloads whenever one of the files of this scene changes.
  void watch(const SceneFile& file, const std::vector<std::string>& overrides);

  struct Result {
    std::unique_ptr<Loaded> loaded;
    bool is_other_scene = false;
  };

  /// Call in every frame. Throws what the loading threw.
  Result poll();

 private:
  struct Request {
    std::function<SceneFile()> source;
    std::vector<std::string> overrides;
    bool is_other_scene;
    bool is_from_disk;
  };

  std::vector<std::filesystem::file_time_type> times() const;

  ChooseTarget choose_;
  int threads_;
  std::optional<Request> waiting_;
  Request present_{};
  std::future<std::unique_ptr<Loaded>> loading_;

  std::filesystem::path path_;
  std::vector<std::string> overrides_;
  std::vector<std::filesystem::path> watched_;
  std::vector<std::filesystem::file_time_type> times_;
  Stopwatch since_look_;
};

}  // namespace sinew
