#include "sinew/recording.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.h"
#include "io/export/growing_table.h"
#include "io/export/surfaces.h"
#include "io/export/vtk.h"
#include "io/files.h"
#include "sinew/errors.h"

namespace sinew {

std::string numbered(std::string_view stem, int frame, std::string_view extension) {
  return fmt::format("{}_{:05}.{}", stem, frame, extension);
}

RunFolder::RunFolder(std::filesystem::path folder, std::span<const Body> bodies, bool overwrite)
    : folder_(std::move(folder)), bodies_(bodies) {
  make_folder(folder_);
  if (std::filesystem::is_regular_file(folder_ / "stats.csv") || std::filesystem::exists(checkpoint_path())) {
    if (!overwrite)
      throw InputError("{} holds an earlier run; choose another folder, or pass --overwrite",
                       folder_.string());
    first_stale_frame_ = 0;
    for (const char* name : {"checkpoint.sinew", "scene.usda", "video.mp4"})
      std::filesystem::remove(folder_ / name);
    for (const Body& body : bodies_) std::filesystem::remove(folder_ / (body.name + ".pvd"));
  }
  start(-1);
}

RunFolder::RunFolder(std::filesystem::path folder, int last_frame, std::span<const Body> bodies)
    : folder_(std::move(folder)), bodies_(bodies), first_stale_frame_(last_frame + 1) {
  start(last_frame);
}

void RunFolder::start(int last_kept_frame) {
  std::set<std::string> kinds{"frame.png", "video.mp4"};
  for (const Body& body : bodies_) {
    for (const char* extension : {".csv", ".obj", ".ply", ".vtu"}) kinds.insert(body.name + extension);
  }
  remove_frames(kinds);
  stats_ =
      std::make_shared<GrowingTable>(folder_ / "stats.csv",
                                     "frame,time,particles,sweeps,residual,converged,kinetic,elastic,"
                                     "contacts,broken_bonds,step_ms,steps,dilatation,jammed,pieces,trapped,"
                                     "crack_area,crack_energy",
                                     last_kept_frame);
  forces_ =
      std::make_shared<GrowingTable>(folder_ / "forces.csv", "frame,time,name,fx,fy,fz", last_kept_frame);
}

void RunFolder::add_colliders(std::span<const ColliderDescription> colliders) {
  colliders_ = colliders;
  library_.reset();
  has_mtl_ = false;
  for (const ColliderDescription& collider : colliders) {
    if (collider.animation) remove_frames({collider.name + ".obj", collider.name + ".ply"});
  }
}

/// Removes an earlier run's frames, of files such as "shirt.obj". Those of a longer run would otherwise seem
/// to carry on from this one.
void RunFolder::remove_frames(const std::set<std::string>& kinds) const {
  if (!first_stale_frame_) return;
  const std::vector<std::filesystem::path> paths(std::filesystem::directory_iterator(folder_), {});
  for (const std::filesystem::path& path : paths) {
    const std::string stem = path.stem();
    const size_t mark = stem.rfind('_');
    int frame = 0;
    const bool is_numbered =
        mark != std::string::npos && stem.size() > mark + 5 && parse_number(stem.substr(mark + 1), frame);
    if (is_numbered && frame >= *first_stale_frame_ &&
        kinds.contains(stem.substr(0, mark) + path.extension().string()))
      std::filesystem::remove(path);
  }
}

std::filesystem::path RunFolder::video_path(int first_frame) const {
  return folder_ / (std::filesystem::exists(folder_ / "video.mp4") ? numbered("video", first_frame, "mp4")
                                                                   : "video.mp4");
}

void RunFolder::write_stats(const FrameStats& stats) {
  const auto& [frame, time, particles, solver, totals, seconds, broken_bonds, pieces, reactions, cracks,
               is_tangled] = stats;
  std::string rows;
  for (const auto& [name, force] : reactions) {
    const Vec3f own = as<float>(force);
    fmt::format_to(std::back_inserter(rows), "{},{},{},{},{},{}\n", frame, time, csv_text(name), own.x, own.y,
                   own.z);
  }
  forces_->add(rows);
  stats_->add(fmt::format("{},{},{},{},{:.4g},{:d},{},{},{:.0f},{},{:.3f},{},{},{:d},{},{},{:.6g},{:.6g}\n",
                          frame, time, particles, solver.sweeps, solver.residual, solver.converged,
                          totals.kinetic, totals.elastic, totals.contacts, broken_bonds, 1e3 * seconds,
                          solver.steps, totals.dilatation, solver.is_jammed, pieces, solver.trapped,
                          cracks.area, cracks.energy));
}

void RunFolder::write_particles(const Snapshot& snapshot) const {
  for (size_t b = 0; b < bodies_.size(); ++b) {
    const Body& body = bodies_[b];
    std::string text = "rest_x,rest_y,rest_z,x,y,z,vx,vy,vz,mass\n";
    for (int i = 0; i < body.count(); ++i) {
      const Vec3d rest = body.rest_position(i);
      const Vec3d& at = snapshot.bodies[b].positions[i];
      const Vec3f& velocity = snapshot.bodies[b].velocities[i];
      fmt::format_to(std::back_inserter(text), "{},{},{},{},{},{},{},{},{},{}\n", rest.x, rest.y, rest.z,
                     at.x, at.y, at.z, velocity.x, velocity.y, velocity.z, body.mass(i));
    }
    write_file(folder_ / numbered(body.name, snapshot.stats.frame, "csv"), text);
  }
}

MaterialLibrary& RunFolder::library() const {
  if (!library_) library_ = std::make_shared<MaterialLibrary>(folder_, bodies_, colliders_);
  return *library_;
}

template <class Format>
void RunFolder::write_meshes(const Snapshot& snapshot, const char* extension, Format format) const {
  for (size_t b = 0; b < bodies_.size(); ++b) {
    const BodySnapshot& now = snapshot.bodies[b];
    library().bodies[b].display.follow(now.broken);
    write_file(folder_ / numbered(bodies_[b].name, snapshot.stats.frame, extension),
               format(now.surface, library().bodies[b]));
  }
  for (size_t k = 0; k < min(colliders_.size(), snapshot.collider_vertices.size()); ++k) {
    std::vector<Vec3f> vertices;
    for (const Vec3d& vertex : snapshot.collider_vertices[k])
      vertices.push_back(as<float>(snapshot.colliders[k](vertex)));
    if (!vertices.empty())
      write_file(folder_ / numbered(colliders_[k].name, snapshot.stats.frame, extension),
                 format(vertices, library().colliders[k]));
  }
}

void RunFolder::write_surfaces(const Snapshot& snapshot) const {
  if (!std::exchange(has_mtl_, true)) library().write_mtl();
  write_meshes(snapshot, "obj", [](std::span<const Vec3f> vertices, const ExportedSurface& exhibit) {
    return format_obj(vertices, exhibit.display, exhibit.materials);
  });
}

void RunFolder::write_ply(const Snapshot& snapshot) const {
  write_meshes(snapshot, "ply", [](std::span<const Vec3f> vertices, const ExportedSurface& exhibit) {
    return format_ply(vertices, exhibit.display);
  });
}

void RunFolder::write_vtu(const Snapshot& snapshot) const {
  for (size_t b = 0; b < bodies_.size(); ++b)
    write_file(folder_ / numbered(bodies_[b].name, snapshot.stats.frame, "vtu"),
               format_vtu(bodies_[b], snapshot.bodies[b]));
}

void RunFolder::write_series(int last_frame, double fps) const {
  for (const Body& body : bodies_) {
    std::vector<TimedFile> files;
    for (int frame = last_frame;
         frame >= 0 && std::filesystem::exists(folder_ / numbered(body.name, frame, "vtu")); --frame)
      files.push_back({frame / fps, numbered(body.name, frame, "vtu")});
    std::ranges::reverse(files);
    write_file(folder_ / (body.name + ".pvd"), format_pvd(files));
  }
}

}  // namespace sinew
