// Reading users' files. Each of these functions throws InputError.
#pragma once

#include <filesystem>

#include "sinew/errors.h"
#include "sinew/scene.h"

namespace sinew {

/// Whether the extension is a mesh format's. That includes .fbx and .dae, which load_mesh() rejects.
bool is_mesh_file(const std::filesystem::path& path);

Mesh load_mesh(const std::filesystem::path& path);

/// A bare mesh is fitted to half a metre, as a solid, or as cloth if it is open. An empty path gives the
/// built-in scene.
Scene load_scene(const std::filesystem::path& path, const std::vector<std::string>& overrides = {});

/// Paths in the text start from the working folder. `source` names it in messages.
Scene scene_from_text(const std::string& text, const std::string& source,
                      const std::vector<std::string>& overrides = {});

/// The names that load_scene() takes in place of a path. There are none if the scenes are not installed
/// beside the program.
std::vector<std::string> gallery_names();

/// Loads one of the scenes that are compiled into the program: welcome, gummy_bear, drape, rings or skirt.
Scene built_in_scene(const std::string& name, const std::vector<std::string>& overrides = {});

}  // namespace sinew
