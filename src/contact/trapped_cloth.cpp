#include "contact/trapped_cloth.h"

#include "exec/archive.h"

namespace sinew {
namespace {

/// Trapped cloth is eased out by this many spacings a second.
constexpr double kEasingSpeed = 6;

/// In spacings: how far a spring may get ahead of its particle, which bounds its force, and how high it may
/// lift one whose triangles still cross.
constexpr double kMostLag = 0.15;
constexpr double kMostLift = 0.5;

/// Marks a particle that has only just been caught.
constexpr float kNoHeight = FLT_MAX;

}  // namespace

TrappedCloth::TrappedCloth(const World& world, const State& state, const Colliders& convex,
                           const DeformingColliders& deforming)
    : world_(world), state_(state), pinches_(world, convex, deforming) {
  for (const LiveBody& body : world.bodies()) {
    if (!body.is_cloth() || pinches_.meshes().empty()) continue;
    const std::vector<Triangle>& triangles = body.rest.shell.triangles;
    Garment garment{body, Groups(body.count(), 3 * triangles.size(),
                                 [&](int corner) { return triangles[corner / 3][corner % 3]; })};
    for (PosedCollider& mesh : pinches_.meshes()) garment.sides.push_back(side_of(body, mesh));
    garment.hints.resize(body.count());
    garments_.emplace(&body, std::move(garment));
  }
}

/// Cloth belongs inside a mesh if all of it starts there, or most of it starts deep in there.
double TrappedCloth::side_of(const LiveBody& body, PosedCollider& mesh) const {
  constexpr size_t kSamples = 200;
  const std::vector<Vec3d> starts = body.rest.start_positions();
  int samples = 0, inside = 0, deep = 0;
  for (size_t i = 0; i < starts.size() && mesh.encloses(); i += starts.size() / kSamples + 1, ++samples) {
    if (!mesh.bounds().contains(starts[i]) || !mesh.tree().contains(starts[i])) continue;
    ++inside;
    deep += mesh.tree().nearest(starts[i], 2 * body.spacing).triangle < 0 ? 1 : 0;
  }
  return inside == samples || 2 * deep > samples ? -1 : 1;
}

std::array<Vec3d, 3> TrappedCloth::corners_of(const Garment& garment, int triangle) const {
  const auto at = [&](int k) {
    return as<double>(positions_[garment.body.first + garment.body.rest.shell.triangles[triangle][k]]);
  };
  return {at(0), at(1), at(2)};
}

/// Whether a point is on the wrong side of a mesh.
bool TrappedCloth::is_inside(const Garment& garment, int mesh, const Vec3d& point) {
  PosedCollider& own = pinches_.meshes()[mesh];
  return own.encloses() &&
         (own.bounds().contains(point) && own.tree().contains(point)) == (garment.sides[mesh] > 0);
}

bool TrappedCloth::has_crossing_at(const Garment& garment, int i) {
  return std::ranges::any_of(garment.corners[i], [&](int corner) {
    return !garment.body.cloud().is_torn(garment.body.rest.shell.triangles[corner / 3]) &&
           std::ranges::any_of(pinches_.meshes(), [&](PosedCollider& mesh) {
             return mesh.is_crossed_by(corners_of(garment, corner / 3));
           });
  });
}

void TrappedCloth::catch_crossings(const Garment& garment, std::map<int, Caught>& caught) {
  const LiveBody& body = garment.body;
  for (int m = 0; m < std::ssize(pinches_.meshes()); ++m) {
    PosedCollider& mesh = pinches_.meshes()[m];
    if (!mesh.encloses()) continue;
    const auto add = [&](int i) {
      caught.try_emplace(body.first + i,
                         Caught{body.first + i, m, static_cast<float>(garment.sides[m]), kNoHeight});
    };
    bool is_crossed = false;
    for (int t = 0; t < std::ssize(body.rest.shell.triangles); ++t) {
      if (body.cloud().is_torn(body.rest.shell.triangles[t]) || !mesh.is_crossed_by(corners_of(garment, t)))
        continue;
      is_crossed = true;
      for (const int i : body.rest.shell.triangles[t]) add(i);
    }
    for (int i = 0; i < body.count() && is_crossed; ++i) {
      if (is_inside(garment, m, as<double>(positions_[body.first + i]))) add(i);
    }
  }
}

/// Beside a narrow place, the middles of triangles and edges are tried too, because a pinch may be smaller
/// than a triangle.
void TrappedCloth::catch_pinched(Garment& garment, std::map<int, Caught>& caught) {
  const LiveBody& body = garment.body;
  const double least = Pinches::kLeastRoom * body.radius(0);
  const auto is_pinched = [&](const Pinches::Foot& foot, const std::array<double, 2>& room) {
    return room[1] < least && room[1] < room[0] - 1e-4 * least && foot.distance < room[0] + least;
  };
  const auto add = [&](int i, const Pinches::Foot& foot) {
    caught.try_emplace(body.first + i,
                       Caught{body.first + i, foot.mesh, static_cast<float>(foot.side), kNoHeight});
  };
  std::vector<int> narrow;
  for (int i = 0; i < body.count(); ++i) {
    if (caught.contains(body.first + i)) continue;
    const auto foot = pinches_.foot_at_risk(as<double>(positions_[body.first + i]),
                                            least + 0.5 * body.spacing, garment.hints[i]);
    if (!foot) continue;
    const std::array room = pinches_.room_over(*foot, least + body.spacing);
    if (is_pinched(*foot, room)) {
      add(i, *foot);
    } else if (room[1] < least + body.spacing) {
      for (const int corner : garment.corners[i]) narrow.push_back(corner / 3);
    }
  }
  sort_without_repeats(narrow);
  for (const int t : narrow) {
    const Triangle& own = body.rest.shell.triangles[t];
    if (body.cloud().is_torn(own)) continue;
    const auto [a, b, c] = corners_of(garment, t);
    for (const Vec3d& weights :
         {Vec3d::all(1.0 / 3), Vec3d{0.5, 0.5, 0}, Vec3d{0, 0.5, 0.5}, Vec3d{0.5, 0, 0.5}}) {
      const auto is_loose = [&](int k) { return weights[k] > 0 && caught.contains(body.first + own[k]); };
      if (is_loose(0) || is_loose(1) || is_loose(2)) continue;
      Pinches::Foot hint = garment.hints[own[0]];
      const auto foot = pinches_.foot_at_risk(Mat3d{a, b, c} * weights, least, hint);
      if (foot && is_pinched(*foot, pinches_.room_over(*foot, least))) add(own[weights.x > 0 ? 0 : 1], *foot);
    }
  }
}

/// Returns a particle's spring, or none if it can be released. `rise` is how far it may be eased out in this
/// span.
std::optional<Trap> TrappedCloth::set_trap(const Garment& garment, Caught& caught, double rise) {
  const LiveBody& body = garment.body;
  const double thickness = body.radius(0);
  const Vec3d point = as<double>(positions_[caught.particle]);
  PosedCollider& mesh = pinches_.meshes()[caught.mesh];
  Pinches::Foot foot = pinches_.foot_on(caught.mesh, mesh.tree().nearest_of_all(point, 4 * thickness), point);
  foot.take_side(mesh.encloses() ? garment.sides[caught.mesh] : caught.side);
  const double height = dot(point - foot.spots[0].point, foot.spots[0].normal);

  const double least = Pinches::kLeastRoom * thickness;
  double room = pinches_.room_over(foot, least)[1];
  bool is_clear = height > 0.5 * thickness;
  for (int m = 0; m < std::ssize(pinches_.meshes()); ++m) {
    if (is_inside(garment, m, foot.spots[0].point + foot.spots[0].normal * (0.5 * thickness))) room = 0;
    is_clear = is_clear && !is_inside(garment, m, point);
  }
  const bool is_new = caught.height == kNoHeight;
  is_clear = is_clear && !has_crossing_at(garment, caught.particle - body.first);
  if (!is_new && room >= least && is_clear) return std::nullopt;

  const double lag = kMostLag * body.spacing;
  const double first =
      is_new ? height : clamp(static_cast<double>(caught.height), height - lag, height + lag);
  const double goal = room < least ? max(min(height, room / 2), thickness)
                      : is_clear   ? height
                                   : max(height, kMostLift * body.spacing + thickness);
  caught.height = static_cast<float>(min(goal, first + rise));
  return Trap{caught.particle,
              mesh.body().collider,
              TrianglePoint::under(point, mesh.mesh(), foot.triangle, mesh.body().first),
              static_cast<float>(foot.side),
              static_cast<float>(first),
              caught.height};
}

void TrappedCloth::look_ahead(double begin, double end, double frame_end, bool is_static) {
  constexpr double kSpan = 1.0 / 60;
  if (end <= end_ + 1e-9 * (end - begin) || garments_.empty() ||
      !(has_suspicion_ || pinches_.are_possible() || count() > 0))
    return;
  begin_ = begin;
  end_ = min(frame_end, begin + (end - begin) * std::ceil(kSpan / (end - begin) - 1e-6));
  pinches_.set_span(begin_, end_);
  positions_ = download(world_.device(), state_.position, world_.particles().cloth_end);

  std::map<int, Caught> caught;
  for (const Caught& own : caught_) caught[own.particle] = own;
  for (auto& [body, garment] : garments_) {
    if (has_suspicion_) catch_crossings(garment, caught);
    if (pinches_.are_possible()) catch_pinched(garment, caught);
  }
  has_suspicion_ = false;

  std::vector<Trap> traps;
  caught_.clear();
  for (auto& [particle, own] : caught) {
    const LiveBody& body = world_.body_at(particle);
    const auto trap =
        set_trap(garments_.at(&body), own, body.spacing * (is_static ? 10 : kEasingSpeed * (end_ - begin_)));
    if (!trap) continue;
    traps.push_back(*trap);
    caught_.push_back(own);
  }
  if (!traps.empty()) upload_traps(traps);
}

void TrappedCloth::upload_traps(const std::vector<Trap>& traps) {
  std::vector<int> trap_of(world_.particles().count);
  for (int k = 0; k < std::ssize(traps); ++k) trap_of[traps[k].particle] = k + 1;
  if (trap_of_.size() == 0) trap_of_ = Buffer<int>(world_.device(), trap_of.size());
  if (traps_.size() < std::ssize(traps)) traps_ = Buffer<Trap>(world_.device(), 2 * traps.size());
  trap_of_.upload(trap_of);
  traps_.upload(traps);
}

void TrappedCloth::pull(double end, Records<Vec3f> move, Field<Vec3f> load, Field<float> tether,
                        Field<float> disturbed) {
  for_each(world_.device(), count(),
           PullTrapped{world_.particles(), state_, traps_.data(),
                       static_cast<float>((end - begin_) / (end_ - begin_)), move, load, tether, disturbed});
}

void TrappedCloth::persist(Archive& archive) {
  end_ = -1;
  if (!archive.wants("trapped cloth")) return;
  archive.value("trapped cloth is suspected", has_suspicion_);
  archive.list("trapped cloth", caught_);
  for (const auto& [particle, mesh, side, height] : caught_) {
    const bool is_cloth = particle >= world_.particles().solid_end &&
                          particle < world_.particles().cloth_end &&
                          particle - world_.body_at(particle).first < world_.body_at(particle).count();
    if (!is_cloth || mesh < 0 || mesh >= std::ssize(pinches_.meshes()) || abs(side) != 1 ||
        !std::isfinite(height))
      Archive::refuse("trapped cloth");
  }
}

}  // namespace sinew
