#include "scene/parse_shape.h"

#include <map>

#include "base/text.h"
#include "geometry/playback.h"
#include "scene/definition.h"
#include "scene/parse_parts.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

/// Takes a mesh file's vertices to metres, with y up.
struct Fitting {
  double metres = 1;
  bool is_z_up = false;
  Vec3d foot{};
  double fit = 1;
  Vec3d scale{1, 1, 1};

  Fitting(const JsonNode& owner, const Mesh& mesh, const Vec3d& given_scale) {
    constexpr double kMetres[] = {1, 0.01, 0.001, 0.0254};
    if (const auto units = owner.find("units")) metres = kMetres[units->choice(kUnitNames)];
    if (const auto up = owner.find("up")) is_z_up = up->text() == "z";
    if (const auto size = owner.find("fit")) {
      const Bounds<double> bounds = Mesh{(*this)(mesh.vertices), mesh.triangles}.bounds();
      foot = {bounds.centre().x, bounds.low.y, bounds.centre().z};
      fit = size->number() / largest(bounds.size());
    }
    scale = given_scale;
  }

  std::vector<Vec3d> operator()(std::vector<Vec3d> vertices) const {
    for (Vec3d& vertex : vertices) {
      const Vec3d fitted = ((is_z_up ? Vec3d{vertex.x, vertex.z, -vertex.y} : vertex) * metres - foot) * fit;
      vertex = {fitted.x * scale.x, fitted.y * scale.y, fitted.z * scale.z};
    }
    return vertices;
  }
};

}  // namespace

Shape ShapeParser::parse(const JsonNode& owner, std::optional<Clip>* animation) const {
  const Vec3d scale = parse_scale(owner);
  const JsonNode node = owner["shape"];
  const bool is_sequence = node.find("sequence").has_value();
  if (node.find("fps") && !is_sequence) node["fps"].fail("it goes only with a \"sequence\"");
  if (node.keys().size() != (node.find("fps") ? 2 : 1))
    node.fail("expected exactly one key, as in {\"sphere\": 0.1}");
  if (node.find("mesh") || is_sequence) return parse_mesh(owner, scale, animation);
  for (const char* key : {"units", "up", "fit", "animation"}) {
    if (owner.find(key)) warnings_.push_back(owner[key].place() + ": has an effect only on a mesh");
  }
  if (const auto box = node.find("box")) return {Shape::Kind::box, Mat3d::diagonal(scale) * box->vector()};
  if (const auto radius = node.find("sphere")) {
    if (smallest(scale) != largest(scale)) owner["scale"].fail("a sphere takes one scale for all axes");
    return {Shape::Kind::sphere, scale * (2 * radius->number())};
  }
  if (const auto sheet = node.find("sheet")) {
    const std::vector<double> size = sheet->numbers(2);
    return {Shape::Kind::sheet, {size[0] * scale.x, 0, size[1] * scale.z}};
  }
  const JsonNode normal = node["plane"];
  if (length(normal.vector()) < 1e-9) normal.fail("the normal must not be zero");
  return {Shape::Kind::plane, normalized(normal.vector())};
}

Shape ShapeParser::parse_mesh(const JsonNode& owner, const Vec3d& scale,
                              std::optional<Clip>* animation) const {
  const JsonNode node = owner["shape"];
  Mesh mesh = node.find("mesh") ? load(node["mesh"], node["mesh"].text()) : load_sequence(node);
  const std::optional<Clip> clip = animation ? choose_clip(owner, mesh) : std::nullopt;
  if (clip) mesh.vertices = clip->vertices_at(0);
  const Fitting fitting(owner, mesh, scale);
  mesh.vertices = fitting(std::move(mesh.vertices));
  mesh.clips.clear();
  if (clip)
    *animation = Clip{clip->name, clip->duration,
                      [fitting, played = *clip](double time) { return fitting(played.vertices_at(time)); }};

  const double size = largest(mesh.bounds().size());
  if (size > 20 && !owner.find("units") && !owner.find("fit") && !owner.find("scale"))
    warnings_.push_back(fmt::format(R"({}: is {:.3g} m long; if it is in millimetres, set "units": "mm")",
                                    node.place(), size));
  return {Shape::Kind::mesh, {}, std::move(mesh)};
}

Mesh ShapeParser::load(const JsonNode& node, const std::string& path) const {
  if (!load_mesh_) node.fail("no files can be read here");
  try {
    return load_mesh_(path);
  } catch (const InputError& error) {
    node.fail(error.what());
  }
}

