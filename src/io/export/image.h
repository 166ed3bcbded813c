#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace sinew {

struct Image {
  int width = 0;
  int height = 0;
  std::vector<uint8_t> rgb;  ///< From the top row down.
};

void write_png(const std::filesystem::path& path, const Image& image);

}  // namespace sinew
