#include "io/gallery.h"

#include <dlfcn.h>

#include "places.h"

namespace sinew {
namespace {

/// The shared library that this code is in, as when Python has loaded it, or else the program.
std::filesystem::path own_file() {
  Dl_info own{};
  std::error_code error;
  if (dladdr(reinterpret_cast<void*>(&own_file), &own) != 0 && own.dli_fname &&
      std::string_view(own.dli_fname).ends_with(".so"))
    return std::filesystem::absolute(own.dli_fname, error);
  return std::filesystem::read_symlink("/proc/self/exe", error);
}

}  // namespace

std::filesystem::path gallery_folder() {
  std::error_code error;
  const std::filesystem::path program = own_file().parent_path();
  for (const char* data : kDataFolders) {
    if (std::filesystem::is_directory(program / data / "scenes", error))
      return (program / data / "scenes").lexically_normal();
  }
  return {};
}

std::filesystem::path gallery_picture(const std::string& name) {
  return gallery_folder().parent_path() / "assets" / "gallery" / (name + ".jpg");
}

std::map<std::string, std::filesystem::path> gallery() {
  std::map<std::string, std::filesystem::path> scenes;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(gallery_folder(), error)) {
    if (entry.path().extension() == ".json") scenes[entry.path().stem()] = entry.path();
  }
  return scenes;
}

}  // namespace sinew
