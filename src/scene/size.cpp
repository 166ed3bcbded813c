#include "scene/size.h"

#include "geometry/voxelize.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

constexpr double kDefaultInSolid = 5000;
constexpr double kMostInCloth = 4e6;
constexpr double kMostInScene = 5e7;
constexpr double kMostBonds = 1e9;  // Each bond counts from both ends. Bond indices have 32 bits.

double estimate_particles(const BodyDescription& body) {
  if (keeps_own_vertices(body)) return static_cast<double>(body.shape.mesh.vertices.size());
  const Mesh shape = body.shape.triangles(DBL_MAX);
  const double spacing = spacing_of(body, shape);
  if (body.is_solid()) {
    const double most =
        body.sampling.value_or(Sampling::voxel) == Sampling::voxel ? kMostVoxels : kMostScattered;
    // A spacing that follows from the volume is known only once the mesh has been repaired.
    if (!body.spacing && body.particles.value_or(0) <= most) return body.particles.value_or(kDefaultInSolid);
    check_spacing(shape, spacing, most);
    return particles_at(shape, spacing);
  }
  const double particles = max(shape.area(), square(largest(shape.bounds().size())) / 100) / square(spacing);
  if (particles > kMostInCloth) {
    throw InputError("a spacing of {:g} m needs about {:.2g} particles, and the limit for cloth is {:.0f}",
                     spacing, particles, kMostInCloth);
  }
  return particles;
}

double bonds_per_particle(const BodyDescription& body) {
  return std::numbers::pi * square(body.horizon) * (body.is_cloth() ? 1 : 4 * body.horizon / 3);
}

}  // namespace

bool keeps_own_vertices(const BodyDescription& body) {
  if (body.shape.kind != Shape::Kind::mesh || body.spacing || body.particles) return false;
  return body.is_cloth() ||
         (!body.shape.mesh.tets.empty() && body.sampling.value_or(Sampling::tetgen) == Sampling::tetgen);
}

double spacing_of(const BodyDescription& body, const Mesh& shape) {
  if (body.spacing) return *body.spacing;
  return body.is_cloth() ? std::sqrt(shape.area() / body.particles.value_or(2500))
                         : spacing_for(shape, body.particles.value_or(kDefaultInSolid));
}

double check_size(const Scene& scene) {
  double particles = 0, bonds = 0, each = 0;
  const BodyDescription* last = nullptr;
  for (const BodyDescription& body : scene.bodies) {
    try {
      const bool is_copy = last && last->entry == body.entry && body.place != last->place;
      if (!is_copy) each = estimate_particles(body);
      last = &body;
      particles += each;
      bonds += each * bonds_per_particle(body);
      if (particles <= kMostInScene && bonds <= kMostBonds) continue;
      throw InputError(
          "with it the scene has about {:.2g} particles and {:.2g} bonds, and the limits are {:g} and {:g}; "
          "try a wider spacing or a shorter horizon",
          particles, bonds / 2, kMostInScene, kMostBonds / 2);
    } catch (const InputError& error) {
      throw InputError("{}: {}: {}", scene.source, body.place, error.what());
    }
  }
  return particles;
}

}  // namespace sinew
