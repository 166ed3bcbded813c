#include "io/export/usd.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cstring>
#include <utility>

#include "base/text.h"
#include "io/files.h"

namespace sinew {
namespace {

std::string usd_value(int number) { return std::to_string(number); }
std::string usd_value(const Vec3f& v) { return fmt::format("({}, {}, {})", v.x, v.y, v.z); }
std::string usd_value(const Vec3d& v) { return usd_value(as<float>(v)); }
std::string usd_value(const Triangle& t) { return fmt::format("{}", fmt::join(t, ", ")); }
std::string usd_value(const std::array<Uv, 3>& uvs) {
  return fmt::format("({}), ({}), ({})", fmt::join(uvs[0], ", "), fmt::join(uvs[1], ", "),
                     fmt::join(uvs[2], ", "));
}

template <class Item>
std::string usd_list(const std::vector<Item>& items) {
  std::string text = "[";
  for (const Item& item : items) (text += text.size() > 1 ? ", " : "") += usd_value(item);
  return text + "]";
}

/// A prim's name may have only ASCII letters, digits and underscores. The number keeps two from coming out
/// alike.
std::string prim_name(const std::string& name, size_t number) {
  std::string plain = name;
  std::ranges::replace_if(
      plain,
      [](char c) { return !((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9')); },
      '_');
  return plain == name && name[0] > '9' && name.find('_') == std::string::npos
             ? name
             : fmt::format("{}{}_{}", plain[0] <= '9' ? "_" : "", plain, number);
}

std::string usd_string(const std::string& text) {
  std::string escaped = "\"";
  for (const char letter : text) (escaped += letter == '"' || letter == '\\' ? "\\" : "") += letter;
  return escaped + '"';
}

std::string mesh_style(const Vec3d& srgb, bool is_double_sided) {
  const Vec3d linear{std::pow(srgb.x, 2.2), std::pow(srgb.y, 2.2), std::pow(srgb.z, 2.2)};
  return fmt::format(
      "uniform token subdivisionScheme = \"none\"\nuniform bool doubleSided = {:d}\ncolor3f[] "
      "primvars:displayColor = [{}]\n",
      is_double_sided, usd_value(linear));
}

}  // namespace

UsdWriter::UsdWriter(std::filesystem::path path, const Scene& scene, std::span<const Body> bodies)
    : path_(std::move(path)),
      scene_(scene),
      bodies_(bodies),
      body_tracks_(bodies.size()),
      collider_tracks_(scene.colliders.size()) {
  scratch_.open(draft_of(path_), std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary);
  if (!scratch_)
    throw std::runtime_error(fmt::format("cannot write {}: {}", path_.string(), std::strerror(errno)));
  std::filesystem::remove(draft_of(path_));  // It lasts while it is open.
}

void UsdWriter::sample(Track& track, const std::string& value) {
  const std::string line = fmt::format("  {}: {},\n", frame_, value);
  track.emplace_back(scratch_.tellp(), line.size());
  if (!(scratch_ << line))
    throw std::runtime_error(fmt::format("cannot write {}: {}", path_.string(), std::strerror(errno)));
}

/// Reads only what finish() writes: meshes in order, and each sample on a line.
void UsdWriter::adopt_frames_before(int frame) {
  constexpr std::pair<std::string_view, Track BodyTracks::*> kTracks[] = {
      {"faceVertexCounts", &BodyTracks::counts},
      {"faceVertexIndices", &BodyTracks::indices},
      {"extent", &BodyTracks::extent},
      {"points", &BodyTracks::points},
      {"primvars:st", &BodyTracks::uvs}};
  std::ifstream old(path_);
  size_t meshes = 0;
  Track* track = nullptr;
  for (std::string line; std::getline(old, line);) {
    if (line.starts_with("def Mesh")) ++meshes;
    if (line == "}") track = nullptr;
    if (line.ends_with(".timeSamples = {") && meshes > 0) {
      const size_t k = meshes - 1;
      if (k >= bodies_.size() && k - bodies_.size() < collider_tracks_.size()) {
        ColliderTracks& tracks = collider_tracks_[k - bodies_.size()];
        track = line.starts_with("point3f") ? &tracks.points : &tracks.transform;
      }
      for (const auto& [name, member] : kTracks) {
        if (k < bodies_.size() && line.find(name) != std::string::npos) track = &(body_tracks_[k].*member);
      }
    }
    const size_t colon = line.find(": ");
    if (!track || colon == std::string::npos || colon < 2 ||
        !spells(std::string_view(line).substr(2, colon - 2), frame_) || frame_ >= frame)
      continue;
    first_frame_ = min(first_frame_, frame_);
    sample(*track, line.substr(colon + 2, line.size() - colon - 3));
  }
}

void UsdWriter::add(const Snapshot& snapshot) {
  const bool is_first = first_frame_ < 0;
  if (is_first) adopt_frames_before(first_frame_ = snapshot.stats.frame);
  frame_ = snapshot.stats.frame;
  for (size_t b = 0; b < bodies_.size(); ++b) {
    const BodySnapshot& now = snapshot.bodies[b];
    BodyTracks& tracks = body_tracks_[b];
    Bounds<float> bounds;
    for (const Vec3f& vertex : now.surface) bounds.add(vertex);
    sample(tracks.points, usd_list(now.surface));
    sample(tracks.extent, usd_list(std::vector{bounds.low, bounds.high}));
    reach_ = max(reach_, 2 * length(max(-bounds.low, bounds.high)));
    if (std::exchange(tracks.broken, now.broken) == now.broken && !is_first) continue;
    sample(tracks.counts, usd_list(std::vector(now.triangles(bodies_[b]).size(), 3)));
    sample(tracks.indices, usd_list(now.triangles(bodies_[b])));
    if (!bodies_[b].surface.uvs.empty()) sample(tracks.uvs, usd_list(now.uvs(bodies_[b])));
  }
  for (size_t k = 0; k < collider_tracks_.size(); ++k) {
    const Pose& pose = snapshot.colliders[k];
    const auto row = [](const Vec3d& v, int last) {
      return fmt::format("({}, {}, {}, {})", v.x, v.y, v.z, last);
    };
    if (scene_.colliders[k].animation)
      sample(collider_tracks_[k].points, usd_list(snapshot.collider_vertices.at(k)));
    if (is_first || !scene_.colliders[k].motion.keys.empty())
      sample(collider_tracks_[k].transform,
             fmt::format("({}, {}, {}, {})", row(pose.rotation.x, 0), row(pose.rotation.y, 0),
                         row(pose.rotation.z, 0), row(pose.position, 1)));
  }
}

void UsdWriter::write_track(std::ostream& out, const char* declaration, const Track& track) {
  out << declaration << ".timeSamples = {\n";
  for (const auto& [start, size] : track) {
    std::string line(size, 0);
    if (!scratch_.seekg(start).read(line.data(), static_cast<std::streamsize>(size)))
      out.setstate(std::ios::failbit);
    out << line;
  }
  out << "}\n";
}

void UsdWriter::write_body(std::ostream& out, size_t b) {
  const Body& body = bodies_[b];
  const BodyTracks& tracks = body_tracks_[b];
  out << fmt::format("def Mesh \"{}\" {{\ncustom uniform string sinew:name = {}\n", prim_name(body.name, b),
                     usd_string(body.name))
      << mesh_style(body.color, body.is_cloth());
  write_track(out, "int[] faceVertexCounts", tracks.counts);
  write_track(out, "int[] faceVertexIndices", tracks.indices);
  write_track(out, "float3[] extent", tracks.extent);
  write_track(out, "point3f[] points", tracks.points);
  if (!tracks.uvs.empty()) {
    out << "texCoord2f[] primvars:st (interpolation = \"faceVarying\")\n";
    write_track(out, "texCoord2f[] primvars:st", tracks.uvs);
  }
  out << "}\n";
}

void UsdWriter::write_collider(std::ostream& out, size_t k) {
  const ColliderDescription& collider = scene_.colliders[k];
  Mesh mesh = collider.shape.triangles(DBL_MAX);
  if (collider.shape.kind == Shape::Kind::plane) {
    const Vec3d u = perpendicular(collider.shape.size) * (reach_ + length(collider.pose.position));
    const Vec3d v = cross(collider.shape.size, u);
    mesh = {{u + v, v - u, -u - v, u - v}, {{0, 1, 2}, {0, 2, 3}}};
  }
  out << fmt::format(
      "def Mesh \"{}\" {{\n{}int[] faceVertexCounts = {}\nint[] faceVertexIndices = {}\npoint3f[] "
      "points = {}\n"
      "uniform token[] xformOpOrder = [\"xformOp:transform\"]\n",
      collider.name.empty() ? fmt::format("collider{}", k) : prim_name(collider.name, k),
      mesh_style(collider.color, !collider.shape.is_convex()),
      usd_list(std::vector(mesh.triangles.size(), 3)), usd_list(mesh.triangles), usd_list(mesh.vertices));
  if (collider.animation) write_track(out, "point3f[] points", collider_tracks_[k].points);
  write_track(out, "matrix4d xformOp:transform", collider_tracks_[k].transform);
  out << "}\n";
}

void UsdWriter::finish() {
  if (first_frame_ < 0) return;
  std::ofstream out(draft_of(path_), std::ios::binary);
  out << fmt::format(
      "#usda 1.0\n(\ndefaultPrim = \"scene\"\nmetersPerUnit = 1\nupAxis = \"Y\"\nstartTimeCode = "
      "{0}\nendTimeCode = {1}\n"
      "timeCodesPerSecond = {2}\nframesPerSecond = {2}\n)\ndef Xform \"scene\" {{\ndef Scope \"bodies\" {{\n",
      first_frame_, frame_, scene_.fps);
  for (size_t b = 0; b < bodies_.size(); ++b) write_body(out, b);
  out << "}\ndef Scope \"colliders\" {\n";
  for (size_t k = 0; k < collider_tracks_.size(); ++k) write_collider(out, k);
  out << "}\n}\n";
  out.close();
  if (out) return std::filesystem::rename(draft_of(path_), path_);
  const std::string cause = std::strerror(errno);
  std::filesystem::remove(draft_of(path_));
  throw std::runtime_error(fmt::format("cannot write {}: {}", path_.string(), cause));
}

}  // namespace sinew
