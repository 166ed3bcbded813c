#include "sinew/scene.h"

#include <set>

#include "base/text.h"
#include "elastic/influence.h"
#include "material/bond_law.h"
#include "scene/definition.h"
#include "scene/parse_material.h"
#include "scene/parse_parts.h"
#include "scene/parse_shape.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

constexpr Vec3d kPalette[] = {{0.95, 0.45, 0.2},  {0.2, 0.62, 0.78},  {0.5, 0.74, 0.28},
                              {0.85, 0.27, 0.42}, {0.96, 0.76, 0.22}, {0.56, 0.42, 0.82}};

SolverSettings parse_solver(const JsonNode& node, std::vector<std::string>& warnings) {
  SolverSettings solver;
  if (const auto method = node.find("method"))
    solver.method = static_cast<Method>(method->choice({kMethodNames.begin(), kMethodNames.end()}));
  if (const auto name = node.find("integrator"))
    solver.integrator = static_cast<Integrator>(name->choice(kIntegratorNames));
  if (const auto name = node.find("accelerator"))
    solver.accelerator = static_cast<Accelerator>(name->choice(kAcceleratorNames));
  if (const auto count = node.find("substeps")) solver.substeps = count->integer();
  if (const auto count = node.find("max_iterations")) solver.max_iterations = count->integer();
  if (const auto tolerance = node.find("tolerance")) solver.tolerance = tolerance->number();

  if (node.find("accelerator") && solver.method != Method::sissm)
    warnings.push_back(node["accelerator"].place() + ": has an effect only on \"sissm\"");
  if (const auto sleep = node.find("sleep")) solver.sleep = sleep->boolean();
  node.read("flip", solver.flip);
  if (node.find("flip") && solver.method != Method::mpm)
    warnings.push_back(node["flip"].place() + ": has an effect only on \"mpm\"");
  if (node.find("integrator") && solver.is_explicit())
    warnings.push_back(fmt::format("{}: has no effect on \"{}\", which is symplectic Euler",
                                   node["integrator"].place(),
                                   kMethodNames[static_cast<int>(solver.method)]));
  return solver;
}

Air parse_air(const JsonNode& node) {
  Air air;
  node.read("wind", air.wind);
  node.read("density", air.density);
  node.read("gusts", air.gusts);
  node.read("gust_size", air.gust_size);
  return air;
}

Viewpoint parse_camera(const JsonNode& node) {
  Viewpoint camera{node["position"].vector(), {}};
  node.read("target", camera.target);
  if (camera.position == camera.target) node.fail("\"position\" and \"target\" must differ");
  return camera;
}

std::string parse_name(const JsonNode& node) {
  std::string name = node.text();
  if (name.empty() || name.size() > 200 || name.find_first_of("/\\") != std::string::npos ||
      std::ranges::any_of(name, is_control)) {
    node.fail("a name goes into file names, so it needs 1 to 200 bytes, and no slash or control character");
  }
  return name;
}

void parse_sampling(const JsonNode& node, BodyDescription& body) {
  if (const auto sampling = node.find("sampling")) {
    body.sampling = static_cast<Sampling>(sampling->choice(kSamplingNames));
    if (body.is_cloth() && body.sampling != Sampling::voxel)
      sampling->fail("only solids are sampled; cloth's particles are its vertices");
  }
  if (node.find("spacing") && node.find("particles"))
    node.fail("give \"spacing\" or \"particles\", not both");
  if (const auto spacing = node.find("spacing")) body.spacing = spacing->number();
  if (const auto particles = node.find("particles")) body.particles = particles->number();
  node.read("tetgen_seconds", body.tetgen_seconds);

  if (const auto name = node.find("weight_function")) {
    body.weight_function = static_cast<WeightFunction>(name->choice(kWeightFunctionNames));
  }
  // Among scattered particles, the bond law is too soft unless each has many bonds.
  bool has_bond_law = false;
  for (int region = 0; region < body.region_count(); ++region)
    has_bond_law = has_bond_law || body.material_in(region).model == BondLaw::kName;
  const bool is_scattered = body.sampling ? body.sampling != Sampling::voxel : !body.shape.mesh.tets.empty();
  body.horizon = body.is_cloth() || (has_bond_law && is_scattered) ? 2.3
                 : fades_out(body.weight_function)                 ? 2
                                                                   : 1.5;
  node.read("horizon", body.horizon);
  node.read("weld", body.weld);
}

