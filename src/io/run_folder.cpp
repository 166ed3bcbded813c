#include "io/run_folder.h"

#include <fmt/format.h>

#include <cstring>

#include "base/error.h"
#include "io/files.h"
#include "io/obj.h"

namespace sinew {

std::string numbered(std::string_view stem, int frame, std::string_view extension) {
  return fmt::format("{}_{:05}.{}", stem, frame, extension);
}

RunFolder::RunFolder(std::filesystem::path folder, std::span<const Body> bodies, bool overwrite)
    : folder_(std::move(folder)), bodies_(bodies) {
  make_folder(folder_);
  const std::filesystem::path stats = folder_ / "stats.csv";
  if (std::filesystem::is_regular_file(stats)) {
    if (!overwrite)
      throw InputError("{} holds an earlier run; choose another folder, or pass --overwrite",
                       folder_.string());
    remove_frames();
  }
  stats_.open(stats);
  if (!stats_) throw InputError("cannot write {}: {}", stats.string(), std::strerror(errno));
  stats_ << "frame,time,particles,sweeps,residual,converged,kinetic,elastic,contacts,broken_bonds,step_ms,"
            "steps,dilatation,jammed,pieces\n";
}

/// Or those of a longer run would seem to carry on from this one.
void RunFolder::remove_frames() const {
  for (int frame = 0, removed = 1; removed > 0; ++frame) {
    removed = std::filesystem::remove(picture_path(frame)) ? 1 : 0;
    for (const Body& body : bodies_) {
      for (const char* extension : {"csv", "obj"})
        removed += std::filesystem::remove(folder_ / numbered(body.name, frame, extension)) ? 1 : 0;
    }
  }
}

void RunFolder::write_stats(const FrameStats& stats) {
  const auto& [frame, time, particles, solver, totals, seconds, broken_bonds, pieces] = stats;
  stats_ << fmt::format("{},{},{},{},{:.4g},{:d},{},{},{:.0f},{},{:.3f},{},{},{:d},{}\n", frame, time,
                        particles, solver.sweeps, solver.residual, solver.converged, totals.kinetic,
                        totals.elastic, totals.contacts, broken_bonds, 1e3 * seconds, solver.steps,
                        totals.dilatation, solver.is_jammed, pieces)
         << std::flush;
  if (!stats_)
    throw std::runtime_error(
        fmt::format("cannot write {}: {}", (folder_ / "stats.csv").string(), std::strerror(errno)));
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
               format_obj(snapshot.bodies[b].surface, snapshot.bodies[b].triangles(bodies_[b])));
  }
}

}  // namespace sinew
