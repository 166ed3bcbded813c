#include "io/gltf/posture.h"

#include <fmt/core.h>
#include <Eigen/Geometry>

#include <algorithm>

namespace sinew {

Pose NodePosture::transform() const {
  const Eigen::Matrix3d turn = Eigen::Quaterniond(rotation.data()).normalized().toRotationMatrix();
  Pose pose;
  for (int k = 0; k < 3; ++k) {
    pose.rotation[k] = Vec3d{turn(0, k), turn(1, k), turn(2, k)} * scale[k];
    pose.position[k] = translation[k];
  }
  return pose;
}

GltfAnimation::GltfAnimation(GltfDocument& document, const JsonNode& animation) {
  constexpr std::array kProperties{&NodePosture::translation, &NodePosture::rotation, &NodePosture::scale,
                                   &NodePosture::weights};
  constexpr std::array kWidths{3, 4, 3, 1};
  const std::vector<JsonNode> samplers = animation["samplers"].items();
  for (const JsonNode& channel : animation["channels"].items()) {
    const auto node = channel["target"].find("node");
    if (!node) continue;  // A channel with no node belongs to an extension, and may animate a colour.
    const size_t path = channel["target"]["path"].choice({"translation", "rotation", "scale", "weights"});
    const JsonNode& sampler =
        samplers[channel["sampler"].integer({0, static_cast<double>(samplers.size()) - 1})];
    const auto kind = sampler.find("interpolation");
    Channel own{document.index_in("nodes", *node), kProperties[path],
                static_cast<Interpolation>(kind ? kind->choice({"LINEAR", "STEP", "CUBICSPLINE"}) : 0),
                document.numbers(sampler["input"], 1), document.numbers(sampler["output"], kWidths[path])};
    if (own.times.empty() || !std::ranges::is_sorted(own.times) ||
        !std::ranges::all_of(own.times, [](double time) { return abs(time) < 1e9; }))
      sampler["input"].fail("there must be some times, which are finite and in order");
    if (!std::ranges::all_of(own.values, [](double value) { return abs(value) < 1e15; }))
      sampler["output"].fail("the values must be finite, and below 1e15 in size");
    const size_t rows = own.times.size() * (own.interpolation == Interpolation::cubic_spline ? 3 : 1);
    if (own.property == &NodePosture::weights ? own.values.size() % rows != 0
                                              : own.values.size() != rows * kWidths[path])
      sampler.fail(
          fmt::format("its {} times do not match its {} numbers", own.times.size(), own.values.size()));
    duration_ = max(duration_, own.times.back());
    channels_.push_back(std::move(own));
  }
}

void GltfAnimation::apply(double time, std::vector<NodePosture>& nodes) const {
  for (const Channel& channel : channels_) nodes[channel.node].*channel.property = channel.at(time);
}

/// The formulas are those of appendix C of glTF 2.0.
NodePosture::Numbers GltfAnimation::Channel::at(double time) const {
  const size_t passed = std::ranges::upper_bound(times, time) - times.begin();
  const size_t before = max(passed, size_t{1}) - 1;
  const size_t after = min(passed, times.size() - 1);
  const double span = times[after] - times[before];
  const double t = span > 0 && interpolation != Interpolation::step ? (time - times[before]) / span : 0;

  const bool is_spline = interpolation == Interpolation::cubic_spline;
  const auto width = static_cast<long>(values.size() / times.size() / (is_spline ? 3 : 1));
  const auto row = [&](size_t k) {
    return Eigen::Map<const Eigen::VectorXd>(values.data() + k * width, width);
  };
  Eigen::VectorXd value;
  if (is_spline) {
    const double blend = t * t * (3 - 2 * t);
    value = (1 - blend) * row(3 * before + 1) + blend * row(3 * after + 1) +
            span * t * (1 - t) * ((1 - t) * row(3 * before + 2) - t * row(3 * after));
  } else if (property == &NodePosture::rotation) {
    value = Eigen::Quaterniond(row(before).data())
                .normalized()
                .slerp(t, Eigen::Quaterniond(row(after).data()).normalized())
                .coeffs();
  } else {
    value = (1 - t) * row(before) + t * row(after);
  }
  return {value.begin(), value.end()};
}

}  // namespace sinew
