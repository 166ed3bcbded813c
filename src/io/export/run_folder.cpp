#include "sinew/recording.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "base/text.h"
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
    remove_frames(0);
    for (const char* name : {"checkpoint.sinew", "scene.usda", "video.mp4"})
      std::filesystem::remove(folder_ / name);
    for (const Body& body : bodies_) std::filesystem::remove(folder_ / (body.name + ".pvd"));
  }
  start_stats("");
}

RunFolder::RunFolder(std::filesystem::path folder, int last_frame, std::span<const Body> bodies)
    : folder_(std::move(folder)), bodies_(bodies) {
  std::string kept;
  std::ifstream old(folder_ / "stats.csv");
  for (std::string row; std::getline(old, row);) {
    if (int frame = 0; spells(std::string_view(row).substr(0, row.find(',')), frame) && frame <= last_frame)
      kept += row + '\n';
  }
  remove_frames(last_frame + 1);
  start_stats(kept);
}

void RunFolder::start_stats(const std::string& rows) {
  const std::filesystem::path path = folder_ / "stats.csv";
  try {
    write_file(path,
               "frame,time,particles,sweeps,residual,converged,kinetic,elastic,contacts,broken_bonds,step_ms,"
               "steps,dilatation,jammed,pieces\n" +
                   rows);
  } catch (const std::runtime_error& error) {
    throw InputError("{}", error.what());
  }
  stats_.open(path, std::ios::app);
  stats_size_ = std::filesystem::file_size(path);
}

/// Removes old frames from `first` on. Those of a longer run would otherwise seem to carry on from this one.
void RunFolder::remove_frames(int first) const {
  std::set<std::string> kinds{"frame.png", "video.mp4"};
  for (const Body& body : bodies_) {
    for (const char* extension : {".csv", ".obj", ".ply", ".vtu"}) kinds.insert(body.name + extension);
  }
  const std::vector<std::filesystem::path> paths(std::filesystem::directory_iterator(folder_), {});
  for (const std::filesystem::path& path : paths) {
    const std::string stem = path.stem();
    const size_t mark = stem.rfind('_');
    int frame = 0;
    const bool is_numbered =
        mark != std::string::npos && stem.size() > mark + 5 && spells(stem.substr(mark + 1), frame);
    if (is_numbered && frame >= first && kinds.contains(stem.substr(0, mark) + path.extension().string()))
      std::filesystem::remove(path);
  }
}

std::filesystem::path RunFolder::video_path(int first_frame) const {
  return folder_ / (std::filesystem::exists(folder_ / "video.mp4") ? numbered("video", first_frame, "mp4")
                                                                   : "video.mp4");
}

void RunFolder::write_stats(const FrameStats& stats) {
  const auto& [frame, time, particles, solver, totals, seconds, broken_bonds, pieces] = stats;
  const std::string row = fmt::format(
      "{},{},{},{},{:.4g},{:d},{},{},{:.0f},{},{:.3f},{},{},{:d},{}\n", frame, time, particles, solver.sweeps,
      solver.residual, solver.converged, totals.kinetic, totals.elastic, totals.contacts, broken_bonds,
      1e3 * seconds, solver.steps, totals.dilatation, solver.is_jammed, pieces);
  const std::filesystem::path path = folder_ / "stats.csv";
  if (stats_ << row << std::flush) {
    stats_size_ += row.size();
    return;
  }
  const std::string cause = std::strerror(errno);
  stats_.close();
  std::error_code ignored;
  std::filesystem::resize_file(path, stats_size_, ignored);  // Or half a row would pass for a whole one.
  throw std::runtime_error(fmt::format("cannot write {}: {}", path.string(), cause));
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

void RunFolder::write_surfaces(const Snapshot& snapshot) const {
  for (size_t b = 0; b < bodies_.size(); ++b) {
    write_file(folder_ / numbered(bodies_[b].name, snapshot.stats.frame, "obj"),
               format_obj(snapshot.bodies[b].surface, snapshot.bodies[b].triangles(bodies_[b]),
                          snapshot.bodies[b].uvs(bodies_[b])));
  }
}

void RunFolder::write_ply(const Snapshot& snapshot) const {
  for (size_t b = 0; b < bodies_.size(); ++b) {
    const BodySnapshot& now = snapshot.bodies[b];
    write_file(folder_ / numbered(bodies_[b].name, snapshot.stats.frame, "ply"),
               format_ply(now.surface, now.triangles(bodies_[b]), now.uvs(bodies_[b])));
  }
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
