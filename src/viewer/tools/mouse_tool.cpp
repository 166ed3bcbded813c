#include "viewer/tools/mouse_tool.h"

#include "viewer/widgets.h"

namespace sinew {

void MouseTool::update(Workspace& space) {
  const ImGuiIO& io = ImGui::GetIO();
  const bool is_placing = gizmo_.update(space);
  if (brush_.update(space) || is_placing) return;
  if (!stroke_.empty()) return follow_stroke(space);
  if (!io.WantCaptureMouse && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) return press(space);
  if (!ImGui::IsMouseDown(ImGuiMouseButton_Left)) release(space);
  if (!ImGui::IsMousePosValid()) return;
  if (grip_) return pull(space);
  if (!io.WantCaptureMouse) move_camera(space.viewport);
}

void MouseTool::press(Workspace& space) {
  const ImGuiIO& io = ImGui::GetIO();
  if (space.tool == Tool::cut && !io.KeyShift)
    return stroke_.push_back(space.viewport.ray_through(io.MousePos));
  if (space.tool == Tool::grab && !io.KeyShift) grip_ = pick_body(space);
  is_orbiting_ = !grip_;
  if (!grip_) return;
  if (!space.editor.is_loading())
    space.select({Object::Kind::body, space.session().scene().bodies[grip_->body].entry});
  space.session().physics.send(
      [grip = *grip_](Simulation& simulation) { simulation.grab(grip.body, grip.particle); });
}

void MouseTool::release(Workspace& space) {
  if (std::exchange(grip_, std::nullopt))
    space.session().physics.send([](Simulation& simulation) { simulation.release(); });
  const bool is_click = ImGui::GetIO().MouseDragMaxDistanceSqr[ImGuiMouseButton_Left] < square(em(0.25F));
  if (std::exchange(is_orbiting_, false) && is_click && space.tool <= Tool::place &&
      !space.editor.is_loading() && ImGui::IsMousePosValid())
    space.select(pick_object(space));
}

void MouseTool::pull(Workspace& space) {
  const ImGuiIO& io = ImGui::GetIO();
  const Viewport& viewport = space.viewport;
  grip_->depth *= std::pow(1.05, io.MouseWheel);
  const Vec3d pointer =
      viewport.camera.eye() + viewport.ray_through(io.MousePos) * grip_->depth + grip_->offset;
  space.session().physics.send([pointer](Simulation& simulation) { simulation.move_pointer(pointer); });
  const ImVec2 held =
      viewport.on_screen(space.shown->bodies[grip_->body].positions[grip_->particle] - grip_->offset);
  ImGui::GetBackgroundDrawList()->AddLine(held, io.MousePos, kInk, 2);
  ImGui::GetBackgroundDrawList()->AddCircleFilled(held, 5, kInk);
}

/// The whole stroke cuts at once, when it ends. A body that moved in between would leave gaps in a cut made
/// bit by bit.
void MouseTool::follow_stroke(Workspace& space) {
  constexpr double kPixelsApart = 6;
  const Viewport& viewport = space.viewport;
  const Vec3d eye = viewport.camera.eye();
  const bool has_ended = !ImGui::IsMouseDown(ImGuiMouseButton_Left);
  if (ImGui::IsMousePosValid()) {
    const Vec3d ray = viewport.ray_through(ImGui::GetIO().MousePos);
    if (length(ray - stroke_.back()) * viewport.half_height() >
        (has_ended ? 0 : kPixelsApart) * Camera::kSlope)
      stroke_.push_back(ray);
  }
  for (size_t k = 1; k < stroke_.size(); ++k)
    ImGui::GetBackgroundDrawList()->AddLine(viewport.on_screen(eye + stroke_[k - 1]),
                                            viewport.on_screen(eye + stroke_[k]), IM_COL32(220, 40, 50, 255),
                                            3);
  if (!has_ended) return;

  Mesh fan{{eye}, {}};
  for (const Vec3d& ray : std::exchange(stroke_, {}))
    fan.vertices.push_back(eye + ray * (100 * viewport.camera.distance));
  for (int k = 2; k < std::ssize(fan.vertices); ++k) fan.triangles.push_back({0, k - 1, k});
  space.session().physics.change_state([fan](Simulation& simulation) { simulation.cut(fan); });
}

void MouseTool::move_camera(Viewport& viewport) const {
  const ImGuiIO& io = ImGui::GetIO();
  const double right = io.MouseDelta.x / viewport.half_height();
  const double up = -io.MouseDelta.y / viewport.half_height();
  const auto drags = [](int button) { return ImGui::IsMouseDown(button) && !ImGui::IsMouseClicked(button); };
  if (drags(ImGuiMouseButton_Right) || drags(ImGuiMouseButton_Middle) || (is_orbiting_ && io.KeyShift)) {
    viewport.camera.pan(right, up);
  } else if (is_orbiting_) {
    viewport.camera.orbit(right, up);
  }
  viewport.camera.zoom(io.MouseWheel);
}

}  // namespace sinew
