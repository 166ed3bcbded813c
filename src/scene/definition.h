#pragma once

#include "scene/json_node.h"

namespace sinew {

/// What a JSON value may be. The parser checks scenes against these, and the JSON Schema is written from
/// them.
struct Definition {
  enum class Kind { number, integer, boolean, text, choice, numbers, list, object, either };
  struct Key;

  Kind kind;
  Range range{};
  size_t count = 0;  ///< The length of a list of numbers.
  std::vector<std::string> choices{};
  /// The definition of a list's items, or the two alternatives of `either`, of which the first is no list or
  /// object.
  std::vector<Definition> parts{};
  std::vector<Key> keys;

  /// Throws InputError, naming the place.
  void check(const JsonNode& node) const;

  std::string json_schema(const std::string& title) const;
};

struct Definition::Key {
  std::string name;
  Definition value;
  std::string help;
  bool is_required = false;
};

const Definition& scene_definition();
const Definition& material_definition();

// As a scene spells the values of these enums.
inline const JsonNode::Names kIntegratorNames{"bdf2", "euler", "static"};
inline const JsonNode::Names kAcceleratorNames{"none", "cg", "two_level"};
inline const JsonNode::Names kSamplingNames{"voxel", "poisson", "tetgen"};
inline const JsonNode::Names kWeightFunctionNames{"inverse_square", "constant", "falling",
                                                  "rising",         "sph",      "cosine"};
inline const JsonNode::Names kUnitNames{"m", "cm", "mm", "in"};

}  // namespace sinew
