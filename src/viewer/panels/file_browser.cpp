#include "viewer/panels/file_browser.h"

#include "base/text.h"
#include "sinew/load.h"
#include "viewer/session/recent_files.h"
#include "viewer/tools/fitting.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

std::filesystem::path home_folder() {
  const char* home = std::getenv("HOME");
  return home ? home : "/";
}

}  // namespace

void FileBrowser::ask(Purpose purpose, const std::filesystem::path& folder, Act act) {
  purpose_ = purpose;
  act_ = std::move(act);
  is_opening_ = true;
  use_ = -1;
  to_replace_.clear();
  recent_ = recent_files();
  std::erase_if(recent_, [&](const std::filesystem::path& file) { return !suits(file); });
  go_to(folder_.empty() ? folder : folder_);
}

bool FileBrowser::suits(const std::filesystem::path& file) const {
  const std::string extension = lower_case(file.extension().string());
  if (purpose_ == Purpose::table) return is_table_file(file);
  if (purpose_ == Purpose::texture)
    return std::ranges::count(split(".png .jpg .jpeg .bmp .tga", " "), extension) > 0;
  return (purpose_ != Purpose::add && extension == ".json") ||
         (purpose_ != Purpose::save && is_mesh_file(file));
}

void FileBrowser::go_to(const std::filesystem::path& folder) {
  std::error_code error;
  folder_ = std::filesystem::weakly_canonical(folder.empty() ? "." : folder, error);
  entries_.clear();
  for (std::filesystem::directory_iterator entry(folder_, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code unknown;
    const bool is_file = !entry->is_directory(unknown);
    const std::string name = entry->path().filename();
    if (!name.starts_with('.') && (!is_file || suits(name))) entries_.push_back({is_file, name});
  }
  std::ranges::sort(entries_, {},
                    [](const Entry& entry) { return std::pair(entry.is_file, lower_case(entry.name)); });
  problem_ = error ? error.message() : "";
  name_ = {};
  wants_focus_ = true;
}

void FileBrowser::choose(const std::filesystem::path& path) {
  std::error_code error;
  wants_focus_ = true;
  if (std::filesystem::is_directory(path, error)) return go_to(path);
  std::filesystem::path file = path;
  if (purpose_ == Purpose::save && !suits(file)) file += ".json";
  const bool exists = std::filesystem::exists(file, error);
  if (purpose_ != Purpose::save && !exists) {
    problem_ = "There is no file " + file.string();
  } else if (purpose_ == Purpose::save && exists && std::exchange(to_replace_, file) != file) {
    problem_ = "That file exists. Save again to replace it, and any comments in it.";
  } else {
    chosen_ = file;
  }
}

void FileBrowser::list_places() {
  std::error_code error;
  int rows = 0;
  ImGui::BeginChild("places", {em(12), -3 * ImGui::GetFrameHeightWithSpacing()});
  if (text_row(rows++, " Home", false)) go_to(home_folder());
  if (text_row(rows++, " Working folder", false)) go_to(std::filesystem::current_path(error));
  if (!recent_.empty()) ImGui::TextDisabled(" Recent");
  for (const std::filesystem::path& file : recent_) {
    if (text_row(rows++, fmt::format(" {}", file.filename().string()), false)) choose(file);
    explain(file.c_str());
  }
  ImGui::EndChild();
}

void FileBrowser::list_entries() {
  std::filesystem::path entered;
  ImGui::BeginChild("entries", {0, -3 * ImGui::GetFrameHeightWithSpacing()});
  ImGuiListClipper clipper;
  clipper.Begin(static_cast<int>(entries_.size()));
  while (clipper.Step()) {
    for (int k = clipper.DisplayStart; k < clipper.DisplayEnd; ++k) {
      const auto& [is_file, name] = entries_[k];
      if (!text_row(k, fmt::format(" {}{}", name, is_file ? "" : "/"), name == name_.data(),
                    ImGuiSelectableFlags_AllowDoubleClick))
        continue;
      name_ = {};
      name.copy(name_.data(), name_.size() - 1);
      if (ImGui::IsMouseDoubleClicked(ImGuiMouseButton_Left)) entered = folder_ / name;
    }
  }
  ImGui::EndChild();
  if (!entered.empty()) choose(entered);
}

void FileBrowser::offer_name() {
  if (purpose_ <= Purpose::add) {
    ImGui::AlignTextToFramePadding();
    ImGui::TextUnformatted("A mesh is");
    for (int k = -1; k < std::ssize(kMeshUseNames); ++k) {
      ImGui::SameLine();
      ImGui::RadioButton(k < 0 ? "what it seems" : kMeshUseNames[k], &use_, k);
    }
  }
  if (std::exchange(wants_focus_, false)) ImGui::SetKeyboardFocusHere();
  ImGui::SetNextItemWidth(-em(9.8F));
  bool is_entered = ImGui::InputTextWithHint("##name", "A name or a path", name_.data(), name_.size(),
                                             ImGuiInputTextFlags_EnterReturnsTrue);
  ImGui::SameLine();
  is_entered |= choice_button(purpose_ == Purpose::save ? "Save" : "Open", true, em(4.5F));
  ImGui::SameLine();
  if (ImGui::Button("Cancel", {em(4.5F), 0})) ImGui::CloseCurrentPopup();
  const std::string name = name_.data();
  if (is_entered && !name.empty())
    choose(name.starts_with("~/") ? home_folder() / name.substr(2) : folder_ / name);
  ImGui::TextColored({1, 0.55F, 0.5F, 1}, "%s", problem_.c_str());
}

void FileBrowser::show() {
  constexpr const char* kTitles[] = {"Open a scene or a mesh", "Add a mesh", "Choose a texture",
                                     "Choose a tensile test", "Save the scene"};
  const char* title = kTitles[static_cast<int>(purpose_)];
  if (std::exchange(is_opening_, false)) ImGui::OpenPopup(title);
  if (!begin_dialogue(title, {em(44), em(28)})) return;
  if (ImGui::Button("Up")) go_to(folder_.parent_path());
  ImGui::SameLine();
  ImGui::TextUnformatted(folder_.c_str());
  list_places();
  ImGui::SameLine();
  list_entries();
  offer_name();
  if (!chosen_.empty()) ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
  if (const std::filesystem::path path = std::exchange(chosen_, {}); !path.empty())
    act_(path, use_ >= 0 && is_mesh_file(path) ? std::optional(static_cast<MeshUse>(use_)) : std::nullopt);
}

}  // namespace sinew
