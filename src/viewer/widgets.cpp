#include "viewer/widgets.h"

#include <fmt/core.h>

#include <bit>

namespace sinew {

void explain(const char* help) {
  if (ImGui::IsItemHovered() && !ImGui::IsItemActive()) ImGui::SetTooltip("%s", help);
}

bool choice_button(const char* label, bool is_chosen, float width) {
  for (const ImGuiCol part : {ImGuiCol_Button, ImGuiCol_ButtonHovered})
    ImGui::PushStyleColor(part, is_chosen ? kAccent : ImGui::GetColorU32(part));
  const bool is_clicked = ImGui::Button(label, {width, 0});
  ImGui::PopStyleColor(2);
  return is_clicked;
}

bool text_row(int number, const std::string& text, bool is_selected, int flags) {
  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const bool is_clicked = ImGui::Selectable(fmt::format("##{}", number).c_str(), is_selected, flags);
  ImGui::GetWindowDrawList()->AddText(corner, ImGui::GetColorU32(ImGuiCol_Text), text.c_str());
  return is_clicked;
}

bool edit_text(const char* label, std::string& text) {
  static std::array<char, 1024> typed{};
  std::array<char, 1024> shown{};
  text.copy(shown.data(), shown.size() - 1);
  ImGui::InputText(label, shown.data(), shown.size(), ImGuiInputTextFlags_AutoSelectAll);
  if (ImGui::IsItemActive() || ImGui::IsItemEdited()) typed = shown;
  return ImGui::IsItemDeactivatedAfterEdit() && std::exchange(text, typed.data()) != typed.data();
}

void begin_strip(const char* name, ImVec2 corner, ImVec2 size) {
  ImGui::SetNextWindowPos(corner);
  ImGui::SetNextWindowSize(size);
  ImGui::PushStyleVar(ImGuiStyleVar_WindowRounding, 0);
  ImGui::PushStyleVar(ImGuiStyleVar_WindowMinSize, {1, 1});
  ImGui::Begin(name, nullptr,
               ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                   ImGuiWindowFlags_NoBringToFrontOnFocus | ImGuiWindowFlags_NoScrollWithMouse |
                   ImGuiWindowFlags_NoNav);
  ImGui::PopStyleVar(2);
}

bool begin_dialogue(const char* title, ImVec2 size) {
  if (!ImGui::IsPopupOpen(title)) return false;
  const ImVec2 screen = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({screen.x / 2, screen.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
  ImGui::SetNextWindowSize({min(size.x, screen.x - em(1)), min(size.y, screen.y - em(1))});
  bool is_open = true;
  return ImGui::BeginPopupModal(title, &is_open, ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
}

void show_picture(const gl::Texture& picture, ImVec2 size) {
  ImGui::Image(std::bit_cast<ImTextureID>(uintptr_t{picture}), size);
}

std::pair<ImVec2, ImVec2> plot(const char* title, std::span<const Series> lines, float height,
                               bool is_logarithmic) {
  ImGui::TextUnformatted(title);
  for (const Series& line : lines) {
    if (!*line.name) continue;
    ImGui::SameLine();
    ImGui::TextColored(ImGui::ColorConvertU32ToFloat4(line.color), "%s", line.name);
  }
  const auto level = [&](float value) { return is_logarithmic ? std::log10(max(value, 1e-6F)) : value; };
  float low = is_logarithmic ? -6 : 0;
  float high = 0;
  for (const Series& line : lines) {
    for (const float value : line.values) {
      low = min(low, level(value));
      high = max(high, level(value));
    }
    for (const ImVec2& dot : line.dots) {
      low = min(low, level(dot.y));
      high = max(high, level(dot.y));
    }
  }

  const ImVec2 corner = ImGui::GetCursorScreenPos();
  const ImVec2 size{ImGui::GetContentRegionAvail().x, height};
  ImGui::Dummy(size);
  ImDrawList& list = *ImGui::GetWindowDrawList();
  const ImVec2 far{corner.x + size.x, corner.y + size.y};
  const auto y_of = [&](float at) { return far.y - 2 - (size.y - 4) * (at - low) / (high - low + 1e-30F); };
  list.AddRectFilled(corner, far, IM_COL32(0, 0, 0, 90), 4);
  list.AddLine({corner.x, y_of(0)}, {far.x, y_of(0)}, IM_COL32(255, 255, 255, 50));
  for (const Series& line : lines) {
    std::vector<ImVec2> points;
    for (const float value : line.values)
      points.emplace_back(corner.x + size.x * static_cast<float>(points.size()) /
                                         max(static_cast<float>(line.values.size()) - 1, 1.0F),
                          y_of(level(value)));
    list.AddPolyline(points.data(), static_cast<int>(points.size()), line.color, 0, em(0.11F));
    for (const ImVec2& dot : line.dots)
      list.AddCircleFilled({corner.x + size.x * dot.x, y_of(level(dot.y))}, em(0.14F), kLineColors[1]);
  }
  for (const auto& [at, y] : {std::pair(high, corner.y), std::pair(low, far.y - em(1))})
    list.AddText({corner.x + 4, y}, ImGui::GetColorU32(ImGuiCol_TextDisabled),
                 fmt::format("{:.3g}", is_logarithmic ? std::pow(10.0F, at) : at).c_str());
  return {corner, far};
}

}  // namespace sinew
