#pragma once

#include <filesystem>

#include "sinew/recording.h"

namespace sinew {

/// Checks that the bytes are a whole picture. Throws InputError, naming `source`.
std::shared_ptr<const Texture> texture_of(std::string bytes, const std::string& source);

/// Throws InputError.
std::shared_ptr<const Texture> load_texture(const std::filesystem::path& path);

/// The picture is empty if it turns out to be damaged.
Image decode(const Texture& texture);

}  // namespace sinew
