// The parts of a body that a scene lists.
#pragma once

#include "scene/json_node.h"
#include "sinew/body.h"

namespace sinew {

inline constexpr Range kLength{1e-6, 1e6};
inline constexpr Range kPlace{-1e6, 1e6};

/// Reads "rotate" and "position".
Pose parse_pose(const JsonNode& node);

/// Reads "scale", which may be one number or three.
Vec3d parse_scale(const JsonNode& owner);

/// Reads the "keys" of a pin or a collider.
Keyframes parse_keys(const JsonNode& owner);

/// The index of a name in `names`. `kind` is a word such as "body" or "collider", for the error message.
int find_name(const JsonNode& name, const std::vector<std::string>& names, const char* kind);

Pin parse_pin(const JsonNode& node, const std::vector<std::string>& colliders);
Attachment parse_attachment(const JsonNode& node, const std::vector<std::string>& bodies);
std::optional<Sewing> parse_sewing(const JsonNode& node);
Pressure parse_pressure(const JsonNode& node);
Force parse_force(const JsonNode& node);
Deformation parse_deformation(const JsonNode& node);

/// A region takes from the body's material whatever its own leaves out.
Region parse_region(const JsonNode& node, const BodySettings& body, std::vector<std::string>& warnings);

}  // namespace sinew
