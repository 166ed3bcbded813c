#include "viewer/widgets.h"

#include <fmt/core.h>

namespace sinew {

void explain(const char* help) {
  if (ImGui::IsItemHovered() && !ImGui::IsItemActive()) ImGui::SetTooltip("%s", help);
}

bool edit_vector(const char* label, Vec3d& vector, float low, float high, const char* format, int flags) {
  std::array<float, 3> values{};
  for (int k = 0; k < 3; ++k) values[k] = static_cast<float>(vector[k]);
  if (!ImGui::SliderFloat3(label, values.data(), low, high, format, flags | ImGuiSliderFlags_AlwaysClamp))
    return false;
  vector = {values[0], values[1], values[2]};
  return true;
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
  }
  for (const auto& [at, y] : {std::pair(high, corner.y), std::pair(low, far.y - em(1))})
    list.AddText({corner.x + 4, y}, ImGui::GetColorU32(ImGuiCol_TextDisabled),
                 fmt::format("{:.3g}", is_logarithmic ? std::pow(10.0F, at) : at).c_str());
  return {corner, far};
}

double half_height() { return max(ImGui::GetIO().DisplaySize.y, 1.0F) / 2; }

Vec3d ray_through(const Camera& camera, ImVec2 point) {
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  return camera.ray((point.x - size.x / 2) / half_height(), (size.y / 2 - point.y) / half_height());
}

ImVec2 on_screen(const Camera& camera, const Vec3d& point) {
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  const Vec3d seen = transposed(camera.axes()) * (point - camera.eye());
  const Vec3f offset =
      as<float>(seen * (half_height() / (max(-seen.z, 1e-3 * camera.distance) * Camera::kSlope)));
  return {size.x / 2 + offset.x, size.y / 2 - offset.y};
}

}  // namespace sinew
