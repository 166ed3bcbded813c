#include "sinew/simulation.h"

#include <future>

#include "exec/archive.h"
#include "scene/assemble.h"
#include "scene/body_copies.h"
#include "scene/oddities.h"
#include "scene/snapshot_reader.h"
#include "sinew/scene.h"
#include "solver/suitability.h"
#include "step/stepper.h"
#include "step/totals.h"
#include "surface/skin.h"
#include "surface/tuck.h"

namespace sinew {
namespace {

/// A scene that was not parsed may have none.
std::vector<std::string> collider_names(const Scene& scene) {
  std::vector<std::string> names;
  for (const ColliderDescription& collider : scene.colliders)
    names.push_back(collider.name.empty() ? fmt::format("collider{}", names.size()) : collider.name);
  return names;
}

}  // namespace

/// All that a reset throws away.
struct Simulation::Motion {
  Motion(const Scene& scene, const SolverSettings& solver, World& world)
      : storage(world.device()),
        state(world.initial_state(storage)),
        elasticity(world, state),
        colliders(world, state, assemble_colliders(scene)),
        damage(world, elasticity, assemble_blades(scene)),
        stepper(world, state, elasticity, colliders, solver, scene.gravity, scene.air, &damage,
                collider_names(scene)),
        skin(world, elasticity),
        reader(world, state, elasticity.measurements(), elasticity.solids().plastic.history, skin),
        totals(world.device()) {
    if (world.device().is_remote()) stepper.while_waiting = [this] { skin.prepare(); };
  }

