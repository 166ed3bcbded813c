#include "viewer/overlays.h"

#include <fmt/core.h>

#include "math/svd.h"
#include "render/legend.h"
#include "viewer/tools/picking.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

constexpr int kCardFlags = ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                           ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoFocusOnAppearing |
                           ImGuiWindowFlags_NoNav;

/// Starts a card at `place`, with its text. end_card() moves `place` below the card.
void begin_card(const char* name, ImU32 color, const std::string& text, ImVec2 place,
                const Viewport& viewport) {
  ImGui::SetNextWindowPos(place);
  ImGui::PushStyleColor(ImGuiCol_WindowBg, color);
  ImGui::Begin(name, nullptr, kCardFlags);
  ImGui::PopStyleColor();
  ImGui::PushTextWrapPos(max(min(viewport.size.x - em(5), em(44)), em(5)));
  ImGui::TextUnformatted(text.c_str());
  ImGui::PopTextWrapPos();
}

void end_card(ImVec2& place) {
  place.y += ImGui::GetWindowHeight() + em(0.4F);
  ImGui::End();
}

bool is_card_closed() {
  ImGui::SameLine();
  return ImGui::SmallButton("×");
}

}  // namespace

void LegendOverlay::show(const ColorScale& scale, const Viewport& viewport) {
  if (scale.quantity == Quantity::none) return;
  const float pixels = ImGui::GetIO().DisplayFramebufferScale.y;
  const std::tuple wanted(scale.quantity, scale.low, scale.high, static_cast<int>(em(pixels)));
  if (std::exchange(drawn_, wanted) != wanted) {
    const Image card = draw_legend(scale, std::get<int>(wanted));
    card_.emplace(gl::texture_from(card, GL_RGB8));
    size_ = {static_cast<float>(card.width) / pixels, static_cast<float>(card.height) / pixels};
  }
  ImGui::SetNextWindowPos(viewport.far_corner(), ImGuiCond_Always, {1, 1});
  ImGui::Begin("legend", nullptr, kCardFlags | ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoInputs);
  show_picture(*card_, size_);
  ImGui::End();
}

void draw_selection(Workspace& space) {
  const Scene& scene = space.session().scene();
  if (space.selected.kind == Object::Kind::world || !space.selected.is_in(scene)) return;
  const std::array<Vec3d, 8> corners = corners_of(bounds_of(space.selected, scene, *space.shown));
  for (int corner = 0; corner < 8; ++corner) {
    for (const int axis : {1, 2, 4}) {
      const Vec3d end = corners[corner] + (corners[corner ^ axis] - corners[corner]) * 0.15;
      ImGui::GetBackgroundDrawList()->AddLine(space.viewport.on_screen(corners[corner]),
                                              space.viewport.on_screen(end), kAccent, em(0.1F));
    }
  }
}

void draw_material_axes(Workspace& space) {
  if (!space.selected.is_body() || space.editor.is_loading()) return;
  const int b = space.selected.first_copy(space.session().scene());
  const int region = space.region;
  const Body& body = space.session().bodies()[b];
  const BodySnapshot& now = space.shown->bodies[b];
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
    const ImVec2 from = space.viewport.on_screen(centre / count - arm);
    const ImVec2 to = space.viewport.on_screen(centre / count + arm);
    list.AddLine(from, to, IM_COL32_WHITE, em(0.32F));
    list.AddLine(from, to, kAxisColors[k], em(0.18F));
    const std::string label = fmt::format(" × {:.2g} ", anisotropy.ratios[k]);
    list.AddRectFilled(to, {to.x + ImGui::CalcTextSize(label.c_str()).x, to.y + em(1)}, kAxisColors[k],
                       em(0.3F));
    list.AddText(to, IM_COL32_WHITE, label.c_str());
  }
}

std::optional<MeshUse> show_cards(Workspace& space) {
  constexpr ImU32 kRed = IM_COL32(165, 35, 40, 255), kAmber = IM_COL32(125, 85, 15, 255);
  constexpr size_t kMostWarnings = 3;
  const Viewport& viewport = space.viewport;
  Notices& notices = space.editor.notices;
  ImVec2 place{viewport.corner.x + em(0.6F), viewport.corner.y + em(0.6F)};
  std::optional<MeshUse> asked;
  if (const std::optional<MeshUse> use = space.editor.file().use()) {
    begin_card("use", ImGui::GetColorU32(ImGuiCol_WindowBg),
               space.editor.file().path().filename().string() + " has opened as", place, viewport);
    for (int k = 0; k < std::ssize(kMeshUseNames); ++k) {
      if (k > 0) ImGui::SameLine();
      if (choice_button(kMeshUseNames[k], use == static_cast<MeshUse>(k), em(4.5F)) &&
          use != static_cast<MeshUse>(k))
        asked = static_cast<MeshUse>(k);
    }
    end_card(place);
  }
  if (!space.status.failure.empty()) {
    begin_card("failure", kRed, "Stopped: " + space.status.failure, place, viewport);
    end_card(place);
  }
  if (!notices.error.empty()) {
    begin_card("error", kRed, "Error: " + notices.error, place, viewport);
    if (is_card_closed()) notices.error.clear();
    end_card(place);
  }
  if (!notices.warnings.empty()) {
    std::string text;
    for (size_t k = 0; k < min(notices.warnings.size(), kMostWarnings); ++k)
      text += fmt::format("{}Warning: {}", k > 0 ? "\n" : "", notices.warnings[k]);
    if (notices.warnings.size() > kMostWarnings)
      text += fmt::format("\nThe terminal has {} more.", notices.warnings.size() - kMostWarnings);
    begin_card("warnings", kAmber, text, place, viewport);
    if (is_card_closed()) notices.warnings.clear();
    end_card(place);
  }
  return asked;
}

void show_help(bool& is_open) {
  constexpr std::pair<const char*, const char*> kRows[] = {
      {"G, W, N, B, K", "Tools: grab, place, pin, paint material, cut"},
      {"Click, Delete", "Select, remove"},
      {"Drag the background", "Orbit"},
      {"Right- or Shift-drag, wheel", "Pan, zoom"},
      {"F, A, Tab", "First view, see all, hide the panel"},
      {"Space, R", "Play or pause, back to the start"},
      {"Arrows, full stop, Backspace", "A frame on or back; a frame on; six back"},
      {"Drag or click a number", "Change it, or type it"},
      {"P, O, X, I", "Particles, bonds, wireframe, pins"},
      {"C, L", "Next colouring, plots"},
      {"S, V, M", "Screenshot, record frames, record video"},
      {"Ctrl-O, Ctrl-G, drop a file", "Open a mesh or a scene, the gallery"},
      {"Ctrl-S, F5", "Save the scene, load it again"},
      {"Ctrl-Z, Ctrl-Shift-Z", "Undo, redo"},
      {"H, Q", "This help, quit"},
  };
  const ImVec2 window = ImGui::GetIO().DisplaySize;
  ImGui::SetNextWindowPos({window.x / 2, window.y / 2}, ImGuiCond_Appearing, {0.5F, 0.5F});
  if (ImGui::Begin("Help", &is_open, ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoCollapse)) {
    for (const auto& [input, effect] : kRows) {
      ImGui::TextDisabled("%s", input);
      ImGui::SameLine(em(14));
      ImGui::TextUnformatted(effect);
    }
  }
  ImGui::End();
}

}  // namespace sinew
