#pragma once

#include <filesystem>

#include "render/gl_objects.h"

namespace sinew {

/// The scenes that come with the program, each with a picture, and the comment that its file starts with.
class GalleryDialogue {
 public:
  void ask() { is_opening_ = true; }

  /// Call in every frame. Returns the scene that the user has chosen, if any.
  std::optional<std::filesystem::path> show();

 private:
  struct Card {
    std::string name, caption;
    std::filesystem::path path;
    gl::Texture picture;
  };

  void load();

  bool is_opening_ = false;
  std::vector<Card> cards_;
};

}  // namespace sinew
