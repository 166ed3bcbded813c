#pragma once

#include "viewer/capture.h"
#include "viewer/panels/file_browser.h"
#include "viewer/panels/gallery_dialogue.h"
#include "viewer/viewer.h"

namespace sinew {

/// The menu bar, its keys, and the dialogues that it opens.
class Menus {
 public:
  Menus(Workspace& space, Capture& capture, const ViewSettings& settings)
      : space_(space), capture_(capture), settings_(settings) {}

  /// `picture_size` is that of screenshots and recordings.
  void show_bar(std::pair<int, int> picture_size);
  void show_dialogues();

  // These two first ask what to do with any unsaved edits.
  void open(const std::filesystem::path& path, std::optional<MeshUse> use = {});
  void quit();

  /// Asks for a texture or a tensile test's table, and applies it to the selected object.
  void choose_for_selection(FileBrowser::Purpose purpose);

  Camera first_view;
  bool shows_panel = true;
  bool shows_plots = false;
  bool shows_help = false;
  bool has_quit = false;

 private:
  /// An item of a menu, with its key.
  struct Action {
    std::string label;
    const char* key_name;
    bool is_pressed;
    std::function<void()> act;
    bool is_on = false;
    bool is_enabled = true;
  };

  void offer(const char* title, const std::vector<Action>& actions, const std::function<void()>& more = {});
  void offer_file(std::pair<int, int> picture_size);
  void offer_edit();
  void offer_view();
  void browse(FileBrowser::Purpose purpose, FileBrowser::Act act);
  bool save(std::filesystem::path path);
  void unless_unsaved(std::function<void()> act);
  void ask_about_unsaved();

  Workspace& space_;
  Capture& capture_;
  const ViewSettings& settings_;
  FileBrowser browser_;
  GalleryDialogue gallery_;
  std::function<void()> postponed_;  ///< The action that waits for the user's answer about unsaved edits.
  bool is_asking_ = false;
};

}  // namespace sinew
