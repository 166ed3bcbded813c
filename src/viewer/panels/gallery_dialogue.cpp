#include "viewer/panels/gallery_dialogue.h"

#include "io/gallery.h"
#include "io/scene_file.h"
#include "io/texture.h"
#include "sinew/errors.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

Image picture_of(const std::string& scene) {
  try {
    return decode(*load_texture(gallery_picture(scene)));
  } catch (const InputError&) {
    return {1, 1, {70, 74, 86}};  // A scene that a user has added has no picture, and gets a grey one.
  }
}

}  // namespace

void GalleryDialogue::load() {
  for (const auto& [name, path] : gallery()) {
    std::string line;
    std::getline(std::ifstream(path), line);
    cards_.push_back({name, line.starts_with("// ") ? line.substr(3) : "", path,
                      gl::texture_from(picture_of(name), GL_RGB8)});
  }
}

std::optional<std::filesystem::path> GalleryDialogue::show() {
  if (is_opening_ && cards_.empty()) load();
  if (std::exchange(is_opening_, false)) ImGui::OpenPopup("Gallery");
  if (!begin_dialogue("Gallery", {em(74), em(60)})) return std::nullopt;
  if (cards_.empty()) ImGui::TextUnformatted("The folder of scenes is not beside the program.");
  const int columns = max(static_cast<int>(ImGui::GetContentRegionAvail().x / em(14)), 1);
  std::optional<std::filesystem::path> chosen;
  if (ImGui::BeginTable("cards", columns, ImGuiTableFlags_SizingStretchSame)) {
    for (const Card& card : cards_) {
      ImGui::TableNextColumn();
      const float width = ImGui::GetContentRegionAvail().x;
      ImGui::BeginGroup();
      show_picture(card.picture, {width, width * 2 / 3});
      ImGui::TextUnformatted(card.name.c_str());
      ImGui::PushTextWrapPos();
      ImGui::TextDisabled("%s", card.caption.c_str());
      ImGui::PopTextWrapPos();
      ImGui::EndGroup();
      if (ImGui::IsItemHovered())
        ImGui::GetWindowDrawList()->AddRect(ImGui::GetItemRectMin(), ImGui::GetItemRectMax(), kAccent, 0, 0,
                                            em(0.2F));
      if (ImGui::IsItemHovered() && ImGui::IsMouseReleased(ImGuiMouseButton_Left) &&
          ImGui::GetIO().MouseDragMaxDistanceSqr[0] < square(em(1)))
        chosen = card.path;
      ImGui::Dummy({0, em(0.4F)});
    }
    ImGui::EndTable();
  }
  if (chosen) ImGui::CloseCurrentPopup();
  ImGui::EndPopup();
  return chosen;
}

}  // namespace sinew
