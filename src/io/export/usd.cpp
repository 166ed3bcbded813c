#include "io/export/usd.h"

#include <set>
#include <utility>

#include "io/export/usd_material.h"
#include "io/export/usd_values.h"
#include "math/color.h"

namespace sinew {
namespace {

constexpr const char* kBindsMaterial = "(prepend apiSchemas = [\"MaterialBindingAPI\"])";
constexpr const char* kHasTransform = "uniform token[] xformOpOrder = [\"xformOp:transform\"]\n";
constexpr const char* kTransform = "matrix4d xformOp:transform";
constexpr const char* kAtCorners = "(interpolation = \"faceVarying\")";

std::string faces_with(const Mesh& mesh, int appearance) {
  std::vector<int> faces;
  for (int t = 0; t < std::ssize(mesh.triangles); ++t) {
    if (mesh.triangle_appearances[t] == appearance) faces.push_back(t);
  }
  return usd_list(faces);
}

std::string subset_numbers(const Mesh& mesh, const std::set<int>& appearances) {
  std::vector<int> numbers = mesh.triangle_appearances;
  for (int& number : numbers)
    number = static_cast<int>(std::distance(appearances.begin(), appearances.find(number)));
  return usd_list(numbers);
}

/// Rounds to four decimals, which resolves a normal to a hundredth of a degree and halves the size of the
/// file.
Vec3f to_four_digits(Vec3f vector) {
  for (int k = 0; k < 3; ++k) vector[k] = std::round(vector[k] * 1e4F) / 1e4F;
  return vector;
}

/// The material's own colour, or else that times each vertex's.
std::string display_colors(const ExportedSurface& exhibit) {
  const Mesh& mesh = exhibit.display.mesh();
  std::vector<Vec3f> light(max(mesh.colors.size(), size_t{1}));
  for (size_t t = mesh.colors.empty() ? 1 : mesh.triangles.size(); t-- > 0;) {
    const NamedMaterial& material = exhibit.materials[mesh.triangle_appearances[t]];
    const Vec3f own = as<float>(to_linear(material.color));
    if (mesh.colors.empty()) return usd_list(std::vector{own});
    for (const int v : mesh.triangles[t])
      light[v] =
          to_four_digits(material.has_vertex_colors ? Mat3f::diagonal(own) * to_linear(mesh.colors[v]) : own);
  }
  return usd_list(light);
}

}  // namespace

UsdWriter::UsdWriter(const std::filesystem::path& path, const Scene& scene, std::span<const Body> bodies)
    : scene_(scene), bodies_(bodies), library_(path.parent_path(), bodies, scene.colliders), layer_(path) {}

void UsdWriter::start(const Camera& camera, double aspect) {
  constexpr double kFocalLength = 0.5;  // USD counts a lens in tenths of the scene's unit, so this is 50 mm.
  const double aperture = 2 * Camera::kSlope * kFocalLength;
  layer_.adopt_frames_before(frame_);
  reach_ = 40 * camera.distance;
  layer_.define("/scene", "Xform");
  for (const char* scope : {"/scene/bodies", "/scene/colliders", "/scene/materials"})
    layer_.define(scope, "Scope");
  layer_.define(
      "/scene/camera", "Camera",
      fmt::format(
          "float focalLength = {}\nfloat horizontalAperture = {:.6g}\nfloat verticalAperture = {:.6g}\n"
          "float2 clippingRange = ({:.3g}, {:.3g})\n{}",
          kFocalLength, aspect * aperture, aperture, camera.distance / 50, 4 * reach_, kHasTransform));
  layer_.define("/scene/sun", "DistantLight",
                fmt::format("float inputs:intensity = 0.6\nfloat inputs:angle = 6\nbool inputs:normalize = "
                            "1\ncolor3f inputs:color = "
                            "(1, 0.95, 0.87)\n{} = {}\n{}",
                            kTransform, usd_value(Pose{sun_axes()}), kHasTransform));
  layer_.define("/scene/sky", "DomeLight",
                "float inputs:intensity = 0.6\ncolor3f inputs:color = (0.85, 0.9, 1)\n");
  for (size_t b = 0; b < bodies_.size(); ++b)
    define_mesh("/scene/bodies/", library_.bodies[b], bodies_[b].name, bodies_[b].is_cloth());
  for (size_t k = 0; k < scene_.colliders.size(); ++k)
    define_mesh("/scene/colliders/", library_.colliders[k], scene_.colliders[k].name,
                !scene_.colliders[k].shape.is_convex());
}

void UsdWriter::define_mesh(const std::string& scope, const ExportedSurface& exhibit, const std::string& name,
                            bool is_two_sided) {
  const NamedMaterial& material = exhibit.materials[exhibit.display.whole().triangle_appearances.at(0)];
  layer_.define(scope + exhibit.name, "Mesh",
                fmt::format("custom uniform string sinew:name = {}\nuniform token subdivisionScheme = "
                            "\"none\"\nuniform bool doubleSided = {:d}\n"
                            "uniform token subsetFamily:materialBind:familyType = \"nonOverlapping\"\n{}{}",
                            usd_string(name), is_two_sided, define_material(layer_, material),
                            scope == "/scene/colliders/" ? kHasTransform : ""),
                kBindsMaterial);
}

/// Writes the attributes that change only when the surface breaks: faces, colours, UVs and material subsets.
void UsdWriter::sample_faces(const std::string& path, const ExportedSurface& exhibit) {
  const Display& display = exhibit.display;
  const Mesh& mesh = display.mesh();
  layer_.sample(path, {"int[] faceVertexCounts"}, frame_, usd_list(std::vector(mesh.triangles.size(), 3)));
  layer_.sample(path, {"int[] faceVertexIndices"}, frame_, usd_list(mesh.triangles));
  layer_.sample(path, {"int[] primvars:normals:indices", "", "None"}, frame_,
                usd_list(display.normals().corners()));
  layer_.sample(
      path, {"color3f[] primvars:displayColor", mesh.colors.empty() ? "" : "(interpolation = \"vertex\")"},
      frame_, display_colors(exhibit));
  if (!mesh.uvs.empty())
    layer_.sample(path, {"texCoord2f[] primvars:st", kAtCorners, "None"}, frame_, usd_list(mesh.uvs));

  std::set<int> used(display.whole().triangle_appearances.begin(),
                     display.whole().triangle_appearances.end());
  if (display.is_broken() && !display.is_cloth()) used.insert(display.cut_appearance());
  if (used.size() < 2) return;
  // Blender reads subsets only once, but reads its own `material_index` attribute in every frame.
  layer_.sample(path,
                {"int[] primvars:material_index", "(interpolation = \"uniform\")",
                 subset_numbers(display.whole(), used)},
                frame_, subset_numbers(mesh, used));
  for (const int appearance : used) {
    const std::string subset = path + "/" + exhibit.materials[appearance].name;
    layer_.define(subset, "GeomSubset",
                  "uniform token elementType = \"face\"\nuniform token familyName = \"materialBind\"\n" +
                      define_material(layer_, exhibit.materials[appearance]),
                  kBindsMaterial);
    layer_.sample(subset, {"int[] indices", "", faces_with(display.whole(), appearance)}, frame_,
                  faces_with(mesh, appearance));
  }
}

void UsdWriter::sample_points(const std::string& path, const Display& display,
                              const std::vector<Vec3f>& points) {
  Bounds<float> bounds;
  for (const Vec3f& point : points) bounds.add(point);
  std::vector<Vec3f> normals = display.normals().at(points);
  std::ranges::transform(normals, normals.begin(), to_four_digits);
  layer_.sample(path, {"point3f[] points"}, frame_, usd_list(points));
  layer_.sample(path, {"float3[] extent"}, frame_, usd_list(std::vector{bounds.low, bounds.high}));
  layer_.sample(path, {"normal3f[] primvars:normals", kAtCorners, "None"}, frame_, usd_list(normals));
}

void UsdWriter::sample_collider(const Snapshot& snapshot, size_t k, bool is_first) {
  const ColliderDescription& collider = scene_.colliders[k];
  const ExportedSurface& exhibit = library_.colliders[k];
  const std::string path = "/scene/colliders/" + exhibit.name;
  layer_.sample(path, {kTransform}, frame_, usd_value(snapshot.colliders[k]));
  if (is_first) sample_faces(path, exhibit);
  if (!is_first && !collider.animation) return;
  const double scale =
      collider.shape.kind == Shape::Kind::plane ? reach_ + length(collider.pose.position) : 1;
  std::vector<Vec3f> points;
  for (const Vec3d& vertex :
       collider.animation ? snapshot.collider_vertices.at(k) : exhibit.display.mesh().vertices)
    points.push_back(as<float>(vertex * scale));
  sample_points(path, exhibit.display, points);
}

void UsdWriter::add(const Snapshot& snapshot, const Camera& camera, double aspect) {
  const bool is_first = std::exchange(frame_, snapshot.stats.frame) < 0;
  if (is_first) start(camera, aspect);
  layer_.sample("/scene/camera", {kTransform}, frame_, usd_value(Pose{camera.axes(), camera.eye()}));
  for (size_t b = 0; b < bodies_.size(); ++b) {
    ExportedSurface& exhibit = library_.bodies[b];
    const std::string path = "/scene/bodies/" + exhibit.name;
    if (exhibit.display.follow(snapshot.bodies[b].broken) || is_first) sample_faces(path, exhibit);
    sample_points(path, exhibit.display, snapshot.bodies[b].surface);
  }
  for (size_t k = 0; k < scene_.colliders.size(); ++k) sample_collider(snapshot, k, is_first);
}

void UsdWriter::save() {
  layer_.save(
      fmt::format("defaultPrim = \"scene\"\nmetersPerUnit = 1\nupAxis = \"Y\"\ntimeCodesPerSecond = "
                  "{0}\nframesPerSecond = {0}\n",
                  scene_.fps));
}

}  // namespace sinew