/// Translates a body together with its regions, pins and forces, which are given in world space.
void shift(BodySettings& body, const Vec3d& by) {
  const auto shift_box = [&](auto& part) {
    const Vec3d own = transposed(part.stencil.frame.rotation) * by;
    part.box = {part.box.low + own, part.box.high + own};
    for (Dab& dab : part.stencil.paint) dab.centre += own;
  };
  body.pose.position += by;
  for (Region& region : body.regions) shift_box(region);
  for (Pin& pin : body.pins) {
    shift_box(pin);
    if (pin.pivot) *pin.pivot += by;
  }
  for (Force& force : body.forces) {
    shift_box(force);
    if (force.point) *force.point += by;
  }
}

void parse_cloth_rigging(const JsonNode& node, BodyDescription& body, std::vector<std::string>& warnings) {
  const auto sew = node.find("sew");
  if (sew) body.sewing = parse_sewing(*sew);
  if (const auto pressure = node.find("pressure")) body.pressure = parse_pressure(*pressure);
  if (body.is_solid() && body.sewing) sew->fail(R"(only cloth can be sewn; set "type": "cloth")");
  if (body.is_solid() && !body.pressure.keys.empty())
    node["pressure"].fail(R"(only cloth holds gas; set "type": "cloth")");
  const size_t lines = body.shape.mesh.lines.size();
  if (body.sewing && lines == 0)
    sew->fail("the shape has no lines to sew; they are an OBJ's \"l\" statements");
  if (body.is_cloth() && !sew && lines > 0)
    warnings.push_back(fmt::format(R"({}: its {} lines are passed over; if they are seams, set "sew": true)",
                                   node["shape"].place(), lines));
}

class SceneParser {
 public:
  SceneParser(const MeshLoader& load_mesh, const FolderLister& list_folder, const TextureLoader& load_texture)
      : shapes_(load_mesh, list_folder, scene_.warnings), load_texture_(load_texture) {}

  Scene parse(const JsonNode& root) {
    if (const auto version = root.find("version"); version && version->integer() > kSceneVersion) {
      version->fail(
          fmt::format("this scene needs a newer Sinew; this one reads up to version {}", kSceneVersion));
    }
    scene_definition().check(root);
    scene_.source = root.place();
    root.read("gravity", scene_.gravity);
    root.read("fps", scene_.fps);
    if (const auto frames = root.find("frames")) scene_.frames = frames->integer();
    if (const auto solver = root.find("solver")) scene_.solver = parse_solver(*solver, scene_.warnings);
    if (const auto air = root.find("air")) scene_.air = parse_air(*air);
    if (const auto camera = root.find("camera")) scene_.camera = parse_camera(*camera);
    for (const JsonNode& collider : root.items_of("colliders"))
      collider_names_.push_back(collider.find("name") ? parse_name(collider["name"])
                                                      : fmt::format("collider{}", collider_names_.size()));
    int entry = 0;
    for (const JsonNode& body : root["bodies"].items()) add_copies(body, parse_body(body, entry++));
    if (scene_.bodies.empty()) root["bodies"].fail("a scene needs at least one body");
    for (const JsonNode& collider : root.items_of("colliders"))
      scene_.colliders.push_back(parse_collider(collider));
    std::vector<std::string> body_names(scene_.bodies.size());
    std::ranges::transform(scene_.bodies, body_names.begin(), &BodySettings::name);
    for (const JsonNode& attachment : root.items_of("attachments"))
      scene_.attachments.push_back(parse_attachment(attachment, body_names));
    return std::move(scene_);
  }

 private:
  BodyDescription parse_body(const JsonNode& node, int entry) {
    BodyDescription body;
    const auto name = node.find("name");
    body.name = name ? parse_name(*name) : fmt::format("body{}{}", entry, node.find("copies") ? "_" : "");
    body.place = fmt::format("bodies[{}]", entry);
    body.entry = entry;
    const auto type = node.find("type");
    if (type ? type->choice({"solid", "cloth"}) == 1 : node["shape"].find("sheet").has_value())
      body.kind = BodyKind::cloth;
    if (const auto deform = node.find("deform")) body.deformation = parse_deformation(*deform);
    // A body that starts inside out, or crushed, has to pass through itself to recover.
    if (body.deformation)
      body.self_contact = smallest(body.deformation->scale) > 0 && std::isinf(body.deformation->ball);
    if (const auto self_contact = node.find("self_contact")) body.self_contact = self_contact->boolean();
    body.pose = parse_pose(node);
    node.read("velocity", body.velocity);
    node.read("spin", body.spin);

    node.read("friction", body.friction);

    node.read("color", body.color);
    if (body.is_cloth()) body.material = MaterialSettings::cotton();
    if (const auto material = node.find("material"))
      body.material = parse_material(*material, body.material, body.is_cloth(), scene_.warnings);
    node.read(kThickness.key, body.material.thickness);
    if (body.is_solid() && node.find(kThickness.key))
      scene_.warnings.push_back(node[kThickness.key].place() + ": has no effect on solids");
    for (const JsonNode& pin : node.items_of("pins")) body.pins.push_back(parse_pin(pin, collider_names_));
    for (const JsonNode& force : node.items_of("forces")) body.forces.push_back(parse_force(force));
    for (const JsonNode& region : node.items_of("regions"))
      body.regions.push_back(parse_region(region, body, scene_.warnings));
    body.shape = shapes_.parse(node);
    if (body.is_solid() && body.shape.kind == Shape::Kind::sheet)
      node["shape"].fail("a sheet has no volume, so its \"type\" must be \"cloth\"");
    body.finish = parse_finish(node, body.shape, load_texture_, scene_.warnings);
    parse_sampling(node, body);
    parse_cloth_rigging(node, body, scene_.warnings);
    return body;
  }

