#include "loads/deforming_colliders.h"

#include <utility>

namespace sinew {
namespace {

Pose pose_of(const LiveBody& collider, double time) {
  return collider.pins.front().motion.moved(collider.pose, time);
}

}  // namespace

DeformingColliders::DeformingColliders(const World& world, const State& state)
    : world_(world), state_(state) {
  for (int b = 0; b < std::ssize(world.bodies()); ++b) {
    if (world.bodies()[b].rest.animation) tracks_[b] = {};
  }
}

void DeformingColliders::begin_frame(double begin, double end) {
  constexpr double kPosesPerSecond = 60;
  constexpr double kMostIntervals = 256;
  const bool goes_on = begin == std::exchange(end_, -1);
  begin_ = begin;
  intervals_ = static_cast<int>(clamp(std::ceil((end - begin) * kPosesPerSecond - 1e-6), 1, kMostIntervals));
  for (auto& [b, track] : tracks_) {
    const LiveBody& body = world_.bodies()[b];
    const Clip& clip = *body.rest.animation;
    track.poses = {goes_on ? std::move(track.poses.back()) : clip.vertices_at(begin)};
    for (int k = 1; k <= intervals_; ++k)
      track.poses.push_back(begin >= clip.duration
                                ? track.poses.back()
                                : clip.vertices_at(std::lerp(begin, end, 1.0 * k / intervals_)));

    track.speed = track.radius = 0;
    std::vector<Vec3f> all;
    for (int k = 0; k <= intervals_; ++k) {
      for (int i = 0; i < body.count(); ++i) {
        const Vec3d& vertex = track.poses[k][i];
        all.push_back(as<float>(vertex));
        track.radius = max(track.radius, length(vertex));
        track.speed =
            max(track.speed, length(vertex - track.poses[max(k - 1, 0)][i]) * intervals_ / (end - begin));
      }
      all.resize(round_up_to_tile(static_cast<int>(all.size())), all.back());
    }
    const size_t floats = floats_in<Records<Vec3f>>(all.size());
    if (static_cast<size_t>(track.on_device.size()) < floats)
      track.on_device = Buffer<float>(world_.device(), floats);
    upload(world_.device(), Records<Vec3f>(track.on_device.data()), all);
  }
  end_ = end;
}

bool DeformingColliders::are_changing() const {
  return std::ranges::any_of(tracks_, [](const auto& entry) { return entry.second.speed > 0; });
}

std::pair<int, double> DeformingColliders::locate(double time) const {
  const double place = (time - begin_) / (end_ - begin_) * intervals_;
  const int pose = std::clamp(static_cast<int>(place), 0, intervals_ - 1);
  return {pose, place - pose};
}

void DeformingColliders::move_to(double time, Records<Vec3f> move) const {
  for (const auto& [b, track] : tracks_) {
    const LiveBody& body = world_.bodies()[b];
    if (body.is_idle || (track.speed == 0 && body.pins.front().motion.keys.empty())) continue;
    const auto [before, blend] = locate(time);
    const int size = body.end() - body.first;
    const Records<Vec3f> poses(track.on_device.data());
    const Pose pose = pose_of(body, time);
    for_each(world_.device(), size,
             MoveToPose{state_, move, body.first, poses.from(before * size), poses.from((before + 1) * size),
                        static_cast<float>(blend), as<float>(pose.rotation), in_two_floats(pose.position)});
  }
}

std::vector<Vec3d> DeformingColliders::vertices(int body, double time) const {
  const LiveBody& own = world_.bodies()[body];
  std::vector<Vec3d> points = own.rest.shell.vertices;
  if (const auto track = tracks_.find(body); track != tracks_.end()) {
    const auto [before, blend] = locate(time);
    const auto& poses = track->second.poses;
    for (size_t i = 0; i < points.size(); ++i)
      points[i] = poses[before][i] + (poses[before + 1][i] - poses[before][i]) * blend;
  }
  std::ranges::transform(points, points.begin(), pose_of(own, time));
  return points;
}

double DeformingColliders::travel(int body, double duration) const {
  return tracks_.contains(body) ? tracks_.at(body).speed * duration : 0;
}

}  // namespace sinew
