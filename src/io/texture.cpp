#include "io/texture.h"

#include <stb_image.h>

#include "base/text.h"
#include "io/files.h"
#include "sinew/errors.h"

namespace sinew {
namespace {

constexpr size_t kLargestTexture = 500'000'000;
constexpr int kWidestTexture = 16384;

const stbi_uc* start_of(const std::string& bytes) { return reinterpret_cast<const stbi_uc*>(bytes.data()); }

}  // namespace

std::shared_ptr<const Texture> texture_of(std::string bytes, const std::string& source) {
  // TGA has no signature.
  const char* extension = bytes.starts_with("\x89PNG")           ? "png"
                          : bytes.starts_with("\xFF\xD8")        ? "jpg"
                          : bytes.starts_with("BM")              ? "bmp"
                          : lower_case(source).ends_with(".tga") ? "tga"
                                                                 : nullptr;
  int width = 0, height = 0, channels = 0;
  if (!extension || bytes.size() > kLargestTexture ||
      stbi_info_from_memory(start_of(bytes), static_cast<int>(bytes.size()), &width, &height, &channels) == 0)
    throw InputError("{}: it is not a picture in PNG, JPEG, BMP or TGA", source);
  if (max(width, abs(height)) > kWidestTexture)
    throw InputError("{}: it has {} × {} pixels, and the limit is {} each way", source, width, height,
                     kWidestTexture);
  auto texture = std::make_shared<Texture>(Texture{extension, std::move(bytes)});
  if (decode(*texture).rgb.empty()) throw InputError("{}: the picture is damaged or cut short", source);
  return texture;
}

std::shared_ptr<const Texture> load_texture(const std::filesystem::path& path) {
  return texture_of(read_bytes(path, kLargestTexture), path);
}

Image decode(const Texture& texture) {
  Image image;
  int channels = 0;
  const std::unique_ptr<stbi_uc, decltype(&stbi_image_free)> pixels(
      stbi_load_from_memory(start_of(texture.bytes), static_cast<int>(texture.bytes.size()), &image.width,
                            &image.height, &channels, 3),
      stbi_image_free);
  if (!pixels) return {};
  image.rgb.assign(pixels.get(), pixels.get() + 3L * image.width * image.height);
  return image;
}

}  // namespace sinew