  /// Each entry of "copies" repeats all that the entries before it have made.
  void add_copies(const JsonNode& node, const BodyDescription& original) {
    std::vector<BodyDescription> copies{original};
    for (const JsonNode& row : node.items_of("copies")) {
      const size_t each = copies.size();
      const size_t total = each * row["count"].integer();
      if (scene_.bodies.size() + total > kMostBodies)
        row.fail(fmt::format("a scene may have up to {} bodies", kMostBodies));
      constexpr size_t kMostTriangles = 100'000'000;
      if (total * original.shape.mesh.triangles.size() > kMostTriangles)
        row.fail(fmt::format("the copies would have more than the limit of {} triangles", kMostTriangles));
      Key step;
      row.read("translate", step.translate);
      row.read("rotate", step.rotate);
      if (step.rotate != Vec3d{} &&
          original.pins.size() + original.regions.size() + original.forces.size() > 0) {
        scene_.warnings.push_back(row["rotate"].place() +
                                  ": pins, regions and forces move with a copy, but do not turn with it");
      }
      while (copies.size() < total) {
        BodyDescription copy = copies[copies.size() - each];
        copy.pose.rotation = rotation_from_degrees(step.rotate) * copy.pose.rotation;
        shift(copy, step.translate);
        copies.push_back(std::move(copy));
      }
    }
    const size_t first_color = node.find("palette") ? node["palette"].integer() : scene_.bodies.size();
    for (size_t k = 0; k < copies.size(); ++k) {
      BodyDescription& body = copies[k];
      if (node.find("copies")) {
        body.name += std::to_string(k);
        body.place += fmt::format(" (copy {})", k);
      }
      if (!node.find("color")) body.color = kPalette[(first_color + k) % std::size(kPalette)];
      if (!names_.insert(body.name).second)
        node.fail(fmt::format("another body is already named \"{}\"", body.name));
      scene_.bodies.push_back(std::move(body));
    }
  }

  ColliderDescription parse_collider(const JsonNode& node) {
    ColliderDescription collider{.pose = parse_pose(node),
                                 .motion = parse_keys(node),
                                 .name = collider_names_[scene_.colliders.size()]};
    collider.shape = shapes_.parse(node, &collider.animation);
    // A body may have a name such as "collider0", as long as no file is named after that collider.
    if (std::ranges::count(scene_.colliders, collider.name, &ColliderDescription::name) > 0 ||
        (names_.contains(collider.name) && (node.find("name") || collider.animation)))
      node.fail(fmt::format("a body or another collider is already named \"{}\"", collider.name));
    node.read("friction", collider.friction);
    node.read("color", collider.color);
    collider.finish = parse_finish(node, collider.shape, load_texture_, scene_.warnings);
    if (const auto cuts = node.find("cuts")) collider.cuts = cuts->boolean();
    if (collider.cuts && collider.shape.kind == Shape::Kind::plane)
      node["cuts"].fail("a plane has no edge to cut with; use a sheet");
    if (collider.cuts && collider.animation)
      node["cuts"].fail("a blade cannot change shape; move it with \"keys\"");
    return collider;
  }

  Scene scene_;
  ShapeParser shapes_;
  const TextureLoader& load_texture_;
  std::vector<std::string> collider_names_;
  std::set<std::string> names_;
};

}  // namespace

Scene parse_scene(const std::string& text, const std::string& source, const MeshLoader& load_mesh,
                  const std::vector<std::string>& overrides, const FolderLister& list_folder,
                  const TextureLoader& load_texture) {
  return SceneParser(load_mesh, list_folder, load_texture).parse(JsonNode::parse(text, source, overrides));
}

}  // namespace sinew
