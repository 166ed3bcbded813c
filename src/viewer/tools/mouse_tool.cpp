#include "viewer/mouse_tool.h"

#include <imgui.h>

#include <algorithm>

#include "geometry/crossing.h"
#include "viewer/widgets.h"

namespace sinew {
namespace {

void draw_tether(const Camera& camera, const Vec3d& point) {
  const ImGuiIO& io = ImGui::GetIO();
  const ImVec2 held = on_screen(camera, point);

  ImGui::GetBackgroundDrawList()->AddLine(held, io.MousePos, kInk, 2);
  ImGui::GetBackgroundDrawList()->AddCircleFilled(held, 5, kInk);
}

}  // namespace

std::optional<MouseTool::Grip> MouseTool::pick(std::span<const Body> bodies, const Snapshot& snapshot,
                                               const Vec3d& eye, const Vec3d& ray) {
  Grip grip{-1, 0, DBL_MAX, {}};
  for (int b = 0; b < std::ssize(bodies); ++b) {
    const auto corner = [&](int vertex) { return as<double>(snapshot.bodies[b].surface[vertex]); };
    for (const auto& [i, j, k] : snapshot.bodies[b].triangles(bodies[b])) {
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
    ImGui::GetBackgroundDrawList()->AddLine(on_screen(camera, camera.eye() + stroke_[k - 1]),
                                            on_screen(camera, camera.eye() + stroke_[k]),
                                            IM_COL32(220, 40, 50, 255), 3);
  if (!has_ended) return;

  Mesh fan{{camera.eye()}, {}};
  for (const Vec3d& ray : std::exchange(stroke_, {}))
    fan.vertices.push_back(camera.eye() + ray * (100 * camera.distance));
  for (int k = 2; k < std::ssize(fan.vertices); ++k) fan.triangles.push_back({0, k - 1, k});
  physics.change_state([fan](Simulation& simulation) { simulation.cut(fan); });
}

void MouseTool::press(Session& session, const Snapshot& snapshot, const Camera& camera) {
  const ImGuiIO& io = ImGui::GetIO();
  const Vec3d ray = ray_through(camera, io.MousePos);
  if (tool == Tool::cut && !io.KeyShift) return stroke_.push_back(ray);
  const std::optional<Grip> hit =
      io.KeyShift ? std::nullopt : pick(session.bodies, snapshot, camera.eye(), ray);
  is_orbiting_ = !hit;
  if (!hit) return;
  if (tool == Tool::pin) return session.toggle_pin(hit->body, hit->particle);
  grip_ = hit;
  session.physics.send(
      [grip = *grip_](Simulation& simulation) { simulation.grab(grip.body, grip.particle); });
}

void MouseTool::update(Session& session, const Snapshot& snapshot, Camera& camera) {
  const ImGuiIO& io = ImGui::GetIO();
  PhysicsThread& physics = session.physics;
  if (!stroke_.empty()) return follow_stroke(camera, physics);
  if (!io.WantCaptureMouse && ImGui::IsMouseClicked(ImGuiMouseButton_Left))
    return press(session, snapshot, camera);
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
