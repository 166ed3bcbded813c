// Values as a USD file in text spells them.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "sinew/geometry.h"

namespace sinew {

inline std::string usd_value(int number) { return std::to_string(number); }
inline std::string usd_value(const Vec3f& v) { return fmt::format("({}, {}, {})", v.x, v.y, v.z); }
inline std::string usd_value(const Vec3d& v) { return usd_value(as<float>(v)); }
inline std::string usd_value(const Triangle& t) { return fmt::format("{}", fmt::join(t, ", ")); }
inline std::string usd_value(const std::array<Uv, 3>& uvs) {
  return fmt::format("({}), ({}), ({})", fmt::join(uvs[0], ", "), fmt::join(uvs[1], ", "),
                     fmt::join(uvs[2], ", "));
}

inline std::string usd_value(const Pose& pose) {
  const auto row = [](const Vec3d& v, int last) {
    return fmt::format("({}, {}, {}, {})", v.x, v.y, v.z, last);
  };
  return fmt::format("({}, {}, {}, {})", row(pose.rotation.x, 0), row(pose.rotation.y, 0),
                     row(pose.rotation.z, 0), row(pose.position, 1));
}

template <class Item>
std::string usd_list(const std::vector<Item>& items) {
  std::string text = "[";
  for (const Item& item : items) (text += text.size() > 1 ? ", " : "") += usd_value(item);
  return text + "]";
}

inline std::string usd_string(const std::string& text) {
  std::string escaped = "\"";
  for (const char letter : text) (escaped += letter == '"' || letter == '\\' ? "\\" : "") += letter;
  return escaped + '"';
}

}  // namespace sinew
