// A skinned figure, 1.6 m tall, that lowers its arms and walks along z, as a GLB file.
#pragma once

#include <fmt/format.h>

#include "base/bytes.h"
#include "limbs.h"

namespace sinew {

namespace walker {

enum Bone { kHips, kChest, kArm, kForearm, kThigh, kShin, kFoot, kBonesOfOneSide };
constexpr int kParents[] = {-1, kHips, kChest, kArm, kHips, kThigh, kShin};
constexpr Vec3d kJoints[] = {{0, 0.92, 0},     {0, 1.07, 0},        {0.16, 1.3, 0},      {0.35, 1.13, -0.01},
                             {0.085, 0.87, 0}, {0.085, 0.48, 0.01}, {0.085, 0.06, -0.01}};

/// The bones of the left side are followed by the limbs of the right.
constexpr int kMirror = kBonesOfOneSide - kArm;
constexpr int kBones = kBonesOfOneSide + kMirror;
inline int own_bone(int bone) { return bone < kBonesOfOneSide ? bone : bone - kMirror; }
inline Vec3d joint_of(int bone) {
  return Mat3d::diagonal({bone < kBonesOfOneSide ? 1.0 : -1.0, 1, 1}) * kJoints[own_bone(bone)];
}
inline int parent_of(int bone) {
  const int parent = kParents[own_bone(bone)];
  return bone >= kBonesOfOneSide && parent >= kArm ? parent + kMirror : parent;
}

inline const std::vector<std::pair<Bone, Limb>> kFlesh{
    {kHips, {{0.05, 0.92, 0}, {0.025, 1.07, 0}, 0.1, 0.07, 0.03}},
    {kChest, {{0.025, 1.07, 0}, {0.05, 1.25, 0.005}, 0.07, 0.085, 0.03}},
    {kChest, {{0.04, 1.31, -0.005}, {0.15, 1.305, 0}, 0.045, 0.042, 0.03}},  // Shoulders
    {kChest, {{0, 1.33, 0}, {0, 1.44, 0.005}, 0.04, 0.036, 0.03}},           // Neck
    {kChest, {{0, 1.48, 0.02}, {0, 1.53, 0.005}, 0.062, 0.078, 0.02}},       // Head
    {kArm, {kJoints[kArm], kJoints[kForearm], 0.042, 0.033, 0.015}},
    {kForearm, {kJoints[kForearm], {0.55, 0.94, 0.02}, 0.033, 0.024, 0.005}},
    {kThigh, {kJoints[kThigh], kJoints[kShin], 0.075, 0.05, 0.02}},
    {kShin, {kJoints[kShin], kJoints[kFoot], 0.05, 0.03, 0.005}},
    {kFoot, {{0.085, 0.035, -0.01}, {0.095, 0.03, 0.11}, 0.035, 0.028, 0.02}}};

/// The four bones whose flesh is nearest to a vertex, and their weights.
inline std::pair<std::array<uint8_t, 4>, std::array<float, 4>> bones_of(const Vec3d& vertex) {
  std::array<std::pair<double, int>, kBones> pulls{};
  for (int bone = 0; bone < kBones; ++bone) {
    pulls[bone].second = bone;
    const double x = own_bone(bone) < kArm ? abs(vertex.x) : bone < kBonesOfOneSide ? vertex.x : -vertex.x;
    for (const auto& [owner, limb] : kFlesh) {
      if (owner == own_bone(bone))
        pulls[bone].first += std::exp(-limb.distance({x, vertex.y, vertex.z}) / 0.012);
    }
  }
  std::ranges::sort(pulls, std::greater());
  const double total = pulls[0].first + pulls[1].first + pulls[2].first + pulls[3].first;
  std::pair<std::array<uint8_t, 4>, std::array<float, 4>> held;
  for (int k = 0; k < 4; ++k) {
    held.first[k] = static_cast<uint8_t>(pulls[k].second);
    held.second[k] = static_cast<float>(pulls[k].first / total);
  }
  return held;
}

inline double eased(double part) { return square(clamp(part, 0, 1)) * (3 - 2 * clamp(part, 0, 1)); }

/// How fully it walks at a time, and where it is in its stride, in radians.
inline double vigour(double time) { return eased((time - 0.4) / 0.7) * eased((4.8 - time) / 0.7); }
inline double phase(double time) { return 2 * std::numbers::pi * (time - 0.5) / 1.15; }

/// A bone's turn from its parent's frame, as a quaternion: about z, then y, then x.
inline std::array<float, 4> turn_of(int bone, double time) {
  const double side = bone < kBonesOfOneSide ? 1 : -1;
  const double swing = vigour(time) * side * std::sin(phase(time));
  const double lift = vigour(time) * square(0.5 + 0.5 * side * std::cos(phase(time) + 0.5));
  const Vec3d degrees[] = {{0, -5 * swing, 0},
                           {0, 9 * swing, 0},
                           {20 * swing, 0, -34 * side * eased(time / 0.7)},
                           {0, side * (8 * swing - 14 * vigour(time)), 0},
                           {-21 * swing - 12 * lift, 0, 0},
                           {55 * lift, 0, 0},
                           {8 * swing - 10 * lift, 0, 0}};
  const Vec3d half = degrees[own_bone(bone)] * (kRadiansPerDegree / 2);
  Vec3d axis{};
  double real = 1;
  for (int k = 2; k >= 0; --k) {
    const Vec3d own = Mat3d::identity(std::sin(half[k]))[k];
    const double next = std::cos(half[k]) * real - dot(own, axis);
    axis = axis * std::cos(half[k]) + own * real + cross(own, axis);
    real = next;
  }
  const Vec3f part = as<float>(axis);
  return {part.x, part.y, part.z, static_cast<float>(real)};
}

/// The one buffer of a GLB file, with a view and an accessor for each array.
struct GlbArrays {
  std::string bytes;
  std::vector<std::string> views, accessors;

