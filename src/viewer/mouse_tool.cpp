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

void draw_tether(const Camera& camera, const Vec3d& point) {
  const ImGuiIO& io = ImGui::GetIO();
  const Vec3d seen = transposed(camera.axes()) * (point - camera.eye());
  if (seen.z >= 0) return;
  const Vec3f offset = as<float>(seen * (half_height() / (-seen.z * Camera::kSlope)));
  const ImVec2 held{io.DisplaySize.x / 2 + offset.x, io.DisplaySize.y / 2 - offset.y};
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
    for (const auto& [i, j, k] : triangles_[b]) {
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

void MouseTool::update(const Snapshot& snapshot, Camera& camera, PhysicsThread& physics) {
  const ImGuiIO& io = ImGui::GetIO();
  if (!io.WantCaptureMouse && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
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
