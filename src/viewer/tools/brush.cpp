#include "viewer/tools/brush.h"

#include "viewer/widgets.h"

namespace sinew {
namespace {

const Body& selected_body(Workspace& space) {
  return space.session().bodies()[space.selected.first_copy(space.session().scene())];
}

}  // namespace

bool Brush::update(Workspace& space) {
  const ImGuiIO& io = ImGui::GetIO();
  const bool is_over_scene = !io.WantCaptureMouse && ImGui::IsMousePosValid();
  if (is_over_scene) {
    for (const auto& [color, width] : {std::pair(IM_COL32_WHITE, 0.2F), std::pair(kInk, 0.1F)})
      ImGui::GetBackgroundDrawList()->AddCircle(io.MousePos, em(static_cast<float>(space.brush_size)), color,
                                                0, em(width));
  }
  const bool begins = is_over_scene && !io.KeyShift && ImGui::IsMouseClicked(ImGuiMouseButton_Left) &&
                      !space.editor.is_loading();
  if (!begins && !is_down_) return false;
  if (const std::optional<BodyHit> hit = begins ? pick_body(space) : std::nullopt) begin(space, *hit);
  if (!is_down_) return false;
  if (is_over_scene) sweep(space);
  if (!ImGui::IsMouseDown(ImGuiMouseButton_Left)) end(space);
  return true;
}

/// A quick hand moves farther in one frame than the brush is wide.
void Brush::sweep(Workspace& space) {
  const ImVec2 to = ImGui::GetIO().MousePos, from = std::exchange(pointer_, to);
  const int steps = 1 + static_cast<int>(std::hypot(to.x - from.x, to.y - from.y) /
                                         em(0.6F * static_cast<float>(space.brush_size)));
  for (int step = 1; step <= steps; ++step) {
    const float part = static_cast<float>(step) / static_cast<float>(steps);
    const auto hit = pick_body(space, {std::lerp(from.x, to.x, part), std::lerp(from.y, to.y, part)});
    if (hit && space.selected == Object{Object::Kind::body, space.session().scene().bodies[hit->body].entry})
      dab(space, *hit);
  }
}

void Brush::begin(Workspace& space, const BodyHit& hit) {
  space.select({Object::Kind::body, space.session().scene().bodies[hit.body].entry});
  const Body& body = selected_body(space);
  const auto holds = [&](const Pin& pin) {
    return std::ranges::binary_search(body.particles_in(pin.box, pin.stencil), hit.particle);
  };
  is_down_ = true;
  erases_ = space.tool == Tool::pin ? std::ranges::any_of(body.pins, holds)
                                    : space.region > 0 && body.region_of(hit.particle) == space.region;
  pointer_ = ImGui::GetIO().MousePos;
  particle_ = -1;
  dabs_.clear();
}

void Brush::dab(Workspace& space, const BodyHit& hit) {
  const Body& body = selected_body(space);
  // A solid that is held by fewer particles than this would swing, and tear at them.
  const double least = (body.is_cloth() ? 0.6 : 1.6) * body.spacing;
  const double metres = space.viewport.metres_at(space.shown->bodies[hit.body].positions[hit.particle]);
  const Dab dab{body.rest_position(hit.particle),
                max(least, em(static_cast<float>(space.brush_size)) * metres), erases_};
  if (particle_ >= 0 && length(body.rest_position(particle_) - dab.centre) < 0.4 * dab.radius) return;
  particle_ = hit.particle;
  if (space.tool == Tool::paint) return dabs_.push_back(dab);
  space.editor.apply(painting_pins(body, space.selected, dab));
}

void Brush::end(Workspace& space) {
  is_down_ = false;
  if (dabs_.empty() || !space.selected.is_body()) return;
  const Body& body = selected_body(space);
  const int region = space.region > 0 ? space.region : body.region_count();
  if (space.editor.apply(painting_region(body, space.selected, space.region, dabs_))) space.region = region;
}

std::vector<Mark> Brush::marks(Workspace& space) const {
  constexpr Vec3d kChosen{0.75, 0.3, 0.95}, kOther{0.85, 0.85, 0.85};
  if (space.tool != Tool::paint || !space.selected.is_body() ||
      !space.selected.is_in(space.session().scene()))
    return {};
  const Body& body = selected_body(space);
  const int b = space.selected.first_copy(space.session().scene());
  const Stencil stroke{.paint = is_down_ || space.editor.is_loading() ? dabs_ : std::vector<Dab>()};
  std::vector<Mark> marks{{b, {}, kChosen}, {b, {}, kOther}};
  for (int i = 0; i < body.count(); ++i) {
    const int region = body.region_of(i);
    const bool is_chosen = stroke.holds(region > 0 && region == space.region ? Pin().box : Bounds<double>(),
                                        body.rest_position(i));
    if (is_chosen || (region > 0 && region != space.region)) marks[is_chosen ? 0 : 1].particles.push_back(i);
  }
  return marks;
}

}  // namespace sinew
