#include "viewer/mouse_tool.h"

#include <imgui.h>

#include <algorithm>

#include "geometry/crossing.h"

namespace sinew {
namespace {

double half_height() { return max(ImGui::GetIO().DisplaySize.y, 1.0F) / 2; }

Vec3d ray_through(const Camera& camera, ImVec2 point) {
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  return camera.ray((point.x - size.x / 2) / half_height(), (size.y / 2 - point.y) / half_height());
}

ImVec2 on_screen(const Camera& camera, const Vec3d& ray) {
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  const Vec3d seen = transposed(camera.axes()) * ray;
  const Vec3f offset = as<float>(seen * (half_height() / (abs(seen.z) * Camera::kSlope + kTiny)));
  return {size.x / 2 + offset.x, size.y / 2 - offset.y};
}

void draw_tether(const Camera& camera, const Vec3d& point) {
  const ImGuiIO& io = ImGui::GetIO();
  const ImVec2 held = on_screen(camera, point - camera.eye());
  constexpr ImU32 kInk = IM_COL32(30, 34, 44, 230);
  ImGui::GetBackgroundDrawList()->AddLine(held, io.MousePos, kInk, 2);
  ImGui::GetBackgroundDrawList()->AddCircleFilled(held, 5, kInk);
}

}  // namespace

MouseTool::MouseTool(std::span<const Body> bodies) {
  for (const Body& body : bodies) triangles_.push_back(body.surface.triangles);
}

std::optional<MouseTool::Grip> MouseTool::pick(const Snapshot& snapshot, const Vec3d& eye,
                                               const Vec3d& ray) const {
  Grip grip{-1, 0, DBL_MAX, {}};
  for (int b = 0; b < std::ssize(triangles_); ++b) {
    const auto corner = [&](int vertex) { return as<double>(snapshot.bodies[b].surface[vertex]); };
    const auto& broken = snapshot.bodies[b].broken;
    for (const auto& [i, j, k] : broken ? broken->mesh.triangles : triangles_[b]) {
      const auto depth = line_crossing(eye, ray, {corner(i), corner(j), corner(k)});
      if (depth && *depth > 0 && *depth < grip.depth) grip = {b, 0, *depth, {}};
    }
  }
  if (grip.body < 0) return std::nullopt;
  const Vec3d hit = eye + ray * grip.depth;
  const std::vector<Vec3d>& positions = snapshot.bodies[grip.body].positions;
  const auto nearest =
      std::ranges::min_element(positions, {}, [&](const Vec3d& at) { return squared_length(at - hit); });
  return Grip{grip.body, static_cast<int>(nearest - positions.begin()), grip.depth, *nearest - hit};
}

/// The whole stroke cuts at once, when it ends. A body that moved in between would leave gaps in a cut made
/// bit by bit.
void MouseTool::follow_stroke(const Camera& camera, PhysicsThread& physics) {
  constexpr double kPixelsApart = 6;
  const bool has_ended = !ImGui::IsMouseDown(ImGuiMouseButton_Left);
  if (ImGui::IsMousePosValid()) {
    const Vec3d ray = ray_through(camera, ImGui::GetIO().MousePos);
    if (length(ray - stroke_.back()) * half_height() > (has_ended ? 0 : kPixelsApart) * Camera::kSlope)
      stroke_.push_back(ray);
  }
  for (size_t k = 1; k < stroke_.size(); ++k)
    ImGui::GetBackgroundDrawList()->AddLine(on_screen(camera, stroke_[k - 1]), on_screen(camera, stroke_[k]),
                                            IM_COL32(220, 40, 50, 255), 3);
  if (!has_ended) return;

  Mesh fan{{camera.eye()}, {}};
  for (const Vec3d& ray : std::exchange(stroke_, {}))
    fan.vertices.push_back(camera.eye() + ray * (100 * camera.distance));
  for (int k = 2; k < std::ssize(fan.vertices); ++k) fan.triangles.push_back({0, k - 1, k});
  physics.change_state([fan](Simulation& simulation) { simulation.cut(fan); });
}

void MouseTool::update(const Snapshot& snapshot, Camera& camera, PhysicsThread& physics) {
  const ImGuiIO& io = ImGui::GetIO();
  if (!stroke_.empty()) return follow_stroke(camera, physics);
  if (!io.WantCaptureMouse && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
    if (tool == Tool::cut && !io.KeyShift) return stroke_.push_back(ray_through(camera, io.MousePos));
    grip_ = io.KeyShift ? std::nullopt : pick(snapshot, camera.eye(), ray_through(camera, io.MousePos));
    is_orbiting_ = !grip_;
    if (grip_)
      physics.send([grip = *grip_](Simulation& simulation) { simulation.grab(grip.body, grip.particle); });
    return;
  }
  if (!ImGui::IsMouseDown(ImGuiMouseButton_Left)) {
    if (grip_) physics.send([](Simulation& simulation) { simulation.release(); });
    grip_.reset();
    is_orbiting_ = false;
  }
  if (!ImGui::IsMousePosValid()) return;

  if (grip_) {
    grip_->depth *= std::pow(1.05, io.MouseWheel);
    const Vec3d pointer = camera.eye() + ray_through(camera, io.MousePos) * grip_->depth + grip_->offset;
    physics.send([pointer](Simulation& simulation) { simulation.move_pointer(pointer); });
    draw_tether(camera, snapshot.bodies[grip_->body].positions[grip_->particle] - grip_->offset);
  } else if (!io.WantCaptureMouse) {
    const double right = io.MouseDelta.x / half_height();
    const double up = -io.MouseDelta.y / half_height();
    const auto drags = [](int button) {
      return ImGui::IsMouseDown(button) && !ImGui::IsMouseClicked(button);
    };
    if (drags(ImGuiMouseButton_Right) || drags(ImGuiMouseButton_Middle) || (is_orbiting_ && io.KeyShift)) {
      camera.pan(right, up);
    } else if (is_orbiting_) {
      camera.orbit(right, up);
    }
    camera.zoom(io.MouseWheel);
  }
}

}  // namespace sinew
