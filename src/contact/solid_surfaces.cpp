#include "contact/solid_surfaces.h"

#include "contact/lift_kernels.h"
#include "exec/patch.h"
#include "geometry/surfel_set.h"

namespace sinew {
namespace {

/// A particle's surfels, with a face for each plane that has parted it from its family. Breaks with much the
/// same normal share one.
std::vector<Surfel<float>> cut_surfels(const LiveBody& body, int i, std::span<const Surfel<float>> whole) {
  struct Plane {
    Vec3d normals, points;
    int count;
  };
  std::vector<Plane> planes;
  for (const int k : body.topology.breaks_at(i)) {
    const Break& broken = body.topology.breaks()[k];
    const Vec3d normal = broken.i == i ? broken.normal : -broken.normal;
    const Vec3d point = broken.point - body.cloud().particles[i].position;
    const auto plane = std::ranges::find_if(
        planes, [&](const Plane& other) { return dot(normalized(other.normals), normal) > 0.8; });
    if (plane == planes.end()) {
      planes.push_back({normal, point, 1});
    } else {
      *plane = {plane->normals + normal, plane->points + point, plane->count + 1};
    }
  }
  std::ranges::stable_sort(planes, std::greater(), &Plane::count);
  SurfelSet set(body.spacing, whole);
  for (const Plane& plane : planes) {
    const Vec3d normal = normalized(plane.normals);
    const double depth = dot(plane.points, normal) / plane.count;
    if (depth < 0.95 * body.spacing) set.cut(as<float>(normal), static_cast<float>(max(depth, 0.0)));
  }
  set.finish();
  return set.list();
}

SurfelRange range_of(int first, std::span<const Surfel<float>> surfels) {
  const auto faces =
      std::ranges::count_if(surfels, [](const Surfel<float>& surfel) { return surfel.cover >= 0; });
  return {first, static_cast<short>(faces), static_cast<short>(surfels.size())};
}

}  // namespace

double surfel_reach(const World& world, int body, int i) {
  const LiveBody& own = world.bodies()[body];
  if (!own.is_solid()) return 0;
  double reach = own.cloud().particles[i].lost > 0 ? 0.85 * own.spacing : 0;
  for (const Surfel<float>& surfel : world.model().surface_of(body).of(i)) {
    // Two faces that lie on each other are paired if their middles are no farther apart than their cover.
    const double aside = 0.65 * max(surfel.cover, 0.5F * surfel.half_u);
    if (surfel.cone < 1) reach = max(reach, std::hypot(length(surfel.point), aside) + 0.01 * own.spacing);
  }
  return reach;
}

SolidSurfaces::SolidSurfaces(const World& world, Elasticity& elasticity, const Colliders& colliders,
                             Records<Vec3f> move)
    : world_(world),
      device_(world.device()),
      elasticity_(elasticity),
      colliders_(colliders),
      move_(move),
      storage_(device_),
      pool_(device_),
      ranges_(device_, world.particles().solid_end),
      known_breaks_(world.bodies().size()),
      watch_(world.topology()) {
  const int count = world.particles().solid_end;
  fields_.bonds = elasticity.solids().bonds;
  fields_.ranges = ranges_.data();
  storage_.allocate(count, fields_.carriers, fields_.gradients, fields_.lever_maps, fields_.moments,
                    fields_.has_lever, reach_);
  fields_.couples.allocate(storage_, fields_.bonds);
  fields_.solves = storage_.array<int>(count / kTile);
  upload_all();
}

std::span<const Surfel<float>> SolidSurfaces::surfels_of(int body, int i) const {
  const auto cut = cut_.find(world_.bodies()[body].first + i);
  return cut == cut_.end() ? world_.model().surface_of(body).of(i) : cut->second;
}

void SolidSurfaces::upload_all() {
  std::vector<Surfel<float>> surfels{Surfel<float>::none()};
  std::vector<SurfelRange> ranges(ranges_.size());
  std::vector<float> reaches(ranges.size());
  for (int b = 0; b < std::ssize(world_.bodies()); ++b) {
    const LiveBody& body = world_.bodies()[b];
    for (int i = 0; i < body.count() && body.is_solid(); ++i) {
      const std::span<const Surfel<float>> own = surfels_of(b, i);
      ranges[body.first + i] = range_of(static_cast<int>(surfels.size()), own);
      reaches[body.first + i] = static_cast<float>(surfel_reach(world_, b, i));
      surfels.insert(surfels.end(), own.begin(), own.end());
    }
  }
  used_ = static_cast<int>(surfels.size());
  capacity_ = cut_.empty() ? used_ : 2 * used_ + 1024;
  pool_ = Storage(device_);
  pool_.allocate(capacity_, fields_.at_rest, fields_.placed);
  upload(device_, fields_.at_rest, surfels);
  upload(device_, fields_.placed, {Surfel<float>::none()});
  ranges_.upload(ranges);
  upload(device_, reach_, reaches);
}

void SolidSurfaces::follow_breaks() {
  if (!watch_.take_change()) return;
  std::vector<Surfel<float>> added;
  Patch patch;
  for (int b = 0; b < std::ssize(known_breaks_); ++b) {
    const LiveBody& body = world_.bodies()[b];
    if (!body.is_solid()) continue;
    for (const int i : body.topology.particles_broken_since(known_breaks_[b])) {
      std::vector<Surfel<float>>& cut = cut_[body.first + i];
      cut = cut_surfels(body, i, world_.model().surface_of(b).of(i));
      patch.write(ranges_.data() + body.first + i, range_of(used_ + static_cast<int>(added.size()), cut));
      patch.set(reach_, body.first + i, static_cast<float>(surfel_reach(world_, b, i)));
      added.insert(added.end(), cut.begin(), cut.end());
    }
  }
  // An upload is of whole tiles.
  if (used_ + std::ssize(added) + kTile > capacity_ && !cut_.empty()) return upload_all();
  if (!added.empty()) upload(device_, fields_.at_rest.from(used_), added);
  used_ += static_cast<int>(added.size());
  patch.apply(device_);
}

void SolidSurfaces::begin_step(float duration) {
  fields_.easing = duration > 0 ? touching::kEasingSpeed * min(duration, 1.0F / 120) : 1e9F;
  follow_breaks();
}

void SolidSurfaces::place(const int* listings, int listing, Gate gate) {
  elasticity_.catch_up();
  for_each(device_, world_.particles().solid_end,
           PlaceSurfels{fields_,
                        {colliders().room, listings, listing},
                        world_.particles(),
                        elasticity_.state(),
                        move_,
                        reach_,
                        colliders().pressed},
           gate);
}

void SolidSurfaces::begin_solve(const int* first_share) {
  fields_.contact = colliders();
  ++fields_.solve;
  are_acting_ = world_.particles().solid_end > 0 && (first_share || fields_.contact.collider_count > 0);
  if (are_acting_)
    for_each(device_, world_.particles().solid_end,
             LayLevers{fields_, {fields_.contact.room}, move_, reach_, first_share});
}

void SolidSurfaces::lift(const PairList& pairs, Field<Vec3f> vertices, const int* roots, int count) {
  const Particles& particles = world_.particles();
  if (pairs.count == 0 || std::ranges::count_if(world_.bodies(), &LiveBody::is_solid) < 2) return;
  follow_breaks();
  elasticity_.catch_up();
  if (neighbours_.size() == 0) neighbours_ = Buffer<int>(device_, particles.solid_end);
  // No move is being solved for between frames.
  for_each(device_, particles.solid_end, StandStill{move_, neighbours_.data()});
  place(fields_.solves, 0);
  const NeighbourFields near{particles, elasticity_.state().position, neighbours_.data()};
  for_each(device_, pairs.count, FindNeighbours{near, pairs, fields_.ranges});
  for_each(device_, count, LiftOffSolids{near, fields_, roots, vertices});
}

void SolidSurfaces::swing_levers(Records<Vec3f> probe, Gate gate, bool has_moments) {
  if (are_acting_)
    for_each(device_, world_.particles().solid_end, SwingLevers{fields_, probe, has_moments}, gate);
}

void SolidSurfaces::spread_couples(Gate gate) {
  if (are_acting_)
    for_each(device_, world_.particles().solid_end, SpreadCouples{fields_, elasticity_.forces().force}, gate);
}

}  // namespace sinew