  /// Returns the accessor's number.
  template <class Item>
  size_t add(const std::vector<Item>& items, const char* type, int component = 5126,
             const std::string& more = "") {
    views.push_back(fmt::format(R"({{"buffer":0,"byteOffset":{},"byteLength":{}}})", bytes.size(),
                                items.size() * sizeof(Item)));
    accessors.push_back(fmt::format(R"({{"bufferView":{},"componentType":{},"count":{},"type":"{}"{}}})",
                                    accessors.size(), component, items.size(), type, more));
    bytes += bytes_in(items);
    bytes.resize((bytes.size() + 3) / 4 * 4);
    return accessors.size() - 1;
  }
};

inline std::string listed(const Vec3f& v) { return fmt::format("[{},{},{}]", v.x, v.y, v.z); }

inline std::string add_mesh(GlbArrays& arrays) {
  std::vector<Limb> limbs(kFlesh.size());
  std::ranges::transform(kFlesh, limbs.begin(), &std::pair<Bone, Limb>::second);
  const Mesh mesh = surface_of(limbs, 0.017);
  std::vector<Vec3f> positions;
  std::vector<std::array<uint8_t, 4>> joints;
  std::vector<std::array<float, 4>> weights;
  Bounds<float> bounds;
  for (const Vec3d& vertex : mesh.vertices) {
    bounds.add(positions.emplace_back(as<float>(vertex)));
    std::tie(joints.emplace_back(), weights.emplace_back()) = bones_of(vertex);
  }
  std::vector<uint16_t> indices;
  for (const Triangle& t : mesh.triangles) indices.insert(indices.end(), t.begin(), t.end());
  const std::array accessors{
      arrays.add(positions, "VEC3", 5126,
                 fmt::format(R"(,"min":{},"max":{})", listed(bounds.low), listed(bounds.high))),
      arrays.add(joints, "VEC4", 5121), arrays.add(weights, "VEC4"), arrays.add(indices, "SCALAR", 5123)};
  return fmt::format(
      R"({{"primitives":[{{"attributes":{{"POSITION":{},"JOINTS_0":{},"WEIGHTS_0":{}}},"indices":{}}}]}})",
      accessors[0], accessors[1], accessors[2], accessors[3]);
}

inline std::string add_animation(GlbArrays& arrays) {
  constexpr int kKeysPerSecond = 60, kSeconds = 5;
  constexpr double kSpeed = 0.95;
  std::vector<float> times;
  std::vector<Vec3f> places;
  double way = 0;
  for (int key = 0; key <= kSeconds * kKeysPerSecond; ++key) {
    const double time = times.emplace_back(static_cast<float>(key) / kKeysPerSecond);
    way += kSpeed * vigour(time) / kKeysPerSecond;
    places.push_back(
        as<float>(kJoints[kHips] + Vec3d{0, -0.03 * square(vigour(time) * std::sin(phase(time))), way}));
  }
  const size_t input = arrays.add(times, "SCALAR", 5126, fmt::format(R"(,"min":[0],"max":[{}])", kSeconds));
  std::vector<std::string> samplers, channels;
  const auto add_channel = [&](int bone, const char* path, size_t output) {
    channels.push_back(
        fmt::format(R"({{"sampler":{},"target":{{"node":{},"path":"{}"}}}})", samplers.size(), bone, path));
    samplers.push_back(fmt::format(R"({{"input":{},"output":{}}})", input, output));
  };
  add_channel(kHips, "translation", arrays.add(places, "VEC3"));
  for (int bone = 0; bone < kBones; ++bone) {
    std::vector<std::array<float, 4>> turns(times.size());
    std::ranges::transform(times, turns.begin(), [&](float time) { return turn_of(bone, time); });
    add_channel(bone, "rotation", arrays.add(turns, "VEC4"));
  }
  return fmt::format(R"({{"name":"walk","samplers":[{}],"channels":[{}]}})", fmt::join(samplers, ","),
                     fmt::join(channels, ","));
}

}  // namespace walker

inline std::string walker_glb() {
  using namespace walker;
  std::vector<std::string> nodes;
  std::vector<int> bones;
  std::vector<std::array<float, 16>> inverse_binds;
  for (int bone = 0; bone < kBones; ++bone) {
    std::vector<int> children;
    for (int other = 0; other < kBones; ++other) {
      if (parent_of(other) == bone) children.push_back(other);
    }
    const Vec3f back = as<float>(-joint_of(bone));
    inverse_binds.push_back({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, back.x, back.y, back.z, 1});
    nodes.push_back(
        fmt::format(R"({{"translation":{}{}}})",
                    listed(as<float>(joint_of(bone) - (bone == kHips ? Vec3d{} : joint_of(parent_of(bone))))),
                    children.empty() ? "" : fmt::format(R"(,"children":[{}])", fmt::join(children, ","))));
    bones.push_back(bone);
  }
  GlbArrays arrays;
  const size_t binds = arrays.add(inverse_binds, "MAT4");
  const std::string mesh = add_mesh(arrays);
  const std::string animation = add_animation(arrays);
  std::string json = fmt::format(
      R"({{"asset":{{"version":"2.0","generator":"tools/make_assets.cpp"}},"scene":0,"scenes":[{{"nodes":[0,{}]}}],"nodes":[{},{{"mesh":0,"skin":0}}],)"
      R"("meshes":[{}],"skins":[{{"joints":[{}],"inverseBindMatrices":{}}}],"animations":[{}],)"
      R"("buffers":[{{"byteLength":{}}}],"bufferViews":[{}],"accessors":[{}]}})",
      kBones, fmt::join(nodes, ","), mesh, fmt::join(bones, ","), binds, animation, arrays.bytes.size(),
      fmt::join(arrays.views, ","), fmt::join(arrays.accessors, ","));
  json.resize((json.size() + 3) / 4 * 4, ' ');
  const auto word = [](size_t value) { return std::string(bytes_of(static_cast<uint32_t>(value))); };
  return "glTF" + word(2) + word(28 + json.size() + arrays.bytes.size()) + word(json.size()) + "JSON" + json +
         word(arrays.bytes.size()) + std::string("BIN\0", 4) + arrays.bytes;
}

}  // namespace sinew
