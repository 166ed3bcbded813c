#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "io/mesh/obj.h"
#include "sinew/errors.h"
#include "sinew/scene.h"
#include "sinew/simulation.h"

namespace sinew {

inline constexpr double kGravity = 9.81;

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double number(double low = -1, double high = 1) {
    return std::uniform_real_distribution(low, high)(engine_);
  }
  Vec3d vector(double size = 1) { return Vec3d{number(), number(), number()} * size; }
  Mat3d matrix(double size = 1) { return {vector(size), vector(size), vector(size)}; }
  Mat3d rotation() { return rotation_from_degrees(vector(180)); }

 private:
  std::mt19937 engine_;
};

inline double norm(const Mat3d& a) { return std::sqrt(contract(a, a)); }

inline Mesh joined(Mesh a, const Mesh& b, const Vec3d& shift = {}) {
  const int first = static_cast<int>(a.vertices.size());
  for (const Vec3d& vertex : b.vertices) a.vertices.push_back(vertex + shift);
  for (const auto& [i, j, k] : b.triangles) a.triangles.push_back({first + i, first + j, first + k});
  return a;
}

/// Any mesh that the text names is `mesh`.
inline Scene scene_of(const std::string& text, const std::vector<std::string>& overrides = {},
                      const Mesh& mesh = {}) {
  return parse_scene(
      text, "test.json", [&](const std::string&) { return mesh; }, overrides);
}

/// A scene with a device of its own.
struct Trial {
  explicit Trial(Scene scene, Target target = choose_target(Backend::cpu), int threads = 1)
      : device(target, threads), simulation(std::move(scene), device), now(simulation.snapshot()) {}
  explicit Trial(const std::string& text, const std::vector<std::string>& overrides = {})
      : Trial(scene_of(text, overrides)) {}

  Trial& run(int frames) {
    for (int frame = 0; frame < frames; ++frame) simulation.step();
    now = simulation.snapshot();
    return *this;
  }

  /// By mass, over the particles whose rest position passes a test.
  template <class Get, class Test>
  Vec3d mean(int b, Get value, Test test) const {
    const Body& body = simulation.bodies()[b];
    Vec3d sum{};
    double mass = 0;
    for (int i = 0; i < body.count(); ++i) {
      if (!test(body.rest_position(i))) continue;
      sum += value(i) * body.mass(i);
      mass += body.mass(i);
    }
    return sum / mass;
  }
  template <class Get>
  Vec3d mean(int b, Get value) const {
    return mean(b, value, [](const Vec3d&) { return true; });
  }

  Vec3d centre(int b = 0) const {
    return mean(b, [&](int i) { return now.bodies[b].positions[i]; });
  }
  Vec3d velocity(int b = 0) const {
    return mean(b, [&](int i) { return as<double>(now.bodies[b].velocities[i]); });
  }

  /// Of the first body's particles that started past some x.
  Vec3d shift_beyond(double x) const {
    return mean(
        0, [&](int i) { return now.bodies[0].positions[i] - simulation.bodies()[0].rest_position(i); },
        [&](const Vec3d& rest) { return rest.x > x; });
  }

  /// The mean over the next few frames, on a collider or a pin.
  Vec3d force_on(const std::string& name, int frames = 1) {
    Vec3d sum{};
    for (int frame = 0; frame < frames; ++frame) sum += last_force_on(name, run(1).now.stats);
    return sum / frames;
  }
  static Vec3d last_force_on(const std::string& name, const FrameStats& stats) {
    return stats.reactions
        .at(std::ranges::find(stats.reactions, name, &Reaction::name) - stats.reactions.begin())
        .force;
  }

  double mass(int b = 0) const {
    double sum = 0;
    for (int i = 0; i < simulation.bodies()[b].count(); ++i) sum += simulation.bodies()[b].mass(i);
    return sum;
  }

  /// Kinetic, elastic and gravitational. What contact holds is left out.
  double energy() const {
    double sum = now.stats.totals.kinetic + now.stats.totals.elastic;
    for (int b = 0; b < std::ssize(now.bodies); ++b) {
      const Body& body = simulation.bodies()[b];
      for (int i = 0; i < body.count(); ++i)
        sum -= body.mass(i) * dot(simulation.scene().gravity, now.bodies[b].positions[i]);
    }
    return sum;
  }

  Device device;
  Simulation simulation;
  Snapshot now;
};

/// A triangle far larger than any test's body, through a point.
inline Mesh knife(const Vec3d& through, const Vec3d& normal) {
  const Vec3d u = perpendicular(normalized(normal)) * 9;
  const Vec3d v = cross(normalized(normal), u);
  return {{through + u, through - u + v, through - u - v}, {{0, 1, 2}}};
}

/// Passes if the action throws an InputError whose message has all these words in it.
template <class Action>
testing::AssertionResult refuses(Action action, const std::vector<std::string>& words) {
  try {
    action();
  } catch (const InputError& error) {
    for (const std::string& word : words) {
      if (std::string(error.what()).find(word) == std::string::npos)
        return testing::AssertionFailure() << "no \"" << word << "\" in: " << error.what();
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "it was accepted";
}

}  // namespace sinew
