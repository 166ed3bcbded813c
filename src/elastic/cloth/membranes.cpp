#include "elastic/cloth/membranes.h"

#include <algorithm>

#include "exec/archive.h"
#include "exec/patch.h"
#include "geometry/edges.h"

namespace sinew {
namespace {

constexpr int kStencil = MembraneFields::kStencil;

struct RestTriangle {
  std::array<int, kStencil> stencil{};
  float area = 0;
  Vec3f inverse_shape{}, tangent_u{}, tangent_v{}, angles{};
  Sym3f bending{};
  float region = 0;
  Vec3f squared_edges{}, squared_edges_low{};
};

/// Whether a triangle is so thin that its stiffness would be out of all proportion. Such a triangle is left
/// out, and its neighbours hold its corners.
bool is_sliver(const Mesh& mesh, const Triangle& t) {
  const auto [a, b, c] = mesh.corners(t);
  return length(mesh.area_vector(t)) <=
         1e-3 * max(squared_length(b - a), max(squared_length(c - b), squared_length(a - c)));
}

/// Eliminates edge k from a bending stiffness by static condensation, because a free edge bears no moment.
void free_edge(Mat3d& stiffness, int k) {
  if (!(stiffness[k][k] > 0)) return;
  stiffness = stiffness - outer(stiffness[k], stiffness[k] / stiffness[k][k]);
  for (int j = 0; j < 3; ++j) stiffness[j][k] = stiffness[k][j] = 0;
}

class RestTriangleBuilder {
 public:
  explicit RestTriangleBuilder(const LiveBody& body)
      : body_(body), mesh_(body.rest.shell), is_clamped_(body.count()) {
    std::erase_if(mesh_.triangles, [&](const Triangle& t) { return is_sliver(body.rest.shell, t); });
    edges_ = edges_of(mesh_.triangles);
    for (const Pin& pin : body.pins) {
      for (const int i : body.rest.particles_in(pin.box, pin.stencil)) is_clamped_[i] = std::isinf(pin.until);
    }
  }

  void add_to(int b, std::vector<RestTriangle>& triangles, std::vector<Membranes::BendingShare>& shares) {
    for (const Triangle& t : mesh_.triangles) triangles.push_back(cut(t));
    for (const auto& [key, value] : diagonal_)
      shares.push_back({b, key.first, body_.first + key.second, value});
  }

 private:
  RestTriangle cut(const Triangle& t) {
    const auto [a, b, c] = mesh_.corners(t);
    const double area = length(mesh_.area_vector(t));
    const Vec3d u = normalized(b - a);
    const Vec3d v = normalized(across(c - a, u));
    const double base = length(b - a);
    const double height = dot(c - a, v);
    RestTriangle rest{{t[0], t[1], t[2], t[0], t[1], t[2]},
                      static_cast<float>(area),
                      as<float>(Vec3d{1 / base, -dot(c - a, u) / (base * height), 1 / height}),
                      as<float>(u),
                      as<float>(v)};
    const auto squares = in_two_floats({squared_length(b - a), squared_length(c - a), squared_length(c - b)});
    rest.squared_edges = squares.high;
    rest.squared_edges_low = squares.low;
    rest.region = static_cast<float>(body_.rest.region_at(body_.pose((a + b + c) / 3)));
    if (!is_clamped(t)) add_bending(t, area, rest);
    for (int& vertex : rest.stencil) vertex += body_.first;
    return rest;
  }

  bool is_clamped(const Triangle& t) const {
    return is_clamped_[t[0]] && is_clamped_[t[1]] && is_clamped_[t[2]];
  }

  /// An edge's curvature is its dihedral angle over the mean height of its two triangles. A clamped neighbour
  /// cannot bend, so its height counts as zero.
  void add_bending(const Triangle& t, double area, RestTriangle& rest) {
    Mat3d directions{};
    Vec3d curvatures{};
    std::array<Mat3d, kStencil> gradients{};  // For each vertex, the gradients of the three angles.
    for (int k = 0; k < 3; ++k) {
      const int a = (k + 1) % 3;
      const int b = (k + 2) % 3;
      const Vec3d origin = mesh_.vertices[t[a]];
      const Vec3d edge = mesh_.vertices[t[b]] - origin;
      directions[k] = normalized(edge);
      curvatures[k] = length(edge) / area;
      const std::vector<int>& tips = edges_.at(std::minmax(t[a], t[b]));
      if (tips.size() != 2) continue;
      const Triangle neighbour{t[a], tips[0] == t[k] ? tips[1] : tips[0], t[b]};
      rest.stencil[3 + k] = neighbour[1];
      if (!is_clamped(neighbour))
        curvatures[k] = length(edge) / (area + length(mesh_.area_vector(neighbour)));
      const Vec3d tip = mesh_.vertices[t[k]] - origin;
      const auto facing = Facing<double>::of(edge, tip);
      const Vec3d wing = mesh_.vertices[neighbour[1]] - origin;
      const auto hinge = Hinge<double>::of(facing, edge, tip, wing, dot(cross(edge, tip), wing), DBL_MAX);
      rest.angles[k] = static_cast<float>(hinge.angle);
      gradients[k][k] = facing.normal * hinge.by_tip;
      gradients[3 + k][k] = hinge.by_wing;
      gradients[b][k] = -(gradients[k][k] * hinge.tip_along + hinge.by_wing * hinge.wing_along);
      gradients[a][k] = -(gradients[k][k] + hinge.by_wing + gradients[b][k]);
    }
    Mat3d stiffness{};
    for (int k = 0; k < 9; ++k) {
      stiffness.component(k) =
          area * curvatures[k / 3] * curvatures[k % 3] * square(dot(directions[k / 3], directions[k % 3]));
    }
    for (int k = 0; k < 3; ++k) {
      if (rest.stencil[3 + k] == t[k]) free_edge(stiffness, k);
    }
    rest.bending = as<float>(symmetric_part(stiffness));
    constexpr double kSafety = 2.5;  // This margin on the true diagonal lets plain sweeps converge.
    for (int k = 0; k < kStencil; ++k)
      diagonal_[{static_cast<int>(rest.region), rest.stencil[k]}] +=
          static_cast<float>(kSafety * contract(gram(gradients[k]).full(), stiffness));
  }