  Storage storage;
  State state;
  Elasticity elasticity;
  Colliders colliders;
  Damage damage;
  Stepper stepper;
  Skin skin;
  SnapshotReader reader;
  Readout<Totals> totals;
};

Simulation::Simulation(Scene scene, Device& device)
    : scene_(std::move(scene)),
      device_(device),
      world_(std::make_unique<World>(device, assemble_model(scene_))),
      copies_(std::make_unique<BodyCopies>(*world_)),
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

/// Makes a change. Any error other than StepFailure and InputError may leave the motion half built, so it is
/// then thrown away.
template <class Change>
void Simulation::attempt(Change change) {
  try {
    change();
  } catch (const StepFailure&) {
    ++upheavals_;
    copies_->refresh_topology();
    throw;
  } catch (const InputError&) {
    throw;
  } catch (...) {
    motion_.reset();
    throw;
  }
}

void Simulation::reset() {
  ++upheavals_;
  motion_.reset();
  world_->mend();
  motion_ = std::make_unique<Motion>(scene_, solver_, *world_);
  stats_ = {};
  for (const LiveBody& body : world_->bodies_without_colliders()) stats_.particles += body.count();
  measure();
}

void Simulation::step() {
  const Stopwatch watch;
  const double end = (stats_.frame + 1) / scene_.fps;
  attempt([&] {
    stats_.solver = motion().stepper.advance_to(end);
    ++stats_.frame;
    stats_.time = end;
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

/// A checkpoint's state fits only the bonds that it was saved with. One that lists no welds has none.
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
  auto world = std::make_unique<World>(device_, assemble_model(scene_));
  motion_.reset();
  copies_ = std::make_unique<BodyCopies>(*world);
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
  bookmark->epoch = {upheavals_, world_->topology().revision()};
  attempt([&] { persist(Archive::saving(device_, *bookmark)); });
  bookmark->fill(device_);
  return bookmark;
}

void Simulation::go_back_to(const Bookmark& bookmark) {
  const Archive archive = Archive::restoring(device_, bookmark);
  if (!motion_ || bookmark.epoch != std::array{upheavals_, world_->topology().revision()}) {
    reset();
    return attempt([&] { persist(archive); });
  }
  attempt([&] {
    release();
    // The other solvers keep more from step to step than they list, and are quick to make.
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
    snapshot.colliders.push_back(collider.motion.moved(collider.pose, stats_.time));
    snapshot.collider_vertices.push_back(contents.surface && collider.animation
                                             ? collider.animation->vertices_at(stats_.time)
                                             : std::vector<Vec3d>());
  }
  return snapshot;
}

void Simulation::set_material(int body, const MaterialSettings& material, int region) {
  const double thickness = world_->bodies().at(body).material.thickness;
  if (solver_.method == Method::mpm) {
    BodySettings changed = world_->bodies()[body];
    changed.material_in(region) = material;
    check_for_mpm(changed);
  }
  attempt([&] {
    ++upheavals_;
    motion().stepper.wake();
    world_->set_material(body, region, material);
    copies_->refresh_settings(body);
    motion().elasticity.update_materials();
    motion().damage.update_materials();
    motion().stepper.update_materials();
    if (world_->bodies()[body].material.thickness != thickness) motion().stepper.pairs().restart();
  });
}

void Simulation::set_gravity(const Vec3d& gravity) {
  scene_.gravity = gravity;
  update_surroundings();
}

void Simulation::set_air(const std::optional<Air>& air) {
  scene_.air = air;
  update_surroundings();
}

void Simulation::set_friction(int body, double friction) {
  scene_.bodies.at(body).friction = friction;
  world_->set_friction(body, friction);
  copies_->refresh_settings(body);
  update_surroundings();
}

void Simulation::set_collider_friction(int collider, double friction) {
  scene_.colliders.at(collider).friction = friction;
  for (int b = 0; b < std::ssize(world_->bodies()); ++b) {
    if (world_->bodies()[b].rest.collider == collider) world_->set_friction(b, friction);
  }
  motion().colliders.set_friction(collider, friction);
  update_surroundings();
}

void Simulation::update_surroundings() {
  ++upheavals_;
  attempt([&] {
    motion().stepper.wake();
    motion().stepper.set_surroundings(scene_.gravity, scene_.air);
  });
}

void Simulation::set_pins(int body, std::vector<Pin> pins) {
  world_->set_pins(body, following_colliders(std::move(pins), scene_));
  ++upheavals_;
  copies_->refresh_settings(body);
  attempt([&] {
    motion().stepper.wake();
    motion().stepper.update_pins();
  });
}

void Simulation::set_method(Method method) {
  motion().stepper.set_method(method);
  solver_.method = method;
  ++upheavals_;
}

void Simulation::cut(const Mesh& surface) {
  attempt([&] {
    if (!motion().damage.cut(Blade(surface))) return;
    motion().stepper.wake();
    auto opening = std::async(device_.threads() > 1 ? std::launch::async : std::launch::deferred,
                              [&] { motion().skin.open(); });
    measure();
    opening.get();
  });
}

void Simulation::grab(int body, int particle) {
  const LiveBody& held = world_->bodies().at(body);
  const double reach =
      max((held.is_cloth() ? 0.03 : 0.1) * largest(held.rest.surface.bounds().size()), 2 * held.spacing);
  const auto positions = download(device_, motion().state.position, world_->particles().count);
  const Vec3f pointer = positions.at(held.first + particle);

  std::vector<float> stiffness(positions.size());
  std::vector<Vec3f> offsets(positions.size());
  double mass = 0;
  double gripped = 0;
  for (int i = 0; i < held.count(); ++i) {
    if (held.piece_of(i) != held.piece_of(particle)) continue;
    const double grip = square(max(
        0.0, 1 - squared_length((held.rest.rest_position(i) - held.rest.rest_position(particle)) / reach)));
    stiffness[held.first + i] = static_cast<float>(grip);
    offsets[held.first + i] = positions[held.first + i] - pointer;
    mass += held.mass(i);
    gripped += grip * held.mass(i);
  }
  for (float& value : stiffness) value *= static_cast<float>(square(Grab::kRate) * mass / gripped);
  motion().stepper.grab(stiffness, offsets, as<double>(pointer));
}

void Simulation::move_pointer(const Vec3d& pointer) { motion().stepper.move_pointer(pointer); }

void Simulation::release() { motion().stepper.release(); }

}  // namespace sinew
