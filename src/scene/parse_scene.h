#pragma once

#include <functional>

#include "scene/description.h"

namespace sinew {

inline constexpr int kSceneVersion = 1;
inline constexpr int kMostFrames = 100'000'000;
inline constexpr int kMostBodies = 10'000;

/// Reads the mesh at a path as a scene spells it. Throws InputError.
using MeshLoader = std::function<Mesh(const std::string& path)>;

/// `source` names the text in messages, and each override is `path.to.key=VALUE`. Throws InputError.
Scene parse_scene(const std::string& text, const std::string& source, const MeshLoader& load_mesh = {},
                  const std::vector<std::string>& overrides = {});

}  // namespace sinew
