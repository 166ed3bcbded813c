#include "viewer/scene_panel.h"

#include <fmt/core.h>

#include "viewer/material_panel.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

void rebuild_with(Session& session, Loader& loader, const std::string& key, const std::string& value) {
  SceneFile file = session.file();
  file.set(key, value);
  loader.rebuild(file);
}

std::string unused_name(const Scene& scene, const std::string& stem) {
  for (int number = 1;; ++number) {
    std::string name = stem + std::to_string(number);
    if (std::ranges::count(scene.bodies, name, &BodyDescription::name) == 0) return name;
  }
}

/// ImGui's pushes must be undone even when a change is refused.
class Scope {
 public:
  explicit Scope(const std::string& name) { ImGui::PushID(name.c_str()); }
  Scope(const Scope&) = delete;
  ~Scope() { ImGui::PopID(); }
};

}  // namespace

void ScenePanel::offer_additions(Session& session, Loader& loader, const Bounds<double>& bounds) {
  const Scene& scene = session.scene();
  const double size = 0.35 * largest(bounds.size());
  const auto add_body = [&](const char* stem, const std::string& shape) {
    rebuild_with(
        session, loader, fmt::format("bodies.{}", scene.bodies.back().entry + 1),
        fmt::format(R"({{"name": "{}", "shape": {}, "position": {}, "particles": 1500}})",
                    unused_name(scene, stem), shape,
                    json_vector({bounds.centre().x, bounds.high.y + 0.7 * size, bounds.centre().z})));
  };
  const auto add_collider = [&](const std::string& shape, const Vec3d& position) {
    rebuild_with(session, loader, fmt::format("colliders.{}", scene.colliders.size()),
                 fmt::format(R"({{"shape": {}, "position": {}}})", shape, json_vector(position)));
  };
  const std::string ball = fmt::format(R"({{"sphere": {:.3g}}})", size / 2);
  const std::string box = fmt::format(R"({{"box": [{0:.3g}, {0:.3g}, {0:.3g}]}})", size);
  const Vec3d beside{bounds.high.x + 0.7 * size, bounds.low.y + size / 2, bounds.centre().z};

  if (ImGui::MenuItem("Soft ball")) add_body("ball", ball);
  if (ImGui::MenuItem("Soft box")) add_body("box", box);
  if (ImGui::MenuItem("Cloth"))
    add_body("cloth", fmt::format(R"({{"sheet": [{0:.3g}, {0:.3g}]}})", 3 * size));
  if (ImGui::InputTextWithHint("##mesh", "Path of a mesh, then Enter", mesh_path_.data(), mesh_path_.size(),
                               ImGuiInputTextFlags_EnterReturnsTrue) &&
      mesh_path_[0] != 0) {
    add_body("mesh", fmt::format(R"({{"mesh": {}}}, "fit": {:.3g})",
                                 json_quoted(std::filesystem::absolute(mesh_path_.data())), size));
    ImGui::CloseCurrentPopup();
  }
  ImGui::Separator();
  if (ImGui::MenuItem("Floor")) add_collider(R"({"plane": [0, 1, 0]})", {0, bounds.low.y - 0.2 * size, 0});
  if (ImGui::MenuItem("Hard ball")) add_collider(ball, beside);
  if (ImGui::MenuItem("Hard box")) add_collider(box, beside);
}

void ScenePanel::offer_place(Session& session, Loader& loader, const std::string& key, const Vec3d& position,
                             bool can_move) {
  if (can_move) {
    const Vec3f now = as<float>(position);
    std::array<float, 3>& shown = dragged_.try_emplace(key, std::array{now.x, now.y, now.z}).first->second;
    ImGui::DragFloat3("Start (m)", shown.data(), static_cast<float>(session.bodies[0].spacing / 4));
    explain("Drag to move it. The scene then starts again.");
    if (ImGui::IsItemDeactivatedAfterEdit())
      rebuild_with(session, loader, key + ".position", json_vector({shown[0], shown[1], shown[2]}));
    if (!ImGui::IsItemActive()) dragged_.erase(key);
  }
  if (ImGui::Button("Remove")) rebuild_with(session, loader, key, "null");
}

void ScenePanel::offer_body(Session& session, Loader& loader, int b) {
  const Body& body = session.bodies[b];
  int& region = regions_[b];
  region = min(region, body.region_count() - 1);
  if (body.region_count() > 1)
    ImGui::SliderInt("Region", &region, 0, body.region_count() - 1, region == 0 ? "the rest" : "%d",
                     ImGuiSliderFlags_AlwaysClamp);
  open_.emplace_back(b, region);
  MaterialSettings material = body.material_in(region);
  if (edit_material(material, body.is_cloth(), region == 0)) session.set_material(b, region, material);
  // Pins, regions and forces are placed in the world, and would be left behind.
  offer_place(session, loader, fmt::format("bodies.{}", session.scene().bodies[b].entry), body.pose.position,
              body.pins.empty() && body.regions.empty() && body.forces.empty());
}

void ScenePanel::offer_sections(Session& session, Loader& loader) {
  const Scene& scene = session.scene();
  open_.clear();
  int method = static_cast<int>(session.method());
  if (ImGui::Combo("Solver", &method, kMethodNames.data(), kMethodNames.size()))
    session.set_method(static_cast<Method>(method));
  for (int b = 0; b < std::ssize(scene.bodies); ++b) {
    if (b > 0 && scene.bodies[b].entry == scene.bodies[b - 1].entry) continue;
    const Scope scope(scene.bodies[b].place);
    if (ImGui::TreeNodeEx("body",
                          ImGuiTreeNodeFlags_CollapsingHeader | (b == 0 ? ImGuiTreeNodeFlags_DefaultOpen : 0),
                          "%s", scene.bodies[b].name.c_str()))
      offer_body(session, loader, b);
  }
  if (scene.colliders.empty() || !ImGui::CollapsingHeader("Colliders")) return;
  for (size_t k = 0; k < scene.colliders.size(); ++k) {
    constexpr const char* kShapeNames[] = {"box", "sphere", "plane", "sheet", "mesh"};
    const std::string key = fmt::format("colliders.{}", k);
    const Scope scope(key);
    offer_place(session, loader, key, scene.colliders[k].pose.position, true);
    ImGui::SameLine();
    ImGui::TextDisabled("%s", kShapeNames[static_cast<int>(scene.colliders[k].shape.kind)]);
  }
}

}  // namespace sinew
