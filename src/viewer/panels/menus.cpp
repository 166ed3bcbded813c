#include "viewer/panels/menus.h"

#include <GLFW/glfw3.h>

#include "viewer/panels/add_menu.h"
#include "viewer/session/recent_files.h"
#include "viewer/tools/fitting.h"
#include "viewer/widgets.h"
#include "viewer/window.h"

namespace sinew {
namespace {

bool pressed(int key) { return Window::was_pressed(key); }
bool commanded(int key, int more = 0) { return Window::was_pressed(key, GLFW_MOD_CONTROL | more); }

}  // namespace

void Menus::show_bar(std::pair<int, int> picture_size) {
  if (!ImGui::BeginMainMenuBar()) return;
  offer_file(picture_size);
  offer_edit();
  if (ImGui::BeginMenu("Add")) {
    offer_additions(space_);
    ImGui::Separator();
    if (ImGui::MenuItem("Mesh…"))
      browse(FileBrowser::Purpose::add, [this](const std::filesystem::path& path,
                                               std::optional<MeshUse> use) { add_mesh(space_, path, use); });
    ImGui::EndMenu();
  }
  offer_view();
  if (ImGui::MenuItem("Gallery") || commanded(GLFW_KEY_G)) gallery_.ask();
  if (ImGui::MenuItem("Help") || pressed(GLFW_KEY_H) || pressed(GLFW_KEY_F1)) shows_help = !shows_help;
  ImGui::EndMainMenuBar();
}

void Menus::offer(const char* title, const std::vector<Action>& actions, const std::function<void()>& more) {
  const bool is_open = ImGui::BeginMenu(title);
  for (const Action& action : actions) {
    const bool is_clicked =
        is_open && ImGui::MenuItem(action.label.c_str(), action.key_name, action.is_on, action.is_enabled);
    if (is_clicked || (action.is_pressed && action.is_enabled)) space_.editor.notices.guard(action.act);
  }
  if (!is_open) return;
  if (more) more();
  ImGui::EndMenu();
}

void Menus::offer_file(std::pair<int, int> picture_size) {
  const Exports frames = settings_.exports.any() ? settings_.exports : Exports{.png = true};
  const auto open_chosen = [this](const std::filesystem::path& path, std::optional<MeshUse> use) {
    open(path, use);
  };
  const auto save_chosen = [this](const std::filesystem::path& path, std::optional<MeshUse>) {
    if (save(path)) space_.editor.make_home(path);
  };
  const auto list_recent = [&] {
    int rows = 0;
    for (const std::filesystem::path& path : recent_files()) {
      if (rows == 0) ImGui::Separator();
      if (text_row(rows++, path.filename(), false)) open(path);
      explain(path.c_str());
    }
  };
  offer(
      "File",
      {{"Open…", "Ctrl-O", commanded(GLFW_KEY_O), [&] { browse(FileBrowser::Purpose::open, open_chosen); }},
       {"Load again", "F5", pressed(GLFW_KEY_F5), [&] { space_.editor.reload(); }},
       {"Save", "Ctrl-S", commanded(GLFW_KEY_S), [&] { save(space_.editor.home()); }},
       {"Save as…", "Ctrl-Shift-S", commanded(GLFW_KEY_S, GLFW_MOD_SHIFT),
        [&] { browse(FileBrowser::Purpose::save, save_chosen); }},
       {"Screenshot", "S", pressed(GLFW_KEY_S), [&] { capture_.take_screenshot(picture_size); }},
       {"Record frames", "V", pressed(GLFW_KEY_V), [&] { capture_.toggle_recording(frames, picture_size); }},
       {"Record video", "M", pressed(GLFW_KEY_M),
        [&] { capture_.toggle_recording({.mp4 = true}, picture_size); }},
       {"Quit", "Q", pressed(GLFW_KEY_Q) || commanded(GLFW_KEY_Q), [&] { quit(); }}},
      list_recent);
}

void Menus::offer_edit() {
  Editor& editor = space_.editor;
  offer("Edit", {{"Undo " + editor.undo_label(), "Ctrl-Z", commanded(GLFW_KEY_Z), [&] { editor.undo(); },
                  false, !editor.undo_label().empty()},
                 {"Redo " + editor.redo_label(), "Ctrl-Shift-Z",
                  commanded(GLFW_KEY_Z, GLFW_MOD_SHIFT) || commanded(GLFW_KEY_Y), [&] { editor.redo(); },
                  false, !editor.redo_label().empty()},
                 {"Remove the selected object", "Delete", pressed(GLFW_KEY_DELETE),
                  [&] {
                    if (editor.apply(removing(editor, space_.selected))) space_.select({});
                  },
                  false, space_.selected.kind != Object::Kind::world}});
}

void Menus::offer_view() {
  PictureSettings& picture = space_.picture;
  const auto toggle = [](const char* label, const char* name, int key, bool& flag) {
    return Action{label, name, pressed(key), [&flag] { flag = !flag; }, flag};
  };
  const auto style = [&](const char* label, const char* name, int key, Style own) {
    return Action{label, name, pressed(key),
                  [&picture, own] { picture.style = picture.style == own ? Style::surface : own; },
                  picture.style == own};
  };
  const auto see_all = [&] {
    const Bounds<double> bounds = bounds_of(space_.session().scene(), *space_.shown);
    Camera& camera = space_.viewport.camera;
    camera = {bounds.centre(), 1e-6, camera.yaw, camera.pitch};
    camera.take_in(bounds, space_.viewport.aspect());
  };
  const auto list_qualities = [&] {
    ImGui::Separator();
    if (ImGui::MenuItem("Quality: automatic", nullptr, !space_.quality)) space_.quality.reset();
    for (int k = 0; k < std::ssize(kQualityNames); ++k) {
      if (ImGui::MenuItem(fmt::format("Quality: {}", kQualityNames[k]).c_str(), nullptr,
                          space_.quality == static_cast<Quality>(k)))
        space_.quality = static_cast<Quality>(k);
    }
  };
  offer("View",
        {style("Particles", "P", GLFW_KEY_P, Style::particles),
         style("Bonds", "O", GLFW_KEY_O, Style::bonds),
         toggle("Wireframe", "X", GLFW_KEY_X, picture.shows_wireframe),
         toggle("Pins", "I", GLFW_KEY_I, picture.shows_pins),
         {"Next colouring", "C", pressed(GLFW_KEY_C),
          [&] {
            picture.color =
                static_cast<Quantity>((static_cast<size_t>(picture.color) + 1) % kQuantityNames.size());
          }},
         toggle("Plots", "L", GLFW_KEY_L, shows_plots),
         toggle("Panel", "Tab", GLFW_KEY_TAB, shows_panel),
         {"First view", "F", pressed(GLFW_KEY_F), [&] { space_.viewport.camera = first_view; }},
         {"See all", "A", pressed(GLFW_KEY_A), see_all}},
        list_qualities);
}

void Menus::browse(FileBrowser::Purpose purpose, FileBrowser::Act act) {
  browser_.ask(purpose, space_.editor.file().path().parent_path(), std::move(act));
}

void Menus::choose_for_selection(FileBrowser::Purpose purpose) {
  browse(purpose, [=, this](const std::filesystem::path& path, std::optional<MeshUse>) {
    if (purpose == FileBrowser::Purpose::table) return fit_selection(space_, path);
    space_.editor.apply(
        {"the change of texture", {fmt::format("{}.texture={}", space_.selected.key(), json_quoted(path))}});
  });
}

/// An empty path saves to a new file, because overwriting the user's own would lose its comments and layout.
bool Menus::save(std::filesystem::path path) {
  if (path.empty() &&
      !space_.editor.notices.guard([&] { path = unused_path(settings_.out, "scene", ".json"); }))
    return false;
  const Camera& camera = space_.viewport.camera;
  return space_.editor.save(path, camera == first_view
                                      ? ""
                                      : fmt::format(R"({{"position": {}, "target": {}}})",
                                                    json_vector(camera.eye()), json_vector(camera.target)));
}

void Menus::open(const std::filesystem::path& path, std::optional<MeshUse> use) {
  unless_unsaved([=, this] { space_.editor.open(path, use); });
}

void Menus::quit() {
  unless_unsaved([this] { has_quit = true; });
}

void Menus::unless_unsaved(std::function<void()> act) {
  if (!space_.editor.has_unsaved_edits()) return act();
  postponed_ = std::move(act);
  is_asking_ = true;
}

void Menus::ask_about_unsaved() {
  if (std::exchange(is_asking_, false)) ImGui::OpenPopup("Unsaved edits");
  if (!begin_dialogue("Unsaved edits", {em(24), 0})) return;
  ImGui::TextWrapped("Save the scene first? It goes to %s%s.",
                     space_.editor.home().empty() ? "a new file in " : "",
                     space_.editor.home().empty() ? settings_.out.c_str() : space_.editor.home().c_str());
  const bool saves = choice_button("Save", true, em(7.3F));
  ImGui::SameLine();
  const bool discards = ImGui::Button("Discard", {em(7.3F), 0});
  ImGui::SameLine();
  if (ImGui::Button("Cancel", {em(7.3F), 0}) || saves || discards) ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
  if (discards || (saves && save(space_.editor.home()))) postponed_();
}

void Menus::show_dialogues() {
  space_.editor.notices.guard([&] { browser_.show(); });
  if (const auto path = gallery_.show()) open(*path);
  ask_about_unsaved();
}

}  // namespace sinew
