// How surfaces look. None of it has any effect on the motion.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "sinew/vectors.h"

namespace sinew {

/// An image, still encoded as it is in its file.
struct Texture {
  std::string extension;  ///< "png", "jpg", "bmp" or "tga".
  std::string bytes;
};

/// One of the materials of an MTL or glTF file.
struct Appearance {
  std::string name;
  Vec3d color{1, 1, 1};  ///< sRGB. A texture and the vertices' colours multiply it.
  double roughness = 0.5;
  double metallic = 0;
  std::shared_ptr<const Texture> texture;
};

/// What a scene says about how a body or a collider looks, besides its colour.
struct Finish {
  bool shows_file = false;  ///< The mesh file's own materials and colours show, where it has any.
  std::optional<double> roughness, metallic;
  std::shared_ptr<const Texture> texture;
};

}  // namespace sinew
