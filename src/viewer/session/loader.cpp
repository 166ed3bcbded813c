#include "viewer/loader.h"

namespace sinew {

void Loader::open(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
  waiting_ = {[=] { return SceneFile::open(path, overrides); }, overrides, true, true};
}

void Loader::rebuild(const SceneFile& file) {
  waiting_ = {[=] { return file; }, {}, false, false};
}

void Loader::reload() {
  open(path_, overrides_);
  waiting_->is_other_scene = false;
}

void Loader::watch(const SceneFile& file, const std::vector<std::string>& overrides) {
  path_ = file.path();
  overrides_ = overrides;
  watched_ = file.files();
  times_ = times();
}

std::vector<std::filesystem::file_time_type> Loader::times() const {
  std::vector<std::filesystem::file_time_type> times(watched_.size());
  std::error_code missing;
  for (size_t k = 0; k < times.size(); ++k) times[k] = std::filesystem::last_write_time(watched_[k], missing);
  return times;
}

Loader::Result Loader::poll() {
  if (!is_busy() && since_look_.seconds() > 0.25) {
    since_look_ = {};
    if (const auto now = times(); std::exchange(times_, now) != now && !waiting_) reload();
  }
  if (!is_busy() && waiting_) {
    present_ = *std::exchange(waiting_, std::nullopt);
    loading_ =
        std::async(std::launch::async, [source = present_.source, choose = choose_, threads = threads_] {
          return std::make_unique<Loaded>(source(), choose, threads);
        });
  }
  if (!is_busy() || loading_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return {};
  std::unique_ptr<Loaded> loaded = loading_.get();
  // After a reload the times stay as they were before it, in case the file changed again meanwhile.
  if (present_.is_from_disk && (present_.is_other_scene || loaded->file.files() != watched_))
    watch(loaded->file, present_.overrides);
  return {std::move(loaded), present_.is_other_scene};
}

}  // namespace sinew
