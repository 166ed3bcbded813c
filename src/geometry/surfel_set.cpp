#include "geometry/surfel_set.h"

#include <algorithm>
#include <cfloat>

namespace sinew {
namespace {

/// How far the surfels may stand out of the true surface, or fall short of it, in spacings.
constexpr float kTolerance = 0.02F;

// These are cosines: Surfel::cone for a face and for an edge, and the largest between the normals of two
// faces that still get an edge.
constexpr float kFaceCone = 0.6F;
constexpr float kEdgeCone = 0.35F;
constexpr float kBluntestEdge = 0.85F;

bool is_own(const Surfel<float>& surfel) { return surfel.cone < 1; }

}  // namespace

SurfelSet::SurfelSet(double spacing, std::span<const Surfel<float>> surfels)
    : spacing_(static_cast<float>(spacing)),
      surfels_(surfels.begin(), surfels.end()),
      faces_(static_cast<int>(
          std::ranges::count_if(surfels, [](const Surfel<float>& surfel) { return surfel.cover >= 0; }))),
      finished_faces_(faces_) {}

void SurfelSet::add_face(Surfel<float> face) {
  const auto is_behind = [&](const Surfel<float>& a, const Surfel<float>& b) {
    return b.clearance(a.point).distance < 2 * kTolerance * spacing_;
  };
  const bool bounds =
      faces_ < kMostFaces &&
      std::all_of(surfels_.begin(), surfels_.begin() + faces_, [&](const Surfel<float>& other) {
        return is_behind(face, other) && is_behind(other, face);
      });
  if (is_own(face)) face.cone = kFaceCone;
  if (bounds) {
    surfels_.insert(surfels_.begin() + faces_++, face);
  } else if (is_own(face)) {
    face.cover = -1;
    surfels_.push_back(face);
  }
}

void SurfelSet::cut(const Vec3f& normal, float depth) {
  if (faces_ == kMostFaces) return;
  const float margin = 0.05F * spacing_;
  Surfel<float> face{
      normal * depth, normal,         perpendicular(normal), 0.5F * spacing_, 0.5F * spacing_, 0, 0,
      kFaceCone,      0.8F * spacing_};
  for (int k = 0; k < std::ssize(surfels_); ++k) {
    Surfel<float>& other = surfels_[k];
    // The old surfel and the new face each slide tangentially, until the centre of each is behind the other.
    const auto slide = [&](Surfel<float>& moved, const Vec3f& way, const Surfel<float>& bound) {
      const float excess = bound.clearance(moved.point).distance + margin;
      if (excess > 0 && squared_length(way) > 0.1F) moved.point -= way * (excess / squared_length(way));
    };
    slide(other,
          other.half_v > 0   ? across(normal, other.normal)
          : other.half_u > 0 ? other.u * dot(normal, other.u)
                             : Vec3f{},
          face);
    if (k < faces_) slide(face, across(other.normal, normal), other);
    if (face.clearance(other.point).distance > 0) other.cone = Surfel<float>::kBorrowed;
  }
  const auto hides = [&](const Surfel<float>& other) {
    return other.clearance(face.point).distance > margin;
  };
  if (std::any_of(surfels_.begin(), surfels_.begin() + faces_, hides)) return;
  // The new face's sides should run along the edges that it makes.
  if (faces_ > 0 && abs(dot(surfels_[0].normal, normal)) < kBluntestEdge)
    face.u = normalized(cross(surfels_[0].normal, normal));
  surfels_.insert(surfels_.begin() + faces_++, face);
}

void SurfelSet::finish() {
  for (; finished_faces_ < faces_; ++finished_faces_) {
    for (int k = 0; k < finished_faces_; ++k)
      add_edge(Surfel(surfels_[k]), Surfel(surfels_[finished_faces_]));
  }
  std::erase_if(surfels_, [](const Surfel<float>& surfel) { return surfel.cover < 0 && !is_own(surfel); });
  if (std::ranges::none_of(surfels_, is_own)) surfels_.clear();
  surfels_.resize(min(surfels_.size(), kMostSurfels));
  faces_ = finished_faces_ = min(faces_, static_cast<int>(surfels_.size()));
  for (int k = 0; k < std::ssize(surfels_); ++k) trim(k);
}

void SurfelSet::add_edge(const Surfel<float>& a, const Surfel<float>& b) {
  Vec3f point = is_own(a) && is_own(b) ? (a.point + b.point) * 0.5F : is_own(a) ? a.point : b.point;
  Clearance<float> over_a{}, over_b{};
  for (int round = 0; round < 3; ++round) {
    over_a = a.clearance(point);
    over_b = b.clearance(point);
    const float cosine = dot(over_a.normal, over_b.normal);
    if (cosine > kBluntestEdge || cosine < -0.97F) return;
    point -= (over_a.normal * (over_a.distance - cosine * over_b.distance) +
              over_b.normal * (over_b.distance - cosine * over_a.distance)) /
             (1 - square(cosine));
  }
  const auto holds = [&](const Surfel<float>& face) {
    return is_own(face) && length(point - face.point) < face.cover + 0.15F * spacing_;
  };
  if (!holds(a) && !holds(b)) return;

  // The edge runs as far as the faces are wide, or to where a third face cuts it off.
  const Vec3f along = normalized(cross(over_a.normal, over_b.normal));
  const float half = max(0.55F * spacing_, 0.7F * max(is_own(a) ? a.cover : 0, is_own(b) ? b.cover : 0));
  float from = -half;
  float to = half;
  for (int k = 0; k < faces_; ++k) {
    const auto [height, normal] = surfels_[k].clearance(point);
    const float slope = dot(normal, along);
    if (slope > 0.1F) to = min(to, -height / slope);
    if (slope < -0.1F) from = max(from, -height / slope);
    if (abs(slope) <= 0.1F && height > kTolerance * spacing_) return;
  }
  if (from >= to) return;
  const Vec3f normal = normalized(over_a.normal + over_b.normal);
  const float bend = dot(along, (a.curvature() + b.curvature()) * along) / (2 * dot(normal, over_a.normal));
  const float cone = min(kEdgeCone, dot(normal, over_a.normal) - 0.3F);
  surfels_.push_back(
      {point + along * ((from + to) / 2), normal, along, (to - from) / 2, 0, bend, 0, cone, -1});
}

void SurfelSet::trim(int own) {
  Surfel<float>& surfel = surfels_[own];
  for (int k = 0; k < faces_ && is_own(surfel); ++k) {
    for (int round = 0; round < 2 && k != own; ++round) {
      const Vec3f normal = surfels_[k].clearance(surfel.point).normal;
      const float slope_u = dot(normal, surfel.u);
      const float slope_v = dot(normal, surfel.v());
      const Vec3f corner = surfel.at(copysign(surfel.half_u, slope_u), copysign(surfel.half_v, slope_v));
      const float excess = surfels_[k].clearance(corner).distance;
      if (excess < 1e-4F * spacing_) break;
      const bool is_u = abs(slope_u) * surfel.half_u > abs(slope_v) * surfel.half_v;
      const float slope = abs(is_u ? slope_u : slope_v);
      float& half = is_u ? surfel.half_u : surfel.half_v;
      if (slope > 0.1F) half = max(half - excess / slope, 0.0F);
    }
  }
}

float SurfelSet::protrusion(const Vec3f& point, const Vec3f& normal) const {
  float least = FLT_MAX;
  for (const Surfel<float>& surfel : surfels_) {
    if (!is_own(surfel) || dot(surfel.normal, normal) < surfel.cone) continue;
    const Vec3f offset = point - surfel.point;
    const Vec3f nearest = surfel.at(clamp(dot(offset, surfel.u), -surfel.half_u, surfel.half_u),
                                    clamp(dot(offset, surfel.v()), -surfel.half_v, surfel.half_v));
    least = min(least, dot(point - nearest, normal));
  }
  return least;
}

bool SurfelSet::add_tip(const Vec3f& point, const Vec3f& normal) {
  if (surfels_.size() == kMostSurfels || protrusion(point, normal) < 3 * kTolerance * spacing_) return false;
  surfels_.push_back({point, normal, perpendicular(normal), 0, 0, 0, 0, 0.2F, -1});
  return true;
}

}  // namespace sinew
