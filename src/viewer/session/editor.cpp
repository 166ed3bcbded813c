#include "viewer/session/editor.h"

#include "viewer/session/recent_files.h"

namespace sinew {

Editor::Editor(std::unique_ptr<Loaded> loaded, Loader loader, const std::vector<std::string>& overrides,
               bool is_paused)
    : loader_(std::move(loader)),
      session_(std::make_unique<Session>(std::move(loaded), is_paused)),
      scene_(session_->scene()),
      present_{session_->file()},
      running_(present_) {
  loader_.watch(file(), overrides);
  note_recent_file(file().path());
  announce();
}

void Editor::announce() {
  const std::string earlier = notices.status;
  notices.tell("Loaded " + scene_.source);
  if (!earlier.empty()) notices.status = earlier;
  for (const std::string& warning : session_->warnings()) notices.warn(warning);
}

bool Editor::go_to(Version& version) {
  return notices.guard([&] {
    if (is_loading() && loader_.busy_with() != Loader::Cause::edited)
      throw InputError("a scene is loading; try again when it has");
    Scene scene = version.file.parse();
    if (!is_loading() && session_->adopt(version.file, scene)) {
      running_ = version;
    } else {
      loader_.rebuild(version.file);
    }
    scene_ = std::move(scene);
    notices.error.clear();
  });
}

bool Editor::apply(const Edit& edit) {
  Version next{present_.file, edit.label, ++versions_};
  if (edit.changes.empty() || !notices.guard([&] { next.file.change(edit.changes); }) || !go_to(next))
    return false;
  if (!std::exchange(is_in_gesture_, true) || edit.label != present_.label)
    past_.push_back(std::move(present_));
  present_ = std::move(next);
  future_.clear();
  return true;
}

void Editor::travel(std::vector<Version>& from, std::vector<Version>& to) {
  if (from.empty() || !go_to(from.back())) return;
  notices.tell(&from == &past_ ? "Undid " + undo_label() : "Redid " + redo_label());
  to.push_back(std::exchange(present_, std::move(from.back())));
  from.pop_back();
  end_gesture();
}

bool Editor::save(const std::filesystem::path& path, const std::string& camera) {
  return notices.guard([&] {
    SceneFile saved = file();
    if (!camera.empty()) saved.change({"camera=" + camera});
    saved.save(path);
    saved_number_ = present_.number;
    loader_.catch_up();
    note_recent_file(path);
    notices.tell("Saved " + path.string());
  });
}

void Editor::make_home(const std::filesystem::path& path) {
  notices.guard([&] {
    SceneFile saved = SceneFile::open(path);
    saved.parse();
    loader_.watch(saved, {});
    home_ = path;
  });
}

void Editor::open(const std::filesystem::path& path, std::optional<MeshUse> use) {
  loader_.open(path, path == file().path() ? loader_.overrides() : std::vector<std::string>(), use);
}

/// Goes back to the running version, after the edits made since have given a scene that cannot be built.
void Editor::drop_unbuilt_edits() {
  std::erase_if(past_, [&](const Version& version) { return version.number >= running_.number; });
  present_ = running_;
  scene_ = session_->scene();
}

std::optional<Loader::Cause> Editor::update(const std::function<void()>& before_change) {
  Loader::Result result;
  const bool is_edited = loader_.busy_with() == Loader::Cause::edited;
  if (!notices.guard([&] { result = loader_.poll(); }) && present_.number != running_.number) {
    is_edited ? drop_unbuilt_edits() : loader_.rebuild(file());
  }
  if (!result.loaded) return std::nullopt;

  notices = {};
  before_change();
  session_ = std::make_unique<Session>(std::move(result.loaded), session_->physics.status().is_paused);
  scene_ = session_->scene();
  const bool drops_edits = result.cause == Loader::Cause::reloaded && has_unsaved_edits();
  if (result.cause != Loader::Cause::edited) {
    past_.push_back(
        std::exchange(present_, {session_->file(), "loading the file again", saved_number_ = ++versions_}));
    future_.clear();
    for (Version& version : past_) version.file.adopt_assets(file());
  }
  if (result.cause == Loader::Cause::opened) {
    past_.clear();
    home_.clear();
    note_recent_file(file().path());
  }
  running_ = present_;
  announce();
  if (drops_edits) notices.warn("the file has been loaded again; Undo brings back your edits");
  return result.cause;
}

}  // namespace sinew
