#include "render/weave.h"

#include <random>

namespace sinew {

Image plain_weave() {
  constexpr int kPixels = 4;  // The width of a thread.
  constexpr int kSize = kWeaveThreads * kPixels;
  constexpr int kSlubs = 8;  // The number of random shades along a thread.
  std::minstd_rand random;
  std::array<std::array<double, kSlubs>, size_t{2} * kWeaveThreads> shades{};
  for (auto& thread : shades) {
    for (double& shade : thread) shade = static_cast<double>(random() % 1000) / 1000 - 0.5;
  }

  Image image{kSize, kSize};
  for (int y = 0; y < kSize; ++y) {
    for (int x = 0; x < kSize; ++x) {
      const bool is_warp = (x / kPixels + y / kPixels) % 2 == 0;
      const int across = is_warp ? x : y;
      const double along = static_cast<double>(is_warp ? y : x) * kSlubs / kSize;
      const auto& thread = shades[across / kPixels + (is_warp ? 0 : kWeaveThreads)];
      const int slub = static_cast<int>(along);
      const double shade = std::lerp(thread[slub], thread[(slub + 1) % kSlubs], along - slub);
      const double roundness = std::sin(std::numbers::pi * (across % kPixels + 0.5) / kPixels) - 0.65;
      image.rgb.insert(image.rgb.end(), 3,
                       static_cast<uint8_t>(255 * (0.5 + 0.26 * shade + 0.5 * roundness)));
    }
  }
  return image;
}

}  // namespace sinew
