#include "viewer/panels/side_panel.h"

#include <GLFW/glfw3.h>

#include "viewer/panels/material_panel.h"
#include "viewer/panels/object_panel.h"
#include "viewer/panels/stress_curve.h"
#include "viewer/tools/fitting.h"
#include "viewer/window.h"

namespace sinew {
namespace {

void list_objects(Workspace& space) {
  const Scene& scene = space.editor.scene();
  int rows = 0;
  const auto row = [&](Object object, const std::string& name, const std::string& kind, const Vec3d& color) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float right = corner.x + ImGui::GetContentRegionAvail().x;
    if (text_row(rows++, "     " + name, space.selected == object)) space.select(object);
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const Vec3f ink = as<float>(color);
    list.AddCircleFilled({corner.x + em(0.6F), corner.y + em(0.5F)}, em(0.3F), ImColor(ink.x, ink.y, ink.z));
    list.AddText({right - ImGui::CalcTextSize(kind.c_str()).x - em(0.3F), corner.y},
                 IM_COL32(190, 195, 205, 255), kind.c_str());
  };
  ImGui::BeginChild("objects", {0, 5.5F * ImGui::GetTextLineHeightWithSpacing()});
  row({}, "World", "gravity, wind, solver", Vec3d::all(1));
  for (size_t b = 0; b < scene.bodies.size();) {
    const BodyDescription& body = scene.bodies[b];
    const auto copies = std::ranges::count(scene.bodies, body.entry, &BodyDescription::entry);
    row({Object::Kind::body, body.entry}, body.name,
        fmt::format("{}{}", body.is_cloth() ? "cloth" : "solid",
                    copies > 1 ? fmt::format(" × {}", copies) : ""),
        body.color);
    b += copies;
  }
  for (int k = 0; k < std::ssize(scene.colliders); ++k)
    row({Object::Kind::collider, k}, scene.colliders[k].name, scene.colliders[k].cuts ? "blade" : "collider",
        scene.colliders[k].color);
  ImGui::EndChild();
}

/// Returns whether the user has asked to choose a table.
bool offer_material(Workspace& space, Form& form) {
  const Scene& scene = space.editor.scene();
  const BodyDescription& body = scene.bodies[space.selected.first_copy(scene)];
  if (body.region_count() > 1) {
    const auto name_of = [](int region) {
      return region == 0 ? "the rest" : fmt::format("region {}", region);
    };
    if (ImGui::BeginCombo("Part", name_of(space.region).c_str())) {
      for (int region = 0; region < body.region_count(); ++region) {
        if (ImGui::Selectable(name_of(region).c_str(), region == space.region)) space.region = region;
      }
      ImGui::EndCombo();
    }
    explain("The Paint tool adds to the region that is chosen here, or starts a new one.");
    if (space.region > 0) ImGui::SameLine();
    if (space.region > 0 && ImGui::Button("Remove"))
      form.set("regions", fmt::format("regions.{}", space.region - 1), "null");
  }
  MaterialSettings material = body.material_in(space.region);
  if (edit_material(material, body.is_cloth(), space.region == 0))
    form.add(setting_material(scene, space.selected, space.region, material));
  plot_stress_curve(material, test_of_selection(space));
  const bool asks_for_table = ImGui::Button("Fit to a tensile test…");
  explain("Or drop its table on the body.");
  if (space.frames_to_reveal_curve > 0) ImGui::SetScrollHereY(1);
  return asks_for_table;
}

/// The part of the panel that scrolls.
template <class Offer>
void scrolling(Offer offer) {
  ImGui::BeginChild("controls", {0, 0}, false, ImGuiWindowFlags_NoBackground);
  ImGui::PushItemWidth(em(11.5F));
  offer();
  ImGui::PopItemWidth();
  ImGui::EndChild();
}

}  // namespace

std::optional<FileBrowser::Purpose> show_side_panel(Workspace& space) {
  list_objects(space);
  const Object object = space.selected;
  Form form(space.editor, object.kind == Object::Kind::world ? "" : object.key());
  std::optional<FileBrowser::Purpose> asked;
  const auto tab = [&](const char* title, auto offer) {
    const bool is_forced = space.frames_to_reveal_curve > 0 && title == std::string_view("Material");
    if (!ImGui::BeginTabItem(title, nullptr, is_forced ? ImGuiTabItemFlags_SetSelected : 0)) return;
    ImGui::PushID(object.key().c_str());
    scrolling(offer);
    ImGui::PopID();
    ImGui::EndTabItem();
  };
  if (ImGui::BeginTabBar(object.is_body() ? "of a body" : "of another")) {
    if (object.kind == Object::Kind::world) tab("World", [&] { offer_world(space.editor.scene(), form); });
    if (object.is_body())
      tab("Material", [&] {
        if (offer_material(space, form)) asked = FileBrowser::Purpose::table;
      });
    if (object.kind != Object::Kind::world)
      tab("Object", [&] {
        if (offer_object(space, form)) asked = FileBrowser::Purpose::texture;
      });
    if (object.is_body()) tab("Rigging", [&] { offer_rigging(space, form); });
    ImGui::EndTabBar();
  }
  space.frames_to_reveal_curve = max(space.frames_to_reveal_curve - 1, 0);
  form.submit();
  return asked;
}

void show_toolbar(Workspace& space) {
  const auto offer = [&](Tool tool, const char* label, int key, const char* help) {
    if (choice_button(label, space.tool == tool, em(3.6F)) || Window::was_pressed(key)) {
      space.tool = tool;
      space.editor.notices.status = help;
      if (tool == Tool::place) space.session().physics.set_paused(space.status.is_paused = true);
    }
    explain(help);
    ImGui::SameLine();
  };
  offer(Tool::grab, "Grab", GLFW_KEY_G, "Drag a body to pull it. Key: G");
  offer(Tool::place, "Place", GLFW_KEY_W,
        "Click an object, then drag an arrow to move it, a ring to turn it or a square to scale it. Key: W");
  offer(Tool::pin, "Pin", GLFW_KEY_N, "Paint pins on a body. A stroke that begins on a pin erases. Key: N");
  offer(Tool::paint, "Paint", GLFW_KEY_B,
        "Paint a region, then give it a material of its own. A stroke that begins on it erases. Key: B");
  offer(Tool::cut, "Cut", GLFW_KEY_K, "Draw a stroke, and all that lies under it is cut. Key: K");
  ImGui::SameLine(0, em(1));
  ImGui::SetNextItemWidth(em(7.5F));
  int color = static_cast<int>(space.picture.color);
  if (ImGui::Combo("Colour by", &color, kQuantityNames.data(), kQuantityNames.size()))
    space.picture.color = static_cast<Quantity>(color);
  if (space.tool != Tool::pin && space.tool != Tool::paint) return;
  ImGui::SameLine(0, em(1.5F));
  ImGui::SetNextItemWidth(em(7.5F));
  edit_number("Brush size", space.brush_size, {0.3, 8, true});
  space.brush_size = clamp(space.brush_size, 0.1, 50.0);
}

}  // namespace sinew
