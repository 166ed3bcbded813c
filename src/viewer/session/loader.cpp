#include "viewer/session/loader.h"

namespace sinew {

std::optional<Loader::Cause> Loader::busy_with() const {
  if (waiting_) return waiting_->cause;
  return loading_.valid() ? std::optional(present_.cause) : std::nullopt;
}

void Loader::open(const std::filesystem::path& path, const std::vector<std::string>& overrides,
                  std::optional<MeshUse> use) {
  waiting_ = {[=] { return SceneFile::open(path, overrides, use); }, overrides, Cause::opened};
}

void Loader::rebuild(const SceneFile& file) {
  waiting_ = {[=] { return file; }, {}, Cause::edited};
}

void Loader::reload() {
  open(watched_.path(), overrides_, watched_.use());
  if (watched_.path().empty()) waiting_->source = [built_in = watched_] { return built_in; };
  waiting_->cause = Cause::reloaded;
}

void Loader::watch(const SceneFile& file, const std::vector<std::string>& overrides) {
  watched_ = file;
  overrides_ = overrides;
  catch_up();
}

std::vector<std::filesystem::file_time_type> Loader::times() const {
  std::vector<std::filesystem::file_time_type> times;
  std::error_code missing;
  for (const std::filesystem::path& path : watched_.files())
    times.push_back(std::filesystem::last_write_time(path, missing));
  return times;
}

Loader::Result Loader::poll() {
  if (!busy_with() && since_look_.seconds() > 0.25) {
    since_look_ = {};
    if (const auto now = times(); std::exchange(times_, now) != now) reload();
  }
  if (loading_.valid() && loading_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return {};
  if (waiting_) {
    present_ = *std::exchange(waiting_, std::nullopt);
    loading_ =
        std::async(std::launch::async, [source = present_.source, choose = choose_, threads = threads_] {
          return std::make_unique<Loaded>(source(), choose, threads);
        });
    return {};
  }
  if (!loading_.valid()) return {};
  std::unique_ptr<Loaded> loaded = loading_.get();
  // A reload keeps the earlier modification times, in case the file changed again while it was loading.
  if (present_.cause == Cause::opened ||
      (present_.cause == Cause::reloaded && loaded->file.files() != watched_.files()))
    watch(loaded->file, present_.overrides);
  return {std::move(loaded), present_.cause};
}

}  // namespace sinew
