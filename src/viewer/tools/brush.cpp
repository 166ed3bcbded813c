#include "viewer/tools/brush.h"

#include "viewer/widgets.h"

namespace sinew {

bool Brush::update(Workspace& space) {
  const ImGuiIO& io = ImGui::GetIO();
  if (stroke_ &&
      (stroke_->tool != space.tool || stroke_->object != space.selected || space.editor.is_loading()))
    stroke_.reset();
  if (space.tool != Tool::pin && space.tool != Tool::paint) return false;
  const bool is_over_scene = !io.WantCaptureMouse && ImGui::IsMousePosValid();
  if (is_over_scene) {
    for (const auto& [color, width] : {std::pair(IM_COL32_WHITE, 0.2F), std::pair(kInk, 0.1F)})
      ImGui::GetBackgroundDrawList()->AddCircle(io.MousePos, em(static_cast<float>(space.brush_size)), color,
                                                0, em(width));
  }
  const bool begins = is_over_scene && !io.KeyShift && ImGui::IsMouseClicked(ImGuiMouseButton_Left) &&
                      !space.editor.is_loading();
  if (const std::optional<BodyHit> hit = begins ? pick_body(space) : std::nullopt) begin(space, *hit);
  if (!stroke_) return false;
  if (is_over_scene) sweep(space);
  if (!ImGui::IsMouseDown(ImGuiMouseButton_Left)) end(space);
  return true;
}

void Brush::begin(Workspace& space, const BodyHit& hit) {
  space.select({Object::Kind::body, space.session().scene().bodies[hit.body].entry});
  const Body& body = space.session().bodies()[hit.body];
  const auto holds = [&](const Pin& pin) {
    return std::ranges::binary_search(body.particles_in(pin.box, pin.stencil), hit.particle);
  };
  const bool erases = space.tool == Tool::pin
                          ? std::ranges::any_of(body.pins, holds)
                          : space.region > 0 && body.region_of(hit.particle) == space.region;
  stroke_ = {space.tool, space.selected, hit.body, erases, ImGui::GetIO().MousePos};
}

/// Dabs all along the pointer's path, which in one frame may be longer than the brush is wide.
void Brush::sweep(Workspace& space) {
  const ImVec2 to = ImGui::GetIO().MousePos, from = std::exchange(stroke_->pointer, to);
  const int steps = 1 + static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) /
                                         em(0.6F * static_cast<float>(space.brush_size)));
  for (int step = 1; step <= steps; ++step) {
    const float part = static_cast<float>(step) / static_cast<float>(steps);
    const auto hit = pick_body(space, {std::lerp(from.x, to.x, part), std::lerp(from.y, to.y, part)});
    if (hit && hit->body == stroke_->body) dab(space, *hit);
  }
}

void Brush::dab(Workspace& space, const BodyHit& hit) {
  const Body& body = space.session().bodies()[hit.body];
  // A smaller dab would pin so few of a solid's particles that it would swing, and tear at them.
  const double least = (body.is_cloth() ? 0.6 : 1.6) * body.spacing;
  const double metres = space.viewport.metres_at(space.shown->bodies[hit.body].positions[hit.particle]);
  const Dab dab{body.rest_position(hit.particle),
                max(least, em(static_cast<float>(space.brush_size)) * metres), stroke_->erases};
  if (!stroke_->dabs.empty() && length(stroke_->dabs.back().centre - dab.centre) < 0.4 * dab.radius) return;
  stroke_->dabs.push_back(dab);
  if (space.tool == Tool::pin) space.editor.apply(painting_pins(space.session(), hit.body, dab));
}

void Brush::end(Workspace& space) {
  const Stroke stroke = *std::exchange(stroke_, std::nullopt);
  if (stroke.tool == Tool::pin || stroke.dabs.empty()) return;
  const int region = space.region > 0 ? space.region : space.session().bodies()[stroke.body].region_count();
  if (space.editor.apply(painting_region(space.session(), stroke.body, space.region, stroke.dabs)))
    space.region = region;
}

std::vector<Mark> Brush::marks(Workspace& space) const {
  constexpr Vec3d kChosen{0.75, 0.3, 0.95}, kOther{0.85, 0.85, 0.85};
  std::vector<Mark> marks;
  const std::span<const Body> bodies = space.session().bodies();
  for (int b = 0; b < std::ssize(bodies) && space.tool == Tool::paint; ++b) {
    if (space.selected != Object{Object::Kind::body, space.session().scene().bodies[b].entry}) continue;
    const Stencil fresh{.paint = stroke_ && stroke_->body == b ? stroke_->dabs : std::vector<Dab>()};
    Mark chosen{b, {}, kChosen}, others{b, {}, kOther};
    for (int i = 0; i < bodies[b].count(); ++i) {
      const int region = bodies[b].region_of(i);
      if (fresh.holds(region > 0 && region == space.region ? Pin().box : Bounds<double>(),
                      bodies[b].rest_position(i))) {
        chosen.particles.push_back(i);
      } else if (region > 0 && region != space.region) {
        others.particles.push_back(i);
      }
    }
    marks.insert(marks.end(), {chosen, others});
  }
  return marks;
}

}  // namespace sinew