  const LiveBody& body_;
  Mesh mesh_;
  Edges edges_;
  std::vector<bool> is_clamped_;
  std::map<std::pair<int, int>, float> diagonal_;  ///< By region and particle.
};

Incidence tabulate(const std::vector<std::vector<int>>& lists, int zero_record, Storage& storage) {
  std::vector<int> first_row{0};
  std::vector<int> records;
  for (size_t tile = 0; tile < lists.size(); tile += kTile) {
    for (size_t lane = 0; lane < kTile; ++lane) {
      const std::vector<int>& list = lists[tile + lane];
      records.resize(std::max(records.size(), (first_row.back() + list.size()) * kTile), zero_record);
      for (size_t k = 0; k < list.size(); ++k) records[(first_row.back() + k) * kTile + lane] = list[k];
    }
    first_row.push_back(static_cast<int>(records.size() / kTile));
  }
  return {storage.array(first_row), storage.array(records)};
}

void link(const std::vector<RestTriangle>& triangles, MembraneFields& fields, Storage& storage) {
  const int first = fields.particles.solid_end;
  const int count = fields.count;
  std::vector<int> stencils(static_cast<size_t>(kStencil) * count);
  std::vector<std::vector<int>> corners(fields.particles.cloth_end - first);
  auto wings = corners;
  auto members = corners;
  for (int t = 0; t < count; ++t) {
    const auto& stencil = triangles[t].stencil;
    for (int k = 0; k < kStencil; ++k) stencils[k * count + t] = stencil[k];
    for (int k = 0; k < 3 && triangles[t].area > 0; ++k) {
      corners[stencil[k] - first].push_back(k * count + t);
      members[stencil[k] - first].push_back(t);
      if (stencil[3 + k] != stencil[k]) wings[stencil[3 + k] - first].push_back(k * count + t);
    }
  }
  fields.stencils = storage.array(stencils);
  fields.corners_of = tabulate(corners, 3 * count, storage);
  fields.wings_of = tabulate(wings, 3 * count, storage);
  fields.triangles_of = tabulate(members, count, storage);
  storage.allocate(3 * count + 1, fields.corners, fields.bent_corners, fields.corner_stiffness, fields.wings);
  storage.allocate(count + 1, fields.shares, fields.stresses);
}

}  // namespace

Membranes::Membranes(const World& world, Storage& storage) : world_(world), storage_(storage) {
  std::vector<RestTriangle> triangles;
  std::vector<int> body_of_tile;
  for (int b = 0; b < std::ssize(world.bodies()); ++b) {
    if (!world.bodies()[b].is_cloth()) continue;
    RestTriangleBuilder(world.bodies()[b]).add_to(b, triangles, bending_shares_);
    triangles.resize(round_up_to_tile(static_cast<int>(triangles.size())));

    body_of_tile.resize(triangles.size() / kTile, b);
  }
  fields_ = {world.particles(), static_cast<int>(triangles.size()), storage.array(body_of_tile)};
  fields_.area = storage.column(triangles, &RestTriangle::area);
  fields_.region = storage.column(triangles, &RestTriangle::region);
  fields_.inverse_shape = storage.column(triangles, &RestTriangle::inverse_shape);
  fields_.squared_edges = storage.column(triangles, &RestTriangle::squared_edges);
  fields_.squared_edges_low = storage.column(triangles, &RestTriangle::squared_edges_low);
  fields_.tangent_u = storage.column(triangles, &RestTriangle::tangent_u);
  fields_.tangent_v = storage.column(triangles, &RestTriangle::tangent_v);
  fields_.rest_angles = storage.column(triangles, &RestTriangle::angles);
  fields_.bending = storage.column(triangles, &RestTriangle::bending);
  storage.allocate(world.particles().cloth_end - world.particles().solid_end, fields_.bending_diagonal,
                   fields_.bending_loads);
  for (Field<Vec3f>& offset : fields_.offsets) storage.allocate(fields_.count, offset);
  storage.allocate(fields_.count, fields_.strain);
  fields_.triangle_rates = storage.array<float>(fields_.count / kTile);
  fields_.particle_rates =
      storage.array<float>((world.particles().cloth_end - world.particles().solid_end) / kTile);
  link(triangles, fields_, storage);
  for (const RestTriangle& t : triangles) untorn_.push_back({t.stencil, t.area, t.bending});
}

/// A torn triangle loses its area and stiffness, and the edges that it shared become free edges.
void Membranes::remove_torn_triangles() {
  std::vector<int> touched;
  for (const int i : world_.particles_broken_since(known_breaks_)) {
    if (!world_.body_at(i).is_cloth()) continue;
    if (!stencils_of_particle_) {
      stencils_of_particle_.emplace(fields_.particles.cloth_end, kStencil * untorn_.size(),
                                    [&](int k) { return untorn_[k / kStencil].stencil[k % kStencil]; });
    }
    for (const int k : (*stencils_of_particle_)[i]) touched.push_back(k / kStencil);
  }
  sort_without_repeats(touched);

  Patch patch;
  for (const int t : touched) {
    const Untorn& own = untorn_[t];
    const LiveBody& body = world_.body_at(own.stencil[0]);
    const auto corner = [&](int k) { return own.stencil[k] - body.first; };
    if (own.area == 0) continue;
    if (body.cloud().is_torn({corner(0), corner(1), corner(2)})) {
      patch.set(fields_.area, t, 0.0F);
      patch.set(fields_.inverse_shape, t, Vec3f::zero());
      patch.set(fields_.bending, t, Sym3f::zero());
      continue;
    }
    Mat3d stiffness = as<double>(own.bending.full());
    for (int k = 0; k < 3; ++k) {
      if (body.cloud().is_torn({corner((k + 1) % 3), corner((k + 2) % 3), corner(3 + k)}))
        free_edge(stiffness, k);
    }
    patch.set(fields_.bending, t, as<float>(symmetric_part(stiffness)));
  }
  patch.apply(world_.device());
}

void Membranes::persist(Archive& archive) {
  if (!archive.wants("cloth unflow")) return;
  if (plastic_count() == 0 && archive.is_restoring())
    throw InputError("it was saved with plasticity in its cloth");
  if (plastic_count() == 0) return;
  archive.field("cloth unflow", fields_.inverse_plastic_offset, fields_.count);
  archive.field("cloth drawn", fields_.drawn, fields_.count);
  archive.field("cloth creased", fields_.creased, fields_.count);
  archive.field("cloth rest angles", fields_.rest_angles, fields_.count);
}

void Membranes::update_materials() {
  const auto flows = [](const LiveBody& body) { return body.is_cloth() && body.is_plastic; };
  if (plastic_count() == 0 && std::ranges::any_of(world_.bodies(), flows))
    storage_.allocate(fields_.count, fields_.inverse_plastic_offset, fields_.drawn, fields_.creased);

  const int first = fields_.particles.solid_end;
  std::vector<float> diagonal(fields_.particles.cloth_end - first);
  for (const auto& [body, region, particle, value] : bending_shares_)
    diagonal[particle - first] += value * world_.material(body, region).rigidity;
  upload(world_.device(), fields_.bending_diagonal, diagonal);
  rate_bending(diagonal);
}

void Membranes::rate_bending(const std::vector<float>& diagonal) {
  const int first = fields_.particles.solid_end;
  std::vector<float> rates(diagonal.size());
  for (const LiveBody& body : world_.bodies()) {
    for (int i = 0; i < body.count() && body.is_cloth(); ++i) {
      const int own = body.first + i - first;
      rates[own] = static_cast<float>(diagonal[own] / (body.mass(i) + kTiny));
    }
  }
  std::vector<float> triangle_rates(fields_.count / kTile);
  std::vector<float> particle_rates(rates.size() / kTile);
  const auto for_each_stencil_vertex = [&](const auto& visit) {
    for (int t = 0; t < fields_.count; ++t) {
      for (int k = 0; k < kStencil && untorn_[t].area > 0; ++k)
        visit(triangle_rates[t / kTile], untorn_[t].stencil[k] - first);
    }
  };
  for_each_stencil_vertex([&](float& rate, int i) { rate = max(rate, rates[i]); });
  for_each_stencil_vertex(
      [&](float rate, int i) { particle_rates[i / kTile] = max(particle_rates[i / kTile], rate); });
  bending_rate_ = triangle_rates.empty() ? 0 : std::ranges::max(triangle_rates);
  world_.device().upload(fields_.triangle_rates, triangle_rates.data(),
                         triangle_rates.size() * sizeof(float));
  world_.device().upload(fields_.particle_rates, particle_rates.data(),
                         particle_rates.size() * sizeof(float));
}

}  // namespace sinew
