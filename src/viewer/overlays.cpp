#include "viewer/overlays.h"

#include <fmt/core.h>

#include "math/svd.h"
#include "viewer/widgets.h"

namespace sinew {

void draw_legend(const ColorScale& scale) {
  constexpr const char* kTitles[] = {
      "", "Von Mises stress (Pa)", "Mean stretch", "Speed (m/s)", "Part of bonds lost", "Plastic strain"};
  constexpr int kBands = 48;
  if (scale.quantity == Quantity::none) return;
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  const ImVec2 far{ImGui::GetIO().DisplaySize.x - em(1.3F), ImGui::GetIO().DisplaySize.y - em(3.6F)};
  const ImVec2 near{far.x - em(14), far.y - em(0.9F)};
  list.AddRectFilled({near.x - em(0.5F), near.y - em(1.7F)}, {far.x + em(0.5F), far.y + em(1.5F)},
                     ImGui::GetColorU32(ImGuiCol_WindowBg), em(0.4F));
  for (int band = 0; band < kBands; ++band) {
    const auto x_of = [&](int k) { return near.x + (far.x - near.x) * static_cast<float>(k) / kBands; };
    const Vec3f color =
        scale.color(scale.low + (scale.high - scale.low) * (static_cast<float>(band) + 0.5F) / kBands);
    list.AddRectFilled({x_of(band), near.y}, {x_of(band + 1), far.y}, ImColor(color.x, color.y, color.z));
  }
  list.AddText({near.x, near.y - em(1.3F)}, IM_COL32_WHITE, kTitles[static_cast<int>(scale.quantity)]);
  for (const float part : {0.0F, 0.5F, 1.0F}) {
    const std::string label = fmt::format("{:.4g}", scale.low + (scale.high - scale.low) * part);
    list.AddText({near.x + (far.x - near.x - ImGui::CalcTextSize(label.c_str()).x) * part, far.y + em(0.2F)},
                 IM_COL32_WHITE, label.c_str());
  }
}

void draw_pins(std::span<const Body> bodies, const Snapshot& snapshot, const Camera& camera) {
  constexpr size_t kMostDots = 200;
  for (size_t b = 0; b < bodies.size(); ++b) {
    for (const Pin& pin : bodies[b].pins) {
      if (snapshot.stats.time >= pin.until) continue;
      const std::vector<int> held = bodies[b].particles_in(pin.box);
      for (size_t k = 0; k < held.size(); k += 1 + held.size() / kMostDots)
        ImGui::GetBackgroundDrawList()->AddCircleFilled(
            on_screen(camera, snapshot.bodies[b].positions[held[k]]), em(0.17F), kInk, 8);
    }
  }
}

void draw_material_axes(const Body& body, int region, const BodySnapshot& now, const Camera& camera) {
  constexpr ImU32 kAxisColors[] = {IM_COL32(215, 40, 40, 255), IM_COL32(20, 140, 50, 255),
                                   IM_COL32(30, 80, 220, 255)};
  const Anisotropy& anisotropy = body.material_in(region).anisotropy;
  if (anisotropy.ratios == Vec3d::all(1)) return;
  const int stride = 1 + body.count() / 500;
  Vec3d rest_centre{}, centre{};
  auto moment = Mat3d::zero();
  double count = 0;
  for (int i = 0; i < body.count(); i += stride) {
    if (body.region_of(i) != region) continue;
    rest_centre += body.cloud.particles[i].position;
    centre += now.positions[i];
    moment += outer(now.positions[i], body.cloud.particles[i].position);
    ++count;
  }
  if (count == 0) return;
  moment = moment - outer(centre, rest_centre / count);
  const double size = std::sqrt(contract(moment, moment)) + 1e-30;
  const Mat3d axes =
      signed_svd(moment * (1 / size)).with(Vec3d::all(1)) * rotation_from_degrees(anisotropy.rotate);
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  for (int k = 0; k < 3; ++k) {
    const Vec3d arm =
        axes[k] * (1.5 * std::sqrt(size / count * anisotropy.ratios[k] / largest(anisotropy.ratios)));
    const ImVec2 from = on_screen(camera, centre / count - arm);
    const ImVec2 to = on_screen(camera, centre / count + arm);
    list.AddLine(from, to, IM_COL32_WHITE, em(0.32F));
    list.AddLine(from, to, kAxisColors[k], em(0.18F));
    const std::string label = fmt::format(" × {:.2g} ", anisotropy.ratios[k]);
    list.AddRectFilled(to, {to.x + ImGui::CalcTextSize(label.c_str()).x, to.y + em(1)}, kAxisColors[k],
                       em(0.3F));
    list.AddText(to, IM_COL32_WHITE, label.c_str());
  }
}

void draw_notice(const std::string& text) {
  if (text.empty()) return;
  const ImVec2 window = ImGui::GetIO().DisplaySize;
  const float width = window.x - em(1.5F);
  const ImVec2 size = ImGui::CalcTextSize(text.c_str(), nullptr, false, width);
  const ImVec2 corner{em(0.75F), window.y - size.y - em(0.4F)};
  ImDrawList& list = *ImGui::GetForegroundDrawList();
  list.AddRectFilled({0, corner.y - em(0.3F)}, window, IM_COL32(225, 229, 236, 235));
  list.AddText(nullptr, 0, corner, kInk, text.c_str(), nullptr, width);
}

void show_help(bool& is_open) {
  constexpr std::pair<const char*, const char*> kRows[] = {
      {"G, N, K", "Tools: grab, pin or unpin, knife"}, {"Drag the background", "Orbit"},
      {"Right- or Shift-drag, wheel", "Pan, zoom"},    {"F", "Back to the first view"},
      {"Space, full stop, R", "Pause, step, reset"},   {"Backspace", "Rewind a little"},
      {"P, C, L", "Particles, next colouring, plots"}, {"S, V, M", "Screenshot, record frames, record video"},
      {"Ctrl-S, F5", "Save the scene, load it again"}, {"Drop a file", "Open a mesh or a scene"},
      {"Ctrl-click a slider", "Type a value"},         {"H, Q", "This help, quit"},
  };
  const ImVec2 window = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({window.x / 2, window.y / 2}, ImGuiCond_Appearing, {0.5F, 0.5F});
  if (ImGui::Begin("Help", &is_open, ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoCollapse)) {
    for (const auto& [input, effect] : kRows) {
      ImGui::TextDisabled("%s", input);
      ImGui::SameLine(em(13));
      ImGui::TextUnformatted(effect);
    }
  }
  ImGui::End();
}

}  // namespace sinew
