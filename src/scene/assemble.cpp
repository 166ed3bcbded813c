#include "scene/assemble.h"

#include "geometry/parts.h"
#include "geometry/poisson_disk.h"
#include "geometry/primitives.h"
#include "geometry/refine.h"
#include "geometry/seams.h"
#include "geometry/tetgen.h"
#include "geometry/voxelize.h"
#include "scene/size.h"
#include "sinew/errors.h"
#include "solver/suitability.h"

namespace sinew {
namespace {

RepairedMesh repair_checked(const Mesh& mesh) {
  RepairedMesh shape = repair(mesh);
  const double extent = largest(shape.mesh.bounds().size());
  if (shape.mesh.triangles.empty() || extent < 1e-6 || extent > 1e6) {
    throw InputError("the shape must be from 1e-6 to 1e6 m across; set \"scale\"");
  }
  return shape;
}

Mesh tetrahedra_for(const BodyDescription& description, const RepairedMesh& shape, double spacing) {
  const Shape& given = description.shape;
  if (given.kind == Shape::Kind::mesh) return run_tetgen(shape, spacing, description.tetgen_seconds);
  const int cells = static_cast<int>(clamp(0.75 * given.size.x / spacing, 4, 200));
  const Mesh surface =
      given.kind == Shape::Kind::sphere ? sphere_mesh(given.size.x / 2, cells) : given.triangles(spacing);
  return run_tetgen(repair(surface), spacing, description.tetgen_seconds);
}

/// A file of tetrahedra is taken as it is, unless the scene asks for something else.
RestBody assemble_solid(const BodyDescription& description) {
  const Shape& given = description.shape;
  const RepairedMesh shape = repair_checked(given.triangles(DBL_MAX));
  const double spacing = spacing_of(description, shape.mesh);
  const bool is_ready = keeps_own_vertices(description);
  const Sampling sampling = description.sampling.value_or(is_ready ? Sampling::tetgen : Sampling::voxel);

  RestBody body{description};
  if (sampling == Sampling::tetgen) {
    body.shell = is_ready ? given.mesh : tetrahedra_for(description, shape, spacing);
    body.cloud = Cloud::at_vertices(body.shell);
  } else {
    body.cloud = sampling == Sampling::voxel ? voxelize(shape, spacing) : sample_poisson_disk(shape, spacing);
  }
  body.is_welded = weld_parts(shape, body.weld * body.cloud.spacing, body.cloud);
  body.cloud.widen_families(body.horizon);
  body.spacing = body.cloud.spacing;
  body.surface = given.triangles(spacing);
  return body;
}

/// A mesh keeps its own triangles unless finer ones are asked for.
Mesh cloth_surface(const BodyDescription& description) {
  const Shape& shape = description.shape;
  if (keeps_own_vertices(description)) return shape.mesh;

  const double spacing = spacing_of(description, shape.triangles(DBL_MAX));
  if (shape.kind == Shape::Kind::mesh) {
    Mesh mesh = shape.mesh;
    if (!description.sewing) mesh.lines.clear();
    // This validates the seams, before new vertices can hide a bad index.
    if (description.sewing) welded_seams(mesh.lines, repair(mesh).welded);
    return refined(std::move(mesh), 1.8 * spacing);
  }
  const auto cells = [&](double span) { return max(1, static_cast<int>(std::lround(span / spacing))); };
  if (shape.kind == Shape::Kind::sheet)
    return with_sheet_uvs(sheet_mesh(shape.size.x, shape.size.z, cells(shape.size.x), cells(shape.size.z)));
  if (shape.kind == Shape::Kind::sphere) return sphere_mesh(shape.size.x / 2, cells(0.75 * shape.size.x));
  return box_mesh(shape.size, {cells(shape.size.x), cells(shape.size.y), cells(shape.size.z)});
}

RestBody assemble_cloth(const BodyDescription& description) {
  RestBody body{description};
  body.surface = cloth_surface(description);
  RepairedMesh shape = repair_checked(body.surface);

  body.shell = std::move(shape.mesh);
  body.particles = std::move(shape.welded);
  body.source_triangles = std::move(shape.source_triangle);
  body.cloud = Cloud::at_vertices(body.shell);
  body.spacing = body.cloud.spacing;
  if (body.spacing < 1e-6) throw InputError("the triangles are less than 1e-6 m across; set \"scale\"");
  body.cloud.widen_families(body.horizon);
  if (body.sewing) body.seams = welded_seams(body.surface.lines, body.particles);
  if (const int open = body.pressure.keys.empty() ? 0 : SewnSurface(body.shell, body.seams).open_edges;
      open > 0)
    throw InputError("\"pressure\" needs a closed cloth, and this one has {} open edges{}", open,
                     body.sewing ? " that are not sewn" : "");
  return body;
}

/// Vertices are welded only if they stay together, so the mesh is repaired with a little of several later
/// poses mixed in.
void assemble_animated_shell(const Mesh& start, const Clip& clip, RestBody& body) {
  constexpr int kPoses = 8;
  Mesh mixed = start;
  for (int k = 1; k <= kPoses; ++k) {
    const std::vector<Vec3d> later =
        clip.vertices_at((std::isinf(clip.duration) ? 7.3 : clip.duration) * k / kPoses);
    for (size_t v = 0; v < later.size(); ++v)
      mixed.vertices[v] += (later[v] - start.vertices[v]) * (0.003 * std::sqrt(k));
  }
  RepairedMesh shape = repair_checked(mixed);
  body.animation =
      Clip{clip.name, clip.duration, [clip, sources = std::move(shape.source_vertex)](double time) {
             const std::vector<Vec3d> all = clip.vertices_at(time);
             std::vector<Vec3d> kept(sources.size());
             for (size_t v = 0; v < kept.size(); ++v) kept[v] = all[sources[v]];
             return kept;
           }};
  body.shell = {body.animation->vertices_at(0), std::move(shape.mesh.triangles)};
}

/// A collider as a body that one pin holds whole.
RestBody assemble_obstacle(const ColliderDescription& collider) {
  RestBody body;
  body.kind = collider.shape.is_convex() ? BodyKind::convex_collider : BodyKind::mesh_collider;
  body.pose = collider.pose;
  body.friction = collider.friction;
  body.pins = {{.motion = collider.motion, .pivot = collider.pose.position}};
  if (collider.shape.kind == Shape::Kind::sphere) {
    body.shell.vertices = {{}};
    body.sphere_radius = collider.shape.size.x / 2;
  } else if (collider.animation) {
    assemble_animated_shell(collider.shape.mesh, *collider.animation, body);
  } else {
    body.shell = repair_checked(collider.shape.triangles(DBL_MAX)).mesh;
  }
  for (const Vec3d& vertex : body.shell.vertices) body.cloud.particles.push_back({vertex, 1});
  return body;
}

/// The axis along which a closed shape is far thinner than along the others, if there is one.
std::optional<int> flat_axis(const Mesh& mesh) {
  const Vec3d size = mesh.bounds().size();
  for (int k = 0; k < 3; ++k) {
    if (5 * size[k] <= min(size[(k + 1) % 3], size[(k + 2) % 3]) && repair(mesh).is_closed()) return k;
  }
  return std::nullopt;
}

template <class Assemble>
auto assemble_at(const std::string& place, Assemble assemble) {
  try {
    return assemble();
  } catch (const InputError& error) {
    throw InputError("{}: {}", place, error.what());
  }
}

}  // namespace

Model assemble_model(const Scene& scene) {
  check_size(scene);
  std::vector<RestBody> bodies;
  double finest = DBL_MAX;
  for (const BodyDescription& body : scene.bodies) {
    bodies.push_back(assemble_at(scene.source + ": " + body.place, [&] {
      return body.is_cloth() ? assemble_cloth(body) : assemble_solid(body);
    }));
    bodies.back().pins = following_colliders(body.pins, scene);
    finest = min(finest, bodies.back().spacing);
  }
  assemble_at(scene.source + ": solver", [&] { check_solver(scene.solver, bodies); });

  const bool has_shells = std::ranges::any_of(bodies, &RestBody::has_shell);
  for (size_t k = 0; k < scene.colliders.size(); ++k) {
    const Shape& shape = scene.colliders[k].shape;
    // Only a shell has triangles that a corner or a bulge could poke through.
    if (shape.kind == Shape::Kind::plane || (shape.is_convex() && !has_shells)) continue;
    if (scene.colliders[k].cuts) continue;
    const std::string name = fmt::format("colliders[{}]", k);
    bodies.push_back(
        assemble_at(scene.source + ": " + name, [&] { return assemble_obstacle(scene.colliders[k]); }));
    bodies.back().name = name;
    bodies.back().spacing = finest;
    bodies.back().collider = static_cast<int>(k);
  }
  return Model(std::move(bodies), scene.attachments);
}

std::vector<Pin> following_colliders(std::vector<Pin> pins, const Scene& scene) {
  for (Pin& pin : pins) {
    if (!pin.follow) continue;
    if (*pin.follow < 0 || *pin.follow >= std::ssize(scene.colliders))
      throw InputError("a pin follows collider {}, but the scene has {}", *pin.follow,
                       scene.colliders.size());
    pin.motion = scene.colliders[*pin.follow].motion;
    pin.pivot = scene.colliders[*pin.follow].pose.position;
  }
  return pins;
}

std::vector<Collider> assemble_colliders(const Scene& scene) {
  std::vector<Collider> colliders;
  for (const ColliderDescription& given : scene.colliders) {
    const ColliderDescription description = given.cuts ? as_blade(given) : given;
    if (description.cuts ? !is_thick_blade(description) : description.shape.is_convex()) {
      colliders.push_back(convex_collider(description));
      colliders.back().number = static_cast<int>(&given - scene.colliders.data());
    }
  }
  return colliders;
}

std::deque<Blade> assemble_blades(const Scene& scene) {
  std::deque<Blade> blades;
  for (const ColliderDescription& collider : scene.colliders) {
    if (!collider.cuts) continue;
    const ColliderDescription blade = as_blade(collider);
    blades.emplace_back(blade.shape.triangles(DBL_MAX), blade.pose, blade.motion);
  }
  return blades;
}

ColliderDescription as_blade(ColliderDescription collider) {
  Shape& shape = collider.shape;
  const Bounds<double> bounds = shape.triangles(DBL_MAX).bounds();
  if (const auto axis = flat_axis(shape.triangles(DBL_MAX)); axis && shape.kind == Shape::Kind::box) {
    const Mat3d turn = collider.pose.rotation;
    collider.pose.rotation = {turn[(*axis + 2) % 3], turn[*axis], turn[(*axis + 1) % 3]};
    shape = {Shape::Kind::sheet, {shape.size[(*axis + 2) % 3], 0, shape.size[(*axis + 1) % 3]}};
  } else if (axis) {
    for (Vec3d& vertex : shape.mesh.vertices) vertex[*axis] = bounds.centre()[*axis];
  }
  // The blade is moved slightly, because scenes often put one exactly through a layer of particles, which
  // would then be on neither side.
  collider.pose.position = collider.pose(Vec3d{0.6, 1, 0.8} * (1e-5 * length(bounds.size())));
  return collider;
}

bool is_thick_blade(const ColliderDescription& blade) {
  const RepairedMesh shape = repair(blade.shape.triangles(DBL_MAX));
  return shape.is_closed() && smallest(shape.mesh.bounds().size()) > 0;
}

Collider convex_collider(const ColliderDescription& description) {
  const Vec3f size = as<float>(description.shape.size);
  ConvexShape shape;
  if (description.shape.kind == Shape::Kind::plane) shape = {.is_plane = true, .normal = size};
  if (description.shape.kind == Shape::Kind::box) shape.half_size = size / 2;
  if (description.shape.kind == Shape::Kind::sphere) shape.radius = size.x / 2;
  if (description.shape.kind == Shape::Kind::sheet) shape = {.half_size = size / 2, .is_blade = true};
  if (description.shape.kind == Shape::Kind::mesh) shape = {.is_blade = true};
  return {shape, description.pose, description.motion, description.friction, 0, description.shape.mesh};
}

}  // namespace sinew
