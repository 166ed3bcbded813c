#pragma once

#include "viewer/session/loader.h"
#include "viewer/session/notices.h"

namespace sinew {

/// Changes to a scene's text, each as for `--set`.
struct Edit {
  std::string label;  ///< It follows "Undo" in the menu.
  std::vector<std::string> changes{};

  void set(const std::string& key, const std::string& json) { changes.push_back(key + "=" + json); }
};

/// The open scene as a text that can be edited, and the session that follows it. An edit that cannot be
/// applied to a running simulation restarts it. No call throws: whatever fails changes nothing, and becomes
/// an error among the notices.
class Editor {
 public:
  Editor(std::unique_ptr<Loaded> loaded, Loader loader, const std::vector<std::string>& overrides,
         bool is_paused);

  /// The file and the scene include every edit, so they are ahead of the session's during a rebuild.
  const SceneFile& file() const { return present_.file; }
  const Scene& scene() const { return scene_; }
  Session& session() { return *session_; }
  bool is_loading() const { return loader_.busy_with().has_value(); }

  /// Edits are undone together until end_gesture() is called, as when a slider is let go.
  bool apply(const Edit& edit);
  void end_gesture() { is_in_gesture_ = false; }

  /// The labels are empty if there is nothing to undo, or to redo.
  std::string undo_label() const { return past_.empty() ? "" : present_.label; }
  std::string redo_label() const { return future_.empty() ? "" : future_.back().label; }
  void undo() { travel(past_, future_); }
  void redo() { travel(future_, past_); }

  bool has_unsaved_edits() const { return present_.number != saved_number_; }
  /// `camera` is JSON, or empty to keep the scene's.
  bool save(const std::filesystem::path& path, const std::string& camera);
  /// From now on, this is the file that is watched and loaded again.
  void make_home(const std::filesystem::path& path);
  /// The path given to make_home(), or else the scene's source.
  std::string name() const { return home_.empty() ? scene_.source : home_.string(); }
  const std::filesystem::path& home() const { return home_; }

  void open(const std::filesystem::path& path, std::optional<MeshUse> use = {});
  /// A reload can be undone, so unsaved edits are not lost.
  void reload() { loader_.reload(); }

  /// Call in every frame. If a new session replaces the old one, it calls `before_change` first, and returns
  /// the cause.
  std::optional<Loader::Cause> update(const std::function<void()>& before_change);

  Notices notices;

 private:
  struct Version {
    SceneFile file;
    std::string label;  ///< The label of the edit that made this version.
    int number = 0;
  };

  bool go_to(Version& version);
  void travel(std::vector<Version>& from, std::vector<Version>& to);
  void drop_unbuilt_edits();
  void announce();

  Loader loader_;
  std::unique_ptr<Session> session_;
  Scene scene_;
  std::filesystem::path home_;
  Version present_, running_;
  std::vector<Version> past_, future_;
  int versions_ = 0;
  int saved_number_ = 0;
  bool is_in_gesture_ = false;
};

}  // namespace sinew
