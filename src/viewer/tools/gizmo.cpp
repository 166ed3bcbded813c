#include "viewer/tools/gizmo.h"

#include "viewer/widgets.h"
#include "viewer/window.h"

namespace sinew {
namespace {

// In heights of the font.
constexpr float kArmLength = 5.5F;
constexpr float kRingRadius = 3.6F;
constexpr float kGrabReach = 0.6F;

Vec3d flat(ImVec2 point) { return {point.x, point.y, 0}; }

/// The distance from a point to a polyline, and the direction of the nearest segment.
std::pair<double, Vec3d> nearest_on(const std::vector<ImVec2>& line, ImVec2 point) {
  std::pair nearest{length(flat(line[0]) - flat(point)), Vec3d{1, 0, 0}};
  for (size_t k = 1; k < line.size(); ++k) {
    const Vec3d step = flat(line[k]) - flat(line[k - 1]), way = flat(point) - flat(line[k - 1]);
    const double distance =
        length(way - step * clamp(dot(way, step) / (squared_length(step) + kTiny), 0.0, 1.0));
    if (distance <= nearest.first) nearest = {distance, normalized(step)};
  }
  return nearest;
}

Snapshot placed(Snapshot snapshot, const Scene& scene, Object object, const Placement& placement) {
  const Pose& first = object.pose(scene);
  const Pose map = placement.map_for(first);
  if (!object.is_body())
    snapshot.colliders[object.index] = {map.rotation * first.rotation, map(first.position)};
  for (size_t b = 0; b < scene.bodies.size() && object.is_body(); ++b) {
    if (scene.bodies[b].entry != object.index) continue;
    const Vec3d apart = scene.bodies[b].pose.position - first.position;
    for (Vec3f& vertex : snapshot.bodies[b].surface)
      vertex = as<float>(map(as<double>(vertex) - apart) + apart);
    for (Vec3d& position : snapshot.bodies[b].positions) position = map(position - apart) + apart;
  }
  return snapshot;
}

}  // namespace

std::vector<Gizmo::Handle> Gizmo::handles(Workspace& space, const Vec3d& centre) const {
  using enum Handle::Kind;
  constexpr int kSegments = 32;
  const Viewport& viewport = space.viewport;
  const Scene& scene = space.session().scene();
  const double unit = em(1) * viewport.metres_at(centre);
  const Vec3d to_eye = normalized(viewport.camera.eye() - centre);
  const auto at = [&](const Vec3d& direction, double distance) {
    return viewport.on_screen(centre + direction * (distance * unit));
  };
  const auto is_seen_end_on = [&](const Vec3d& axis) { return abs(dot(axis, to_eye)) > 0.99; };
  const bool has_size = space.selected.shape(scene).kind != Shape::Kind::plane;

  std::vector<Handle> all{{slide, -1, to_eye, {viewport.on_screen(centre)}}};
  const Vec3d diagonal = normalized(viewport.camera.axes().x + viewport.camera.axes().y);
  if (has_size) all.push_back({scale, -1, diagonal, {at(diagonal, kArmLength)}});
  for (int k = 0; k < 3; ++k) {
    const Vec3d axis = Mat3d::identity()[k], own = space.selected.pose(scene).rotation[k];
    if (!is_seen_end_on(axis)) all.push_back({move, k, axis, {at(axis, 1), at(axis, kArmLength)}});
    if (has_size && !is_seen_end_on(own) && can_stretch(scene, space.selected))
      all.push_back({stretch, k, -own, {at(-own, kArmLength)}});
  }
  for (int k = 0; k < 3; ++k) {
    // Only the near half of a ring is there, unless it faces the eye.
    const Vec3d axis = Mat3d::identity()[k];
    const bool is_whole = abs(dot(axis, to_eye)) > 0.85;
    const Vec3d near = is_whole ? perpendicular(axis) : normalized(across(to_eye, axis));
    Handle& ring = all.emplace_back(Handle{turn, k, axis, {}});
    for (int step = -kSegments; step <= kSegments; ++step) {
      const double angle = std::numbers::pi * step / kSegments * (is_whole ? 1 : 0.5);
      ring.line.push_back(at(near * std::cos(angle) + cross(axis, near) * std::sin(angle), kRingRadius));
    }
  }
  return all;
}

void Gizmo::draw(const Handle& handle, bool is_lit) {
  using enum Handle::Kind;
  ImDrawList& list = *ImGui::GetBackgroundDrawList();
  const ImU32 color = is_lit            ? IM_COL32(255, 200, 40, 255)
                      : handle.axis < 0 ? IM_COL32(70, 74, 86, 255)
                                        : kAxisColors[handle.axis];
  const ImVec2 end = handle.line.back();
  for (const auto& [ink, rim] :
       {std::pair(IM_COL32(255, 255, 255, 210), em(0.07F)), std::pair(color, 0.0F)}) {
    const float half = em(0.36F) + rim;
    list.AddPolyline(handle.line.data(), static_cast<int>(handle.line.size()), ink, 0, em(0.16F) + 2 * rim);
    if (handle.kind == slide) list.AddCircleFilled(end, half, ink);
    if (handle.kind == stretch || handle.kind == scale)
      list.AddRectFilled({end.x - half, end.y - half}, {end.x + half, end.y + half}, ink, em(0.1F));
    if (handle.kind != move) continue;
    const Vec3f tip = as<float>(normalized(flat(end) - flat(handle.line[0]))) * half;
    list.AddTriangleFilled({end.x + 1.4F * tip.x, end.y + 1.4F * tip.y},
                           {end.x - tip.x - tip.y, end.y - tip.y + tip.x},
                           {end.x - tip.x + tip.y, end.y - tip.y - tip.x}, ink);
  }
}

/// With Ctrl, turns go by 15°.
Placement Gizmo::dragged(const Viewport& viewport) const {
  using enum Handle::Kind;
  const ImVec2 to = ImGui::GetIO().MousePos;
  const Vec3d eye = viewport.camera.eye(), axis = held_->direction, centre = flat(viewport.on_screen(pivot_));
  // Where a ray meets the plane through the pivot that the handle moves in.
  const Vec3d normal = held_->kind == move ? across(eye - pivot_, axis) : viewport.camera.axes().z;
  const auto in_plane = [&](ImVec2 point) {
    const Vec3d ray = viewport.ray_through(point);
    return ray * (dot(eye - pivot_, normal) / max(-dot(ray, normal), 0.05 * length(normal)));
  };
  const Vec3d way = in_plane(to) - in_plane(from_), arm = flat(from_) - centre;
  const double factor = max(dot(flat(to) - centre, arm) / (squared_length(arm) + kTiny), 0.05);
  const double degrees = dot(flat(to) - flat(from_), flat(along_)) / em(kRingRadius) / kRadiansPerDegree;
  const double snap = ImGui::GetIO().KeyCtrl ? 15 : 1;

  Placement placement{pivot_};
  if (held_->kind == slide) placement.move = way;
  if (held_->kind == move) placement.move = axis * dot(way, axis);
  if (held_->kind == stretch) placement.scale[held_->axis] = factor;
  if (held_->kind == scale) placement.scale = Vec3d::all(factor);
  if (held_->kind == turn) placement.turn = rotation_from_degrees(axis * (snap * std::round(degrees / snap)));
  return placement;
}

bool Gizmo::update(Workspace& space) {
  const ImGuiIO& io = ImGui::GetIO();
  const Scene& scene = space.session().scene();
  const bool is_offered = space.tool == Tool::place && space.selected.kind != Object::Kind::world;
  if (!is_offered || !space.editor.is_loading()) preview_.reset();
  if (preview_) space.shown = preview_;
  if (!is_offered || space.editor.is_loading() || Window::was_escaped() || !ImGui::IsMousePosValid())
    held_.reset();
  if (!is_offered || space.editor.is_loading()) return false;

  Vec3d centre = bounds_of(space.selected, scene, *space.start).centre();
  if (held_) {
    const Placement placement = dragged(space.viewport);
    space.shown = preview_ =
        std::make_shared<Snapshot>(placed(*space.start, scene, space.selected, placement));
    centre += placement.move;
    if (!ImGui::IsMouseDown(ImGuiMouseButton_Left)) {
      held_.reset();
      if (flat(io.MousePos) != flat(from_))
        space.editor.apply(placing(space.editor, space.selected, placement));
      return true;
    }
  }

  const std::vector<Handle> all = handles(space, centre);
  const auto lit = std::ranges::find_if(all, [&](const Handle& handle) {
    if (held_) return handle.kind == held_->kind && handle.axis == held_->axis;
    return !io.WantCaptureMouse && nearest_on(handle.line, io.MousePos).first < em(kGrabReach);
  });
  for (auto k = std::ssize(all); k-- > 0;) draw(all[k], k == lit - all.begin());
  if (lit != all.end() && ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
    const Vec3f along = as<float>(nearest_on(lit->line, io.MousePos).second);
    held_ = *lit;
    from_ = io.MousePos;
    along_ = {along.x, along.y};
    pivot_ = centre;
  }
  return held_.has_value();
}

}  // namespace sinew