/// The paths that a pattern such as "box_###.obj" stands for, in order.
std::vector<std::string> ShapeParser::list_sequence(const JsonNode& pattern) const {
  const std::string text = pattern.text();
  const size_t name = text.find_last_of("/\\") + 1;
  const size_t end = text.rfind('#') + 1;
  if (end <= name) pattern.fail("the file's name needs a # for each digit, as in \"box_###.obj\"");
  const size_t begin = text.find_last_not_of('#', end - 1) + 1;
  if (!list_folder_) pattern.fail("no folders can be listed here");
  const auto path_of = [&](int number) {
    return fmt::format("{}{:0{}}{}", text.substr(0, begin), number, end - begin, text.substr(end));
  };

  std::map<int, std::string> found;
  for (const std::string& file : list_folder_(text.substr(0, name))) {
    const std::string path = text.substr(0, name) + file;
    const size_t fixed = begin + text.size() - end;
    int number = 0;
    if (path.size() > fixed &&
        parse_number(std::string_view(path).substr(begin, path.size() - fixed), number) && number >= 0 &&
        path == path_of(number))
      found[number] = path;
  }
  if (found.empty()) pattern.fail(fmt::format("there is no file such as {} or {}", path_of(0), path_of(1)));
  std::vector<std::string> paths;
  for (const auto& [number, path] : found) {
    const int expected = found.begin()->first + static_cast<int>(paths.size());
    if (number != expected)
      pattern.fail(fmt::format("{} is missing, between {} and {}", path_of(expected), paths.back(), path));
    paths.push_back(path);
  }
  return paths;
}

/// The first mesh, with one clip that goes through them all.
Mesh ShapeParser::load_sequence(const JsonNode& shape) const {
  const JsonNode pattern = shape["sequence"];
  const std::vector<std::string> paths = list_sequence(pattern);
  Mesh first = load(pattern, paths[0]);
  std::vector<std::vector<Vec3d>> poses;
  for (const std::string& path : paths) {
    Mesh mesh = load(pattern, path);
    if (mesh.vertices.size() != first.vertices.size() || mesh.triangles.size() != first.triangles.size()) {
      pattern.fail(fmt::format(
          "{} has {} vertices and {} triangles, but {} has {} and {}; the topology must not change", path,
          mesh.vertices.size(), mesh.triangles.size(), paths[0], first.vertices.size(),
          first.triangles.size()));
    }
    if (!have_same_faces(first, mesh))
      pattern.fail(fmt::format("{} has other faces than {}; the topology must not change", path, paths[0]));
    poses.push_back(std::move(mesh.vertices));
  }
  if (paths.size() == 1)
    warnings_.push_back(fmt::format("{}: there is only {}, so it stands still", pattern.place(), paths[0]));
  double fps = 24;
  shape.read("fps", fps);
  first.clips = {clip_through(std::move(poses), fps)};
  return first;
}

std::optional<Clip> ShapeParser::choose_clip(const JsonNode& owner, const Mesh& mesh) const {
  const auto node = owner.find("animation");
  if (!node && owner["shape"].find("sequence")) return mesh.clips[0];
  if (!node && !mesh.clips.empty())
    warnings_.push_back(
        owner.place() +
        R"(: its file is animated, but it stands still; set "animation" to true to play that, or to false)");
  if (!node || (node->is_boolean() && !node->boolean())) return std::nullopt;
  if (mesh.clips.empty())
    node->fail("the file has no animation; Sinew plays those of glTF 2.0, and a \"sequence\"");

  int number = 0;
  if (const auto clip = node->find("clip")) {
    std::vector<std::string> names(mesh.clips.size());
    std::ranges::transform(mesh.clips, names.begin(), &Clip::name);
    number = clip->is_text() ? find_name(*clip, names, "clip") : clip->integer();
    if (number >= std::ssize(names))
      clip->fail(fmt::format("there is no clip {}; the file has {}, counted from 0", number, names.size()));
  }
  Playback playback;
  node->read("start", playback.start);
  node->read("speed", playback.speed);
  if (const auto loop = node->find("loop")) playback.loops = loop->boolean();
  return playback.of(mesh.clips[number]);
}

Finish parse_finish(const JsonNode& owner, const Shape& shape, const TextureLoader& load_texture,
                    std::vector<std::string>& warnings) {
  const auto texture = owner.find("texture");
  Finish finish{.shows_file = !owner.find("color") && !texture};
  if (const auto roughness = owner.find("roughness")) finish.roughness = roughness->number();
  if (const auto metallic = owner.find("metallic")) finish.metallic = metallic->number();
  if (finish.shows_file)
    warnings.insert(warnings.end(), shape.mesh.appearance_warnings.begin(),
                    shape.mesh.appearance_warnings.end());
  if (!texture) return finish;
  if (shape.kind != Shape::Kind::sheet && shape.mesh.uvs.empty())
    texture->fail("it needs a sheet, or a mesh that has texture coordinates");
  if (!load_texture) texture->fail("no files can be read here");
  try {
    finish.texture = load_texture(texture->text());
  } catch (const InputError& error) {
    texture->fail(error.what());
  }
  return finish;
}

}  // namespace sinew
