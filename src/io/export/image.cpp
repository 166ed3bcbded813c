#include "sinew/recording.h"

#include <stb_image_write.h>

#include "io/files.h"

namespace sinew {

void write_png(const std::filesystem::path& path, const Image& image) {
  std::string bytes;
  const auto append = [](void* to, void* data, int size) {
    static_cast<std::string*>(to)->append(static_cast<char*>(data), size);
  };
  if (stbi_write_png_to_func(append, &bytes, image.width, image.height, 3, image.rgb.data(),
                             3 * image.width) == 0) {
    throw std::runtime_error("cannot encode " + path.string());
  }
  write_file(path, bytes);
}

}  // namespace sinew
