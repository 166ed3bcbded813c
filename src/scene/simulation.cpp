#include "sinew/simulation.h"

#include <algorithm>

#include "exec/archive.h"
#include "scene/body_copies.h"
#include "scene/motion.h"
#include "scene/oddities.h"
#include "scene/steering.h"
#include "scene/tangles.h"
#include "surface/tuck.h"

namespace sinew {

Simulation::Simulation(Scene scene, Device& device)
    : scene_(std::move(scene)),
      device_(device),
      world_(std::make_unique<World>(device, assemble_model(scene_))),
      copies_(std::make_unique<BodyCopies>(*world_)),
      steering_(std::make_unique<Steering>()),
      warnings_(find_oddities(scene_, world_->model())),
      solver_(scene_.solver) {
  reset();
}

Simulation::~Simulation() = default;

std::span<const Body> Simulation::bodies() const { return copies_->get(); }

std::vector<Body> Simulation::copy_bodies() const { return sinew::copy_bodies(*world_); }

Simulation::Motion& Simulation::motion() {
  if (!motion_) throw std::runtime_error("the simulation stopped on an error; reset or rewind it");
  return *motion_;
}

void Simulation::reset() {
  ++settings_revision_;
  motion_.reset();
  steering_->let_go(*world_);
  world_->mend();
  motion_ = std::make_unique<Motion>(scene_, solver_, *world_);
  stats_ = {};
  for (const LiveBody& body : world_->bodies_without_colliders()) stats_.particles += body.count();
  measure();
}

void Simulation::step() {
  const Stopwatch watch;
  const double begin = stats_.frame / scene_.fps;
  const double end = (stats_.frame + 1) / scene_.fps;
  attempt([&] {
    stats_.solver = motion().stepper.advance_to(end);
    ++stats_.frame;
    stats_.time = end;
    if (std::floor(2 * end) > std::floor(2 * begin)) look_for_tangles();
    if (stats_.solver.steps == 0) return;
    measure();
    motion().stepper.check_pressures();
  });
  stats_.step_seconds = watch.seconds();
}

Checkpoint Simulation::checkpoint() {
  Checkpoint checkpoint;
  attempt([&] { persist(Archive::saving(device_, checkpoint)); });
  return checkpoint;
}

/// Rebuilds the model if its welds differ from the checkpoint's, because a saved state fits only the bonds
/// that it was saved with. A checkpoint that lists no welds has none.
void Simulation::weld_as_saved(const Checkpoint& checkpoint) {
  std::vector<double> welds(scene_.bodies.size());
  if (Archive archive = Archive::restoring(device_, checkpoint); archive.wants("welds"))
    archive.fixed_list("welds", welds);
  bool differs = false;
  for (size_t b = 0; b < welds.size(); ++b) {
    const RestBody& body = world_->model().bodies()[b];
    if (!(welds[b] >= 0 && welds[b] <= 1)) Archive::refuse("welds");
    differs = differs || welds[b] > body.weld || (welds[b] < body.weld && body.is_welded);
  }
  if (!differs) return;
  for (size_t b = 0; b < welds.size(); ++b) scene_.bodies[b].weld = welds[b];
  steering_->let_go(*world_);
  auto world = std::make_unique<World>(device_, assemble_model(scene_));
  motion_.reset();
  copies_->follow(*world);
  world_ = std::move(world);
  warnings_ = find_oddities(scene_, world_->model());
}

void Simulation::restore(const Checkpoint& checkpoint) {
  weld_as_saved(checkpoint);
  reset();
  try {
    attempt([&] { persist(Archive::restoring(device_, checkpoint)); });
  } catch (const InputError&) {
    reset();
    throw;
  }
}

std::shared_ptr<const Bookmark> Simulation::bookmark() {
  const auto bookmark = std::make_shared<Bookmark>();
  bookmark->epoch = {settings_revision_, world_->topology().revision()};
  attempt([&] { persist(Archive::saving(device_, *bookmark)); });
  bookmark->fill(device_);
  return bookmark;
}

void Simulation::go_back_to(const Bookmark& bookmark) {
  const Archive archive = Archive::restoring(device_, bookmark);
  if (!motion_ || bookmark.epoch != std::array{settings_revision_, world_->topology().revision()}) {
    reset();
    return attempt([&] { persist(archive); });
  }
  attempt([&] {
    release();
    // Solvers other than SISSM carry state between steps that a bookmark lacks, and are quick to rebuild.
    if (solver_.method != Method::sissm) motion().stepper.set_method(solver_.method);
    persist_motion(archive);
  });
}

void Simulation::persist(Archive archive) {
  double fps = scene_.fps;
  archive.value("fps", fps);
  if (fps != scene_.fps) throw InputError("it was saved at {:g} frames a second, not {:g}", fps, scene_.fps);
  std::vector<double> welds;
  for (const LiveBody& body : world_->bodies_without_colliders()) welds.push_back(body.weld);
  if (!archive.is_restoring()) archive.list("welds", welds);
  world_->persist(archive);
  if (steering_->persist(archive, scene_, *world_)) follow_steering();
  persist_motion(archive);
}

void Simulation::persist_motion(Archive archive) {
  motion().stepper.persist(archive);
  motion().damage.persist(archive);
  if (archive.is_restoring()) {
    measure();
    if (!std::isfinite(stats_.totals.kinetic + stats_.totals.elastic))
      throw InputError("its state is not finite");
  }
  archive.value("frame", stats_.frame);
  if (stats_.frame < 0 || stats_.frame > kMostFrames) Archive::refuse("frame");
  stats_.time = stats_.frame / scene_.fps;
  if (archive.is_restoring() && !(abs(motion().stepper.time() * scene_.fps - stats_.frame - 0.499) < 0.5))
    Archive::refuse("time");
  archive.value("frame steps", stats_.solver.steps);
  archive.value("frame sweeps", stats_.solver.sweeps);
  archive.value("frame residual", stats_.solver.residual);
  archive.value("frame converged", stats_.solver.converged);
  archive.value("frame jammed", stats_.solver.is_jammed);
  if (archive.wants("frame skimped")) archive.value("frame skimped", stats_.solver.has_skimped_impact);
  if (archive.wants("frame trapped")) archive.value("frame trapped", stats_.solver.trapped);
  if (archive.wants("frame skimped crack"))
    archive.value("frame skimped crack", stats_.solver.has_skimped_crack);
  archive.value("frame contacts", stats_.totals.contacts);
  if (archive.is_restoring()) look_for_tangles();
}

void Simulation::measure() {
  copies_->refresh_topology();
  motion().elasticity.measure();
  reduce(device_, world_->particles().cloth_end,
         AddUpTotals{world_->particles(), motion().state, motion().elasticity.measurements(),
                     motion().colliders.contact().pressure, motion().totals.data()});
  stats_.totals = motion().totals.read();
  stats_.totals.contacts += static_cast<float>(motion().stepper.pairs().count_pressing());
  stats_.reactions = motion().stepper.reactions();
  stats_.cracks = motion().damage.cracks();
  stats_.broken_bonds = stats_.pieces = 0;
  for (const LiveBody& body : world_->bodies_without_colliders()) {
    stats_.broken_bonds += std::ssize(body.topology.breaks());
    stats_.pieces += body.topology.count_pieces();
  }
}

std::vector<int> Simulation::tangled_bodies() {
  std::vector<int> tangled;
  if (std::ranges::none_of(world_->bodies(), may_tangle)) return tangled;
  const Snapshot now = snapshot({.positions = true});
  for (int b = 0; b < std::ssize(now.bodies); ++b) {
    const LiveBody& body = world_->bodies()[b];
    if (may_tangle(body) && is_tangled(body, now.bodies[b].positions)) tangled.push_back(b);
  }
  return tangled;
}

void Simulation::look_for_tangles() {
  constexpr double kSecondsToRecover = 2;
  stats_.is_tangled = stats_.time >= kSecondsToRecover && !tangled_bodies().empty();
}

Snapshot Simulation::snapshot() { return snapshot(SnapshotContents::all()); }

Snapshot Simulation::snapshot(const SnapshotContents& contents) {
  if (contents.surface) {
    Skin& skin = motion().skin;
    skin.update();
    motion().stepper.pairs().lift(skin.vertices(), skin.roots(), skin.count());
    motion().colliders.lift(skin.vertices(), skin.roots(), skin.count());
  }
  const bool tucks = contents.surface && may_show_through(*world_);
  SnapshotContents needed = contents;
  needed.positions = contents.positions || tucks;
  Snapshot snapshot{stats_, motion().reader.read(needed), {}, contents};
  if (tucks) tuck_behind_cloth(*world_, snapshot.bodies);
  for (BodySnapshot& body : snapshot.bodies) {
    if (!contents.positions) body.positions = {};
  }
  for (const ColliderDescription& collider : scene_.colliders) {
    snapshot.colliders.push_back(steering_->motion_of(static_cast<int>(snapshot.colliders.size()), scene_)
                                     .moved(collider.pose, stats_.time));
    snapshot.collider_vertices.push_back(contents.surface && collider.animation
                                             ? collider.animation->vertices_at(stats_.time)
                                             : std::vector<Vec3d>());
  }
  return snapshot;
}

}  // namespace sinew
